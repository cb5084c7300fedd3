/* Starting OpenMP's threads. It ends the process if it cannot get a thread or a few bytes, so
 * whatever a new team needs is tried first, and the team is made smaller if it must be.
 */
#include "ogc.h"

#include <ctype.h>
#include <pthread.h>

/* Generous bounds on what OpenMP takes from the heap, and from the stack of a team's starter. */
enum { HEAP_PER_TEAM = 1 << 20, HEAP_PER_THREAD = 32 << 10, STACK_PER_THREAD = 512 };
enum { STACK_PER_TEAM = 16 << 10, MOST_THREADS = 1024 };
enum { STACK_PADDING = 256 << 10 }; /* LLVM's adds a little more for each thread */
enum { PAUSE_SOFT = 1 }; /* omp_pause_soft */

/* libgomp keeps the last team of each thread, and uses it again if the size is the same. */
static OGC_THREAD_LOCAL unsigned kept_size = 1;
/* Held from a trial until its team has started, so that two teams do not count on the same room. */
static pthread_mutex_t resizing = PTHREAD_MUTEX_INITIALIZER;
static size_t stack_bytes; /* 0 for the default */
static OGC_THREAD_LOCAL bool has_lost_pool; /* to a fork */

static size_t stack_setting(const char *name)
{
    const char *text = getenv(name), *units = "bkmg";
    if (!text)
        return 0;
    char *rest;
    size_t count = strtoull(text, &rest, 10);
    rest += strspn(rest, " \t");
    const char *unit = strchr(units, *rest ? tolower((unsigned char)*rest) : 'k');
    return unit ? count << 10 * (unit - units) : 0;
}

static void *wait_at(void *gate)
{
    pthread_mutex_lock(gate);
    pthread_mutex_unlock(gate);
    return NULL;
}

/* How many of `count` more threads can exist at once. */
static unsigned try_threads(unsigned count)
{
    static pthread_t threads[MOST_THREADS];
    pthread_mutex_t gate = PTHREAD_MUTEX_INITIALIZER;
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    size_t stack = ogc_omp.stack_size ? ogc_omp.stack_size() + STACK_PADDING : stack_bytes;
    if (stack)
        pthread_attr_setstacksize(&attributes, stack);
    unsigned started = 0;
    pthread_mutex_lock(&gate);
    while (started < count && !pthread_create(&threads[started], &attributes, wait_at, &gate))
        started++;
    pthread_mutex_unlock(&gate);
    for (unsigned i = 0; i < started; i++)
        pthread_join(threads[i], NULL);
    pthread_attr_destroy(&attributes);
    return started;
}

static unsigned affordable_size(unsigned wanted, unsigned kept)
{
    wanted = wanted < MOST_THREADS ? wanted : MOST_THREADS;
    void *volatile heap = malloc(HEAP_PER_TEAM + wanted * HEAP_PER_THREAD);
    if (!heap)
        return kept <= wanted ? kept : 1;
    if (wanted > kept) {
        size_t room = ogc_stack_room();
        size_t most = room > STACK_PER_TEAM ? (room - STACK_PER_TEAM) / STACK_PER_THREAD : 0;
        unsigned more = wanted - kept < most ? wanted - kept : most;
        /* One to spare, since a joined thread counts against the limits for a moment longer. If
         * they are reached, half of the room is left for the work itself. */
        unsigned started = try_threads(more + 1);
        wanted = kept + (started > more ? more : started / 2);
    }
    free(heap);
    return wanted;
}

typedef struct {
    void (*member)(void *);
    void *data;
    bool is_nested, is_unbound;
} new_team;

static void start_member(void *data)
{
    const new_team *team = data;
    if (ogc_omp.thread_num() == 0) {
        if (!team->is_nested && ogc_omp.num_threads() > 1)
            kept_size = ogc_omp.num_threads();
        pthread_mutex_unlock(&resizing);
    }
    if (team->is_unbound)
        ogc_unbind_thread();
    team->member(team->data);
}

static void run_team(new_team team, unsigned *size)
{
    if (*size > 1 && (*size != kept_size || team.is_nested)) {
        pthread_mutex_lock(&resizing);
        *size = affordable_size(*size, team.is_nested ? 1 : kept_size);
        if (*size > 1) {
            ogc_omp.parallel(start_member, &team, *size, 0);
            return;
        }
        pthread_mutex_unlock(&resizing);
    }
    if (*size > 1 || team.is_nested)
        ogc_omp.parallel(team.member, team.data, *size, 0);
    else
        team.member(team.data);
}

/* Runs `member` on `*size` threads or, setting `*size`, on as many as can be had.
 *
 * OpenMP binds every team from the first place on, so teams that overlap would crowd there. Only
 * the main thread's stays bound, and that thread itself only while its team runs. */
void ogc_start_team(void (*member)(void *), void *data, unsigned *size)
{
    /* The host may be in a region of its own, whose barriers differ. */
    new_team team = {member, data, .is_nested = ogc_omp.level() > 0};
    if (*size > 1) {
        unsigned most = has_lost_pool ? 1 : ogc_omp.thread_limit();
        *size = *size < most ? *size : most;
    }
    ogc_cores own;
    bool binds = ogc_bound.cores && *size > 1 && !team.is_nested;
    binds = binds && ogc_get_affinity(&own);
    team.is_unbound = binds && !ogc_is_main_thread();
    if (binds && !team.is_unbound)
        ogc_set_affinity(&ogc_bound.first);
    run_team(team, size);
    if (binds)
        ogc_set_affinity(&own);
}

/* Generated code is linked to this in place of GOMP_parallel.
 *
 * libgomp ends the threads that a team leaves out, and the next would have to make them again. So
 * a smaller team starts them all the same, unless they would have to wait for cores. */
void ogc_parallel(void (*member)(void *), void *data, unsigned size, unsigned flags)
{
    static _Atomic int cores, members; /* of all calls */
    (void)flags;
    ogc_call *call = ogc_self->call;
    ogc_team *team = data;
    unsigned uncrowded = ogc_uncrowded(call->most_threads);
    team->size = size = size < call->most_threads ? size : call->most_threads;
    if (size == 1) {
        ogc_start_team(member, team, &size);
        return;
    }
    if (!cores)
        cores = ogc_omp.num_procs();
    team->has_own_cores = atomic_fetch_add(&members, size) + (int)size <= cores;
    unsigned wanted = size <= kept_size && kept_size <= uncrowded ? kept_size : size;
    unsigned started = wanted;
    ogc_start_team(member, team, &started);
    members -= size;
    if (started < wanted)
        call->most_threads = started;
}

/* A forked child would wait for ever on the threads of its parent's pool. */
static void before_fork(void)
{
    if (ogc_omp.pause_resource_all && !ogc_omp.pause_resource_all(PAUSE_SOFT))
        kept_size = 1;
    pthread_mutex_lock(&resizing);
}

static void after_fork(void) { pthread_mutex_unlock(&resizing); }

/* An older OpenMP, which another library may have loaded in place of ours, cannot end its pool. */
static void in_child(void)
{
    has_lost_pool = kept_size > 1;
    after_fork();
}

__attribute__((constructor)) static void on_load(void)
{
    if (!(stack_bytes = stack_setting("OMP_STACKSIZE")))
        stack_bytes = stack_setting("GOMP_STACKSIZE");
    pthread_atfork(before_fork, after_fork, in_child);
}
