"""Edges with numbers: the table that a multigraph keeps, and the arcs that follow from a table."""

import numpy as np

from ..errors import GraphError
from . import csr
from .arcs import Adjacency
from .arrays import as_numbers, frozen
from .sorting import is_balanced

MAX_NUMBERED_EDGES = 2**31 - 1


class Edges:
    """An immutable table in which row i is edge i. A row with an infinite weight has no arc.

    `sources` and `targets` are int32 positions, and `weights` is as in an `Adjacency`.
    """

    __slots__ = ("_arcs", "directed", "sources", "targets", "weights")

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
        self.sources = frozen(csr.contiguous(sources, np.int32))
        self.targets = frozen(csr.contiguous(targets, np.int32))
        if weights is not None:
            weights = frozen(csr.narrowed_weights(as_numbers(weights, "weights")))
        self.weights = weights
        self.directed = directed
        self._arcs: dict[bool, Adjacency] = {}

    def __len__(self) -> int:
        return len(self.sources)

    def closed(self) -> np.ndarray:
        """For each edge, whether its weight is infinite."""
        return np.zeros(len(self), bool) if self.weights is None else self.weights == np.inf

    def merged(self, num_vertices: int) -> Adjacency:
        """The lightest arc between each two vertices."""
        both_ways = not self.directed
        columns = self.sources, self.targets, self.weights
        return Adjacency(
            csr.from_arcs(num_vertices, *columns, both_ways=both_ways), symmetric=both_ways
        )

    def arcs(self, merged: Adjacency, numbered: bool) -> Adjacency:
        """Every arc, parallel ones in the order of their numbers. Shares what `merged` has."""
        if numbered not in self._arcs:
            build = self._numbered if numbered else self._unnumbered
            self._arcs.setdefault(numbered, build(merged))
        return self._arcs[numbered]

    def _unnumbered(self, merged: Adjacency) -> Adjacency:
        sources, targets, weights = self._unsorted_arcs(self.weights)
        if len(sources) == merged.num_arcs:
            return merged
        rows = csr.with_parallel_arcs(merged.num_vertices, sources, targets, weights)
        return Adjacency(rows, symmetric=not self.directed)

    def _numbered(self, merged: Adjacency) -> Adjacency:
        # The sort is stable, so it moves the numbers just as it moves the weights.
        unsorted = self._unsorted_arcs(_numbers(len(self)))
        return Adjacency(
            self.arcs(merged, False).rows(),
            symmetric=not self.directed,
            numbers=csr.with_parallel_arcs(merged.num_vertices, *unsorted).weights,
            num_edges=len(self),
            shares_numbers=not self.directed,
        )

    def _unsorted_arcs(
        self, values: np.ndarray | None
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray | None]:
        """The ends of each arc, and what `values` holds for its edge."""
        sources, targets = self.sources, self.targets
        if self.weights is not None and csr.has_infinity(self.weights):
            finite = ~self.closed()
            sources, targets = sources[finite], targets[finite]
            values = None if values is None else values[finite]
        if self.directed:
            return sources, targets, values
        # With all edges turned upwards first, both ways list parallel ones in the same order.
        low, high = np.minimum(sources, targets), np.maximum(sources, targets)
        back = low != high
        values = None if values is None else np.concatenate([values, values[back]])
        return np.concatenate([low, high[back]]), np.concatenate([high, low[back]]), values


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
    if directed:
        return Adjacency(arcs.rows(), numbers=_numbers(arcs.num_arcs), num_edges=arcs.num_arcs)
    return edges_in_rows(arcs, directed).arcs(arcs, True)


def are_listed_both_ways(
    num_vertices: int, sources: np.ndarray, targets: np.ndarray, weights: np.ndarray | None
) -> bool:
    """Whether the edges other than loops, if there are any, pair up as opposites of one weight."""
    if not np.count_nonzero(sources < targets) == np.count_nonzero(sources > targets) > 0:
        return False
    csr.check_arcs(num_vertices, sources, targets, weights)
    return is_balanced(*csr.with_parallel_arcs(num_vertices, sources, targets, weights))


def _numbers(count: int) -> np.ndarray:
    if count > MAX_NUMBERED_EDGES:
        raise GraphError(
            f"the graph has {count:,} edges, but at most {MAX_NUMBERED_EDGES:,} can have numbers"
        )
    return np.arange(count, dtype=np.int32)
