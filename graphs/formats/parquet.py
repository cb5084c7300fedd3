"""Tables in Parquet. Only the columns that are asked for are read."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from ...errors import GraphError
from ..arrays import as_numbers
from ..labels import Labels
from ..numbering import number_ends
from ..strings import arrow_compute
from .amounts import MARKS, settle_amounts
from .columns import amounts_in
from .layout import Column
from .source import Source
from .table import Table

_MAGIC = b"PAR1"
_SAMPLE_ROWS = 200


def recognises(source: Source) -> bool:
    return source.head.startswith(_MAGIC) and source.is_binary


@contextmanager
def _reporting_damage() -> Iterator[None]:
    import pyarrow as pa

    try:
        yield
    except (GraphError, MemoryError):
        raise
    except (pa.ArrowException, OSError, ValueError) as error:
        raise GraphError(f"the Parquet file is truncated or damaged: {error}") from None


class ParquetTable(Table):
    def __init__(self, source: Source) -> None:
        from pyarrow import parquet

        if not source.head.startswith(_MAGIC):
            raise GraphError("this is not a Parquet file: the magic number is wrong")
        with _reporting_damage():
            self._file = parquet.ParquetFile(
                source.as_file(), buffer_size=1 << 20, pre_buffer=False
            )
            self.header = self._names = self._file.schema_arrow.names
            # Threads of pyarrow that still read a Python file can hang the interpreter as it exits.
            top = next(self._file.iter_batches(_SAMPLE_ROWS, use_threads=False), None)
            if top is not None:
                top.validate(full=True)
            columns = [_as_text(column).to_pylist() for column in top.columns] if top else []
        self.width = len(self._names)
        self.rows = [list(row) for row in zip(*columns, strict=True)]
        self.has_more_rows = self._file.metadata.num_rows > len(self.rows)

    def read(self, columns: Sequence[Column]) -> list[Any]:
        names = [self._names[column.index] for column in columns]
        if any(self._names.count(name) > 1 for name in names):
            raise GraphError(f"two columns have the same name, one of {', '.join(names)}")
        with _reporting_damage():
            table = self._file.read(names, use_threads=False)
            table.validate(full=True)
            return [_convert(table[name], name, c) for name, c in zip(names, columns, strict=True)]

    def number(self, *columns: list[Any]) -> tuple[Labels, list[np.ndarray]]:
        labels, positions = number_ends(columns[0][0], columns[-1][0])
        return labels, positions[: len(columns)]

    def fields(self, index: int) -> Iterator[tuple[int, str]]:
        ((texts,),) = self.read([Column(index, "field", "text")])
        return enumerate(texts.to_pylist(), 1)


def _convert(values: Any, name: str, column: Column) -> Any:
    if column.kind == "text":
        return [_as_text(values)]
    if values.null_count and column.blank is None:
        row = arrow_compute().index(values.is_null(), True).as_py() + 1
        raise GraphError(f"the {column.what} is missing in row {row}, column {name!r}")
    if column.kind == "name":
        return [values]
    if _is_plain_number(values.type) and not values.null_count:
        return as_numbers(values.to_numpy(), f"{column.what}s")
    # Decimals go through text too, since a direct cast rounds twice.
    readings = amounts_in(_as_text(values), column, MARKS)
    if readings is None:
        raise GraphError(f"the {column.what}s must be numbers, but {name!r} has {values.type}")
    return settle_amounts([readings], column.what, None)


def _is_plain_number(kind: Any) -> bool:
    from pyarrow import types

    return types.is_integer(kind) or types.is_floating(kind)


def _as_text(values: Any) -> Any:
    """Durations are in seconds. Nulls are blank, and values that have no text are a mark."""
    import pyarrow as pa

    if pa.types.is_duration(values.type):
        in_a_second = 1000.0 ** ["s", "ms", "us", "ns"].index(values.type.unit)
        values = arrow_compute().divide(values.cast("int64").cast("double", False), in_a_second)
    try:
        return values.cast(pa.string()).fill_null("")
    except (pa.ArrowNotImplementedError, pa.ArrowInvalid):
        return pa.repeat("?", len(values))
