"""A contraction hierarchy, as its queries read it. docs/hierarchies.md says what it is."""

from typing import Any

import numpy as np

from ..errors import GraphError
from . import csr
from .arcs import Adjacency
from .arrays import frozen
from .lazy import cached_property


class Hierarchy:
    """Immutable. It numbers the vertices by rank, with 0 at the top.

    `vertices` has the position of each rank. `level_ends` cuts the ranks into levels, of which the
    first is the core. `up` has the arcs to a higher level, and `down` those from one, reversed.
    Both have those within the core, and they are one object if the graph is symmetric. Their
    weights are int32, int64 or float64. An arc's number is the rank that it is a shortcut over, or
    else the number of vertices.
    """

    def __init__(
        self, vertices: np.ndarray, level_ends: np.ndarray, up: Adjacency, down: Adjacency
    ) -> None:
        self.vertices, self.level_ends = frozen(vertices), frozen(level_ends)
        self.up, self.down = up, down
        self.core = int(level_ends[0])
        """The number of vertices that were not contracted."""

    @cached_property
    def ranks(self) -> np.ndarray:
        """Of each position."""
        ranks = np.full(len(self.vertices), -1, np.int32)
        ranks[self.vertices] = np.arange(len(ranks), dtype=np.int32)
        return frozen(ranks)

    @property
    def dtype(self) -> np.dtype:
        assert self.up.weights is not None
        return self.up.weights.dtype

    @property
    def core_arcs(self) -> int:
        return int(self.up.offsets[self.core])

    @property
    def sides(self) -> list[Adjacency]:
        """`up`, and `down` if that is another."""
        return [self.up] if self.up is self.down else [self.up, self.down]

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy of arcs has the narrowest weights that will do, but sums need the room."""
        return _in_type, (self.vertices.copy(), self.level_ends.copy(), self.sides, self.dtype)

    def reversed(self) -> "Hierarchy":
        """That of the graph with every arc reversed."""
        return Hierarchy(self.vertices, self.level_ends, self.down, self.up)

    def widened(self) -> "Hierarchy":
        return _in_type(self.vertices, self.level_ends, self.sides, np.dtype(np.int64))


def _in_type(
    vertices: np.ndarray, level_ends: np.ndarray, sides: list[Adjacency], dtype: np.dtype
) -> Hierarchy:
    def converted(arcs: Adjacency) -> Adjacency:
        assert arcs.numbers is not None
        rows = arcs.rows()._replace(weights=arcs.weights_as(dtype))
        return with_middles(rows, arcs.numbers, arcs.num_vertices)

    sides = list(map(converted, sides))
    return Hierarchy(vertices, level_ends, sides[0], sides[-1])


def with_middles(rows: csr.Csr, middles: np.ndarray, num_vertices: int) -> Adjacency:
    return Adjacency(rows, numbers=middles, num_edges=num_vertices + 1, shares_numbers=True)


def checked_hierarchy(
    graph: Adjacency,
    vertices: np.ndarray,
    level_ends: np.ndarray,
    sides: list[tuple[csr.Csr, np.ndarray]],
) -> Hierarchy:
    """Of untrusted arrays, so that no query can read out of bounds or go round in a circle.

    Their lengths must fit the graph. That the distances are the graph's is not checked.
    """
    count = len(vertices)
    sizes = np.diff(level_ends.astype(np.int64), prepend=0)
    if not count or not len(sizes) or sizes.min() < 0 or level_ends[-1] != count:
        raise GraphError("its levels do not divide the vertices")
    if not 0 <= vertices.min() <= vertices.max() < count:
        raise GraphError("it ranks what is no vertex")
    # Below the core, an arc leads to a rank before the first of its own level.
    bounds = np.repeat(np.maximum(level_ends - sizes, level_ends[0]).astype(np.int32), sizes)
    arcs = [_checked_side(rows, middles, bounds) for rows, middles in sides]
    hierarchy = Hierarchy(vertices, level_ends, arcs[0], arcs[-1])
    if hierarchy.ranks.min() < 0:
        raise GraphError("it gives a vertex no rank")
    given = np.dtype(np.int32) if graph.weights is None else graph.weights.dtype
    if not np.can_cast(given, hierarchy.dtype) or given.kind != hierarchy.dtype.kind:
        raise GraphError(f"its weights are {hierarchy.dtype}, but those of the graph are {given}")
    return hierarchy


def _checked_side(rows: csr.Csr, middles: np.ndarray, bounds: np.ndarray) -> Adjacency:
    csr.check_rows(*rows)
    arcs = with_middles(rows, middles, len(bounds))
    if len(middles) and middles.max() > len(bounds):
        raise GraphError("it has a shortcut over what is no vertex")
    if not 0 <= arcs.weight_range[0] <= arcs.weight_range[1] < np.inf:
        raise GraphError("it has a weight that is negative or not finite")
    for sources, part in arcs.slices():
        targets = arcs.targets[part]
        if (targets >= bounds[sources]).any():
            raise GraphError("it has an arc that does not lead to a higher level")
        if ((targets[1:] <= targets[:-1]) & (sources[1:] == sources[:-1])).any():
            raise GraphError("it has a row whose targets do not rise")
        if (middles[part] <= np.maximum(sources, targets)).any():
            raise GraphError("it has a shortcut over a vertex that is not below its ends")
    return arcs
