"""A command's result as delimited text or as Parquet, made a column at a time."""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from ..api.display.text import printable
from ..api.graphs import parquet_bytes

ROWS_AT_ONCE = 1 << 16
_LONG_ROWS_AT_ONCE = 1 << 9
_FORMULA = r"^[=+\-@\t\r]"
_SIGNED_NUMBER = r"^[+-](\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$"


class Table(NamedTuple):
    header: tuple[str, ...]
    labels: np.ndarray
    values: np.ndarray
    finite: np.ndarray | None = None
    """Where this is false the value is `inf`, which an integer array cannot hold."""
    per_vertex: bool = False
    targets: tuple[np.ndarray, ...] = ()
    """A second column of labels, in a table of pairs."""
    more: tuple[np.ndarray, ...] = ()
    """Further columns of numbers."""
    nearest: np.ndarray | None = None
    """A last column of labels, which is blank where the value is not `finite`."""
    path: Callable[[int], list[Any]] | None = None
    """A last column of lists of labels, by the index of the row. It may be too large to hold."""

    def rows(self, part: slice) -> "Table":
        return self._replace(
            labels=self.labels[part],
            values=self.values[part],
            finite=None if self.finite is None else self.finite[part],
            targets=tuple(column[part] for column in self.targets),
            more=tuple(column[part] for column in self.more),
            nearest=None if self.nearest is None else self.nearest[part],
        )

    def pieces(self) -> Iterator[tuple["Table", list[list[Any]] | None]]:
        """At least one, each of bounded size: some rows, and their paths."""
        size = _LONG_ROWS_AT_ONCE if self.path else ROWS_AT_ONCE
        for first in range(0, max(len(self.labels), 1), size):
            part = self.rows(slice(first, first + size))
            rows = range(first, first + len(part.labels))
            yield part, self.path and list(map(self.path, rows))


def delimited(table: Table, separator: str, widest_path: int | None = None) -> Iterator[bytes]:
    """The header and the rows in UTF-8, in pieces of bounded size."""
    yield f"{separator.join(table.header)}\n".encode()
    for part, paths in table.pieces() if len(table.labels) else ():
        names = (_names(labels, separator) for labels in (part.labels, *part.targets))
        numbers = _numbers(part.values, part.finite), *map(_numbers, part.more)
        columns = [*names, *numbers]
        if part.nearest is not None:
            columns.append(_where(part.finite, _names(part.nearest, separator), _word("")))
        if paths is not None:
            texts = (json.dumps(path, ensure_ascii=False, default=str) for path in paths)
            shown = (printable(text, widest_path) if widest_path else text for text in texts)
            columns.append(_names(np.fromiter(shown, object), separator))
        yield _lines(separator, *columns)


def parquet(tables: Iterable[Table]) -> Iterator[bytes]:
    """Of at least one table with the same columns."""
    return parquet_bytes(_typed(*piece) for table in tables for piece in table.pieces())


def _typed(table: Table, paths: list[list[Any]] | None) -> dict[str, Any]:
    """Distances are floats whatever the weights, since they may be infinite."""
    import pyarrow as pa

    values = table.values
    if "distance" in table.header:
        values = values.astype(np.float64)
        values = values if table.finite is None else np.where(table.finite, values, np.inf)
    columns = [*map(_typed_labels, (table.labels, *table.targets)), values, *table.more]
    if table.nearest is not None:
        columns.append(_where(table.finite, _typed_labels(table.nearest), None))
    if paths is not None:
        steps = np.fromiter((label for path in paths for label in path), table.labels.dtype)
        offsets = np.cumsum([0, *map(len, paths)])
        columns.append(pa.LargeListArray.from_arrays(offsets, _typed_labels(steps)))
    return dict(zip(table.header, columns, strict=True))


def _typed_labels(labels: np.ndarray) -> Any:
    return _strings(labels) if labels.dtype == object else _column(labels)


def _where(kept: np.ndarray | None, column: Any, otherwise: Any) -> Any:
    if kept is None:
        return column
    return _compute().if_else(_column(kept.view(np.uint8)).cast("bool"), column, otherwise)


def delimited_pairs(
    header: Sequence[str],
    pieces: Iterable[Table],
    sources: np.ndarray,
    targets: np.ndarray,
    separator: str,
) -> Iterator[bytes]:
    """Of pieces whose labels are indices of `sources` and `targets`, which are spelt only once."""
    start = f"{separator.join(header)}\n".encode()
    rows, columns = _names(sources, separator), _names(targets, separator)
    for piece in pieces:
        names = rows.take(_column(piece.labels)), columns.take(_column(piece.targets[0]))
        yield start + _lines(separator, *names, _numbers(piece.values, piece.finite))
        start = b""  # it waited for the first row, so that a refusal prints nothing
    yield start


def _lines(separator: str, *columns: Any) -> bytes:
    lines = _joined(
        *(part for column in columns[:-1] for part in (column, separator)), columns[-1], "\n"
    )
    _, offsets, text = lines.buffers()
    return text[: np.frombuffer(offsets, np.int32)[len(lines)]].to_pybytes()


def _numbers(values: np.ndarray, finite: np.ndarray | None = None) -> Any:
    compute, text = _compute(), _strings(values)
    if values.dtype.kind == "f":  # so that a reader does not guess integers from a few rows
        text = compute.if_else(compute.ascii_is_decimal(text), _joined(text, ".0"), text)
    return _where(finite, text, _word("inf"))


def _names(labels: np.ndarray, separator: str) -> Any:
    compute, text = _compute(), _strings(labels)
    if labels.dtype != object:
        return text
    matches = compute.match_substring_regex
    if separator == ",":  # a spreadsheet would run such a label as a formula
        runs = compute.and_not(matches(text, _FORMULA), matches(text, _SIGNED_NUMBER))
        text = compute.if_else(runs, _joined("'", text), text)
    quoted = _joined('"', compute.replace_substring(text, '"', '""'), '"')
    return compute.if_else(matches(text, f'[{separator}"\r\n]'), quoted, text)


def _strings(values: np.ndarray) -> Any:
    import pyarrow as pa

    if values.dtype != object:
        return _column(values).cast("string")
    with suppress(pa.ArrowException, UnicodeError):
        if not (text := pa.array(values, pa.string())).null_count:
            return text
    # Not all are strings: there are tuples, say, or integers beyond 64 bits.
    return pa.array([str(each).encode(errors="backslashreplace") for each in values], pa.string())


def _joined(*columns: Any) -> Any:
    parts = (_word(part) if isinstance(part, str) else part for part in (*columns, ""))
    return _compute().binary_join_element_wise(*parts)


def _column(numbers: np.ndarray) -> Any:
    """From buffers, as is `_word`: given a Python object, pyarrow would import all of pandas."""
    import pyarrow as pa

    buffers = [None, pa.py_buffer(np.ascontiguousarray(numbers))]
    return pa.Array.from_buffers(pa.from_numpy_dtype(numbers.dtype), len(numbers), buffers)


def _word(text: str) -> Any:
    import pyarrow as pa

    offsets = np.array([0, len(text)], np.int32)
    return pa.StringArray.from_buffers(
        1, pa.py_buffer(offsets), pa.py_buffer(text.encode("ascii"))
    )[0]


def _compute() -> Any:
    """Untyped, because its functions exist only at run time."""
    import pyarrow.compute

    return pyarrow.compute
