"""A command's result as rows: to a pipe, a terminal or a file."""

import csv
import io
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..graphs import atomic_output

_ROWS_ON_A_TERMINAL = 20
_ROWS_AT_ONCE = 1 << 16


class Table(NamedTuple):
    header: tuple[str, str]
    labels: np.ndarray
    values: np.ndarray
    summary: str
    finite: np.ndarray | None = None
    """Where this is false the value is `inf`, which an integer array cannot hold."""
    per_vertex: bool = False


def show(table: Table, output: str | None) -> None:
    if output is not None and output != "-":
        _save(table, output)
        return
    count = len(table.labels)
    shown = min(count, _ROWS_ON_A_TERMINAL) if sys.stdout.isatty() and output is None else count
    sys.stdout.writelines(_text(table, shown, "\t"))
    if sys.stdout.isatty():
        more = f"... {count - shown:,} more rows; -o FILE saves them all\n" if shown < count else ""
        print(more + table.summary, file=sys.stderr)


def _save(table: Table, output: str) -> None:
    suffix = Path(output).suffix.lower()
    with atomic_output(Path(output)) as file:
        if suffix == ".npy":
            np.save(file, _array(table), allow_pickle=False)
        else:
            for text in _text(table, len(table.labels), "," if suffix == ".csv" else "\t"):
                file.write(text.encode())


def _array(table: Table) -> np.ndarray:
    """What the Python function returns: one value for each vertex, or else the chosen labels."""
    if table.finite is not None:
        return np.where(table.finite, table.values, np.inf)
    if table.per_vertex:
        return table.values
    return (
        table.labels if table.labels.dtype.kind in "iu" else np.array(list(map(str, table.labels)))
    )


def _text(table: Table, count: int, separator: str) -> Iterator[str]:
    yield separator.join(table.header) + "\n"
    for first in range(0, count, _ROWS_AT_ONCE):
        rows = slice(first, min(first + _ROWS_AT_ONCE, count))
        labels, values = table.labels[rows].tolist(), table.values[rows].tolist()
        if table.finite is not None:
            for i in np.flatnonzero(~table.finite[rows]).tolist():
                values[i] = "inf"
        if table.labels.dtype.kind in "iu":
            yield "".join([f"{a}{separator}{b}\n" for a, b in zip(labels, values, strict=True)])
        else:
            text = io.StringIO()
            names = map(_inert if separator == "," else str, labels)
            csv.writer(text, delimiter=separator, lineterminator="\n").writerows(
                zip(names, values, strict=True)
            )
            yield text.getvalue()


def _inert(label: object) -> str:
    """A spreadsheet would run such a label as a formula."""
    text = str(label)
    if not text.startswith(("=", "+", "-", "@", "\t", "\r")):
        return text
    is_number = text[0] in "+-" and text[1:].isascii() and text[1:].replace(".", "", 1).isdigit()
    return text if is_number else f"'{text}"
