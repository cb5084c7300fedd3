/* Adapting delta while a queue runs.
 *
 * A vertex that improves after it has run was run in vain. A sample of the entries shows how many
 * were. Delta is right where that waste costs about as much as the rounds do.
 */
#include "../queue.h"

#include <math.h>

enum { SAMPLE_STRIDE = 128, FULL_SAMPLE = 128 };
enum { BUCKETS_PER_DECISION = 16, LARGEST_STEP = 64 };
enum { SORTING_COST = 2 }; /* of an entry, to that of running it */
/* Waste or rounds that cost less than this part of the work are not worth a change. */
enum { NEGLIGIBLE_DIVISOR = 16 };
/* A queue of one thread has no barriers, so its rounds cost that much less. And its waste counts
 * that much more: buckets that waste even a little also make its branches hard to predict. */
enum { LONE_FACTOR = 8 };

typedef struct {
    _Alignas(OGC_LINE) ogc_list sample; /* of the entries that this thread has run */
    int64_t entries_run, wasted;
    ogc_list unsorted; /* its shard's entries, while delta changes */
} sampler;

struct ogc_adaptation {
    int64_t round_cost;
    int64_t buckets;                       /* since the last decision */
    int64_t entries_before, wasted_before; /* up to it */
    int64_t sampler_count;
    sampler samplers[];
};

void ogc_free_adaptation(ogc_adaptation *adaptation)
{
    for (int64_t id = 0; adaptation && id < adaptation->sampler_count; id++) {
        free(adaptation->samplers[id].sample.begin);
        free(adaptation->samplers[id].unsorted.begin);
    }
    free(adaptation);
}

/* `round_cost` is what a round costs each thread, in entries; 0 keeps delta as it is. The queue may
 * have the storage of an earlier one. */
void ogc_adapt_begin(ogc_queue *queue, int64_t round_cost)
{
    int64_t threads = queue->buckets->shard_count;
    if (round_cost <= 0) {
        ogc_free_adaptation(queue->adaptation);
        queue->adaptation = NULL;
        return;
    }
    if (!queue->adaptation)
        queue->adaptation = ogc_zeroed_lines(sizeof(ogc_adaptation) + threads * sizeof(sampler));
    *queue->adaptation = (ogc_adaptation){round_cost, .sampler_count = threads};
    for (sampler *each = queue->adaptation->samplers; threads--; each++) {
        each->sample.tail = each->sample.begin;
        each->entries_run = each->wasted = 0;
    }
}

static bool is_full(const ogc_buckets *buckets, const sampler *mine)
{
    return ogc_list_bytes(&mine->sample) >= FULL_SAMPLE * buckets->entry_size;
}

/* Of entries that are about to run. */
static inline void take_sample(const ogc_buckets *buckets, sampler *mine, const char *entries,
                               int64_t count)
{
    int64_t size = buckets->entry_size, first = -mine->entries_run & (SAMPLE_STRIDE - 1);
    for (int64_t i = first; i < count; i += SAMPLE_STRIDE)
        if (ogc_is_live(buckets, entries + i * size))
            memcpy(ogc_list_append(&mine->sample, size), entries + i * size, size);
    mine->entries_run += count;
}

/* Early in a bucket, most of the waste would not show yet. */
static void count_wasted(const ogc_buckets *buckets, sampler *mine, bool bucket_is_done)
{
    ogc_list *sample = &mine->sample;
    if (bucket_is_done || is_full(buckets, mine))
        for (; sample->tail != sample->begin; sample->tail -= buckets->entry_size)
            if (!ogc_is_live(buckets, sample->tail - buckets->entry_size))
                mine->wasted += SAMPLE_STRIDE;
}

/* As Buckets.key has it, in lowering/emit/buckets.py. */
static int64_t key_of(const ogc_queue *queue, const char *entry)
{
    const ogc_buckets *buckets = queue->buckets;
    union { float narrow_real; double real; uint32_t natural; int32_t narrow; int64_t wide; } held;
    bool narrow = buckets->entry_size == 8;
    memcpy(&held, entry + buckets->entry_size / 2, narrow ? 4 : 8);
    int64_t bucket;
    if (queue->number == OGC_REAL) {
        double steps = floor((narrow ? held.narrow_real : held.real) / ogc_real_delta(queue));
        bucket = steps > 4e18 ? 4e18 : steps < -4e18 ? -4e18 : steps;
    } else {
        int64_t whole = !narrow ? held.wide : queue->number == OGC_UNSIGNED ? (int64_t)held.natural
                                                                            : held.narrow;
        bucket = buckets->shift >= 0 ? whole >> buckets->shift
                                     : ((whole ^ whole >> 63) / buckets->delta) ^ whole >> 63;
    }
    return queue->higher_first ? ~bucket : bucket;
}

static bool scale_delta(const ogc_queue *queue, double factor)
{
    ogc_buckets *buckets = queue->buckets;
    double real = ogc_real_delta(queue) * factor, whole = fmax(floor(buckets->delta * factor), 1);
    int64_t delta = buckets->delta;
    if (queue->number == OGC_REAL && real > 1e-300 && real < 1e300)
        memcpy(&delta, &real, sizeof delta);
    else if (queue->number != OGC_REAL && whole <= 0x1p62)
        delta = whole;
    bool changes = delta != buckets->delta;
    ogc_set_delta(buckets, delta);
    return changes;
}

static int64_t lowest_unsorted_key(const ogc_queue *queue, bool *all_equal)
{
    int64_t lowest = OGC_NO_KEY, highest = INT64_MIN, size = queue->buckets->entry_size;
    for (int64_t id = 0; id < queue->adaptation->sampler_count; id++) {
        const ogc_list *all = &queue->adaptation->samplers[id].unsorted;
        for (const char *entry = all->begin; entry != all->tail; entry += size) {
            int64_t key = key_of(queue, entry);
            lowest = key < lowest ? key : lowest;
            highest = key > highest ? key : highest;
        }
    }
    *all_equal = lowest == highest;
    return lowest;
}

/* A delta that shrinks is of no use until it parts the entries, so it may shrink further. */
static void sort_again(const ogc_queue *queue, bool shrinks)
{
    ogc_buckets *buckets = queue->buckets;
    sampler *samplers = queue->adaptation->samplers;
    for (int64_t id = 0; id < buckets->shard_count; id++)
        ogc_empty_shard(buckets, buckets->shards[id], &samplers[id].unsorted);
    bool all_equal;
    int64_t lowest = lowest_unsorted_key(queue, &all_equal), size = buckets->entry_size;
    for (int tries = 0; shrinks && all_equal && tries < 8 && scale_delta(queue, 0.125); tries++)
        lowest = lowest_unsorted_key(queue, &all_equal);
    buckets->base = buckets->current = lowest;
    for (int64_t id = 0; id < buckets->shard_count; id++) {
        ogc_list *all = &samplers[id].unsorted;
        ogc_shard *shard = buckets->shards[id];
        for (const char *entry = all->begin; entry != all->tail; entry += size)
            memcpy(ogc_buckets_reserve(buckets, shard, key_of(queue, entry)), entry, size);
        all->tail = all->begin;
    }
}

/* By what to multiply delta, and how much it has cost so far not to. */
static double wanted_factor(const ogc_adaptation *seen, int64_t entries, int64_t wasted,
                            int64_t *regret)
{
    int64_t bias = seen->sampler_count == 1 ? LONE_FACTOR : 1, waste = wasted * bias;
    int64_t rounds = (seen->buckets + 1) * seen->round_cost * ogc_self->team_size / bias;
    if (waste > 3 * rounds && waste > entries / NEGLIGIBLE_DIVISOR) {
        *regret = waste / 4; /* narrower buckets would have saved only some of it */
        return wasted > entries / 2 ? 0.25 : 0.5;
    }
    if (seen->buckets < BUCKETS_PER_DECISION || 2 * waste >= rounds ||
        rounds <= entries / NEGLIGIBLE_DIVISOR)
        return 1;
    double factor = 2;
    while (factor < LARGEST_STEP && factor * entries < rounds)
        factor *= 2;
    *regret = rounds;
    return factor;
}

/* Returns whether the entries have new keys. */
static bool adapt_delta(const ogc_queue *queue, int64_t next_key)
{
    const ogc_buckets *buckets = queue->buckets;
    ogc_adaptation *seen = queue->adaptation;
    bool bucket_is_done = next_key != buckets->current;
    int64_t entries = -seen->entries_before, wasted = -seen->wasted_before, regret = 0;
    for (int64_t id = 0; id < seen->sampler_count; id++) {
        count_wasted(buckets, &seen->samplers[id], bucket_is_done);
        wasted += seen->samplers[id].wasted;
        entries += seen->samplers[id].entries_run;
    }
    seen->buckets += bucket_is_done;
    double factor = queue->need == OGC_NO_NEED ? wanted_factor(seen, entries, wasted, &regret) : 1;
    bool is_due = seen->buckets % BUCKETS_PER_DECISION == 0;
    if (factor == 1 ? seen->buckets < 2 * BUCKETS_PER_DECISION
                    : (factor > 1 && !is_due) ||
                          regret < SORTING_COST * ogc_buckets_backlog(buckets))
        return false;
    seen->entries_before += entries;
    seen->wasted_before += wasted;
    seen->buckets = 0;
    if (factor == 1 || !scale_delta(queue, factor))
        return false;
    sort_again(queue, factor < 1);
    return true;
}

static int64_t adapt_and_find_lowest(const ogc_queue *queue)
{
    int64_t key = ogc_buckets_lowest(queue->buckets);
    bool has_new_keys = queue->adaptation && key != OGC_NO_KEY && adapt_delta(queue, key);
    return has_new_keys ? ogc_buckets_lowest(queue->buckets) : key;
}

static void sample_ready(const ogc_queue *queue, int64_t first, int64_t step)
{
    const ogc_buckets *buckets = queue->buckets;
    for (int64_t id = first; queue->adaptation && id < buckets->shard_count; id += step) {
        ogc_span ready = ogc_span_of(buckets, &buckets->shards[id]->ready);
        take_sample(buckets, &queue->adaptation->samplers[id], ready.items, ready.end);
    }
}

/* Each of these four is the buckets' own, with a new sample or a look at the last. */
int64_t ogc_adapt_open(const ogc_queue *queue)
{
    int64_t length = ogc_open_at(queue->buckets, adapt_and_find_lowest(queue));
    sample_ready(queue, 0, 1);
    return length;
}

int64_t ogc_adapt_announce(const ogc_queue *queue)
{
    return ogc_announce_at(queue->buckets, adapt_and_find_lowest(queue));
}

void ogc_adapt_begin_round(const ogc_queue *queue, int64_t balance, ogc_edges *edges)
{
    ogc_buckets_begin_round(queue->buckets, balance, edges);
    sample_ready(queue, ogc_self->id, ogc_self->team_size);
}

void ogc_adapt_end_round(const ogc_queue *queue)
{
    const ogc_buckets *buckets = queue->buckets;
    ogc_buckets_end_round(buckets);
    int64_t step = ogc_self->team_size;
    for (int64_t id = ogc_self->id; queue->adaptation && id < buckets->shard_count; id += step)
        count_wasted(buckets, &queue->adaptation->samplers[id],
                     buckets->shards[id]->offer.key != buckets->current);
}

/* ogc_fusion_take_own, with a sample. A full one ends the round, so that it gets its look. */
bool ogc_adapt_take_own(ogc_span *out, const ogc_queue *queue, int64_t threshold, ogc_edges *edges)
{
    if (!queue->adaptation)
        return ogc_fusion_take_own(out, queue, threshold, edges);
    sampler *mine = &queue->adaptation->samplers[ogc_self->id];
    if (is_full(queue->buckets, mine) || !ogc_fusion_take_own(out, queue, threshold, edges))
        return false;
    take_sample(queue->buckets, mine, out->items, out->end);
    return true;
}
