/* Dividing the ready bucket among threads. */
#include "buckets.h"

/* An entry costs cache misses and an update, while most of a long row's edges lose at once. */
enum { WORK_PER_ENTRY = 3, EDGES_PER_UNIT_OF_WORK = 32 };

/* The ready entries plus their edges, counted no further than `enough`. */
int64_t ogc_ready_work(const ogc_buckets *buckets, const ogc_edges *edges, int64_t enough)
{
    int64_t work = 0, size = buckets->entry_size;
    for (int64_t id = 0; id < buckets->shard_count; id++)
        work += ogc_span_of(buckets, &buckets->shards[id]->ready).end;
    for (int64_t id = 0; edges && id < buckets->shard_count; id++) {
        const ogc_list *ready = &buckets->shards[id]->ready;
        for (char *entry = ready->begin; entry != ready->tail && work < enough; entry += size)
            work += ogc_degree(edges, *(int32_t *)entry);
    }
    return work;
}

/* How many threads the ready bucket deserves. A team stays together for less than it takes to call
 * one, so that it does not disband and regroup in every other round. */
int32_t ogc_buckets_team_size(const ogc_buckets *buckets, const ogc_edges *edges)
{
    const ogc_request *request = ogc_self->call->request;
    int64_t enough = request->serial_below / (ogc_self->team_size > 1 ? 8 : 1);
    int64_t work = WORK_PER_ENTRY * ogc_ready_work(buckets, NULL, 0);
    int64_t missing = (enough - work) * EDGES_PER_UNIT_OF_WORK;
    bool alone = ogc_self->call->threads == 1 || ogc_ready_work(buckets, edges, missing) < missing;
    return alone ? 1 : ogc_team_size(work > request->serial_below ? work : request->serial_below);
}

/* The next chunk of the ready bucket: first this thread's own entries, then the others'. */
bool ogc_buckets_claim(ogc_span *out, const ogc_buckets *buckets, int64_t balance,
                       const ogc_edges *edges)
{
    ogc_thread *self = ogc_self;
    while (self->drained < buckets->shard_count) {
        int64_t owner = (self->id + self->drained) % buckets->shard_count;
        ogc_span entries = ogc_span_of(buckets, &buckets->shards[owner]->ready);
        ogc_portion portion = {entries, buckets->entry_size};
        if (ogc_claim_portion(out, portion, owner, balance, edges))
            return true;
    }
    return false;
}

/* Where the queue has one shard. */
bool ogc_buckets_claim_alone(ogc_span *span, const ogc_buckets *buckets)
{
    ogc_span entries = ogc_span_of(buckets, &buckets->shards[0]->ready);
    return ogc_claim_alone(span, entries.items, entries.end);
}
