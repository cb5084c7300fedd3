"""The speed patterns, in programs other than the shipped."""

import itertools
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from language.support import INT_MAX, THREADS, best_first, build, distances, marked_line, sample
from ogc.graphs import adjacency

import ogc

SEARCH = """
const p : vector{{Vertex}}({type}) = {null};
const pq : priority_queue{{Vertex}}({type});
func relax(src : Vertex, dst : Vertex, w : int) {update} end
export func run_from(g : Graph, source : Vertex) -> out : vector{{Vertex}}({type})
    p[source] = {start};
    {before}
    pq = new priority_queue{{Vertex}}({type})(true, "{order}_first", p, source);
    while {condition}
        var ready = pq.dequeueReadySet();
        #s1# g.from(ready).applyUpdatePriority(relax);
        delete ready;
    end
    {after}
    out = p;
end
"""
SHORTEST = {
    "type": "int",
    "null": "INT_MAX",
    "start": "0",
    "order": "lower",
    "update": "pq.updatePriorityMin(dst, p[src] + w);",
    "condition": "not pq.finished()",
    "before": "",
    "after": "",
}


def search(schedule, **changes):
    return build(SEARCH.format(**{**SHORTEST, **changes}), schedule)


@pytest.mark.parametrize(
    ("changes", "start", "extend", "null", "sign"),
    [
        ({"condition": "pq.finished() == false"}, 0, lambda d, w: d + w, INT_MAX, 1),
        (
            {
                "type": "double",
                "null": "INFINITY",
                "update": "pq.updatePriorityMin(dst, p[src] + w / 3.0);",
            },
            0.0,
            lambda d, w: d + w / 3.0,
            np.inf,
            1,
        ),
        (
            {
                "type": "int64",
                "null": "smallest(int64)",
                "start": "99",
                "order": "higher",
                "update": "pq.updatePriorityMax(dst, min(p[src], w));",
            },
            99,
            min,
            -(2**63),
            -1,
        ),
    ],
    ids=["sum", "floats", "widest"],
)
def test_a_window_changes_no_result(changes, start, extend, null, sign):
    given = sample(600, 9000)
    expected = best_first(given, {0: start}, extend, null, sign)
    for window, delta in [(0, 1), (1, 1), (3, 2), (10, 1), (10, 16), (10**6, 3)]:
        program = search(ogc.Schedule(window=window, delta=delta, vectorize=64), **changes)
        for threads in THREADS:  # the later calls read only the light edges
            assert program.run_from(given.graph, 0, threads=threads).tolist() == expected


@pytest.mark.parametrize("seed", range(6))
def test_windows_in_a_whole_search(seed):
    given = sample(300, 300 * 2**seed, seed, lambda rng, m: rng.integers(0, 3 + 20 * seed, m))
    expected = np.array(distances(given), float)
    expected[expected == INT_MAX] = np.inf
    rounds = set()
    for window, delta in itertools.product([0, 1, 2, 5, 20], [1, 3, 8]):
        for _ in range(3):
            paths = ogc.sssp(
                given.graph, 0, schedule=ogc.Schedule(window=window, delta=delta), threads=1
            )
            assert paths.distances.tolist() == expected.tolist()
        rounds.add((delta, paths.stats.rounds))
    assert len(rounds) > 3 or seed < 2  # the sparsest searches end before a window starts


@pytest.mark.parametrize("settings", [{"window": 2}, {"pull": 1000}])
def test_nothing_is_pulled_from_a_vertex_that_was_never_queued(settings):
    given = sample(600, 9000, weights=lambda rng, m: np.ones(m, int))
    stray = ogc.Graph.from_edges(*np.array([*given.edges, (599, 598, 1)]).T, num_vertices=600)
    found = search(ogc.Schedule(delta=1, **settings), before="p[599] = 2;").run_from(stray, 0)
    assert found.tolist() == [*distances(given)[:599], 2]


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"condition": "not pq.finishedVertex(1) % here\n"}, "may stop before"),
        ({"after": "print pq.getCurrentPriority(); % here\n"}, "passes buckets by"),
    ],
)
def test_a_window_is_refused_where_it_could_show(changes, reason):
    with pytest.raises(ogc.CompileError, match=f"window 5 is illegal.*{reason}") as caught:
        search('program->configWindow("s1", 5);', **changes)
    assert caught.value.line == marked_line(SEARCH.format(**{**SHORTEST, **changes}))


@pytest.mark.parametrize(
    ("changes", "extend", "null"),
    [
        ({}, lambda d, w: d + w, INT_MAX),
        ({"update": "pq.updatePriorityMin(dst, 2 + p[src]);"}, lambda d, w: d + 2, INT_MAX),
        ({"type": "double", "null": "INFINITY"}, lambda d, w: d + w, np.inf),
    ],
    ids=["weight", "constant", "floats"],
)
def test_pulling_levels_changes_no_result(changes, extend, null):
    for low, high in [(3, 4), (0, 1), (1, 3)]:  # the last weights differ, so it must not pull
        given = sample(600, 6000, weights=lambda rng, m, ends=(low, high): rng.integers(*ends, m))
        expected = best_first(given, {0: 0}, extend, null)
        for delta, threads in itertools.product([2, 7], THREADS):
            program = search(ogc.Schedule(pull=1000, delta=delta), **changes)
            assert program.run_from(given.graph, 0, threads=threads).tolist() == expected


def test_a_level_is_pulled_only_on_a_graph_of_one_weight():
    for high, pulls in [(2, True), (3, False)]:
        given = sample(600, 6000, weights=lambda rng, m, high=high: rng.integers(1, high, m))
        paths = ogc.wbfs(given.graph, 0, schedule=ogc.Schedule(pull=1000))
        assert paths.distances[:597].tolist() == distances(given)[:597]
        assert adjacency(given.graph).worth_transposing() == pulls  # true once it is there


PEEL = """
const p : vector{{Vertex}}({type});
const turn : Ints = -1;
const pq : priority_queue{{Vertex}}({type});
const round : int;
func lower(src : Vertex, dst : Vertex, w : int)
    pq.updatePrioritySum(dst, -3, pq.getCurrentPriority());
end
func note(v : Vertex) turn[v] = round; end
export func peel(g : Graph, given : vector{{Vertex}}({type})) -> turns : Ints
    p = given;
    pq = new priority_queue{{Vertex}}({type})(false, "lower_first", p);
    while not pq.finished()
        var ready = pq.dequeueReadySet();
        ready.apply(note);
        #s1# g.from(ready).applyUpdatePriority(lower);
        round += 1;
    end
    turns = turn;
end
"""


def peeling_turns(given, priorities, null):
    priorities, turns, turn = dict(enumerate(priorities)), [-1] * given.n, 0
    priorities = {v: p for v, p in priorities.items() if p != null}
    while priorities:
        least = min(priorities.values())
        for v in [v for v, p in priorities.items() if p == least]:
            turns[v] = turn
            del priorities[v]
        for src, dst, _ in given.edges:
            if turns[src] == turn and dst in priorities:
                priorities[dst] = max(priorities[dst] - 3, least)
        turn += 1
    return turns


@pytest.mark.parametrize(
    ("type_", "low", "null"),
    [("int", -(2**31) + 9, INT_MAX), ("uint", 9, 2**32 - 1), ("int64", -(2**62), 2**63 - 1)],
)
def test_rescans_keep_the_exact_order(type_, low, null):
    given, rng = sample(300, 1500), np.random.default_rng(0)
    clusters = rng.choice([low, 10, 10**6, null - 41], given.n) + rng.integers(0, 41, given.n)
    priorities = np.where(rng.random(given.n) < 0.05, null, clusters)
    expected = peeling_turns(given, priorities.tolist(), null)
    for rescan, threads in [(0, 2), (1, 1), (16, 2), (1000, 7)]:
        program = build(PEEL.format(type=type_), ogc.Schedule(rescan=rescan))
        assert program.peel(given.graph, priorities, threads=threads).tolist() == expected


SCREENED = """
const best : vector{Vertex}(double) = INFINITY;
const x : vector{Vertex}(int64);
const odd : vector{Vertex}(bool);
const hits : int64;
func offer(src : Vertex, dst : Vertex, w : int)
    var gap : int = floor(sqrt(abs(x[src] / 7 - mod(x[dst], 5))));
    if odd[src] or (gap + w > 20 and x[dst] > 100)
        best[dst] min= gap - w;
        hits += 1;
    end
end
export func run_all(g : Graph, xs : vector{Vertex}(int64), flags : vector{Vertex}(bool))
        -> (least : vector{Vertex}(double), count : int64)
    x = xs; odd = flags;
    #s1# g.from(g.getVertices()).apply(offer);
    least = best; count = hits;
end
"""


@pytest.mark.parametrize("batch", [0, 1, 100, 1024])
def test_a_batch_of_any_size_runs_each_edge_once(batch):
    given, rng = sample(200, 4000), np.random.default_rng(0)
    x, odd = rng.integers(0, 5000, given.n), rng.random(given.n) < 0.2
    best, hits = np.full(given.n, np.inf), 0
    for src, dst, w in given.edges:
        gap = int(abs(x[src] // 7 - x[dst] % 5) ** 0.5)
        if odd[src] or (gap + w > 20 and x[dst] > 100):
            best[dst], hits = min(best[dst], gap - w), hits + 1
    program = build(SCREENED, ogc.Schedule(vectorize=batch))
    for threads in THREADS:
        least, count = program.run_all(given.graph, x, odd, threads=threads)
        assert (least.tolist(), count) == (best.tolist(), hits)


NEAR = """
const p : Ints = INT_MAX;
const seen : vector{Vertex}(bool) = false;
const total : vector{Vertex}(double) = 0.5;
const pq : Queue;
func relax(src : Vertex, dst : Vertex, w : int) pq.updatePriorityMin(dst, p[src] + w); end
export func near(g : Graph, source : Vertex, target : Vertex, divisor : int)
        -> (distance : int, marks : int64, sum : double)
    p[source] = 0;
    seen[source] = true;
    total[target] += 1;
    pq = new priority_queue{Vertex}(int)(true, "lower_first", p, source);
    while not pq.finishedVertex(target)
        #s1# g.from(pq.dequeueReadySet()).applyUpdatePriority(relax);
    end
    distance = p[target] / divisor; marks = seen.sum(); sum = total.sum();
end
"""


def test_a_recycled_vector_is_like_a_new_one():
    program, graphs = build(NEAR), [sample(n, 4 * n, seed=n) for n in (400, 401, 1000)]

    def query(turn):
        given, source, target = graphs[turn % 3], turn % 397, turn * 37 % 400
        if turn % 5 == 0:
            with pytest.raises(ogc.ExecutionError, match="division by zero"):
                program.near(given.graph, target, source, 0)
        found = program.near(given.graph, source, target, 1, threads=1 + turn % 2)
        assert found == (distances(given, source)[target], 1, given.n / 2 + 1)

    with ThreadPoolExecutor(3) as pool:
        assert len(list(pool.map(query, range(90)))) == 90


def test_a_graph_without_the_edges_to_some_vertices():
    program = build("""
        const out : vector{Vertex}(int64); const into : vector{Vertex}(int64);
        func add_out(src : Vertex, dst : Vertex, w : int) out[src] += 1000 * dst + w; end
        func add_in(src : Vertex, dst : Vertex, w : int) into[src] += 1000 * dst + w; end
        export func sums(g : Graph, a : vector{Vertex}(bool), b : vector{Vertex}(bool))
                -> (outward : vector{Vertex}(int64), inward : vector{Vertex}(int64))
            var left = g.withoutEdgesTo(a).transpose().withoutEdgesTo(b).transpose();
            left.apply(add_out); left.transpose().apply(add_in);
            outward = out; inward = into;
        end""")
    given, rng = sample(), np.random.default_rng(0)
    for share, threads in [(0, 1), (0.3, 2), (0.6, 7), (1, 2)]:
        a, b = rng.random((2, given.n)) < share
        outward, inward = np.zeros((2, given.n), int)
        for src, dst, w in given.edges:
            if not a[dst] and not b[src]:
                outward[src] += 1000 * dst + w
                inward[dst] += 1000 * src + w
        found = program.sums(given.graph, a, b, threads=threads)
        assert [each.tolist() for each in found] == [outward.tolist(), inward.tolist()]
