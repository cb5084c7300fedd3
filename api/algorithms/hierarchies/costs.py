"""Whether a query is faster with a hierarchy than by a plain search, and what building one costs.

The estimates come from counts and not from a clock, so the same job always takes the same way. They
are in nanoseconds, fitted to roads, grids and meshes on two cores. Only their ratios matter.
"""

import math
from typing import NamedTuple

import numpy as np

from ....graphs import Adjacency, Hierarchy
from .many_to_many import LANES, above, among

_ROAD_DEGREE = 2.8
_SAMPLED_CLIMBS, _SAMPLED_TARGETS = 4, 256
_WORTH_A_PROBE = 20e6


class Shape(NamedTuple):
    """What the cost of a query depends on."""

    vertices: int
    arcs: float
    climbed: float
    """The arcs that the search upwards from a vertex reads."""


def spread(items: np.ndarray, most: int) -> np.ndarray:
    count = min(most, len(items))
    return items[(2 * np.arange(count) + 1) * len(items) // (2 * count)]


def climbed_below(hierarchy: Hierarchy, summit: int) -> float:
    def sample() -> float:
        counts = list[int]()
        for side in hierarchy.sides:
            for rank in spread(hierarchy.ranks, _SAMPLED_CLIMBS).tolist():
                reached = above(hierarchy, side, summit, rank, threads=1)
                reached = reached[reached >= summit]
                counts.append(int((side.offsets[reached + 1] - side.offsets[reached]).sum()))
        return sum(counts) / len(counts)

    return hierarchy.up.cached(("climbed", summit), sample)


def shape_of(hierarchy: Hierarchy) -> Shape:
    return Shape(len(hierarchy.vertices), hierarchy.down.num_arcs, climbed_below(hierarchy, 0))


def _density(arcs: Adjacency) -> float:
    return max(arcs.num_arcs / arcs.num_vertices / _ROAD_DEGREE, 1)


def expected_shape(arcs: Adjacency) -> Shape:
    """Of the hierarchy that the graph would get."""
    climbed = 7 * math.sqrt(arcs.num_vertices) * _density(arcs) ** 5
    return Shape(arcs.num_vertices, arcs.num_arcs, min(climbed, arcs.num_arcs))


def of_building(arcs: Adjacency) -> float:
    """The first term is for loading the code, and for the rounds that any graph takes."""
    return 200e6 + 1000 * arcs.num_arcs * _density(arcs) ** 2


def of_search(arcs: Adjacency) -> float:
    return 5 * (arcs.num_vertices + arcs.num_arcs)


def of_searches(arcs: Adjacency, sources: int, share: float) -> float:
    """Each reaches that share of the vertices. The more they overlap, the more runs in lanes."""
    at_once = 2 * min(max(math.sqrt(sources * share / 256), 1), 4.3)
    return of_search(arcs) * share * max(sources / at_once, 1)


def of_sweeps(shape: Shape, sources: int, targets: int) -> float:
    swept = min(shape.climbed * math.sqrt(targets) + 4 * targets, shape.arcs)
    picking = 200e3 + 4 * shape.vertices + 40 * min(swept, shape.arcs - swept)
    climbs = 9 * shape.climbed * (sources + min(sources, LANES))
    return picking + climbs + 4 * swept * math.ceil(sources / LANES)


def of_pair(climbed: float) -> float:
    return 40 * climbed


def _share_within(hierarchy: Hierarchy, limit: float | None, threads: int | None) -> float:
    """Of the vertices, for a typical source."""

    def sample() -> np.ndarray:
        turns = np.arange(LANES + _SAMPLED_TARGETS) * 0.6180339887498949 % 1
        ends = (turns * len(hierarchy.vertices)).astype(np.int32)
        return np.sort(among(hierarchy, ends[:LANES], ends[LANES:], threads)).astype(float)

    if limit is None or limit > 1e300:
        return 1
    distances = hierarchy.up.cached("sampled distances", sample)
    return int(distances.searchsorted(float(limit), "right")) / len(distances)


def one_to_all_pays(
    hierarchy: Hierarchy, arcs: Adjacency, sources: int, limit: float | None, threads: int | None
) -> bool:
    shape = shape_of(hierarchy)
    climb = 20 * shape.climbed * math.sqrt(sources)
    swept = 1000 * (30 + len(hierarchy.level_ends)) + climb + 2 * (shape.vertices + shape.arcs)
    return sources > 0 and swept < of_search(arcs) * _share_within(hierarchy, limit, threads)


def many_to_many_pays(
    hierarchy: Hierarchy,
    arcs: Adjacency,
    sources: np.ndarray,
    targets: np.ndarray,
    limit: float | None,
    threads: int | None,
) -> bool:
    if not len(sources) or not len(targets):
        return False
    swept = of_sweeps(shape_of(hierarchy), len(sources), len(targets))
    if swept > _WORTH_A_PROBE and 2 * len(targets) < arcs.num_vertices:
        # A plain search stops at its last target, which may be near.
        farthest = among(hierarchy, spread(sources, LANES), spread(targets, 64), threads).max()
        limit = float(farthest) if limit is None else min(limit, float(farthest))
    return swept < of_searches(arcs, len(sources), _share_within(hierarchy, limit, threads))


def summit_pays(hierarchy: Hierarchy, arcs: Adjacency, size: int) -> bool:
    return of_pair(climbed_below(hierarchy, size)) < of_search(arcs) / 4
