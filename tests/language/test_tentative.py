"""Only final priorities decide between an answer and an error."""

import numpy as np
import pytest
from language.support import INT_MAX, build, marked_line

import ogc

BILLION = 10**9
# Vertex 1 is first offered a priority to which its edge cannot be added.
DETOUR = [(0, 1, 3 * BILLION // 2), (0, 2, 1), (2, 1, 1), (1, 3, BILLION)]
WIDE = 2**40
SOME = "var some = pq.dequeueReadySet().where(is_any)"


def search(
    step="pq.updatePriorityMin(d, p[s] + w);",
    loop="while not pq.finished() {} end",
    order="lower_first",
    type_="int",
    first="0",
    round_="#s1# g.from(pq.dequeueReadySet()).applyUpdatePriority(f);",
):
    return f"""
    type P = {type_};
    const p : vector{{Vertex}}(P) = {"largest" if order == "lower_first" else "smallest"}(P);
    const hops : Ints = 0; const pq : priority_queue{{Vertex}}(P);
    func f(s : Vertex, d : Vertex, w : int)
        {step} % here
    end
    func around[g : Graph](v : Vertex) for u, w in g.neighbors(v) f(v, u, w); end end
    func is_any(v : Vertex) -> yes : bool yes = v >= 0; end
    func one_round(g : Graph) g.from(pq.dequeueReadySet()).applyUpdatePriority(f); end
    export func go(g : Graph, target : Vertex) -> found : vector{{Vertex}}(P)
        p[0] = {first};
        pq = new priority_queue{{Vertex}}(P)(true, "{order}", p, 0);
        {loop.format(round_)}
        found = p;
    end
    """


def graph(edges):
    return ogc.Graph.from_edges(*np.array(edges).T)


def programs(text, **settings):
    """Exact order, and one bucket for everything."""
    return [build(text, ogc.Schedule(delta=delta, **settings)) for delta in (2, WIDE)]


def expect_overflow(program, text, edges, message, target=0):
    for threads in (1, 3):
        with pytest.raises(ogc.ExecutionError, match=message) as caught:
            program.go(graph(edges), target, threads=threads)
        assert caught.value.line == marked_line(text)


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"priority_update": "eager_no_fusion", "vectorize": 16},
        {"priority_update": "lazy", "window": 1},
        {"priority_update": "lazy", "direction": "DensePull"},
    ],
    ids=str,
)
def test_each_strategy(settings):
    text = search()
    for program in programs(text, **settings):
        for threads in (1, 3):
            assert program.go(graph(DETOUR), 0, threads=threads).tolist() == [0, 2, 1, BILLION + 2]
        back = [*DETOUR, (3, 0, 2 * BILLION), (3, 2, 2 * BILLION + 1)]
        expect_overflow(program, text, back, r"1000000002 \+ 2000000000 overflows int")


def test_with_no_schedule():
    assert build(search()).go(graph(DETOUR), 0).tolist() == [0, 2, 1, BILLION + 2]


@pytest.mark.parametrize(
    ("shape", "expected"),
    [
        ({"step": "if p[s] + w < p[d] pq.updatePriorityMin(d, p[s] + w); end"}, 2 + BILLION),
        ({"step": "pq.updatePriorityMin(d, min(p[s] + w, INT_MAX - 1) - 1);"}, BILLION - 1),
        ({"step": "pq.updatePriorityMin(d, int64(p[s]) * 2 + w);"}, 6 + BILLION),
        ({"step": "if pq.updatePriorityMin(d, p[s] + w) hops[d] = hops[s] + 1; end"}, 2 + BILLION),
        ({"step": "pq.updatePriorityMax(d, p[s] - w);", "order": "higher_first"}, -2 - BILLION),
        ({"type_": "uint", "first": f"{2 * BILLION}"}, 2 + 3 * BILLION),
        (
            {
                "step": "pq.updatePriorityMin(d, p[s] + w / 2);",
                "first": f"{INT_MAX - 5 * BILLION // 4}",
            },
            INT_MAX - 3 * BILLION // 4,
        ),
        ({"loop": "while true if pq.finished() break; end {} end"}, 2 + BILLION),
        ({"loop": "for i in 0:9 {} end"}, 2 + BILLION),
        ({"round_": "#s1# pq.dequeueReadySet().applyUpdatePriority(around[g]);"}, 2 + BILLION),
        ({"round_": f"{SOME}; #s1# g.from(some).applyUpdatePriority(f);"}, 2 + BILLION),
        ({"round_": "one_round(g);"}, 2 + BILLION),
    ],
    ids=[
        *("guarded", "capped", "narrowed", "carrying", "falling"),
        *("unsigned", "null", "break", "counted", "neighbours", "where", "called"),
    ],
)
def test_other_shapes(shape, expected):
    text = search(**shape)
    for program in programs(text):
        assert program.go(graph(DETOUR), 0)[3] == expected
        expect_overflow(program, text, [*DETOUR, (3, 4, INT_MAX), (4, 5, INT_MAX)], "overflows")


@pytest.mark.parametrize(
    "loop",
    [
        "while not pq.finishedVertex(target) {} end",
        "while pq.finished() == false and pq.finishedVertex(target) == false {} end",
        "while true if pq.finished() or pq.finishedVertex(target) break; end {} end",
    ],
    ids=["condition", "conjunction", "break"],
)
def test_a_search_that_stops_early_ignores_what_lies_beyond_its_target(loop):
    text = search(loop=loop)
    edges = [*DETOUR, (3, 4, 2 * BILLION)]
    for program in programs(text):
        assert program.go(graph(edges), 1)[1] == 2
        for target in (3, 4):
            expect_overflow(program, text, edges, "overflows int", target)


def test_a_search_that_only_asks_about_a_vertex_ignores_nothing():
    text = search(loop="while not pq.finished() hops[0] += pq.finishedVertex(target); {} end")
    for program in programs(text):
        expect_overflow(program, text, [*DETOUR, (3, 4, 2 * BILLION)], "overflows int", target=1)


@pytest.mark.parametrize("offer", ["p[s] + w", "p[s] + w * 1"], ids=["step", "other"])
@pytest.mark.parametrize("heavy", [INT_MAX, INT_MAX - 3], ids=["overflow", "null"])
def test_a_window_passes_over_no_overflow(heavy, offer):
    """Both ends of the heavy edge lie in the window, and a second search has the light edges."""
    edges = [(0, 1, 1), (1, 2, 2), (2, 1, heavy), *((v, v + 1, 900) for v in range(2, 20))]
    text, reused = search(f"pq.updatePriorityMin(d, {offer});"), graph(edges)
    program = build(text, ogc.Schedule(delta=2, window=100))
    for _ in range(3):
        with pytest.raises(ogc.ExecutionError, match="overflows"):
            program.go(reused, 0)


def test_a_pulled_level_passes_over_no_overflow():
    """The last level has no vertex left to reach, so a pull would read none of its edges."""
    ends = np.divmod(np.arange(100), 10)
    edges = [(u, v, 3 * BILLION // 2) for u, v in zip(*ends, strict=True)]
    text = search()
    expect_overflow(
        build(text, ogc.Schedule(delta=BILLION, pull=1000, window=0)), text, edges, "overflows"
    )
