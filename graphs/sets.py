"""Systems of sets to be covered, stored as arcs from each set to its elements."""

from collections.abc import Iterable, Mapping
from itertools import chain
from typing import Any

import numpy as np

from ..errors import GraphError
from . import csr
from .access import adjacency, labels_of
from .arcs import Adjacency
from .arrays import as_numbers, frozen
from .graph import Graph
from .interop import is_sparse, stored_entries
from .labels import Labels, RangeLabels


class SetSystem:
    """Sets and their costs. Make one with `load_sets`.

    In `adjacency` sets and elements are both numbered from 0, so a vertex may be one of each. An
    element needs covering if it has an arc. `costs` is int64, float64, or None if each set costs 1.
    """

    __slots__ = ("__weakref__", "_labels", "adjacency", "costs")

    def __init__(self, arcs: Adjacency, labels: Labels, costs: Any = None, /) -> None:
        self.adjacency = arcs
        self._labels = labels
        self.costs = None if costs is None else _as_costs(costs, labels)

    @property
    def num_sets(self) -> int:
        return len(self._labels)

    @property
    def set_labels(self) -> np.ndarray:
        return self._labels.array()

    def __repr__(self) -> str:
        costs = "unit costs" if self.costs is None else f"{self.costs.dtype} costs"
        return f"<SetSystem: {self.num_sets:,} sets, {self.adjacency.num_arcs:,} members, {costs}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return SetSystem, (self.adjacency, self._labels, self.costs)


def set_labels_at(system: SetSystem, positions: np.ndarray) -> np.ndarray:
    return system._labels.take(positions)


def as_set_system(sets: Any, costs: Any = None) -> SetSystem:
    """Sets from a Graph, a SetSystem, a sparse matrix with a row each, or a list of iterables.

    `costs` replaces those that a SetSystem has.
    """
    if isinstance(sets, SetSystem):
        return sets if costs is None else SetSystem(sets.adjacency, sets._labels, costs)
    if isinstance(sets, Graph):
        return SetSystem(adjacency(sets), labels_of(sets), costs)
    if is_sparse(sets):
        return _from_matrix(sets, costs)
    if isinstance(sets, np.ndarray) and sets.ndim == 2:
        raise GraphError(
            "a dense array is ambiguous: pass scipy.sparse.csr_array(array) if it marks members, "
            "or array.tolist() if it lists them"
        )
    if isinstance(sets, str | bytes | Mapping) or not isinstance(sets, Iterable):
        raise GraphError(
            "the sets must be a Graph, the result of ogc.load_sets, a sparse matrix or a list of "
            f"iterables, not {type(sets).__name__}"
        )
    return _from_iterables(sets, costs)


def build_set_system(
    labels: Labels, num_elements: int, owners: np.ndarray, members: np.ndarray, costs: Any = None
) -> SetSystem:
    """The system in which the set at `owners[i]` holds the element at `members[i]`."""
    rows = csr.from_arcs(max(len(labels), num_elements), owners, members)
    return SetSystem(Adjacency(rows), labels, costs)


def require_covered(members: np.ndarray, num_elements: int, first_label: int) -> None:
    # With k members, one of the first k + 1 elements is missing if any is.
    covered = np.zeros(min(num_elements, len(members) + 1), bool)
    covered[members[members < len(covered)]] = True
    if not covered.all():
        element = covered.argmin() + first_label
        raise GraphError(f"no set holds the element {element}, so there is no cover")


def _from_matrix(matrix: Any, costs: Any) -> SetSystem:
    rows, columns, values = stored_entries(matrix)
    owners, members = rows[values != 0], columns[values != 0]
    num_sets, num_elements = matrix.shape
    require_covered(members, num_elements, first_label=0)
    return build_set_system(RangeLabels(0, num_sets), num_elements, owners, members, costs)


def _from_iterables(sets: Iterable[Any], costs: Any) -> SetSystem:
    try:
        contents = [list(elements) for elements in sets]
        place = {element: index for index, element in enumerate(dict.fromkeys(chain(*contents)))}
    except TypeError as error:
        raise GraphError(f"each set must be an iterable of hashable elements: {error}") from None
    members = np.fromiter(map(place.__getitem__, chain(*contents)), np.int32)
    owners = np.repeat(np.arange(len(contents)), np.fromiter(map(len, contents), np.int64))
    return build_set_system(RangeLabels(0, len(contents)), len(place), owners, members, costs)


def _as_costs(values: Any, labels: Labels) -> np.ndarray:
    costs = as_numbers(values, "costs")
    if len(costs) != len(labels):
        raise GraphError(f"there are {len(labels)} sets but {len(costs)} costs")
    costs = costs.astype(np.float64 if costs.dtype.kind == "f" else np.int64)
    bad = np.flatnonzero(~(np.isfinite(costs) & (costs >= 0)))[:1]
    if len(bad):
        raise GraphError(
            f"the set {labels.take(bad).tolist()[0]!r} has the cost {costs[bad[0]]}; "
            "a cost must be finite and not negative"
        )
    return frozen(costs)
