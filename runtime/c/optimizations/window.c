/* A window: generated code drops the updates that land beyond it, and repairs that with one pull.
 *
 * It waits until the search has met enough edges to be among the hubs, and then stays open until
 * its buckets are used up. See lowering/optimizations/window_updates.py.
 */
#include "../queue.h"

#include <math.h>

enum { STARTS_AFTER_ONE_EDGE_IN = 256 };

typedef struct {
    int64_t end; /* the first key beyond it; OGC_NO_KEY unless it is open */
    ogc_queue *queue;
    const ogc_edges *edges;
    const ogc_edges *light; /* those that can land inside it, if the host has them */
    int64_t width;          /* in buckets; 0 if there is to be no window */
    int64_t edges_to_wait, safe_keys;
} ogc_window;

/* `width` is in the unit of the priorities. */
void ogc_window_begin(ogc_window *window, ogc_queue *queue, const ogc_edges *edges, double width)
{
    *window = (ogc_window){.end = OGC_NO_KEY, .queue = queue, .edges = edges};
    union { int64_t whole; double real; } delta = {queue->buckets->delta};
    double buckets = width / (queue->number == OGC_REAL ? delta.real : delta.whole);
    if (buckets > 0 && buckets < 1e18 && queue->need == OGC_NO_NEED && ogc_holds_all_set(queue)) {
        window->width = ceil(buckets);
        window->edges_to_wait = edges->num_arcs / STARTS_AFTER_ONE_EDGE_IN;
        queue->need = OGC_FIXED_DELTA_AND_NO_FUSION; /* fused entries would not be counted */
    }
}

/* For whole priorities that are those in `summed` plus the weight: an edge heavier than the window
 * lands beyond it, and need not be read. That takes a queue with no vertex before its current
 * bucket. */
void ogc_window_skip_heavy(ogc_window *window, const void *summed, int64_t failing_sum)
{
    const ogc_buckets *buckets = window->queue->buckets;
    int64_t width;
    if (window->width && summed == buckets->priorities->data &&
        buckets->current == OGC_NOT_STARTED &&
        !__builtin_mul_overflow(window->width, buckets->delta, &width))
        window->light = (ogc_edges *)ogc_ask_host(OGC_LIGHT, window->edges, width);
    if (window->light) {
        int64_t heaviest = ogc_ask_host(OGC_HEAVIEST, window->edges, 0);
        window->safe_keys = ogc_safe_keys(window->queue, failing_sum, heaviest);
    }
}

bool ogc_window_pauses(const ogc_window *window)
{
    return window->end != OGC_NO_KEY && ogc_buckets_lowest(window->queue->buckets) >= window->end;
}

/* Once a bucket is open. Returns the edges that its round must read. */
const ogc_edges *ogc_window_round(ogc_window *window)
{
    const ogc_buckets *buckets = window->queue->buckets;
    int64_t *to_wait = &window->edges_to_wait;
    if (window->width && *to_wait >= 0 &&
        (*to_wait -= ogc_ready_work(buckets, window->edges, *to_wait + 1)) < 0) {
        window->end = ogc_later_key(buckets->current, window->width);
        window->queue->need = OGC_FIXED_DELTA;
    }
    bool is_safe = window->end != OGC_NO_KEY && window->end <= window->safe_keys;
    return is_safe && window->light ? window->light : window->edges;
}

/* Returns whether it had started. */
bool ogc_window_close(ogc_window *window)
{
    bool started = window->end != OGC_NO_KEY;
    if (window->width)
        window->queue->need = OGC_NO_NEED;
    window->width = 0;
    window->end = OGC_NO_KEY;
    return started;
}
