"""Tables that parse as lists of edges but seem to be something else.

The option `columns` says where the ends are, so it settles each of these doubts.
"""

import re

import numpy as np

from ..labels import Labels
from ..warning import warn
from . import dense
from .advice import option, setting
from .amounts import is_amount
from .directions import are_mirrored
from .options import Options
from .table import Table
from .text import quoted

_COUNT = re.compile("[0-9]{1,18}")
_ARROW = re.compile("<?[-=]+>|<[-=]+|--|[→←↔]")


def warn_of(guess: str, format: str) -> None:
    warn(
        f"{guess}; {setting('format', format)} says that it is, and "
        f"{setting('columns', (1, 2))} that each row is an edge"
    )


def is_matrix(table: Table) -> bool:
    verdict = dense.is_matrix(table)
    if verdict is None:
        warn_of("the table was read as edges, but may be an adjacency matrix", "adjacency")
    elif verdict and not dense.has_matching_labels(table):
        warn_of("the table was read as an adjacency matrix", "adjacency")
    return bool(verdict)


def narrow_counts(table: Table) -> int:
    """How many lines of counts, unlike the edges in length, stand above the rows."""
    if table.header or len(widths := list(map(len, table.rows))) < 2:
        return 0
    lines = 2 if widths[:2] == [1, 1] else 1
    are_counts = all(_COUNT.fullmatch(field) for row in table.rows[:lines] for field in row)
    # 'n n m', the sizes of a matrix, is the one form that is longer than an edge.
    is_sizes = widths[0] == 3 and table.rows[0][0] == table.rows[0][1] and widths[-1] == 2
    stands_out = len(set(widths[lines:])) == 1 and (widths[0] < widths[-1] or is_sizes)
    return lines if are_counts and stands_out and widths[0] <= 3 else 0


def counted_vertices(counts: list[int], num_edges: int, largest: int) -> int | None:
    """The number of vertices, if the counts fit this many edges whose ids reach `largest`.

    The counts are n, m, 'n m', 'm n' or 'n n m', and a third one may be anything. In 'n m',
    m may count once an edge that is listed both ways.
    """
    first, *others = counts
    if not others:
        return first if first - largest in (0, 1) else largest if first == num_edges else None
    is_listed_both_ways = 2 * others[0] == num_edges and first - largest in (0, 1)
    if is_listed_both_ways or (
        first >= largest and (others[0] == num_edges or others == [first, num_edges])
    ):
        return first
    return others[0] if first == num_edges and others[0] - largest in (0, 1) else None


def largest_id(labels: Labels, ends: list[np.ndarray]) -> int:
    """Or for names, how many there are."""
    if not len(ends[0]):
        return 0
    last = labels.take(np.array([max(column.max() for column in ends)]))
    return len(np.union1d(*ends)) if last.dtype == object else int(last[0])


def warn_of_other_readings(table: Table, labels: Labels, ends: list[np.ndarray]) -> None:
    """For a table without a header, once it has been read as edges."""
    row = table.rows[0]
    if starts_with_counts(row, labels, ends):
        guess = "was read as an edge, but may be the counts of the vertices and edges"
        warn_of(f"the first row, {quoted(' '.join(row))}, {guess}", "counted")
    elif table.width > 2 and all(map(_ARROW.fullmatch, table.sample(1))):
        warn(
            f"column 2 was read as the target, but holds arrows such as {quoted(row[1])}; "
            f"{setting('columns', (1, 3))} takes the names on their two sides"
        )
    elif any(name.startswith(("(", "[")) and name[-1] not in ")]" for name in row[:2]):
        warn(
            f"{quoted(row[0])} and {quoted(row[1])} were read as two names, but seem to be parts "
            f"of a tuple or a list; save the edges as CSV, or give {setting('columns', (1, 2))}"
        )
    elif _lists_neighbours(table.rows):
        warn_of("the table was read as edges, but may be an adjacency list", "adjlist")
    elif _starts_with_row_numbers(table):
        warn(
            "column 1 was read as the source, but seems to number the rows; "
            f"{option('columns')} gives the numbers of the two ends"
        )
    elif _starts_with_a_header(row, labels, ends):
        warn(
            f"the first row was read as an edge from {quoted(row[0])} to {quoted(row[1])}; if it "
            f"is a header, give the names of the two ends with {option('columns')}"
        )


def starts_with_counts(row: list[str], labels: Labels, ends: list[np.ndarray]) -> bool:
    if len(row) > 3 or not all(map(_COUNT.fullmatch, row)):
        return False
    below = [column[1:] for column in ends]
    counts, num_edges = list(map(int, row)), len(below[0])
    # Among a few edges, the first often holds their number by chance.
    is_counted = num_edges in counts and num_edges >= (2 if num_edges in counts[1:] else 5)
    is_doubled = len(counts) > 1 and 0 < 2 * counts[1] == num_edges
    if not is_counted and not (is_doubled and are_mirrored(below)):
        return False
    return counted_vertices(counts, num_edges, largest_id(labels, below)) is not None


def _lists_neighbours(rows: list[list[str]]) -> bool:
    """Whether the fields after the ends name vertices too. Weights may do so by chance."""
    further = {field for row in rows for field in row[2:]}
    vertices = {field for row in rows for field in row[:2]}
    may_weigh = min(map(len, rows)) > 2 and any(map(is_amount, further))
    return not may_weigh and 2 * len(further & vertices) > len(further)


def _starts_with_row_numbers(table: Table) -> bool:
    """Only where the ends could as well be the next two columns, and this is no path."""
    first, second = table.sample(0), table.sample(1)
    is_path = first[1:] == second[:-1]
    least_rows = 3 if table.width > 3 else 10  # a small weighted tree may be listed just so
    return table.width > 2 and len(first) >= least_rows and dense.is_counting(first) and not is_path


def _starts_with_a_header(row: list[str], labels: Labels, ends: list[np.ndarray]) -> bool:
    """Above names, a header looks like an edge; but its words occur nowhere else. pandas numbers
    the columns that have no names."""
    has_numbers = any(re.fullmatch(r"[-+.,0-9eE]+", field) for field in row)
    is_numbered = len(row) > 2 and row[0] == "0" and dense.is_counting(row)
    if (has_numbers and not is_numbered) or len(labels) == 2 * len(ends[0]):
        return False
    return not any(np.isin(column[1:], [ends[0][0], ends[1][0]]).any() for column in ends)


def ragged_advice(table: Table, options: Options) -> str:
    """What to add to an error about a row."""
    if table.header or options.columns or len(set(map(len, table.rows))) < 2:
        return ""
    return list_advice()


def list_advice() -> str:
    return f"; for an adjacency list, give {setting('format', 'adjlist')}"
