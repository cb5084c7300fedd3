"""Matrices in Matrix Market's formats: the entry (i, j) is an edge from i to j."""

from dataclasses import replace
from typing import BinaryIO, NamedTuple

import numpy as np

from ..access import adjacency
from ..edges import count_edges
from ..graph import Graph, assemble
from ..labels import RangeLabels
from .columns import read_columns
from .directions import assemble_alike
from .layout import Column, Layout
from .options import Options, bad_header, check_count, check_sizes, header_counts
from .output import losses, write_rows
from .source import Source
from .text import Text

_BANNER = "%%MatrixMarket matrix coordinate FIELD SYMMETRY"
_SIZES = {"coordinate": "ROWS COLUMNS ENTRIES", "array": "ROWS COLUMNS"}


def recognises(source: Source) -> bool:
    return any(
        line.lower().lstrip("%").startswith("matrixmarket") for line in source.head_lines[:1]
    )


class Matrix(NamedTuple):
    """Positions from 0. A symmetric matrix has the entries of one triangle."""

    shape: tuple[int, int]
    rows: np.ndarray
    columns: np.ndarray
    values: np.ndarray | None
    symmetric: bool


def read(source: Source, options: Options) -> Graph:
    return as_graph(read_matrix(source, options, square=True), options)


def as_graph(matrix: Matrix, options: Options) -> Graph:
    labels, directed = RangeLabels(1, matrix.shape[0]), not matrix.symmetric
    entries = matrix.rows, matrix.columns, matrix.values
    if options.multigraph:
        return assemble_alike(labels, *entries, options, directed)
    graph = assemble(labels, *entries, directed=directed)
    return Graph(adjacency(graph), labels, options.is_directed(directed))


def read_matrix(source: Source, options: Options, *, square: bool) -> Matrix:
    text = Text(source)
    storage, field, symmetry = _read_banner(text)
    form = _SIZES[storage]
    text.skip_comments("%")
    if len(words := (text.peek() or "").split()) != len(form.split()):
        raise bad_header(text, form)
    height, width, *entries = header_counts(text, words, form)
    if height != width and (square or symmetry != "general"):
        raise text.error(f"the matrix of a graph must be square, not {height} by {width}")
    check_sizes(text, max(height, width), entries[0] if entries else height * width)
    text.advance()

    value = Column(2, "value", "integer" if field.endswith("integer") else "real")
    weighted = options.keeps_weights(field != "pattern")
    if storage == "array":
        rows, cols, values = _read_array(text, (height, width), symmetry, replace(value, index=0))
    else:
        columns = [
            Column(0, "row", "integer", range(1, height + 1)),
            Column(1, "column", "integer", range(1, width + 1)),
        ]
        layout = Layout(2 if field == "pattern" else 3, "%")
        rows, cols, *more = read_columns(text, layout, columns + [value] * weighted)
        check_count(entries[0], len(rows), "entries")
        rows -= 1
        cols -= 1
        values = more[0] if more else None
    values = values if weighted else None
    if symmetry == "skew-symmetric":
        rows, cols = np.concatenate([rows, cols]), np.concatenate([cols, rows])
        values = None if values is None else np.concatenate([values, values * np.int64(-1)])
    return Matrix((height, width), rows, cols, values, symmetry == "symmetric")


def _read_array(
    text: Text, shape: tuple[int, int], symmetry: str, value: Column
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The entries other than zero. All are listed, column by column, or those of a triangle."""
    (values,) = read_columns(text, Layout(1, "%"), [value])
    filled = np.flatnonzero(values)
    if symmetry == "general":
        check_count(shape[0] * shape[1], len(values), "entries")
        columns, rows = np.divmod(filled, shape[0])
        return rows, columns, values[filled]
    skew = int(symmetry != "symmetric")
    check_count(shape[0] * (shape[0] + 1 - 2 * skew) // 2, len(values), "entries")
    columns, rows = np.triu_indices(shape[0], skew)
    return rows[filled], columns[filled], values[filled]


def _read_banner(text: Text) -> tuple[str, str, str]:
    text.skip_comments("")
    words = (text.peek() or "").lower().lstrip("%").split()
    if len(words) != 5 or words[:2] != ["matrixmarket", "matrix"] or words[2] not in _SIZES:
        raise bad_header(text, _BANNER)
    storage, field, symmetry = words[2:]
    if field not in ("pattern", "integer", "unsigned-integer", "real", "double"):
        raise text.error(f"'{field}' entries cannot be weights; use pattern, integer or real")
    if symmetry not in ("general", "symmetric", "skew-symmetric"):
        raise text.error(f"expected general, symmetric or skew-symmetric, not '{symmetry}'")
    text.advance()
    return storage, field, symmetry


def write(graph: Graph, out: BinaryIO) -> list[str]:
    """An undirected graph is a symmetric matrix, of which the lower triangle is stored."""
    arcs, size = adjacency(graph), graph.num_vertices
    weights = arcs.weights
    field = "pattern" if weights is None else "real" if weights.dtype.kind == "f" else "integer"
    symmetry = "general" if graph.directed else "symmetric"
    banner = _BANNER.replace("FIELD", field).replace("SYMMETRY", symmetry)
    out.write(f"{banner}\n{size} {size} {count_edges(arcs, graph.directed)}\n".encode())
    for sources, part in arcs.slices():
        columns = [sources + 1, arcs.targets[part] + 1]
        columns += [] if weights is None else [weights[part]]
        stored = slice(None) if graph.directed else columns[0] >= columns[1]
        write_rows(out, [column[stored] for column in columns])
    return losses(graph, first_id=1, weights=True, direction=True)
