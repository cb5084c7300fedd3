"""Set systems in tables: a row for each set and element, or a matrix with a row for each set."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...errors import GraphError
from ..access import adjacency
from ..labels import Labels, RangeLabels
from ..sets import SetSystem, as_set_system, build_set_system, require_covered
from ..vocabulary import is_measure, plain_name, words_of
from ..warning import warn
from . import dense, edge_table, lookalikes
from .advice import option, setting
from .directions import FORWARD
from .edge_rows import EdgeColumns, EdgeRows
from .headings import choose_ends, names_the_ends
from .options import Options
from .source import Source
from .table import Table
from .table_files import open_table
from .units import notation_of
from .weights import choose_weight, is_quantity

_SET = re.compile("((sub)?set|site|facility|depot)(id|name)?")
_ELEMENT = re.compile("(element|member|item|customer|client)(id|name)?")
_COST_WORDS = {"cost", "costs", "price", "weight"}


def _named_ends(row: Sequence[str]) -> list[str] | None:
    sets, elements = (
        [n for n in row if ends.fullmatch(plain_name(n))] for ends in (_SET, _ELEMENT)
    )
    return [sets[0], elements[0]] if sets and elements else None


def is_header(row: Sequence[str], options: Options) -> bool:
    return names_the_ends(row, options) or (options.columns is None and bool(_named_ends(row)))


def read(source: Source, options: Options) -> SetSystem:
    usual = edge_table.usual_delimiter(options)
    table = open_table(source, options, usual, lambda row: is_header(row, options))
    is_of_edges = bool(table.header and names_the_ends(table.header, Options()))
    if options.columns is None and not is_of_edges:
        options = replace(options, columns=_named_ends(table.header or []))
    if options.columns is None and not is_of_edges and table.rows:
        if options.account["format"] == "adjacency" or _is_matrix(table):
            return _from_cells(dense.read_cells(table))
    edge_table.require_two_columns(table, options)

    if table.header:  # now, while `weight` still keeps its column from being taken for an end
        options = replace(options, columns=[at + 1 for at in choose_ends(table.header, options)])
    columns = EdgeColumns(table, replace(options, weight=False))
    names = table.header or [""] * table.width
    cost = _cost_column(table, columns.spare, options, is_of_edges)
    measures = [
        at
        for at, sample in columns.spare.items()
        if notation_of(sample) is not None
        and (is_measure(names[at]) if table.header else at == max(columns.ends) + 1)
    ]
    wanted = {*measures, *([] if cost is None else [cost])}
    rows = columns.read([table.amounts(at, "value", blank="nan") for at in wanted])
    if table.header is None and options.columns is None:
        lookalikes.warn_of_other_readings(table, rows.labels, rows.ends)
    rows = _without_unreachable(rows, table, [at for at in wanted if at != cost], options)
    graph = edge_table.as_graph(table, rows, options)
    costs = None if cost is None else _costs(rows, cost, table, options)
    return SetSystem(adjacency(graph), rows.labels, costs)


def _is_matrix(table: Table) -> bool:
    """One of sets need not be square."""
    cells = dense.grid_of(table).cells
    if table.width < 3 or not dense.are_marks(cells) or len(cells[0]) < 2:
        return lookalikes.is_matrix(table)
    if not dense.has_matching_labels(table):
        lookalikes.warn_of("the table was read as a matrix with a row for each set", "adjacency")
    return True


def _from_cells(cells: dense.Cells) -> SetSystem:
    if cells.labels is not None:
        _warn_of_uncovered(cells.labels, cells.across, cells.columns)
        return build_set_system(cells.labels, len(cells.labels), cells.rows, cells.columns)
    if cells.shape[0] == cells.shape[1]:
        return as_set_system(dense.as_graph(cells, Options(weight=False)))
    require_covered(cells.columns, cells.shape[1], first_label=0)
    labels = RangeLabels(0, cells.shape[0])
    return build_set_system(labels, cells.shape[1], cells.rows, cells.columns)


def _cost_column(
    table: Table, spare: dict[int, list[str]], options: Options, is_of_edges: bool
) -> int | None:
    """In a table of edges a weight belongs to its edge, so it is a set's cost only on request."""
    names = table.header or [str(at + 1) for at in range(table.width)]
    if options.weight is not None:
        return choose_weight(names, spare, options, "column")
    likely = [at for at, sample in spare.items() if is_quantity(names[at], sample)]
    costs = [at for at in likely if _COST_WORDS & set(words_of(names[at]))]
    if len(costs) == 1 and not is_of_edges and options.directed is not False:
        return costs[0]
    if is_of_edges:
        likely = [at for at in costs if plain_name(names[at]) != "weight"]
    unused = [at for at in likely if at in costs or not is_measure(names[at])]
    if unused or (table.header is None and spare):
        lines = "" if table.header else f"; for one set a line, give {setting('format', 'lines')}"
        _warn_of_unused(" and ".join(map(table.title, unused or spare)), lines)
    return None


def _warn_of_unused(titles: str, more: str) -> None:
    warn(
        f"column {titles} is unused, so every set costs 1; {option('weight')} names the column of "
        f"the costs, and {setting('weight', False)} says that there is none{more}"
    )


def _without_unreachable(
    rows: EdgeRows, table: Table, distances: list[int], options: Options
) -> EdgeRows:
    """An infinite value, as `ogc matrix` writes for a pair beyond its limit, is no membership."""
    for at in distances if options.weight is not False else []:
        if blank := np.count_nonzero(np.isnan(rows.amounts[at])):
            warn(
                f"column {table.title(at)} is blank in {blank:,} rows, which count all the same; "
                f"inf would leave them out, and {setting('weight', False)} accepts them"
            )
    is_open = np.ones(len(rows.ends[0]), bool)
    for values in rows.amounts.values():
        is_open &= values != np.inf
    if is_open.all():
        return rows
    _warn_of_uncovered(rows.labels, rows.ends[1], rows.ends[1][is_open])
    return rows._replace(ways=is_open * (FORWARD if rows.ways is None else rows.ways))


def _warn_of_uncovered(labels: Labels, listed: np.ndarray, held: np.ndarray) -> None:
    if len(lost := np.setdiff1d(listed, held)):
        warn(
            f"no set holds {len(lost):,} of the elements, such as "
            f"{labels.take(lost[:1]).tolist()[0]!r}, so a cover leaves them out"
        )


def _costs(rows: EdgeRows, at: int, table: Table, options: Options) -> np.ndarray | None:
    """Each set's one value in the column. A vertex that holds nothing is never chosen."""
    given = rows.amounts[at]
    owners, values = rows.ends[0][given < np.inf], given[given < np.inf]  # neither inf nor blank
    costs = np.ones(len(rows.labels), values.dtype)
    costs[owners] = values
    lacking = np.setdiff1d(rows.ends[0][np.isnan(given)], owners)
    unclear = np.append(owners[costs[owners] != values], lacking)
    if not len(unclear):
        return costs
    fault = f"the set {rows.labels.take(unclear[:1]).tolist()[0]!r} does not have one cost in it"
    if options.weight is not None:
        raise GraphError(f"column {table.title(at)} cannot give the costs: {fault}")
    _warn_of_unused(table.title(at), f" ({fault})")
    return None
