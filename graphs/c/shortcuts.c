/* Takes vertices out of compressed rows, and puts further arcs in.
 *
 * Weights are `width` bytes each, which is 4 or 8. None has its sign bit set, so their bits are in
 * the same order as they are, floats too.
 */
#include <stdint.h>
#include <stdlib.h>

typedef struct {
    int32_t *targets, *numbers;
    char *weights;
} arcs;

static inline uint64_t weight_of(arcs from, int64_t width, int64_t at)
{
    return width == 4 ? ((uint32_t *)from.weights)[at] : ((uint64_t *)from.weights)[at];
}

static inline void copy_arc(arcs to, int64_t place, int32_t target, arcs from, int64_t at,
                            int64_t width)
{
    to.targets[place] = target;
    to.numbers[place] = from.numbers[at];
    if (width == 4)
        ((uint32_t *)to.weights)[place] = (uint32_t)weight_of(from, width, at);
    else
        ((uint64_t *)to.weights)[place] = weight_of(from, width, at);
}

/* A stable counting sort of `order`, or of 0, 1, 2 ... without one. Leaves where each key ends. */
static void sort_by(const int32_t *keys, const uint32_t *order, int64_t count, uint32_t *sorted,
                    uint32_t *ends, int64_t num_keys)
{
    for (int64_t i = 0; i < count; i++)
        ends[keys[i] + 1]++;
    for (int64_t key = 1; key < num_keys; key++)
        ends[key] += ends[key - 1];
    for (int64_t i = 0; i < count; i++) {
        uint32_t item = order ? order[i] : i;
        sorted[ends[keys[item]]++] = item;
    }
}

/* The rows of the vertices whose `renumbered` is not negative, with the added arcs. Of parallel
 * arcs the lightest stays, or the first. `out` needs room for one more arc than there may be.
 * Returns 0 if memory ran out. */
int64_t ogc_merge_rows(int64_t num_vertices, const int32_t *renumbered, int64_t width,
                       const uint32_t *offsets, const arcs *rows, int64_t count,
                       const int32_t *sources, const arcs *further, uint32_t *out_offsets,
                       const arcs *merged)
{
    arcs old = *rows, added = *further, out = *merged;
    uint32_t *ends = calloc(2 * (num_vertices + 1 + count), sizeof *ends);
    if (!ends)
        return 0;
    uint32_t *by_target = ends + 2 * (num_vertices + 1), *order = by_target + count;
    sort_by(added.targets, NULL, count, by_target, ends + num_vertices + 1, num_vertices);
    sort_by(sources, by_target, count, order, ends, num_vertices);

    int64_t size = *out_offsets = 0, next = 0;
    for (int64_t vertex = 0; vertex < num_vertices; vertex++) {
        if (renumbered[vertex] < 0)
            continue;
        int64_t first = size, at = offsets[vertex], end = offsets[vertex + 1];
        for (;; next++) {
            int32_t bound = next < ends[vertex] ? added.targets[order[next]] : INT32_MAX;
            for (; at < end && old.targets[at] <= bound; at++) {
                int32_t target = renumbered[old.targets[at]];
                copy_arc(out, size, target, old, at, width);
                size += target >= 0;
            }
            if (next == ends[vertex])
                break;
            int32_t target = renumbered[bound];
            if (size == first || out.targets[size - 1] != target)
                copy_arc(out, size++, target, added, order[next], width);
            else if (weight_of(added, width, order[next]) < weight_of(out, width, size - 1))
                copy_arc(out, size - 1, target, added, order[next], width);
        }
        *++out_offsets = size;
    }
    free(ends);
    return 1;
}
