"""Where a command's result goes: to a pipe, a terminal or a file."""

import sys
import warnings
from pathlib import Path

import numpy as np

from ..graphs import atomic_output
from ..graphs.formats.compression import split_suffixes
from . import progress
from .rows import Table, delimited
from .text import counted, printable

_ROWS_ON_A_TERMINAL = 20
_SUGGEST_ANOTHER_FORMAT = (".json", ".npz", ".parquet", ".png", ".xls", ".xlsx")


def show(table: Table, summary: str, output: str | None) -> None:
    if output is not None and output != "-":
        _save(table, Path(output))
    elif output is None and sys.stdout.isatty():
        _preview(table)
    else:
        _print(table)
    if sys.stdout.isatty():
        print(summary, file=sys.stderr)


def _print(table: Table) -> None:
    sys.stdout.flush()
    sys.stdout.buffer.writelines(delimited(table, "\t"))
    sys.stdout.buffer.flush()


def _preview(table: Table) -> None:
    first = table.rows(slice(_ROWS_ON_A_TERMINAL))
    _print(first._replace(labels=np.array([printable(name, 200) for name in first.labels], object)))
    if more := len(table.labels) - len(first.labels):
        rest = counted(more, "more row", "more rows")
        print(f"... {rest}; -o FILE saves them all", file=sys.stderr)


def _save(table: Table, path: Path) -> None:
    suffix = split_suffixes(path)[0]
    with progress.stage(f"writing {path.name}"), atomic_output(path) as file:
        if suffix == ".npy":
            np.save(file, _array(table), allow_pickle=False)
        else:
            file.writelines(delimited(table, "," if suffix == ".csv" else "\t"))
    if suffix in _SUGGEST_ANOTHER_FORMAT:
        warnings.warn(f"{path} is tab-separated text; -o knows .tsv, .csv and .npy", stacklevel=1)


def _array(table: Table) -> np.ndarray:
    """What the Python function returns: one value for each vertex, or else the chosen labels."""
    if table.finite is not None:
        return np.where(table.finite, table.values, np.inf)
    if table.per_vertex:
        return table.values
    if table.labels.dtype == object:
        return np.array(list(map(str, table.labels)), str)
    return table.labels
