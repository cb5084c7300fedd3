/* Pushing entries, and finding and opening the first bucket. */
#include "buckets.h"

enum { LARGEST_SPARE = 256 << 10 };

typedef struct {
    int64_t key;
    int64_t entry[2];
    int64_t padding; /* keeps the size a power of two */
} far_entry;

/* `buckets` starts as zeros, or as cleared ones of this size. It can be freed even if this stops
 * half way. */
void ogc_buckets_make(ogc_buckets *buckets, ogc_vector *priorities, int64_t size, int64_t base,
                      bool may_repeat)
{
    const ogc_call *call = ogc_self->call;
    int64_t slots = 64;
    while (slots < size)
        slots *= 2;
    *buckets = (ogc_buckets){
        .priorities = priorities,
        .current = OGC_NOT_STARTED,
        .base = base,
        .size = size,
        .mask = slots - 1,
        .shards = buckets->shards,
        .queued = buckets->queued,
        .shard_count = buckets->shard_count,
        .opening = buckets->opening,
        .entry_size = 2 * priorities->element_size,
    };
    if (!buckets->shards)
        buckets->shards = ogc_zeroed(call->threads * sizeof(ogc_shard *));
    while (buckets->shard_count < call->threads) {
        ogc_shard *mine = ogc_zeroed_lines(sizeof *mine + slots * sizeof(ogc_list) + slots / 8);
        mine->ring = (ogc_list *)(mine + 1);
        mine->occupied = (uint64_t *)(mine->ring + slots);
        mine->floor = INT64_MIN;
        buckets->shards[buckets->shard_count++] = mine;
    }
    if (may_repeat && !buckets->queued)
        buckets->queued = ogc_zeroed(call->num_vertices);
}

/* `delta` is an integer, or the bits of a double. */
void ogc_set_delta(ogc_buckets *buckets, int64_t delta)
{
    buckets->delta = delta;
    buckets->shift = delta > 0 && !(delta & (delta - 1)) ? __builtin_ctzll(delta) : -1;
}

/* Small storage is kept for the next bucket, while it is still in the cache. */
static void recycle(ogc_shard *mine, ogc_list *list)
{
    if (list->begin && mine->spare_count < SPARES && list->end - list->begin <= LARGEST_SPARE)
        mine->spares[mine->spare_count++] = (ogc_list){list->begin, list->end, list->begin};
    else
        free(list->begin);
    *list = (ogc_list){0};
}

static ogc_list take_bucket(const ogc_buckets *buckets, ogc_shard *mine, int64_t key)
{
    int64_t slot = key & buckets->mask;
    ogc_list bucket = mine->ring[slot];
    mine->ring[slot] = (ogc_list){0};
    mine->occupied[slot / 64] &= ~(1ull << slot % 64);
    mine->offer.holds = false;
    return bucket;
}

static far_entry *far_entries(const ogc_heap_level *at) { return (far_entry *)at->entries.begin; }

static int64_t far_length(const ogc_heap_level *at)
{
    return ogc_list_bytes(&at->entries) / sizeof(far_entry);
}

static void *reserve_far(ogc_shard *mine, int64_t key)
{
    int differing_bits = key == mine->floor ? 0 : 64 - __builtin_clzll(key ^ mine->floor);
    ogc_heap_level *at = &mine->heap[differing_bits];
    int64_t index = far_length(at);
    far_entry *far = ogc_list_append(&at->entries, sizeof *far);
    far->key = key;
    if (index == 0 || key < far_entries(at)[at->least].key)
        at->least = index;
    mine->far_count++;
    return far->entry;
}

/* The slow path of a push: returns where to write the entry. */
void *ogc_buckets_reserve(const ogc_buckets *buckets, ogc_shard *mine, int64_t key)
{
    mine->offer.holds = false;
    if (!ogc_in_ring(buckets, key))
        return reserve_far(mine, key);
    int64_t slot = key & buckets->mask;
    if (!mine->ring[slot].begin && mine->spare_count)
        mine->ring[slot] = mine->spares[--mine->spare_count];
    mine->occupied[slot / 64] |= 1ull << slot % 64;
    return ogc_list_append(&mine->ring[slot], buckets->entry_size);
}

static int64_t first_occupied(const ogc_buckets *buckets, const ogc_shard *mine)
{
    for (int64_t step = 0; step <= buckets->mask;) {
        int64_t slot = ((uint64_t)buckets->base + step) & buckets->mask;
        uint64_t bits = mine->occupied[slot / 64] >> slot % 64;
        if (bits)
            return buckets->base + step + __builtin_ctzll(bits);
        step += 64 - slot % 64;
    }
    return OGC_NO_KEY;
}

static ogc_heap_level *first_level(ogc_shard *mine)
{
    for (ogc_heap_level *at = mine->heap; mine->far_count; at++)
        if (far_length(at))
            return at;
    return NULL;
}

static void offer(const ogc_buckets *buckets, ogc_shard *mine, int64_t key, const void *entry,
                  int64_t count)
{
    mine->offer = (ogc_offer){true, key, count, {*(const int64_t *)entry}};
    mine->offer.witness[1] = ((const int64_t *)entry)[buckets->entry_size == 16];
}

static void offer_near(const ogc_buckets *buckets, ogc_shard *mine)
{
    int64_t size = buckets->entry_size;
    for (int64_t key; (key = first_occupied(buckets, mine)) != OGC_NO_KEY;) {
        ogc_list *bucket = &mine->ring[key & buckets->mask];
        for (; bucket->tail != bucket->begin; bucket->tail -= size)
            if (ogc_is_live(buckets, bucket->tail - size)) {
                offer(buckets, mine, key, bucket->tail - size, ogc_span_of(buckets, bucket).end);
                return;
            }
        ogc_list emptied = take_bucket(buckets, mine, key);
        recycle(mine, &emptied);
    }
    mine->offer = (ogc_offer){.holds = true, .key = OGC_NO_KEY};
}

/* Drops the stale entries before the first live one in the ring. Other threads may be running. */
void ogc_make_offer(const ogc_buckets *buckets, ogc_shard *mine)
{
    offer_near(buckets, mine);
    const ogc_heap_level *at = first_level(mine);
    const far_entry *least = at ? &far_entries(at)[at->least] : NULL;
    if (least && least->key < mine->offer.key)
        offer(buckets, mine, least->key, least->entry, far_length(at));
}

static void drop_stale_far(const ogc_buckets *buckets, ogc_shard *mine)
{
    ogc_heap_level *at = first_level(mine);
    if (!at || far_entries(at)[at->least].key != mine->offer.key)
        return;
    far_entry *entries = far_entries(at);
    int64_t kept = at->least = 0, length = far_length(at);
    for (int64_t i = 0; i < length; i++)
        if (ogc_is_live(buckets, entries[i].entry)) {
            entries[kept] = entries[i];
            if (entries[kept].key < entries[at->least].key)
                at->least = kept;
            kept++;
        }
    at->entries.tail = (char *)(entries + kept);
    mine->far_count -= length - kept;
}

/* The lowest key that has a live entry, or OGC_NO_KEY. */
int64_t ogc_buckets_lowest(const ogc_buckets *buckets)
{
    for (;;) {
        ogc_shard *best = buckets->shards[0];
        for (int64_t id = 0; id < buckets->shard_count; id++) {
            ogc_shard *shard = buckets->shards[id];
            if (!shard->offer.holds)
                ogc_make_offer(buckets, shard);
            best = shard->offer.key < best->offer.key ? shard : best;
        }
        if (best->offer.key == OGC_NO_KEY || ogc_is_live(buckets, best->offer.witness))
            return best->offer.key;
        drop_stale_far(buckets, best);
        best->offer.holds = false;
    }
}

int64_t ogc_buckets_backlog(const ogc_buckets *buckets)
{
    int64_t bytes = 0;
    for (int64_t id = 0; id < buckets->shard_count; id++) {
        const ogc_shard *mine = buckets->shards[id];
        bytes += mine->far_count * buckets->entry_size;
        for (int64_t word = 0; word <= buckets->mask / 64; word++)
            for (uint64_t bits = mine->occupied[word]; bits; bits &= bits - 1)
                bytes += ogc_list_bytes(&mine->ring[64 * word + __builtin_ctzll(bits)]);
    }
    return bytes / buckets->entry_size;
}

int64_t ogc_count_live(const ogc_buckets *buckets)
{
    int64_t count = 0;
    for (int64_t id = 0; id < buckets->shard_count; id++) {
        const ogc_shard *mine = buckets->shards[id];
        for (const ogc_list *bucket = mine->ring; bucket <= mine->ring + buckets->mask; bucket++)
            for (char *entry = bucket->begin; entry != bucket->tail; entry += buckets->entry_size)
                count += ogc_is_live(buckets, entry);
        for (const ogc_heap_level *at = mine->heap; at != mine->heap + HEAP_LEVELS; at++)
            for (int64_t i = 0; i < far_length(at); i++)
                count += ogc_is_live(buckets, far_entries(at)[i].entry);
    }
    return count;
}

/* Move into the ring the far entries that it now covers. */
static void refill(const ogc_buckets *buckets, ogc_shard *mine)
{
    for (ogc_heap_level *at; (at = first_level(mine));) {
        int64_t least = far_entries(at)[at->least].key;
        if (least >= buckets->base && !ogc_in_ring(buckets, least))
            return;
        /* With this floor, every entry of the level belongs to the ring or to a lower level. */
        mine->floor = least;
        int64_t length = far_length(at);
        for (const far_entry *far = far_entries(at); far != far_entries(at) + length; far++)
            if (far->key >= buckets->base)
                memcpy(ogc_buckets_reserve(buckets, mine, far->key), far->entry,
                       buckets->entry_size);
        mine->far_count -= length;
        recycle(mine, &at->entries);
    }
}

/* Before the first dequeue the ring's place is a guess, and keys may lie before it. */
static void spill(const ogc_buckets *buckets, ogc_shard *mine)
{
    for (int64_t key; (key = first_occupied(buckets, mine)) != OGC_NO_KEY;) {
        mine->ready = take_bucket(buckets, mine, key);
        for (char *at = mine->ready.begin; at != mine->ready.tail; at += buckets->entry_size)
            memcpy(reserve_far(mine, key), at, buckets->entry_size);
        recycle(mine, &mine->ready);
    }
}

/* Without a list, the entries are dropped. */
void ogc_empty_shard(const ogc_buckets *buckets, ogc_shard *mine, ogc_list *into)
{
    for (int64_t key; (key = first_occupied(buckets, mine)) != OGC_NO_KEY;) {
        const ogc_list *bucket = &mine->ring[key & buckets->mask];
        int64_t bytes = ogc_list_bytes(bucket);
        if (bytes && into)
            memcpy(ogc_list_append(into, bytes), bucket->begin, bytes);
        ogc_list emptied = take_bucket(buckets, mine, key);
        recycle(mine, &emptied);
    }
    for (ogc_heap_level *at; (at = first_level(mine)); recycle(mine, &at->entries)) {
        for (int64_t i = 0; into && i < far_length(at); i++)
            memcpy(ogc_list_append(into, buckets->entry_size), far_entries(at)[i].entry,
                   buckets->entry_size);
        mine->far_count -= far_length(at);
    }
    mine->floor = INT64_MIN;
    mine->offer.holds = false;
}

/* Make the bucket with the lowest key the current one. */
void ogc_move_to(ogc_buckets *buckets, int64_t lowest)
{
    for (int64_t id = 0; id < buckets->shard_count; id++) {
        recycle(buckets->shards[id], &buckets->shards[id]->ready);
        if (lowest < buckets->base)
            spill(buckets, buckets->shards[id]);
    }
    if (lowest == OGC_NO_KEY)
        return;
    if (lowest != buckets->current || lowest != buckets->base) /* all threads read this line */
        buckets->base = buckets->current = lowest;
    for (int64_t id = 0; id < buckets->shard_count; id++)
        refill(buckets, buckets->shards[id]);
}

void ogc_open_shard(const ogc_buckets *buckets, ogc_shard *mine)
{
    recycle(mine, &mine->ready);
    refill(buckets, mine);
    mine->ready = take_bucket(buckets, mine, buckets->current);
    mine->kept = 0;
}

int64_t ogc_open_at(ogc_buckets *buckets, int64_t lowest)
{
    ogc_move_to(buckets, lowest);
    buckets->ready_count = 0;
    for (int64_t id = 0; id < buckets->shard_count; id++) {
        ogc_shard *mine = buckets->shards[id];
        if (lowest != OGC_NO_KEY)
            mine->ready = take_bucket(buckets, mine, lowest);
        mine->kept = 0;
        atomic_store_explicit(&mine->opening, buckets->opening, memory_order_relaxed);
        buckets->ready_count += ogc_span_of(buckets, &mine->ready).end;
    }
    ogc_self->call->rounds += lowest != OGC_NO_KEY;
    return buckets->ready_count;
}

/* The same, but it leaves the shards to their threads, and goes by their offers. Until those have
 * begun the round, nothing else may be asked of the buckets. */
int64_t ogc_announce_at(ogc_buckets *buckets, int64_t lowest)
{
    if (lowest == OGC_NO_KEY || lowest < buckets->base)
        return ogc_open_at(buckets, lowest);
    int64_t count = 0;
    for (int64_t id = 0; id < buckets->shard_count; id++)
        count += buckets->shards[id]->offer.key == lowest ? buckets->shards[id]->offer.count : 0;
    buckets->base = buckets->current = lowest;
    buckets->opening++;
    ogc_self->call->rounds++;
    return buckets->ready_count = count;
}

/* The vertices of the live entries with a key. It is the current one, or else the lowest. */
void ogc_visit_bucket(const ogc_buckets *buckets, int64_t key, ogc_visitor visit, void *context)
{
    for (int64_t id = 0; id < buckets->shard_count; id++) {
        ogc_shard *mine = buckets->shards[id];
        if (ogc_in_ring(buckets, key)) {
            const ogc_list *near = &mine->ring[key & buckets->mask];
            for (char *entry = near->begin; entry != near->tail; entry += buckets->entry_size)
                if (ogc_is_live(buckets, entry))
                    visit(context, *(int32_t *)entry);
            continue;
        }
        const ogc_heap_level *at = first_level(mine);
        if (!at || far_entries(at)[at->least].key != key)
            continue;
        for (const far_entry *far = far_entries(at); far != (far_entry *)at->entries.tail; far++)
            if (far->key == key && ogc_is_live(buckets, far->entry))
                visit(context, (int32_t)far->entry[0]);
    }
}

/* It keeps its storage, for the next pushes. */
void ogc_clear_current(const ogc_buckets *buckets)
{
    for (int64_t id = 0; id < buckets->shard_count; id++) {
        ogc_list *bucket = &buckets->shards[id]->ring[buckets->current & buckets->mask];
        bucket->tail = bucket->begin;
        buckets->shards[id]->offer.holds = false;
    }
}

/* Start a round: the first bucket with a live entry becomes the ready one. Returns its length. */
int64_t ogc_buckets_open(ogc_buckets *buckets)
{
    return ogc_open_at(buckets, ogc_buckets_lowest(buckets));
}

int64_t ogc_buckets_announce(ogc_buckets *buckets)
{
    return ogc_announce_at(buckets, ogc_buckets_lowest(buckets));
}

/* A flag in `queued` may stay set, since it means nothing without an entry. */
void ogc_buckets_clear(const ogc_buckets *buckets)
{
    for (int64_t id = 0; id < buckets->shard_count; id++) {
        recycle(buckets->shards[id], &buckets->shards[id]->ready);
        ogc_empty_shard(buckets, buckets->shards[id], NULL);
    }
}

void ogc_buckets_free(ogc_buckets *buckets)
{
    for (int64_t id = 0; id < buckets->shard_count; id++) {
        ogc_shard *mine = buckets->shards[id];
        for (int64_t key; (key = first_occupied(buckets, mine)) != OGC_NO_KEY;)
            free(take_bucket(buckets, mine, key).begin);
        for (int i = 0; i < HEAP_LEVELS; i++)
            free(mine->heap[i].entries.begin);
        for (int i = 0; i < mine->spare_count; i++)
            free(mine->spares[i].begin);
        free(mine->ready.begin);
        free(mine);
    }
    free(buckets->shards);
    free(buckets->queued);
}
