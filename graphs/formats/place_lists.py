"""Tables that give vertices by latitude and longitude, each of which goes to the nearest."""

import re
from collections.abc import Sequence

import numpy as np

from ..access import labels_of, places_of
from ..arrays import are_degrees
from ..graph import Graph
from ..vocabulary import place_columns, plain_name, vertex_columns
from ..warning import warn
from .coord_files import degree_columns
from .headings import candidate_ends, column_called, same_names
from .table import Table
from .vertex_columns import columns_of_vertices, find_vertex

Pair = tuple[int, int]
"""The columns of a latitude and a longitude."""

_FRACTION = re.compile(r"[-+]?[0-9]{1,3}[.,][0-9]+")
_SURELY_VERTICES = re.compile(
    "(source|origin|from|target|destination|to)s?|.*(vertex|node|osmid).*"
)
_SAME_PLACE_DEGREES = 1e-4


def named_places(header: Sequence[str]) -> list[Pair]:
    """Of two, such as 'to_lat' and 'from_lat' with their longitudes, the origin comes first."""
    pairs = place_columns([re.sub("([0-9]+)$", r" \1", name) for name in header])
    kinds = candidate_ends([header[latitude] for latitude, _ in pairs])
    return [pairs[at] for at in kinds[0][0]] if kinds else pairs


def places_called(table: Table, wanted: str) -> Pair | None:
    """The two columns that a word such as 'lat,lon' or '2,3' names."""
    header, names = table.header or [""] * table.width, wanted.split(",")
    if len(names) != 2 or same_names(header, wanted):
        return None
    return column_called(header, names[0]), column_called(header, names[1])


def likely_places(table: Table, graph: Graph, count: int, advice: str) -> list[Pair]:
    """Empty if a column gives the vertices themselves. Without a header, a row has `count`."""
    fitting = columns_of_vertices(table, labels_of(graph))
    if table.header is None:
        fields = [field for row in table.rows for field in row]
        is_places = table.width == 2 * count and all(map(_FRACTION.fullmatch, fields))
        return [(at, at + 1) for at in range(0, table.width, 2) if is_places and not fitting]
    header, pairs = table.header, named_places(table.header)
    fitting = [at for at in fitting if not any(at in pair for pair in pairs)]
    if not pairs or not fitting:
        return pairs
    if graph.coords is None or any(
        _SURELY_VERTICES.fullmatch(plain_name(header[at])) for at in fitting
    ):
        return []
    points = _sampled_points(table, pairs[0])
    if points is None or any(_lie_at(graph, table.sample(at), points) for at in fitting):
        return []
    if rivals := [at for at in vertex_columns(header) if at in fitting]:
        warn(
            f"the vertices were found by {' and '.join(map(table.title, pairs[0]))}, though column "
            f"{table.title(rivals[0])} names others; {advice}"
        )
    return pairs


def _sampled_points(table: Table, pair: Pair) -> np.ndarray | None:
    """None unless they are degrees."""
    texts = [[field.replace(",", ".") or "0" for field in table.sample(at)] for at in pair]
    try:
        points = np.array(texts, np.float64).T
    except ValueError:
        return None
    return points if are_degrees(points).all() else None


def _lie_at(graph: Graph, names: list[str], points: np.ndarray) -> bool:
    assert graph.coords is not None
    found = [find_vertex(labels_of(graph), name) for name in names]
    rows = [row for row, position in enumerate(found) if position is not None]
    own = graph.coords[[position for position in found if position is not None]]
    return bool((abs(own - points[rows]) <= _SAME_PLACE_DEGREES).all())


def read_nearest(table: Table, graph: Graph, pairs: Sequence[Pair]) -> list[np.ndarray]:
    """The positions, for each pair of columns."""
    degrees = table.read(degree_columns(table, pairs))
    points = (np.column_stack(degrees[at : at + 2]) for at in range(0, len(degrees), 2))
    return [places_of(graph).nearest(rows.astype(np.float64)) for rows in points]
