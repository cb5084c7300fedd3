"""Tables that are matrices: the cell in row u and column v is the weight of an edge from u to v."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...errors import GraphError
from ..access import adjacency
from ..graph import Graph, assemble
from ..labels import Labels, RangeLabels
from .amounts import is_amount
from .assembly import assemble_rows, multigraph_listed_twice
from .layout import Column
from .names import as_names, number_names
from .options import Options
from .table import Table, TextTable
from .units import MISSING

_ZERO = re.compile(r"-?0+([.,]0*)?(e[-+]0+)?")
_ONE = re.compile(r"1([.,]0*)?(e[-+]0+)?")
_MOST_SAMPLED_COLUMNS = 200


class Cells(NamedTuple):
    """The cells that are edges. Without `labels`, rows and columns go by their positions."""

    labels: Labels | None
    shape: tuple[int, int]
    rows: np.ndarray
    columns: np.ndarray
    values: np.ndarray
    across: np.ndarray  # every column, with or without an edge


class Grid(NamedTuple):
    """The top of a table, parted into the cells and any labels above and beside them."""

    across: list[str] | None
    down: list[str] | None
    cells: list[list[str]]


def grid_of(table: Table) -> Grid:
    first, *below = ([table.header] if table.header else []) + table.rows
    width = max(map(len, [first, *below]))
    # A blank corner marks labels, unless it is only the start of a blank diagonal.
    diagonal = {"".join(row[at : at + 1]) for at, row in enumerate([first, *below])}
    starts_diagonal = (
        diagonal == {first[0]} and _are_numbers([first]) and not is_counting(first[1:])
    )
    has_corner = not is_amount(first[0]) and not starts_diagonal
    has_across = table.header is not None or not _are_numbers([first[1:]])
    has_across |= has_corner and _are_numbers([row[:1] for row in below])
    # Other labels that are numbers show only by making the table one longer than a square.
    has_across |= len(below) == width and is_counting(first)
    rows = below if has_across else [first, *below]
    down = [row[0] for row in rows]
    has_down = (has_corner and not first[0]) or not _are_numbers([down])
    has_down |= len(rows) == width - 1 and (has_across or is_counting(down))
    has_down |= has_across and table.has_more_rows and down == first[1 : len(down) + 1]
    cells = [row[has_down:] + [""] * (width - len(row)) for row in rows]
    across = first[1:] if has_down and len(first) == width else first
    return Grid(across if has_across else None, down if has_down else None, cells)


def is_matrix(table: Table) -> bool | None:
    """None if the table may be one, but could well be a list of edges."""
    across, down, cells = grid_of(table)
    if not cells or not _are_numbers(cells) or (down and len(set(down)) < len(down)):
        return False
    size = len(cells[0])
    # A pivot table lacks the rows and columns that would be empty.
    if across and down and not is_counting(across) and len({*across} & {*down}) > 1:
        return True
    if size < 3 or not (size > len(cells) if table.has_more_rows else size == len(cells)):
        return False
    side = min(len(cells), _MOST_SAMPLED_COLUMNS)
    square = np.array([row[:side] for row in cells[:side]], object)
    empty = np.vectorize(lambda cell: cell in MISSING or bool(_ZERO.fullmatch(cell)))(square)
    is_telling = (square == square.T).all() or empty.sum() > size
    if empty.diagonal().all():
        return True if size > 3 or is_telling else None
    if across and down and size > 3:
        return True
    if is_telling or size > 6:
        return True if are_marks(cells) else None
    return False


def has_matching_labels(table: Table) -> bool:
    """Whether the first column repeats the first row, which leaves no doubt about a matrix."""
    across, down, _ = grid_of(table)
    return bool(across and down) and set(down or ()) <= set(across or ())


def are_marks(rows: Sequence[Sequence[str]]) -> bool:
    """Whether the cells are zeros and ones, with some of each."""
    cells = {cell for row in rows for cell in row} - {""}
    zeros, ones = ({cell for cell in cells if mark.fullmatch(cell)} for mark in (_ZERO, _ONE))
    return bool(zeros and ones) and cells == zeros | ones


def _are_numbers(rows: Sequence[Sequence[str]]) -> bool:
    cells = {cell for row in rows for cell in row[:_MOST_SAMPLED_COLUMNS]}
    return all(cell in MISSING or is_amount(cell) for cell in cells)


def is_counting(labels: Sequence[str]) -> bool:
    return any(list(labels) == [str(at + first) for at in range(len(labels))] for first in (0, 1))


def read_cells(table: Table) -> Cells:
    """As in SciPy, a cell that is zero, infinite, NaN or blank is no edge."""
    across, down, cells = grid_of(table)
    if not cells or not cells[0]:
        raise GraphError("the matrix has no cells")
    margin = [] if down is None else [Column(0, "label", "text")]
    if isinstance(table, TextTable):
        if across is not None and table.header is None:
            table.take_row()
        table.width = len(margin) + len(cells[0])
    columns = [Column(at, "cell", "amount", blank="0") for at in range(len(margin), table.width)]
    found = table.read(margin + columns)
    matrix = np.stack(found[len(margin) :], axis=1)
    rows, filled = np.nonzero((matrix != 0) & (matrix < np.inf))
    names = found[: len(margin)] + ([] if across is None else [as_names(across)])
    if not names:
        return Cells(
            None, matrix.shape, rows, filled, matrix[rows, filled], np.arange(len(columns))
        )
    if len(names) == 1:  # the labels of one side serve for both
        require_square(matrix.shape)
    labels, places = number_names(*names)
    if len(places[-1]) != len(columns):
        raise GraphError("a row of the matrix is longer than its header")
    values = matrix[rows, filled]
    return Cells(labels, matrix.shape, places[0][rows], places[-1][filled], values, places[-1])


def require_square(shape: tuple[int, ...]) -> None:
    if shape[0] != shape[1]:
        raise GraphError(f"the matrix of a graph must be square, not {shape[0]} by {shape[1]}")


def as_graph(cells: Cells, options: Options) -> Graph:
    """Undirected if the matrix is symmetric."""
    if cells.labels is None:
        require_square(cells.shape)
    labels = cells.labels or RangeLabels(0, cells.shape[0])
    weights = cells.values if options.keeps_weights(True) else None
    arcs = adjacency(assemble(labels, cells.rows, cells.columns, weights, directed=True))
    directed = arcs.transposed() is not arcs
    if options.multigraph:
        build = assemble_rows if directed else multigraph_listed_twice
        return build(labels, cells.rows, cells.columns, weights, options)
    return Graph(arcs, labels, options.is_directed(directed))
