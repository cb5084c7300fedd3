/* Dividing the ready bucket among threads.
 *
 * A thread that runs its own entries pushes their neighbours into its own shard, and so keeps a
 * part of the graph in its cache. Entries that change hands at random would soon spread all threads
 * over the whole frontier. So where entries cost the same, a thread gives up only those beyond its
 * share, and these from one end of the numbering, where they are likely to lie together.
 */
#include "buckets.h"

/* An entry costs cache misses and an update, while most of a long row's edges lose at once. */
enum { WORK_PER_ENTRY = 3, EDGES_PER_UNIT_OF_WORK = 32 };
enum { MOST_COUNTED_ROWS = 256, SAMPLED_ENTRIES = 32 };
enum { TOLERATED_DIVISOR = 10 }; /* a thread keeps this part more than its share */
enum { LARGEST_SHARE = 8192 };  /* beyond it, an even finish matters more than the cache */

/* The ready entries plus their edges, counted no further than `enough`. */
int64_t ogc_ready_work(const ogc_buckets *buckets, const ogc_edges *edges, int64_t enough)
{
    int64_t work = 0, size = buckets->entry_size;
    for (int64_t id = 0; id < buckets->shard_count && work < enough; id++) {
        const ogc_shard *shard = buckets->shards[id];
        const ogc_list *ready = ogc_is_open(buckets, shard) ? &shard->ready
                                : &shard->ring[buckets->current & buckets->mask];
        for (char *entry = ready->begin; entry != ready->tail && work < enough; entry += size)
            work += 1 + ogc_degree(edges, *(int32_t *)entry);
    }
    return work;
}

/* How many threads the ready bucket deserves. A team stays together for less than it takes to call
 * one, so that it does not disband and regroup in every other round. */
int32_t ogc_buckets_team_size(const ogc_buckets *buckets, ogc_edges *edges)
{
    if (buckets->shard_count == 1)
        return 1;
    int64_t entries = buckets->ready_count, arcs = edges ? entries * ogc_typical_degree(edges) : 0;
    if (edges && !ogc_has_even_degrees(edges) && entries <= MOST_COUNTED_ROWS)
        arcs = ogc_ready_work(buckets, edges, INT64_MAX);
    int64_t work = WORK_PER_ENTRY * entries + arcs / EDGES_PER_UNIT_OF_WORK;
    int32_t present = ogc_self->team_size, wanted = ogc_team_size(work);
    return wanted < present && ogc_team_size(8 * work) >= present ? present : wanted;
}

/* The number that `below` of the entries' vertices lie under, by a sample. */
static int32_t vertex_at_rank(ogc_span entries, int64_t size, int64_t below)
{
    int32_t sample[SAMPLED_ENTRIES], found = 0;
    for (int i = 0; i < SAMPLED_ENTRIES; i++)
        sample[i] = *(const int32_t *)(entries.items + entries.end * i / SAMPLED_ENTRIES * size);
    int wanted = below * SAMPLED_ENTRIES / entries.end;
    for (int i = 0; i < SAMPLED_ENTRIES; i++) {
        int rank = 0;
        for (int j = 0; j < SAMPLED_ENTRIES; j++)
            rank += sample[j] < sample[i];
        found = rank <= wanted && sample[i] > found ? sample[i] : found;
    }
    return found;
}

/* Move about `share` entries to the front: the lowest vertices, or the highest. Gives how many. */
static int64_t keep_one_end(ogc_span entries, int64_t size, int64_t share, bool keeps_high)
{
    int32_t border = vertex_at_rank(entries, size, keeps_high ? entries.end - share : share);
    int64_t *words = (int64_t *)entries.items, kept = 0, length = size / sizeof *words;
    for (int64_t i = 0; i < entries.end; i++) { /* it always swaps, and so needs no branch */
        int64_t *entry = words + i * length, *place = words + kept * length;
        kept += ((int32_t)entry[0] >= border) == keeps_high;
        for (int64_t word = 0; word < length; word++) {
            int64_t held = entry[word];
            entry[word] = place[word];
            place[word] = held;
        }
    }
    return kept;
}

/* For each thread of a team, after ogc_buckets_announce: open its own part of the bucket. Shards
 * that have no thread in this team go round. */
void ogc_buckets_begin_round(const ogc_buckets *buckets, int64_t balance, ogc_edges *edges)
{
    const ogc_thread *self = ogc_self;
    int64_t share = buckets->ready_count / self->team_size + 1;
    bool keeps = self->team_size > 1 && balance == OGC_DYNAMIC && edges &&
                 ogc_has_even_degrees(edges) && share <= LARGEST_SHARE;
    for (int64_t id = self->id; id < buckets->shard_count; id += self->team_size) {
        ogc_shard *mine = buckets->shards[id];
        if (ogc_is_open(buckets, mine))
            continue;
        ogc_open_shard(buckets, mine);
        ogc_span entries = ogc_span_of(buckets, &mine->ready);
        if (keeps && id == self->id)
            mine->kept = entries.end <= share + share / TOLERATED_DIVISOR
                             ? entries.end
                             : keep_one_end(entries, buckets->entry_size, share, id % 2);
        atomic_store_explicit(&mine->opening, buckets->opening, memory_order_release);
    }
}

/* Before the barrier, so that thread 0 need not look into the shards. */
void ogc_buckets_end_round(const ogc_buckets *buckets)
{
    const ogc_thread *self = ogc_self;
    for (int64_t id = self->id; id < buckets->shard_count; id += self->team_size)
        ogc_make_offer(buckets, buckets->shards[id]);
}

/* Its thread has passed the same barrier, so the wait is short unless that has no core. */
static void wait_until_open(const ogc_buckets *buckets, const ogc_shard *shard)
{
    for (int spins = 1; !ogc_is_open(buckets, shard); spins++) {
        ogc_poll();
        ogc_pause();
        if (spins % 256 == 0)
            sched_yield();
    }
}

/* The next chunk of the ready bucket: first this thread's own entries, then the others'. */
bool ogc_buckets_claim(ogc_span *out, const ogc_buckets *buckets, int64_t balance,
                       const ogc_edges *edges)
{
    ogc_thread *self = ogc_self;
    while (self->drained < buckets->shard_count) {
        int64_t owner = (self->id + self->drained) % buckets->shard_count;
        const ogc_shard *shard = buckets->shards[owner];
        wait_until_open(buckets, shard);
        ogc_span entries = ogc_span_of(buckets, &shard->ready);
        if (owner == self->id && self->taken < shard->kept) {
            ogc_poll();
            *out = entries;
            out->end = self->taken = shard->kept;
            return true;
        }
        entries.begin = shard->kept;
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
