"""The one place that creates, compresses and replaces output files."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from ...errors import GraphError
from ..access import adjacency, labels_of
from ..graph import Graph
from ..labels import Labels, RangeLabels
from .compression import compressor


@contextmanager
def atomic_output(path: Path) -> Iterator[BinaryIO]:
    """A stream whose content replaces `path` only once all of it is on the disk."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".ogc-{os.urandom(8).hex()}.tmp")
    try:
        if path.exists() and not (path.is_file() or path.is_dir()):
            with path.open("wb") as device:  # a pipe or a device must not be replaced
                yield device
            return
        file = draft.open("xb")
        try:
            with file:
                with compressor(file, path) as stream:
                    yield stream
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                draft.chmod(target.stat().st_mode & 0o777)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise GraphError(f"{path}: cannot write: {error.strerror or error}") from None


def write_rows(
    out: BinaryIO, columns: Sequence[Any], tag: str | None = None, delimiter: str = " "
) -> None:
    """Write NumPy columns of numbers, or pyarrow ones of strings, with `tag` before each row."""
    import pyarrow as pa
    from pyarrow import csv

    arrays = [as_arrow(column) if isinstance(column, np.ndarray) else column for column in columns]
    if tag:
        arrays.insert(0, pa.repeat(tag, len(columns[0])))
    table = pa.table(arrays, names=[str(index) for index in range(len(arrays))])
    sink = pa.BufferOutputStream()
    quoting = "none" if tag else "needed"
    style = csv.WriteOptions(include_header=False, delimiter=delimiter, quoting_style=quoting)
    csv.write_csv(table, sink, style)
    out.write(sink.getvalue())


def as_arrow(numbers: np.ndarray) -> Any:
    import pyarrow as pa

    # The shortest digits of a float32 would read back as a different float64.
    return pa.array(numbers.astype(np.float64) if numbers.dtype.kind == "f" else numbers)


def write_arcs(
    out: BinaryIO, graph: Graph, ids: Labels, *, weighted: bool, tag: str | None = None
) -> None:
    """Write a row for each arc, with the vertices named by `ids`."""
    arcs = adjacency(graph)
    for sources, part in arcs.slices():
        columns = [ids.take(sources), ids.take(arcs.targets[part])]
        if weighted:
            weights = arcs.weights
            columns.append(np.ones_like(sources) if weights is None else weights[part])
        write_rows(out, columns, tag)


def losses(graph: Graph, *, first_id: int | None, weights: bool, direction: bool) -> list[str]:
    """What a format drops that has no coordinates, and numbers the vertices from `first_id`."""
    lost = []
    if first_id is not None and not counts_from(graph, first_id):
        lost.append(f"the labels (the vertices are numbered from {first_id} instead)")
    if not weights and adjacency(graph).weights is not None:
        lost.append("the weights")
    if not direction and not graph.directed:
        lost.append("the fact that the graph is undirected (each edge becomes two arcs)")
    if graph.coords is not None:
        lost.append("the coordinates (an .ogc or .co file can hold them)")
    return lost


def counts_from(graph: Graph, first_id: int) -> bool:
    labels = labels_of(graph)
    return isinstance(labels, RangeLabels) and (labels.first == first_id or not len(labels))
