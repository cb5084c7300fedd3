/* Making and deleting a program's priority queues. */
#include "queue.h"

#include <math.h>

ogc_queue *ogc_queue_new(ogc_vector *priorities, int64_t delta, int64_t num_buckets, int64_t number,
                         int64_t higher_first, int64_t may_repeat)
{
    ogc_call *call = ogc_self->call;
    struct {
        ogc_queue queue;
        ogc_buckets buckets;
    } *both = ogc_keep(ogc_zeroed_lines(sizeof *both));
    both->queue = (ogc_queue){
        .buckets = &both->buckets,
        .number = number,
        .higher_first = higher_first,
        .next = call->queues,
    };
    call->queues = &both->queue;
    /* The ring starts where small non-negative priorities have their keys. */
    int64_t base = higher_first ? -num_buckets : 0;
    ogc_buckets_make(&both->buckets, priorities, num_buckets, base, may_repeat);
    ogc_set_delta(&both->buckets, delta);
    return &both->queue;
}

void ogc_queue_check(const ogc_queue *queue, ogc_where where)
{
    if (!queue)
        ogc_error(where, "this queue is used before it is made");
    if (!queue->buckets)
        ogc_error(where, "this queue is used after it is deleted");
    if (!queue->buckets->priorities->data)
        ogc_error(where, "this queue's vector has been deleted");
}

void ogc_queue_delete(ogc_queue *queue)
{
    if (!queue || !queue->buckets)
        return;
    ogc_free_rescan(queue->rescan);
    ogc_free_lazy(queue->lazy);
    ogc_free_adaptation(queue->adaptation);
    free(queue->heap.begin);
    ogc_buckets_free(queue->buckets);
    *queue = (ogc_queue){.next = queue->next};
}

void ogc_free_queues(ogc_call *call)
{
    for (ogc_queue *queue = call->queues; queue; queue = queue->next)
        ogc_queue_delete(queue);
}

/* A whole one as it is, and a real one as its bits. */
int64_t ogc_null_priority(const ogc_queue *queue)
{
    bool is_narrow = queue->buckets->entry_size == 8, is_least = queue->higher_first;
    if (queue->number == OGC_UNSIGNED)
        return is_least ? 0 : UINT32_MAX;
    if (queue->number == OGC_SIGNED && is_narrow)
        return is_least ? INT32_MIN : INT32_MAX;
    if (queue->number == OGC_SIGNED)
        return is_least ? INT64_MIN : INT64_MAX;
    union { float real; int32_t bits; } narrow = {is_least ? -INFINITY : INFINITY};
    union { double real; int64_t bits; } wide = {narrow.real};
    return is_narrow ? narrow.bits : wide.bits;
}

static int64_t count_set(const ogc_buckets *buckets, int64_t null)
{
    const int32_t *narrow = buckets->priorities->data;
    const int64_t *wide = buckets->priorities->data;
    int64_t all = ogc_self->call->num_vertices;
    uint32_t count = 0;
    if (buckets->entry_size == 8) {
#pragma omp simd reduction(+ : count)
        for (int64_t v = 0; v < all; v++)
            count += narrow[v] != (int32_t)null;
    } else {
        for (int64_t v = 0; v < all; v++)
            count += wide[v] != null;
    }
    return count;
}

/* Whether each vertex whose priority is not null is queued. A pull needs that, since it goes by the
 * priorities alone. */
bool ogc_holds_all_set(const ogc_queue *queue)
{
    const ogc_buckets *buckets = queue->buckets;
    return !buckets->queued &&
           ogc_count_live(buckets) == count_set(buckets, ogc_null_priority(queue));
}
