"""A graph whose vertices and edges have named attributes, as GraphML, GML and their kin hold it."""

import re
from collections import defaultdict
from collections.abc import Mapping
from itertools import islice
from typing import Any

import numpy as np

from ...errors import GraphError
from ..access import adjacency, with_coords
from ..arrays import are_degrees
from ..graph import Graph
from ..numbering import number
from ..snapping import Places
from ..vocabulary import plain_name
from ..warning import warn
from .advice import either_direction, setting
from .assembly import assemble_rows, multigraph_listed_twice
from .directions import BOTH, FORWARD, assemble_ways, direction_columns, two_costs
from .layout import NUMBER
from .options import Options
from .text import quoted
from .weights import choose_weight

SAMPLE_VALUES = 50
# The names of latitude and longitude. A projected OSMnx graph has metres in x and y.
PLACES = (("lat", "lon"), ("lat", "lng"), ("latitude", "longitude"), ("y", "x"))
_ID = re.compile("0|-?[1-9][0-9]{0,18}")
# The text of each attribute, by the index of its vertex or edge.
Values = defaultdict[str, dict[int, str]]


class Network:
    """`directed` is None where the file does not say."""

    def __init__(self, directed: bool | None = None) -> None:
        self.directed = directed
        self.lists_both_ends = False  # of an undirected edge
        self.nodes: list[str] = []
        self.sources: list[str] = []
        self.targets: list[str] = []
        self.one_way: list[bool] = []
        self.node_values: Values = defaultdict(dict)
        self.edge_values: Values = defaultdict(dict)

    def add_node(self, name: Any, attributes: Mapping[Any, Any] = {}) -> None:
        if attributes:
            _record(self.node_values, len(self.nodes), attributes)
        self.nodes.append(str(name))

    def add_edge(
        self,
        source: Any,
        target: Any,
        attributes: Mapping[Any, Any] = {},
        one_way: bool | None = None,
    ) -> None:
        if attributes:
            _record(self.edge_values, len(self.sources), attributes)
        self.sources.append(str(source))
        self.targets.append(str(target))
        self.one_way.append(self.directed is not False if one_way is None else one_way)

    def fill_in(self, name: str, default: str) -> None:
        """Give the edges that lack the attribute the value that the file declares."""
        self.edge_values[name] = (
            dict.fromkeys(range(len(self.sources)), default) | (self.edge_values[name])
        )

    def graph(self, options: Options) -> Graph:
        labels, (nodes, *ends) = number(*_as_labels(self.nodes, self.sources, self.targets))
        weights = self._weights(options)
        if not self.one_way:
            directed = self.directed is not False
            graph = assemble_rows(labels, ends[0], ends[1], None, options, directed)
        elif options.multigraph and self.lists_both_ends and not any(self.one_way):
            given = weights[0] if weights else None
            graph = multigraph_listed_twice(labels, ends[0], ends[1], given, options)
        else:
            ways = np.where(self.one_way, FORWARD, BOTH)
            graph = assemble_ways(labels, ends, ways, weights, options)
        if options.directed is None and (name := self._contradicting_attribute()):
            warn(
                f"the attribute {name!r} seems to state a direction, and was passed over; "
                f"{either_direction()}"
            )
        elif self.directed is None and all(self.one_way):
            warn_of_unstated_direction(graph, options)
        return with_coords(graph, self._coords(nodes, len(labels)))

    def _samples(self) -> dict[int, list[str]]:
        columns = enumerate(self.edge_values.values())
        return {at: list(islice(values.values(), SAMPLE_VALUES)) for at, values in columns}

    def _contradicting_attribute(self) -> str | None:
        """One such as 'oneway' that disagrees with the ways that the file gives its edges."""
        names, samples = list(self.edge_values), self._samples()
        for pair in two_costs(names, samples):
            return names[pair.backward]
        columns = direction_columns(names, samples)
        arcs = set(zip(self.sources, self.targets, strict=True)) if columns else set()
        for column in columns:
            values = self.edge_values[names[column.at]]
            ways = {value: column.says(value) for value in set(values.values())}
            for at, value in values.items():
                # OSMnx marks both arcs of a street as two-way.
                is_mirrored = ways[value] == BOTH and (self.targets[at], self.sources[at]) in arcs
                if ways[value] not in (None, FORWARD if self.one_way[at] else BOTH):
                    if not is_mirrored:
                        return names[column.at]
        return None

    def _weights(self, options: Options) -> list[np.ndarray]:
        names = list(self.edge_values)
        chosen = choose_weight(names, self._samples(), options, "attribute")
        options.account["attributes"] = (
            f"weight {'none' if chosen is None else repr(names[chosen])}"
        )
        if chosen is None:
            return []
        given, count = self.edge_values[names[chosen]], len(self.sources)
        for at, value in given.items():
            if not NUMBER.fullmatch(value):
                raise GraphError(f"the weight {quoted(value)} of {self._edge(at)} is not a number")
        if len(given) < count:
            first = next(at for at in range(count) if at not in given)
            warn(
                f"{count - len(given):,} of {count:,} edges lack {names[chosen]!r} and weigh 1, "
                f"such as {self._edge(first)}; {setting('weight', False)} counts edges"
            )
        values = [given.get(at, "1") for at in range(count)]
        try:
            return [np.array(values, np.int64)]
        except (ValueError, OverflowError):
            return [np.array(values, np.float64)]

    def _edge(self, at: int) -> str:
        return f"the edge from {quoted(self.sources[at])} to {quoted(self.targets[at])}"

    def _coords(self, nodes: np.ndarray, num_vertices: int) -> np.ndarray | Places:
        """The first pair of attributes that gives every vertex a place in degrees."""
        projection = None
        values = {plain_name(name): given for name, given in self.node_values.items()}
        for pair in (pair for pair in PLACES if values.keys() >= set(pair)):
            coords = np.full((num_vertices, 2), np.nan)
            columns = [[values[name].get(at) for at in range(len(nodes))] for name in pair]
            try:
                coords[nodes] = np.array(columns, np.float64).T
            except ValueError:
                continue
            if num_vertices and are_degrees(coords).all():
                return coords
            if pair == ("y", "x") and num_vertices and np.isfinite(coords).all():
                projection = "the file has y = {:.0f} and x = {:.0f}".format(
                    *abs(coords).max(axis=0)
                )
        return Places(None, projection)


def warn_of_unstated_direction(graph: Graph, options: Options) -> None:
    """For the formats in which an undirected edge, too, is usually listed once."""
    arcs = adjacency(graph)
    if options.directed is None and arcs.transposed() is not arcs:
        warn(
            f"the format is {options.account['format']}, and the file does not say whether its "
            f"edges go both ways; they were read as one-way, and {either_direction()}"
        )


def _record(values: Values, index: int, attributes: Mapping[Any, Any]) -> None:
    for name, value in attributes.items():
        if value is not None:
            values[str(name)][index] = str(value)


def _as_labels(*columns: list[str]) -> list[np.ndarray]:
    if all(_ID.fullmatch(name) and abs(int(name)) < 2**63 for name in set().union(*columns)):
        return [np.array(column, np.int64) for column in columns]
    return [np.array(column, object) for column in columns]
