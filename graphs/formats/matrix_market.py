"""Sparse matrices in Matrix Market's coordinate format: the entry (i, j) is an edge from i to j."""

from typing import BinaryIO

import numpy as np

from ..access import adjacency
from ..graph import Graph, assemble
from ..labels import RangeLabels
from .columns import read_columns
from .layout import Column, Layout
from .options import Options, bad_header, check_count, check_sizes, header_counts
from .output import losses, write_rows
from .source import Source
from .text import Text

_BANNER = "%%MatrixMarket matrix coordinate FIELD SYMMETRY"
_SIZES = "ROWS COLUMNS ENTRIES"


def recognises(source: Source) -> bool:
    return any(
        line.lower().lstrip("%").startswith("matrixmarket") for line in source.head_lines[:1]
    )


def read(source: Source, options: Options) -> Graph:
    text = Text(source)
    field, symmetry = _read_banner(text)
    num_vertices, num_entries = _read_sizes(text)
    ids = range(1, num_vertices + 1)
    columns = [Column(0, "row", "integer", ids), Column(1, "column", "integer", ids)]
    if options.keeps_weights(field != "pattern"):
        columns.append(Column(2, "value", "integer" if field == "integer" else "real"))
    rows, cols, *values = read_columns(text, Layout(2 if field == "pattern" else 3, "%"), columns)
    check_count(num_entries, len(rows), "entries")

    labels, weights = RangeLabels(1, num_vertices), values[0] if values else None
    rows -= 1
    cols -= 1
    if symmetry == "symmetric":
        graph = assemble(labels, rows, cols, weights, directed=False)
        return Graph(adjacency(graph), labels, options.is_directed(False))
    if symmetry == "skew-symmetric":
        rows, cols = np.concatenate([rows, cols]), np.concatenate([cols, rows])
        weights = None if weights is None else np.concatenate([weights, weights * np.int64(-1)])
    return assemble(labels, rows, cols, weights, directed=options.is_directed())


def _read_banner(text: Text) -> tuple[str, str]:
    text.skip_comments("")
    words = (text.peek() or "").lower().lstrip("%").split()
    if len(words) != 5 or words[:2] != ["matrixmarket", "matrix"]:
        raise bad_header(text, _BANNER)
    storage, field, symmetry = words[2:]
    if storage != "coordinate":
        raise text.error(f"only a sparse 'coordinate' matrix is a graph; this one is '{storage}'")
    if field not in ("pattern", "integer", "real", "double"):
        raise text.error(f"'{field}' entries cannot be weights; use pattern, integer or real")
    if symmetry not in ("general", "symmetric", "skew-symmetric"):
        raise text.error(f"expected general, symmetric or skew-symmetric, not '{symmetry}'")
    text.advance()
    return field, symmetry


def _read_sizes(text: Text) -> tuple[int, int]:
    text.skip_comments("%")
    words = (text.peek() or "").split()
    if len(words) != 3:
        raise bad_header(text, _SIZES)
    num_rows, num_columns, num_entries = header_counts(text, words, _SIZES)
    if num_rows != num_columns:
        raise text.error(f"the matrix of a graph must be square, not {num_rows} by {num_columns}")
    check_sizes(text, num_rows, num_entries)
    text.advance()
    return num_rows, num_entries


def write(graph: Graph, out: BinaryIO) -> list[str]:
    """An undirected graph is a symmetric matrix, of which the lower triangle is stored."""
    arcs, size = adjacency(graph), graph.num_vertices
    weights = arcs.weights
    field = "pattern" if weights is None else "real" if weights.dtype.kind == "f" else "integer"
    symmetry = "general" if graph.directed else "symmetric"
    banner = _BANNER.replace("FIELD", field).replace("SYMMETRY", symmetry)
    out.write(f"{banner}\n{size} {size} {graph.num_edges}\n".encode())
    for sources, part in arcs.slices():
        columns = [sources + 1, arcs.targets[part] + 1]
        columns += [] if weights is None else [weights[part]]
        stored = slice(None) if graph.directed else columns[0] >= columns[1]
        write_rows(out, [column[stored] for column in columns])
    return losses(graph, first_id=1, weights=True, direction=True)
