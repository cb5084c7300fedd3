/* The exact order, by a 4-ary heap.
 *
 * Under the heap strategy it holds all of a queue's entries, and the buckets stay empty.
 *
 * In any other queue it serves a program that asks for single vertices. The entries of the current
 * bucket move into it, and so do those that are pushed into that later. The heap thus counts as a
 * part of that bucket, and every other bucket comes after it.
 */
#include "queue.h"

enum { ARITY = 4 };

typedef struct {
    int64_t rank, vertex;
} item;

static bool precedes(item a, item b)
{
    return a.rank < b.rank + (a.vertex < b.vertex); /* only null has the largest rank */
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

void ogc_heap_begin(ogc_queue *queue) { queue->is_heap = true; }

static inline void sift_up(item *items, uint64_t at, item new)
{
    for (uint64_t parent; at && precedes(new, items[parent = (at - 1) / ARITY]); at = parent)
        items[at] = items[parent];
    items[at] = new;
}

/* With the priority that it has now. */
void ogc_heap_push(ogc_queue *queue, int32_t vertex)
{
    int64_t at = ogc_heap_size(queue);
    if (queue->heap.tail == queue->heap.end)
        ogc_list_reserve(&queue->heap, sizeof(item));
    queue->heap.tail += sizeof(item);
    sift_up(items_of(queue), at, (item){ogc_rank_of(queue, vertex), vertex});
}

static void insert(void *into, int32_t vertex) { ogc_heap_push(into, vertex); }

static int64_t first_of_two(const item *items, int64_t a, int64_t b)
{
    return a + ((b - a) & -(int64_t)precedes(items[b], items[a]));
}

/* The last item nearly always belongs at the bottom. So the gap sinks all the way, with no branch
 * to mispredict, and that item rises from there. */
static void remove_top(ogc_queue *queue)
{
    item *items = items_of(queue), last = *(item *)(queue->heap.tail -= sizeof(item));
    int64_t at = 0, size = ogc_heap_size(queue), first;
    while ((first = ARITY * at + 1) + ARITY <= size) {
        int64_t left = first_of_two(items, first, first + 1);
        int64_t least = first_of_two(items, left, first_of_two(items, first + 2, first + 3));
        items[at] = items[least];
        at = least;
    }
    if (first < size) {
        int64_t least = first_of_two(items, first, first + 1 < size ? first + 1 : first);
        least = first_of_two(items, least, size - 1);
        items[at] = items[least];
        at = least;
    }
    sift_up(items, at, last);
}

/* NULL if no item is live. */
static inline const item *top(ogc_queue *queue)
{
    while (ogc_heap_size(queue) && !is_live(queue, *items_of(queue)))
        remove_top(queue);
    return ogc_heap_size(queue) ? items_of(queue) : NULL;
}

/* As ogc_buckets_lowest. */
int64_t ogc_heap_lowest(ogc_queue *queue)
{
    const item *first = top(queue);
    int64_t current = queue->buckets->current;
    if (!queue->is_heap)
        return first ? current : ogc_buckets_lowest(queue->buckets);
    return !first ? OGC_NO_KEY : first->rank > current ? first->rank : current;
}

/* Of a queue that is a heap: makes the lowest key the current one, if there is one. */
bool ogc_heap_advance(ogc_queue *queue)
{
    ogc_poll();
    int64_t lowest = ogc_heap_lowest(queue);
    if (lowest == OGC_NO_KEY)
        return false;
    ogc_self->call->rounds += lowest != queue->buckets->current;
    queue->buckets->current = lowest;
    return true;
}

/* Removes the next vertex of the current key, or returns -1. */
int32_t ogc_heap_next(ogc_queue *queue)
{
    const item *first = top(queue);
    if (!first || (queue->is_heap && first->rank > queue->buckets->current))
        return -1;
    int32_t vertex = first->vertex;
    remove_top(queue);
    if (queue->buckets->queued)
        queue->buckets->queued[vertex] = 0;
    return vertex;
}

static void write_entry(const ogc_queue *queue, char *entry, int32_t vertex)
{
    const ogc_vector *priorities = queue->buckets->priorities;
    int64_t size = priorities->element_size;
    memcpy(entry, &vertex, sizeof vertex);
    memcpy(entry + size, (char *)priorities->data + vertex * size, size);
}

/* As ogc_buckets_open, for a queue that is a heap. */
int64_t ogc_heap_open(ogc_queue *queue)
{
    const ogc_buckets *buckets = queue->buckets;
    ogc_list *ready = &buckets->shards[0]->ready;
    ready->tail = ready->begin;
    if (!ogc_heap_advance(queue))
        return 0;
    for (const item *first; (first = top(queue)) && first->rank <= buckets->current;) {
        write_entry(queue, ogc_list_append(ready, buckets->entry_size), first->vertex);
        remove_top(queue);
    }
    return ogc_span_of(buckets, ready).end;
}

/* Returns whether the heap then has the best vertex. */
static bool sort_first_bucket(ogc_queue *queue)
{
    ogc_buckets *buckets = queue->buckets;
    if (!top(queue)) {
        int64_t lowest = ogc_buckets_lowest(buckets);
        if (lowest == OGC_NO_KEY)
            return false;
        ogc_move_to(buckets, lowest);
        ogc_self->call->rounds++;
    }
    ogc_visit_bucket(buckets, buckets->current, insert, queue);
    ogc_clear_current(buckets);
    return true;
}

int32_t ogc_heap_take(ogc_queue *queue, ogc_where where)
{
    if (!(queue->is_heap ? ogc_heap_advance(queue) : sort_first_bucket(queue)))
        ogc_error(where, "cannot dequeue a vertex from an empty queue");
    return ogc_heap_next(queue);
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
    if (lowest != OGC_NO_KEY && !queue->is_heap)
        ogc_visit_bucket(queue->buckets, lowest, compare, &so_far);
    return so_far.best.vertex;
}

/* Before the whole bucket is dequeued. */
void ogc_heap_put_back(ogc_queue *queue)
{
    const ogc_buckets *buckets = queue->buckets;
    for (const item *each = items_of(queue); each != (item *)queue->heap.tail; each++)
        if (is_live(queue, *each))
            write_entry(queue, ogc_buckets_reserve(buckets, buckets->shards[0], buckets->current),
                        each->vertex);
    queue->heap.tail = queue->heap.begin;
}
