/* The steps of a counting sort of arcs into rows. Each call touches only the vertices from `first`
 * up to `end`, so calls on separate ranges run side by side with no atomics.
 *
 * Weights are only moved, never compared: they are `width` bytes each, which is 0, 4 or 8.
 */
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { BATCH = 2048, AHEAD = 16, FAR_AHEAD = 64, SHORT_ROW = 40 };
enum { DIGIT_BITS = 8, DIGITS = 1 << DIGIT_BITS };

typedef struct {
    int32_t *targets;
    char *weights;
} arcs;

static inline uint64_t weight_at(const char *weights, int64_t width, int64_t at)
{
    if (width == 4)
        return ((const uint32_t *)weights)[at];
    return width ? ((const uint64_t *)weights)[at] : 0;
}

static inline void put(arcs to, int64_t width, int64_t at, int32_t target, uint64_t weight)
{
    to.targets[at] = target;
    if (width == 4)
        ((uint32_t *)to.weights)[at] = (uint32_t)weight;
    else if (width)
        ((uint64_t *)to.weights)[at] = weight;
}

/* Lists the arcs of a batch that leave our vertices, with no branch to mispredict. */
static int pick(const int32_t *sources, int64_t left, uint32_t first, uint32_t end, int *picked)
{
    int count = 0, size = left < BATCH ? (int)left : BATCH;
    for (int i = 0; i < size; i++) {
        picked[count] = i;
        count += (uint32_t)sources[i] - first < end - first;
    }
    return count;
}

void ogc_count_arcs(int64_t first, int64_t end, const int32_t *sources, int64_t num_arcs,
                    int64_t *degrees)
{
    int picked[BATCH];
    for (int64_t base = 0; base < num_arcs; base += BATCH) {
        int count = pick(sources + base, num_arcs - base, first, end, picked);
        for (int i = 0; i < count; i++)
            degrees[sources[base + picked[i]]]++;
    }
}

/* Appends each arc to its row, in the order given. `cursors` are the next free places. */
void ogc_place_arcs(int64_t first, int64_t end, const int32_t *sources, const int32_t *targets,
                    const char *weights, int64_t width, int64_t num_arcs, int64_t *cursors,
                    int32_t *row_targets, char *row_weights)
{
    int picked[BATCH];
    int64_t places[BATCH];
    for (int64_t base = 0; base < num_arcs; base += BATCH) {
        int count = pick(sources + base, num_arcs - base, first, end, picked);
        for (int i = 0; i < count; i++)
            places[i] = cursors[sources[base + picked[i]]]++;
        for (int i = 0; i < count; i++) {
            if (i + AHEAD < count) {
                __builtin_prefetch(row_targets + places[i + AHEAD], 1);
                if (width)
                    __builtin_prefetch(row_weights + width * places[i + AHEAD], 1);
            }
            int64_t arc = base + picked[i];
            put((arcs){row_targets, row_weights}, width, places[i], targets[arc],
                weight_at(weights, width, arc));
        }
    }
}

static bool is_sorted(const int32_t *targets, int64_t count)
{
    for (int64_t i = 1; i < count; i++)
        if (targets[i] < targets[i - 1])
            return false;
    return true;
}

/* An arc's place is the number of arcs before it. That is quadratic, but has no branch to miss. */
static void sort_by_ranking(arcs row, int64_t width, int count)
{
    int32_t targets[SHORT_ROW];
    uint64_t weights[SHORT_ROW];
    int ties[SHORT_ROW] = {0};
    for (int i = 0; i < count; i++) {
        targets[i] = row.targets[i];
        weights[i] = weight_at(row.weights, width, i);
    }
    for (int i = 0; i < count; i++) {
        int rank = 0;
        for (int j = 0; j < count; j++)
            rank += targets[j] < targets[i];
        put(row, width, rank + ties[rank]++, targets[i], weights[i]);
    }
}

static bool sort_by_digits(arcs row, int64_t width, int64_t count, int64_t num_vertices)
{
    char *spare = malloc(count * (width + sizeof(int32_t)));
    if (!spare)
        return false;
    arcs from = row, to = {(int32_t *)(spare + count * width), spare};
    for (int shift = 0; (num_vertices - 1) >> shift; shift += DIGIT_BITS) {
        int64_t places[DIGITS + 1] = {0};
        for (int64_t i = 0; i < count; i++)
            places[(from.targets[i] >> shift & (DIGITS - 1)) + 1]++;
        for (int digit = 1; digit < DIGITS; digit++)
            places[digit] += places[digit - 1];
        for (int64_t i = 0; i < count; i++)
            put(to, width, places[from.targets[i] >> shift & (DIGITS - 1)]++, from.targets[i],
                weight_at(from.weights, width, i));
        arcs sorted = to;
        to = from;
        from = sorted;
    }
    if (from.targets != row.targets)
        for (int64_t i = 0; i < count; i++)
            put(row, width, i, from.targets[i], weight_at(from.weights, width, i));
    free(spare);
    return true;
}

/* Sorts each row by target. Returns 0 if memory ran out. */
int64_t ogc_sort_rows(int64_t first, int64_t end, const int64_t *offsets, int32_t *targets,
                      char *weights, int64_t width, int64_t num_vertices)
{
    for (int64_t vertex = first; vertex < end; vertex++) {
        int64_t start = offsets[vertex], count = offsets[vertex + 1] - start;
        arcs row = {targets + start, width ? weights + width * start : NULL};
        if (is_sorted(row.targets, count))
            continue;
        if (count <= SHORT_ROW)
            sort_by_ranking(row, width, (int)count);
        else if (!sort_by_digits(row, width, count, num_vertices))
            return 0;
    }
    return 1;
}

/* The weight of each of the arcs from `first` up to `end`, by the number of its edge. */
void ogc_gather_weights(int64_t first, int64_t end, const int32_t *numbers, const char *weights,
                        int64_t width, char *gathered)
{
    for (int64_t at = first; at < end; at++) {
        __builtin_prefetch(weights + width * numbers[at + FAR_AHEAD < end ? at + FAR_AHEAD : at]);
        if (width == 4)
            ((uint32_t *)gathered)[at] = ((const uint32_t *)weights)[numbers[at]];
        else
            ((uint64_t *)gathered)[at] = ((const uint64_t *)weights)[numbers[at]];
    }
}

static uint64_t scramble(uint64_t bits)
{
    bits = (bits ^ bits >> 32) * 0x9E3779B97F4A7C15u;
    bits = (bits ^ bits >> 29) * 0xD6E8FEB86659FD93u;
    return bits ^ bits >> 32;
}

/* A checksum in which an arc cancels its reverse. `offsets` start with those of `first`. */
uint64_t ogc_imbalance(int64_t first, int64_t end, const int64_t *offsets, const int32_t *targets,
                       const char *weights, int64_t width)
{
    uint64_t total = 0;
    for (int64_t source = first; source < end; source++)
        for (int64_t at = offsets[source - first]; at < offsets[source - first + 1]; at++) {
            int64_t target = targets[at], sign = (source < target) - (target < source);
            uint64_t ends = (uint64_t)(source + target) << 32 | llabs(source - target);
            total += sign * scramble(scramble(ends) + weight_at(weights, width, at));
        }
    return total;
}

/* Whether rows are sorted, and each arc to a higher vertex has its reverse as the next unmatched one
 * there. `cursors` start as the offsets. All vertices share them, so calls come one by one. */
int64_t ogc_match_reverses(int64_t first, int64_t end, const int64_t *offsets, int64_t *cursors,
                           const int32_t *targets, const char *weights, int64_t width)
{
    for (int64_t source = first; source < end; source++)
        for (int64_t at = cursors[source], least = source; at < offsets[source + 1]; at++) {
            if (at + FAR_AHEAD < offsets[end]) {
                int64_t soon = cursors[targets[at + AHEAD]];
                __builtin_prefetch(cursors + targets[at + FAR_AHEAD]);
                __builtin_prefetch(offsets + targets[at + AHEAD] + 1);
                __builtin_prefetch(targets + soon);
                __builtin_prefetch(width ? weights + width * soon : NULL);
            }
            int64_t target = targets[at];
            if (target < least)
                return 0;
            if ((least = target) == source)
                continue;
            int64_t reverse = cursors[target]++;
            if (reverse == offsets[target + 1] || targets[reverse] != source ||
                weight_at(weights, width, reverse) != weight_at(weights, width, at))
                return 0;
        }
    return 1;
}
