"""Coordinates from a table, a Series or a dict, by the names and keys that it gives them."""

import re
from typing import Any

import numpy as np

from ..errors import GraphError
from .alignment import aligned, first_fault, rows_by_index, rows_of
from .frames import as_list, column_names, index_of, keys_of
from .labels import Labels, as_label_array
from .vocabulary import place_columns, vertex_columns
from .warning import warn

_IN_DEGREES = re.compile(r"^(\+init=)?epsg:4326$|^4326$|^wgs ?84$|proj=longlat", re.IGNORECASE)


def places_in_order(coords: Any, labels: Labels) -> Any:
    """Rows of a latitude and a longitude, in the order of `labels`, but not yet checked."""
    names = column_names(coords)
    if names is None:
        places = aligned(coords, labels, "coords")
        return places if index_of(places) is None else places.tolist()
    if len(set(names)) < len(names):
        raise GraphError(f"coords: some columns share a name, among {_listed(names)}")
    if (places := _points_of_geometry(coords, names)) is not None:
        used = [coords.geometry.name]
    else:
        used = _degree_columns(names)
        places = np.stack([np.asarray(coords[name]) for name in used], axis=1)
    rows = _rows(coords, [name for name in names if name not in used], labels.array())
    return places if rows is None else places[rows]


def projection_named(system: Any) -> str | None:
    """The name of a system of coordinates, unless those are degrees."""
    text = str(system)
    if getattr(system, "is_geographic", False) or _IN_DEGREES.search(text):
        return None
    return text if len(text) <= 60 else f"{text[:57]}..."


def _points_of_geometry(table: Any, names: list[Any]) -> np.ndarray | None:
    """Those of a GeoDataFrame, which knows how to project them, unless columns hold degrees."""
    if not hasattr(type(table), "to_crs") or getattr(table, "geometry", None) is None:
        return None
    is_projected = table.crs is not None and projection_named(table.crs) is not None
    if place_columns(list(map(str, names))) and not is_projected:
        return None
    if not (table.geometry.geom_type == "Point").all():
        raise GraphError(
            "coords: the geometry must be a point for each vertex, as that of nodes is"
        )
    points = table.geometry.to_crs("EPSG:4326") if is_projected else table.geometry
    return np.column_stack([points.y, points.x])


def _listed(names: list[Any]) -> str:
    return ", ".join(map(str, names))


def _degree_columns(names: list[Any]) -> list[Any]:
    pairs = [[names[at] for at in pair] for pair in place_columns(list(map(str, names)))]
    if len(pairs) == 1:
        return pairs[0]
    if len(names) != 2:
        raise GraphError(f"coords: one pair of columns must be lat and lon, among {_listed(names)}")
    if any(isinstance(name, str) for name in names):
        warn(
            f"coords: {names[0]!r} was taken for the latitude and {names[1]!r} for the longitude; "
            "name the columns lat and lon to settle it"
        )
    return names


def _rows(table: Any, others: list[Any], wanted: np.ndarray) -> np.ndarray | None:
    """By the first that holds every vertex: an index of labels, a column named like the vertices,
    any other index, the first other column. None keeps the rows as they are."""
    index = index_of(table)
    keys = None if index is None else keys_of(index)
    named = [others[at] for at in vertex_columns(list(map(str, others)))]
    columns = named or others[:1]
    if keys and not keys.is_default and (rows_of(keys.values, wanted) >= 0).all():
        columns = named if keys.may_be_row_numbers else []
    if not columns:
        return keys and rows_by_index(keys, wanted, "coords", "vertex")
    found = [rows_of(as_label_array(as_list(table[name])), wanted) for name in columns]
    for rows in found:
        if (rows >= 0).all():
            return rows
    raise GraphError(
        f"coords: the column {columns[0]!r} {first_fault(found[0], wanted, 'vertex')}; name the "
        "column of the vertices id, or give only lat and lon"
    )
