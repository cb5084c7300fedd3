/* The vertices that a search has reached: those whose priority is not null.
 *
 * In a recycled vector that was filled with null, they lie in the runs that have been written.
 */
#include "queue.h"

#include <float.h>
#include <math.h>

enum { INSERTION_BELOW = 24, FEW_BITS = 8, MOST_DIGIT_BITS = 11 };

/* The ranks of the priorities that are not null: `first`, and so many after it. */
typedef struct {
    int64_t first;
    uint64_t count;
} ranks;

static ranks set_ranks(const ogc_queue *queue)
{
    bool is_narrow = queue->buckets->priorities->element_size == 4;
    int64_t flip = -(int64_t)queue->higher_first;
    if (queue->number == OGC_REAL) { /* from the best infinity to just before the worst finite */
        double ends[] = {-INFINITY, is_narrow ? FLT_MAX : DBL_MAX};
        int64_t first = ogc_rank(ends, 0, sizeof *ends, OGC_REAL, false);
        return (ranks){first, (uint64_t)ogc_rank(ends, 1, sizeof *ends, OGC_REAL, false) - first};
    }
    uint64_t count = is_narrow ? UINT32_MAX : UINT64_MAX;
    return (ranks){(uint64_t)(ogc_null_priority(queue) ^ flip) - count, count};
}

/* Appends without a branch, so `out` needs room for all. Without it, this only counts. */
static inline __attribute__((always_inline)) int64_t
sift_as(const ogc_queue *queue, ranks set, int64_t first, int64_t end, int32_t *out, int64_t size,
        int number)
{
    const void *data = queue->buckets->priorities->data;
    bool higher_first = queue->higher_first;
    uint32_t count = 0;
    int32_t null = ogc_null_priority(queue);
#define IS_SET(v)                                                                                  \
    (size == 4 && number != OGC_REAL                                                               \
         ? ((const int32_t *)data)[v] != null                                                      \
         : (uint64_t)ogc_rank(data, v, size, number, higher_first) - set.first < set.count)
#pragma omp simd reduction(+ : count)
    for (int64_t v = first; v < end; v++)
        count += IS_SET(v);
    if (out && count == end - first) {
#pragma omp simd
        for (int32_t v = first; v < end; v++)
            out[v - first] = v;
    } else if (out) {
        for (int64_t v = first, found = 0; found < count; v++) {
            out[found] = v;
            found += IS_SET(v);
        }
    }
    return count;
}

static int64_t sift(const ogc_queue *queue, ranks set, int64_t first, int64_t end, int32_t *out)
{
    int64_t size = queue->buckets->priorities->element_size;
    if (size == 4 && queue->number != OGC_REAL)
        return sift_as(queue, set, first, end, out, 4, OGC_SIGNED);
    if (size == 8 && queue->number == OGC_REAL)
        return sift_as(queue, set, first, end, out, 8, OGC_REAL);
    return sift_as(queue, set, first, end, out, size, queue->number);
}

static bool has_null_fill(const ogc_queue *queue, ranks set)
{
    const ogc_vector *priorities = queue->buckets->priorities;
    if (!priorities->recyclable)
        return false;
    union { int64_t wide; int32_t narrow; double real; float narrow_real; } held;
    memcpy(&held, ogc_fill_of(priorities), sizeof held);
    int64_t fill = ogc_rank(&held, 0, priorities->element_size, queue->number, queue->higher_first);
    return (uint64_t)fill - set.first >= set.count;
}

/* Into `out`, if there is one. Given `room`, it only says how many there can be. */
static int64_t find_reached(const ogc_queue *queue, int32_t *out, bool room)
{
    const ogc_vector *priorities = queue->buckets->priorities;
    ranks set = set_ranks(queue);
    int64_t count = 0, all = priorities->length;
    if (!has_null_fill(queue, set))
        return room ? all : sift(queue, set, 0, all, out);
    for (int64_t run = -1; (run = ogc_next_written_run(priorities, run + 1)) >= 0;) {
        int64_t first = run * OGC_RUN, end = first + OGC_RUN < all ? first + OGC_RUN : all;
        count += room ? OGC_RUN : sift(queue, set, first, end, out ? out + count : NULL);
    }
    return count;
}

int64_t ogc_count_reached(const ogc_queue *queue) { return find_reached(queue, NULL, false); }

int64_t ogc_reached(const ogc_queue *queue)
{
    ogc_set *set = ogc_listed_set(find_reached(queue, NULL, true));
    set->count = find_reached(queue, set->items, false);
    return ogc_handle_of(set);
}

static void sort_by_insertion(const ogc_queue *queue, int32_t *vertices, int64_t count)
{
    for (int64_t i = 1; i < count; i++) {
        int32_t vertex = vertices[i];
        int64_t rank = ogc_rank_of(queue, vertex), at = i;
        for (; at && ogc_rank_of(queue, vertices[at - 1]) > rank; at--)
            vertices[at] = vertices[at - 1];
        vertices[at] = vertex;
    }
}

static int bit_length(uint64_t number) { return number ? 64 - __builtin_clzll(number) : 0; }

/* The double that has this rank, where lower goes first. */
static double as_real(int64_t rank)
{
    double real;
    rank ^= rank >> 63 & INT64_MAX;
    memcpy(&real, &rank, sizeof real);
    return real;
}

/* One stable pass of a radix sort, on so many bits of the words from `shift` on. Neighbours often
 * have one digit, and would wait for each other at its counter. So a few parts advance in turns. */
static inline __attribute__((always_inline)) void
sort_by_digit(const uint64_t *from, uint64_t *to, int64_t count, int shift, int bits, int parts)
{
    uint32_t digits = 1 << bits, places[digits][parts];
    int64_t length = count / parts;
    memset(places, 0, sizeof places);
#define PLACE(i, part) places[from[i] >> shift & (digits - 1)][part]
    for (int64_t turn = 0; turn < length; turn++)
#pragma GCC unroll 4
        for (int part = 0; part < parts; part++)
            PLACE(part * length + turn, part)++;
    for (int64_t i = parts * length; i < count; i++)
        PLACE(i, parts - 1)++;
    for (uint32_t digit = 0, before = 0; digit < digits; digit++)
        for (int part = 0; part < parts; part++) {
            before += places[digit][part];
            places[digit][part] = before - places[digit][part];
        }
    for (int64_t turn = 0; turn < length; turn++)
#pragma GCC unroll 4
        for (int part = 0; part < parts; part++)
            to[PLACE(part * length + turn, part)++] = from[part * length + turn];
    for (int64_t i = parts * length; i < count; i++)
        to[PLACE(i, parts - 1)++] = from[i];
}

/* Writes a key for each vertex, of at most `bits` bits, that never swaps two ranks. Returns how
 * many bits they have, and whether they may tie where the ranks do not. */
static int write_keys(const ogc_queue *queue, const int32_t *vertices, int64_t count, int bits,
                      bool is_first, uint64_t *keys, bool *may_tie)
{
    const void *data = queue->buckets->priorities->data;
    int64_t least = INT64_MAX, most = INT64_MIN, size = queue->buckets->priorities->element_size;
    int number = queue->number;
    bool higher_first = queue->higher_first;
    for (int64_t i = 0; i < count; i++) {
        int64_t rank = keys[i] = ogc_rank(data, vertices[i], size, number, higher_first);
        least = rank < least ? rank : least;
        most = rank > most ? rank : most;
    }
    int length = bit_length((uint64_t)most - least), dropped = length > bits ? length - bits : 0;
    *may_tie = dropped;
    /* The leading bits of reals tell few apart, as the exponent of 0 is far from all others. */
    double low = as_real(least), scale = ((1 << bits) - 1) / (as_real(most) - low);
    bool is_linear = is_first && dropped && number == OGC_REAL && scale > 0 && scale < INFINITY;
    for (int64_t i = 0; is_linear && i < count; i++)
        keys[i] = (int64_t)((as_real(keys[i]) - low) * scale);
    for (int64_t i = 0; !is_linear && i < count; i++)
        keys[i] = (keys[i] - least) >> dropped;
    return length - dropped;
}

/* Stable, by keys that are the longer the more vertices there are. The few that those leave tied
 * are then sorted in the same way. `words` has room for two for each vertex. */
static void sort_by_rank(const ogc_queue *queue, int32_t *vertices, int64_t count, uint64_t *words,
                         bool is_first)
{
    if (count < INSERTION_BELOW) {
        sort_by_insertion(queue, vertices, count);
        return;
    }
    bool may_tie;
    int digit = bit_length(count) < MOST_DIGIT_BITS ? bit_length(count) + 1 : MOST_DIGIT_BITS;
    int bits = write_keys(queue, vertices, count, 2 * digit, is_first, words, &may_tie);
    if (!bits)
        return;
    uint64_t *other = words + count, *unsorted = bits <= FEW_BITS ? other : words;
    for (int64_t i = 0; i < count; i++)
        unsorted[i] = words[i] << 32 | (uint32_t)vertices[i];
    if (bits <= FEW_BITS) {
        sort_by_digit(other, words, count, 32, bits, 4);
    } else {
        sort_by_digit(words, other, count, 32, bits / 2, 1);
        sort_by_digit(other, words, count, 32 + bits / 2, bits - bits / 2, 1);
    }
    for (int64_t i = 0; i < count; i++)
        vertices[i] = (uint32_t)words[i];
    for (int64_t end = count, first; may_tie && end > 0; end = first) {
        for (first = end - 1; first && words[first - 1] >> 32 == words[first] >> 32;)
            first--;
        if (end - first > 1)
            sort_by_rank(queue, vertices + first, end - first, words + first, false);
    }
}

ogc_vector *ogc_reached_in_order(const ogc_queue *queue)
{
    ogc_vector *list = ogc_vector_new(find_reached(queue, NULL, true), sizeof(int32_t));
    list->length = find_reached(queue, list->data, false);
    ogc_list *scratch = &ogc_self->call->workers[ogc_self->id].sorting;
    ogc_list_reserve(scratch, 2 * list->length * sizeof(uint64_t));
    sort_by_rank(queue, list->data, list->length, (uint64_t *)scratch->begin, true);
    return list;
}
