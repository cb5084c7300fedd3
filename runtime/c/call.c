/* One call of compiled code, from set-up to clean-up, and the ways it can stop early.
 *
 * Stopping is a longjmp: to ogc_run from serial code, or to team.c from a parallel region.
 * Nothing leaks, because every allocation is reachable from the call.
 */
#include "ogc.h"

#include <stdarg.h>
#include <stdio.h>

OGC_THREAD_LOCAL ogc_thread *ogc_self;

bool ogc_set_status(ogc_call *call, int64_t status)
{
    int64_t running = OGC_OK;
    return atomic_compare_exchange_strong(&call->root->status, &running, status);
}

void ogc_stop(void) { _longjmp(ogc_self->escape, 1); }

void ogc_abort(int64_t status)
{
    ogc_set_status(ogc_self->call, status);
    ogc_stop();
}

/* Only the first error is told, so only its thread may write the request. */
static ogc_request *first_to_fail(int64_t failure, ogc_where where)
{
    ogc_request *request = ogc_self->call->request;
    if (!ogc_set_status(ogc_self->call, OGC_FAILED))
        ogc_stop();
    request->failure = failure;
    request->where = where;
    return request;
}

void ogc_error(ogc_where where, const char *format, ...)
{
    ogc_request *request = first_to_fail(OGC_MISUSE, where);
    va_list values;
    va_start(values, format);
    vsnprintf(request->message, sizeof request->message, format, values);
    va_end(values);
    ogc_stop();
}

/* A failed check. The message is never a format: each "{}" in it takes the next value. */
void ogc_fail(int64_t failure, const char *message, int64_t first, int64_t second, ogc_where where)
{
    ogc_request *request = first_to_fail(failure, where);
    char *out = request->message;
    size_t room = sizeof request->message;
    const char *a = strstr(message, "{}"), *b = a ? strstr(a + 2, "{}") : NULL;
    if (!a)
        snprintf(out, room, "%s", message);
    else if (!b)
        snprintf(out, room, "%.*s%lld%s", (int)(a - message), message, (long long)first, a + 2);
    else
        snprintf(out, room, "%.*s%lld%.*s%lld%s", (int)(a - message), message, (long long)first,
                 (int)(b - a - 2), a + 2, (long long)second, b + 2);
    ogc_stop();
}

ogc_call *ogc_current_call(void) { return ogc_self->call->root; }

void ogc_count_round(void) { ogc_self->call->rounds++; }

void ogc_make_globals(int64_t bytes)
{
    ogc_self->call->globals = ogc_keep(ogc_zeroed_lines(bytes));
}

int64_t ogc_vertex_count(ogc_where where)
{
    if (ogc_self->call->num_vertices < 0)
        ogc_error(where, "the number of vertices is not known yet: load or pass a graph first");
    return ogc_self->call->num_vertices;
}

/* In a program without graphs, the first set that has members says how many vertices there are. */
void ogc_assume_vertices(int64_t count)
{
    if (ogc_self->call->num_vertices < 0 && count > 0)
        ogc_self->call->num_vertices = count;
}

/* From any thread, and before, during or after the call. */
void ogc_cancel(ogc_request *request)
{
    request->cancelled = true;
    request->cancellers++;
    ogc_call *call = request->running;
    if (call)
        ogc_set_status(call, OGC_CANCELLED);
    request->cancellers--;
}

void ogc_prepare_call(ogc_call *call)
{
    call->workers = ogc_zeroed_lines(call->threads * sizeof(ogc_worker));
    ogc_list_reserve(&call->blocks, sizeof(void *));
}

void ogc_free_call(ogc_call *call)
{
    ogc_free_iterations(call);
    ogc_free_queues(call);
    ogc_free_sets(call);
    ogc_free_vectors(call);
    ogc_pool_spare_vectors(call);
    ogc_free_knobs(call);
    ogc_free_memory(call);
}

static void enter(ogc_thread *thread)
{
    if (_setjmp(thread->escape))
        return;
    ogc_call *call = thread->call;
    ogc_prepare_call(call);
    call->request->entry(call->request->slots);
}

int64_t ogc_run(ogc_request *request)
{
    ogc_call call = {.request = request, .num_vertices = request->num_vertices};
    call.num_edges = request->num_edges;
    call.threads = call.most_threads = request->threads;
    call.root = &call;
    pthread_mutex_init(&call.host_lock, NULL);
    ogc_thread thread = {.call = &call, .team_size = 1}, *outer = ogc_self;
    bool watching = ogc_watch_interrupts(&call);
    ogc_self = &thread;
    request->running = &call;
    if (request->cancelled)
        ogc_set_status(&call, OGC_CANCELLED);
    else
        enter(&thread);
    request->running = NULL;
    while (request->cancellers)
        sched_yield();
    if (!ogc_flush(&call))
        ogc_set_status(&call, OGC_HOST_FAILED);
    ogc_self = outer;
    if (watching)
        ogc_unwatch_interrupts();
    request->num_vertices = call.num_vertices;
    ogc_free_call(&call);
    request->rounds = call.rounds;
    return call.status;
}
