/* Smaller teams while the machine has more busy threads than cores.
 *
 * A barrier waits for every member, so one that stands in line for a core stalls all the others for
 * whole time slices. The system counts how long each thread has stood in line. When that grows,
 * teams are halved; after a pause they grow again, and each relapse makes the next pause longer.
 *
 * The state is the process's, as the cores are. Races on it can only mistime a change of size.
 */
#include "ogc.h"

#include <limits.h>

enum { MS = 1000000 };
enum { LOOK_EVERY = 20 * MS, SHORTEST_PAUSE = 20 * MS, LONGEST_PAUSE = 1000 * MS };
/* A thread may wait this long, plus a part of the time that it runs. An idle machine stays below. */
enum { TOLERATED_WAIT = 8 * MS, RUN_TIME_DIVISOR = 4 };

static _Atomic unsigned limit = UINT_MAX;
static _Atomic int64_t grows_at, pause_length;
static bool is_fixed;

static OGC_THREAD_LOCAL struct {
    int64_t looked_at, ran, waited, excess;
} own;

__attribute__((constructor)) static void on_load(void)
{
    const char *dynamic = getenv("OMP_DYNAMIC");
    is_fixed = dynamic && !strcasecmp(dynamic, "false");
}

static bool has_waited_too_long(void)
{
    int64_t ran, waited;
    if (!ogc_thread_times(&ran, &waited))
        return false;
    if (ran < own.ran || waited < own.waited) /* a forked child counts from 0 */
        own.ran = own.waited = 0;
    int64_t excess = own.excess + (waited - own.waited) - (ran - own.ran) / RUN_TIME_DIVISOR;
    own.ran = ran;
    own.waited = waited;
    own.excess = excess > 0 && excess <= TOLERATED_WAIT ? excess : 0;
    return excess > TOLERATED_WAIT;
}

static void shrink(unsigned team_size, int64_t now)
{
    unsigned half = team_size > 1 ? team_size / 2 : 1;
    if (half < limit) {
        int64_t longer = 2 * pause_length < LONGEST_PAUSE ? 2 * pause_length : LONGEST_PAUSE;
        bool is_relapse = team_size > 1 && now < grows_at + LONGEST_PAUSE / 8;
        pause_length = is_relapse ? longer : SHORTEST_PAUSE;
        limit = half;
    }
    grows_at = now + pause_length;
}

/* For any thread of a call that could use several, and cheap enough for every barrier. */
void ogc_watch_crowding(void)
{
    int64_t now = is_fixed ? 0 : ogc_coarse_now();
    if (now - own.looked_at < LOOK_EVERY)
        return;
    own.looked_at = now;
    unsigned present = limit;
    if (has_waited_too_long()) {
        shrink(ogc_self->team_size, now);
    } else if (present != UINT_MAX && now >= grows_at && ogc_self->id == 0) {
        limit = 4 * present < ogc_self->call->request->threads ? 4 * present : UINT_MAX;
        grows_at = now + pause_length;
    }
}

/* How many of the threads a short step should use. */
unsigned ogc_uncrowded(unsigned threads)
{
    unsigned most = atomic_load_explicit(&limit, memory_order_relaxed);
    return threads < most ? threads : most;
}
