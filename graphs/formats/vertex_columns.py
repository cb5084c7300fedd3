"""Finds the column of a table that names the vertices of a graph that is already known."""

import re

from ..labels import Labels
from ..vocabulary import plain_name, vertex_columns
from .table import Table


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
