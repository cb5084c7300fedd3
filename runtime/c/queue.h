/* A program's priority queue: its buckets, and a link to the state of each optimization that
 * generated code has begun on it. The optimizations call the buckets, never the other way round. */
#ifndef OGC_QUEUE_H
#define OGC_QUEUE_H

#include "buckets/buckets.h"

typedef struct ogc_rescan ogc_rescan;
typedef struct ogc_lazy ogc_lazy;
typedef struct ogc_adaptation ogc_adaptation;

enum { OGC_SIGNED, OGC_UNSIGNED, OGC_REAL };

/* What an optimization that counts buckets needs of the others. Only one can ask at a time. */
typedef enum { OGC_NO_NEED, OGC_FIXED_DELTA, OGC_FIXED_DELTA_AND_NO_FUSION } ogc_need;

struct ogc_queue {
    ogc_buckets *buckets; /* NULL once deleted */
    ogc_rescan *rescan;
    ogc_lazy *lazy;
    ogc_adaptation *adaptation;
    ogc_list heap;
    int number; /* the kind of its priorities */
    bool higher_first;
    bool is_heap; /* whether that holds all its entries, or only those of the current bucket */
    ogc_need need;
    ogc_queue *next;
};

OGC_PRIVATE int64_t ogc_null_priority(const ogc_queue *queue);
OGC_PRIVATE int64_t ogc_count_reached(const ogc_queue *queue);
OGC_PRIVATE bool ogc_holds_all_set(const ogc_queue *queue);

OGC_PRIVATE void ogc_free_rescan(ogc_rescan *rescan);
OGC_PRIVATE void ogc_free_lazy(ogc_lazy *lazy);
OGC_PRIVATE void ogc_free_adaptation(ogc_adaptation *adaptation);

bool ogc_fusion_take_own(ogc_span *out, const ogc_queue *queue, int64_t threshold,
                         ogc_edges *edges);

/* Lower for an earlier turn, and equal just for equal priorities. It is the key of a queue that has
 * no delta, as Buckets.key has it in lowering/emit/buckets.py. */
static inline int64_t ogc_rank(const void *priorities, int64_t vertex, int64_t size, int number,
                               bool higher_first)
{
    int64_t rank;
    if (number == OGC_REAL) {
        double real = size == 8 ? ((const double *)priorities)[vertex]
                                : ((const float *)priorities)[vertex];
        real += 0.0; /* -0 becomes 0 */
        memcpy(&rank, &real, sizeof rank);
        rank ^= rank >> 63 & INT64_MAX;
    } else if (size == 8) {
        rank = ((const int64_t *)priorities)[vertex];
    } else {
        rank = ((const int32_t *)priorities)[vertex];
        rank = number == OGC_UNSIGNED ? (uint32_t)rank : rank;
    }
    return rank ^ -(int64_t)higher_first;
}

static inline int64_t ogc_rank_of(const ogc_queue *queue, int64_t vertex)
{
    const ogc_vector *held = queue->buckets->priorities;
    return ogc_rank(held->data, vertex, held->element_size, queue->number, queue->higher_first);
}

/* Where the priorities are real. */
static inline double ogc_real_delta(const ogc_queue *queue)
{
    double delta;
    memcpy(&delta, &queue->buckets->delta, sizeof delta);
    return delta;
}

/* Below this key, a whole priority plus `length` stays under `failing_sum`. Only there may edges be
 * left out: elsewhere one of them could hold an overflow. */
static inline int64_t ogc_safe_keys(const ogc_queue *queue, int64_t failing_sum, int64_t length)
{
    return length < failing_sum ? (failing_sum - length) / queue->buckets->delta : INT64_MIN;
}

#endif
