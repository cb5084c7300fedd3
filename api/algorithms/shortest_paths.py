"""Shortest paths from one or more sources."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from ...errors import GraphError
from ...graphs import Graph, adjacency, position, positions
from ...graphs.access import labels_of
from ...graphs.frames import as_list, column_names
from ...graphs.labels import Labels
from ...graphs.lazy import cached_property
from ...graphs.warning import warn
from ...runtime.native import Block
from ..running.schedules import ScheduleLike
from ..running.stats import Stats
from .distances import Width, adds_exactly, check_limit, weight_type, widening
from .hierarchies import costs, one_to_all
from .hierarchies.queries import usable_hierarchy, width_of
from .shipped import expect_graph, run_app

Sources = int | np.ndarray


class ShortestPaths:
    """The result of `sssp` or `wbfs`. Its arrays line up with the graph's `labels`.

    They are the caller's to change: routes come from arrays that are never handed out.
    """

    _was_swept = False

    def __init__(
        self, graph: Graph, sources: Sources, block: Block, width: Width, stats: Stats, /
    ) -> None:
        self._graph, self._sources, self._width = graph, sources, width
        self._block: Block | None = block
        self.stats = stats

    @cached_property
    def _held(self) -> np.ndarray:
        return np.asarray(self._block)

    @cached_property
    def _labels(self) -> Labels:
        return labels_of(self._graph)

    @cached_property
    def _tree(self) -> np.ndarray:
        arcs, threads = adjacency(self._graph), self.stats.threads
        if self._was_swept and not adds_exactly(arcs):  # no edge need fit such sums to the last bit
            plain = search_from(self._graph, self._sources, threads)
            return np.where(self._held == self._width.null, np.int32(-1), plain._tree)
        arguments = (arcs, self._sources, self._held)
        options = {"types": self._width.types, "schedule": None, "threads": threads}
        return np.asarray(run_app("predecessors", "tree", *arguments, **options)[0][0])

    @cached_property
    def distances(self) -> np.ndarray:
        """To each vertex from the nearest source, as float64; `inf` where there is no path."""
        if self._width.distance == "double":
            return self._held.copy()
        if self._block is not None:
            return self._width.floats(self._block, self.stats.threads)
        exact, reached = exact_distances(self)
        return np.where(reached, exact, np.inf)

    @cached_property
    def predecessors(self) -> np.ndarray:
        """For each vertex, the position in `labels` of the one before it on a shortest path.

        It is -1 for the sources, and where there is no path.
        """
        return self._tree.copy()

    def route(self, vertex: Any) -> list[Any]:
        """The vertices of a shortest path from a source to `vertex`; empty if there is none."""
        route = route_positions(self, self._labels.position(vertex))
        return self._labels.take(np.array(route, np.int64)).tolist()

    def __getstate__(self) -> dict[str, Any]:
        """A copy takes the tree and the labels in place of the graph."""
        needed = {"_held": self._held, "_tree": self._tree, "_labels": self._labels}
        return {**vars(self), **needed, "_graph": None, "_block": None}

    def __repr__(self) -> str:
        exact, finite = exact_distances(self)
        reached = exact[finite]
        farthest = f", the farthest at {reached.max():.15g}" if len(reached) else ""
        return f"<ShortestPaths: {len(reached):,} of {len(exact):,} vertices reached{farthest}>"


def exact_distance(paths: ShortestPaths, vertex: int) -> int | float:
    return paths._width.exact(paths._held[vertex].item())


def route_positions(paths: ShortestPaths, vertex: int) -> list[int]:
    if exact_distance(paths, vertex) == math.inf:
        return []
    route, before = [vertex], paths._tree
    while (vertex := before.item(vertex)) >= 0:
        route.append(vertex)
    return route[::-1]


def exact_distances(paths: ShortestPaths) -> tuple[np.ndarray, np.ndarray]:
    """The distances without rounding, and which of them are finite."""
    return paths._width.exact_array(paths._held), paths._held != paths._width.null


def source_positions(graph: Graph, source: Any) -> Sources:
    """A tuple may be one vertex's name, as in NetworkX's grids."""
    if type(source) in (int, str):
        return position(graph, source)
    if (names := column_names(source)) is not None:
        if len(names) != 1:
            listed = ", ".join(map(str, names))
            raise GraphError(f"expected vertices, not a table; pass one of its columns: {listed}")
        source = source[names[0]]
    elif isinstance(source, dict):
        warn("the keys of a dict were taken for the vertices; pass its .keys() or its .values()")
    if isinstance(source, Iterable) and not isinstance(source, str | bytes | tuple):
        if not isinstance(source, np.ndarray) or source.ndim:
            return positions(graph, source if isinstance(source, np.ndarray) else as_list(source))
        source = source.item()
    try:
        return position(graph, source)
    except GraphError:
        if not isinstance(source, tuple) or graph.labels.dtype == object:
            raise
        return positions(graph, list(source))


def sssp(
    graph: Graph,
    source: Any,
    *,
    limit: float | None = None,
    schedule: ScheduleLike = None,
    threads: int | None = None,
) -> ShortestPaths:
    """The shortest paths from a vertex, or from the nearest of a list of vertices.

    Vertices farther than `limit` count as unreachable.
    """
    graph, sources = _checked(graph, source, limit)
    hierarchy = usable_hierarchy(graph, schedule)
    arcs, count = adjacency(graph), 1 if isinstance(sources, int) else len(sources)
    if hierarchy is None or not costs.one_to_all_pays(hierarchy, arcs, count, limit, threads):
        return _search("sssp", "search", graph, sources, limit, schedule, threads)
    held, stats = one_to_all.sweep(hierarchy, sources, limit, threads)
    width = replace(width_of(hierarchy), weight=weight_type(arcs))
    paths = ShortestPaths(graph, sources, held, width, stats)
    paths._was_swept = True
    return paths


def wbfs(
    graph: Graph,
    source: Any,
    *,
    limit: float | None = None,
    schedule: ScheduleLike = None,
    threads: int | None = None,
) -> ShortestPaths:
    """The same as `sssp`, but in the exact order of distance. It suits small whole weights."""
    graph, sources = _checked(graph, source, limit)
    return _search("wbfs", "search_in_order", graph, sources, limit, schedule, threads)


def search_from(graph: Graph, sources: Sources, threads: int | None) -> ShortestPaths:
    """From positions, and without any hierarchy."""
    return _search("sssp", "search", graph, sources, None, None, threads)


def _checked(graph: Graph, source: Any, limit: float | None) -> tuple[Graph, Sources]:
    graph = expect_graph(graph)
    check_limit(limit)
    return graph, source_positions(graph, source)


def _search(
    app: str,
    entry: str,
    graph: Graph,
    sources: Sources,
    limit: float | None,
    schedule: ScheduleLike,
    threads: int | None,
) -> ShortestPaths:
    def search(width: Width) -> ShortestPaths:
        arguments = (adjacency(graph), sources, width.origin, width.bound(limit))
        (held,), stats = run_app(
            app, entry, *arguments, types=width.types, schedule=schedule, threads=threads
        )
        return ShortestPaths(graph, sources, held, width, stats)

    return widening(graph, search)
