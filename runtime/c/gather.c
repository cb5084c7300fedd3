/* Each thread appends to lists of its own, which are then joined in the order of the threads. */
#include "ogc.h"

ogc_list *ogc_gathered(void) { return &ogc_self->call->workers[ogc_self->id].gathered[0]; }
ogc_list *ogc_gathered_weights(void) { return ogc_gathered() + 1; }
ogc_list *ogc_gathered_numbers(void) { return ogc_gathered() + 2; }

/* Leaves the lists empty. */
void *ogc_gather(int which, int64_t *size)
{
    ogc_call *call = ogc_self->call;
    int64_t bytes = 0;
    for (int64_t id = 0; id < call->threads; id++)
        bytes += ogc_list_bytes(&call->workers[id].gathered[which]);
    char *joined = ogc_allocate(bytes), *next = joined;
    for (int64_t id = 0; id < call->threads; id++) {
        ogc_list *list = &call->workers[id].gathered[which];
        if (list->begin)
            memcpy(next, list->begin, ogc_list_bytes(list));
        next += ogc_list_bytes(list);
        list->tail = list->begin;
    }
    *size = bytes;
    return joined;
}

/* A vector of bools as a bit each. It lasts as long as the call. */
uint64_t *ogc_as_bits(const uint8_t *flags)
{
    int64_t count = ogc_self->call->num_vertices;
    uint64_t *bits = ogc_keep(ogc_zeroed((count / 64 + 1) * sizeof *bits));
    for (int64_t first = 0; first < count; first += 64) {
        uint64_t word = 0;
        for (int64_t v = first + 64 < count ? first + 64 : count; v-- > first;)
            word = 2 * word + (flags[v] != 0);
        bits[first / 64] = word;
    }
    return bits;
}

/* A graph that lasts as long as the call or the iteration. Generated code gathers its rows, and
 * writes the length of each where its end belongs. */
ogc_edges *ogc_edges_begin(const ogc_edges *parent)
{
    int64_t count = ogc_self->call->num_vertices;
    ogc_edges *edges = ogc_keep(ogc_zeroed(sizeof *edges));
    edges->offsets = ogc_keep(ogc_allocate((count + 1) * sizeof(int64_t)));
    edges->offset_shift = 3;
    edges->num_vertices = count;
    edges->num_edges = parent->num_edges;
    edges->shares_numbers = parent->shares_numbers;
    edges->origin = ogc_origin(parent);
    return edges;
}

void ogc_edges_end(ogc_edges *edges, int64_t weighted, int64_t numbered)
{
    int64_t *offsets = (int64_t *)edges->offsets, bytes;
    offsets[0] = 0;
    for (int64_t v = 0; v < edges->num_vertices; v++)
        offsets[v + 1] += offsets[v];
    edges->num_arcs = offsets[edges->num_vertices];
    edges->targets = ogc_keep(ogc_gather(0, &bytes));
    edges->weights = weighted ? ogc_keep(ogc_gather(1, &bytes)) : NULL;
    edges->numbers = numbered ? ogc_keep(ogc_gather(2, &bytes)) : NULL;
}

/* The transpose of such a graph, by a counting sort. */
ogc_edges *ogc_edges_reversed(const ogc_edges *made, int64_t weight_size)
{
    ogc_edges *edges = ogc_edges_begin(made);
    int64_t arcs = edges->num_arcs = made->num_arcs, count = made->num_vertices;
    int32_t *targets = ogc_keep(ogc_allocate(arcs * sizeof *targets));
    int32_t *numbers = made->numbers ? ogc_keep(ogc_allocate(arcs * sizeof *numbers)) : NULL;
    char *weights = weight_size ? ogc_keep(ogc_allocate(arcs * weight_size)) : NULL;
    int64_t *ends = memset((void *)edges->offsets, 0, (count + 1) * sizeof *ends);
    for (int64_t arc = 0; arc < arcs; arc++)
        ends[made->targets[arc]]++;
    for (int64_t v = 0; v < count; v++)
        ends[v + 1] += ends[v];
    for (int64_t v = count, arc = arcs; v--;) /* which moves each end to its row's start */
        for (int64_t left = ogc_degree(made, v); left--;) {
            int64_t at = --ends[made->targets[--arc]];
            targets[at] = v;
            if (numbers)
                numbers[at] = made->numbers[arc];
            if (weights)
                memcpy(weights + at * weight_size, (const char *)made->weights + arc * weight_size,
                       weight_size);
        }
    edges->targets = targets;
    edges->numbers = numbers;
    edges->weights = weights;
    return edges;
}
