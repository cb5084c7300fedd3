"""Finds the column of a table that names the vertices of a graph that is already known."""

import re

import numpy as np

from ..labels import Labels
from ..vocabulary import plain_name, vertex_columns
from .amounts import is_amount
from .table import Table, TextTable
from .table_top import MOST_TITLE_ROWS


def find_vertex(labels: Labels, field: str) -> int | None:
    """The position of the vertex, by the field as it stands or as a spreadsheet meant it."""
    if (found := labels.find(labels.parse(field))) is not None:
        return found
    trimmed = field.strip().strip("\x1a\ufeff")
    spellings = (trimmed, trimmed.removeprefix("'"), re.sub("[.,]0{1,2}$", "", trimmed))
    positions = (labels.find(labels.parse(spelling)) for spelling in spellings if spelling)
    return next((position for position in positions if position is not None), None)


def are_vertices(labels: Labels, fields: list[str]) -> list[bool]:
    """For each field that is not blank."""
    return [find_vertex(labels, field) is not None for field in fields if field]


def positions_named(labels: Labels, names: Labels) -> np.ndarray:
    """Of the distinct names in a table, all of which must be vertices."""

    def position(name: str) -> int:
        found = find_vertex(labels, name)
        return labels.position(labels.parse(name[:200])) if found is None else found

    return np.array([position(str(name)) for name in names.array().tolist()], np.int32)


def columns_of_vertices(table: Table, labels: Labels) -> list[int]:
    """Mostly so: a misspelt vertex must be reported, and not make another column the choice."""
    found = (are_vertices(labels, table.sample(at)) for at in range(table.width))
    return [at for at, hits in enumerate(found) if hits and 2 * sum(hits) >= len(hits)]


def take_heading(table: TextTable, labels: Labels, *, may_be_alone: bool) -> list[str] | None:
    """Remove a title and a header of unknown words. The latter is returned, at the full width."""
    top = table.rows[:MOST_TITLE_ROWS]
    count = next((at for at, row in enumerate(top) if any(are_vertices(labels, row))), 0)
    if not count or any(map(is_amount, top[count - 1])):
        return None
    if len(top[count - 1]) == 1 and not may_be_alone:  # it may as well be a misspelt vertex
        return None
    header = [table.take_row() for _ in range(count)][-1]
    return header + [""] * (table.width - len(header))


def likely_columns(table: Table, fitting: list[int]) -> list[int]:
    """Those with the best names for holding the vertices. Several are left only if they differ."""
    if header := table.header:
        named = [at for at in vertex_columns(header) if at in fitting]
        # 'node' beside 'id' is the vertex, but 'id' beside 'name' may be either.
        if named and plain_name(header[named[0]]).startswith(("vertex", "node")):
            return named[:1]
        # pandas leaves its index without a name.
        titled = [at for at in fitting if not re.fullmatch("(unnamed0)?", plain_name(header[at]))]
        ids = [at for at in titled if re.search("(id|node|vertex)$", plain_name(header[at]))]
        fitting = named + ids or titled or fitting
    distinct: dict[tuple[str, ...], int] = {}
    for at in fitting:
        distinct.setdefault(tuple(table.sample(at)), at)
    return list(distinct.values())
