"""Edges with numbers: the table that a multigraph keeps, and the arcs that follow from a table."""

from copy import copy

import numpy as np

from ..errors import GraphError
from . import csr
from .arcs import Adjacency
from .arrays import as_numbers, frozen
from .sorting import gathered, is_balanced, mirrored_numbers

MAX_NUMBERED_EDGES = 2**31 - 1


class Edges:
    """An immutable table in which row i is edge i. A row with an infinite weight has no arc.

    `sources` and `targets` are int32 positions, and `weights` is as in an `Adjacency`.
    """

    __slots__ = ("_arcs", "_sorted", "directed", "num_vertices", "sources", "targets", "weights")

    def __init__(
        self,
        num_vertices: int,
        sources: np.ndarray,
        targets: np.ndarray,
        weights: np.ndarray | None,
        directed: bool,
    ) -> None:
        """Check the arrays and take them over."""
        csr.check_arcs(num_vertices, sources, targets, weights)
        self.num_vertices, self.directed = num_vertices, directed
        self.sources = frozen(csr.contiguous(sources, np.int32))
        self.targets = frozen(csr.contiguous(targets, np.int32))
        self.weights = _stored(weights)
        self._sorted: csr.Csr | None = None
        self._arcs: dict[bool, Adjacency] = {}

    def __len__(self) -> int:
        return len(self.sources)

    def closed(self) -> np.ndarray:
        """For each edge, whether its weight is infinite."""
        return np.zeros(len(self), bool) if self.weights is None else self.weights == np.inf

    def reversed(self) -> "Edges":
        return Edges(self.num_vertices, self.targets, self.sources, self.weights, self.directed)

    def reweighted(self, weights: np.ndarray, numbered: Adjacency | None = None) -> "Edges":
        """It takes over `weights`, and shares the order of the arcs, which `numbered` may give."""
        edges = copy(self)
        edges.weights, edges._arcs = _stored(weights), {}
        if numbered is None:
            edges._sorted = self._numbers_in_rows()
        else:
            edges._sorted = numbered.rows()._replace(weights=numbered.numbers)
        return edges

    def merged(self) -> Adjacency:
        """The lightest arc between each two vertices."""
        rows = csr.without_parallel_arcs(self._weighted(self._open_numbers()))
        return Adjacency(rows, symmetric=not self.directed)

    def arcs(self, merged: Adjacency, numbered: bool) -> Adjacency:
        """Every arc, parallel ones in the order of their numbers. Shares what `merged` has."""
        if numbered not in self._arcs:
            build = self._numbered if numbered else self._unnumbered
            self._arcs.setdefault(numbered, build(merged))
        return self._arcs[numbered]

    def _unnumbered(self, merged: Adjacency) -> Adjacency:
        is_open = ~self.closed()
        count = np.count_nonzero(is_open)
        if not self.directed:
            count += np.count_nonzero(is_open & (self.sources != self.targets))
        if count == merged.num_arcs:
            return merged
        return Adjacency(self._weighted(self._open_numbers()), symmetric=not self.directed)

    def _numbered(self, merged: Adjacency) -> Adjacency:
        _check_count(len(self))
        return Adjacency(
            self.arcs(merged, False).rows(),
            symmetric=not self.directed,
            numbers=self._open_numbers().weights,
            num_edges=len(self),
            shares_numbers=not self.directed,
        )

    def _weighted(self, numbers: csr.Csr) -> csr.Csr:
        assert numbers.weights is not None
        weights = None if self.weights is None else gathered(self.weights, numbers.weights)
        return csr.narrowed(numbers.offsets, numbers.targets, weights)

    def _open_numbers(self) -> csr.Csr:
        numbers = self._numbers_in_rows()
        assert numbers.weights is not None
        if self.weights is None or not csr.has_infinity(self.weights):
            return numbers
        return csr.without_arcs(numbers, np.flatnonzero(self.closed()[numbers.weights]))

    def _numbers_in_rows(self) -> csr.Csr:
        """The arcs of all edges, closed ones too, with their numbers in place of weights.

        This is the only sort, so other weights need none.
        """
        if self._sorted is None:
            numbers = np.arange(len(self), dtype=np.int32 if len(self) < 2**31 else np.int64)
            ends, both_ways = (self.sources, self.targets), not self.directed
            if both_ways:  # with all edges turned upwards, both ways list parallel ones alike
                ends = np.minimum(*ends), np.maximum(*ends)
            self._sorted = csr.with_parallel_arcs(
                self.num_vertices, *ends, numbers, both_ways=both_ways
            )
        return self._sorted


def _stored(weights: np.ndarray | None) -> np.ndarray | None:
    if weights is None:
        return None
    return frozen(csr.narrowed_weights(as_numbers(weights, "weights")))


def count_edges(arcs: Adjacency, directed: bool) -> int:
    return arcs.num_arcs if directed else (arcs.num_arcs + arcs.num_self_loops) // 2


def edges_in_rows(arcs: Adjacency, directed: bool) -> Edges:
    """An edge for each arc or, if undirected, for each one that does not lead to a lower vertex.

    They are in the order of their numbers, if they have any, and otherwise in that of the arcs.
    """
    sources, targets = csr.sources_of(arcs.offsets), arcs.targets
    picked = slice(None) if directed else np.flatnonzero(sources <= targets)
    if arcs.numbers is not None:
        order = csr.order_by_number(arcs.numbers[picked], arcs.num_edges)
        picked = order if isinstance(picked, slice) else picked[order]
    weights = None if arcs.weights is None else arcs.weights[picked]
    return Edges(arcs.num_vertices, sources[picked], targets[picked], weights, directed)


def numbered_in_order(arcs: Adjacency, directed: bool) -> Adjacency:
    """The arcs of a graph that keeps no table, numbered as `edges_in_rows` lists them."""
    return arcs.cached(("numbered", directed), lambda: _numbered_in_order(arcs, directed))


def _numbered_in_order(arcs: Adjacency, directed: bool) -> Adjacency:
    count = count_edges(arcs, directed)
    _check_count(count)
    if directed:
        return Adjacency(arcs.rows(), numbers=np.arange(count, dtype=np.int32), num_edges=count)
    numbers = mirrored_numbers(arcs.offsets, arcs.targets, csr.sources_of(arcs.offsets))
    csr.check_numbers(numbers, count)
    return Adjacency(
        arcs.rows(), symmetric=True, numbers=numbers, num_edges=count, shares_numbers=True
    )


def are_listed_both_ways(
    num_vertices: int, sources: np.ndarray, targets: np.ndarray, weights: np.ndarray | None
) -> bool:
    """Whether the edges other than loops, if there are any, pair up as opposites of one weight."""
    if not np.count_nonzero(sources < targets) == np.count_nonzero(sources > targets) > 0:
        return False
    csr.check_arcs(num_vertices, sources, targets, weights)
    return is_balanced(*csr.with_parallel_arcs(num_vertices, sources, targets, weights))


def _check_count(count: int) -> None:
    if count > MAX_NUMBERED_EDGES:
        raise GraphError(
            f"the graph has {count:,} edges, but at most {MAX_NUMBERED_EDGES:,} can have numbers"
        )
