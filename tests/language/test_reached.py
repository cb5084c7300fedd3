"""The vertices that a search has reached, and lists in reverse."""

import math

import numpy as np
import pytest
from language.support import THREADS, build
from language.test_queues import KINDS, NULLS, scattered, spell

import ogc

N = 3000
REACHED = """
export func given_NAME(p : vector{Vertex}(KIND)) -> (all : Set, order : list{Vertex})
    var pq = new priority_queue{Vertex}(KIND)(false, "ORDER", p);
    pq.dequeueReadySet();
    return pq.getReached(), pq.getReachedInOrder();
end
export func reused_NAME(p : vector{Vertex}(KIND), fills : list{KIND}) -> found : list{list{Vertex}}
    par_for i in 0:2 * fills.size()
        var x : vector{Vertex}(KIND) = fills[i / 2];
        var pq = new priority_queue{Vertex}(KIND)(false, "ORDER", x);
        for v in 400 * i:400 * i + 500 pq.updatePriority(v, p[v]); end
        var members : list{Vertex};
        for v in pq.getReached() members.append(v); end
        found.append(members);
        found.append(pq.getReachedInOrder());
    end
end
"""


def nulls(kind, order):
    null = NULLS[kind][order == "higher_first"]
    if not math.isinf(null):
        return [null]
    return [null, math.copysign(np.finfo("f4" if kind == "float" else "f8").max, null), math.nan]


def priorities(kind, order, rng):
    """Few and tied, many and spread, and many that differ only in their last bits."""
    best = NULLS[kind][order == "lower_first"]
    few = [*scattered(kind, rng), best, *nulls(kind, order)]
    spread = rng.integers(1, 2**24, N).tolist()
    yield [few[i] for i in rng.integers(0, len(few), N)]
    yield spread
    yield [best, *(1 + each % 700 for each in spread[1:])]
    yield [few[-1]] * N
    yield [each if each % 200 == 0 else few[-1] for each in spread]


def reached(values, kind, order):
    members = [v for v, p in enumerate(values) if p == p and p not in nulls(kind, order)]
    return [members, sorted(members, key=values.__getitem__, reverse=order == "higher_first")]


def test_the_reached_vertices_of_every_type_and_order():
    program = build("".join(spell(REACHED, *pair) for pair in KINDS))
    rng = np.random.default_rng(0)
    for kind, order in KINDS:
        given, reused = (getattr(program, f"{f}_{kind}_{order}") for f in ("given", "reused"))
        fills = [nulls(kind, order)[0], 5, nulls(kind, order)[-1]]
        for values in priorities(kind, order, rng):
            assert [each.tolist() for each in given(values)] == reached(values, kind, order)
            expected = []
            for i in range(6):
                x = [p if 0 <= v - 400 * i < 500 else fills[i // 2] for v, p in enumerate(values)]
                expected += reached(x, kind, order)
            for threads in THREADS:
                found = reused(values, fills, threads=threads)
                assert [each.tolist() for each in found] == expected, (kind, order)


def test_a_reversed_list_is_a_new_one():
    program = build("""
        func kept(x : list{int}) -> same : list{int} same = x; end
        export func f(x : list{int}) -> (back : list{int}, again : list{int}, last : int,
                rows : list{vector[2](bool)}, lists : list{list{int}}, seen : list{int})
            back = kept(x.reversed());
            again = x.reversed().reversed();
            x.append(9);
            last = x.reversed()[0] + x.reversed().pop();
            rows = {{true, false}, {false, false}};
            lists = {x.reversed(), {}};
            for item in back.reversed() seen.append(item); back.append(item); end
            return back, again, last, rows.reversed(), lists.reversed(), seen;
        end""")
    for x in ([], [1], [3, 1, 2]):
        back, again, last, rows, lists, seen = program.f(x)
        assert (back.tolist(), again.tolist(), seen.tolist()) == (x[::-1] + x, x, x)
        assert (last, rows.tolist()) == (9 + [*x, 9][0], [[False, False], [True, False]])
        assert [each.tolist() for each in lists] == [[], [9, *x[::-1]]]


@pytest.mark.parametrize("method", ["getReached", "getReachedInOrder"])
def test_an_applied_function_cannot_ask(method):
    with pytest.raises(ogc.CompileError, match="cannot ask for the reached vertices"):
        build(f"""const pq : Queue;
            func ask(v : Vertex) var all = pq.{method}(); end
            export func f(g : Graph) g.getVertices().apply(ask); end""")
