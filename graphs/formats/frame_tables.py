"""Graphs from tables in memory, whose columns are chosen as those of a file are."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from ...errors import GraphError, choices
from ..access import adjacency, edge_table
from ..arrays import as_numbers
from ..frames import as_list, column_names, index_of
from ..graph import Graph
from ..interop import not_a_graph
from ..numbering import is_missing
from ..strings import as_arrow_if_polars
from ..warning import warn
from .directions import BOTH, FORWARD, direction_columns, two_costs
from .headings import candidate_ends, choose_ends, same_names
from .options import Options
from .weights import choose_weight

_SAMPLE_ROWS = 200
_ENDS_ADVICE = "name them with source= and target="


class _Frame:
    """The columns of a table, and then the named levels of its index."""

    def __init__(self, table: Any) -> None:
        keys = list(table) if isinstance(table, Mapping) else column_names(table)
        if keys is None and hasattr(table, "__arrow_c_stream__"):
            import pyarrow as pa

            keys = column_names(table := pa.table(table))
        if keys is None:
            raise GraphError(f"expected a table of pandas, polars or pyarrow, not {_named(table)}")
        self._table, self._index, self.width = table, index_of(table), len(keys)
        levels = [] if self._index is None else self._index.names
        self.keys = keys + [name for name in levels if name is not None and name not in keys]
        self.names = list(map(str, self.keys))

    def find(self, wanted: Any, role: str) -> int:
        if not isinstance(wanted, Hashable):
            raise GraphError(
                f"{role} must be the name of a column, not {type(wanted).__name__}; "
                "Graph.from_edges takes the columns themselves"
            )
        if wanted in self.keys:
            return self.keys.index(wanted)
        if found := same_names(self.names, str(wanted)):
            return self.names.index(found[0])
        raise GraphError(f"there is no {role} column {wanted!r}{choices(str(wanted), self.names)}")

    def column(self, at: int) -> Any:
        key = self.keys[at]
        if self.keys.count(key) > 1:
            raise GraphError(f"two columns are named {key!r}")
        return self._table[key] if at < self.width else self._index.get_level_values(key)

    def samples(self, among: list[int]) -> dict[int, list[str]]:
        """The first values of those columns as text, which is how a file would give them."""

        def sample(column: Any) -> list[str]:
            top = getattr(column, "iloc", column)[:_SAMPLE_ROWS]
            return ["" if is_missing(value) else str(value)[:100] for value in as_list(top)]

        unique = (at for at in among if self.keys.count(self.keys[at]) == 1)
        return {at: sample(self.column(at)) for at in unique}

    def filled(self, at: int, role: str, *, among_objects: bool = False) -> Any:
        """The column, in a form that converts quickly."""
        column = as_arrow_if_polars(self.column(at))
        if (row := _first_gap(column, among_objects)) is not None:
            raise GraphError(
                f"the {role} is missing in row {row}, column {self.keys[at]!r}"
            ) from None
        return column


def _named(other: Any) -> str:
    if hasattr(type(other), "collect"):
        return f"{type(other).__name__}; collect it first"
    if isinstance(other, tuple) and len(other) == 2:
        return "a pair; pass the edges as the table, and the nodes as coords="
    return not_a_graph(other)


def _first_gap(column: Any, among_objects: bool) -> int | None:
    if hasattr(type(column), "null_count"):  # pyarrow
        is_float = str(column.type) in ("float", "double")
        if not (column.null_count or (is_float and np.isnan(np.min(column, initial=0)))):
            return None
        gaps = np.asarray(column.is_null(nan_is_null=True))
    elif hasattr(column, "isna") and (among_objects or column.dtype != object):
        gaps = np.asarray(column.isna())
    else:
        return None
    return int(gaps.argmax()) if gaps.any() else None


def read_frame(
    table: Any, source: Any, target: Any, weight: Any, directed: bool | None, coords: Any
) -> Graph:
    """See `Graph.from_table`."""
    frame = _Frame(table)
    is_named = weight is not None and weight is not False
    weights_at = frame.find(weight, "weight") if is_named else None
    ends = _choose_ends(frame, source, target, weights_at)
    spare = [at for at in range(frame.width) if at not in ends and at != weights_at]
    samples = frame.samples(spare) if weight is None or directed is None else {}
    if weight is None:
        weights_at = _choose_weight(frame, ends, samples)
    columns = {"source": ends[0], "target": ends[1], "weight": weights_at}
    try:
        graph = Graph.from_edges(
            frame.filled(ends[0], "source"),
            frame.filled(ends[1], "target"),
            None if weights_at is None else _weights(frame, weights_at),
            directed=True if directed is None else directed,
            coords=coords,
            multigraph=True,
        )
    except GraphError:  # looking for gaps among Python objects is too slow to do beforehand
        for role, at in columns.items():
            if at is not None:
                frame.filled(at, role, among_objects=True)
        raise
    if directed is None and (name := _column_of_other_ways(frame, graph, samples, weights_at)):
        warn(
            f"column {name!r} seems to say which ways an edge goes, but each row became one edge "
            "from its source to its target; add rows for the ways back, or settle it with "
            "directed=True or directed=False"
        )
    return graph


def _choose_ends(frame: _Frame, source: Any, target: Any, weights_at: int | None) -> list[int]:
    if len(frame.keys) < 2:
        raise GraphError("a table of edges needs a column of sources and a column of targets")
    given = {"source": source, "target": target}
    ends = [None if name is None else frame.find(name, role) for role, name in given.items()]
    if ends == [None, None]:
        return _likely_ends(frame, weights_at)
    if ends[0] is None or ends[1] is None:
        known, side = (ends[0], 0) if ends[1] is None else (ends[1], 1)
        pairs = [pair for kind in candidate_ends(frame.names) for pair in kind]
        if partners := [list(pair) for pair in pairs if pair[side] == known]:
            return partners[0]
        raise GraphError(f"only one end of the edges is named; {_ENDS_ADVICE}")
    if ends[0] == ends[1]:
        raise GraphError("the source and the target must be different columns")
    return [ends[0], ends[1]]


def _likely_ends(frame: _Frame, weights_at: int | None) -> list[int]:
    """An index such as OSMnx's (u, v, key) wins over the columns."""
    if kinds := candidate_ends(frame.names[frame.width :]):
        return [frame.width + at for at in kinds[0][0]]
    if _has_no_header(frame):
        return [0, 1]
    weight = None if weights_at is None else weights_at + 1
    names = frame.names if candidate_ends(frame.names) else frame.names[: max(frame.width, 2)]
    return list(choose_ends(names, Options(weight=weight), _ENDS_ADVICE))


def _has_no_header(frame: _Frame) -> bool:
    return frame.keys == list(range(frame.width))


def _choose_weight(frame: _Frame, ends: list[int], samples: dict[int, list[str]]) -> int | None:
    if _has_no_header(frame) and frame.width == 3:
        return next(at for at in range(3) if at not in ends)
    twins = {at: [] for at, key in enumerate(frame.keys) if frame.keys.count(key) > 1}
    return choose_weight(frame.names, samples | twins, Options(), "column")


def _weights(frame: _Frame, at: int) -> np.ndarray:
    """Durations are in seconds, as in a Parquet file."""
    column = frame.filled(at, "weight")
    kind = str(getattr(column, "dtype", None) or getattr(column, "type", ""))
    if kind.startswith(("timedelta", "duration")):
        return np.asarray(column) / np.timedelta64(1, "s")
    return as_numbers(column, f"weights in column {frame.keys[at]!r}")


def _column_of_other_ways(
    frame: _Frame, graph: Graph, samples: dict[int, list[str]], weights_at: int | None
) -> str | None:
    """One whose first rows state ways that the graph lacks. OSMnx lists both ways of a street."""
    for pair in two_costs(frame.names, {*samples, *([] if weights_at is None else [weights_at])}):
        if weights_at in (pair.forward, None):
            return frame.names[pair.backward]
    arcs, edges = adjacency(graph), edge_table(graph)

    def has_way_back(row: int) -> bool:
        first, end = arcs.offsets[edges.targets[row] : edges.targets[row] + 2]
        is_closed = edges.weights is not None and edges.weights[row] == np.inf
        return is_closed or edges.sources[row] in arcs.targets[first:end]

    for column in direction_columns(frame.names, samples):
        for row, way in enumerate(map(column.says, samples[column.at])):
            if way not in (None, FORWARD) and not (way == BOTH and has_way_back(row)):
                return frame.names[column.at]
    return None
