/* A window: generated code drops the updates that land beyond it, and repairs that with one pull.
 *
 * It waits until the search has met enough edges to be among the hubs, and then stays open until
 * its buckets are used up. See lowering/optimizations/window_updates.py.
 */
#include "../queue.h"

#include <math.h>

enum { STARTING_DIVISOR = 256 }; /* it starts after 1/256 of the edges */

typedef struct {
    int64_t end; /* the first key beyond it; OGC_NO_KEY unless it is open */
    ogc_queue *queue;
    const ogc_edges *edges;
    const ogc_edges *light; /* those that can land inside it, if the host has them */
    int64_t width;          /* in buckets; 0 if there is to be no window */
    int64_t edges_to_wait;
    int64_t safe_keys; /* it does not open if it would reach beyond them */
} ogc_window;

/* `width` is in the unit of the priorities. */
void ogc_window_begin(ogc_window *window, ogc_queue *queue, const ogc_edges *edges, double width)
{
    *window = (ogc_window){.end = OGC_NO_KEY, .queue = queue, .edges = edges};
    window->safe_keys = OGC_NO_KEY;
    double delta = queue->number == OGC_REAL ? ogc_real_delta(queue) : queue->buckets->delta;
    double buckets = width / delta;
    if (buckets > 0 && buckets < 1e18 && queue->need == OGC_NO_NEED && ogc_holds_all_set(queue)) {
        window->width = ceil(buckets);
        window->edges_to_wait = edges->num_arcs / STARTING_DIVISOR;
        queue->need = OGC_FIXED_DELTA_AND_NO_FUSION; /* fused entries would not be counted */
    }
}

/* For whole priorities that are those in `summed` plus the weight. The window then opens only where
 * no such sum can fail, so the updates that it drops need no check. An edge heavier than the window
 * lands beyond it, and need not even be read; that takes a queue with no vertex before its current
 * bucket. */
void ogc_window_of_sums(ogc_window *window, const void *summed, int64_t failing_sum)
{
    const ogc_buckets *buckets = window->queue->buckets;
    const ogc_edges *edges = window->edges;
    window->safe_keys = INT64_MIN;
    if (!window->width || summed != buckets->priorities->data)
        return;
    int64_t width, heaviest = ogc_ask_host(OGC_HEAVIEST, ogc_origin(edges), 0);
    window->safe_keys = ogc_safe_keys(window->queue, failing_sum, heaviest);
    if (buckets->current == OGC_NOT_STARTED &&
        !__builtin_mul_overflow(window->width, buckets->delta, &width))
        window->light = (ogc_edges *)ogc_ask_host(OGC_LIGHT, edges, width);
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
        int64_t end = ogc_later_key(buckets->current, window->width);
        bool is_safe = end <= window->safe_keys;
        window->end = is_safe ? end : OGC_NO_KEY;
        window->queue->need = is_safe ? OGC_FIXED_DELTA : OGC_NO_NEED;
    }
    return window->end != OGC_NO_KEY && window->light ? window->light : window->edges;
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
