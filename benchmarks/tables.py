"""`ogc.csgraph` against SciPy, and tables against the arrays that they hold."""

import argparse
import statistics
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
from measuring import Workload, interleaved, table, timed
from scipy.sparse import csgraph

import ogc

Row = list[object]
_ROWS = 10_000_000
_TURNS = 9


def _medians(
    jobs: dict[str, Callable[[Any], Any]], queries: list[Any], agree: Callable[[Any, Any], bool]
) -> list[float]:
    contenders = {
        name: lambda query, job=job: timed(partial(job, query)) for name, job in jobs.items()
    }
    return [statistics.median(each) for each in interleaved(contenders, queries, agree).values()]


def _against_scipy(graph: ogc.Graph) -> Iterator[Row]:
    whole, rng = graph.to_scipy().astype(float), np.random.default_rng(0)
    for weights, matrix in {"whole": whole, "fractions": whole / 7}.items():
        for sources, count, more in [
            ("1", None, {}),
            ("100", 100, {}),
            ("1, with predecessors", None, {"return_predecessors": True}),
            ("100, with predecessors", 100, {"return_predecessors": True}),
        ]:

            def search(module: Any, indices: Any, matrix: Any = matrix, more: Any = more) -> Any:
                found = module.dijkstra(matrix, indices=indices, **more)
                return found[0] if more else found

            queries = [
                rng.choice(graph.num_vertices, count) for _ in range(_TURNS if count else 31)
            ]
            search(ogc.csgraph, queries[0])  # compiles
            jobs = {"SciPy": partial(search, csgraph), "ogc": partial(search, ogc.csgraph)}
            theirs, ours = _medians(jobs, queries, np.array_equal)
            yield [sources, weights, theirs, ours, theirs / ours]


def _edge_columns() -> Iterator[tuple[str, dict[str, Any], bool]]:
    rng = np.random.default_rng(0)
    ends, weights = rng.integers(0, _ROWS // 10, (2, _ROWS)), rng.random(_ROWS)
    columns = {"source": ends[0], "target": ends[1], "weight": weights}
    yield "random", columns, True
    yield "random, undirected", columns, False
    streets = ogc.graphs.road(_ROWS * 3 // 4).to_pandas()[:_ROWS]
    yield "a sorted road map", {name: streets[name].to_numpy() for name in streets}, True
    names = pd.Series([f"v{number}" for number in range(_ROWS // 10)]).array
    yield "random, named", columns | {"source": names[ends[0]], "target": names[ends[1]]}, True


def _against_arrays() -> Iterator[Row]:
    for name, columns, directed in _edge_columns():
        frame = pd.DataFrame(columns)
        graph = ogc.Graph.from_table(frame, directed=directed)
        makers: list[Callable[[], ogc.Graph]] = [
            partial(ogc.Graph.from_edges, *columns.values(), directed=directed),
            *(
                partial(ogc.Graph.from_table, each, directed=directed)
                for each in (frame, pl.from_arrow(pa.table(frame)), pa.table(frame))
            ),
            partial(graph.with_weights, columns["weight"]),
        ]
        jobs = {str(at): lambda _, make=make: make() for at, make in enumerate(makers)}
        arrays, *others = _medians(jobs, [None] * _TURNS, _are_alike)
        tracemalloc.start()
        size = graph.to_pandas().memory_usage().sum()
        peak = f"{tracemalloc.get_traced_memory()[1] / size:.2f}"
        tracemalloc.stop()
        yield [
            name,
            arrays,
            *(f"{seconds / arrays:.2f}" for seconds in others),
            "" if "named" in name else peak,
        ]  # Arrow's memory is not traced


def _are_alike(first: ogc.Graph, second: ogc.Graph) -> bool:
    return first is second or (first.to_scipy() != second.to_scipy()).nnz == 0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds new-york.wsg")
    parser.add_argument("--tables", nargs="+", choices=("scipy", "frames"))
    args = parser.parse_args()
    if "scipy" in (args.tables or ["scipy"]):
        rows = _against_scipy(Workload.read(args.folder, "new-york").graph)
        print(table(("sources", "weights", "SciPy", "ogc", "times as fast"), rows))
    if "frames" in (args.tables or ["frames"]):
        header = "edges", "`from_edges`", "pandas", "polars", "pyarrow", "`with_weights`"
        print(table((*header, "`to_pandas`: peak / size"), _against_arrays()))


if __name__ == "__main__":
    main()
