"""`ogc.routes`: the shortest paths between many pairs of vertices."""

import math
import operator
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ...errors import GraphError, suggesting_options
from ...frontend.plan import Plan
from ...graphs import Graph, adjacency, hierarchy_of, labels_of, unlabelled, with_hierarchy
from ...graphs.alignment import side_by_side
from ...graphs.to_frames import Kept, LabelColumn, data_frame
from ..display.text import counted, figure
from ..running.defaults import default_picks
from ..running.schedules import ScheduleLike
from ..running.stats import Stats, added_up
from .distances import adds_exactly, weight_type
from .hierarchies.queries import usable_hierarchy
from .hierarchies.summits import Summit, summit_of
from .many.blocks import Searches
from .many.contracting import for_pairs, search_pairs
from .many.jobs import Found, Job, plan_of, positions_of, searchable
from .routes import Route, route_between
from .shortest_paths import ShortestPaths, route_positions, search_from

_PAIRS_PER_SEARCH = 16
"""Among hubs, so many searches from both ends take as long as one from the source alone."""
_MOST_TRACED_AT_ONCE = 512


@dataclass(frozen=True)
class _OverTheSummit(Job):
    """In these jobs, a source is a row with the two ends of a pair."""

    def __call__(self, sources: np.ndarray, threads: int | None) -> Found:
        (summit,) = self.arguments
        held, stats = summit.distances(sources[:, 0], sources[:, 1], threads)
        return Found([np.where(held < summit.far, held, math.inf)], stats)


@dataclass(frozen=True)
class _FromSources(Job):
    """The pairs of a source stand together."""

    def __call__(self, sources: np.ndarray, threads: int | None) -> Found:
        starts, targets = sources.T
        firsts = np.flatnonzero(np.diff(starts, prepend=-1))
        values = self.arcs, starts[firsts], np.append(firsts, len(starts)), targets
        cells, _, stats = search_pairs(*values, schedule=self.plan, threads=threads)
        return Found([cells], stats)


@dataclass(frozen=True)
class _FromBothEnds(Job):
    def __call__(self, sources: np.ndarray, threads: int | None) -> Found:
        graph, distances, stats = unlabelled(self.arcs), list[float](), list[Stats]()
        for source, target in sources.tolist():
            route = route_between(graph, (source, target), None, threads)
            distances.append(route.distance)
            stats = [added_up([*stats, route.stats])]
        return Found([np.array(distances, float)], stats[0])


class _Tracer:
    """Finds the vertices of a route when they are asked for, and guesses which will be next."""

    def __init__(
        self, graph: Graph, pairs: np.ndarray, summit: Summit | None, threads: int
    ) -> None:
        self._graph, self._pairs, self._summit, self._threads = graph, pairs, summit, threads
        self._traced: tuple[int, list[np.ndarray]] = 0, []
        self._last: tuple[int, ShortestPaths | None] = -1, None

    def __call__(self, index: int) -> Any:
        if self._summit is None:
            return self._searched(*self._pairs[index].tolist())
        first, paths = self._traced
        if not first <= index < first + len(paths):
            is_next = index == first + len(paths)
            count = min(4 * len(paths) + 1, _MOST_TRACED_AT_ONCE) if is_next else 1
            sources, targets = self._pairs[index : index + count].T
            first, paths = index, self._summit.routes(sources, targets, self._threads)
            self._traced = first, paths
        return paths[index - first]

    def _searched(self, source: int, target: int) -> Any:
        """A source that comes twice in a row gets a whole search, which serves the rest."""
        last, paths = self._last
        if source != last:
            self._last = source, None
            return route_between(self._graph, (source, target), None, self._threads)._positions
        paths = paths or search_from(self._graph, source, self._threads)
        self._last = source, paths
        return route_positions(paths, target)


class Routes:
    """The result of `routes`. `found[i]` is the `Route` of pair i."""

    def __init__(
        self, graph: Graph, pairs: np.ndarray, found: Found, summit: Summit | None, /
    ) -> None:
        self._graph, self._pairs, self._summit = graph, pairs, summit
        (self._distances,), self.stats = found
        self._trace = _Tracer(graph, pairs, summit, self.stats.threads)
        self._is_whole = weight_type(adjacency(graph)) in ("int", "int64")
        self.distances: np.ndarray = self._distances.copy()
        """As float64; `inf` where there is no path."""

    def __len__(self) -> int:
        return len(self._pairs)

    def __getitem__(self, index: int) -> Route:
        if not -len(self) <= (index := operator.index(index)) < len(self):
            raise IndexError(f"there is no route {index}: there are {len(self):,}")
        index %= len(self)
        distance, ends = self._distances.item(index), tuple(self._pairs[index].tolist())
        if self._is_whole and distance < math.inf:
            if distance >= 2**53:  # the float is rounded
                return route_between(self._graph, ends, None, self.stats.threads)
            distance = int(distance)
        return Route(self._graph, ends, distance, partial(self._trace, index), self.stats)

    def __iter__(self) -> Iterator[Route]:
        return map(self.__getitem__, range(len(self)))

    def to_pandas(self) -> Any:
        """A table with the columns source, target and distance, in which row i is pair i."""
        sources, targets = (LabelColumn(labels_of(self._graph), ends) for ends in self._pairs.T)
        return data_frame(
            {"source": sources, "target": targets, "distance": Kept(self, "distances")}
        )

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy takes the graph along, to trace its routes."""
        found = Found([self._distances], self.stats)
        return Routes, (self._graph, self._pairs, found, self._summit)

    def __repr__(self) -> str:
        return f"<Routes: {summary_of(self)}>"


def summary_of(found: Routes) -> str:
    finite = found._distances[found._distances < math.inf]
    text = f"{len(finite):,} of {counted(len(found), 'pair', 'pairs')} connected"
    return f"{text}, the longest {figure(finite.max())}" if len(finite) else text


@suggesting_options
def routes(
    graph: Graph,
    sources: Any,
    targets: Any,
    *,
    client: Any = None,
    schedule: ScheduleLike = None,
    threads: int | None = None,
) -> Routes:
    """A shortest path from each of `sources` to the matching one of `targets`.

    A single vertex on one side is paired with all of the other. pandas Series are matched by their
    index. With a `distributed.Client`, the distances are found on its cluster.
    """
    graph = searchable(graph, None)
    sources, targets = side_by_side(sources=sources, targets=targets)
    starts, ends = positions_of(graph, sources), positions_of(graph, targets)
    if len(starts) != len(ends) and 1 not in (len(starts), len(ends)):
        raise GraphError(
            f"there are {len(starts):,} sources but {len(ends):,} targets; routes takes them pair "
            "by pair, and distance_matrix takes each with each"
        )
    pairs = np.stack(np.broadcast_arrays(starts, ends), axis=1)
    return _routes_between(graph, pairs, client, plan_of("from_sources", schedule), threads)


def _routes_between(
    graph: Graph, pairs: np.ndarray, client: Any, plan: Plan | None, threads: int | None
) -> Routes:
    """Each row of `pairs` has two positions."""
    order = pairs[:, 0].argsort()  # in a hierarchy too, sources that are close share the cache
    ordered, hierarchy = pairs[order], usable_hierarchy(graph, plan)
    if hierarchy is None and plan is None:
        hierarchy = for_pairs(graph, ordered, threads, client)
    summit = hierarchy and summit_of(hierarchy, adjacency(graph), threads)
    job = _job(graph, pairs, summit, plan)
    (cells,), stats = Searches("finding routes", job, ordered, threads, client).joined()
    distances = np.empty(len(pairs))
    distances[order] = cells
    if summit is None and hierarchy_of(graph) is not None:  # its routes are traced plainly too
        graph = with_hierarchy(graph, None)
    return Routes(graph, pairs, Found([distances], stats), summit)


def _job(graph: Graph, pairs: np.ndarray, summit: Summit | None, plan: Plan | None) -> Job:
    if summit is not None:
        return _OverTheSummit("pairs", "distances", summit.hierarchy.up, None, None, (summit,))
    arcs = adjacency(graph)
    has_hubs = (picks := default_picks(arcs)).window or picks.pull
    if plan is None and has_hubs and adds_exactly(arcs):
        if len(pairs) < _PAIRS_PER_SEARCH * len(np.unique(pairs[:, 0])):
            return _FromBothEnds("both_ways", "search", arcs, None, None)
    return _FromSources("from_sources", "distances", arcs, None, plan)
