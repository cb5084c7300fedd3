"""The functions in examples/ against their `.gt` forms, and shortest paths against Numba.

usage: python benchmarks/python_functions.py FOLDER [NAME...]

It needs Numba, which ogc does not depend on.
"""

import runpy
import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numba  # pyright: ignore[reportMissingImports]
import numpy as np
from measuring import APPS, Workload, interleaved, table, timed

import ogc

EXAMPLES = APPS.parent / "examples"
FAR = np.iinfo(np.int32).max
SECONDS_PER_FORM = 8
BETWEENNESS_ARCS = 50_000_000
"""How many its searches come to in all."""


@numba.njit
def dijkstra(offsets: Any, targets: Any, weights: Any, source: int) -> np.ndarray:
    """The binary heap is an array of words, each with a distance above its vertex."""
    dist = np.full(len(offsets) - 1, FAR, np.int32)
    heap, size = np.empty(len(targets) + 1, np.int64), 1
    dist[source], heap[0] = 0, source
    while size:
        first, size = heap[0], size - 1
        last, hole = heap[size], 0
        while 2 * hole + 1 < size:
            child = 2 * hole + 1 + (heap[2 * hole + 2] < heap[2 * hole + 1])
            if last <= heap[child]:
                break
            heap[hole], hole = heap[child], child
        heap[hole] = last
        u, reached = first & 0xFFFFFFFF, first >> 32
        if reached > dist[u]:
            continue
        for arc in range(offsets[u], offsets[u + 1]):
            v, offer = targets[arc], reached + weights[arc]
            if offer < dist[v]:
                dist[v], entry, hole = offer, offer << 32 | v, size
                while hole and entry < heap[(hole - 1) >> 1]:
                    heap[hole], hole = heap[(hole - 1) >> 1], (hole - 1) >> 1
                heap[hole], size = entry, size + 1
    return dist


class Pair(NamedTuple):
    """Each form takes a source and a target."""

    name: str
    python: Callable[[int, int], Any]
    gt: Callable[[int, int], Any]


def example(name: str, function: str | None = None) -> Any:
    return runpy.run_path(str(EXAMPLES / f"{name}.py"))[function or name]


def _pairs(graph: ogc.Graph, queries: list[tuple[int, int]]) -> Iterator[Pair]:
    n, rng = graph.num_vertices, np.random.default_rng(0)
    for name, folder in (("sssp", APPS), ("widest", EXAMPLES)):
        python, gt = example(name), getattr(ogc.compile(folder / f"{name}.gt"), name)
        yield Pair(name, lambda s, _, f=python: f(graph, s), lambda s, _, f=gt: f(graph, s))
    for name, folder in (("kcore", APPS), ("prim", EXAMPLES)):
        python, gt = example(name), getattr(ogc.compile(folder / f"{name}.gt"), name)
        yield Pair(name, lambda *_, f=python: f(graph), lambda *_, f=gt: f(graph))

    astar, with_bounds = example("astar"), ogc.compile(APPS / "astar.gt").with_bounds
    bounds = {t: 0.8 * ogc.sssp(graph.reverse(), t).distances for _, t in queries}
    yield Pair(
        "astar",
        lambda s, t: astar(graph, s, t, bounds[t])[t],
        lambda s, t: with_bounds(graph, s, t, 0, bounds[t])[t],
    )

    # Each edge leaves once its later end has been reached, so the search goes everywhere.
    ends = graph.to_pandas()[["source", "target"]].to_numpy()
    earliest, by_gt = example("timetable", "earliest"), ogc.compile(EXAMPLES / "timetable.gt")
    departs = {
        s: (2 * np.nan_to_num(ogc.sssp(graph, s).distances, posinf=0))[ends].min(1).astype("i4")
        for s, _ in queries
    }
    yield Pair(
        "timetable",
        lambda s, _: earliest(graph, departs[s], s, 0),
        lambda s, _: by_gt.earliest(graph, departs[s], s, 0),
    )

    brandes, of_vertices = example("betweenness"), ogc.compile(APPS / "betweenness.gt").of_vertices
    sources = np.sort(rng.integers(0, n, max(2, BETWEENNESS_ARCS // (2 * graph.num_edges))))
    once, no_leaves = np.ones(n, np.int32), np.zeros(n, np.int32)
    yield Pair(
        "betweenness",
        lambda *_: brandes(graph, sources),
        lambda *_: of_vertices(graph, sources, FAR, once, no_leaves),
    )


def _medians(forms: dict[str, Any], queries: list[tuple[int, int]]) -> tuple[float, float, float]:
    """The seconds of each of two forms, and the first's share of the second's time, run by run."""
    contenders = {name: lambda q, f=form: timed(partial(f, *q)) for name, form in forms.items()}
    interleaved(contenders, queries[:2], np.allclose)  # compiles, and lets the graph prepare
    once = max(map(sum, interleaved(contenders, queries, np.allclose).values()))
    repeats = max(2, round(SECONDS_PER_FORM / once))
    first, second = interleaved(contenders, queries * repeats, np.allclose).values()
    share = np.median(np.divide(first, second))
    return float(np.median(first)), float(np.median(second)), float(share)


def _report(name: str, graph_name: str, figures: tuple[float, ...]) -> None:
    print(f"| {name} | {graph_name} | {' | '.join(f'{x:.3g}' for x in figures)} |", flush=True)


def main(folder: str, *names: str) -> None:
    print(table(["program", "graph", "Python", "the other", "ratio"], []), end="")
    for graph_name in ("new-york", "road"):
        work = Workload.read(Path(folder), graph_name)
        graph, queries = work.graph, work.queries[:3]
        for name, python, gt in _pairs(graph, queries):
            if name in names or not names:
                _report(name, graph_name, _medians({"py": python, "gt": gt}, queries))
        if "numba" in names or not names:
            matrix, sssp = graph.to_scipy(), example("sssp")
            heap = partial(dijkstra, matrix.indptr, matrix.indices, matrix.data.astype(np.int32))
            forms = {
                "py": lambda s, _, f=sssp, g=graph: f(g, s),
                "numba": lambda s, _, f=heap: f(s),
            }
            _report("sssp against Numba", graph_name, _medians(forms, queries))


if __name__ == "__main__":
    main(*sys.argv[1:])
