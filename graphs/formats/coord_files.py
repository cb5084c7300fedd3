"""Files of coordinates: a DIMACS `.co` file, or a table with a row for each vertex."""

from collections.abc import Sequence

import numpy as np

from ...errors import GraphError
from ..arrays import as_coords
from ..labels import Labels
from ..vocabulary import place_columns, vertex_columns
from ..warning import warn
from . import dimacs
from .advice import option
from .headings import column_called, numbered, same_names
from .layout import Column
from .options import Options
from .source import Source, StrPath, open_source
from .table import Table, TextTable
from .table_files import open_table
from .vertex_columns import are_vertices, likely_columns

Wanted = Sequence[str | int] | None


def read_coords(
    path: StrPath, labels: Labels, encoding: str | None = None, columns: Wanted = None
) -> np.ndarray:
    """Latitudes and longitudes in the order of `labels`. `columns` are the vertex and those two."""
    if columns is not None and not (isinstance(columns, list | tuple) and len(columns) == 3):
        raise GraphError(
            f"coords_columns must be the vertex, the latitude and the longitude, not {columns!r}"
        )
    with open_source(path, encoding) as source:
        is_dimacs = source.suffix == ".co" or any(
            line.split()[0] in ("p", "v") and len(line.split()) > 3 and "," not in line
            for line in source.head_lines[:100]
        )
        if is_dimacs and columns is None and not source.is_binary:
            return as_coords(dimacs.read_coords(source, labels), len(labels))
        return as_coords(_read_table(source, labels, columns), len(labels))


def _read_table(source: Source, labels: Labels, wanted: Wanted) -> np.ndarray:
    names = [str(name) for name in wanted or () if numbered(name) is None]

    def is_header(row: list[str]) -> bool:
        return all(same_names(row, name) for name in names) if names else bool(place_columns(row))

    table = open_table(source, Options(), ",", is_header)
    *vertex, latitude, longitude = _choose_columns(table, labels, wanted)
    columns = degree_columns(table, [(latitude, longitude)])
    found = table.read(columns + [Column(at, "vertex", "name") for at in vertex])
    degrees = np.stack(found[:2], axis=1)
    if not vertex:
        return degrees
    listed_names, (listed,) = table.number(found[2])
    return _in_order_of(labels, listed_names, listed, degrees)


def degree_columns(table: Table, pairs: Sequence[tuple[int, int]]) -> list[Column]:
    """For each latitude and longitude. It also settles the table's decimal mark."""
    if isinstance(table, TextTable):
        # Degrees have no thousands, so a comma in them is a decimal comma.
        has_comma = any("," in "".join(table.sample(at)) for pair in pairs for at in pair)
        table.decimal = "," if has_comma else "."
    roles = "latitude", "longitude"
    return [Column(pair[at], roles[at], "amount") for pair in pairs for at in (0, 1)]


def _choose_columns(table: Table, labels: Labels, wanted: Wanted) -> list[int]:
    """That of the vertex, if there is one, and those of the latitude and the longitude."""
    header = table.header or [""] * table.width
    if wanted is not None:
        chosen = [column_called(header, name) for name in wanted]
        if len(set(chosen)) < 3:
            raise GraphError("the vertex, the latitude and the longitude must be three columns")
        return chosen
    advice = f"{option('coords_columns')} gives the vertex, the latitude and the longitude"
    pairs = place_columns(header)
    if len(pairs) != 1:
        raise GraphError(
            "expected a DIMACS .co file, or a table whose header names the columns lat and lon "
            f"once; or else {advice}"
        )
    others = [at for at in range(table.width) if at not in pairs[0]]
    # The first rows of a long table may all be for other vertices.
    named = vertex_columns(header)[:1] if table.has_more_rows else []
    fitting = [at for at in others if at in named or _may_be_vertices(labels, table.sample(at))]
    likely = likely_columns(table, fitting) or likely_columns(table, others)[:1]
    if len(likely) > 1:
        first, second = map(table.title, likely[:2])
        warn(f"the vertices were taken from column {first}, but {second} fits too; {advice}")
    return [*likely[:1], *pairs[0]]


def _may_be_vertices(labels: Labels, sample: list[str]) -> bool:
    return any(are_vertices(labels, sample)) and 2 * len(set(sample)) > len(sample)


def _in_order_of(labels: Labels, names: Labels, listed: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """Rows for vertices that the graph lacks are passed over."""
    places = np.empty((len(names), 2))
    places[listed] = rows
    differs = (places[listed] != rows).any(axis=1) & ~np.isnan(rows).any(axis=1)
    if differs.any():
        twice = names.take(listed[differs][:1]).tolist()[0]
        raise GraphError(f"the vertex {twice!r} has two different places")
    wanted = labels.array()
    if wanted.dtype == object or names.array().dtype == object:
        wanted = [names.parse(str(label)) for label in wanted.tolist()]
    try:
        return places[names.positions(wanted)]
    except GraphError:
        lacking = next(label for label in wanted if names.find(label) is None)
        raise GraphError(f"the vertex {lacking} has no coordinates") from None
