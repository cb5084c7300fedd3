"""Finds the vertices that columns of labels mention, and gives each its position."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from itertools import chain
from typing import Any

import numpy as np

from ..errors import GraphError
from .labels import Labels, ObjectLabels, RangeLabels, SortedLabels, as_label_array
from .strings import as_arrow_strings, distinct_strings
from .warning import warn


def number_ends(src: Any, dst: Any) -> tuple[Labels, list[np.ndarray]]:
    """The same as `number`, for columns as a caller or a Parquet file holds them."""
    sources = as_arrow_strings(src)
    targets = None if sources is None else as_arrow_strings(dst)
    if targets is None:
        return number(as_label_array(src), as_label_array(dst))
    distinct, columns = distinct_strings([[sources], [targets]])
    return ObjectLabels(distinct.cast("large_string").to_pylist()), columns


def number(*columns: np.ndarray) -> tuple[Labels, list[np.ndarray]]:
    """The labels that occur, ascending if they can be compared, and each column as positions."""
    if all(column.dtype.kind == "i" for column in columns):
        return _number_integers(columns)
    values = [column.tolist() for column in columns]
    try:
        names = list(dict.fromkeys(chain(*values)))
    except TypeError as error:
        raise GraphError(f"a vertex must be hashable: {error}") from None
    for name in names:
        if is_missing(name):
            raise GraphError(f"an edge has {name} for a vertex; is a value missing?")
    warn_of_lookalikes(names, "vertices")
    labels = ObjectLabels(_sorted_if_possible(names))
    return labels, [labels.positions(column) for column in values]


def warn_of_lookalikes(names: Collection[Any], what: str) -> None:
    """Such as 2 and "2", which come of reading one column as numbers and another as text."""
    if len(set(map(type, names))) < 2:
        return
    first_of: dict[Any, Any] = {}
    for name in names:
        first = first_of.setdefault(_as_read(name), name)
        if not (isinstance(first, type(name)) or isinstance(name, type(first))):
            warn(
                f"{first!r} and {name!r} were taken for two {what}, since their types differ; "
                "if they are one, convert all to one type"
            )
            return


def _as_read(name: Any) -> Any:
    """What a label would be if it were written to a file and read back."""
    text = name.decode(errors="replace") if isinstance(name, bytes) else str(name)
    for number_type in (int, float):
        with suppress(ValueError):
            return number_type(text)
    return text


def integer_labels(ascending: np.ndarray) -> Labels:
    if not len(ascending):
        return RangeLabels(0, 0)
    if int(ascending[-1]) - int(ascending[0]) + 1 == len(ascending):
        return RangeLabels(int(ascending[0]), len(ascending))
    return SortedLabels(ascending)


def _number_integers(columns: Sequence[np.ndarray]) -> tuple[Labels, list[np.ndarray]]:
    filled = [column for column in columns if len(column)]
    if not filled:
        return RangeLabels(0, 0), [np.empty(0, np.int32) for _ in columns]
    low = min(int(column.min()) for column in filled)
    span = max(int(column.max()) for column in filled) - low + 1
    # A table over the whole span beats a sort, but memory must follow the edges, not the ids.
    if span > 4 * sum(map(len, columns)):
        ids, places = np.unique(np.concatenate(columns), return_inverse=True)
        ends = np.cumsum([len(column) for column in columns])
        return integer_labels(ids), np.split(places.astype(np.int32), ends[:-1])
    shifted = [np.subtract(column, low, dtype=np.int64) if low else column for column in columns]
    occurs = np.zeros(span, bool)
    for column in shifted:
        occurs[column] = True
    labels = integer_labels(np.flatnonzero(occurs) + low)
    if len(labels) == span:
        return labels, shifted
    rank = np.cumsum(occurs, dtype=np.int32) - 1
    return labels, [rank[column] for column in shifted]


def is_missing(name: Any) -> bool:
    if isinstance(name, float):
        return name != name
    return name is None or type(name).__name__ in ("NAType", "NaTType")  # those of pandas


def _sorted_if_possible(names: list[Any]) -> list[Any]:
    try:
        return sorted(names)
    except TypeError:
        return names
