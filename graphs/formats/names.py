"""Columns of vertex names, which are integers if every one is written as an integer."""

from typing import Any

import numpy as np

from ..labels import Labels, ObjectLabels
from ..numbering import number


def as_ids_if_possible(strings: Any) -> Any:
    """A NumPy array of ids or else the trimmed pyarrow strings; None if a name is empty."""
    import pyarrow as pa

    compute = _compute()
    strings = compute.ascii_trim_whitespace(strings)
    lengths = compute.binary_length(strings)
    if compute.min(lengths).as_py() == 0:
        return None
    try:
        ids = strings.cast(pa.int64())
    except pa.ArrowInvalid:
        return strings
    # '007' and '0x7' are names of their own, and must not merge with 7.
    padded = compute.and_(compute.starts_with(strings, "0"), compute.greater(lengths, 1))
    if compute.any(compute.or_(padded, compute.starts_with(strings, "-0"))).as_py():
        return strings
    return ids.to_numpy()


def number_names(*columns: list[Any]) -> tuple[Labels, list[np.ndarray]]:
    """The labels in columns made of such pieces, ascending, and each column as positions."""
    if all(isinstance(piece, np.ndarray) for column in columns for piece in column):
        return number(*(np.concatenate([np.empty(0, np.int64), *column]) for column in columns))
    import pyarrow as pa

    compute = _compute()
    pieces = [
        pa.chunked_array([piece]) if isinstance(piece, np.ndarray) else piece
        for column in columns
        for piece in column
    ]
    chunks = [chunk for piece in pieces for chunk in piece.cast(pa.large_string()).chunks]
    encoded = pa.chunked_array(chunks).dictionary_encode().combine_chunks()
    order = compute.sort_indices(encoded.dictionary).to_numpy()
    rank = np.empty(len(order), np.int32)
    rank[order] = np.arange(len(order))
    ends = np.cumsum([sum(map(len, column)) for column in columns])
    labels = ObjectLabels(encoded.dictionary.take(order).to_pylist())
    return labels, np.split(rank[encoded.indices.to_numpy()], ends[:-1])


def numbers_in(pieces: list[Any]) -> np.ndarray | None:
    """The names of a column as int64 or float64, if they all are numbers."""
    import pyarrow as pa

    try:
        parts = [
            p if isinstance(p, np.ndarray) else p.cast(pa.float64()).to_numpy() for p in pieces
        ]
    except pa.ArrowInvalid:
        return None
    return np.concatenate([np.empty(0, np.int64), *parts])


def _compute() -> Any:
    """pyarrow makes these functions at import time, so a type checker cannot see them."""
    from pyarrow import compute

    return compute
