"""The shortest path between two vertices."""

import math
from collections.abc import Callable
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...dialects.schedule import Schedule
from ...errors import GraphError, suggesting_options
from ...graphs import (
    Adjacency,
    Graph,
    adjacency,
    arcs_along,
    by_vertex,
    edges_along,
    labels_at,
    position,
    require_nonnegative,
)
from ...graphs.labels import as_label_array
from ...graphs.lazy import cached_property
from ...graphs.to_frames import data_frame
from ..display import figures
from ..display.text import printable
from ..running.defaults import default_picks, whole_delta
from ..running.schedules import ScheduleLike
from ..running.stats import Stats
from .distances import Width, adds_exactly, weight_type, widening
from .hierarchies.summits import Summit, summit_for
from .plane import Plane, plane_of
from .shipped import expect_graph, run_app
from .shortest_paths import ShortestPaths, exact_distance, route_positions

_BOTH_WAYS_FROM = 256
"""With fewer vertices, a search from one end is over sooner than the other is set up."""


class Route:
    """The result of `ppsp` or `astar`, or one of `routes`. With no path, `distance` is infinite."""

    def __init__(
        self,
        graph: Graph,
        ends: tuple[int, int],
        distance: int | float,
        trace: Callable[[], ArrayLike],
        stats: Stats,
        /,
    ) -> None:
        self._graph, self._ends, self._trace = graph, ends, trace
        self.distance = distance
        self.stats = stats

    @cached_property
    def _positions(self) -> np.ndarray:
        """Stored before the search is let go, since another thread may be asking too."""
        positions = vars(self).setdefault("_positions", np.asarray(self._trace(), np.int32))
        self._trace = list  # lets go of the search's arrays
        return positions

    @cached_property
    def path(self) -> list[Any]:
        """The vertices from the source to the target; empty if there is no path."""
        return labels_at(self._graph, self._positions)

    @cached_property
    def edges(self) -> list[int]:
        """The number of each edge on the path, which is its row in `graph.to_pandas()`."""
        return edges_along(self._graph, self._positions).tolist()

    @cached_property
    def _distances(self) -> list[int | float]:
        """Of each vertex on the path, from the source."""
        arcs, positions = adjacency(self._graph), self._positions
        at = arcs_along(arcs, positions)
        weights = np.ones(len(at), int) if arcs.weights is None else arcs.weights[at]
        distances = accumulate(weights.tolist(), initial=0.0 if weights.dtype.kind == "f" else 0)
        return list(distances)[: len(positions)]

    def to_pandas(self) -> Any:
        """A table with each vertex on the path, and its distance from the source as float64."""
        distances = np.array(self._distances, np.float64)
        return data_frame({"vertex": as_label_array(self.path), "distance": distances})

    def plot(self, ax: Any = None) -> Any:
        """Draw the route on a map, or else its steps. It gives matplotlib's axes."""
        between = " to ".join(printable(end, 28) for end in (*self.path[:1], *self.path[-1:]))
        with figures.drawing(ax, f"Route from {between}" if between else "No path") as axes:
            draw_route(self, axes)
        return axes

    def __repr__(self) -> str:
        if self.distance == math.inf:
            return "<Route: no path>"
        steps = list(map(repr, self.path))
        shown = steps if len(steps) <= 6 else [*steps[:3], "...", *steps[-2:]]
        return f"<Route: distance {self.distance}, {' -> '.join(shown)}>"

    def __getstate__(self) -> dict[str, Any]:
        """A copy leaves the graph and the search behind."""
        kept = "distance", "path", "edges", "stats", "_distances"
        return {name: getattr(self, name) for name in kept} | {"_graph": None}


def steps_of(route: Route) -> tuple[np.ndarray, list[int | float]]:
    """The positions of the route's vertices, and the distance of each from the source."""
    return route._positions, route._distances


def draw_route(route: Route, axes: Any, name: str = "distance") -> None:
    if figures.has_map(route._graph):
        figures.route_on_map(axes, route._graph, route._positions, np.array(route._ends))
    else:
        figures.steps(axes, as_label_array(route.path), np.array(route._distances, float), name)


def _one_way(
    app: str, entry: str, graph: Graph, ends: tuple[int, int], *guide: Any, **options: Any
) -> Route:
    source, target = ends

    def search(width: Width) -> Route:
        arguments = (adjacency(graph), source, target, width.origin, *guide)
        (held,), stats = run_app(app, entry, *arguments, types=width.types, **options)
        paths = ShortestPaths(graph, source, held, width, stats)
        return Route(
            graph,
            ends,
            exact_distance(paths, target),
            lambda: route_positions(paths, target),
            stats,
        )

    return widening(graph, search)


def _both_ways(graph: Graph, ends: tuple[int, int], plane: Plane | None, **options: Any) -> Route:
    arcs = adjacency(graph)

    entry, last = "search", (not adds_exactly(arcs),)
    if plane is not None:
        entry, last = "guided_search", (plane.points, plane.scale)

    def search(width: Width) -> Route:
        (distance, path), stats = run_app(
            "both_ways", entry, arcs, *ends, *last, types=width.types, **options
        )

        found = path.length > 0 or distance != width.null

        def trace() -> list[int]:
            steps = np.asarray(path).tolist()
            if found and (*steps[:1], *steps[-1:]) != ends:
                raise GraphError(
                    "the route cannot be traced: the graph's weights have been changed"
                )
            return steps

        return Route(graph, ends, distance if found else math.inf, trace, stats)

    return widening(graph, search)


def _over_the_summit(
    graph: Graph, summit: Summit, ends: tuple[int, int], threads: int | None
) -> Route:
    sources, targets = np.array(ends, np.int32).reshape(2, 1)
    (held,), stats = summit.distances(sources, targets, threads)
    distance = held.item() if held < summit.far else math.inf
    return Route(graph, ends, distance, lambda: summit.routes(sources, targets, threads)[0], stats)


def _narrow_buckets(arcs: Adjacency) -> Schedule:
    """A good bound takes most of the weight off the edges that lead to the target."""
    delta = default_picks(arcs).delta / 4
    whole = weight_type(arcs) in ("int", "int64")
    return Schedule(delta=whole_delta(delta) if whole else delta)


def _has_way_back(arcs: Adjacency) -> bool:
    """64-bit weights need the whole range of a distance for one side."""
    return (
        arcs.num_vertices >= _BOTH_WAYS_FROM
        and weight_type(arcs) != "int64"
        and arcs.worth_transposing()
    )


@suggesting_options
def ppsp(
    graph: Graph,
    source: Any,
    target: Any,
    *,
    schedule: ScheduleLike = None,
    threads: int | None = None,
) -> Route:
    """A shortest path from one vertex to another."""
    graph = expect_graph(graph)
    return route_between(
        graph, (position(graph, source), position(graph, target)), schedule, threads
    )


def route_between(
    graph: Graph, ends: tuple[int, int], schedule: ScheduleLike, threads: int | None
) -> Route:
    """By positions."""
    if summit := summit_for(graph, schedule, threads):
        return _over_the_summit(graph, summit, ends, threads)
    if _has_way_back(adjacency(graph)):
        return _both_ways(graph, ends, None, schedule=schedule, threads=threads)
    return _one_way("ppsp", "search", graph, ends, schedule=schedule, threads=threads)


@suggesting_options
def astar(
    graph: Graph,
    source: Any,
    target: Any,
    *,
    heuristic: Any = None,
    schedule: ScheduleLike = None,
    threads: int | None = None,
) -> Route:
    """A shortest path, found with the help of a lower bound on each vertex's way to the target.

    `heuristic` holds those bounds, in the order of `graph.labels` or keyed by label; they need not
    be consistent. Without it, they come from the graph's coordinates.
    """
    graph = expect_graph(graph)
    ends = position(graph, source), position(graph, target)
    require_nonnegative(graph)
    bounds = None if heuristic is None else _as_bounds(graph, heuristic, ends[1])
    is_guided = bounds is not None or graph.coords is not None
    if is_guided and (summit := summit_for(graph, schedule, threads)):
        return _over_the_summit(graph, summit, ends, threads)
    if bounds is None:
        plane, arcs = plane_of(graph), adjacency(graph)
        schedule = _narrow_buckets(arcs) if schedule is None else schedule
        if adds_exactly(arcs) and _has_way_back(arcs):
            return _both_ways(graph, ends, plane, schedule=schedule, threads=threads)
        entry, guide = "with_points", (plane.points, plane.scale)
    else:
        entry, guide = "with_bounds", (bounds,)
    return _one_way("astar", entry, graph, ends, *guide, schedule=schedule, threads=threads)


def _as_bounds(graph: Graph, heuristic: Any, target: int) -> np.ndarray:
    given = np.asarray(by_vertex(graph, heuristic, "heuristic"))
    if given.dtype.kind not in "iuf" or given.shape != (graph.num_vertices,):
        raise GraphError(
            f"the heuristic must be an array of {graph.num_vertices} numbers, one for each vertex"
        )
    bounds = given.astype(np.float64, copy=False)
    if given.dtype.kind != "f" and given.max() > 2**53:
        bounds = np.nextafter(bounds, 0)  # rounding up would overestimate
    if np.isnan(bounds.max()):
        vertex = labels_at(graph, [np.isnan(bounds).argmax()])[0]
        raise GraphError(f"the heuristic of vertex {vertex!r} is NaN")
    if bounds[target] > 0:
        raise GraphError(f"the heuristic is {given[target]} at the target, so it is no lower bound")
    return bounds
