/* Whole results as the doubles that users get. NumPy would take two passes, on one thread. */
#include "ogc.h"

#include <math.h>

enum { PARALLEL_FROM = 1 << 17 };

typedef struct {
    double *out;
    const void *held;
    int64_t count, size, origin;
} conversion;

static void convert(const conversion *job, int64_t first, int64_t end)
{
    const int32_t *narrow = job->held;
    const int64_t *wide = job->held;
    double *out = job->out;
    if (job->size == 4) {
#pragma omp simd
        for (int64_t i = first; i < end; i++)
            out[i] = (double)narrow[i] + (narrow[i] == INT32_MAX ? INFINITY : 0.0f);
    } else {
        for (int64_t i = first; i < end; i++)
            out[i] = wide[i] == INT64_MAX ? INFINITY : (double)((uint64_t)wide[i] - job->origin);
    }
}

static void convert_own_part(void *data)
{
    const conversion *job = data;
    int64_t id = ogc_omp.thread_num(), parts = ogc_omp.num_threads();
    convert(job, job->count * id / parts, job->count * (id + 1) / parts);
}

/* `held` has integers of `size` bytes. Each counts from `origin`, and the largest is infinity.
 * Without `out`, it makes a block for ogc_release, or returns NULL if there is no memory. */
double *ogc_to_doubles(double *out, const void *held, int64_t count, int64_t size, int64_t origin,
                       int64_t threads)
{
    if (!out && !(out = ogc_try_allocate(count * sizeof *out)))
        return NULL;
    unsigned team_size = count < PARALLEL_FROM ? 1 : ogc_uncrowded(threads);
    ogc_start_team(convert_own_part, &(conversion){out, held, count, size, origin}, &team_size);
    return out;
}
