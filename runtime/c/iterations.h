/* A par_for while it runs.
 *
 * Each thread that takes part is a runner, with an inner call. Whatever an iteration makes belongs
 * to that call, and so is found and deleted when the iteration ends. Where iterations run side by
 * side, an inner call has one thread, and the rest of the runtime needs to know no more than that.
 */
#ifndef OGC_ITERATIONS_H
#define OGC_ITERATIONS_H

#include "ogc.h"

typedef struct ogc_lanes ogc_lanes;
typedef struct ogc_batches ogc_batches;

typedef struct {
    ogc_call call; /* first, so that an inner call leads to its runner */
    ogc_iterations *loop;
    int id; /* of its thread, in the outer call */
    ogc_vector *escaped;
    ogc_list appends;
    ogc_lanes *lanes;
    int64_t chunk, claimed; /* how many iterations it will take, and has just taken */
    double claimed_at;
} ogc_runner;

struct ogc_iterations {
    int64_t count, runner_count;
    bool is_concurrent;
    _Atomic(ogc_batches *) batches; /* once lanes have taken over the order of iterations */
    _Atomic bool is_planned;        /* whether a runner has begun to make those */
    _Alignas(OGC_LINE) _Atomic int64_t next;
    _Alignas(OGC_LINE) ogc_runner *runners[];
};

static inline ogc_runner *ogc_this_runner(void) { return (ogc_runner *)ogc_self->call; }

/* iterations.c */
OGC_PRIVATE double ogc_finish_claim(ogc_runner *runner);
OGC_PRIVATE bool ogc_claim_chunk(ogc_runner *runner, ogc_span *out, double last_seconds);

/* optimizations/lanes.c */
OGC_PRIVATE void ogc_free_lanes(ogc_lanes *lanes);

/* appends.c */
OGC_PRIVATE void ogc_note_appends(ogc_runner *runner, int64_t iteration);
OGC_PRIVATE void ogc_join_appends(const ogc_iterations *loop);
OGC_PRIVATE void ogc_free_appends(ogc_runner *runner);

#endif
