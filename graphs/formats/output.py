"""The one place that creates, compresses and replaces output files."""

import io
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from ...errors import GraphError
from ..access import adjacency, edges_of, hierarchy_of, labels_of
from ..edges import count_edges
from ..graph import Graph
from ..labels import Labels, RangeLabels
from .compression import compressor

_ROWS_AT_ONCE = 1 << 18
# The sources, the targets and the weights.
Rows = tuple[np.ndarray, np.ndarray, np.ndarray | None]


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


def parquet_bytes(pieces: Iterable[dict[str, Any]]) -> Iterator[bytes]:
    """A Parquet file of at least one piece of columns, which need not all fit in memory."""
    import pyarrow as pa
    from pyarrow import parquet

    sink, writer = _Drained(), None
    try:
        for table in map(pa.table, pieces):
            writer = writer or parquet.ParquetWriter(sink, table.schema)
            if len(table):
                writer.write_table(table)
                yield sink.drain()
    finally:
        if writer:
            writer.close()
    yield sink.drain()


class _Drained(io.BytesIO):
    """pyarrow counts the bytes that it has written itself, so they can be taken away."""

    def drain(self) -> bytes:
        written = self.getvalue()
        self.truncate(self.seek(0))
        return written


def as_arrow(numbers: np.ndarray) -> Any:
    import pyarrow as pa

    # The shortest digits of a float32 would read back as a different float64.
    return pa.array(numbers.astype(np.float64) if numbers.dtype.kind == "f" else numbers)


def edge_rows(graph: Graph) -> Iterator[Rows]:
    """In pieces, the edges of a multigraph in their order, or else the arcs."""
    arcs, edges = adjacency(graph), edges_of(graph)
    if edges is None:
        for sources, part in arcs.slices():
            yield sources, arcs.targets[part], _picked(arcs.weights, part)
        return
    for first in range(0, len(edges), _ROWS_AT_ONCE):
        part = slice(first, first + _ROWS_AT_ONCE)
        yield edges.sources[part], edges.targets[part], _picked(edges.weights, part)


def _arc_rows(graph: Graph) -> Iterator[Rows]:
    """The ways back of an undirected multigraph come last, so that row i is still edge i."""
    yield from edge_rows(graph)
    if graph.multigraph and not graph.directed:
        for sources, targets, weights in edge_rows(graph):
            back = sources != targets
            yield targets[back], sources[back], _picked(weights, back)


def _picked(weights: np.ndarray | None, which: slice | np.ndarray) -> np.ndarray | None:
    return None if weights is None else weights[which]


def count_arc_rows(graph: Graph) -> int:
    """How many rows `write_arcs` writes with weights."""
    if not graph.multigraph:
        return adjacency(graph).num_arcs
    return sum(len(sources) for sources, _, _ in _arc_rows(graph))


def vertices_in_rows(graph: Graph, *, weighted: bool) -> np.ndarray:
    """For each vertex, whether a list of the edges names it."""
    arcs, edges = adjacency(graph), edges_of(graph)
    named = np.diff(arcs.offsets) > 0
    for ends in [edges.sources, edges.targets] if edges and weighted else [arcs.targets]:
        named[ends] = True
    return named


def write_arcs(
    out: BinaryIO, graph: Graph, ids: Labels, *, weighted: bool, tag: str | None = None
) -> None:
    """Write a row for each arc, with the vertices named by `ids`."""
    for sources, targets, weights in _arc_rows(graph):
        columns = [ids.take(sources), ids.take(targets)]
        if weighted:
            columns.append(np.ones_like(sources) if weights is None else weights)
        elif graph.multigraph and weights is not None:  # only its weight can close an edge
            columns = [column[weights != np.inf] for column in columns]
        write_rows(out, columns, tag)


def losses(
    graph: Graph, *, first_id: int | None, weights: bool, direction: bool, numbers: bool = False
) -> list[str]:
    """What a format drops that has no coordinates, and numbers the vertices from `first_id`.

    The flags say what it keeps; `numbers` is every edge of a multigraph, in order.
    """
    lost = []
    if first_id is not None and not counts_from(graph, first_id):
        lost.append(f"the labels (the vertices are numbered from {first_id} instead)")
    if not weights and adjacency(graph).weights is not None:
        lost.append("the weights")
    if not direction and not graph.directed:
        lost.append("the fact that the graph is undirected (each edge becomes two arcs)")
    if (edges := edges_of(graph)) and not (numbers and weights):
        closed = int(np.count_nonzero(edges.closed()))
        parallel = len(edges) - closed - count_edges(adjacency(graph), graph.directed)
        if closed:
            lost.append(f"the edges of infinite weight ({closed:,} of them)")
        if parallel and not numbers:
            lost.append(f"the parallel edges ({parallel:,} of them; the lightest stays)")
        if closed or not numbers:
            lost.append("the numbers of the edges")
    if graph.coords is not None:
        lost.append("the coordinates (an .ogc or .co file can hold them)")
    if hierarchy_of(graph) is not None:
        lost.append("the contraction hierarchy (an .ogc file can hold it)")
    return lost


def counts_from(graph: Graph, first_id: int) -> bool:
    labels = labels_of(graph)
    return isinstance(labels, RangeLabels) and (labels.first == first_id or not len(labels))
