# pyright: reportMissingImports=false, reportAttributeAccessIssue=false
"""Libraries that score every vertex. Their answers are put in ogc's terms after the clock stops."""

import os
from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from measuring import Contender, timed

import ogc

_BEYOND_ALL = 10**7
"""cityseer needs a limit."""


class Roughly(NamedTuple):
    """Scores whose differences from the true ones add up to at most `share` of their sum."""

    scores: np.ndarray
    share: float


def _contender(run: Callable[[], Any], convert: Callable[[Any], Any]) -> Contender:
    def contend(_: object) -> tuple[float, Any]:
        seconds, answer = timed(run)
        return seconds, convert(answer)

    return contend


class Peers:
    """The graph must be undirected. One whose weights are all 1 is handed over without them."""

    def __init__(self, graph: ogc.Graph, threads: int) -> None:
        # Read as the libraries load, so they are imported late.
        os.environ["RAYON_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = str(threads)
        edges = graph.to_pandas().query("source != target")
        self.ends = np.searchsorted(graph.labels, edges[["source", "target"]].to_numpy())
        self.weights = edges["weight"].to_numpy(float)
        self.is_weighted = bool((self.weights != 1).any())
        self.count, self.threads = graph.num_vertices, threads

    @cached_property
    def _edges(self) -> list[tuple[int, int, float]]:
        return list(zip(*self.ends.T.tolist(), self.weights.tolist(), strict=True))

    def contenders(self, job: str) -> dict[str, Contender]:
        """For betweenness or closeness."""
        makers = {"NetworKit": self._networkit, "igraph": self._igraph, "cityseer": self._cityseer}
        if job == "closeness" or not self.is_weighted:
            makers["rustworkx"] = self._rustworkx
        return {name: make()[job] for name, make in makers.items()}

    def _networkit(self) -> dict[str, Contender]:
        import networkit

        networkit.setNumberOfThreads(self.threads)
        graph, centrality = networkit.Graph(self.count, self.is_weighted), networkit.centrality
        for edge in self._edges:
            graph.addEdge(*edge)
        disconnected = centrality.ClosenessVariant.GENERALIZED
        parts = networkit.components.ConnectedComponents(graph).run().getPartition().getVector()
        share_reached = np.maximum(np.bincount(parts)[parts] - 1, 1) / (self.count - 1)
        return {
            "betweenness": _contender(
                lambda: centrality.Betweenness(graph).run().scores(),
                lambda ordered_pairs: np.array(ordered_pairs) / 2,
            ),
            "closeness": _contender(
                lambda: centrality.Closeness(graph, False, disconnected).run().scores(),
                lambda scores: np.array(scores) / share_reached,
            ),
        }

    def _igraph(self) -> dict[str, Contender]:
        import igraph

        graph = igraph.Graph(self.count, self.ends)
        weights = self.weights.tolist() if self.is_weighted else None
        return {
            "betweenness": _contender(lambda: graph.betweenness(weights=weights), np.array),
            # A vertex that reaches none gets NaN.
            "closeness": _contender(lambda: graph.closeness(weights=weights), np.nan_to_num),
        }

    def _rustworkx(self) -> dict[str, Contender]:
        import rustworkx

        graph = rustworkx.PyGraph()
        graph.add_nodes_from(range(self.count))
        # Its only weighted closeness takes strengths, and inverts them.
        graph.add_edges_from([(src, dst, 1 / weight) for src, dst, weight in self._edges])

        def closeness() -> Any:
            if self.is_weighted:
                return rustworkx.newman_weighted_closeness_centrality(graph, float, False)
            return rustworkx.closeness_centrality(graph, wf_improved=False)

        def in_order(scores: Any) -> np.ndarray:
            return np.array([scores[vertex] for vertex in range(self.count)])

        return {
            "betweenness": _contender(
                lambda: rustworkx.betweenness_centrality(graph, normalized=False), in_order
            ),
            "closeness": _contender(closeness, in_order),
        }

    def _cityseer(self) -> dict[str, Contender]:
        from cityseer import rustalgos

        network = rustalgos.graph.NetworkStructure()
        for vertex in range(self.count):
            network.add_street_node(vertex, 0, 0, live=True, weight=1)
        for src, dst, weight in self._edges:
            line = f"LINESTRING (0 0, {weight} 0)"  # It takes lengths only from shapes.
            network.add_street_edge(src, dst, 0, src, dst, line)
            network.add_street_edge(dst, src, 0, dst, src, line)

        def sums(closeness: dict[str, str], betweenness: dict[str, str]) -> list[np.ndarray]:
            metrics = network.centrality_shortest(
                distances=[_BEYOND_ALL],
                closeness_exprs=list(closeness.items()),
                betweenness_exprs=list(betweenness.items()),
                compute_cycles=False,
                speed_m_s=1.0,
                pbar_disabled=True,
            ).metrics
            return [metrics[name][_BEYOND_ALL] for name in closeness | betweenness]

        # Its float32 holds these whole distances exactly. But it takes nearly equal ones for ties
        # even at its least tolerance, which moves 0.76% of the betweenness of `city`.
        return {
            "betweenness": _contender(
                lambda: sums({}, {"paths": "1"})[0],
                lambda scores: Roughly(scores, 0.01) if self.is_weighted else scores,
            ),
            "closeness": _contender(
                lambda: sums({"reached": "1", "total": "c"}, {}),
                lambda found: found[0] / np.maximum(found[1], 1),
            ),
        }

    def pandarm(self, limit: int) -> tuple[float, Contender, Callable[[], None]]:
        """The seconds of its build, its count of the vertices within `limit`, and `precompute`.

        It rounds lengths to thousandths, which leaves whole ones as they are.
        """
        import pandarm
        import pandas as pd

        edges = pd.Series(self.ends[:, 0]), pd.Series(self.ends[:, 1]), pd.DataFrame(self.weights)
        place = pd.Series(np.zeros(self.count))  # Searches do not look at coordinates.
        build, network = timed(lambda: pandarm.Network(place, place, *edges, crs=4326))
        network.set(pd.Series(np.arange(self.count)))
        query = _contender(lambda: network.aggregate(limit, "sum", "flat"), np.array)
        return build, query, lambda: network.precompute(limit)
