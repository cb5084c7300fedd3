/* The bucket queue that every strategy uses.
 *
 * An entry is a vertex and the priority that it had when pushed; it is live while the vertex still
 * has that priority. Generated code turns priorities into keys, lowest first. Each thread pushes
 * into its own shard: a ring of open buckets from the current key on, and a radix heap for the keys
 * beyond. Memory therefore follows the entries, not the range of keys.
 */
#ifndef OGC_BUCKETS_H
#define OGC_BUCKETS_H

#include "../ogc.h"

enum { HEAP_LEVELS = 65, SPARES = 64 };

typedef struct {
    ogc_list entries;
    int64_t least; /* index of the entry with the lowest key */
} ogc_heap_level;

/* A shard's first bucket. It is all that thread 0 reads of the shard between two rounds. */
typedef struct {
    bool holds;         /* until a bucket is begun or taken out */
    int64_t key, count; /* no live entry has a lower key */
    int64_t witness[2]; /* an entry with that key. While it is live, the key is exact */
} ogc_offer;

typedef struct {
    _Alignas(OGC_LINE) ogc_list *ring;
    uint64_t *occupied; /* a bit for each bucket of the ring that has storage */
    int64_t floor;      /* level i holds keys whose highest bit to differ from this is i - 1 */
    int64_t far_count, spare_count;
    _Alignas(OGC_LINE) ogc_offer offer;
    _Alignas(OGC_LINE) ogc_list ready; /* its part of the open bucket; all threads read it */
    int64_t kept;                      /* so many of those are for its own thread alone */
    _Atomic int64_t opening;           /* the one that `ready` belongs to */
    _Alignas(OGC_LINE) ogc_list spares[SPARES];
    ogc_heap_level heap[HEAP_LEVELS];
} ogc_shard;

typedef struct {
    ogc_vector *priorities;
    int64_t current;          /* no push lands before this key */
    int64_t base, size, mask; /* the ring holds keys base .. base + size - 1 */
    int64_t delta, shift;     /* from which generated code makes keys */
    ogc_shard **shards;
    uint8_t *queued; /* where entries can repeat: set by a push, cleared by a dequeue */
    int64_t shard_count, entry_size;
    int64_t opening, ready_count; /* the number of the open bucket, and about its length */
} ogc_buckets;

/* buckets.c */
OGC_PRIVATE void ogc_buckets_make(ogc_buckets *buckets, ogc_vector *priorities, int64_t size,
                                  int64_t base, bool may_repeat);
OGC_PRIVATE void ogc_buckets_clear(const ogc_buckets *buckets);
OGC_PRIVATE void ogc_buckets_free(ogc_buckets *buckets);
OGC_PRIVATE void ogc_set_delta(ogc_buckets *buckets, int64_t delta);
void *ogc_buckets_reserve(const ogc_buckets *buckets, ogc_shard *mine, int64_t key);
int64_t ogc_buckets_lowest(const ogc_buckets *buckets);
int64_t ogc_buckets_backlog(const ogc_buckets *buckets);
int64_t ogc_buckets_open(ogc_buckets *buckets);
int64_t ogc_buckets_announce(ogc_buckets *buckets);
OGC_PRIVATE int64_t ogc_announce_at(ogc_buckets *buckets, int64_t lowest);
OGC_PRIVATE void ogc_open_shard(const ogc_buckets *buckets, ogc_shard *mine);
OGC_PRIVATE void ogc_make_offer(const ogc_buckets *buckets, ogc_shard *mine);
OGC_PRIVATE int64_t ogc_open_at(ogc_buckets *buckets, int64_t lowest);
OGC_PRIVATE void ogc_move_to(ogc_buckets *buckets, int64_t lowest);
typedef void (*ogc_visitor)(void *context, int32_t vertex);
OGC_PRIVATE void ogc_visit_bucket(const ogc_buckets *buckets, int64_t key, ogc_visitor visit,
                                  void *context);
OGC_PRIVATE void ogc_clear_current(const ogc_buckets *buckets);
OGC_PRIVATE int64_t ogc_count_live(const ogc_buckets *buckets);
OGC_PRIVATE void ogc_empty_shard(const ogc_buckets *buckets, ogc_shard *mine, ogc_list *into);

/* ready.c */
OGC_PRIVATE int64_t ogc_ready_work(const ogc_buckets *buckets, const ogc_edges *edges,
                                   int64_t enough);
void ogc_buckets_begin_round(const ogc_buckets *buckets, int64_t balance, ogc_edges *edges);
void ogc_buckets_end_round(const ogc_buckets *buckets);

static inline bool ogc_is_open(const ogc_buckets *buckets, const ogc_shard *shard)
{
    return atomic_load_explicit(&shard->opening, memory_order_acquire) == buckets->opening;
}

/* Other threads may be updating the priority. */
static inline bool ogc_is_live(const ogc_buckets *buckets, const void *entry)
{
    int64_t vertex = *(const int32_t *)entry;
    _Atomic int32_t *narrow = buckets->priorities->data;
    _Atomic int64_t *wide = buckets->priorities->data;
    bool same = buckets->entry_size == 8 ? narrow[vertex] == ((const int32_t *)entry)[1]
                                         : wide[vertex] == ((const int64_t *)entry)[1];
    return same && (!buckets->queued || ((_Atomic uint8_t *)buckets->queued)[vertex]);
}

static inline bool ogc_in_ring(const ogc_buckets *buckets, int64_t key)
{
    return key >= buckets->base && (uint64_t)key - buckets->base < (uint64_t)buckets->size;
}

static inline ogc_span ogc_span_of(const ogc_buckets *buckets, const ogc_list *entries)
{
    int64_t count = ogc_list_bytes(entries) >> (buckets->entry_size == 8 ? 3 : 4);
    return (ogc_span){entries->begin, 0, count, count, 0};
}

/* `steps` buckets on, or OGC_NO_KEY. */
static inline int64_t ogc_later_key(int64_t key, uint64_t steps)
{
    return steps < (uint64_t)OGC_NO_KEY - (uint64_t)key ? (int64_t)(key + steps) : OGC_NO_KEY;
}

#endif
