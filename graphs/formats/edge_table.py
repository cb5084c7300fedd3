"""Graphs from tables whose vertices have any names: CSV, TSV, SNAP, Parquet and workbooks."""

import re

from ...errors import GraphError
from ..graph import Graph
from ..labels import ObjectLabels, RangeLabels
from . import dense, json_files, lookalikes
from .assembly import assemble_rows
from .directions import assemble_ways
from .edge_rows import EdgeColumns, EdgeRows
from .headings import names_the_ends
from .neighbour_lists import is_lgl
from .options import Options, check_count, is_plausible
from .source import FileError, Source
from .table import Table, TextTable
from .table_files import open_table
from .text import quoted

_SNAP_COUNTS = re.compile(r"#\s*Nodes:\s*\d+\s+Edges:\s*(\d{1,30})")
_UNDIRECTED = re.compile(
    r"[#%]+\s*+((an? |type: )?undirected\b|directed\s*+[:=]\s*+(false|no|0)\b)", re.IGNORECASE
)
_USUAL_DELIMITERS = {"csv": ",", "tsv": "\t", "excel": ",", "json": ","}


def recognises_snap(source: Source) -> bool:
    return any(_SNAP_COUNTS.match(line) for line in source.head_lines[:20])


def usual_delimiter(options: Options) -> str:
    return _USUAL_DELIMITERS.get(options.account["format"], " ")


def open_edges(source: Source, options: Options) -> Table:
    usual = usual_delimiter(options)
    table = open_table(source, options, usual, lambda fields: names_the_ends(fields, options))
    if isinstance(table, TextTable) and options.account["format"] == "snap":
        options.account["format"] = "csv" if table.delimiter in (",", ";", "|") else "snap"
    return table


def read(source: Source, options: Options) -> Graph:
    table = open_edges(source, options)
    if options.columns is None and not (table.header and names_the_ends(table.header, options)):
        if table.rows and lookalikes.is_matrix(table):
            return _read_matrix(table, options)
        if table.header is None and table.comments and is_lgl(source) is None:
            lookalikes.warn_of("the table was read as edges, but may be LGL", "lgl")
        if lines := lookalikes.narrow_counts(table):
            options.account["format"] = "counted"
            return _read_below_counts(table, lines, options)
    return as_graph(table, read_rows(table, options), options)


def read_adjacency(source: Source, options: Options) -> Graph:
    table = open_edges(source, options)
    if isinstance(table, TextTable) and lookalikes.narrow_counts(table):
        table.take_row()
    return _read_matrix(table, options)


def _read_matrix(table: Table, options: Options) -> Graph:
    options.account["format"] = "adjacency"
    return dense.as_graph(dense.read_cells(table), options)


def read_counted(source: Source, options: Options) -> Graph:
    table = open_edges(source, options)
    return _read_below_counts(table, lookalikes.narrow_counts(table) or 1, options)


def read_json(source: Source, options: Options) -> Graph:
    document = json_files.parse(source)
    if network := json_files.as_network(document, options):
        return network.graph(options)
    rows = json_files.as_rows(document, lambda fields: names_the_ends(fields, options))
    return read(source.with_rows(rows), options)


def require_two_columns(table: Table, options: Options) -> None:
    if table.width < 2 and table.header is None:
        found = quoted(table.rows[0][0]) + lookalikes.ragged_advice(table, options)
        raise table.error(f"expected an edge, with a source and a target, but found {found}")


def read_rows(table: Table, options: Options) -> EdgeRows:
    require_two_columns(table, options)
    try:
        rows = EdgeColumns(table, options).read()
    except FileError as error:
        raise FileError(f"{error}{lookalikes.ragged_advice(table, options)}") from None
    if table.header is None and options.columns is None and options.account["format"] != "counted":
        lookalikes.warn_of_other_readings(table, rows.labels, rows.ends)
    return rows


def as_graph(table: Table, rows: EdgeRows, options: Options) -> Graph:
    labels, (sources, targets), ways, weights, _ = rows
    for counts in filter(None, map(_SNAP_COUNTS.match, table.comments)):
        # Some files count an edge once and list it in both directions, so more rows are fine.
        check_count(int(counts[1]), min(len(sources), int(counts[1])), "edges")
    if ways is not None:
        return assemble_ways(labels, rows.ends, ways, weights, options)
    directed = not any(map(_UNDIRECTED.match, table.comments))
    return assemble_rows(
        labels, sources, targets, weights[0] if weights else None, options, directed
    )


def _read_below_counts(table: Table, lines: int, options: Options) -> Graph:
    """Integer ids count from 1, or from 0 if that occurs, up to the number of vertices."""
    if not isinstance(table, TextTable) or table.header or len(table.rows) <= lines:
        raise GraphError("expected the counts of vertices and edges, and then the edges")
    words = [word for _ in range(lines) for word in table.take_row()]
    if not all(re.fullmatch("[0-9]{1,18}", word) for word in words):
        raise GraphError(
            f"expected the counts of vertices and edges, not {quoted(' '.join(words))}"
        )
    if set(words) == {str(table.width)} and lookalikes.is_matrix(table):
        return _read_matrix(table, options)
    rows = read_rows(table, options)
    num_edges, largest = len(rows.ends[0]), lookalikes.largest_id(rows.labels, rows.ends)
    count = lookalikes.counted_vertices(list(map(int, words)), num_edges, largest)
    if count is None:
        raise GraphError(
            f"the file starts with {quoted(' '.join(words))}, which is neither an edge like the "
            f"{num_edges:,} below it nor the counts of their vertices and edges"
            + lookalikes.list_advice()
        )
    ids = rows.labels.array()
    if not isinstance(rows.labels, ObjectLabels) and is_plausible(count, num_edges):
        first = min(int(ids[0]), 1)
        if first >= 0 and largest < first + count:
            ends = [ids[column] - first for column in rows.ends]
            rows = rows._replace(labels=RangeLabels(first, count), ends=ends)
    return as_graph(table, rows, options)
