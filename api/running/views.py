"""Graphs as native code reads them, and the way back from there."""

from weakref import WeakValueDictionary, ref

import numpy as np

from ...graphs import Adjacency
from ...graphs.csr import Csr
from ...runtime.native import Edges, copied


class View(Edges):
    """It lives as long as its graph does."""

    def __init__(self, arcs: Adjacency, weight_type: str | None) -> None:
        weights = None if weight_type is None else arcs.weights_as(np.dtype(weight_type))
        super().__init__(arcs.offsets, arcs.targets, weights, arcs.numbers)
        self.num_edges, self.shares_numbers = arcs.num_edges, arcs.shares_numbers
        self._arcs, self.weight_type = ref(arcs), weight_type  # a cycle would keep the graph
        VIEW_AT[self.address] = self

    @property
    def arcs(self) -> Adjacency:
        arcs = self._arcs()
        assert arcs is not None
        return arcs


VIEW_AT = WeakValueDictionary[int, View]()
"""For all calls, since native code may reach a transpose that an earlier one was given."""


def view_of(arcs: Adjacency, weight_type: str | None) -> View:
    views: dict[str | None, View] = arcs.cached(View, dict)
    if weight_type not in views:
        views.setdefault(weight_type, View(arcs, weight_type))
    return views[weight_type]


def arcs_at(address: int, weight_type: str | None) -> Adjacency:
    """A copy, if the program has made that graph itself."""
    if address in VIEW_AT:
        return VIEW_AT[address].arcs
    made = Edges.from_address(address)
    rows = Csr(
        copied(made.offsets, "I" if made.offset_shift == 2 else "q", made.num_vertices + 1),
        copied(made.targets, "i", made.num_arcs),
        copied(made.weights, weight_type, made.num_arcs) if weight_type else None,
    )
    return Adjacency(
        rows,
        numbers=copied(made.numbers, "i", made.num_arcs) if made.numbers else None,
        num_edges=made.num_edges,
        shares_numbers=bool(made.shares_numbers),
    )
