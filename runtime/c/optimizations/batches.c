/* Whether the iterations of a par_for share their searches. The results are the same either way, so
 * the clock can decide.
 *
 * They begin apart. Once the rest of the loop looks long enough to repay it, one runner sorts them
 * into batches while the others go on. Each runner then takes the way that has been faster for it,
 * and spends a small part of its time on the other, in case that changes.
 */
#include "lanes.h"


static const double PLAN_SECONDS_PER_VERTEX = 60e-9, PLAN_SECONDS_PER_ARC = 10e-9;

/* Against the cost of a plan: the time to spend before judging, and the least that must be left. */
enum { SPENT_DIVISOR = 32, LEFT_FACTOR = 4 };
enum { EXPLORING_DIVISOR = 64, MEMORY_DIVISOR = 4, NARROWEST_BATCH = 4 };

struct ogc_batches {
    int64_t width;
    _Atomic int64_t first; /* the iterations before it were claimed apart; -1 until that is known */
    _Alignas(OGC_LINE) _Atomic int64_t next;
    _Alignas(OGC_LINE) int32_t order[];
};

/* As the tests ask for, which have small graphs. */
static bool is_forced(void) { return ogc_self->call->request->serial_below == 0; }

static double each_of(ogc_tally tally) { return tally.seconds / tally.iterations; }

static void add(ogc_tally *tally, double seconds, int64_t iterations)
{
    tally->seconds += seconds;
    tally->iterations += iterations;
}

static int64_t iterations_left(const ogc_iterations *loop)
{
    return loop->count - atomic_load_explicit(&loop->next, memory_order_relaxed);
}

static bool repays_a_plan(const ogc_lanes *lanes, const ogc_iterations *loop,
                          const ogc_edges *edges)
{
    double cost = PLAN_SECONDS_PER_VERTEX * edges->num_vertices;
    cost += PLAN_SECONDS_PER_ARC * edges->num_arcs;
    int64_t left = iterations_left(loop);
    return left >= NARROWEST_BATCH * loop->runner_count &&
           lanes->apart.seconds > cost / SPENT_DIVISOR &&
           left * each_of(lanes->apart) > LEFT_FACTOR * cost;
}

static bool fits_in_memory(const ogc_lanes *lanes, const ogc_iterations *loop)
{
    double all = ogc_physical_bytes();
    return (double)ogc_lane_bytes(lanes) * loop->runner_count < all / MEMORY_DIVISOR;
}

/* If so, generated code writes the sources that it can compute, and calls ogc_lanes_plan. */
bool ogc_lanes_should_plan(ogc_lanes *lanes, const ogc_edges *edges, int64_t width)
{
    ogc_iterations *loop = ogc_this_runner()->loop;
    if (width < 2 || atomic_load_explicit(&loop->is_planned, memory_order_relaxed) ||
        !(is_forced() || repays_a_plan(lanes, loop, edges)) ||
        atomic_exchange(&loop->is_planned, true) || !fits_in_memory(lanes, loop))
        return false;
    lanes->planned_at = ogc_now();
    size_t bytes = loop->count * sizeof(int32_t);
    if ((lanes->sources = ogc_try_allocate(bytes + ogc_grouping_bytes(loop->count))))
        memset(lanes->sources, -1, bytes);
    return lanes->sources;
}

void ogc_lanes_plan(ogc_lanes *lanes, const ogc_edges *edges, int64_t width)
{
    ogc_runner *runner = ogc_this_runner();
    ogc_iterations *loop = runner->loop;
    ogc_batches *made = lanes->made =
        ogc_try_allocate(sizeof *made + loop->count * sizeof *made->order);
    int64_t fair = iterations_left(loop) / loop->runner_count + 1;
    if (made) {
        made->width = fair > 1 && fair < width ? fair : width;
        made->first = -1;
        made->next = 0;
        for (int64_t i = 0; i < loop->count - iterations_left(loop) && i < loop->count; i++)
            lanes->sources[i] = -1;
        int32_t *sources = lanes->sources, *scratch = sources + loop->count;
        if (ogc_group_sources(edges, sources, loop->count, made->width, is_forced(), made->order,
                              scratch)) {
            loop->batches = made;
            made->first = atomic_exchange(&loop->next, loop->count);
        }
    }
    free(lanes->sources);
    lanes->sources = NULL;
    runner->claimed_at += ogc_now() - lanes->planned_at;
}

/* Into `iterations`. Returns how many there are. */
static int64_t take_batch(const ogc_iterations *loop, ogc_batches *batches, int32_t *iterations)
{
    int64_t first, count = 0;
    while ((first = batches->first) < 0)
        sched_yield();
    int64_t at, width = batches->width;
    while (!count && (at = atomic_fetch_add(&batches->next, width)) < loop->count)
        for (int64_t i = at; i < at + width && i < loop->count; i++)
            if (batches->order[i] >= first)
                iterations[count++] = batches->order[i];
    return count;
}

/* Iterations differ, so either test may err: the averages, or that on equal terms. */
static bool is_faster_apart(const ogc_lanes *lanes)
{
    return lanes->samples.iterations && lanes->samples.seconds < lanes->samples_if_together &&
           each_of(lanes->apart) < each_of(lanes->together);
}

/* Whether the slower way has had too small a part of the time. */
static bool is_due(ogc_tally slower, int64_t iterations, ogc_tally faster)
{
    return slower.seconds + iterations * each_of(slower) < faster.seconds / EXPLORING_DIVISOR;
}

static void choose(ogc_lanes *lanes)
{
    bool loses = is_faster_apart(lanes);
    if (lanes->lacks_memory || (loses && !is_due(lanes->together, lanes->count, lanes->apart)))
        return;
    lanes->state = OGC_DUE;
    bool is_sample_due = !lanes->samples.iterations || is_due(lanes->samples, 1, lanes->together);
    if ((loses || is_sample_due) && lanes->count > 1 && !is_forced())
        lanes->alone = lanes->iterations[--lanes->count];
    for (int64_t lane = lanes->count; lane < OGC_LANES; lane++)
        lanes->iterations[lane] = lanes->iterations[lanes->count - 1];
}

/* As ogc_claim_iterations. */
bool ogc_claim_batch(ogc_span *out)
{
    ogc_runner *runner = ogc_this_runner();
    ogc_lanes *lanes = runner->lanes;
    if (!lanes) {
        lanes = runner->lanes = ogc_zeroed_lines(sizeof *lanes);
        lanes->batch = lanes->iterations;
        lanes->alone = -1;
    }
    ogc_iterations *loop = runner->loop;
    int64_t finished = runner->claimed;
    double seconds = ogc_finish_claim(runner);
    if (lanes->state == OGC_SAMPLE) {
        add(&lanes->samples, seconds, finished);
        lanes->samples_if_together += lanes->last_each;
    }
    if (lanes->state >= OGC_DUE) {
        add(&lanes->together, seconds, finished);
        lanes->last_each = seconds / finished;
    } else if (lanes->claims++ > 1) { /* the first iteration has also made the storage */
        add(&lanes->apart, seconds, finished);
    }
    lanes->state = OGC_APART;
    if (!loop->batches && ogc_claim_chunk(runner, out, seconds))
        return true;
    if (lanes->alone >= 0) {
        lanes->iterations[0] = lanes->alone;
        lanes->count = 1;
        lanes->alone = -1;
        lanes->state = OGC_SAMPLE;
    } else if (!loop->batches || !(lanes->count = take_batch(loop, loop->batches, lanes->batch))) {
        return false;
    } else {
        choose(lanes);
    }
    runner->claimed = lanes->count;
    *out = (ogc_span){(char *)lanes->iterations, 0, lanes->count, lanes->count, 0};
    return true;
}
