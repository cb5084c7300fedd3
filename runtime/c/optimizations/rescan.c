/* Rescans: generated code drops the pushes from a bound on, and this finds those vertices again by
 * their priorities. A priority must be its own key, and must only fall. */
#include "../queue.h"

enum { LISTING_DIVISOR = 12, SCANS_PER_UNIT_OF_WORK = 32 };
enum { BLOCK = 64 }; /* a bit of a word for each */

/* The vertices of one thread's range that wait beyond the bound. */
typedef struct {
    int32_t *listed; /* NULL while they are too many to list */
    int64_t count;
} waiters;

struct ogc_rescan {
    int64_t bound;
    int64_t waiting, divisor;
    uint64_t step;
    int64_t part_count;
    waiters parts[];
};

/* Take in every vertex without pushing it; or with a divisor of 0 take none, and set no bound. */
void ogc_rescan_begin(ogc_queue *queue, int64_t divisor)
{
    int64_t count = ogc_self->call->num_vertices, parts = queue->buckets->shard_count;
    ogc_rescan *rescan = queue->rescan = ogc_zeroed(sizeof *rescan + parts * sizeof(waiters));
    rescan->bound = divisor > 0 ? INT64_MIN : OGC_NO_KEY;
    rescan->waiting = divisor > 0 ? count : 0;
    rescan->divisor = divisor;
    rescan->part_count = parts;
    for (int64_t id = 0; id < parts; id++)
        rescan->parts[id].count = count * (id + 1) / parts - count * id / parts;
}

void ogc_free_rescan(ogc_rescan *rescan)
{
    for (int64_t id = 0; rescan && id < rescan->part_count; id++)
        free(rescan->parts[id].listed);
    free(rescan);
}

typedef struct {
    const ogc_queue *queue;
    int64_t from; /* the bound before */
} scan;

static inline int64_t key_at(const void *data, int64_t null, int64_t v)
{
    return null == INT32_MAX    ? ((const int32_t *)data)[v]
           : null == UINT32_MAX ? (int64_t)((const uint32_t *)data)[v]
                                : ((const int64_t *)data)[v];
}

static inline void push(const ogc_buckets *buckets, ogc_shard *mine, int32_t vertex, int64_t key,
                        int64_t size)
{
    ogc_list *bucket = &mine->ring[key & buckets->mask];
    char *entry = bucket->tail;
    if (entry != bucket->end && ogc_in_ring(buckets, key))
        bucket->tail += size;
    else
        entry = ogc_buckets_reserve(buckets, mine, key);
    *(int32_t *)entry = vertex;
    if (size == 8)
        ((uint32_t *)entry)[1] = key;
    else
        ((int64_t *)entry)[1] = key;
    if (buckets->queued)
        buckets->queued[vertex] = 1;
}

#define SPECIALIZED static inline __attribute__((always_inline))

/* An unsigned difference tests both ends at once. */
SPECIALIZED bool is_in_range(const void *block, int64_t null, int i, int64_t from, int64_t end)
{
    if (null == INT64_MAX)
        return ((const uint64_t *)block)[i] - from < (uint64_t)end - from;
    return ((const uint32_t *)block)[i] - (uint32_t)from < (uint32_t)(end - from);
}

SPECIALIZED int count_in_range(const void *block, int64_t null, int64_t from, int64_t end)
{
    int count = 0;
#pragma omp simd reduction(+ : count)
    for (int i = 0; i < BLOCK; i++)
        count += is_in_range(block, null, i, from, end);
    return count;
}

/* A bit for each key of a block. */
SPECIALIZED uint64_t in_range(const void *block, int64_t null, int64_t from, int64_t end)
{
    uint8_t flags[BLOCK];
#pragma omp simd
    for (int i = 0; i < BLOCK; i++)
        flags[i] = is_in_range(block, null, i, from, end);
    uint64_t bits = 0;
#pragma GCC unroll 8
    for (int i = 0; i < BLOCK; i += 8) {
        uint64_t eight;
        memcpy(&eight, flags + i, sizeof eight);
        bits |= eight * 0x0102040810204080 >> 56 << i; /* the low bit of each byte */
    }
    return bits;
}

/* Which vertices are due is hard to predict, so a block is tested first and with no branch. */
SPECIALIZED void sift(const scan *job, int64_t id, int64_t null)
{
    const ogc_buckets own = *job->queue->buckets, *buckets = &own; /* which no push can change */
    ogc_shard *shard = buckets->shards[id];
    ogc_rescan *rescan = job->queue->rescan;
    waiters *mine = &rescan->parts[id];
    const char *data = buckets->priorities->data;
    const int32_t *listed = mine->listed;
    int64_t all = ogc_self->call->num_vertices, first = 0, end = mine->count;
    if (!listed) {
        first = all * id / rescan->part_count, end = all * (id + 1) / rescan->part_count;
        if (mine->count <= (end - first) / LISTING_DIVISOR)
            mine->listed = ogc_allocate((mine->count + 1) * sizeof(int32_t));
    }
    int64_t size = null == INT64_MAX ? 8 : 4, least = null == UINT32_MAX ? 0 : -null - 1, count = 0;
    int64_t bound = rescan->bound < null ? rescan->bound : null;
    int64_t from = job->from < least ? least : job->from < bound ? job->from : bound;
    for (; first < end; first += BLOCK) {
        union { uint32_t narrow[BLOCK]; int64_t wide[BLOCK]; } copied;
        const void *keys = data + first * size;
        if (listed || end - first < BLOCK) {
            for (int i = 0; i < BLOCK; i++) {
                int64_t at = first + i;
                int64_t key = at < end ? key_at(data, null, listed ? listed[at] : at) : null;
                size == 8 ? (copied.wide[i] = key) : (copied.narrow[i] = key);
            }
            keys = &copied;
        }
        for (uint64_t due = in_range(keys, null, from, bound); due; due &= due - 1) {
            int64_t i = __builtin_ctzll(due), vertex = listed ? listed[first + i] : first + i;
            push(buckets, shard, vertex, key_at(keys, null, i), 2 * size);
        }
        int waiting = count_in_range(keys, null, bound, null);
        uint64_t to_list = mine->listed && waiting ? in_range(keys, null, bound, null) : 0;
        for (int64_t place = count; to_list; to_list &= to_list - 1) {
            int64_t at = first + __builtin_ctzll(to_list);
            mine->listed[place++] = listed ? listed[at] : at;
        }
        count += waiting;
    }
    mine->count = count;
}

static void sift_part(void *job, int64_t id)
{
    int64_t null = ogc_null_priority(((scan *)job)->queue);
    if (null == INT32_MAX)
        sift(job, id, INT32_MAX);
    else if (null == UINT32_MAX)
        sift(job, id, UINT32_MAX);
    else
        sift(job, id, INT64_MAX);
}

/* Raise the bound, and push the vertices that it passes. The step follows how many those were, so
 * that the scans cost a constant for each vertex, whatever the range of the keys. */
static void raise_bound(const ogc_queue *queue)
{
    ogc_rescan *rescan = queue->rescan;
    scan job = {queue, rescan->bound};
    int64_t before = rescan->waiting, after = 0;
    bool first = !rescan->step;
    rescan->bound = ogc_later_key(first ? 1 : rescan->bound, rescan->step += first);
    ogc_for_each_thread(sift_part, &job, before / SCANS_PER_UNIT_OF_WORK);
    for (int64_t id = 0; id < rescan->part_count; id++)
        after += rescan->parts[id].count;
    rescan->waiting = after;
    int64_t aim = before / rescan->divisor;
    if (before - after <= aim && rescan->step <= UINT64_MAX / 2)
        rescan->step *= 2;
    else if (before - after > 4 * aim && rescan->step > 1)
        rescan->step /= 2;
}

/* The queue may be one that a program must not use, which its next check will tell it. */
bool ogc_rescan_is_due(const ogc_queue *queue)
{
    bool is_usable = queue && queue->buckets && queue->buckets->priorities->data;
    return is_usable && queue->rescan->waiting && ogc_buckets_lowest(queue->buckets) == OGC_NO_KEY;
}

/* Afterwards the buckets are empty only if the queue is. */
void ogc_rescan_refill(const ogc_queue *queue)
{
    while (ogc_rescan_is_due(queue))
        raise_bound(queue);
}

/* Before priorities may rise: push all that waits, and drop no push from now on. */
void ogc_rescan_end(const ogc_queue *queue)
{
    while (queue->rescan->waiting)
        raise_bound(queue);
    queue->rescan->bound = OGC_NO_KEY;
}

int64_t ogc_rescan_backlog(const ogc_queue *queue) { return queue->rescan->waiting; }
