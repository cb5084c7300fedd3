"""Betweenness centrality, of vertices and of edges."""

from dataclasses import replace
from typing import Any

import numpy as np

from ....errors import GraphError, suggesting_options
from ....graphs import Adjacency, Graph, edge_table, labels_at, program_arcs
from ....graphs.graph import as_flag
from ....graphs.lazy import cached_property
from ...display import figures
from ...running.schedules import ScheduleLike
from ..distances import adds_exactly, weight_type
from ..many.blocks import Searches
from ..many.jobs import Found, Job, plan_of, positions_or_all, searchable
from ..shipped import run_app
from .scores import Columns, Scores

_EXACT_UP_TO = 2.0**52
"""A float keeps some of any term that is at least this fraction of the sum."""


class Betweenness(Scores):
    """The result of `betweenness`. `scores` lines up with the graph's `labels`, or its edges."""

    _name = "betweenness"

    def __init__(self, graph: Graph, of_edges: bool, found: Found, /) -> None:
        super().__init__(graph, None, found.arrays[0], found.stats)
        self._of_edges = of_edges

    @cached_property
    def _ends(self) -> tuple[np.ndarray, np.ndarray]:
        assert self._graph is not None
        edges = edge_table(self._graph)
        return edges.sources, edges.targets

    def _keys(self) -> Columns:
        if self._of_edges:
            return {"source": self._ends[0], "target": self._ends[1]}
        return super()._keys()

    def _draw(self, axes: Any) -> None:
        if self._of_edges:
            figures.edge_scores(axes, self._graph, self._ends, self.scores, self._name)
        else:
            super()._draw(axes)

    def __getstate__(self) -> dict[str, Any]:
        return super().__getstate__() | ({"_ends": self._ends} if self._of_edges else {})


def _edge_text(graph: Graph, arcs: Adjacency, arc: int) -> str:
    assert arcs.weights is not None
    source, target = labels_at(graph, [arcs.source_of(arc), arcs.targets[arc]])
    return f"the edge from {source!r} to {target!r} has the weight {arcs.weights[arc]}"


def _require_progress(graph: Graph, job: Job, searches: Any) -> None:
    """Paths are counted in order of distance, so each edge of one must lengthen it."""
    arcs = job.arcs
    lightest, heaviest = arcs.weight_range
    if arcs.weights is None:
        return
    if lightest == 0:
        edge = _edge_text(graph, arcs, int(arcs.weights.argmin()))
        raise GraphError(f"{edge}; betweenness needs weights above 0")
    longest = min(float(heaviest) * arcs.num_vertices, job.limit or np.inf)
    if longest < _EXACT_UP_TO * lightest or arcs.weights.dtype == np.int32:
        return
    (lost,), _ = searches(job).summed()
    if lost.any():
        source = int(lost.argmax())
        first, end = arcs.offsets[source : source + 2].tolist()
        edge = _edge_text(graph, arcs, first + int(arcs.weights[first:end].argmin()))
        raise GraphError(
            f"{edge}, which is lost in rounding when it is added to a distance; "
            "betweenness needs weights that lengthen every path"
        )


def _stand_ins(arcs: Adjacency, sources: np.ndarray, threads: int | None) -> list[np.ndarray]:
    types = (("Weight", weight_type(arcs)),)
    found, _ = run_app(
        "stand_ins", "stand_ins", arcs, sources, types=types, schedule=None, threads=threads
    )
    return list(map(np.asarray, found))


@suggesting_options
def betweenness(
    graph: Graph,
    sources: Any = None,
    *,
    limit: float | None = None,
    edges: bool = False,
    client: Any = None,
    schedule: ScheduleLike = None,
    threads: int | None = None,
) -> Betweenness:
    """For each vertex, or each edge, the share of the shortest paths through it, over all pairs.

    Only the paths from `sources` count, and only those no longer than `limit`. The scores are not
    normalised. On an undirected graph, each way of a pair counts half.
    """
    graph, edges = searchable(graph, limit), as_flag(edges, "edges")
    starts = positions_or_all(graph, sources)
    arcs = program_arcs(graph, numbered=edges).without_self_loops()
    job = Job("betweenness", "lost_weights", arcs, limit, plan_of("betweenness", schedule))

    def searches(job: Job, sources: np.ndarray = starts) -> Searches:
        return Searches("finding betweenness", job, sources, threads, client)

    _require_progress(graph, job, searches)
    is_simple = not graph.directed and not graph.multigraph
    if is_simple and not edges and limit is None and adds_exactly(arcs):
        times, leaves = _stand_ins(arcs, starts, threads)
    else:
        times = np.bincount(starts, minlength=graph.num_vertices).astype(np.int32)
        leaves = np.zeros_like(times)
    entry, more = ("of_edges", graph.num_edges) if edges else ("of_vertices", leaves)
    needed = np.flatnonzero(times).astype(np.int32)
    found = searches(replace(job, entry=entry, arguments=(times, more)), needed).summed()
    if not np.isfinite(scores := found.arrays[0]).all():
        raise GraphError("some pair has more shortest paths than a float can count; give a limit")
    if not graph.directed:
        scores /= 2
    return Betweenness(graph, edges, found)
