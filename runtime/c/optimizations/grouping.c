/* Which iterations share a search: those whose sources lie close together.
 *
 * A breadth-first ball grows around a source until it holds enough that have no group yet. The
 * seeds come from the rim of the graph inwards, so that no stray sources are left behind.
 */
#include "lanes.h"

/* All balls together may look at so many arcs, since on a graph with hubs each would see most. */
enum { ARCS_PER_VERTEX = 32, PASSES_OVER_ARCS = 2, BALL_TO_AVERAGE = 8 };

/* Sources in a ball of this radius, with this part of the graph, reach few vertices together. */
enum { FAR_HOPS = 8, FAR_DIVISOR = 6 };

typedef struct {
    const ogc_edges *edges;
    int32_t *first, *next; /* for each vertex, a chain of the iterations that have no group */
    int32_t *seen, *queue; /* `seen` holds the number of the last ball, from 1 */
    int32_t *order;
    int64_t placed, width, far_apart;
} grouping;

static int64_t first_arc(const ogc_edges *edges, int64_t vertex)
{
    return edges->offset_shift == 2 ? ((const uint32_t *)edges->offsets)[vertex]
                                    : ((const int64_t *)edges->offsets)[vertex];
}

/* Appends the neighbours that the ball has not seen. */
static int64_t expand(const grouping *job, int32_t *queue, int64_t length, int32_t vertex, int ball)
{
    const int32_t *targets = job->edges->targets;
    int32_t *seen = job->seen;
    int64_t end = first_arc(job->edges, vertex + 1);
    for (int64_t arc = first_arc(job->edges, vertex); arc < end; arc++) {
        int32_t target = queue[length] = targets[arc];
        length += seen[target] != ball;
        seen[target] = ball;
    }
    return length;
}

/* The vertices that the sources reach, in the order of a search from each that none before has. */
static int64_t list_outwards(const grouping *job, int32_t *outwards)
{
    int64_t length = 0;
    for (int64_t root = 0, done = 0; root < job->edges->num_vertices; root++) {
        if (job->first[root] < 0 || job->seen[root])
            continue;
        job->seen[outwards[length++] = root] = 1;
        for (; done < length; done++) {
            ogc_poll();
            length = expand(job, outwards, length, outwards[done], 1);
        }
    }
    return length;
}

/* Returns whether the group is full. */
static bool take(grouping *job, int32_t vertex)
{
    for (int32_t *first = &job->first[vertex]; *first >= 0;) {
        job->order[job->placed++] = *first;
        *first = job->next[*first];
        if (job->placed % job->width == 0)
            return true;
    }
    return false;
}

/* Returns how many arcs it has looked at. */
static int64_t grow_ball(grouping *job, int32_t seed, int ball, int64_t most_arcs)
{
    int64_t arcs = 0, length = 1, hops = 0, end_of_hop = 1, before = job->placed;
    job->seen[job->queue[0] = seed] = ball;
    for (int64_t done = 0; done < length && !take(job, job->queue[done]); done++) {
        int64_t degree = ogc_degree(job->edges, job->queue[done]);
        if (arcs + degree <= most_arcs) {
            length = expand(job, job->queue, length, job->queue[done], ball);
            arcs += degree;
        }
        if (done + 1 == end_of_hop)
            hops++, end_of_hop = length;
    }
    if (hops >= FAR_HOPS && length > job->edges->num_vertices / FAR_DIVISOR)
        job->far_apart += job->placed - before;
    return arcs;
}

/* Fills `order` with 0 .. count - 1, each `width` of which are a group. A source may be -1.
 * `scratch` has ogc_grouping_bytes. Unless `insists`, it gives up, and returns false, once most
 * groups lie too far apart to gain. */
bool ogc_group_sources(const ogc_edges *edges, const int32_t *sources, int64_t count, int64_t width,
                       bool insists, int32_t *order, int32_t *scratch)
{
    int64_t room = edges->num_vertices + 1, without_source = count;
    grouping job = {edges, scratch, scratch + 4 * room, scratch + room, scratch + 2 * room,
                    order, 0, width, 0};
    memset(job.first, -1, room * sizeof(int32_t));
    memset(job.seen, 0, room * sizeof(int32_t));
    for (int64_t i = count; i--;) {
        if (sources[i] < 0) {
            order[--without_source] = i;
        } else {
            job.next[i] = job.first[sources[i]];
            job.first[sources[i]] = i;
        }
    }
    int32_t *outwards = scratch + 3 * room, ball = 1;
    int64_t left = ARCS_PER_VERTEX * room + PASSES_OVER_ARCS * edges->num_arcs;
    int64_t for_each = BALL_TO_AVERAGE * (left / (count / width + 1));
    for (int64_t i = list_outwards(&job, outwards); i--;)
        while (job.first[outwards[i]] >= 0) {
            ogc_poll();
            left -= grow_ball(&job, outwards[i], ++ball, left < for_each ? left : for_each);
            if (!insists && 2 * job.far_apart >= without_source)
                return false;
        }
    return insists || job.placed;
}

size_t ogc_grouping_bytes(int64_t count)
{
    return (4 * (ogc_self->call->num_vertices + 1) + count) * sizeof(int32_t);
}
