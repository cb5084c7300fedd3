/* Adapting delta while a queue runs.
 *
 * A vertex that improves after it has run was run in vain. A sample of the entries shows how many
 * were. Delta is right where that waste costs about as much as the rounds do.
 */
#include "queue.h"

#include <math.h>

enum { PROBE_ONE_IN = 128, PROBES_PER_ROUND = 128 };
enum { BUCKETS_PER_DECISION = 16, LARGEST_STEP = 64 };
/* Waste or rounds that cost less than this part of the work are not worth a change. */
enum { SORTING_COST = 2 }; /* of an entry, to that of running it */
enum { NEGLIGIBLE_ONE_IN = 16 };

/* `delta` is an integer, or the bits of a double. */
void ogc_set_delta(ogc_queue *queue, int64_t delta)
{
    queue->delta = delta;
    queue->shift = delta > 0 && !(delta & (delta - 1)) ? __builtin_ctzll(delta) : -1;
}

/* `round_cost` is what a round costs each thread, in entries; 0 keeps delta as it is. */
void ogc_queue_adapt(ogc_queue *queue, int64_t round_cost, int64_t is_real, int64_t is_unsigned,
                     int64_t higher_first)
{
    queue->adapts = round_cost > 0;
    queue->adapt.round_cost = round_cost * queue->shard_count;
    queue->adapt.is_real = is_real;
    queue->adapt.is_unsigned = is_unsigned;
    queue->adapt.higher_first = higher_first;
}

/* Refuses once the sample is due for a look, which ends a fused round. */
bool ogc_probe(const ogc_queue *queue, shard *mine, const ogc_list *about_to_run)
{
    int64_t size = queue->entry_size, count = ogc_list_bytes(about_to_run) >> (size == 8 ? 3 : 4);
    if (ogc_list_bytes(&mine->probes) >= PROBES_PER_ROUND * size)
        return false;
    for (int64_t i = -mine->entries_run & (PROBE_ONE_IN - 1); i < count; i += PROBE_ONE_IN)
        if (is_live(queue, about_to_run->begin + i * size))
            memcpy(ogc_list_append(&mine->probes, size), about_to_run->begin + i * size, size);
    mine->entries_run += count;
    return true;
}

/* Early in a bucket, most of the waste would not show yet. */
static int64_t count_wasted(const ogc_queue *queue, shard *mine, bool bucket_is_done)
{
    ogc_list *probes = &mine->probes;
    int64_t wasted = 0;
    if (bucket_is_done || ogc_list_bytes(probes) >= PROBES_PER_ROUND * queue->entry_size)
        for (; probes->tail != probes->begin; probes->tail -= queue->entry_size)
            wasted += !is_live(queue, probes->tail - queue->entry_size);
    return wasted * PROBE_ONE_IN;
}

static double real_delta(const ogc_queue *queue)
{
    double delta;
    memcpy(&delta, &queue->delta, sizeof delta);
    return delta;
}

/* As Buckets.key has it, in lowering/emit/buckets.py. */
static int64_t key_of(const ogc_queue *queue, const char *entry)
{
    union { float narrow_real; double real; uint32_t natural; int32_t narrow; int64_t wide; } held;
    bool narrow = queue->entry_size == 8;
    memcpy(&held, entry + queue->entry_size / 2, narrow ? 4 : 8);
    int64_t bucket;
    if (queue->adapt.is_real) {
        double steps = floor((narrow ? held.narrow_real : held.real) / real_delta(queue));
        bucket = steps > 4e18 ? 4e18 : steps < -4e18 ? -4e18 : steps;
    } else {
        int64_t whole = !narrow ? held.wide : queue->adapt.is_unsigned ? (int64_t)held.natural
                                                                       : held.narrow;
        bucket = queue->shift >= 0 ? whole >> queue->shift
                                   : ((whole ^ whole >> 63) / queue->delta) ^ whole >> 63;
    }
    return queue->adapt.higher_first ? ~bucket : bucket;
}

static bool scale_delta(ogc_queue *queue, double factor)
{
    double real = real_delta(queue) * factor, whole = fmax(floor(queue->delta * factor), 1);
    int64_t delta = queue->delta;
    if (queue->adapt.is_real && real > 1e-300 && real < 1e300)
        memcpy(&delta, &real, sizeof delta);
    else if (!queue->adapt.is_real && whole <= 0x1p62)
        delta = whole;
    bool changes = delta != queue->delta;
    ogc_set_delta(queue, delta);
    return changes;
}

/* The keys of the entries that sort_again has set aside. */
static int64_t lowest_key(const ogc_queue *queue, bool *all_equal)
{
    int64_t lowest = OGC_NO_KEY, highest = INT64_MIN;
    for (int64_t id = 0; id < queue->shard_count; id++) {
        const ogc_list *all = &queue->shards[id]->fused;
        for (const char *entry = all->begin; entry != all->tail; entry += queue->entry_size) {
            int64_t key = key_of(queue, entry);
            lowest = key < lowest ? key : lowest;
            highest = key > highest ? key : highest;
        }
    }
    *all_equal = lowest == highest;
    return lowest;
}

/* A delta that shrinks is of no use until it parts the entries, so it may shrink further. */
static void sort_again(ogc_queue *queue, bool shrinks)
{
    for (int64_t id = 0; id < queue->shard_count; id++) {
        ogc_list *all = &queue->shards[id]->fused; /* unused between rounds */
        all->tail = all->begin;
        ogc_empty_shard(queue, queue->shards[id], all);
    }
    bool all_equal;
    int64_t lowest = lowest_key(queue, &all_equal), size = queue->entry_size;
    for (int tries = 0; shrinks && all_equal && tries < 8 && scale_delta(queue, 0.125); tries++)
        lowest = lowest_key(queue, &all_equal);
    queue->base = queue->current = lowest;
    for (int64_t id = 0; id < queue->shard_count; id++) {
        shard *mine = queue->shards[id];
        for (const char *entry = mine->fused.begin; entry != mine->fused.tail; entry += size)
            memcpy(ogc_queue_reserve(queue, mine, key_of(queue, entry)), entry, size);
    }
}

/* By what to multiply delta, and how much it has cost so far not to. */
static double wanted_factor(const ogc_queue *queue, int64_t entries, int64_t *regret)
{
    int64_t wasted = queue->adapt.wasted;
    int64_t rounds = (queue->adapt.buckets + 1) * queue->adapt.round_cost;
    if (wasted > 3 * rounds && wasted > entries / NEGLIGIBLE_ONE_IN) {
        *regret = wasted / 4; /* narrower buckets would have saved only some of it */
        return wasted > entries / 2 ? 0.25 : 0.5;
    }
    if (queue->adapt.buckets < BUCKETS_PER_DECISION || 2 * wasted >= rounds ||
        rounds <= entries / NEGLIGIBLE_ONE_IN)
        return 1;
    double factor = 2;
    while (factor < LARGEST_STEP && factor * entries < rounds)
        factor *= 2;
    *regret = rounds;
    return factor;
}

/* Between two rounds. Returns whether the entries have new keys. */
bool ogc_adapt_delta(ogc_queue *queue, int64_t next_key)
{
    bool bucket_is_done = next_key != queue->current;
    int64_t entries = -queue->adapt.entries_before, regret = 0;
    for (int64_t id = 0; id < queue->shard_count; id++) {
        queue->adapt.wasted += count_wasted(queue, queue->shards[id], bucket_is_done);
        entries += queue->shards[id]->entries_run;
    }
    queue->adapt.buckets += bucket_is_done;
    /* A window is measured in buckets, and a level must have one to itself. */
    bool held = queue->window.edges || queue->bound != OGC_NO_KEY || queue->levels.edges;
    double factor = held ? 1 : wanted_factor(queue, entries, &regret);
    bool is_due = queue->adapt.buckets % BUCKETS_PER_DECISION == 0;
    if (factor == 1 ? queue->adapt.buckets < 2 * BUCKETS_PER_DECISION
                    : (factor > 1 && !is_due) || regret < SORTING_COST * ogc_queue_backlog(queue))
        return false;
    queue->adapt.entries_before += entries;
    queue->adapt.buckets = queue->adapt.wasted = 0;
    if (factor == 1 || !scale_delta(queue, factor))
        return false;
    sort_again(queue, factor < 1);
    return true;
}
