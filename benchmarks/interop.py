"""The NetworkX backend against NetworkX."""

import argparse
import statistics
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
from measuring import interleaved, table, timed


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


if __name__ == "__main__":
    main()
