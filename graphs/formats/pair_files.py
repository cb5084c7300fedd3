"""Tables with a source and a target in each row, such as of trips."""

import re
from collections.abc import Sequence

import numpy as np

from ...errors import GraphError
from ..access import labels_of
from ..graph import Graph
from ..labels import Labels, ObjectLabels
from ..vocabulary import is_row_number
from ..warning import warn
from .advice import option
from .headings import candidate_ends, column_called, same_names
from .layout import Column
from .options import Options
from .place_lists import Pair, likely_places, named_places, places_called, read_nearest
from .source import StrPath, open_source
from .table import Table, TextTable
from .table_files import open_table
from .text import quoted
from .vertex_columns import are_vertices, columns_of_vertices, positions_named, take_heading

_PLURAL = re.compile("(source|target|origin|destination)s", re.IGNORECASE)


def read_pairs(
    path: StrPath,
    graph: Graph,
    encoding: str | None = None,
    *,
    columns: Sequence[str] | None = None,
) -> tuple[np.ndarray, np.ndarray]:
    """The positions of the sources and of the targets. `columns` names or numbers those two."""
    labels = labels_of(graph)
    names = [name for name in columns or () if not re.fullmatch("[0-9]+(,[0-9]+)?", name)]

    def is_header(row: list[str]) -> bool:
        if names:
            return all(same_names(row, name) or _has_both(row, name) for name in names)
        if len(named_places(row)) > 1:
            return True
        return any(not all(are_vertices(labels, [row[u], row[v]])) for u, v in _named_ends(row))

    with open_source(path, encoding) as source:
        table = open_table(source, Options(), ",", is_header)
        if not table.rows:
            raise GraphError("the table has no rows")
        if places := _choose_places(table, graph, columns):
            sources, targets = read_nearest(table, graph, places)
            return sources, targets
        if isinstance(table, TextTable):
            table.header = table.header or take_heading(table, labels, may_be_alone=False)
            # Above names, a row of unknown words may as well be a misspelt pair.
            if table.header and not is_header(table.header) and isinstance(labels, ObjectLabels):
                row = quoted(",".join(table.header))
                warn(f"the row {row} was taken for a header; {_advice()}")
        start, end = _choose_columns(table, labels, columns)
        pieces = table.read([Column(start, "source", "name"), Column(end, "target", "name")])
        listed, (sources, targets) = table.number(*pieces)
        positions = positions_named(labels, listed)
        return positions[sources], positions[targets]


def _advice() -> str:
    return f"{option('pairs_columns')} names the columns of the source and the target"


def _has_both(row: list[str], names: str) -> bool:
    return all(same_names(row, name) for name in names.split(","))


def _choose_places(table: Table, graph: Graph, wanted: Sequence[str] | None) -> list[Pair]:
    if wanted is not None:
        pairs = [pair for name in wanted if (pair := places_called(table, name))]
        if len(pairs) == 1:
            raise GraphError("give both the source and the target as places, or neither")
        return pairs
    if table.header and len(named_places(table.header)) != 2:
        return []
    fitting = set(columns_of_vertices(table, labels_of(graph)))
    if any(set(ends) <= fitting for ends in _named_ends(table.header or [])):
        return []
    return likely_places(table, graph, 2, _advice())


def _named_ends(header: list[str]) -> list[tuple[int, int]]:
    kinds = candidate_ends([_PLURAL.sub(r"\1", name) for name in header])
    return list(dict.fromkeys(pair for pairs in kinds for pair in pairs))


def _choose_columns(table: Table, labels: Labels, wanted: Sequence[str] | None) -> tuple[int, int]:
    header = table.header or [""] * table.width
    if table.width < 2:
        raise table.error("expected a table with a column of sources and a column of targets")
    if wanted is not None:
        source, target = (column_called(header, name) for name in wanted)
        if source == target:
            raise GraphError("the source and the target must be different columns")
        return source, target
    fitting = columns_of_vertices(table, labels)
    if named := _named_ends(header):
        first, *rivals = [pair for pair in named if set(pair) <= set(fitting)] or named[:1]
        if rivals:
            shown = ", or ".join(" and ".join(map(table.title, ends)) for ends in (first, *rivals))
            raise GraphError(f"the pairs could be in the columns {shown}; {_advice()}")
        return first
    spare = list(range(table.width))
    if table.header:
        spare = [at for at in spare if not is_row_number(header[at])]
    if spare[2:]:
        spare = [at for at in spare if at in fitting]
    if len(spare) != 2:
        shown = ", ".join(map(table.title, spare[:5]))
        problem = f"the columns {shown} all hold" if spare[2:] else "no two columns hold"
        raise GraphError(f"{problem} vertices of the graph; {_advice()}")
    return spare[0], spare[1]
