"""A NetworkX graph as the backend holds it. NetworkX caches this, and drops it on a change."""

from collections.abc import Hashable, Iterable
from contextlib import suppress
from itertools import chain
from typing import Any

import networkx as nx
import numpy as np

from ....graphs import Adjacency, Graph, from_rows, unlabelled
from ....graphs.lazy import cached_property
from .weights import weights_of


def is_view(graph: nx.Graph) -> bool:
    """A view's cache is not cleared when the graph behind it changes."""
    return hasattr(graph, "_graph")


class Converted:
    """It converts on first use, once for each attribute that serves as the weight."""

    __networkx_backend__ = "ogc"

    def __init__(self, original: nx.Graph) -> None:
        self.original = original
        self._weighted: dict[Hashable, Graph | str] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        """It is pickled along with the original, whose cache holds it. It becomes None, which
        NetworkX takes for a miss, so that the original loads where ogc is not installed."""
        return type(None), ()

    def is_directed(self) -> bool:
        return self.original.is_directed()

    def is_multigraph(self) -> bool:
        return self.original.is_multigraph()

    def __len__(self) -> int:
        return len(self.original)

    def current(self) -> "Converted":
        return Converted(self.original) if is_view(self.original) else self

    @cached_property
    def nodes(self) -> np.ndarray:
        return np.fromiter((node for node, _ in self.original.adjacency()), object)

    @cached_property
    def _packed_nodes(self) -> np.ndarray:
        """Making ints anew is three times as fast as fetching those that lie all over the heap."""
        if set(map(type, self.nodes)) == {int}:
            with suppress(OverflowError):
                return self.nodes.astype(np.int64)
        return self.nodes

    def nodes_at(self, positions: np.ndarray) -> list[Any]:
        return self._packed_nodes[positions].tolist()

    @cached_property
    def _position(self) -> dict[Any, int]:
        return dict(zip(self.nodes.tolist(), range(len(self.nodes)), strict=True))

    def positions(self, nodes: Iterable[Any]) -> list[int]:
        return list(map(self._position.__getitem__, nodes))

    def _convert(self, weight: Hashable) -> Graph | str:
        weights = None if weight is None else weights_of(self.original, weight)
        if isinstance(weights, str):
            return weights
        rows = [row for _, row in self.original.adjacency()]
        offsets = np.fromiter(chain([0], map(len, rows)), np.int64).cumsum()
        targets = np.fromiter(map(self._position.__getitem__, chain.from_iterable(rows)), np.int32)
        arcs = from_rows(offsets, targets, None if weights is None else weights.values)
        return unlabelled(Adjacency(arcs, symmetric=not self.is_directed()))

    def weighted(self, weight: Hashable) -> Graph | str:
        """Its vertices are the positions in `nodes`. A string says why there is none."""
        if weight not in self._weighted:
            self._weighted[weight] = self._convert(weight)
        return self._weighted[weight]
