/* Pausing a loop before a large level: a bucket whose entries all have one priority.
 *
 * The queue then looks finished. Generated code opens the level, pulls it, and resumes the loop.
 */
#include "queue.h"

enum { SAMPLED_ENTRIES = 1024 };

/* `weighs` says that the function reads the weights, which must then all be the same. */
void ogc_levels_await(ogc_queue *queue, const ogc_edges *edges, int64_t one_in, int64_t null,
                      int64_t weighs)
{
    if (one_in > 0 && (!weighs || ogc_ask(OGC_EVEN, edges, 0)) && ogc_holds_all_set(queue, null)) {
        queue->levels.edges = edges;
        queue->levels.edges_left = edges->num_arcs;
        queue->levels.one_in = one_in;
        queue->levels.weighed = false;
        queue->levels.safe_keys = OGC_NO_KEY;
    }
}

/* For whole priorities, which grow by `length`, or by the weight if that is -1. */
void ogc_levels_below(ogc_queue *queue, int64_t failing_sum, int64_t length)
{
    const ogc_edges *edges = queue->levels.edges;
    if (edges) {
        length = length < 0 ? ogc_ask(OGC_HEAVIEST, edges, 0) : length;
        queue->levels.safe_keys = ogc_safe_keys(queue, failing_sum, length);
    }
}

static const ogc_list *bucket_of(const ogc_queue *queue, int64_t id, int64_t key)
{
    return &queue->shards[id]->ring[key & queue->mask];
}

static int64_t estimate_edges(const ogc_queue *queue, int64_t key)
{
    int64_t total = 0;
    for (int64_t id = 0; id < queue->shard_count; id++) {
        const ogc_list *bucket = bucket_of(queue, id, key);
        int64_t count = ogc_list_bytes(bucket) / queue->entry_size;
        int64_t stride = count * queue->shard_count / SAMPLED_ENTRIES + 1;
        for (int64_t i = stride / 2; i < count; i += stride) {
            int32_t vertex = *(int32_t *)(bucket->begin + i * queue->entry_size);
            total += stride * ogc_degree(queue->levels.edges, vertex);
        }
    }
    return total;
}

/* NULL if the entries differ in priority. */
static const char *common_priority(const ogc_queue *queue, int64_t key)
{
    const char *first = NULL;
    int64_t half = queue->entry_size / 2;
    for (int64_t id = 0; id < queue->shard_count; id++) {
        const ogc_list *bucket = bucket_of(queue, id, key);
        for (const char *entry = bucket->begin; entry != bucket->tail; entry += 2 * half) {
            first = first ? first : entry + half;
            if (half == 4 ? memcmp(entry + 4, first, 4) : memcmp(entry + 8, first, 8))
                return NULL;
        }
    }
    return first;
}

/* A pull looks at every vertex, and at a part of the edges that the search has not yet met. */
bool ogc_pauses_before(ogc_queue *queue, int64_t key)
{
    bool in_window = queue->window.edges || queue->bound != OGC_NO_KEY;
    bool is_safe = key < queue->levels.safe_keys;
    if (!queue->levels.weighed && !in_window && is_safe && in_ring(queue, key)) {
        int64_t edges = estimate_edges(queue, key);
        int64_t pull = ogc_self->call->num_vertices + (queue->levels.edges_left -= edges);
        if (edges > pull / queue->levels.one_in && edges > ogc_self->call->num_vertices / 2)
            queue->levels.paused_at = common_priority(queue, key);
    }
    queue->levels.weighed = true;
    return queue->levels.paused_at;
}

/* Takes the level out of the queue, and returns its priority; NULL if the loop has really ended. */
const char *ogc_level_open(ogc_queue *queue)
{
    const char *priority = queue->levels.paused_at;
    queue->levels.paused_at = NULL;
    if (priority)
        ogc_queue_open(queue);
    else
        queue->levels.edges = NULL;
    return priority;
}
