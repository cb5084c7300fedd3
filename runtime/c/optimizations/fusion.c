/* Bucket fusion: a thread goes on with what it has itself pushed into the current bucket. */
#include "../queue.h"

/* Takes nothing if there is enough to divide among the threads. */
bool ogc_fusion_take_own(ogc_span *out, const ogc_queue *queue, int64_t threshold)
{
    const ogc_thread *self = ogc_self;
    ogc_poll();
    const ogc_buckets *buckets = queue->buckets;
    ogc_list *bucket = &buckets->shards[self->id]->ring[buckets->current & buckets->mask];
    ogc_span own = ogc_span_of(buckets, bucket);
    own.taken = out->taken;
    *out = own;
    const ogc_request *request = self->call->request;
    bool keeps_others_idle = out->end > request->serial_below / 4 &&
                             self->team_size < (int)ogc_uncrowded(self->call->threads);
    if (out->end == 0 || out->end >= threshold || keeps_others_idle ||
        queue->need == OGC_FIXED_DELTA_AND_NO_FUSION)
        return false;
    /* The bucket gets the storage of the entries that the thread has just finished. */
    ogc_list *taken = &self->call->workers[self->id].taken, finished = *taken;
    *taken = *bucket;
    *bucket = (ogc_list){finished.begin, finished.end, finished.begin};
    return true;
}
