"""Values that a function writes together are read together, however its threads interleave."""

import os

import numpy as np
import pytest
from language.support import build
from support import STRATEGIES, all_schedules, schedule_id, spread

import ogc

SOAK = bool(os.environ.get("OGC_SOAK"))
RUNS = 1000 if SOAK else 40
SCHEDULES = all_schedules(STRATEGIES[:3])

TOLLS = """
const minutes : Ints = INT_MAX; const tolls : Ints = 0; const pq : Queue;
func drive(s : Vertex, d : Vertex, w : int)
    if pq.updatePriorityMin(d, minutes[s] + w) tolls[d] = tolls[s] + w * w; end
end
export func go(g : Graph) -> paid : Ints
    minutes[0] = 0;
    pq = new priority_queue{Vertex}(int)(true, "lower_first", minutes, 0);
    while not pq.finished() #s1# g.from(pq.dequeueReadySet()).applyUpdatePriority(drive); end
    paid = tolls;
end
"""

# The pause leaves the pair unequal for long enough that a reader without a lock would see it.
TWINS = """
const x : Ints = 0; const y : Ints = 0; const torn : int;
extern func sched_yield() -> status : int;
func count(v : Vertex) x[v] += 1; sched_yield(); y[v] += 1; end
func look(v : Vertex) if x[v] != y[v] torn += 1; end end
func forwards(s : Vertex, d : Vertex, w : int) look(s); count(d); end
func backwards(s : Vertex, d : Vertex, w : int) look(d); count(s); end
func around[g : Graph](v : Vertex) for u in g.neighbors(v) look(u); count(v); end end
export func go(g : Graph) -> (tears : int, counts : int64)
    #s1# {};
    tears = torn; counts = y.sum();
end
"""


def detours(count):
    """From 0, each y is reached directly, and sooner by way of its x. Then comes its z."""
    x, y, z = (1 + part * count + np.arange(count) for part in range(3))
    home = np.zeros(count, int)
    ends = np.concatenate([home, home, x[::-1], y]), np.concatenate([x, y, y, z])
    return ogc.Graph.from_edges(*ends, np.repeat([2, 7, 2, 2], count)), z


@pytest.mark.parametrize("schedule", SCHEDULES if SOAK else spread(SCHEDULES, 2), ids=schedule_id)
def test_a_toll_travels_with_its_time(schedule):
    (graph, ends), settings = detours(20_000), {**vars(schedule), "delta": 1000}
    program = build(TOLLS, ogc.Schedule(**settings))
    for _ in range(RUNS):
        assert (program.go(graph, threads=5)[ends] == 3 * 2 * 2).all()


@pytest.mark.parametrize(
    ("apply", "direction"),
    [
        ("g.apply(forwards)", "SparsePush"),
        ("g.apply(forwards)", "DensePull"),
        ("g.apply(backwards)", "SparsePush"),
        ("g.apply(backwards)", "DensePull"),
        ("g.getVertices().apply(around[g])", "SparsePush"),
    ],
)
def test_no_reader_sees_half_of_a_step(apply, direction):
    n = 24
    clique = ogc.Graph.from_edges(*np.divmod(np.arange(n * n), n), np.ones(n * n, int))
    schedule = (
        f'program->configApplyDirection("s1", "{direction}")'
        '->configApplyParallelization("s1", "static-vertex-parallel");'
    )
    program = build(TWINS.replace("{}", apply), schedule)
    assert [program.go(clique, threads=4) for _ in range(5)] == [(0, n * n)] * 5
