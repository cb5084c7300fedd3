/* The bucket queue that every strategy shares.
 *
 * An entry is a vertex and the priority that it had when pushed; it is live while the vertex still
 * has that priority. Generated code turns priorities into keys, lowest first. Each thread pushes
 * into its own shard: a ring of open buckets from the current key on, and a radix heap for the keys
 * beyond. Memory therefore follows the entries, not the range of keys.
 */
#include "queue.h"

enum { LARGEST_SPARE = 256 << 10 };
/* An entry costs cache misses and an update, while most of a long row's edges lose at once. */
enum { WORK_PER_ENTRY = 3, EDGES_PER_UNIT_OF_WORK = 32 };

typedef struct {
    int64_t key;
    int64_t entry[2];
    int64_t padding; /* keeps the size a power of two */
} far_entry;

ogc_queue *ogc_queue_new(ogc_vector *priorities, int64_t delta, int64_t size, int64_t base,
                         int64_t may_repeat)
{
    ogc_call *call = ogc_self->call;
    ogc_queue *queue = ogc_keep(ogc_allocate(sizeof *queue));
    int64_t slots = 64;
    while (slots < size)
        slots *= 2;
    *queue = (ogc_queue){
        .priorities = priorities,
        .current = INT64_MIN,
        .base = base,
        .size = size,
        .mask = slots - 1,
        .bound = OGC_NO_KEY,
        .entry_size = 2 * priorities->element_size,
        .next = call->queues,
    };
    call->queues = queue;
    ogc_set_delta(queue, delta);
    queue->shards = ogc_zeroed(call->request->threads * sizeof(shard *));
    while (queue->shard_count < call->request->threads) {
        size_t bytes = sizeof(shard) + slots * sizeof(ogc_list) + slots / 8;
        shard *mine = memset(ogc_allocate(bytes), 0, bytes);
        mine->ring = (ogc_list *)(mine + 1);
        mine->occupied = (uint64_t *)(mine->ring + slots);
        mine->floor = INT64_MIN;
        queue->shards[queue->shard_count++] = mine;
    }
    if (may_repeat)
        queue->queued = ogc_zeroed(call->num_vertices);
    return queue;
}

int32_t *ogc_queue_counts(ogc_queue *queue)
{
    if (!queue->counts)
        queue->counts = ogc_zeroed(ogc_self->call->num_vertices * sizeof(int32_t));
    return queue->counts;
}

/* Small storage is kept for the next bucket, while it is still in the cache. */
static void recycle(shard *mine, ogc_list *list)
{
    if (list->begin && mine->spare_count < SPARES && list->end - list->begin <= LARGEST_SPARE)
        mine->spares[mine->spare_count++] = (ogc_list){list->begin, list->end, list->begin};
    else
        free(list->begin);
    *list = (ogc_list){0};
}

static ogc_list take_bucket(const ogc_queue *queue, shard *mine, int64_t key)
{
    int64_t slot = key & queue->mask;
    ogc_list bucket = mine->ring[slot];
    mine->ring[slot] = (ogc_list){0};
    mine->occupied[slot / 64] &= ~(1ull << slot % 64);
    return bucket;
}

static far_entry *far_entries(const level *at) { return (far_entry *)at->entries.begin; }

static int64_t far_length(const level *at)
{
    return ogc_list_bytes(&at->entries) / sizeof(far_entry);
}

static void *reserve_far(shard *mine, int64_t key)
{
    level *at = &mine->levels[key == mine->floor ? 0 : 64 - __builtin_clzll(key ^ mine->floor)];
    int64_t index = far_length(at);
    far_entry *far = ogc_list_append(&at->entries, sizeof *far);
    far->key = key;
    if (index == 0 || key < far_entries(at)[at->least].key)
        at->least = index;
    mine->far_count++;
    return far->entry;
}

/* The slow path of a push: returns where to write the entry. */
void *ogc_queue_reserve(const ogc_queue *queue, shard *mine, int64_t key)
{
    if (!in_ring(queue, key))
        return reserve_far(mine, key);
    int64_t slot = key & queue->mask;
    if (!mine->ring[slot].begin && mine->spare_count)
        mine->ring[slot] = mine->spares[--mine->spare_count];
    mine->occupied[slot / 64] |= 1ull << slot % 64;
    return ogc_list_append(&mine->ring[slot], queue->entry_size);
}

static int64_t first_occupied(const ogc_queue *queue, const shard *mine)
{
    for (int64_t step = 0; step <= queue->mask;) {
        int64_t slot = ((uint64_t)queue->base + step) & queue->mask;
        uint64_t bits = mine->occupied[slot / 64] >> slot % 64;
        if (bits)
            return queue->base + step + __builtin_ctzll(bits);
        step += 64 - slot % 64;
    }
    return OGC_NO_KEY;
}

static level *first_level(shard *mine)
{
    for (level *at = mine->levels; mine->far_count; at++)
        if (far_length(at))
            return at;
    return NULL;
}

static int64_t lowest_in_ring(const ogc_queue *queue, shard *mine, int64_t best)
{
    for (int64_t key; (key = first_occupied(queue, mine)) < best;) {
        ogc_list *bucket = &mine->ring[key & queue->mask];
        for (; bucket->tail != bucket->begin; bucket->tail -= queue->entry_size)
            if (is_live(queue, bucket->tail - queue->entry_size))
                return key;
        ogc_list emptied = take_bucket(queue, mine, key);
        recycle(mine, &emptied);
    }
    return best;
}

static int64_t lowest_far(const ogc_queue *queue, shard *mine, int64_t best)
{
    for (level *at; (at = first_level(mine)) && far_entries(at)[at->least].key < best;) {
        far_entry *entries = far_entries(at);
        if (is_live(queue, entries[at->least].entry))
            return entries[at->least].key;
        int64_t kept = at->least = 0, length = far_length(at);
        for (int64_t i = 0; i < length; i++)
            if (is_live(queue, entries[i].entry)) {
                entries[kept] = entries[i];
                if (entries[kept].key < entries[at->least].key)
                    at->least = kept;
                kept++;
            }
        at->entries.tail = (char *)(entries + kept);
        mine->far_count -= length - kept;
    }
    return best;
}

static int64_t lowest_before_bound(const ogc_queue *queue)
{
    int64_t best = queue->bound;
    for (int64_t id = 0; id < queue->shard_count; id++)
        best = lowest_in_ring(queue, queue->shards[id], best);
    for (int64_t id = 0; id < queue->shard_count; id++)
        best = lowest_far(queue, queue->shards[id], best);
    return best == queue->bound ? OGC_NO_KEY : best;
}

int64_t ogc_queue_needs_rescan(const ogc_queue *queue)
{
    return queue->rescan.waiting && lowest_before_bound(queue) == OGC_NO_KEY;
}

/* The lowest key that has a live entry, or OGC_NO_KEY. Drops the stale entries before it. */
int64_t ogc_queue_lowest(ogc_queue *queue)
{
    while (ogc_queue_needs_rescan(queue))
        ogc_rescan(queue);
    int64_t key = lowest_before_bound(queue);
    return queue->levels.edges && ogc_pauses_before(queue, key) ? OGC_NO_KEY : key;
}

int64_t ogc_queue_backlog(const ogc_queue *queue)
{
    int64_t bytes = 0;
    for (int64_t id = 0; id < queue->shard_count; id++) {
        const shard *mine = queue->shards[id];
        bytes += mine->far_count * queue->entry_size;
        for (int64_t word = 0; word <= queue->mask / 64; word++)
            for (uint64_t bits = mine->occupied[word]; bits; bits &= bits - 1)
                bytes += ogc_list_bytes(&mine->ring[64 * word + __builtin_ctzll(bits)]);
    }
    return bytes / queue->entry_size + queue->rescan.waiting;
}

static int64_t count_live(const ogc_queue *queue)
{
    int64_t count = 0;
    for (int64_t id = 0; id < queue->shard_count; id++) {
        const shard *mine = queue->shards[id];
        for (const ogc_list *bucket = mine->ring; bucket <= mine->ring + queue->mask; bucket++)
            for (char *entry = bucket->begin; entry != bucket->tail; entry += queue->entry_size)
                count += is_live(queue, entry);
        for (const level *at = mine->levels; at != mine->levels + LEVELS; at++)
            for (int64_t i = 0; i < far_length(at); i++)
                count += is_live(queue, far_entries(at)[i].entry);
    }
    return count;
}

static int64_t count_set(const ogc_queue *queue, int64_t null)
{
    const int32_t *narrow = queue->priorities->data;
    const int64_t *wide = queue->priorities->data;
    int64_t all = ogc_self->call->num_vertices;
    uint32_t count = 0;
    if (queue->entry_size == 8) {
#pragma omp simd reduction(+ : count)
        for (int64_t v = 0; v < all; v++)
            count += narrow[v] != (int32_t)null;
    } else {
        for (int64_t v = 0; v < all; v++)
            count += wide[v] != null;
    }
    return count;
}

/* Whether each vertex whose priority is not `null` (as bits) is queued. A pull needs that, since it
 * goes by the priorities alone. */
bool ogc_holds_all_set(const ogc_queue *queue, int64_t null)
{
    return !queue->queued && count_live(queue) == count_set(queue, null);
}

/* Move into the ring the far entries that it now covers. */
static void refill(const ogc_queue *queue, shard *mine)
{
    for (level *at; (at = first_level(mine));) {
        int64_t least = far_entries(at)[at->least].key;
        if (least >= queue->base && !in_ring(queue, least))
            return;
        /* With this floor, every entry of the level belongs to the ring or to a lower level. */
        mine->floor = least;
        int64_t length = far_length(at);
        for (const far_entry *far = far_entries(at); far != far_entries(at) + length; far++)
            if (far->key >= queue->base)
                memcpy(ogc_queue_reserve(queue, mine, far->key), far->entry, queue->entry_size);
        mine->far_count -= length;
        recycle(mine, &at->entries);
    }
}

/* Before the first dequeue the ring's place is a guess, and keys may lie before it. */
static void spill(const ogc_queue *queue, shard *mine)
{
    for (int64_t key; (key = first_occupied(queue, mine)) != OGC_NO_KEY;) {
        mine->ready = take_bucket(queue, mine, key);
        for (char *entry = mine->ready.begin; entry != mine->ready.tail; entry += queue->entry_size)
            memcpy(reserve_far(mine, key), entry, queue->entry_size);
        recycle(mine, &mine->ready);
    }
}

void ogc_empty_shard(const ogc_queue *queue, shard *mine, ogc_list *into)
{
    for (int64_t key; (key = first_occupied(queue, mine)) != OGC_NO_KEY;) {
        const ogc_list *bucket = &mine->ring[key & queue->mask];
        int64_t bytes = ogc_list_bytes(bucket);
        if (bytes)
            memcpy(ogc_list_append(into, bytes), bucket->begin, bytes);
        ogc_list emptied = take_bucket(queue, mine, key);
        recycle(mine, &emptied);
    }
    for (level *at; (at = first_level(mine)); recycle(mine, &at->entries)) {
        for (int64_t i = 0; i < far_length(at); i++)
            memcpy(ogc_list_append(into, queue->entry_size), far_entries(at)[i].entry,
                   queue->entry_size);
        mine->far_count -= far_length(at);
    }
    mine->floor = INT64_MIN;
}

/* Start a round: the first bucket with a live entry becomes the ready one. Returns its length. */
int64_t ogc_queue_open(ogc_queue *queue)
{
    int64_t key = ogc_queue_lowest(queue), bytes = 0;
    if (queue->adapts && key != OGC_NO_KEY && ogc_adapt_delta(queue, key))
        key = ogc_queue_lowest(queue);
    for (int64_t id = 0; id < queue->shard_count; id++) {
        recycle(queue->shards[id], &queue->shards[id]->ready);
        if (key < queue->base)
            spill(queue, queue->shards[id]);
    }
    if (key == OGC_NO_KEY)
        return 0;
    if (key != queue->current || key != queue->base) /* all threads read this line */
        queue->base = queue->current = key;
    for (int64_t id = 0; id < queue->shard_count; id++) {
        shard *mine = queue->shards[id];
        refill(queue, mine);
        mine->ready = take_bucket(queue, mine, key);
        bytes += ogc_list_bytes(&mine->ready);
        if (queue->adapts)
            ogc_probe(queue, mine, &mine->ready);
    }
    ogc_self->call->request->rounds++;
    if (queue->window.edges)
        ogc_watch_window(queue);
    if (queue->levels.edges)
        queue->levels.weighed = false;
    return bytes / queue->entry_size;
}

static ogc_span span_of(const ogc_queue *queue, const ogc_list *list)
{
    int64_t count = ogc_list_bytes(list) >> (queue->entry_size == 8 ? 3 : 4);
    return (ogc_span){list->begin, 0, count, count};
}

/* The ready entries plus their edges, counted no further than `enough`. */
int64_t ogc_ready_work(const ogc_queue *queue, const ogc_edges *edges, int64_t enough)
{
    int64_t work = 0;
    for (int64_t id = 0; id < queue->shard_count; id++)
        work += span_of(queue, &queue->shards[id]->ready).end;
    for (int64_t id = 0; edges && id < queue->shard_count; id++) {
        const ogc_list *ready = &queue->shards[id]->ready;
        for (char *at = ready->begin; at != ready->tail && work < enough; at += queue->entry_size)
            work += ogc_degree(edges, *(int32_t *)at);
    }
    return work;
}

/* How many threads the open bucket deserves. A team stays together for less than it takes to call
 * one, so that it does not disband and regroup in every other round. */
int32_t ogc_queue_team_size(const ogc_queue *queue, const ogc_edges *edges)
{
    const ogc_request *request = ogc_self->call->request;
    int64_t enough = request->serial_below / (ogc_self->team_size > 1 ? 8 : 1);
    int64_t entries = ogc_ready_work(queue, NULL, 0);
    int64_t missing = (enough - WORK_PER_ENTRY * entries) * EDGES_PER_UNIT_OF_WORK;
    bool alone = request->threads == 1 || ogc_ready_work(queue, edges, missing) < missing;
    int64_t work = WORK_PER_ENTRY * entries;
    return alone ? 1 : ogc_team_size(work > request->serial_below ? work : request->serial_below);
}

/* The next chunk of the ready bucket: first this thread's own entries, then the others'. */
int64_t ogc_queue_claim(ogc_span *out, const ogc_queue *queue, int64_t balance,
                        const ogc_edges *edges)
{
    ogc_thread *self = ogc_self;
    while (self->drained < queue->shard_count) {
        int64_t owner = (self->id + self->drained) % queue->shard_count;
        ogc_share share = {span_of(queue, &queue->shards[owner]->ready), queue->entry_size};
        if (ogc_claim_share(out, share, owner, balance, edges))
            return true;
    }
    return false;
}

/* What this thread has pushed into the current bucket, unless that is enough to share out. */
int64_t ogc_queue_take_own(ogc_span *out, const ogc_queue *queue, int64_t threshold)
{
    ogc_thread *self = ogc_self;
    if (atomic_load_explicit(&self->call->status, memory_order_relaxed))
        ogc_stop();
    shard *mine = queue->shards[self->id];
    ogc_list *bucket = &mine->ring[queue->current & queue->mask], drained = mine->fused;
    *out = span_of(queue, bucket);
    const ogc_request *request = self->call->request;
    bool keeps_others_idle = out->end > request->serial_below / 4 &&
                             self->team_size < (int)ogc_uncrowded(request->threads);
    if (out->end == 0 || out->end >= threshold || keeps_others_idle || queue->window.edges)
        return false;
    if (queue->adapts && !ogc_probe(queue, mine, bucket))
        return false;
    mine->fused = *bucket;
    *bucket = (ogc_list){drained.begin, drained.end, drained.begin};
    return true;
}

void ogc_queue_delete(ogc_queue *queue)
{
    if (!queue)
        return;
    for (int64_t id = 0; id < queue->shard_count; id++) {
        shard *mine = queue->shards[id];
        for (int64_t key; (key = first_occupied(queue, mine)) != OGC_NO_KEY;)
            free(take_bucket(queue, mine, key).begin);
        for (int i = 0; i < LEVELS; i++)
            free(mine->levels[i].entries.begin);
        for (int i = 0; i < mine->spare_count; i++)
            free(mine->spares[i].begin);
        free(mine->changed.begin);
        free(mine->fused.begin);
        free(mine->parked);
        free(mine->probes.begin);
        free(mine->ready.begin);
        free(mine);
    }
    free(queue->shards);
    free(queue->queued);
    free(queue->counts);
    *queue = (ogc_queue){.next = queue->next};
}

void ogc_free_queues(ogc_call *call)
{
    for (ogc_queue *queue = call->queues; queue; queue = queue->next)
        ogc_queue_delete(queue);
}
