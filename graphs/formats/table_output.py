"""Writes edge tables, as CSV, TSV or Parquet, that keep the names of the vertices."""

from itertools import chain
from typing import Any, BinaryIO

import numpy as np

from ...errors import GraphError
from ..access import adjacency, labels_of
from ..graph import Graph
from ..labels import ObjectLabels
from .names import as_inert, as_labels
from .output import Rows, edge_rows, losses, parquet_bytes, vertices_in_rows, write_rows


def write_csv(graph: Graph, out: BinaryIO) -> list[str]:
    return _write(graph, out, ",")


def write_tsv(graph: Graph, out: BinaryIO) -> list[str]:
    return _write(graph, out, "\t")


def write_parquet(graph: Graph, out: BinaryIO) -> list[str]:
    labels, lost = labels_of(graph), _losses(graph)
    names: Any = labels
    if isinstance(labels, ObjectLabels):
        names = _strings(list(map(str, labels.array())))
        if len(names.unique()) < len(names):
            raise GraphError("two labels would be read back as one; an .ogc file keeps them apart")
        if other := [label for label in labels.array() if not isinstance(label, str)][:1]:
            lost.append(f"the exact labels ({other[0]!r} is read back as text)")
    no_rows = np.empty(0, np.int32)
    weights = adjacency(graph).weights
    pieces = chain([(no_rows, no_rows, None if weights is None else no_rows)], edge_rows(graph))
    tables = (_columns(graph, names, _widened(rows, weights)) for rows in pieces)
    out.writelines(parquet_bytes(tables))
    return lost


def _widened(rows: Rows, like: np.ndarray | None) -> Rows:
    """All pieces must have one type."""
    sources, targets, weights = rows
    if weights is None or like is None:
        return rows
    return sources, targets, weights.astype(np.int64 if like.dtype.kind == "i" else np.float64)


def _losses(graph: Graph) -> list[str]:
    lost = losses(graph, first_id=None, weights=True, direction=graph.multigraph, numbers=True)
    if count := np.count_nonzero(~vertices_in_rows(graph, weighted=True)):
        lost.append(f"the vertices that have no edges ({count:,} of them)")
    return lost


def _columns(graph: Graph, names: Any, rows: Rows) -> dict[str, Any]:
    sources, targets, weights = rows
    columns = {"source": names.take(sources), "target": names.take(targets)}
    if weights is not None:
        columns["weight"] = weights
    if _is_marked(graph):
        columns["directed"] = np.zeros(len(sources), bool)
    return columns


def _is_marked(graph: Graph) -> bool:
    """Each edge of a multigraph has one row, so a column must say that it goes both ways."""
    return graph.multigraph and not graph.directed


def _write(graph: Graph, out: BinaryIO, delimiter: str) -> list[str]:
    labels, lost = labels_of(graph), _losses(graph)
    names: Any = labels
    if isinstance(labels, ObjectLabels):
        has_edge = vertices_in_rows(graph, weighted=True)
        names, changed = _as_text(labels.array(), has_edge, escaped=delimiter == ",")
        lost += changed

    header = ["source", "target"] + ([] if adjacency(graph).weights is None else ["weight"])
    out.write(f"{delimiter.join(header + ['directed'] * _is_marked(graph))}\n".encode())
    for rows in edge_rows(graph):
        write_rows(out, list(_columns(graph, names, rows).values()), delimiter=delimiter)
    return lost


def _strings(texts: list[str]) -> Any:
    import pyarrow as pa

    try:
        return pa.array(texts, pa.large_string())
    except UnicodeError:
        raise GraphError("a label is not valid Unicode; an .ogc file can hold it") from None


def _as_text(labels: np.ndarray, written: np.ndarray, escaped: bool) -> tuple[Any, list[str]]:
    """The labels as pyarrow strings, and what would differ once they are read back."""
    texts = [as_inert(str(label)) if escaped else str(label) for label in labels]
    strings = _strings(texts)
    kept = [texts[at].replace("\r\n", "\n").replace("\r", "\n") for at in np.flatnonzero(written)]
    if any("\0" in text or not text.strip() for text in kept):
        raise GraphError("a label is blank or has a zero byte; an .ogc file can hold it")
    read_back = as_labels(kept, escaped=escaped).tolist()
    if len(set(read_back)) < len(read_back):
        raise GraphError("two labels would be read back as one; an .ogc file keeps them apart")
    for label, back in zip(labels[written], read_back, strict=True):
        if label != back:
            return strings, [f"the exact labels ({label!r} is read back as {back!r})"]
    return strings, []
