"""Edge tables in Parquet. Only the columns of the ends and the weight are read."""

from typing import Any

import numpy as np

from ...errors import GraphError
from ..arrays import as_numbers
from ..graph import Graph, assemble
from ..numbering import number_ends
from ..strings import arrow_compute
from .headings import choose_ends, named_weight_column
from .options import Options
from .source import Source

_MAGIC = b"PAR1"


def recognises(source: Source) -> bool:
    return source.head.startswith(_MAGIC) and source.is_binary


def read(source: Source, options: Options) -> Graph:
    import pyarrow as pa

    if not source.head.startswith(_MAGIC):
        raise GraphError("this is not a Parquet file: the magic number is wrong")
    try:
        columns = _read_columns(source, options)
    except (GraphError, MemoryError):
        raise
    except (pa.ArrowException, OSError, ValueError) as error:
        raise GraphError(f"the Parquet file is truncated or damaged: {error}") from None
    labels, (sources, targets) = number_ends(columns[0], columns[1])
    weights = _as_weights(columns[2]) if len(columns) > 2 else None
    return assemble(labels, sources, targets, weights, directed=options.is_directed())


def _read_columns(source: Source, options: Options) -> list[Any]:
    """The sources, the targets and perhaps the weights."""
    from pyarrow import parquet

    file = parquet.ParquetFile(source.as_file())
    schema = file.schema_arrow
    ends = choose_ends(schema.names, options)
    sample = ["0" if _is_numeric(kind) else "" for kind in schema.types]
    weight = named_weight_column(schema.names, ends, sample, options)
    names = [schema.names[index] for index in (*ends, *(column.index for column in weight))]
    if any(schema.names.count(name) > 1 for name in names):
        raise GraphError(f"two columns have the same name, one of {', '.join(names)}")
    # Threads of pyarrow that still read a Python file can hang the interpreter as it exits.
    table = file.read(names, use_threads=False)
    table.validate(full=True)
    for name, what in zip(names, ("source", "target", "weight"), strict=False):
        if table[name].null_count:
            row = arrow_compute().index(table[name].is_null(), True).as_py() + 1
            raise GraphError(f"the {what} is missing in row {row}, column {name!r}")
    return [table[name] for name in names]


def _is_numeric(kind: Any) -> bool:
    from pyarrow import types

    return types.is_integer(kind) or types.is_floating(kind) or types.is_decimal(kind)


def _as_weights(column: Any) -> np.ndarray:
    import pyarrow as pa

    if not _is_numeric(column.type):
        raise GraphError(f"the weights must be numbers, not of the type {column.type}")
    if pa.types.is_decimal(column.type):
        column = column.cast(pa.string()).cast(pa.float64())  # a direct cast rounds twice
    return as_numbers(column.to_numpy(), "weights")
