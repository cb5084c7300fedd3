"""Writes edge tables, as CSV or TSV, that keep the names of the vertices."""

from typing import Any, BinaryIO

import numpy as np

from ...errors import GraphError
from ..access import adjacency, labels_of
from ..graph import Graph
from ..labels import ObjectLabels
from .names import as_inert, as_labels
from .output import edge_rows, losses, vertices_in_rows, write_rows


def write_csv(graph: Graph, out: BinaryIO) -> list[str]:
    return _write(graph, out, ",")


def write_tsv(graph: Graph, out: BinaryIO) -> list[str]:
    return _write(graph, out, "\t")


def _write(graph: Graph, out: BinaryIO, delimiter: str) -> list[str]:
    arcs, labels = adjacency(graph), labels_of(graph)
    lost = losses(graph, first_id=None, weights=True, direction=graph.multigraph, numbers=True)
    has_edge = vertices_in_rows(graph, weighted=True)
    if not has_edge.all():
        lost.append(f"the vertices that have no edges ({np.count_nonzero(~has_edge):,} of them)")
    names: Any = labels
    if isinstance(labels, ObjectLabels):
        names, changed = _as_text(labels.array(), has_edge, escaped=delimiter == ",")
        lost += changed

    header = ["source", "target"] + ([] if arcs.weights is None else ["weight"])
    # Each edge of a multigraph has one row, so a column must say that it goes both ways.
    is_marked = graph.multigraph and not graph.directed
    out.write(f"{delimiter.join(header + ['directed'] * is_marked)}\n".encode())
    for sources, targets, weights in edge_rows(graph):
        columns = [names.take(sources), names.take(targets)]
        columns += [] if weights is None else [weights]
        columns += [np.zeros(len(sources), bool)] if is_marked else []
        write_rows(out, columns, delimiter=delimiter)
    return lost


def _as_text(labels: np.ndarray, written: np.ndarray, escaped: bool) -> tuple[Any, list[str]]:
    """The labels as pyarrow strings, and what would differ once they are read back."""
    import pyarrow as pa

    texts = [as_inert(str(label)) if escaped else str(label) for label in labels]
    try:
        strings = pa.array(texts, pa.large_string())
    except UnicodeError:
        raise GraphError("a label is not valid Unicode; an .ogc file can hold it") from None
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
