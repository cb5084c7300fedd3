"""Where a command's result goes: to a pipe, a terminal or a file."""

import sys
import warnings
from collections.abc import Generator
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from typing import BinaryIO

import numpy as np

from ..api.display.text import counted, printable
from ..api.graphs import atomic_output, split_suffixes
from . import progress
from .rows import Table, delimited, parquet

ROWS_ON_A_TERMINAL = 20
FORMATS = ".tsv, .csv, .parquet and .npy"
PARQUET = (".parquet", ".pq")
_WIDEST_NAME = 200
_SUGGEST_ANOTHER_FORMAT = (".json", ".npz", ".png", ".xls", ".xlsx")


@contextmanager
def destination(output: str | None) -> Generator[tuple[str, BinaryIO]]:
    """The extension that picks the format, and the stream."""
    if output is None or output == "-":
        sys.stdout.flush()
        yield "", sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    path = Path(output)
    suffix = split_suffixes(path)[0]
    with progress.stage(f"writing {path.name}"), atomic_output(path) as file:
        yield suffix, file
    if suffix in _SUGGEST_ANOTHER_FORMAT:
        warnings.warn(f"{path} is tab-separated text; -o knows {FORMATS}", stacklevel=1)


def suffix_of(output: str | None) -> str:
    return split_suffixes(Path(output))[0] if output else ""


def separator_for(suffix: str) -> str:
    return "," if suffix == ".csv" else "\t"


def previews(output: str | None) -> bool:
    return output is None and sys.stdout.isatty()


def for_a_terminal(labels: np.ndarray) -> np.ndarray:
    return np.array([printable(name, _WIDEST_NAME) for name in labels[:ROWS_ON_A_TERMINAL]], object)


def say_more_rows(count: int) -> None:
    if count:
        rest = counted(count, "more row", "more rows")
        print(f"... {rest}; -o FILE saves them all", file=sys.stderr)


def show(table: Table, summary: str, output: str | None) -> None:
    shown = table
    if previews(output):
        labels, *targets = map(for_a_terminal, (table.labels, *table.targets))
        shown = table.rows(slice(ROWS_ON_A_TERMINAL))._replace(labels=labels, targets=(*targets,))
        if table.nearest is not None:
            shown = shown._replace(nearest=for_a_terminal(table.nearest))
    with destination(output) as (suffix, stream):
        if suffix == ".npy":
            # Given a real file, NumPy would not notice that its last write failed.
            np.save(saved := BytesIO(), _array(table), allow_pickle=False)
            stream.write(saved.getbuffer())
        elif suffix in PARQUET:
            stream.writelines(parquet([table]))
        else:
            widest_path = _WIDEST_NAME if previews(output) else None
            stream.writelines(delimited(shown, separator_for(suffix), widest_path))
    say_more_rows(len(table.labels) - len(shown.labels))
    if sys.stdout.isatty():
        print(summary, file=sys.stderr)


def _array(table: Table) -> np.ndarray:
    """What the Python function returns: one value for each vertex, or else the chosen labels."""
    if table.finite is not None:
        return np.where(table.finite, table.values, np.inf)
    if table.per_vertex:
        return table.values
    if table.labels.dtype == object:
        return np.array(list(map(str, table.labels)), str)
    return table.labels
