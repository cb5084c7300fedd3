/* The bucket queue's insides, shared by queue.c and the files that watch over it. */
#ifndef OGC_QUEUE_H
#define OGC_QUEUE_H

#include "ogc.h"

enum { LEVELS = 65, SPARES = 64 };

typedef struct {
    ogc_list entries;
    int64_t least; /* index of the entry with the lowest key */
} level;

typedef struct {
    _Alignas(OGC_LINE) ogc_list *ring;
    ogc_list changed;   /* the lazy strategies' update buffer */
    ogc_list fused;     /* what this thread drains between barriers */
    uint64_t *occupied; /* a bit for each bucket of the ring that has storage */
    int64_t floor;      /* level i holds keys whose highest bit to differ from this is i - 1 */
    int64_t far_count, spare_count;
    int32_t *parked; /* the vertices that wait for a rescan; NULL while they are too many to list */
    int64_t parked_count;
    ogc_list probes; /* a sample of the entries that it has run, to see later if that was in vain */
    int64_t entries_run;
    _Alignas(OGC_LINE) ogc_list ready; /* its part of the open bucket; all threads read it */
    _Alignas(OGC_LINE) ogc_list spares[SPARES];
    level levels[LEVELS];
} shard;

struct ogc_queue {
    ogc_vector *priorities; /* NULL once deleted */
    int64_t current;        /* no push lands before this key */
    int64_t base, size, mask; /* the ring holds keys base .. base + size - 1 */
    int64_t delta, shift;     /* for generated code alone */
    shard **shards;
    uint8_t *queued; /* where entries can repeat: set by a push, cleared by a dequeue */
    int32_t *counts; /* the lazy strategies' flag or histogram */
    int64_t bound;   /* no bucket from this key on is opened */
    int64_t shard_count, entry_size;
    struct {
        const ogc_edges *edges; /* set while the window waits to start */
        const ogc_edges *light; /* those that can land inside it, if the host has them */
        int64_t edges_left, buckets, safe_keys;
    } window;
    struct {
        const ogc_edges *edges; /* set while large levels are watched for */
        const char *paused_at;  /* the priority of the level that the loop must not open */
        int64_t edges_left, one_in, safe_keys;
        bool weighed; /* whether the next bucket has been */
    } levels;
    struct {
        int64_t waiting, one_in, null;
        uint64_t step;
    } rescan;
    bool adapts;
    _Alignas(OGC_LINE) struct { /* away from what all threads read */
        bool is_real, is_unsigned, higher_first;
        int64_t round_cost;
        int64_t buckets, wasted, entries_before; /* since the last decision */
    } adapt;
    ogc_queue *next;
};

OGC_WORD(shard, changed, 1);
OGC_WORD(ogc_queue, bound, 10);

/* queue.c */
void *ogc_queue_reserve(const ogc_queue *queue, shard *mine, int64_t key);
OGC_PRIVATE int64_t ogc_ready_work(const ogc_queue *queue, const ogc_edges *edges, int64_t enough);
OGC_PRIVATE bool ogc_holds_all_set(const ogc_queue *queue, int64_t null);
OGC_PRIVATE void ogc_empty_shard(const ogc_queue *queue, shard *mine, ogc_list *into);
int64_t ogc_queue_backlog(const ogc_queue *queue);
int64_t ogc_queue_open(ogc_queue *queue);

/* Other threads may be updating the priority. */
static inline bool is_live(const ogc_queue *queue, const void *entry)
{
    int64_t vertex = *(const int32_t *)entry;
    _Atomic int32_t *narrow = queue->priorities->data;
    _Atomic int64_t *wide = queue->priorities->data;
    bool same = queue->entry_size == 8 ? narrow[vertex] == ((const int32_t *)entry)[1]
                                       : wide[vertex] == ((const int64_t *)entry)[1];
    return same && (!queue->queued || ((_Atomic uint8_t *)queue->queued)[vertex]);
}

static inline bool in_ring(const ogc_queue *queue, int64_t key)
{
    return key >= queue->base && (uint64_t)key - (uint64_t)queue->base < (uint64_t)queue->size;
}

/* Below this key, a whole priority plus `length` stays under `failing_sum`. Only there may edges be
 * left out: elsewhere one of them could hold an overflow. */
static inline int64_t ogc_safe_keys(const ogc_queue *queue, int64_t failing_sum, int64_t length)
{
    return length < failing_sum ? (failing_sum - length) / queue->delta : INT64_MIN;
}

/* adapt.c */
OGC_PRIVATE void ogc_set_delta(ogc_queue *queue, int64_t delta);
OGC_PRIVATE bool ogc_probe(const ogc_queue *queue, shard *mine, const ogc_list *about_to_run);
OGC_PRIVATE bool ogc_adapt_delta(ogc_queue *queue, int64_t next_key);

/* bound.c */
OGC_PRIVATE void ogc_watch_window(ogc_queue *queue);
OGC_PRIVATE void ogc_rescan(ogc_queue *queue);

/* levels.c */
OGC_PRIVATE bool ogc_pauses_before(ogc_queue *queue, int64_t key);

#endif
