"""Files of vertices: one on each line, or a column of a table."""

import re

import numpy as np

from ...errors import GraphError
from ..access import labels_of
from ..graph import Graph
from ..labels import Labels, ObjectLabels
from ..vocabulary import plain_name
from ..warning import warn
from . import parquet, workbooks
from .advice import option
from .headings import column_called, numbered, same_names
from .options import Options
from .place_lists import Pair, likely_places, named_places, places_called, read_nearest
from .source import Source, StrPath, open_source
from .table import Table, TextTable
from .table_files import open_table
from .table_top import MOST_TITLE_ROWS
from .text import quoted
from .vertex_columns import (
    are_vertices,
    columns_of_vertices,
    find_vertex,
    likely_columns,
    take_heading,
)

_ROLES = {"sources": "(source|origin|from)s?", "targets": "(target|destination|to)s?"}
_FIELDS = re.compile('[,;|\t"]')
_HEADING = re.compile(
    "((source|target|origin|destination|vertex|vertice|node|name|label|id|osmid)s?){1,4}|from|to"
)


def read_vertices(
    path: StrPath,
    graph: Graph,
    encoding: str | None = None,
    *,
    column: str | None = None,
    role: str = "sources",
) -> np.ndarray:
    """Their positions. `role` is 'sources' or 'targets'.

    `column` is a name or a number from 1, or those of a latitude and a longitude with a comma.
    """
    labels = labels_of(graph)
    with open_source(path, encoding) as source:
        found = None
        if not (parquet.recognises(source) or workbooks.recognises(source)):
            text = source.read_text()
            found = _whole_lines(source, text, labels, column)
            source = source.with_text(text)
        if found is None:
            table = open_table(source, Options(), ",", lambda row: _is_header(row, column, labels))
            if pair := _choose_places(table, graph, column, role):
                (found,) = read_nearest(table, graph, [pair])
            else:
                fields = table.fields(_choose_column(table, labels, column, role))
                found = [_position(source, labels, *field) for field in fields if field[1]]
        if not len(found):
            raise source.error("the file names no vertex")
    return np.array(found, np.int32)


def _is_header(row: list[str], column: str | None, labels: Labels) -> bool:
    if column and any(numbered(name) is None for name in column.split(",")):
        return bool(same_names(row, column)) or all(same_names(row, n) for n in column.split(","))
    is_heading = any(_HEADING.fullmatch(plain_name(field)) for field in row)
    return bool(is_heading or named_places(row)) and not any(are_vertices(labels, row))


def _whole_lines(source: Source, text: str, labels: Labels, column: str | None) -> list[int] | None:
    """A line that is a name counts as one, whatever signs it holds. None if this is a table."""
    lines = [
        (number, line, find_vertex(labels, line))
        for number, line in enumerate(text.split("\n"), 1)
        if line
    ]
    rows = [(number, line, at) for number, line, at in lines if at is not None or _is_filled(line)]
    start = next((index for index, row in enumerate(rows) if row[2] is not None), None)
    if start is None or start > MOST_TITLE_ROWS:
        return None if rows else []
    heading = rows[start - 1][1].strip() if start else None
    if heading is None:
        has_right_top = column in (None, "1")
    else:  # above integers, any word is a heading
        is_word = heading[:1].isalpha() and not isinstance(labels, ObjectLabels)
        has_right_top = _is_header([heading], column, labels) or (is_word and column in (None, "1"))
    if not has_right_top or any(
        at is None and _FIELDS.search(line) for _, line, at in rows[start:]
    ):
        return None
    return [
        _position(source, labels, number, line) if at is None else at
        for number, line, at in rows[start:]
    ]


def _is_filled(line: str) -> bool:
    """Neither blank nor a comment."""
    return line.strip().strip('\x1a\ufeff,;"')[:1] not in ("", "#", "%")


def _advice(role: str) -> str:
    return f"{option(f'{role}_column')} names or numbers the column"


def _choose_places(table: Table, graph: Graph, column: str | None, role: str) -> Pair | None:
    if column is not None:
        return places_called(table, column)
    advice = f"{_advice(role)}, or two as in lat,lon"
    pairs = likely_places(table, graph, 1, advice)
    if len(pairs) > 1:
        shown = " or ".join(table.title(latitude) for latitude, _ in pairs[:5])
        raise table.error(f"the latitudes could be in column {shown}; {advice}")
    return pairs[0] if pairs else None


def _choose_column(table: Table, labels: Labels, column: str | None, role: str) -> int:
    advice = _advice(role)
    if table.header is None and isinstance(table, TextTable):
        table.header = take_heading(table, labels, may_be_alone=column is not None)
        if table.header and column is None and isinstance(labels, ObjectLabels):
            row = quoted(",".join(table.header).rstrip(","))
            warn(f"the row {row} was taken for a header; {advice}")
    header = table.header or [""] * table.width
    if column is not None:
        return column_called(header, column)
    found = {at: are_vertices(labels, table.sample(at)) for at in range(table.width)}
    named = [at for at in found if re.fullmatch(_ROLES[role], plain_name(header[at]))]
    fitting = columns_of_vertices(table, labels)
    likely = likely_columns(table, [at for at in named if any(found[at])] or fitting)
    likely = likely or named[:1] or likely_columns(table, list(found))[:1]
    if len(likely) > 1:
        shown = " or ".join(map(table.title, likely[:5]))
        raise table.error(f"the vertices could be in column {shown}; {advice}")
    return likely[0]


def _position(source: Source, labels: Labels, line: int, field: str) -> int:
    if (found := find_vertex(labels, field)) is not None:
        return found
    try:
        return labels.position(labels.parse(field.strip()[:200]))
    except GraphError as error:
        raise source.error(str(error), line) from None
