"""`dequeueVertex` and `getBestPriority`, which see through the buckets."""

import numpy as np
import pytest
from language.support import INT_MAX, build, distances, marked_line, sample

import ogc

SORT = """
    func idle(src : Vertex, dst : Vertex) end
    export func f(g : Graph, x : vector{Vertex}(T)) -> (order : list{Vertex}, best : list{T})
        var pq = new priority_queue{Vertex}(T)(true, "%s", x);
        while not pq.finished()
            best.append(pq.getBestPriority());
            order.append(pq.dequeueVertex());
        end
        best.append(pq.getBestPriority());
        #s1# g.from(pq.dequeueReadySet()).applyUpdatePriority(idle);
    end"""


@pytest.mark.parametrize("type_", ["int", "uint", "int64", "float", "double"])
@pytest.mark.parametrize(("order", "sign"), [("lower_first", 1), ("higher_first", -1)])
def test_vertices_come_in_the_order_of_priority_and_then_of_number(type_, order, sign):
    given = sample()
    x = np.random.default_rng(0).integers(1, 99, given.n) * 2**25 - 2**31 * (type_ != "uint")
    expected = np.argsort(sign * x, kind="stable")
    for numbers in ({"delta": 1}, {"delta": 2**28, "num_buckets": 2}, {"delta": 10**12}):
        program = build(f"type T = {type_};" + SORT % order, ogc.Schedule(**numbers))
        found, best = program.f(given.graph, x)
        assert (found.tolist(), best[:-1].tolist()) == (expected.tolist(), x[expected].tolist())
        assert sign * float(best[-1]) > (sign * x).max()


@pytest.mark.parametrize("delta", [1, 64])
def test_single_vertices_and_whole_buckets_mix(delta):
    given, text = (
        sample(),
        """
        const dist : Ints = INT_MAX;
        const pq : Queue;
        func relax(src : Vertex, dst : Vertex, w : int)
            pq.updatePriorityMin(dst, dist[src] + w);
        end
        export func f(g : Graph, limit : int) -> d : Ints
            dist[0] = 0;
            pq = new Queue(true, "lower_first", dist, 0);
            while pq.getBestPriority() <= limit
                var v = pq.dequeueVertex();
                for u, w in g.neighbors(v) relax(v, u, w); end
                if mod(v, 9) == 0 #s1# g.from(pq.dequeueReadySet()).applyUpdatePriority(relax); end
            end
            return dist;
        end""",
    )
    program, expected = build(text, ogc.Schedule(delta=delta)), np.array(distances(given))
    for limit in (40, INT_MAX - 1):
        found = program.f(given.graph, limit)
        assert found.clip(0, limit + 1).tolist() == expected.clip(0, limit + 1).tolist()


def test_an_empty_queue_has_no_vertex():
    text = """export func f(g : Graph)
            var pq = new Queue(false, "lower_first", new Ints(INT_MAX));
            pq.dequeueVertex(); % here
        end"""
    with pytest.raises(ogc.ExecutionError, match="empty queue") as caught:
        build(text).f(sample().graph)
    assert caught.value.line == marked_line(text)
