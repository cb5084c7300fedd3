"""Long columns of strings, which pyarrow handles with no Python object for each edge."""

from collections.abc import Sequence
from typing import Any

import numpy as np

# Below this, importing pyarrow takes longer than a dictionary of Python strings does.
ARROW_FROM = 200_000


def arrow_compute() -> Any:
    """pyarrow makes these functions at import time, so a type checker cannot see them."""
    from pyarrow import compute

    return compute


def distinct_strings(columns: Sequence[Sequence[Any]]) -> tuple[Any, list[np.ndarray]]:
    """The distinct values, as ascending pyarrow bytes, and each column as indices into them.

    A column is a list of pieces: chunked pyarrow strings, or NumPy integers that count as text.
    """
    import pyarrow as pa

    pieces = [
        pa.chunked_array([piece]).cast(pa.large_string())
        if isinstance(piece, np.ndarray)
        else piece
        for column in columns
        for piece in column
    ]
    chunks = [chunk for piece in pieces for chunk in piece.cast(pa.large_binary()).chunks]
    encoded = pa.chunked_array(chunks, pa.large_binary()).dictionary_encode().combine_chunks()
    order = arrow_compute().sort_indices(encoded.dictionary).to_numpy()
    rank = np.empty(len(order), np.int32)
    rank[order] = np.arange(len(order))
    ends = np.cumsum([sum(map(len, column)) for column in columns])
    return encoded.dictionary.take(order), np.split(rank[encoded.indices.to_numpy()], ends[:-1])


def as_arrow_if_polars(column: Any) -> Any:
    """That copies no numbers, and makes no Python object of each string."""
    return column.to_arrow() if hasattr(type(column), "to_arrow") else column


def as_arrow_strings(values: Any) -> Any:
    """A long column of nothing but strings as a chunked pyarrow array; otherwise None."""
    if not hasattr(values, "__array__") and not isinstance(values, list | tuple):
        return None
    if not getattr(values, "shape", True) or len(values) < ARROW_FROM:
        return None
    import pyarrow as pa

    try:
        values = as_arrow_if_polars(values)
        is_arrow = isinstance(values, pa.Array | pa.ChunkedArray)
        if not is_arrow and not isinstance(next(iter(values)), str):
            return None
        column: Any = values if is_arrow else pa.array(values)
    except (pa.ArrowException, ValueError, TypeError):
        return None
    column = pa.chunked_array([column]) if isinstance(column, pa.Array) else column
    kind = column.type.value_type if pa.types.is_dictionary(column.type) else column.type
    if kind not in (pa.string(), pa.large_string(), pa.string_view()):
        return None
    column = column.cast(pa.large_string())
    return None if column.null_count else column
