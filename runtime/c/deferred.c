/* Failures that a vertex's priority has caused while it could still improve.
 *
 * Each is put aside with that priority. It is void once the vertex has another, since the vertex is
 * then queued again. See lowering/raising/defer_failures.py.
 */
#include "queue.h"

typedef struct {
    const ogc_queue *queue;
    int64_t vertex, seen; /* the bits of the priority, in the low end */
    ogc_where where;
    const char *message;
    int64_t kind, first, second;
} failure;

/* Which of a vertex's failures is told must not depend on the order of its edges. */
static bool is_told_first(const failure *a, const failure *b)
{
    if (a->vertex != b->vertex || a->where != b->where)
        return a->vertex != b->vertex ? a->vertex < b->vertex : a->where < b->where;
    return a->first != b->first ? a->first < b->first : a->second < b->second;
}

void ogc_defer_failure(const ogc_queue *queue, const void *priorities, int32_t vertex, int64_t seen,
                       int64_t kind, const char *message, int64_t first, int64_t second,
                       ogc_where where)
{
    if (priorities != queue->buckets->priorities->data) /* the compiler knew only they may be */
        ogc_fail(kind, message, first, second, where);
    ogc_list *mine = &ogc_self->call->workers[ogc_self->id].deferred;
    failure new = {queue, vertex, seen, where, message, kind, first, second};
    failure *last = ogc_list_bytes(mine) ? (failure *)mine->tail - 1 : NULL;
    if (!last || last->queue != queue || last->vertex != vertex || last->seen != seen)
        *(failure *)ogc_list_append(mine, sizeof new) = new;
    else if (is_told_first(&new, last))
        *last = new;
}

bool ogc_has_deferred(void)
{
    const ogc_call *call = ogc_self->call;
    for (int64_t id = 0; id < call->threads; id++)
        if (ogc_list_bytes(&call->workers[id].deferred))
            return true;
    return false;
}

static const void *priority_of(const ogc_vector *priorities, int64_t vertex)
{
    return (const char *)priorities->data + vertex * priorities->element_size;
}

/* Stops the call with the failure that exact order would meet first, if one still stands. Unless
 * `last` is -1, those of vertices beyond it are kept for a later loop. */
void ogc_raise_deferred(const ogc_queue *queue, int64_t last)
{
    if (!queue || !queue->buckets) /* its loop has not run */
        return;
    const ogc_call *call = ogc_self->call;
    const ogc_vector *priorities = queue->buckets->priorities;
    const failure *told = NULL;
    int64_t told_rank = 0;
    for (int64_t id = 0; id < call->threads; id++) {
        ogc_list *list = &call->workers[id].deferred;
        failure *kept = (failure *)list->begin;
        for (const failure *each = kept; each != (failure *)list->tail; each++) {
            if (each->queue != queue) {
                *kept++ = *each;
                continue;
            }
            const void *now = priority_of(priorities, each->vertex);
            if (memcmp(now, &each->seen, priorities->element_size))
                continue;
            *kept = *each;
            int64_t rank = ogc_rank_of(queue, kept->vertex);
            if (!told || rank < told_rank || (rank == told_rank && is_told_first(kept, told)))
                told = kept, told_rank = rank;
            kept++;
        }
        list->tail = (char *)kept;
    }
    if (told && (last < 0 || told_rank <= ogc_rank_of(queue, last)))
        ogc_fail(told->kind, told->message, told->first, told->second, told->where);
}
