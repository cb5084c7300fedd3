/* What the division of work needs to know of a graph's degrees. It is found when first asked for,
 * and kept with the graph. Threads that ask at once all find the same. */
#include "ogc.h"

enum { SAMPLED_ARCS = 256 };

/* Of the vertices from `first` to before `last`. A range with few arcs needs no closer look. */
static bool has_long_row(const ogc_edges *edges, int64_t first, int64_t last)
{
    if (ogc_first_arc(edges, last) - ogc_first_arc(edges, first) <= OGC_LONG_ROW)
        return false;
    int64_t middle = (first + last) / 2;
    return middle == first || has_long_row(edges, first, middle) ||
           has_long_row(edges, middle, last);
}

static int64_t sample_degree(const ogc_edges *edges)
{
    int64_t total = 0, count = edges->num_arcs < SAMPLED_ARCS ? edges->num_arcs : SAMPLED_ARCS;
    for (int64_t i = 0; i < count; i++)
        total += ogc_degree(edges, edges->targets[i * 0x9E3779B97F4A7C15u % edges->num_arcs]);
    return count ? total / count : 0;
}

/* The mean degree at the end of an arc, rounded down and plus 1. A search meets such vertices. */
int64_t ogc_typical_degree(ogc_edges *edges)
{
    if (!edges->typical_degree) {
        edges->has_long_rows = has_long_row(edges, 0, edges->num_vertices);
        edges->typical_degree = 1 + sample_degree(edges);
    }
    return edges->typical_degree;
}

bool ogc_has_long_rows(ogc_edges *edges)
{
    ogc_typical_degree(edges);
    return edges->has_long_rows;
}

/* Whether vertices cost about the same, as those of roads and meshes do. */
bool ogc_has_even_degrees(ogc_edges *edges)
{
    enum { LARGEST_EVEN = 10 };
    return ogc_typical_degree(edges) <= LARGEST_EVEN && !edges->has_long_rows;
}
