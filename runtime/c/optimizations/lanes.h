/* Iterations of a par_for that share one search, with a lane for each at every vertex.
 * See lowering/optimizations/share_searches.py. */
#ifndef OGC_LANES_H
#define OGC_LANES_H

#include "../iterations.h"

enum { OGC_LANES = 16 };

typedef struct {
    double seconds;
    int64_t iterations;
} ogc_tally;

/* One runner's. */
struct ogc_lanes {
    char *priorities; /* OGC_LANES for each vertex */
    char *results;    /* of the loops that have run on all lanes at once */
    int32_t *batch;   /* each lane's iteration. Spare lanes repeat the last */
    int32_t *sources; /* of all iterations, while this runner plans the batches */
    int32_t *pile;    /* the vertices that wait, the newest last */
    double *keys;     /* for those from `unranked` on: the best of their lanes, lowest first */
    int32_t *ready, *reached;
    int64_t unranked, waiting;
    int64_t lowest; /* the bits of a key that no waiting vertex beats */

    /* lanes.c */
    uint8_t *states, *runs;
    int64_t element_size, result_bytes, reached_count, scans, touched;
    uint64_t fill;
    bool is_listed; /* whether `states` or `reached` has each vertex that differs from the fill */
    double threshold, width, widest;
    int64_t rounds, scans_before; /* since the threshold was set */

    /* batches.c */
    int32_t iterations[OGC_LANES], alone; /* `alone` was taken out of the batch, or is -1 */
    int64_t count, claims;
    enum { OGC_APART, OGC_SAMPLE, OGC_DUE, OGC_GIVEN_UP, OGC_SEARCHED } state;
    ogc_tally apart, together, samples;    /* a sample is an iteration that ran `alone` */
    double last_each, samples_if_together; /* seconds for an iteration of their batches */
    ogc_batches *made; /* by this runner */
    double planned_at;
    bool lacks_memory;
};

OGC_PRIVATE size_t ogc_lane_bytes(const ogc_lanes *lanes);
OGC_PRIVATE bool ogc_group_sources(const ogc_edges *edges, const int32_t *sources, int64_t count,
                                   int64_t width, bool insists, int32_t *order, int32_t *scratch);
OGC_PRIVATE size_t ogc_grouping_bytes(int64_t count);

#endif
