/* The runtime that generated code calls. It stores vertices and hands out work; it never runs an
 * edge or calls a user's function. All state hangs off one ogc_call, so calls may overlap.
 *
 * dialects/rt/interface.py declares what generated code calls and reads; a test holds this to it.
 */
#ifndef OGC_H
#define OGC_H

#define _XOPEN_SOURCE 700 /* what lies beyond POSIX comes through platform.h */
#include "platform.h"

#include <pthread.h>
#include <sched.h>
#include <setjmp.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define OGC_PRIVATE __attribute__((visibility("hidden")))
/* Other models allocate on a thread's first use, and end the process if that fails. */
#define OGC_THREAD_LOCAL _Thread_local __attribute__((tls_model("initial-exec")))
#define OGC_LINE 128 /* two cache lines, which x86 prefetches as a pair */
#define OGC_NO_KEY INT64_MAX
#define OGC_NOT_STARTED INT64_MIN

typedef int64_t ogc_where; /* line << 32 | file << 24 | column */

/* A growing array. Generated code appends while tail != end. */
typedef struct {
    char *tail, *end, *begin;
} ogc_list;

/* A thread's next piece of work: items[begin, end). It may prefetch up to limit. */
typedef struct {
    const char *items;
    int64_t begin, end, limit;
    int64_t taken; /* so far, by a thread that is alone */
} ogc_span;

/* A graph in compressed rows, owned by the host. */
typedef struct ogc_edges {
    const void *offsets;
    int64_t offset_shift; /* 2 for 32-bit offsets, 3 for 64-bit */
    const int32_t *targets;
    const void *weights;
    int64_t num_arcs;
    const int32_t *numbers; /* of each arc's edge; only for a program that uses them */
    int64_t num_edges, shares_numbers, num_vertices;
    _Atomic(struct ogc_edges *) transposed; /* calls that overlap share it */
    const struct ogc_edges *origin; /* for one that a program has made, the host's behind it */
    _Atomic int64_t typical_degree, has_long_rows; /* 0 until degrees.c has looked */
} ogc_edges;

/* What the host makes a graph of. */
typedef struct {
    const int32_t *sources, *targets;
    const void *weights;
    int64_t num_edges, num_vertices;
} ogc_edge_lists;

/* Also a list. */
typedef struct ogc_vector {
    void *data; /* NULL once deleted */
    int64_t length, capacity, element_size;
    bool owned, is_result; /* a result passes to the host if the call succeeds */
    _Atomic int depth;     /* of the call that it ends with; it falls if the vector escapes */
    void *recyclable; /* the block around the data, if it can serve a later call */
    struct ogc_vector *next;
} ogc_vector;

typedef struct ogc_set {
    int32_t *items; /* NULL stands for 0 .. count - 1 */
    int64_t count, capacity;
    _Atomic(uint8_t *) flags; /* membership, built on demand */
    uint32_t slot, generation;
    bool shuffled; /* in the order in which threads happened to find them */
    struct ogc_set *next_free;
} ogc_set;

typedef struct ogc_queue ogc_queue;
typedef struct ogc_iterations ogc_iterations;

enum { OGC_OK, OGC_FAILED, OGC_INTERRUPTED, OGC_HOST_FAILED, OGC_CANCELLED };
enum { OGC_LOAD, OGC_TRANSPOSE, OGC_WRITE, OGC_KNOB, OGC_LIGHT, OGC_EVEN, OGC_HEAVIEST,
       OGC_BUILD, OGC_EXPORT };
enum { OGC_MISUSE, OGC_OVERFLOW };
enum { OGC_STATIC, OGC_DYNAMIC, OGC_EDGE_AWARE };

typedef struct {
    int64_t number; /* in the compiled code's list of knobs */
    const ogc_edges *edges;
    int64_t value;
} ogc_known_knob;

/* What the host fills in and reads back. runtime/native.py mirrors it. */
typedef struct {
    void (*entry)(int64_t *slots);
    int64_t *slots;
    /* Sets answer[0] to a result and answer[1] to 1 on success. */
    void (*host)(void *context, int64_t service, const void *text, int64_t number, int64_t *answer);
    void *context;
    const char *const *argv;
    const ogc_known_knob *knobs; /* what it need not be asked for, up to the number -1 */
    int64_t argc, threads, serial_below, num_vertices, num_edges, interruptible, clock_stands_still;
    _Atomic int64_t cancelled, cancellers;
    _Atomic(struct ogc_call *) running;
    int64_t failure;
    ogc_where where;
    char message[256];
    /* Away from the lines that all threads read. Iterations are those of outermost par_fors. */
    int64_t rounds;
    _Atomic int64_t iterations, iterations_in_lanes;
} ogc_request;

typedef struct {
    _Alignas(OGC_LINE) _Atomic int64_t cursor[2]; /* by the parity of barriers passed */
    _Alignas(OGC_LINE) ogc_list gathered[3]; /* vertices; weights and numbers of arcs to them */
    ogc_list deferred; /* failures */
    ogc_list taken;    /* the entries that it runs by fusion */
    ogc_list locals;   /* the blocks of its large local arrays */
    ogc_list sorting;  /* scratch space */
    int64_t moves;
    _Alignas(OGC_LINE) ogc_list long_rows; /* that it has put aside since the last barrier */
} ogc_worker;

typedef struct {
    _Alignas(OGC_LINE) _Atomic int arrived;
    _Alignas(OGC_LINE) _Atomic uint32_t state, sleepers;
} ogc_barrier;

typedef struct {
    void (*body)(void *);
    void *captures;
    struct ogc_call *call;
    int size; /* OpenMP's other threads sit the region out */
    bool has_own_cores;
    _Atomic int first_core;
    ogc_barrier barrier;
} ogc_team;

/* A thread that runs iterations of a par_for does so in an inner call: see iterations.h. */
typedef struct ogc_call {
    _Atomic int64_t status; /* of the root alone. Generated code polls it */
    int64_t num_vertices;   /* -1 until a graph is known */
    char *globals;
    int64_t num_edges; /* of the first graph, or -1 */
    ogc_request *request;
    struct ogc_call *root, *outer;
    int depth; /* how many calls are around it */
    int64_t threads;
    ogc_worker *workers;
    ogc_team team;
    ogc_iterations *par_for; /* the one that it has begun */
    ogc_vector *vectors;
    ogc_queue *queues;
    ogc_set *free_sets;
    int64_t first_slot; /* of its sets; those before are the outer calls' */
    ogc_list sets, blocks, output;
    _Atomic(struct ogc_asked_knob *) knobs; /* of the root alone */
    struct ogc_recycled *spare_vectors; /* an inner call keeps storage for its next iteration */
    ogc_vector *spare_lists;
    int spare_list_count;
    ogc_list spare_queues, spare_flags;
    uint8_t *marks;
    _Atomic uint8_t *locks;
    double timer, flushed_at;
    unsigned most_threads; /* in a team; lowered once the system has refused one */
    _Atomic bool is_in_host;
    pthread_mutex_t host_lock;
    int64_t rounds;
} ogc_call;

/* How far a thread has come through its team's long rows. */
typedef struct {
    bool has_begun;
    int64_t lists_done, word;
} ogc_helping;

typedef struct {
    ogc_call *call;
    jmp_buf escape;
    int id, team_size;
    bool is_in_team;
    int64_t barriers; /* passed in this region */
    int64_t drained;  /* portions of the work found empty since the last barrier */
    int64_t taken;    /* items of its part of a static portion */
    ogc_helping helping;
} ogc_thread;

OGC_PRIVATE extern OGC_THREAD_LOCAL ogc_thread *ogc_self;

/* call.c */
OGC_PRIVATE bool ogc_set_status(ogc_call *call, int64_t status); /* the first one stays */
_Noreturn void ogc_stop(void);
_Noreturn OGC_PRIVATE void ogc_abort(int64_t status);
_Noreturn OGC_PRIVATE void ogc_error(ogc_where where, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
_Noreturn void ogc_fail(int64_t failure, const char *message, int64_t first, int64_t second,
                        ogc_where where);
int64_t ogc_vertex_count(ogc_where where);
OGC_PRIVATE void ogc_prepare_call(ogc_call *call);
OGC_PRIVATE void ogc_free_call(ogc_call *call);

static inline void ogc_poll(void)
{
    if (atomic_load_explicit(&ogc_self->call->root->status, memory_order_relaxed))
        ogc_stop();
}

/* iterations.c */
OGC_PRIVATE void ogc_free_iterations(ogc_call *call);

/* barrier.c */
OGC_PRIVATE bool ogc_wait_at(ogc_barrier *barrier, int team_size, bool has_own_core);
OGC_PRIVATE void ogc_break_barrier(ogc_barrier *barrier);

static inline void ogc_pause(void)
{
#if defined(__x86_64__)
    __builtin_ia32_pause();
#elif defined(__aarch64__)
    __asm__ volatile("yield");
#endif
}

/* cores.c */
typedef struct {
    ogc_cores first, all;
    int cores; /* 0 unless OpenMP binds its threads */
} ogc_places;
OGC_PRIVATE extern ogc_places ogc_bound;
void ogc_unbind_thread(void);

/* crowding.c */
OGC_PRIVATE void ogc_watch_crowding(void);
OGC_PRIVATE unsigned ogc_uncrowded(unsigned threads);

/* degrees.c */
enum { OGC_LONG_ROW = 4096 };
OGC_PRIVATE int64_t ogc_typical_degree(ogc_edges *edges);
OGC_PRIVATE bool ogc_has_long_rows(ogc_edges *edges);
OGC_PRIVATE bool ogc_has_even_degrees(ogc_edges *edges);

/* openmp.c. Nothing may call OpenMP by name. */
typedef struct {
    void (*parallel)(void (*member)(void *), void *data, unsigned size, unsigned flags);
    int (*thread_num)(void), (*num_threads)(void), (*level)(void);
    int (*max_threads)(void), (*thread_limit)(void), (*num_procs)(void);
    int (*pause_resource_all)(int kind); /* NULL before OpenMP 5 */
    size_t (*stack_size)(void);          /* NULL in GNU's */
} ogc_openmp;
OGC_PRIVATE extern ogc_openmp ogc_omp;

/* gather.c */
OGC_PRIVATE void *ogc_gather(int which, int64_t *size);
OGC_PRIVATE ogc_edges *ogc_edges_reversed(const ogc_edges *made, int64_t weight_size);

/* host.c */
OGC_PRIVATE int64_t ogc_ask_host(int64_t service, const void *text, int64_t number);
OGC_PRIVATE void ogc_free_knobs(ogc_call *call);
OGC_PRIVATE bool ogc_flush(ogc_call *call);
OGC_PRIVATE double ogc_now(void);

/* interrupts.c */
OGC_PRIVATE bool ogc_watch_interrupts(ogc_call *call);
OGC_PRIVATE void ogc_unwatch_interrupts(void);

/* memory.c. Each allocator stops the call rather than return NULL. */
OGC_PRIVATE void *ogc_allocate(size_t bytes);
OGC_PRIVATE void *ogc_try_allocate(size_t bytes); /* but this one */
OGC_PRIVATE void *ogc_zeroed(size_t bytes);
OGC_PRIVATE void *ogc_zeroed_lines(size_t bytes); /* that it shares with nothing else */
OGC_PRIVATE void *ogc_keep(void *block); /* freed when the call or the iteration ends */
OGC_PRIVATE bool ogc_is_kept(const void *block);
OGC_PRIVATE void ogc_free_kept(ogc_call *call);
OGC_PRIVATE void ogc_free_blocks(ogc_list *blocks); /* and the list of them */
void ogc_list_reserve(ogc_list *list, size_t bytes);
OGC_PRIVATE void ogc_free_memory(ogc_call *call);
bool ogc_can_map(size_t bytes);
void ogc_release(void *block);
void *ogc_list_append(ogc_list *list, int64_t bytes);
uint8_t *ogc_marks(void);

/* vectors.c */
enum { OGC_LIST_HEADER = 16 };
OGC_PRIVATE char *ogc_list_result(int64_t length, int64_t element_size);
ogc_vector *ogc_vector_borrow(void *data, int64_t length, int64_t element_size);
ogc_vector *ogc_vector_new(int64_t length, int64_t element_size);
void ogc_vector_grow(ogc_vector *list, int64_t length);
OGC_PRIVATE void ogc_retire_vector(ogc_call *call, ogc_vector *vector);
OGC_PRIVATE void ogc_free_vectors(ogc_call *call);

static inline int64_t ogc_list_bytes(const ogc_list *list)
{
    return list->begin ? list->tail - list->begin : 0;
}

/* The host's graph behind any. */
static inline const ogc_edges *ogc_origin(const ogc_edges *edges)
{
    return edges && edges->origin ? edges->origin : edges;
}

static inline int64_t ogc_first_arc(const ogc_edges *edges, int64_t v)
{
    const uint32_t *narrow = edges->offsets;
    const int64_t *wide = edges->offsets;
    return edges->offset_shift == 2 ? narrow[v] : wide[v];
}

static inline int64_t ogc_degree(const ogc_edges *edges, int64_t v)
{
    return ogc_first_arc(edges, v + 1) - ogc_first_arc(edges, v);
}

/* team.c. A portion is the part of a loop's items that one thread takes first. */
typedef struct {
    ogc_span range;
    int64_t stride; /* each item starts with its vertex */
} ogc_portion;
OGC_PRIVATE bool ogc_claim_portion(ogc_span *out, ogc_portion portion, int64_t owner,
                                   int64_t balance, const ogc_edges *edges);
OGC_PRIVATE int64_t ogc_work_for_all(void);
int32_t ogc_team_size(int64_t work);
OGC_PRIVATE void ogc_wait_for_team(void);
bool ogc_claim_alone(ogc_span *span, const char *items, int64_t count);
OGC_PRIVATE void ogc_for_each_thread(void (*part)(void *job, int64_t id), void *job, int64_t work);

/* threads.c, stack.c */
OGC_PRIVATE void ogc_start_team(void (*member)(void *), void *data, unsigned *size);
void ogc_parallel(void (*member)(void *), void *team, unsigned size, unsigned flags);
size_t ogc_stack_room(void);

/* pool.c */
enum { OGC_POOL_SIZE = 8 };
typedef struct {
    _Atomic(void *) blocks[OGC_POOL_SIZE];
    _Atomic unsigned next_victim;
} ogc_pool;
OGC_PRIVATE void ogc_pool_put(ogc_pool *pool, void *block);
OGC_PRIVATE void ogc_pool_empty(ogc_pool *pool);
OGC_PRIVATE void *ogc_pool_take(ogc_pool *pool, bool (*suits)(void *block, const void *wanted),
                                const void *wanted);

/* optimizations/recycling.c */
enum { OGC_RUN_SHIFT = 7, OGC_RUN = 1 << OGC_RUN_SHIFT };
OGC_PRIVATE void ogc_recycle(ogc_call *call, const ogc_vector *vector);
OGC_PRIVATE const void *ogc_fill_of(const ogc_vector *recycled);
OGC_PRIVATE int64_t ogc_next_written_run(const ogc_vector *recycled, int64_t from);
OGC_PRIVATE void ogc_flag_runs(const ogc_vector *recycled, const int32_t *ascending, int64_t count);
OGC_PRIVATE void ogc_pool_spare_vectors(ogc_call *call);
OGC_PRIVATE void ogc_free_recycled(void);

/* sets.c, queue.c */
OGC_PRIVATE ogc_set *ogc_listed_set(int64_t count);
OGC_PRIVATE int64_t ogc_handle_of(const ogc_set *set);
OGC_PRIVATE void ogc_sort_all_sets(void);
OGC_PRIVATE void ogc_delete_sets(ogc_call *call);
OGC_PRIVATE void ogc_free_sets(ogc_call *call);
OGC_PRIVATE void ogc_delete_queues(ogc_call *call);
OGC_PRIVATE void ogc_free_queues(ogc_call *call);

#endif
