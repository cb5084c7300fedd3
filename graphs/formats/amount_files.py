"""Tables that give vertices an amount, such as of jobs or residents."""

from collections.abc import Sequence

import numpy as np

from ...errors import GraphError
from ..access import labels_of
from ..graph import Graph
from ..labels import Labels
from ..vocabulary import place_columns, plain_name, vertex_columns
from ..warning import warn
from .advice import option
from .amounts import is_amount
from .headings import column_called, numbered, same_names
from .layout import Column
from .options import Options
from .source import StrPath, open_source
from .table import Table
from .table_files import open_table
from .vertex_columns import are_vertices, columns_of_vertices, likely_columns, positions_named


def read_amounts(
    path: StrPath,
    graph: Graph,
    encoding: str | None = None,
    *,
    columns: Sequence[str] | None = None,
    decimal: str | None = None,
) -> np.ndarray:
    """The sum of each vertex's rows. `columns` names or numbers the vertex and the amount."""
    labels = labels_of(graph)
    names = [name for name in columns or () if numbered(name) is None]

    def is_header(row: list[str]) -> bool:
        if names:
            return all(same_names(row, name) for name in names)
        return len(row) > 1 and not any(map(is_amount, row)) and not any(are_vertices(labels, row))

    with open_source(path, encoding) as source:
        table = open_table(source, Options(decimal=decimal), ",", is_header)
        if not table.rows:
            raise GraphError("the table has no rows")
        vertex, amount = _choose_columns(table, labels, columns)
        wanted = [Column(vertex, "vertex", "name"), table.amounts(amount, "amount")]
        pieces, amounts = table.read(wanted)
        listed, (rows,) = table.number(pieces)
        return np.bincount(positions_named(labels, listed)[rows], amounts, len(labels))


def _choose_columns(table: Table, labels: Labels, wanted: Sequence[str] | None) -> tuple[int, int]:
    header = table.header or [""] * table.width
    if wanted is not None:
        vertex, amount = (column_called(header, name) for name in wanted)
        if vertex == amount:
            raise GraphError("the vertex and the amount must be different columns")
        return vertex, amount
    advice = f"{option('amounts_columns')} gives the vertex and the amount"
    if table.width < 2:
        raise GraphError("expected a table with a column of vertices and a column of amounts")
    fitting = columns_of_vertices(table, labels)
    vertex, *rivals = likely_columns(table, fitting) or vertex_columns(header)[:1] or [0]
    if rivals and table.header:
        first, second = table.title(vertex), table.title(rivals[0])
        warn(f"the vertices were taken from column {first}, but {second} fits too; {advice}")
    others = [at for at in range(table.width) if at != vertex]
    if others[1:]:
        places = {at for pair in place_columns(header) for at in pair}
        # pandas leaves its index without a name.
        titled = [at for at in others if plain_name(header[at]) not in ("", "unnamed0")]
        named = [at for at in titled if plain_name(header[at]) in ("amount", "amounts")]
        others = named or [
            at
            for at in titled or others
            if at not in places and any(map(is_amount, table.sample(at)))
        ]
    if len(others) != 1:
        shown = " or ".join(map(table.title, others[:5]))
        problem = f"the amounts could be in column {shown}" if others else "no column has amounts"
        raise GraphError(f"{problem}; {advice}")
    return vertex, others[0]
