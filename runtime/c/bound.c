/* Two ways for a queue to leave out what lies beyond its bound, and to make up for it there.
 *
 * In a window, generated code drops the updates themselves, and repairs that with one pull.
 * With rescans it drops only the pushes, and the queue finds those vertices by their priorities.
 */
#include "queue.h"

#include <math.h>

enum { WINDOW_AFTER_ONE_EDGE_IN = 256, LISTED_BELOW_ONE_IN = 3, SCANS_PER_UNIT_OF_WORK = 32 };

static int64_t later_key(int64_t key, uint64_t step)
{
    return step < (uint64_t)OGC_NO_KEY - (uint64_t)key ? (int64_t)(key + step) : OGC_NO_KEY;
}

/* The window starts once the search has met enough edges to be among the hubs. */
void ogc_window_await(ogc_queue *queue, const ogc_edges *edges, double buckets, int64_t null)
{
    if (buckets > 0 && buckets < 1e18 && ogc_holds_all_set(queue, null)) {
        queue->window.edges = edges;
        queue->window.buckets = ceil(buckets);
        queue->window.edges_left = edges->num_arcs / WINDOW_AFTER_ONE_EDGE_IN;
    }
}

/* For whole priorities that grow by the weight: an edge heavier than the window lands beyond it,
 * and need not be read. That takes a queue which has no vertex before its current bucket. */
void ogc_window_skip_heavy(ogc_queue *queue, int64_t failing_sum)
{
    int64_t width;
    if (queue->window.edges && queue->current == INT64_MIN &&
        !__builtin_mul_overflow(queue->window.buckets, queue->delta, &width))
        queue->window.light = (ogc_edges *)ogc_ask(OGC_LIGHT, queue->window.edges, width);
    if (queue->window.light) {
        int64_t heaviest = ogc_ask(OGC_HEAVIEST, queue->window.edges, 0);
        queue->window.safe_keys = ogc_safe_keys(queue, failing_sum, heaviest);
    }
}

const ogc_edges *ogc_window_edges(const ogc_queue *queue, const ogc_edges *all)
{
    bool is_safe = queue->bound != OGC_NO_KEY && queue->bound <= queue->window.safe_keys;
    return is_safe && queue->window.light ? queue->window.light : all;
}

void ogc_watch_window(ogc_queue *queue)
{
    int64_t *left = &queue->window.edges_left;
    if ((*left -= ogc_ready_work(queue, queue->window.edges, *left + 1)) < 0) {
        queue->window.edges = NULL;
        queue->bound = later_key(queue->current, queue->window.buckets);
    }
}

/* Returns whether the window had started. */
int64_t ogc_window_close(ogc_queue *queue)
{
    bool started = queue->bound != OGC_NO_KEY;
    queue->window.edges = queue->window.light = NULL;
    queue->bound = OGC_NO_KEY;
    return started;
}

/* Take in every vertex without pushing it. Its priority must be its key, and must only fall. */
void ogc_queue_park(ogc_queue *queue, int64_t one_in, int64_t null)
{
    int64_t count = ogc_self->call->num_vertices, shards = queue->shard_count;
    queue->bound = INT64_MIN;
    queue->rescan.waiting = count;
    queue->rescan.one_in = one_in;
    queue->rescan.null = null;
    for (int64_t id = 0; id < shards; id++)
        queue->shards[id]->parked_count = count * (id + 1) / shards - count * id / shards;
}

typedef struct {
    ogc_queue *queue;
    int64_t from;
} scan;

static inline int64_t key_at(const void *data, int64_t null, int64_t v)
{
    return null == INT32_MAX    ? ((const int32_t *)data)[v]
           : null == UINT32_MAX ? (int64_t)((const uint32_t *)data)[v]
                                : ((const int64_t *)data)[v];
}

static inline void push(const ogc_queue *queue, shard *mine, int32_t vertex, int64_t key)
{
    ogc_list *bucket = &mine->ring[key & queue->mask];
    char *entry = bucket->tail;
    if (entry != bucket->end && (uint64_t)key - (uint64_t)queue->base < (uint64_t)queue->size)
        bucket->tail += queue->entry_size;
    else
        entry = ogc_queue_reserve(queue, mine, key);
    *(int32_t *)entry = vertex;
    if (queue->entry_size == 8)
        ((uint32_t *)entry)[1] = key;
    else
        ((int64_t *)entry)[1] = key;
}

/* Which vertices are due is hard to predict, so the first loop has no branch. */
static inline __attribute__((always_inline)) void sift(const scan *job, int64_t id, int64_t null)
{
    enum { BATCH = 1024 };
    const ogc_queue *queue = job->queue;
    shard *mine = queue->shards[id];
    const void *data = queue->priorities->data;
    const int32_t *listed = mine->parked;
    int64_t all = ogc_self->call->num_vertices, first = 0, end = mine->parked_count;
    if (!listed) {
        first = all * id / queue->shard_count, end = all * (id + 1) / queue->shard_count;
        if (mine->parked_count <= (end - first) / LISTED_BELOW_ONE_IN)
            mine->parked = ogc_allocate((mine->parked_count + 1) * sizeof(int32_t));
    }
    /* Unsigned differences test a range in one comparison. */
    int64_t bound = queue->bound < null ? queue->bound : null, count = 0;
    uint64_t from = job->from, due_range = bound > job->from ? bound - from : 0;
    uint64_t waiting_range = (uint64_t)null - bound;
    int32_t due[BATCH], *kept = mine->parked;
    while (first < end) {
        int64_t due_count = 0, stop = first + BATCH < end ? first + BATCH : end;
        for (; !kept && first < stop; first++) {
            uint64_t key = key_at(data, null, first);
            due[due_count] = first;
            due_count += key - from < due_range;
            count += key - bound < waiting_range;
        }
        for (; first < stop; first++) {
            int32_t vertex = listed ? listed[first] : first;
            uint64_t key = key_at(data, null, vertex);
            due[due_count] = kept[count] = vertex;
            due_count += key - from < due_range;
            count += key - bound < waiting_range;
        }
        for (int64_t i = 0; i < due_count; i++)
            push(queue, mine, due[i], key_at(data, null, due[i]));
    }
    mine->parked_count = count;
}

static void sift_shard(void *job, int64_t id)
{
    int64_t null = ((scan *)job)->queue->rescan.null;
    if (null == INT32_MAX)
        sift(job, id, INT32_MAX);
    else if (null == UINT32_MAX)
        sift(job, id, UINT32_MAX);
    else
        sift(job, id, INT64_MAX);
}

/* Raise the bound, and push the vertices that it passes. The step follows how many those were, so
 * that the scans cost a constant for each vertex, whatever the range of the keys. */
void ogc_rescan(ogc_queue *queue)
{
    scan job = {queue, queue->bound};
    int64_t before = queue->rescan.waiting, after = 0;
    uint64_t *step = &queue->rescan.step;
    bool first = !*step;
    queue->bound = later_key(first ? 1 : queue->bound, *step += first);
    ogc_for_each_thread(sift_shard, &job, before / SCANS_PER_UNIT_OF_WORK);
    for (int64_t id = 0; id < queue->shard_count; id++)
        after += queue->shards[id]->parked_count;
    queue->rescan.waiting = after;
    int64_t aim = before / queue->rescan.one_in;
    if (before - after <= aim && *step <= UINT64_MAX / 2)
        *step *= 2;
    else if (before - after > 4 * aim && *step > 1)
        *step /= 2;
}
