"""Files of coordinates: a DIMACS `.co` file, or a table with a row for each vertex."""

from typing import Any

import numpy as np

from ...errors import GraphError
from ..arrays import as_coords
from ..labels import Labels
from . import dimacs
from .columns import read_columns
from .headings import plain_name
from .layout import Column
from .names import number_names
from .source import Source, StrPath, open_source
from .table_top import read_top
from .text import Text

# Earlier names win.
_LATITUDE = ("lat", "latitude", "y")
_LONGITUDE = ("lon", "lng", "long", "longitude", "x")
_VERTEX = ("vertex", "node", "vertexid", "nodeid", "id", "osmid", "label", "name")


def read_coords(path: StrPath, labels: Labels, encoding: str | None = None) -> np.ndarray:
    """Latitudes and longitudes in the order of `labels`."""
    with open_source(path, encoding) as source:
        is_dimacs = source.suffix == ".co" or any(
            line.split()[0] in ("p", "v") and len(line.split()) > 3 and "," not in line
            for line in source.head_lines[:100]
        )
        read = dimacs.read_coords if is_dimacs else _read_table
        return as_coords(read(source, labels), len(labels))


def _find(header: list[str], wanted: tuple[str, ...]) -> int | None:
    names = list(map(plain_name, header))
    return next((names.index(name) for name in wanted if name in names), None)


def _is_header(fields: list[str]) -> bool:
    return None not in (_find(fields, _LATITUDE), _find(fields, _LONGITUDE))


def _read_table(source: Source, labels: Labels) -> np.ndarray:
    text = Text(source)
    top = read_top(text, ",", _is_header)
    header = top.header or []
    latitude, longitude = _find(header, _LATITUDE), _find(header, _LONGITUDE)
    if latitude is None or longitude is None:
        raise GraphError(
            "expected a DIMACS .co file, or a table whose header names the columns lat and lon"
        )
    others = [index for index in range(len(header)) if index not in (latitude, longitude)]
    vertex = _find(header, _VERTEX)
    columns = [Column(latitude, "latitude", "amount"), Column(longitude, "longitude", "amount")]
    if others:
        columns.append(Column(others[0] if vertex is None else vertex, "vertex", "name"))
    # Degrees have no thousands, so a comma in them is a decimal comma.
    has_comma = any("," in field for row in top.rows for field in row[latitude : latitude + 1])
    *degrees, last = read_columns(text, top.layout("," if has_comma else "."), columns)
    if not others:
        return np.stack([*degrees, last], axis=1)
    return _in_order_of(labels, last, np.stack(degrees, axis=1), top.delimiter in (",", ";"))


def _in_order_of(labels: Labels, pieces: list[Any], rows: np.ndarray, escaped: bool) -> np.ndarray:
    """Rows for vertices that the graph lacks are passed over."""
    names, (listed,) = number_names(pieces, escaped=escaped)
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
