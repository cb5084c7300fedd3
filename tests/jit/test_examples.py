"""The functions in examples/, against independent answers and their `.gt` forms."""

import ast
import itertools
import runpy
from functools import cache
from pathlib import Path

import igraph
import numpy as np
import pytest
from ogc.api.jit.function import bind
from ogc.api.running.compiler import choices_of
from ogc.api.running.schedules import program_source
from ogc.frontend.plan import Plan
from ogc.tools import opt
from scipy.sparse.csgraph import dijkstra, minimum_spanning_tree
from support import PARALLELIZATIONS, random_edges
from trust import reference
from trust.generated import SOAK
from trust.sharing import verify_sharing

import ogc

ROOT, N, FAR = Path(__file__).parents[2], 150, 2**31 - 1
SRC, DST, WEIGHTS = random_edges(7, N, 700, (1, 9))
GRAPH = ogc.Graph.from_edges(*(a[SRC != DST] for a in (SRC, DST, WEIGHTS)), num_vertices=N)
BOTH_WAYS = ogc.Graph.from_scipy(GRAPH.to_scipy(), directed=False)
U, V, W = GRAPH.to_pandas().to_numpy().T
DEPARTS = np.random.default_rng(0).integers(0, 60, len(U)).astype(np.int32)
BOUNDS = 0.9 * dijkstra(GRAPH.to_scipy().T, indices=9)


def relaxed(first, offer, sign, null):
    rows = [[(V[e], e) for e in np.flatnonzero(u == U)] for u in range(N)]
    best = reference.relaxed(rows, {0: first}, lambda p, u, v, e: offer(p, e), sign)
    return [best.get(v, null) for v in range(N)]


def distances():
    return np.minimum(dijkstra(GRAPH.to_scipy(), indices=0), FAR)


def brandes():
    return igraph.Graph(N, np.c_[U, V].tolist(), True).betweenness(weights=W.tolist())


# The `.gt` form, its entry and the arguments of each form, what to compare, and the answer.
EXAMPLES = {
    "sssp": ("apps", "sssp", [GRAPH, 0], [GRAPH, 0], np.array, distances),
    "kcore": (
        *("apps", "kcore", [BOTH_WAYS], [BOTH_WAYS], np.array),
        lambda: igraph.Graph(N, np.c_[U, V].tolist()).simplify().coreness(),
    ),
    "astar": (
        *("apps", "with_bounds", [GRAPH, 0, 9, BOUNDS], [GRAPH, 0, 9, 0, BOUNDS]),
        *(lambda dist: dist[9], lambda: distances()[9]),
    ),
    "widest": (
        *("examples", "widest", [GRAPH, 0], [GRAPH, 0], np.array),
        lambda: relaxed(FAR, lambda p, e: min(p, W[e]), -1, -FAR - 1),
    ),
    "timetable": (
        *("examples", "earliest", [GRAPH, DEPARTS, 0, 1], [GRAPH, DEPARTS, 0, 1], np.array),
        lambda: relaxed(1, lambda p, e: DEPARTS[e] + W[e] if p <= DEPARTS[e] else None, 1, FAR),
    ),
    "prim": (
        *("examples", "prim", [BOTH_WAYS], [BOTH_WAYS]),
        lambda forest: BOTH_WAYS.to_pandas()["weight"][forest].sum(),
        lambda: minimum_spanning_tree(BOTH_WAYS.to_scipy()).sum(),
    ),
    "betweenness": (
        *("apps", "of_vertices", [GRAPH, range(N)], [GRAPH, range(N), FAR, [1] * N, [0] * N]),
        *(np.array, brandes),
    ),
}


@cache
def function_of(name):
    found = runpy.run_path(str(ROOT / f"examples/{name}.py")).values()
    return next(each for each in found if isinstance(each, ogc.JitFunction))


def legal_schedules(choices):
    for (strategy, direction), is_parallel in choices.loops.items():
        deltas = [None, 4] if "delta" in choices.numbers else [None]
        for how, delta in itertools.product(PARALLELIZATIONS if is_parallel else [None], deltas):
            yield ogc.Schedule(
                priority_update=strategy, direction=direction, parallelization=how, delta=delta
            )
    yield ogc.Schedule(priority_update="heap")


@pytest.mark.parametrize("name", EXAMPLES)
def test_answers_and_schedules(name, tally):
    folder, entry, arguments, gt_arguments, compared, answer = EXAMPLES[name]
    function, path = function_of(name), ROOT / folder / f"{name}.gt"
    source, gt_source = bind(function, arguments, {}).program, program_source(path)
    choices = choices_of(source, {}).get("s1")
    assert choices == choices_of(gt_source, {}, entry).get("s1")
    for schedule in [None, *(legal_schedules(choices) if choices and SOAK else [])]:
        found = function(*arguments, schedule=schedule, threads=2)
        assert np.allclose(compared(found), answer(), rtol=1e-12, atol=0), schedule
        if SOAK:
            verify_sharing(source, Plan.of(schedule or ogc.Schedule()))
            by_gt = getattr(ogc.compile(path, schedule=schedule), entry)(*gt_arguments)
            assert found.dtype == by_gt.dtype
            assert name == "astar" or np.allclose(found, by_gt, rtol=1e-12, atol=0)
        tally["schedules of Python examples"] += 1


@pytest.mark.parametrize("name", EXAMPLES)
def test_it_is_at_most_half_as_long(name):
    def code_lines(lines, comment):
        return sum(bool(line.strip()) and not line.strip().startswith(comment) for line in lines)

    text = (ROOT / f"examples/{name}.py").read_text()
    function = text.splitlines()[ast.parse(text).body[-1].decorator_list[0].lineno - 1 :]
    gt = (ROOT / EXAMPLES[name][0] / f"{name}.gt").read_text().splitlines()
    assert 2 * code_lines(function, "#") <= code_lines(gt, "%")


@pytest.mark.parametrize("name", EXAMPLES)
def test_ogc_opt_reads_it(name, capsys):
    assert opt.main([str(ROOT / f"examples/{name}.py")]) == 0
    assert capsys.readouterr().out.strip() == function_of(name).ir(*EXAMPLES[name][2]).strip()
