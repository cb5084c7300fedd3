/* Whole results as the doubles that users get. NumPy would take two passes, on one thread. */
#include "ogc.h"

#include <math.h>

enum { PARALLEL_FROM = 1 << 17 };

/* `held` has integers of `size` bytes. Each counts from `origin`, and the largest is infinity.
 * Without `out`, it makes a block for ogc_release, or returns NULL if there is no memory. */
double *ogc_to_doubles(double *out, const void *held, int64_t count, int64_t size, int64_t origin,
                       int64_t threads)
{
    if (!out && !(out = ogc_try_allocate(count * sizeof *out)))
        return NULL;
    const int32_t *narrow = held;
    const int64_t *wide = held;
#pragma omp parallel num_threads(count < PARALLEL_FROM ? 1 : threads)
    if (size == 4) {
#pragma omp for simd nowait
        for (int64_t i = 0; i < count; i++)
            out[i] = (double)narrow[i] + (narrow[i] == INT32_MAX ? INFINITY : 0.0f);
    } else {
#pragma omp for nowait
        for (int64_t i = 0; i < count; i++)
            out[i] = wide[i] == INT64_MAX ? INFINITY : (double)((uint64_t)wide[i] - origin);
    }
    return out;
}
