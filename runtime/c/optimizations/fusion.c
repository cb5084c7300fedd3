/* Bucket fusion: a thread goes on with what it has itself pushed into the current bucket. */
#include "../queue.h"

static bool has_hub(const ogc_buckets *buckets, ogc_span own, const ogc_edges *edges)
{
    for (int64_t i = 0, size = buckets->entry_size; i < own.end; i++)
        if (ogc_degree(edges, *(const int32_t *)(own.items + i * size)) > OGC_LONG_ROW)
            return true;
    return false;
}

static bool would_keep_others_idle(const ogc_buckets *buckets, ogc_span own, ogc_edges *edges)
{
    const ogc_call *call = ogc_self->call;
    bool is_much = own.end > call->request->serial_below / 4 ||
                   (edges && ogc_has_long_rows(edges) && has_hub(buckets, own, edges));
    return is_much && ogc_self->team_size < (int)ogc_uncrowded(call->threads);
}

/* Takes nothing if there is enough to divide among the threads. */
bool ogc_fusion_take_own(ogc_span *out, const ogc_queue *queue, int64_t threshold, ogc_edges *edges)
{
    const ogc_thread *self = ogc_self;
    ogc_poll();
    const ogc_buckets *buckets = queue->buckets;
    ogc_list *bucket = &buckets->shards[self->id]->ring[buckets->current & buckets->mask];
    ogc_span own = ogc_span_of(buckets, bucket);
    if (own.end == 0 || own.end >= threshold || queue->need == OGC_FIXED_DELTA_AND_NO_FUSION ||
        (self->team_size < self->call->threads && would_keep_others_idle(buckets, own, edges)))
        return false;
    out->items = own.items;
    out->begin = 0;
    out->end = out->limit = own.end;
    /* The bucket gets the storage of the entries that the thread has just finished. */
    ogc_list *taken = &self->call->workers[self->id].taken;
    char *begin = taken->begin, *end = taken->end;
    taken->begin = bucket->begin, taken->end = bucket->end;
    bucket->tail = bucket->begin = begin, bucket->end = end;
    return true;
}

/* The same between two chunks of the thread's own part of the bucket, while the vertices that they
 * have queued are still in the cache. No thread is idle yet, so the threshold is higher. */
bool ogc_fusion_take_early(ogc_span *out, const ogc_queue *queue, int64_t threshold)
{
    enum { FEWEST = 64, LARGER = 16 };
    const ogc_buckets *buckets = queue->buckets;
    const ogc_list *bucket = &buckets->shards[ogc_self->id]->ring[buckets->current & buckets->mask];
    int64_t count = ogc_span_of(buckets, bucket).end;
    return !ogc_self->drained && count >= FEWEST && count / LARGER < threshold &&
           ogc_fusion_take_own(out, queue, INT64_MAX, NULL);
}
