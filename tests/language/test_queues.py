"""The priority queue, against a dictionary and against Dijkstra's search."""

import math

import numpy as np
import pytest
from language.support import INT_MAX, THREADS, best_first, build, distances, sample

import ogc

NULLS = {
    "int": (INT_MAX, -(2**31)),
    "uint": (2**32 - 1, 0),
    "int64": (2**63 - 1, -(2**63)),
    "float": (math.inf, -math.inf),
    "double": (math.inf, -math.inf),
}
KINDS = [(kind, order) for kind in NULLS for order in ("lower_first", "higher_first")]

DRAIN = """
func note_NAME[turn : Ints, round : int](v : Vertex) turn[v] += round; end
export func drain_NAME(p : vector{Vertex}(KIND)) -> turn : Ints
    turn = 0;
    var pq = new priority_queue{Vertex}(KIND)(true, "ORDER", p);
    var round = 0;
    while not pq.finished()
        round += 1;
        #NAME# pq.dequeueReadySet().applyUpdatePriority(note_NAME[turn, round]);
    end
end
"""


def spell(text, kind, order):
    return text.replace("NAME", f"{kind}_{order}").replace("KIND", kind).replace("ORDER", order)


def scattered(kind, rng):
    """Crowded around zero, and spread over the whole type."""
    most, least = NULLS[kind]
    if math.isinf(most):
        near = rng.integers(-60, 60, 25) / 4
        return [*near.tolist(), *(rng.integers(-999, 999, 10) * 2.0**30).tolist(), -0.0, 0.0]
    near = rng.integers(max(least + 1, -60), 60, 25).tolist()
    return [*near, *rng.integers(least + 1, most, 10).tolist(), least + 1, most - 1]


@pytest.mark.parametrize("deltas", [(None,), (3, 64, 1000003)])
def test_buckets_come_in_order(deltas):
    text = "".join(spell(DRAIN, *pair) for pair in KINDS)
    for delta in deltas:
        for buckets, threads in zip((128, 5, 1), THREADS, strict=True):
            program = build(text, ogc.Schedule(delta=delta, num_buckets=buckets))
            for kind, order in KINDS:
                higher = order == "higher_first"
                values = scattered(kind, np.random.default_rng(buckets))
                keys = [value // delta if delta else value for value in values]
                turn = {k: i + 1 for i, k in enumerate(sorted(set(keys), reverse=higher))}
                drain = getattr(program, f"drain_{kind}_{order}")
                found = drain([*values, NULLS[kind][higher]], threads=threads)
                assert found.tolist() == [*map(turn.get, keys), 0], (kind, order, delta)


SCRIPTED = """
func show(v : Vertex) print v; end
export func play(p : Ints, action : Ints, at : Ints, value : Ints)
    var pq = new priority_queue{Vertex}(int)(false, "lower_first", p);
    for i in 0:200
        if action[i] == 0 print pq.updatePriorityMin(at[i], value[i]);
        elif action[i] == 1 print pq.updatePriorityMax(at[i], value[i]);
        elif action[i] == 2 print pq.updatePrioritySum(at[i], value[i] - 20, 5);
        elif action[i] == 3 pq.updatePriority(at[i], value[i]);
        elif action[i] == 4 print pq.finishedVertex(at[i]), pq.finished(), pq.getNextPriority();
        else
            pq.dequeueReadySet().apply(show);
            print pq.getCurrentPriority();
        end
    end
end
"""


def play(priorities, steps):
    p, out, current = list(priorities), [], -math.inf
    bucket = {v: value for v, value in enumerate(p) if value != INT_MAX}
    for action, v, value in steps:
        lowest = min(bucket.values(), default=INT_MAX)
        if action == 4:
            out += [not bucket or p[v] < lowest, not bucket, lowest]
        elif action == 5:
            ready = sorted(u for u in bucket if bucket[u] == lowest)
            bucket = {u: key for u, key in bucket.items() if key != lowest}
            current = lowest if ready else current
            out += [*ready, current]
        else:
            old, summed = p[v], p[v] + value - 20
            summed = old if old == INT_MAX else min(old, max(summed, 5)) if value < 20 else summed
            p[v] = (min(old, value), max(old, value), summed, value)[action]
            out += [p[v] != old] * (action != 3)
            if p[v] != old or action == 3:
                bucket[v] = max(p[v], current)
    return [str(int(item)) for item in out]


def test_any_sequence_of_operations(capsys):
    program = build(SCRIPTED)
    for seed in range(30):
        rng = np.random.default_rng(seed)
        priorities = [*rng.integers(0, 40, 8).tolist(), *[INT_MAX] * 192]
        steps = rng.integers(0, (6, 12, 40), (200, 3))
        program.play(priorities, *steps.T, threads=THREADS[seed % 3])
        assert capsys.readouterr().out.split() == play(priorities, steps.tolist()), seed


SEARCHES = """
const dist : Ints = INT_MAX;
const parent : Ints = -1;
const pq : Queue;
const far : vector{Vertex}(int64) = smallest(int64);
const down : priority_queue{Vertex}(int64);
func relax(s : Vertex, d : Vertex, w : int)
    var through = dist[s] + w;
    if through < dist[d] pq.updatePriorityMin(d, through); parent[d] = s; end
end
func descend(s : Vertex, d : Vertex, w : int)
    down.updatePriorityMax(d, far[s] - w * int64(1000000007));
end
export func both(g : Graph, first : int, target : Vertex)
        -> (a : Ints, b : Ints, c : vector{Vertex}(int64))
    dist[0] = first; far[0] = 5;
    pq = new priority_queue{Vertex}(int)(true, "lower_first", dist, 0);
    down = new priority_queue{Vertex}(int64)(true, "higher_first", far, 0);
    while not pq.finishedVertex(target)
        g.from(pq.dequeueReadySet()).applyUpdatePriority(relax);
    end
    while not down.finished()
        g.from(down.dequeueReadySet()).applyUpdatePriority(descend);
    end
    a = dist; b = parent; c = far;
end
"""


@pytest.mark.parametrize("strategy", ["eager_with_fusion", "eager_no_fusion", "lazy"])
def test_two_queues_with_negative_priorities(strategy):
    given = sample(weights=lambda rng, m: rng.integers(0, 9, m) ** 6)
    weight_of, shortest = {(s, d): w for s, d, w in given.edges}, distances(given)
    shifted = [d if d == INT_MAX else d - 5000 for d in shortest]
    falling = best_first(given, {0: 5}, lambda d, w: d - w * 1000000007, -(2**63), -1)
    for delta, buckets, threads in [(3, 1, 2), (777, 3, 7), (2**40 + 1, 128, 2), (64, 64, 1)]:
        schedule = ogc.Schedule(priority_update=strategy, delta=delta, num_buckets=buckets)
        program = build(SEARCHES, schedule)
        dist, parent, far = program.both(given.graph, -5000, given.n - 1, threads=threads)
        assert (dist.tolist(), far.tolist()) == (shifted, falling)
        for v in np.flatnonzero(parent >= 0):
            assert dist[v] == dist[parent[v]] + weight_of[parent[v], v]
        assert program.both(given.graph, -5000, 17, threads=threads)[0][17] == shifted[17]


PEEL = """
const degree : vector{Vertex}(uint);
const pq : priority_queue{Vertex}(uint);
const visits : int;
func peel(s : Vertex, d : Vertex)
    var k : int = pq.get_current_priority();
    pq.updatePrioritySum(d, -1, k);
    visits += 1;
end
export func cores(g : Graph) -> (core : vector{Vertex}(uint), rounds : int, edges : int)
    degree = g.transpose().getOutDegreesUint();
    pq = new priority_queue{Vertex}(uint)(false, false, degree, 1, 0, true, -1);
    while not pq.finished()
        rounds += 1;
        g.from(pq.dequeue_ready_set()).applyUpdatePriority(peel);
        print pq.getCurrentPriority();
    end
    core = degree; edges = visits;
end
"""


@pytest.mark.parametrize("strategy", [None, "eager_no_fusion", "lazy", "lazy_constant_sum"])
def test_a_loop_with_extra_statements_runs_them_all(strategy, capsys):
    given = sample(m=6000)
    src, dst, _ = np.array(given.edges).T
    core, alive, levels = np.bincount(dst, minlength=given.n), np.ones(given.n, bool), []
    while alive.any():
        levels.append(core[alive].min())
        ready = alive & (core == levels[-1])
        alive &= ~ready
        lost = np.bincount(dst[ready[src]], minlength=given.n)
        core[alive] = np.maximum(core - lost, levels[-1])[alive]
    program = build(PEEL, ogc.Schedule(priority_update=strategy))
    for threads in THREADS:
        found, rounds, edges = program.cores(given.graph, threads=threads)
        assert (found.tolist(), rounds, edges) == (core.tolist(), len(levels), len(src))
        assert capsys.readouterr().out.split() == list(map(str, levels))


HIDDEN = """
const p : Ints = INT_MAX;
const hops : Ints = INT_MAX;
const pq : Queue;
func lower(v : Vertex, depth : int)
    if depth > 0 lower(v, depth - 1); else pq.updatePriorityMin(v, 1); end
end
func twice(s : Vertex, d : Vertex) pq.updatePriorityMin(d, 2); lower(d, 1); end
export func recursive(g : Graph) -> size : int
    p[0] = 0;
    pq = new priority_queue{Vertex}(int)(false, "lower_first", p, 0);
    g.from(pq.dequeueReadySet()).applyUpdatePriority(twice);
    size = pq.dequeueReadySet().size();
end
func step(s : Vertex, d : Vertex) hops[d] min= hops[s] + 1; pq.updatePriorityMin(d, 0); end
export func levels(g : Graph) -> result : Ints
    p[0] = 0; hops[0] = 0;
    pq = new priority_queue{Vertex}(int)(false, "lower_first", p, 0);
    while not pq.finished() g.from(pq.dequeueReadySet()).applyUpdatePriority(step); end
    result = hops;
end
func drop(s : Vertex, d : Vertex) p[d] min= -1; hops[s] min= 0; end
export func bypassed(g : Graph) -> result : Ints
    p = 0;
    var q = new priority_queue{Vertex}(int)(false, "lower_first", p);
    while not q.finished() g.from(q.dequeueReadySet()).applyUpdatePriority(drop); end
    result = hops;
end
"""


def test_the_default_schedule_keeps_the_meaning():
    given, program = sample(), build(HIDDEN)
    sources = [s for s, _, _ in given.edges]
    for threads in THREADS:
        assert program.recursive(given.graph, threads=threads) == sources.count(0)
        levels = program.levels(given.graph, threads=threads)
        assert levels.tolist() == best_first(given, {0: 0}, lambda d, _: d + 1, INT_MAX)
        ran = program.bypassed(given.graph, threads=threads) == 0
        assert np.flatnonzero(ran).tolist() == sorted(set(sources))
