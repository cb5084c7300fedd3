/* Beginning and ending a par_for and each of its iterations, and dividing those among threads. */
#include "iterations.h"

/* Iterations are claimed in chunks of about this length, whatever each costs. */
static const double CHUNK_SECONDS = 50e-6;

/* With few iterations, it is better that each has all threads. Those gain less than in proportion,
 * so this holds only while most would be idle. */
bool ogc_has_too_few_iterations(int64_t count)
{
    int64_t threads = ogc_self->call->threads;
    return count < threads && count * count <= 2 * threads;
}

/* Returns how many threads are to run the iterations. */
int32_t ogc_par_for_begin(int64_t count, int64_t is_concurrent)
{
    ogc_call *call = ogc_self->call;
    int64_t runners = !is_concurrent ? 1 : count < call->threads ? count : call->threads;
    if (is_concurrent)
        ogc_sort_all_sets();
    call->par_for = ogc_zeroed_lines(sizeof *call->par_for + runners * sizeof(ogc_runner *));
    call->par_for->count = count;
    call->par_for->runner_count = runners;
    call->par_for->is_concurrent = is_concurrent;
    return runners;
}

/* From here on, the thread is the first and, so far, the only one of an inner call. */
void ogc_par_for_enter(void)
{
    ogc_thread *self = ogc_self;
    ogc_call *outer = self->call;
    ogc_iterations *loop = outer->par_for;
    ogc_runner *runner = loop->runners[self->id] = ogc_zeroed_lines(sizeof *runner);
    runner->loop = loop;
    runner->id = self->id;
    runner->chunk = 1;
    ogc_call *inner = &runner->call;
    inner->num_vertices = outer->num_vertices;
    inner->num_edges = outer->num_edges;
    inner->request = outer->request;
    inner->root = outer->root;
    inner->outer = outer;
    inner->depth = outer->depth + 1;
    inner->threads = loop->is_concurrent ? 1 : outer->threads;
    inner->most_threads = outer->most_threads;
    inner->first_slot = outer->first_slot + ogc_list_bytes(&outer->sets) / sizeof(ogc_set *);
    ogc_prepare_call(inner);
    self->call = inner;
    self->id = 0;
    self->team_size = 1;
}

static void count_finished(const ogc_runner *runner, int64_t iterations)
{
    if (runner->call.outer == runner->call.root)
        atomic_fetch_add_explicit(&runner->call.request->iterations, iterations,
                                  memory_order_relaxed);
}

/* Returns how long the iterations of its last claim have taken. */
double ogc_finish_claim(ogc_runner *runner)
{
    ogc_poll();
    count_finished(runner, runner->claimed);
    double before = runner->claimed_at;
    return (runner->claimed_at = ogc_now()) - before;
}

bool ogc_claim_chunk(ogc_runner *runner, ogc_span *out, double last_seconds)
{
    ogc_iterations *loop = runner->loop;
    if (runner->claimed && last_seconds < CHUNK_SECONDS)
        runner->chunk = 2 * runner->claimed;
    else if (last_seconds > 4 * CHUNK_SECONDS)
        runner->chunk = runner->chunk / 4 + 1;
    int64_t left = loop->count - atomic_load_explicit(&loop->next, memory_order_relaxed);
    int64_t fair = left > 0 ? left / (4 * loop->runner_count) + 1 : 1;
    int64_t chunk = runner->chunk < fair ? runner->chunk : fair;
    int64_t begin = atomic_fetch_add(&loop->next, chunk);
    int64_t end = begin + chunk < loop->count ? begin + chunk : loop->count;
    *out = (ogc_span){.begin = begin, .end = end, .limit = end};
    runner->claimed = begin < end ? end - begin : 0;
    return begin < end;
}

bool ogc_claim_iterations(ogc_span *out)
{
    ogc_runner *runner = ogc_this_runner();
    return ogc_claim_chunk(runner, out, ogc_finish_claim(runner));
}

/* A vector or a list that is being stored in `list` must last as long as that. */
void ogc_vector_escapes(ogc_vector *vector, const ogc_vector *list)
{
    int wanted = list->depth, depth = vector ? vector->depth : 0;
    while (wanted < depth && !atomic_compare_exchange_weak(&vector->depth, &depth, wanted))
        ;
}

void ogc_end_iteration(int64_t iteration)
{
    ogc_runner *runner = ogc_this_runner();
    ogc_call *call = &runner->call;
    if (!runner->loop->is_concurrent)
        count_finished(runner, 1);
    ogc_note_appends(runner, iteration);
    ogc_delete_queues(call);
    ogc_delete_sets(call);
    for (ogc_vector *vector; (vector = call->vectors);) {
        call->vectors = vector->next;
        if (vector->depth < call->depth) {
            vector->next = runner->escaped;
            runner->escaped = vector;
        } else {
            ogc_retire_vector(call, vector);
        }
    }
    ogc_free_kept(call);
    for (int64_t id = 0; id < call->threads; id++)
        call->workers[id].deferred.tail = call->workers[id].deferred.begin;
}

void ogc_par_for_leave(void)
{
    ogc_self->id = ogc_this_runner()->id;
    ogc_self->call = ogc_self->call->outer;
}

void ogc_par_for_end(void)
{
    ogc_join_appends(ogc_self->call->par_for);
    ogc_free_iterations(ogc_self->call);
}

void ogc_free_iterations(ogc_call *call)
{
    ogc_iterations *loop = call->par_for;
    for (int64_t id = 0; loop && id < loop->runner_count; id++) {
        ogc_runner *runner = loop->runners[id];
        if (!runner)
            continue;
        for (ogc_vector *vector; (vector = runner->escaped);) {
            runner->escaped = vector->next;
            vector->next = call->vectors;
            call->vectors = vector;
        }
        ogc_free_appends(runner);
        ogc_free_lanes(runner->lanes);
        ogc_free_call(&runner->call);
        call->rounds += runner->call.rounds;
        free(runner);
    }
    free(loop);
    call->par_for = NULL;
}
