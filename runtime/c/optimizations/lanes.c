/* The storage of a search in lanes, and the order in which its vertices run.
 *
 * A vertex waits once, however many of its lanes have improved. In each round, those that have just
 * improved run if their key is within a threshold. When none is, the threshold is set anew from all
 * that wait. Every loop here is free of branches that depend on the data.
 */
#include "lanes.h"

#include <math.h>

enum { UNTOUCHED, IDLE, WAITING };
enum { RUN = 64 }; /* vertices that have one flag, by which the touched ones are found */

/* With so many scans of each vertex, the lanes have nothing in common, or never settle. */
enum { MOST_SCANS = 2 * OGC_LANES };

static const double WIDTH_TO_MEAN = 1.5;

size_t ogc_lane_bytes(const ogc_lanes *lanes)
{
    size_t each = OGC_LANES * lanes->element_size + 3 * sizeof(int32_t) + sizeof(double) + 2;
    return (ogc_self->call->num_vertices + RUN) * each + lanes->result_bytes + OGC_LINE;
}

ogc_lanes *ogc_own_lanes(int64_t element_size, int64_t result_bytes)
{
    ogc_lanes *lanes = ogc_this_runner()->lanes;
    lanes->element_size = element_size;
    lanes->result_bytes = result_bytes;
    return lanes;
}

void ogc_free_lanes(ogc_lanes *lanes)
{
    if (!lanes)
        return;
    ogc_release(lanes->priorities);
    free(lanes->sources);
    free(lanes->made);
    free(lanes);
}

static inline void fill_vertex(const ogc_lanes *lanes, int64_t vertex)
{
    uint64_t line[8], *first = (uint64_t *)lanes->priorities + vertex * 2 * lanes->element_size;
    for (int i = 0; i < 8; i++)
        line[i] = lanes->fill;
    memcpy(first, line, sizeof line);
    if (lanes->element_size == 8)
        memcpy(first + 8, line, sizeof line);
}

static bool make_storage(ogc_lanes *lanes, uint64_t fill)
{
    int64_t room = (ogc_self->call->num_vertices / RUN + 1) * RUN;
    if (!(lanes->priorities = ogc_try_allocate(ogc_lane_bytes(lanes))))
        return false;
    lanes->results = lanes->priorities + room * OGC_LANES * lanes->element_size;
    lanes->keys = (double *)(lanes->results + lanes->result_bytes);
    lanes->pile = (int32_t *)(lanes->keys + room);
    lanes->ready = lanes->pile + room;
    lanes->reached = lanes->ready + room;
    lanes->states = memset(lanes->reached + room, UNTOUCHED, room + room / RUN);
    lanes->runs = lanes->states + room;
    lanes->fill = lanes->element_size == 8 ? fill : (fill & 0xFFFFFFFF) * 0x100000001u;
    for (int64_t vertex = 0; vertex < room; vertex++)
        fill_vertex(lanes, vertex);
    lanes->is_listed = true;
    lanes->widest = INFINITY;
    return true;
}

/* Lists, in ascending order, the vertices that any lane has reached. The search is then over. */
int64_t ogc_lanes_reached(ogc_lanes *lanes)
{
    uint8_t *run = lanes->runs, *end = run + ogc_self->call->num_vertices / RUN + 1;
    int32_t *reached = lanes->reached;
    int64_t count = lanes->reached_count;
    for (; (run = memchr(run, 1, end - run)); *run = 0) {
        int64_t first = (run - lanes->runs) * RUN;
        uint8_t *states = lanes->states + first;
        for (int64_t i = 0; i < RUN; i += 8) {
            uint64_t word;
            memcpy(&word, states + i, sizeof word);
            for (word = (word | word >> 1) & 0x0101010101010101u; word; word &= word - 1)
                reached[count++] = first + i + __builtin_ctzll(word) / 8;
        }
        memset(states, UNTOUCHED, RUN);
    }
    return lanes->reached_count = count;
}

/* Whether the runner's batch is still to be searched. All priorities are then `fill`. */
bool ogc_lanes_begin(ogc_lanes *lanes, int64_t fill)
{
    if (lanes->state != OGC_DUE)
        return false;
    lanes->state = OGC_GIVEN_UP;
    if (!lanes->priorities) {
        double start = ogc_now();
        if ((lanes->lacks_memory = !make_storage(lanes, fill)))
            return false;
        ogc_this_runner()->claimed_at += ogc_now() - start;
    }
    for (int64_t i = 0, count = ogc_lanes_reached(lanes); i < count; i++)
        fill_vertex(lanes, lanes->reached[i]);
    /* A search that was given up may not have queued all that it had improved. */
    for (int64_t vertex = 0; !lanes->is_listed && vertex < ogc_self->call->num_vertices; vertex++)
        fill_vertex(lanes, vertex);
    lanes->is_listed = false;
    double lowest = -INFINITY;
    memcpy(&lanes->lowest, &lowest, sizeof lowest);
    lanes->reached_count = lanes->unranked = lanes->waiting = lanes->scans = lanes->touched = 0;
    return true;
}

/* Of `vertices`, which it overwrites, those that are not -1 have improved. */
void ogc_lanes_queue(ogc_lanes *lanes, int32_t *vertices, int64_t count)
{
    int64_t improved = 0, waiting = lanes->waiting, touched = 0;
    for (int64_t i = 0; i < count; i++) {
        int32_t vertex = vertices[improved] = vertices[i];
        improved += vertex >= 0;
    }
    uint8_t *states = lanes->states, *runs = lanes->runs;
    int32_t *pile = lanes->pile;
    for (int64_t i = 0; i < improved; i++) {
        uint32_t vertex = pile[waiting] = vertices[i];
        uint8_t state = states[vertex];
        states[vertex] = WAITING;
        runs[vertex / RUN] = 1;
        waiting += state != WAITING;
        touched += state == UNTOUCHED;
    }
    lanes->waiting = waiting;
    lanes->touched += touched;
}

#ifdef __clang__ /* It leaves a minimum of doubles scalar, and would warn of that. */
#pragma clang diagnostic ignored "-Wpass-failed"
#endif

/* About half of the waiting vertices are to run, unless that has lately been too many. */
static void set_threshold(ogc_lanes *lanes)
{
    double lowest = INFINITY, sum = 0;
#pragma omp simd reduction(min : lowest) reduction(+ : sum)
    for (int64_t i = 0; i < lanes->waiting; i++) {
        lowest = lanes->keys[i] < lowest ? lanes->keys[i] : lowest;
        sum += lanes->keys[i];
    }
    double width = WIDTH_TO_MEAN * (sum / lanes->waiting - lowest);
    lanes->width = width > 0 ? width < lanes->widest ? width : lanes->widest : 0;
    lanes->threshold = lowest + lanes->width >= lowest ? lowest + lanes->width : lowest;
    lanes->rounds = 0;
    lanes->scans_before = lanes->scans;
    memcpy(&lanes->lowest, &lowest, sizeof lowest);
}

/* Setting a threshold looks at all that wait, and so must be earned by as much other work. */
static bool is_threshold_over(ogc_lanes *lanes, int64_t ready, int64_t most_rounds)
{
    bool is_earned = lanes->scans - lanes->scans_before >= lanes->waiting / 4;
    bool is_too_wide = ++lanes->rounds >= most_rounds && lanes->width > 0 && is_earned;
    if (is_too_wide)
        lanes->widest = lanes->width / 2;
    else if (!ready && lanes->width == lanes->widest)
        lanes->widest *= is_earned ? 1.25 : 4;
    return !ready || is_too_wide;
}

/* Once the keys are written. Moves the next vertices to `ready`, and returns their number, which
 * may be 0; or -1 if the search had better be given up. A threshold that lasts for `most_rounds`
 * is too wide: it lets vertices run too early. */
int64_t ogc_lanes_select(ogc_lanes *lanes, int64_t most_rounds)
{
    ogc_poll();
    ogc_self->call->rounds++;
    if (lanes->scans > MOST_SCANS * lanes->touched)
        return -1;
    if (!lanes->scans || !lanes->rounds)
        set_threshold(lanes);
    int32_t *pile = lanes->pile, *ready = lanes->ready;
    const double *keys = lanes->keys, threshold = lanes->threshold;
    int64_t count = 0, kept = lanes->unranked, end = lanes->waiting;
    for (int64_t i = kept; i < end; i++) {
        int64_t stays = keys[i] > threshold;
        ready[count] = pile[kept] = pile[i];
        count += 1 - stays;
        kept += stays;
    }
    uint8_t *states = lanes->states;
    for (int64_t i = 0; i < count; i++)
        states[ready[i]] = IDLE;
    lanes->scans += count;
    lanes->waiting = lanes->unranked = kept;
    if (is_threshold_over(lanes, count, most_rounds))
        lanes->unranked = lanes->rounds = 0;
    return count;
}

void ogc_lanes_finish(ogc_lanes *lanes)
{
    lanes->state = OGC_SEARCHED;
    lanes->is_listed = true;
    atomic_fetch_add_explicit(&ogc_self->call->request->iterations_in_lanes, lanes->count,
                              memory_order_relaxed);
}

/* -1 if the iteration must search by itself. */
int64_t ogc_lane_of(const ogc_lanes *lanes, int64_t iteration)
{
    int64_t lane = 0;
    if (lanes->state != OGC_SEARCHED)
        return -1;
    while (lanes->iterations[lane] != iteration)
        lane++;
    return lane;
}

/* Into the iteration's own vector, which has the same fill. */
void ogc_lanes_copy(ogc_lanes *lanes, int64_t lane, const ogc_vector *vector)
{
    int64_t count = ogc_lanes_reached(lanes);
    const int32_t *reached = lanes->reached;
    char *to = vector->data;
    const char *from = lanes->priorities + lane * lanes->element_size;
    for (int64_t i = 0; lanes->element_size == 4 && i < count; i++)
        ((int32_t *)to)[reached[i]] = ((const int32_t *)from)[(int64_t)reached[i] * OGC_LANES];
    for (int64_t i = 0; lanes->element_size == 8 && i < count; i++)
        ((int64_t *)to)[reached[i]] = ((const int64_t *)from)[(int64_t)reached[i] * OGC_LANES];
    if (vector->recyclable)
        ogc_flag_runs(vector, reached, count);
}
