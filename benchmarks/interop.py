"""The NetworkX backend against NetworkX, and a distance matrix against SciPy and on Dask."""

import argparse
import statistics
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
from distributed import Client, LocalCluster
from measuring import interleaved, table, timed
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

import ogc

SIDE, ROWS_AT_ONCE = 1000, 50


def _backend_rows(arcs: np.ndarray, queries: list[list[int]]) -> list[list[object]]:
    graph = nx.DiGraph()
    graph.add_weighted_edges_from(arcs.tolist())
    jobs: dict[str, Callable[..., Any]] = {
        "single_source_dijkstra_path_length": lambda s, _, **how: (
            nx.single_source_dijkstra_path_length(graph, s, **how)
        ),
        "dijkstra_path_length": partial(nx.dijkstra_path_length, graph),
        "core_number": lambda *_, **how: nx.core_number(graph, **how),
    }
    rows: list[list[object]] = []
    for name, job in jobs.items():
        job(*queries[0], backend="ogc")  # compiles
        graph.__networkx_cache__.clear()
        first = timed(partial(job, *queries[0], backend="ogc"))[0]
        job(*queries[0], backend="ogc")
        contenders = {
            backend: lambda query, job=job, backend=backend: timed(
                lambda: job(*query, backend=backend)
            )
            for backend in ("ogc", "networkx")
        }
        seconds = interleaved(contenders, queries, lambda a, b: a == b)
        ours, theirs = map(statistics.median, seconds.values())
        rows.append([f"`{name}`", theirs, first, ours, f"{theirs / ours:.1f}"])
    return rows


def _matrix_rows(arcs: np.ndarray, rng: np.random.Generator) -> list[list[object]]:
    src, dst, weights = arcs.T
    count = int(max(src.max(), dst.max())) + 1
    graph = ogc.Graph.from_edges(src, dst, weights, num_vertices=count)
    matrix = csr_array((weights.astype(float), (src, dst)), shape=(count, count))
    sources, targets = rng.choice(src, (2, SIDE))
    ogc.distance_matrix(graph, sources[:2], targets)
    contenders = {
        "ogc": lambda part: timed(lambda: ogc.distance_matrix(graph, part, targets, threads=2)),
        "SciPy": lambda part: timed(lambda: dijkstra(matrix, indices=part)[:, targets]),
    }
    parts = np.split(sources, SIDE // ROWS_AT_ONCE)
    seconds = {k: sum(v) for k, v in interleaved(contenders, parts, np.array_equal).items()}
    seconds["ogc, in one call"], expected = contenders["ogc"](sources)
    cluster = LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    )
    with cluster, Client(cluster) as client:
        on_dask = partial(ogc.distance_matrix, graph, sources, targets, client=client)
        seconds["ogc, on two Dask workers"], found = timed(on_dask)
    if not np.array_equal(found, expected):
        raise SystemExit("Dask disagrees")
    return [[name, time, f"{seconds['SciPy'] / time:.1f}"] for name, time in seconds.items()]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graph", type=Path, help="a DIMACS .gr file, plain or gzipped")
    arcs = np.loadtxt(parser.parse_args().graph, int, comments=("c", "p"), usecols=(1, 2, 3))
    arcs = arcs[arcs[:, 2].argsort()]
    arcs = arcs[
        np.unique(arcs[:, :2], axis=0, return_index=True)[1]
    ]  # the lightest of parallel ones
    rng = np.random.default_rng(0)
    warnings.filterwarnings("ignore", "Note: conversions")
    rows = _backend_rows(arcs, rng.choice(arcs[:, 0], (10, 2)).tolist())
    print(
        table(("function", "NetworkX", "ogc, converting", "ogc, converted", "times as fast"), rows)
    )
    print(table(("matrix", "seconds", "times as fast as SciPy"), _matrix_rows(arcs, rng)))


if __name__ == "__main__":
    main()
