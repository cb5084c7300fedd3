/* Pausing a loop before a large level: a bucket whose entries all have one priority.
 *
 * Generated code then takes the level, pulls it, and resumes the loop. See
 * lowering/optimizations/pull_levels.py.
 */
#include "../queue.h"

enum { SAMPLED_ENTRIES = 1024 };

typedef struct {
    int64_t priority; /* the bits of that of the level at which the loop has paused */
    ogc_queue *queue;
    const ogc_edges *edges; /* NULL unless levels are watched for */
    int64_t edges_left, divisor, safe_keys;
    bool is_paused;
} ogc_levels;

/* New priorities are those in `summed` plus `length`, or plus the weight if that is -1. A function
 * that reads the weights needs them all to be the same. */
void ogc_levels_begin(ogc_levels *levels, ogc_queue *queue, const ogc_edges *edges, int64_t divisor,
                      const void *summed, int64_t length, int64_t reads_weights,
                      int64_t failing_sum)
{
    *levels = (ogc_levels){.queue = queue, .divisor = divisor, .safe_keys = OGC_NO_KEY};
    if (divisor <= 0 || summed != queue->buckets->priorities->data || queue->need != OGC_NO_NEED ||
        (reads_weights && !ogc_ask_host(OGC_EVEN, edges, 0)) || !ogc_holds_all_set(queue))
        return;
    levels->edges = edges;
    levels->edges_left = edges->num_arcs;
    queue->need = OGC_FIXED_DELTA; /* a level must have a bucket to itself */
    if (queue->number != OGC_REAL) {
        length = length < 0 ? ogc_ask_host(OGC_HEAVIEST, edges, 0) : length;
        levels->safe_keys = ogc_safe_keys(queue, failing_sum, length);
    }
}

static const ogc_list *bucket_of(const ogc_buckets *buckets, int64_t id, int64_t key)
{
    return &buckets->shards[id]->ring[key & buckets->mask];
}

static int64_t estimate_edges(const ogc_buckets *buckets, int64_t key, const ogc_edges *edges)
{
    int64_t total = 0;
    for (int64_t id = 0; id < buckets->shard_count; id++) {
        const ogc_list *bucket = bucket_of(buckets, id, key);
        int64_t count = ogc_list_bytes(bucket) / buckets->entry_size;
        int64_t stride = count * buckets->shard_count / SAMPLED_ENTRIES + 1;
        for (int64_t i = stride / 2; i < count; i += stride) {
            int32_t vertex = *(int32_t *)(bucket->begin + i * buckets->entry_size);
            total += stride * ogc_degree(edges, vertex);
        }
    }
    return total;
}

/* NULL if the entries differ in priority. */
static const char *common_priority(const ogc_buckets *buckets, int64_t key)
{
    const char *first = NULL;
    int64_t half = buckets->entry_size / 2;
    for (int64_t id = 0; id < buckets->shard_count; id++) {
        const ogc_list *bucket = bucket_of(buckets, id, key);
        for (const char *entry = bucket->begin; entry != bucket->tail; entry += 2 * half) {
            first = first ? first : entry + half;
            if (half == 4 ? memcmp(entry + 4, first, 4) : memcmp(entry + 8, first, 8))
                return NULL;
        }
    }
    return first;
}

/* A pull looks at every vertex, and at a part of the edges that the search has not yet met. */
bool ogc_levels_pauses(ogc_levels *levels)
{
    if (!levels->edges)
        return false;
    const ogc_buckets *buckets = levels->queue->buckets;
    int64_t key = ogc_buckets_lowest(buckets), vertices = ogc_self->call->num_vertices;
    if (key >= levels->safe_keys || !ogc_in_ring(buckets, key))
        return false;
    int64_t push = estimate_edges(buckets, key, levels->edges);
    int64_t pull = vertices + (levels->edges_left -= push);
    bool is_large = push > pull / levels->divisor && push > vertices / 2;
    const char *priority = is_large ? common_priority(buckets, key) : NULL;
    if (priority)
        memcpy(&levels->priority, priority, buckets->entry_size / 2);
    return levels->is_paused = priority;
}

/* Takes the level out of the queue. Returns false if the loop has really ended. */
bool ogc_levels_take(ogc_levels *levels)
{
    bool was_paused = levels->is_paused;
    levels->is_paused = false;
    if (was_paused)
        ogc_buckets_open(levels->queue->buckets);
    else if (levels->edges)
        levels->queue->need = OGC_NO_NEED;
    return was_paused;
}
