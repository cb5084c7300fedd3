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
            next = mempcpy(next, list->begin, ogc_list_bytes(list));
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

/* A graph that lasts as long as the call. Generated code gathers its rows, and writes the length
 * of each where its end belongs. */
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
