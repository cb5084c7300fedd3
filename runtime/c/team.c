/* Parallel regions: dividing work, and leaving a region without stranding a thread.
 *
 * A thread that stops early breaks the team's barrier. The others find that there, and leave too.
 */
#include "ogc.h"

enum { CHUNKS_PER_PORTION = 16, LARGEST_CHUNK = 512, EDGES_PER_CHUNK = 2048 };
/* Once threads are called at all, each is worth its place with this part of the least work. */
enum { PARTS_PER_LEAST_WORK = 8 };
enum { MOVES_PER_CALL = 8 };
enum { CHUNK_ALONE = 4096 }; /* only so that Ctrl-C is noticed */
/* A step with this many times the least work for a team lasts for several time slices. It gains
 * from every thread, even if they must stand in line for their cores. */
enum { LONG_STEP = 1 << 13 };

/* From how much work on a region gets all threads. */
int64_t ogc_work_for_all(void)
{
    const ogc_call *call = ogc_self->call;
    bool is_crowded = ogc_uncrowded(call->threads) < call->threads;
    return call->request->serial_below * (is_crowded ? LONG_STEP : 1);
}

/* How many threads a region with this much work deserves: twice as many for twice the work. */
int32_t ogc_team_size(int64_t work)
{
    const ogc_call *call = ogc_self->call;
    if (work < call->request->serial_below || call->threads == 1)
        return 1;
    ogc_watch_crowding();
    if (work >= call->request->serial_below * LONG_STEP)
        return call->threads;
    int32_t size = 2, most = ogc_uncrowded(call->threads);
    while (size < most && PARTS_PER_LEAST_WORK * work >= 2 * size * call->request->serial_below)
        size *= 2;
    return size < most ? size : most;
}

ogc_team *ogc_team_begin(void (*body)(void *), void *captures)
{
    ogc_call *call = ogc_self->call;
    call->team = (ogc_team){body, captures, call, .first_core = ogc_current_core()};
    for (int64_t id = 0; id < call->threads; id++)
        for (int parity = 0; parity < 2; parity++)
            atomic_store_explicit(&call->workers[id].cursor[parity], 0, memory_order_relaxed);
    return &call->team;
}

/* Linux often wakes a thread on the core of the one that woke it, and is slow to part them. Until
 * it does, each barrier costs a whole spin. So step aside, leaving no binding behind; but not for
 * ever, since on a busy machine the other cores are no better. */
static void leave_first_core(const ogc_thread *self)
{
    ogc_call *call = self->call;
    int here = ogc_current_core();
    int first = atomic_load_explicit(&call->team.first_core, memory_order_relaxed);
    if (self->id == 0 && here != first)
        atomic_store_explicit(&call->team.first_core, here, memory_order_relaxed);
    if (self->id == 0 || here != first || call->workers[self->id].moves++ >= MOVES_PER_CALL)
        return;
    ogc_cores allowed, others;
    if (here < 0 || !ogc_get_affinity(&allowed) || ogc_count_cores(&allowed) < self->team_size)
        return;
    others = allowed;
    others.words[here / 64] &= ~(UINT64_C(1) << here % 64);
    if (ogc_set_affinity(&others))
        ogc_set_affinity(&allowed);
}

static void begin_phase(ogc_thread *self)
{
    self->drained = self->taken = 0;
    self->helping = (ogc_helping){0};
    ogc_list *long_rows = &self->call->workers[self->id].long_rows;
    if (long_rows->tail != long_rows->begin)
        long_rows->tail = long_rows->begin;
    if (self->team_size > 1) {
        leave_first_core(self);
        ogc_watch_crowding();
    }
}

static void run_body(ogc_team *team, ogc_thread *thread)
{
    if (_setjmp(thread->escape))
        ogc_break_barrier(&team->barrier);
    else
        team->body(team->captures);
}

static void run_member(void *data)
{
    ogc_team *team = data;
    ogc_thread thread, *outer = ogc_self;
    int started = ogc_omp.num_threads();
    thread.call = team->call;
    thread.is_in_team = true;
    thread.id = ogc_omp.thread_num();
    thread.team_size = started < team->size ? started : team->size;
    thread.barriers = 0;
    if (thread.id >= thread.team_size)
        return;
    ogc_self = &thread;
    begin_phase(&thread);
    run_body(team, &thread);
    ogc_self = outer;
}

/* What GOMP_parallel is to run on each thread. */
void (*ogc_team_member(void))(void *) { return run_member; }

void ogc_team_end(void) { ogc_poll(); }

/* A barrier within a phase: what threads have claimed stays claimed. */
void ogc_wait_for_team(void)
{
    const ogc_thread *self = ogc_self;
    ogc_team *team = &self->call->team;
    if (self->team_size > 1 && !ogc_wait_at(&team->barrier, self->team_size, team->has_own_cores))
        ogc_stop();
}

void ogc_team_barrier(void)
{
    ogc_wait_for_team();
    ogc_thread *self = ogc_self;
    ogc_call *call = self->call;
    self->barriers++;
    begin_phase(self);
    /* The other cursors served the phase that just ended, and will serve the one after this. */
    for (int64_t id = self->id; id < call->threads; id += self->team_size)
        atomic_store_explicit(&call->workers[id].cursor[~self->barriers & 1], 0,
                              memory_order_relaxed);
}

typedef struct {
    void (*part)(void *job, int64_t id);
    void *job;
} parts;

static void run_parts(void *captures)
{
    const parts *all = captures;
    const ogc_thread *self = ogc_self;
    for (int64_t id = self->id; id < self->call->threads; id += self->team_size)
        all->part(all->job, id);
}

/* The runtime's own parallel step: one part for each thread of the call. */
void ogc_for_each_thread(void (*part)(void *job, int64_t id), void *job, int64_t work)
{
    int32_t size = ogc_self->is_in_team ? 1 : ogc_team_size(work);
    for (int64_t id = 0; size == 1 && id < ogc_self->call->threads; id++)
        part(job, id);
    if (size == 1)
        return;
    ogc_team *team = ogc_team_begin(run_parts, &(parts){part, job});
    ogc_parallel(run_member, team, size, 0);
    ogc_team_end();
}

int64_t ogc_thread_id(void) { return ogc_self->id; }
int64_t ogc_thread_count(void) { return ogc_self->team_size; }

static int64_t chunk_by_edges(ogc_portion portion, int64_t begin, const ogc_edges *edges)
{
    int64_t i = begin;
    for (int64_t work = 0; i < portion.range.end && work < EDGES_PER_CHUNK; i++) {
        const char *items = portion.range.items;
        work += 1 + ogc_degree(edges, items ? *(const int32_t *)(items + i * portion.stride) : i);
    }
    return i - begin;
}

/* Take the next chunk of a portion. Each portion has its own cursor, which other threads touch only
 * once their own work has run out. */
bool ogc_claim_portion(ogc_span *out, ogc_portion portion, int64_t owner, int64_t balance,
                       const ogc_edges *edges)
{
    ogc_thread *self = ogc_self;
    ogc_poll();
    int64_t first = portion.range.begin, length = portion.range.end - first;
    *out = portion.range;
    if (balance == OGC_STATIC) {
        int64_t end = first + length * (self->id + 1) / self->team_size;
        out->begin = first + length * self->id / self->team_size + self->taken;
        out->end = end - out->begin > CHUNK_ALONE ? out->begin + CHUNK_ALONE : end;
        self->taken = out->end < end ? self->taken + CHUNK_ALONE : 0;
        self->drained += out->end == end;
        return out->begin < out->end;
    }
    _Atomic int64_t *cursor = &self->call->workers[owner].cursor[self->barriers & 1];
    int64_t taken = atomic_load_explicit(cursor, memory_order_relaxed);
    while (taken < length) {
        int64_t chunk = length / CHUNKS_PER_PORTION + 1;
        if (self->team_size == 1)
            chunk = CHUNK_ALONE;
        else if (balance == OGC_EDGE_AWARE && edges)
            chunk = chunk_by_edges(portion, first + taken, edges);
        else if (chunk > LARGEST_CHUNK)
            chunk = LARGEST_CHUNK;
        if (atomic_compare_exchange_weak_explicit(cursor, &taken, taken + chunk,
                                                  memory_order_relaxed, memory_order_relaxed)) {
            out->begin = first + taken;
            if (taken + chunk < length)
                out->end = out->begin + chunk;
            return true;
        }
    }
    self->drained++;
    return false;
}

/* The next chunk of a list of vertices, or of 0 .. count - 1 when there is no list. */
bool ogc_claim(ogc_span *out, const char *items, int64_t count, int64_t balance,
               const ogc_edges *edges)
{
    ogc_thread *self = ogc_self;
    int64_t portions = balance == OGC_STATIC ? 1 : self->team_size;
    while (self->drained < portions) {
        int64_t owner = (self->id + self->drained) % portions;
        int64_t first = count * owner / portions, end = count * (owner + 1) / portions;
        ogc_span range = {items, first, end, count, 0};
        if (ogc_claim_portion(out, (ogc_portion){range, sizeof(int32_t)}, owner, balance, edges))
            return true;
    }
    return false;
}

/* The same with no team, and no cursor but the span's own. Generated code starts that at 0. */
bool ogc_claim_alone(ogc_span *span, const char *items, int64_t count)
{
    ogc_poll();
    int64_t begin = span->taken, end = count - begin > CHUNK_ALONE ? begin + CHUNK_ALONE : count;
    *span = (ogc_span){items, begin, end, count, end};
    return begin < end;
}

_Atomic uint8_t *ogc_locks(void)
{
    ogc_call *call = ogc_self->call;
    return call->locks ? call->locks : (call->locks = ogc_zeroed(call->num_vertices));
}

static void acquire(_Atomic uint8_t *lock)
{
    for (int spins = 1; atomic_exchange_explicit(lock, 1, memory_order_acquire); spins++) {
        ogc_poll(); /* the holder may have stopped for good */
        if (spins % 256 == 0)
            sched_yield();
    }
}

/* The two may be the same. All threads take the lower first, so none waits in a circle. */
void ogc_lock(_Atomic uint8_t *one, _Atomic uint8_t *other)
{
    acquire(one < other ? one : other);
    if (one != other)
        acquire(one < other ? other : one);
}

void ogc_unlock(_Atomic uint8_t *one, _Atomic uint8_t *other)
{
    atomic_store_explicit(one, 0, memory_order_release);
    if (one != other)
        atomic_store_explicit(other, 0, memory_order_release);
}
