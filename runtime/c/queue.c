/* Making and deleting a program's priority queues. */
#include "queue.h"

#include <math.h>

/* What an inner call keeps of a deleted queue, for its next iteration. */
typedef struct {
    ogc_buckets buckets;
    ogc_lazy *lazy;
    ogc_adaptation *adaptation;
    ogc_list heap;
} spare;

static void take_spare(ogc_list *spares, ogc_queue *queue, int64_t num_buckets, bool may_repeat)
{
    for (spare *each = (spare *)spares->begin; each != (spare *)spares->tail; each++)
        if (each->buckets.size == num_buckets && !each->buckets.queued == !may_repeat) {
            *queue->buckets = each->buckets;
            queue->lazy = each->lazy;
            queue->adaptation = each->adaptation;
            queue->heap = each->heap;
            memmove(each, spares->tail -= sizeof *each, sizeof *each);
            return;
        }
}

ogc_queue *ogc_queue_new(ogc_vector *priorities, int64_t delta, int64_t num_buckets, int64_t number,
                         int64_t higher_first, int64_t may_repeat)
{
    ogc_call *call = ogc_self->call;
    struct {
        ogc_queue queue;
        ogc_buckets buckets;
    } *both = ogc_keep(ogc_allocate(sizeof *both));
    both->buckets = (ogc_buckets){0};
    both->queue = (ogc_queue){
        .buckets = &both->buckets,
        .number = number,
        .higher_first = higher_first,
        .next = call->queues,
    };
    call->queues = &both->queue;
    take_spare(&call->spare_queues, &both->queue, num_buckets, may_repeat);
    /* The ring starts where small non-negative priorities have their keys. */
    int64_t base = higher_first ? -num_buckets : 0;
    ogc_buckets_make(&both->buckets, priorities, num_buckets, base, may_repeat);
    ogc_set_delta(&both->buckets, delta);
    return &both->queue;
}

static void free_spare(spare *storage)
{
    ogc_free_lazy(storage->lazy);
    ogc_free_adaptation(storage->adaptation);
    free(storage->heap.begin);
    ogc_buckets_free(&storage->buckets);
}

static spare take_apart(ogc_queue *queue)
{
    ogc_list heap = {queue->heap.begin, queue->heap.end, queue->heap.begin};
    spare storage = {*queue->buckets, queue->lazy, queue->adaptation, heap};
    ogc_free_rescan(queue->rescan);
    *queue = (ogc_queue){.next = queue->next};
    return storage;
}

static void free_queue(ogc_queue *queue)
{
    spare storage = take_apart(queue);
    free_spare(&storage);
}

void ogc_queue_delete(ogc_queue *queue)
{
    ogc_call *call = ogc_self->call;
    if (!queue || !queue->buckets)
        return;
    if (!call->outer) {
        free_queue(queue);
        return;
    }
    spare *storage = ogc_list_append(&call->spare_queues, sizeof *storage);
    *storage = take_apart(queue);
    ogc_buckets_clear(&storage->buckets);
}

void ogc_delete_queues(ogc_call *call)
{
    for (; call->queues; call->queues = call->queues->next)
        ogc_queue_delete(call->queues);
}

void ogc_free_queues(ogc_call *call)
{
    for (ogc_queue *queue = call->queues; queue; queue = queue->next)
        if (queue->buckets)
            free_queue(queue);
    ogc_list *spares = &call->spare_queues;
    for (spare *each = (spare *)spares->begin; each != (spare *)spares->tail; each++)
        free_spare(each);
    free(spares->begin);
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

/* Whether each vertex whose priority is not null is queued. A pull needs that, since it goes by the
 * priorities alone. */
bool ogc_holds_all_set(const ogc_queue *queue)
{
    return !queue->buckets->queued && ogc_count_live(queue->buckets) == ogc_count_reached(queue);
}
