# pyright: reportMissingImports=false, reportAttributeAccessIssue=false
"""Peers that are Python libraries. Each gets its own graph before the clock starts."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from measuring import Contender, Workload, timed
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra


def matrix_of(workload: Workload) -> Any:
    """Straight from the file, so that the peers do not depend on ogc's reader."""
    path = workload.stem.with_suffix(".wsg")
    arcs, vertices = np.fromfile(path, "<i8", 2, offset=1).tolist()
    offsets = np.fromfile(path, "<i8", vertices + 1, offset=17).astype(np.int32)
    pairs = np.fromfile(path, "<i4", 2 * arcs, offset=17 + 8 * (vertices + 1))
    rows = (pairs[1::2].astype(np.float64), pairs[::2].copy(), offsets)
    return csr_array(rows, shape=(vertices, vertices))


class Libraries:
    """The graph must be undirected."""

    def __init__(self, workload: Workload, threads: int) -> None:
        self.matrix, self.threads = matrix_of(workload), threads
        self.count = workload.graph.num_vertices

    def contenders(self, job: str) -> dict[str, Contender]:
        runs: dict[str, Callable[[int, int], tuple[float, Any]]] = {}
        if job in ("SSSP", "wBFS"):
            runs = {"SciPy": self._scipy, "NetworKit": self._nk_sssp, "igraph": self._ig_sssp}
        elif job == "PPSP":
            runs = {"NetworKit": self._nk_ppsp, "igraph": self._ig_ppsp}
        elif job == "k-core":
            runs = {"NetworKit": self._nk_cores, "igraph": self._ig_cores}
        return {name: lambda query, run=run: run(*query) for name, run in runs.items()}

    @cached_property
    def _edges(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        arcs = self.matrix.tocoo()
        once = arcs.row < arcs.col
        return arcs.row[once].astype(np.int64), arcs.col[once].astype(np.int64), arcs.data[once]

    @cached_property
    def _networkit(self) -> tuple[Any, Any]:
        import networkit

        networkit.setNumberOfThreads(self.threads)
        graph = networkit.Graph(self.count, weighted=True)
        graph.addEdges((self._edges[2], self._edges[:2]))
        return networkit, graph

    @cached_property
    def _igraph(self) -> tuple[Any, Any]:
        import igraph

        return igraph.Graph(self.count, np.stack(self._edges[:2], axis=1)), self._edges[2]

    def _scipy(self, source: int, target: int) -> tuple[float, Any]:
        return timed(lambda: dijkstra(self.matrix, indices=source))

    def _nk_sssp(self, source: int, target: int) -> tuple[float, Any]:
        networkit, graph = self._networkit
        search = networkit.distance.Dijkstra(graph, source, storePaths=False)
        seconds, distances = timed(lambda: search.run().getDistances(asarray=True))
        return seconds, np.where(distances < np.finfo(float).max, distances, np.inf)

    def _nk_ppsp(self, source: int, target: int) -> tuple[float, Any]:
        networkit, graph = self._networkit
        search = networkit.distance.BidirectionalDijkstra(graph, source, target)
        return timed(lambda: search.run().getDistance())

    def _nk_cores(self, source: int, target: int) -> tuple[float, Any]:
        networkit, graph = self._networkit
        seconds, cores = timed(lambda: networkit.centrality.CoreDecomposition(graph).run().scores())
        return seconds, np.array(cores)

    def _ig_sssp(self, source: int, target: int) -> tuple[float, Any]:
        graph, weights = self._igraph
        seconds, rows = timed(lambda: graph.distances(source, weights=weights))
        return seconds, np.array(rows[0])

    def _ig_ppsp(self, source: int, target: int) -> tuple[float, Any]:
        graph, weights = self._igraph
        return timed(lambda: graph.distances(source, target, weights=weights)[0][0])

    def _ig_cores(self, source: int, target: int) -> tuple[float, Any]:
        graph, _ = self._igraph
        seconds, cores = timed(graph.coreness)
        return seconds, np.array(cores)
