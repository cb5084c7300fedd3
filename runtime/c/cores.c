/* The cores that the process may use, and so the threads that a call takes by default. */
#include "ogc.h"

#include <limits.h>

ogc_places ogc_bound;

static int quota;
static int threads_at_load, setting_at_load; /* by which to tell a later change */

static int setting(void)
{
    const char *text = getenv("OMP_NUM_THREADS");
    long count = text ? strtol(text, NULL, 10) : 0;
    return count > 0 && count < INT_MAX ? count : 0;
}

/* The two sets are empty unless OpenMP binds its threads. A quota of 0 is none. */
void ogc_set_cores(const void *first_place, const void *all_places, int quota_in_cores)
{
    memcpy(&ogc_bound.first, first_place, sizeof(ogc_cores));
    memcpy(&ogc_bound.all, all_places, sizeof(ogc_cores));
    ogc_bound.cores = ogc_count_cores(&ogc_bound.all);
    quota = quota_in_cores;
    threads_at_load = ogc_omp.max_threads();
    setting_at_load = setting();
}

/* What the user has asked of OpenMP, or else one for each core. The caller must keep other threads
 * from changing the environment. */
int ogc_default_threads(void)
{
    int threads = ogc_omp.max_threads();
    if (threads != threads_at_load) /* by threadpoolctl, or omp_set_num_threads */
        return threads;
    int asked = setting();
    if (asked)
        return asked == setting_at_load ? threads : asked;
    ogc_cores own;
    int cores = ogc_bound.cores;
    if (!cores)
        cores = ogc_get_affinity(&own) ? ogc_count_cores(&own) : threads;
    cores = quota && quota < cores ? quota : cores;
    return cores < threads ? cores : threads;
}

/* For a new thread, which has inherited the one core to which OpenMP may bind its parent. */
void ogc_unbind_thread(void)
{
    if (ogc_bound.cores)
        ogc_set_affinity(&ogc_bound.all);
}
