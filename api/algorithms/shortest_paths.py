"""Shortest paths from one or more sources."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from ...errors import suggesting_options
from ...graphs import Graph, adjacency
from ...graphs.access import labels_of
from ...graphs.choosing import chosen_positions
from ...graphs.labels import Labels
from ...graphs.lazy import cached_property
from ...graphs.to_frames import Kept, LabelColumn, data_frame
from ...runtime.native import Block
from ..display import figures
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
    def _summed_along_paths(self) -> np.ndarray:
        """No edge need fit the sums of a hierarchy to the last bit, so those are found again."""
        if not self._was_swept or adds_exactly(adjacency(self._graph)):
            return self._held
        plain = search_from(self._graph, self._sources, self.stats.threads)
        return np.where(self._held == self._width.null, plain._width.null, plain._held)

    def _trace(self, entry: str, *more: Any) -> np.ndarray:
        arguments = adjacency(self._graph), self._sources, self._summed_along_paths, *more
        options = {"types": self._width.types, "schedule": None, "threads": self.stats.threads}
        return np.asarray(run_app("predecessors", entry, *arguments, **options)[0][0])

    @cached_property
    def _nearest(self) -> np.ndarray:
        if np.size(self._sources) != 1:
            return self._trace("nearest", False)
        return np.where(self._held == self._width.null, -1, np.asarray(self._sources, np.int32))

    @cached_property
    def _tree(self) -> np.ndarray:
        is_single = np.size(self._sources) == 1
        return self._trace("tree") if is_single else self._trace("forest", self._nearest)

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

    @cached_property
    def nearest(self) -> np.ndarray:
        """For each vertex, the position in `labels` of its nearest source; -1 if none reaches it.

        Of equally near sources it is the first in `labels`.
        """
        return self._nearest.copy()

    def __getitem__(self, vertex: Any) -> Any:
        """The exact distance to a vertex, or a float64 array of those to many."""
        chosen = chosen_positions(self._labels, vertex)
        if isinstance(chosen, int):
            return exact_distance(self, chosen)
        held = self._held[chosen]
        return np.where(held == self._width.null, np.inf, self._width.exact_array(held))

    __iter__ = None  # Python would otherwise ask for the vertices 0, 1, 2 and so on

    def to_pandas(self) -> Any:
        """A table of vertex and distance. A search from a list adds the label of the nearest."""
        columns = {"vertex": LabelColumn(self._labels), "distance": Kept(self, "distances")}
        if not isinstance(self._sources, int):
            columns["nearest"] = LabelColumn(self._labels, self._nearest)
        return data_frame(columns)

    def plot(self, ax: Any = None) -> Any:
        """Draw the distances on a map, or else their distribution. It gives matplotlib's axes."""
        with figures.drawing(ax, "Distances") as axes:
            figures.distances(axes, self._graph, self.distances, np.unique(self._sources))
        return axes

    def route(self, vertex: Any) -> list[Any]:
        """The vertices of a shortest path from a source to `vertex`; empty if there is none."""
        route = route_positions(self, self._labels.position(vertex))
        return self._labels.take(np.array(route, np.int64)).tolist()

    def __getstate__(self) -> dict[str, Any]:
        """A copy takes the tree and the labels in place of the graph."""
        needed = {"_held": self._held, "_tree": self._tree, "_labels": self._labels}
        if np.size(self._sources) != 1:
            needed["_nearest"] = self._nearest
        return {**vars(self), **needed, "_graph": None, "_block": None}

    def __repr__(self) -> str:
        exact, finite = exact_distances(self)
        reached = exact[finite]
        farthest = f", the farthest at {reached.max():.15g}" if len(reached) else ""
        return f"<ShortestPaths: {len(reached):,} of {len(exact):,} vertices reached{farthest}>"


def disjoint_trees(paths: ShortestPaths) -> tuple[np.ndarray, np.ndarray]:
    """The predecessors and the nearest sources, where each source is its own nearest."""
    owners = paths._trace("nearest", True)
    return paths._trace("forest", owners), owners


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


@suggesting_options
def sssp(
    graph: Graph,
    source: Any,
    *,
    limit: float | None = None,
    schedule: ScheduleLike = None,
    threads: int | None = None,
) -> ShortestPaths:
    """The shortest paths from a vertex, or from the nearest of a list of vertices.

    Vertices farther than `limit` count as unreachable. Where edges go one way, the paths to the
    sources differ: they are those of `graph.reverse()`.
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


@suggesting_options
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
    return graph, chosen_positions(labels_of(graph), source)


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
