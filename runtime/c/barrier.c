/* A team's barrier. OpenMP's own would not do: a team may be only a part of OpenMP's threads, and
 * one of its members may stop for good. It waits as OpenMP would, by the same settings. */
#include "ogc.h"

enum { SPINS_WITHOUT_A_CORE = 100, SPINS_BY_DEFAULT = 20000 };
enum { BROKEN = 1, NEXT_OPENING = 2 };

static int64_t most_spins = SPINS_BY_DEFAULT;

__attribute__((constructor)) static void on_load(void)
{
    const char *count = getenv("GOMP_SPINCOUNT"), *policy = getenv("OMP_WAIT_POLICY");
    char *rest;
    int64_t number = strtoll(count ? count : "", &rest, 10);
    if (count) /* a word or a suffix means a great many */
        most_spins = *rest ? INT64_MAX : number;
    else if (policy)
        most_spins = strcasecmp(policy, "active") ? 0 : INT64_MAX;
}

static void wake(ogc_barrier *barrier)
{
    if (barrier->sleepers)
        ogc_wake_sleepers(&barrier->state);
}

/* No thread waits here from now on. */
void ogc_break_barrier(ogc_barrier *barrier)
{
    barrier->state |= BROKEN;
    wake(barrier);
}

/* Returns false if the barrier is broken. */
bool ogc_wait_at(ogc_barrier *barrier, int team_size, bool has_own_core)
{
    uint32_t before = barrier->state & ~BROKEN;
    if (++barrier->arrived == team_size) {
        atomic_store_explicit(&barrier->arrived, 0, memory_order_relaxed);
        barrier->state += NEXT_OPENING;
        wake(barrier);
    }
    int64_t spins = has_own_core || !most_spins ? most_spins : SPINS_WITHOUT_A_CORE;
    while (barrier->state == before && spins-- > 0)
        ogc_pause();
    while (barrier->state == before) {
        barrier->sleepers++;
        ogc_sleep_while(&barrier->state, before);
        barrier->sleepers--;
    }
    return !(barrier->state & BROKEN);
}
