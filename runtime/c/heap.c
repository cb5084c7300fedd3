/* The exact order within a bucket, for a program that asks for single vertices.
 *
 * The entries of the current bucket move into a heap, and so do those that are pushed into it
 * later. The heap thus counts as a part of that bucket, and every other bucket comes after it.
 */
#include "queue.h"

enum { ARITY = 4 };

typedef struct {
    int64_t rank, vertex;
} item;

static bool precedes(item a, item b)
{
    return (a.rank < b.rank) | ((a.rank == b.rank) & (a.vertex < b.vertex));
}

static bool is_live(const ogc_queue *queue, item held)
{
    const uint8_t *queued = queue->buckets->queued;
    return ogc_rank_of(queue, held.vertex) == held.rank && (!queued || queued[held.vertex]);
}

static item *items_of(const ogc_queue *queue) { return (item *)queue->heap.begin; }

int64_t ogc_heap_size(const ogc_queue *queue)
{
    return ogc_list_bytes(&queue->heap) / sizeof(item);
}

static void insert(void *into, int32_t vertex)
{
    ogc_queue *queue = into;
    item new = {ogc_rank_of(queue, vertex), vertex};
    int64_t at = ogc_heap_size(queue);
    ogc_list_append(&queue->heap, sizeof new);
    item *items = items_of(queue);
    for (int64_t parent; at && precedes(new, items[parent = (at - 1) / ARITY]); at = parent)
        items[at] = items[parent];
    items[at] = new;
}

static void remove_top(ogc_queue *queue)
{
    item *items = items_of(queue), last = *(item *)(queue->heap.tail -= sizeof(item));
    int64_t at = 0, size = ogc_heap_size(queue);
    for (int64_t first; (first = ARITY * at + 1) < size;) {
        int64_t least = first;
        for (int64_t child = first + 1; child < first + ARITY && child < size; child++)
            least = precedes(items[child], items[least]) ? child : least;
        if (!precedes(items[least], last))
            break;
        items[at] = items[least];
        at = least;
    }
    items[at] = last;
}

/* NULL if no item is live. */
static const item *top(ogc_queue *queue)
{
    while (ogc_heap_size(queue) && !is_live(queue, *items_of(queue)))
        remove_top(queue);
    return ogc_heap_size(queue) ? items_of(queue) : NULL;
}

/* As ogc_buckets_lowest. */
int64_t ogc_heap_lowest(ogc_queue *queue)
{
    return top(queue) ? queue->buckets->current : ogc_buckets_lowest(queue->buckets);
}

int32_t ogc_heap_take(ogc_queue *queue, ogc_where where)
{
    ogc_buckets *buckets = queue->buckets;
    if (!top(queue)) {
        int64_t lowest = ogc_buckets_lowest(buckets);
        if (lowest == OGC_NO_KEY)
            ogc_error(where, "cannot dequeue a vertex from an empty queue");
        ogc_move_to(buckets, lowest);
        ogc_self->call->rounds++;
    }
    ogc_visit_bucket(buckets, buckets->current, insert, queue);
    ogc_clear_current(buckets);
    int32_t vertex = top(queue)->vertex;
    remove_top(queue);
    if (buckets->queued)
        buckets->queued[vertex] = 0;
    return vertex;
}

typedef struct {
    const ogc_queue *queue;
    item best;
} search;

static void compare(void *with, int32_t vertex)
{
    search *so_far = with;
    item found = {ogc_rank_of(so_far->queue, vertex), vertex};
    if (so_far->best.vertex < 0 || precedes(found, so_far->best))
        so_far->best = found;
}

/* The vertex that ogc_heap_take would give, or -1. No bucket becomes the current one. */
int32_t ogc_heap_best(ogc_queue *queue)
{
    int64_t lowest = ogc_heap_lowest(queue);
    search so_far = {queue, top(queue) ? *top(queue) : (item){0, -1}};
    if (lowest != OGC_NO_KEY)
        ogc_visit_bucket(queue->buckets, lowest, compare, &so_far);
    return so_far.best.vertex;
}

/* Before the whole bucket is dequeued. */
void ogc_heap_put_back(ogc_queue *queue)
{
    const ogc_buckets *buckets = queue->buckets;
    int64_t size = buckets->priorities->element_size;
    for (const item *each = items_of(queue); each != (item *)queue->heap.tail; each++)
        if (is_live(queue, *each)) {
            char *entry = ogc_buckets_reserve(buckets, buckets->shards[0], buckets->current);
            *(int32_t *)entry = each->vertex;
            memcpy(entry + size, (char *)buckets->priorities->data + each->vertex * size, size);
        }
    queue->heap.tail = queue->heap.begin;
}
