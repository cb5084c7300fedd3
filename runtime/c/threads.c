/* Starting OpenMP's threads. libgomp ends the process if it cannot get a thread or a few bytes, so
 * whatever a new team needs is tried first, and the team is made smaller if it must be.
 */
#include "ogc.h"

#include <ctype.h>
#include <omp.h>
#include <pthread.h>

void GOMP_parallel(void (*member)(void *), void *data, unsigned size, unsigned flags);

/* Generous bounds on what libgomp takes from the heap, and from the stack of a team's starter. */
enum { HEAP_PER_TEAM = 1 << 20, HEAP_PER_THREAD = 2 << 10, STACK_PER_THREAD = 512 };
enum { STACK_PER_TEAM = 16 << 10, MOST_THREADS = 1024 };

/* libgomp keeps the last team of each thread, and uses it again if the size is the same. */
static OGC_THREAD_LOCAL unsigned kept_size = 1;
/* Held from a trial until its team has started, so that two teams do not count on the same room. */
static pthread_mutex_t resizing = PTHREAD_MUTEX_INITIALIZER;
static size_t stack_bytes; /* 0 for the default */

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
    if (stack_bytes)
        pthread_attr_setstacksize(&attributes, stack_bytes);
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
    bool is_nested;
} new_team;

static void start_member(void *data)
{
    const new_team *team = data;
    if (omp_get_thread_num() == 0) {
        if (!team->is_nested && omp_get_num_threads() > 1)
            kept_size = omp_get_num_threads();
        pthread_mutex_unlock(&resizing);
    }
    team->member(team->data);
}

/* Runs `member` on `*size` threads or, setting `*size`, on as many as can be had. */
void ogc_start_team(void (*member)(void *), void *data, unsigned *size)
{
    bool is_nested = omp_get_level() > 0; /* in the host's own region, whose barriers differ */
    if (*size > 1 && *size > (unsigned)omp_get_thread_limit())
        *size = omp_get_thread_limit();
    if (*size > 1 && (*size != kept_size || is_nested)) {
        pthread_mutex_lock(&resizing);
        *size = affordable_size(*size, is_nested ? 1 : kept_size);
        if (*size > 1) {
            GOMP_parallel(start_member, &(new_team){member, data, is_nested}, *size, 0);
            return;
        }
        pthread_mutex_unlock(&resizing);
    }
    if (*size > 1 || is_nested)
        GOMP_parallel(member, data, *size, 0);
    else
        member(data);
}

/* Generated code is linked to this in place of GOMP_parallel. */
void ogc_parallel(void (*member)(void *), void *team, unsigned size, unsigned flags)
{
    (void)flags;
    ogc_call *call = ogc_self->call;
    unsigned wanted = size = size < call->most_threads ? size : call->most_threads;
    ogc_start_team(member, team, &size);
    if (size < wanted)
        call->most_threads = size;
}

/* A forked child would wait for ever on the threads of its parent's pool. */
static void before_fork(void)
{
    if (!omp_pause_resource_all(omp_pause_soft))
        kept_size = 1;
    pthread_mutex_lock(&resizing);
}

static void after_fork(void) { pthread_mutex_unlock(&resizing); }

__attribute__((constructor)) static void on_load(void)
{
    if (!(stack_bytes = stack_setting("OMP_STACKSIZE")))
        stack_bytes = stack_setting("GOMP_STACKSIZE");
    pthread_atfork(before_fork, after_fork, after_fork);
}
