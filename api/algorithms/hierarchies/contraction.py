"""`ogc.contract`: rounds of `contract.gt`, for as long as they pay."""

import math
from contextlib import suppress

import numpy as np

from ....errors import NumberOverflow, suggesting_options
from ....graphs import (
    Adjacency,
    Graph,
    Hierarchy,
    adjacency,
    hierarchy_of,
    require_nonnegative,
    shortcuts,
    with_hierarchy,
)
from ....graphs.shortcuts import Arcs, Level
from ....runtime.execute import thread_count
from ...display.progress import stage
from ...running.defaults import sampled_arcs
from ..distances import weight_type
from ..shipped import expect_graph, run_app
from .queries import far_in, width_for

EFFORT_PER_ARC = 2000
"""The most that is spent, in pairs of arcs at a vertex. Roads take about 45."""
_MOST_GROWTH = 1.5
"""Of the arcs that remain, over the fewest that there have been."""
_LARGEST_CORE = 1 / 8
"""As a share of the graph's arcs. A core is searched by one thread, with a heap."""
_HUB_DEGREE = 32
_STALE = -1.0


@suggesting_options
def contract(graph: Graph, *, threads: int | None = None) -> Graph:
    """The same graph with a contraction hierarchy, which speeds up its shortest paths.

    A graph that would gain nothing, such as a social network, comes back without one.
    """
    graph = expect_graph(graph)
    require_nonnegative(graph)
    thread_count(threads)
    if hierarchy_of(graph) is not None:
        return graph
    return with_hierarchy(graph, build(adjacency(graph), EFFORT_PER_ARC, threads))


def has_a_core_of_hubs(arcs: Adjacency) -> bool:
    """Whether the arcs between hubs, which no contraction gets rid of, are too many already."""
    sample = sampled_arcs(arcs).astype(arcs.offsets.dtype)
    ends = arcs.offsets.searchsorted(sample, "right") - 1, arcs.targets[sample]
    degrees = np.minimum(*(arcs.offsets[each + 1] - arcs.offsets[each] for each in ends))
    return bool(np.count_nonzero(degrees > _HUB_DEGREE) > _LARGEST_CORE * len(sample))


def build(arcs: Adjacency, effort_per_arc: float, threads: int | None) -> Hierarchy | None:
    """None if it would not pay, or if its sums would fit no type."""
    if not 0 < arcs.num_arcs <= shortcuts.MOST_ARCS or has_a_core_of_hubs(arcs):
        return None
    kinds = {"int": "iq", "int64": "q"}.get(weight_type(arcs), "d")
    # Where a sum of floats could overflow, the witness searches would not notice.
    if kinds == "d" and arcs.weight_range[1] * arcs.num_vertices > 1e300:
        return None
    for dtype in map(np.dtype, kinds):
        with suppress(NumberOverflow):
            levels = _Remainder(arcs, dtype, threads).levels(effort_per_arc * arcs.num_arcs)
            if len(levels[0].up.sources) > _LARGEST_CORE * arcs.num_arcs:
                return None
            return _wide_enough(shortcuts.stacked(levels), threads)
    return None


class _Remainder:
    """The part of a graph that has not been contracted yet."""

    def __init__(self, arcs: Adjacency, dtype: np.dtype, threads: int | None) -> None:
        sides = dict.fromkeys([arcs, arcs.transposed()])
        self._sides = [shortcuts.without_shortcuts(side, dtype) for side in sides]
        """The outgoing arcs, and the incoming ones if they are others."""
        self._names = np.arange(arcs.num_vertices, dtype=np.int32)
        self._costs = np.full(arcs.num_vertices, _STALE)
        self._depths = np.zeros(arcs.num_vertices, np.int32)
        self._types, self._threads = width_for(dtype).types, threads

    def levels(self, most_effort: float) -> list[Level]:
        """From the core down."""
        count, levels = len(self._names), list[Level]()
        effort, fewest = 0, math.inf
        with stage("contracting", lambda: (count - len(self._names), count)):
            while len(self._names) and effort <= most_effort:
                fewest = min(fewest, arcs := self._sides[0].num_arcs)
                if arcs > min(_MOST_GROWTH * fewest, shortcuts.MOST_ARCS):
                    break
                level, spent = self._round()
                if not len(level.vertices):
                    break
                levels.append(level)
                effort += spent + arcs
        return [self._level(np.arange(len(self._names))), *reversed(levels)]

    def _level(self, vertices: np.ndarray) -> Level:
        sides = [shortcuts.arcs_from(side, vertices, self._names) for side in self._sides]
        return Level(self._names[vertices], sides[0], sides[-1])

    def _round(self) -> tuple[Level, int]:
        is_symmetric = len(self._sides) == 1
        (contracted, kept, costs, depths, effort, *columns), _ = run_app(
            "contract",
            "contract",
            *(self._sides[0], self._sides[-1], is_symmetric),
            *(self._names, self._costs, self._depths),
            types=self._types,
            schedule=None,
            threads=self._threads,
        )
        level, added = self._level(contracted), Arcs(*map(np.asarray, columns))
        ways = [added, added.reversed()]
        ways = [shortcuts.joined(ways)] if is_symmetric else ways
        self._sides = [
            shortcuts.remaining(side, kept, way)
            for side, way in zip(self._sides, ways, strict=True)
        ]
        self._names, self._costs, self._depths = (
            np.asarray(each).take(kept) for each in (self._names, costs, depths)
        )
        return level, effort


def _wide_enough(hierarchy: Hierarchy, threads: int | None) -> Hierarchy | None:
    """In a type in which no query's sums come to FAR."""
    if hierarchy.dtype.kind == "f":
        return hierarchy
    width = width_for(hierarchy.dtype)
    options = {"types": width.types, "schedule": None, "threads": threads}
    climbs = [
        run_app("contract", "longest_climb", side, hierarchy.core, **options)[0][0]
        for side in hierarchy.sides
    ]
    if climbs[0] + climbs[-1] < far_in(width) * 0.99:  # it is a rounded sum
        return hierarchy
    if hierarchy.dtype == np.int64:
        return None
    return _wide_enough(hierarchy.widened(), threads)
