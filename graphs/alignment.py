"""Puts values that come with keys, in a dict or under a pandas index, in the order of labels."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..errors import GraphError
from .frames import Keys, index_of, is_counting, keys_of
from .labels import Labels
from .warning import warn

_KEEP_THE_ORDER = "to go by the order of the rows, drop each index with .reset_index(drop=True)"


def aligned(values: Any, labels: Labels, what: str, noun: str = "vertex") -> Any:
    """One value for each label. Values without keys come back as they are."""
    if isinstance(values, Mapping):
        try:
            return [values[label] for label in labels.array().tolist()]
        except KeyError as error:
            raise GraphError(f"{what}: there is no entry for the {noun} {error}") from None
    if (index := index_of(values)) is None:
        return values
    rows = rows_by_index(keys_of(index), labels.array(), what, noun)
    return values if rows is None else values.iloc[rows]


def in_order_of_rows(values: Any, what: str) -> Any:
    """Values for the edges go by position, which a sorted table's index may seem to contradict."""
    if isinstance(values, Mapping):
        raise GraphError(f"{what}: expected a value for each edge in turn, not a dict")
    index = index_of(values)
    if index is not None and index.dtype.kind == "i" and not index.is_monotonic_increasing:
        if index.name is None and is_counting(np.sort(index)):
            warn(
                f"{what}: the rows were taken in their order, which is not that of their index; "
                "pass .to_numpy() if that is meant, and else .sort_index()"
            )
    return values


def side_by_side(**columns: Any) -> list[Any]:
    """Columns of one table, each Series in the order of the first one's index."""
    first, found = None, []
    for what, column in columns.items():
        _warn_unless_sequence(column, what)
        index = index_of(column)
        if first is None:
            first = index
        elif index is not None and len(index) == len(first) and not index.equals(first):
            keys, wanted = keys_of(index), keys_of(first).values
            rows = rows_of(keys.values, wanted)
            if len(np.unique(rows[rows >= 0])) == len(rows):
                _warn_if_shuffled(keys, rows, what)
                column = column.iloc[rows]
            elif not keys.is_default:
                _warn_of_unused_index(what, "differs from that of the column before")
        found.append(column)
    return found


def rows_by_index(keys: Keys, wanted: np.ndarray, what: str, noun: str) -> np.ndarray | None:
    """The row of each wanted label, or None if the rows are to stay as they are.

    An index that has nothing to do with the labels may be a leftover, and is no error.
    """
    rows = rows_of(keys.values, wanted)
    if (rows >= 0).all():
        _warn_if_shuffled(keys, rows, what)
        return rows
    if keys.is_default:
        return None
    fault = first_fault(rows, wanted, noun)
    if _LACKING in rows and set(map(str, keys.values)).issuperset(map(str, wanted)):
        raise GraphError(f"{what}: the index {fault}, but has it in another type; convert it")
    if len(keys.values) != len(wanted) or not (keys.may_be_row_numbers or (rows < 0).all()):
        raise GraphError(f"{what}: the index {fault}; {_KEEP_THE_ORDER}")
    _warn_of_unused_index(what, fault)
    return None


_LACKING, _REPEATED = -1, -2


def rows_of(keys: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """For each wanted label the one row that has it as its key, or else a negative number."""
    if keys.dtype.kind == wanted.dtype.kind == "i" and len(keys):
        if np.array_equal(keys, wanted) and (keys[1:] > keys[:-1]).all():
            return np.arange(len(keys))
        distinct, rows, counts = np.unique(keys, return_index=True, return_counts=True)
        at = distinct.searchsorted(wanted).clip(max=len(distinct) - 1)
        return np.select([distinct[at] != wanted, counts[at] > 1], [_LACKING, _REPEATED], rows[at])
    row_of: dict[Any, int] = {}
    for row, key in enumerate(keys.tolist()):
        row_of[key] = _REPEATED if key in row_of else row
    return np.array([row_of.get(label, _LACKING) for label in wanted.tolist()], np.int64)


def first_fault(rows: np.ndarray, wanted: np.ndarray, noun: str) -> str:
    at = int((rows < 0).argmax())
    return f"{'lacks' if rows[at] == _LACKING else 'repeats'} the {noun} {wanted.item(at)!r}"


def _warn_unless_sequence(column: Any, what: str) -> None:
    if isinstance(column, Mapping):
        warn(f"{what}: the keys of a dict were taken; pass its .keys() or its .values()")
    elif isinstance(column, set | frozenset) and len(column) > 1:
        warn(f"{what}: a set has no order by which to match it with the others; pass a list")


def _warn_if_shuffled(keys: Keys, rows: np.ndarray, what: str) -> None:
    if keys.may_be_row_numbers and not is_counting(rows) and is_counting(np.sort(keys.values)):
        warn(
            f"{what}: the rows were matched by their index, which may be only their old numbers; "
            f"{_KEEP_THE_ORDER}, and to go by the index, name it with .rename_axis('id')"
        )


def _warn_of_unused_index(what: str, fault: str) -> None:
    warn(f"{what}: the index {fault}, so it was passed over; {_KEEP_THE_ORDER}")
