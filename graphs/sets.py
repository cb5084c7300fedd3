"""Systems of sets to be covered, stored as arcs from each set to its elements."""

from collections.abc import Iterable, Mapping
from itertools import chain
from typing import Any

import numpy as np

from ..errors import GraphError
from . import csr
from .access import adjacency, labels_of
from .alignment import aligned
from .arcs import Adjacency
from .arrays import as_numbers, frozen
from .frames import as_list, column_names, index_of, is_counting, keys_of
from .graph import Graph
from .interop import is_sparse, library_of_graph, not_a_graph, stored_entries
from .labels import Labels, ObjectLabels, RangeLabels, as_label_array
from .numbering import integer_labels, is_missing, warn_of_lookalikes
from .warning import warn

_FROM_PAIRS = "table.groupby(SET)[ELEMENT].apply(set) makes sets of a table of pairs"
_HOLDS_DISTANCES = "_ogc_holds_distances"


class SetSystem:
    """Sets and their costs. Make one with `load_sets`.

    In `adjacency` sets and elements are both numbered from 0, so a vertex may be one of each. An
    element needs covering if it has an arc. `costs` is int64, float64, or None if each set costs 1.
    `uncovered` lists the elements that were asked for, but are in no set.
    """

    __slots__ = ("__weakref__", "_labels", "adjacency", "costs", "uncovered")

    def __init__(
        self, arcs: Adjacency, labels: Labels, costs: Any = None, uncovered: Any = (), /
    ) -> None:
        self.uncovered = frozen(np.array(uncovered, np.int64))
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
        return SetSystem, (self.adjacency, self._labels, self.costs, self.uncovered)


def set_labels_at(system: SetSystem, positions: np.ndarray) -> np.ndarray:
    return system._labels.take(positions)


def as_set_system(sets: Any, costs: Any = None, *, partial: bool = False) -> SetSystem:
    """Sets from a Graph, a SetSystem, a sparse matrix with a row each, or iterables.

    Iterables in a dict or a Series are labelled by their keys, and others by their positions.
    `costs` replaces those that a SetSystem has.
    """
    if isinstance(sets, SetSystem):
        parts = sets.adjacency, sets._labels, costs, sets.uncovered
        return sets if costs is None else SetSystem(*parts)
    if isinstance(sets, Graph):
        return SetSystem(adjacency(sets), labels_of(sets), costs)
    if is_sparse(sets):
        return _from_matrix(sets, _for_unlabelled_sets(costs), partial)
    if isinstance(sets, np.ndarray) and sets.ndim == 2:
        raise GraphError(
            "a dense array is ambiguous: pass scipy.sparse.csr_array(array) if it marks members, "
            "or array.tolist() if it lists them; for distances, give distance_matrix sparse=True"
        )
    if library_of_graph(sets):
        raise GraphError(f"the sets may be an ogc.Graph, but not {not_a_graph(sets)}")
    if isinstance(sets, str | bytes) or not isinstance(sets, Iterable) or _is_table(sets):
        raise GraphError(
            "the sets must be a Graph, the result of ogc.load_sets, a sparse matrix, or iterables "
            f"in a list, a dict or a Series, not {type(sets).__name__}"
            + (f"; {_FROM_PAIRS}" if _is_table(sets) else "")
        )
    labels = _labels_of_sets(sets)
    contents = list(sets.values()) if isinstance(sets, Mapping) else as_list(sets)
    if labels is None:
        labels, costs = RangeLabels(0, len(contents)), _for_unlabelled_sets(costs)
    elif text := next((each for each in contents if isinstance(each, str)), None):
        warn(f"the set {text!r} was taken for its letters; {_FROM_PAIRS}")
    return _from_iterables(contents, labels, costs)


def _is_table(value: Any) -> bool:
    return column_names(value) is not None


def _labels_of_sets(sets: Any) -> Labels | None:
    if isinstance(sets, Mapping):
        names = as_label_array(sets)
    elif (index := index_of(sets)) is None:
        return None
    elif not index.is_unique:
        warn(f"the index of the sets repeats, so the cover gives their positions; {_FROM_PAIRS}")
        return None
    else:
        keys = keys_of(index)
        names = keys.values
        if keys.may_be_row_numbers and not keys.is_default:
            warn(
                "the sets go by their index, which may be only the old numbers of their rows; for "
                "positions pass .tolist(), and to go by the index, name it with .rename_axis('id')"
            )
    ascends = names.dtype.kind == "i" and (names[1:] > names[:-1]).all()
    return integer_labels(names) if ascends else ObjectLabels(names.tolist())


def _for_unlabelled_sets(costs: Any) -> Any:
    """The sets have lost their index, if they had one, so that of the costs counts only if it is
    named and lists their positions."""
    if (index := index_of(costs)) is None:
        return costs
    keys = keys_of(index)
    if keys.values.dtype.kind == "i" and is_counting(np.sort(keys.values)):
        if keys.is_default or not keys.may_be_row_numbers:
            return costs
        warn(
            "costs: the sets have no labels, so the index was passed over; to go by the order of "
            "the rows, pass .to_numpy(), and to go by the index, .sort_index()"
        )
    return costs.reset_index(drop=True)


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


def mark_as_distances(matrix: Any) -> Any:
    """So that its stored zeros are known for what they are."""
    setattr(matrix, _HOLDS_DISTANCES, True)
    return matrix


def _from_matrix(matrix: Any, costs: Any, partial: bool) -> SetSystem:
    rows, columns, values = stored_entries(matrix)
    is_member = values != np.inf
    if (is_zero := values == 0).any() and not getattr(matrix, _HOLDS_DISTANCES, False):
        count = np.count_nonzero(is_zero)
        if _look_like_distances(values, rows[is_zero], columns[is_zero]):
            taken, otherwise = (
                "distances, and so for members",
                "call .eliminate_zeros() to drop them",
            )
        else:
            is_member &= ~is_zero
            taken, otherwise = "no members", "call .eliminate_zeros() if that is meant"
        warn(
            f"the zeros that the matrix stores ({count:,} of them) were taken for {taken}; "
            f"{otherwise}, or set .data[:] = 1 to make a member of every stored entry"
        )
    owners, members = rows[is_member], columns[is_member]
    num_sets, num_elements = matrix.shape
    csr.check_arcs(max(matrix.shape), owners, members, None)
    is_covered = np.zeros(max(matrix.shape), bool)
    is_covered[members] = True
    if len(uncovered := np.flatnonzero(~is_covered[:num_elements])) and not partial:
        others = f" or {len(uncovered) - 1:,} more" if len(uncovered) > 1 else ""
        raise GraphError(
            f"no set holds the element {uncovered[0]}{others}, so there is no cover; "
            "partial=True covers the rest"
        )
    arcs = Adjacency(csr.from_arcs(max(matrix.shape), owners, members))
    return SetSystem(arcs, RangeLabels(0, num_sets), costs, uncovered)


def _look_like_distances(values: np.ndarray, *zeros_at: np.ndarray) -> bool:
    """A vertex is at 0 from itself alone, whereas entries that were cleared lie anywhere."""
    if values.dtype.kind != "f" or not (values >= 0).all() or np.isin(values, (0, 1)).all():
        return False
    return any(len(np.unique(lines)) == len(lines) for lines in zeros_at)


def _from_iterables(sets: list[Any], labels: Labels, costs: Any) -> SetSystem:
    if any(map(_is_table, {type(each): each for each in sets}.values())):
        raise GraphError(f"a set cannot be a table; {_FROM_PAIRS}")
    try:
        contents = [list(elements) for elements in sets]
        place = {element: index for index, element in enumerate(dict.fromkeys(chain(*contents)))}
    except TypeError as error:
        raise GraphError(f"each set must be an iterable of hashable elements: {error}") from None
    warn_of_lookalikes(place, "elements")
    if missing := list(filter(is_missing, place)):
        warn(f"{missing[0]} was taken for an element to cover; if a value is missing, drop it")
    members = np.fromiter(map(place.__getitem__, chain(*contents)), np.int32)
    owners = np.repeat(np.arange(len(contents)), np.fromiter(map(len, contents), np.int64))
    return build_set_system(labels, len(place), owners, members, costs)


def _as_costs(values: Any, labels: Labels) -> np.ndarray:
    costs = as_numbers(aligned(values, labels, "costs", "set"), "costs")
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
