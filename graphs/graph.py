"""The graph that users hold: arcs, the names of the vertices, and perhaps their places."""

import operator
import os
from collections.abc import Callable
from functools import partial
from typing import Any, ClassVar, NamedTuple

import numpy as np

from ..errors import GraphError, suggesting_options
from . import csr
from .alignment import in_order_of_rows, side_by_side
from .arcs import Adjacency
from .arrays import as_coords, as_integers, as_numbers
from .choosing import chosen_positions
from .compiled_only import CompiledOnly
from .edges import Edges, are_listed_both_ways, count_edges, edges_in_rows, numbered_in_order
from .hierarchy import Hierarchy
from .interop import (
    as_sparse,
    as_square,
    dense_entries,
    is_sparse,
    networkx_parts,
    osmnx_places,
    stored_entries,
    widened_weights,
)
from .labels import Labels, RangeLabels, as_label_array
from .numbering import number_ends
from .places import places_in_order
from .snapping import Places, as_points
from .to_frames import LabelColumn, data_frame
from .warning import warn


class Formats(NamedTuple):
    """What a graph needs of `formats/`, which lies above it. The package hands it down."""

    read_coords: Callable[[str | os.PathLike[str], Labels], np.ndarray]
    read_frame: Callable[..., "Graph"]
    save: Callable[["Graph", str | os.PathLike[str]], None]


class Graph(CompiledOnly):
    """An immutable graph. Make one with `ogc.load` or one of the `from_` methods.

    Of parallel edges the lightest counts. A weight of zero is an edge and an infinite one is none.
    With `multigraph=True` the graph also keeps every edge, numbered in the order given.
    """

    __slots__ = (
        "__weakref__",
        "_adjacency",
        "_directed",
        "_edges",
        "_hierarchy",
        "_labels",
        "_places",
    )
    _formats: ClassVar[Formats]

    def __init__(
        self,
        arcs: Adjacency,
        labels: Labels,
        directed: bool,
        coords: Any = None,
        edges: Edges | None = None,
        hierarchy: Hierarchy | None = None,
        /,
    ) -> None:
        if not isinstance(arcs, Adjacency) or len(labels) != arcs.num_vertices:
            raise TypeError("make a Graph with ogc.load or a method such as Graph.from_edges")
        directed = as_flag(directed, "directed")
        if isinstance(coords, str | os.PathLike):
            coords = Places(as_coords(self._formats.read_coords(coords, labels), len(labels)))
        elif not (coords is None or isinstance(coords, Places)):
            coords = Places(as_coords(places_in_order(coords, labels), len(labels)))
        self._adjacency = arcs if directed else arcs.both_ways()
        self._edges = edges  # only a multigraph has them; its arcs are these, merged
        self._hierarchy = hierarchy
        self._labels = labels
        self._directed = directed
        self._places: Places = coords or Places()

    @staticmethod
    @suggesting_options
    def from_table(
        table: Any,
        source: Any = None,
        target: Any = None,
        weight: Any = None,
        *,
        directed: bool | None = None,
        coords: Any = None,
    ) -> "Graph":
        """The multigraph in which edge i is row i of a table of pandas, polars or pyarrow.

        `source`, `target` and `weight` name columns, or levels of the index. By default the names
        tell, as in a file, and `weight=False` takes none. Each row goes one way unless `directed`
        is False; give True to overrule a column such as 'oneway' without a warning.
        """
        return Graph._formats.read_frame(table, source, target, weight, directed, coords)

    @staticmethod
    @suggesting_options
    def from_edges(
        src: Any,
        dst: Any,
        weights: Any = None,
        *,
        directed: bool = True,
        num_vertices: int | None = None,
        coords: Any = None,
        multigraph: bool = False,
    ) -> "Graph":
        """The graph with an edge from each of `src` to the matching one of `dst`.

        The vertices are the labels that occur, or 0 to `num_vertices` - 1 if that is given.
        pandas Series are matched by their index.
        """
        src, dst, weights = side_by_side(src=src, dst=dst, weights=weights)
        if num_vertices is None:
            labels, (sources, targets) = number_ends(src, dst)
        else:
            labels = RangeLabels(0, as_count(num_vertices, "num_vertices"))
            sources, targets = (labels.positions(as_label_array(ends)) for ends in (src, dst))
        if len(sources) != len(targets):
            raise GraphError(f"there are {len(sources)} sources but {len(targets)} targets")
        if weights is not None:
            weights = as_numbers(weights, "weights")
            if len(weights) != len(sources):
                raise GraphError(f"there are {len(sources)} edges but {len(weights)} weights")
        edges = sources, targets, weights
        return assemble(labels, *edges, directed=directed, coords=coords, multigraph=multigraph)

    @staticmethod
    @suggesting_options
    def from_csr(
        indptr: Any,
        indices: Any,
        weights: Any = None,
        *,
        directed: bool = True,
        coords: Any = None,
        multigraph: bool = False,
    ) -> "Graph":
        """The graph in which vertex v has edges to `indices[indptr[v]:indptr[v + 1]]`."""
        targets, offsets = as_integers(indices, "targets"), as_integers(indptr, "offsets").copy()
        weights = None if weights is None else as_numbers(weights, "weights").view()
        if as_flag(multigraph, "multigraph"):
            csr.check_rows(offsets, targets, weights)
            entries = csr.sources_of(offsets), targets, weights
            return _of_entries(len(offsets) - 1, *entries, directed, coords, multigraph)
        rows = csr.from_rows(offsets, _out_of_reach(targets), weights)
        return Graph(Adjacency(rows), RangeLabels(0, len(rows.offsets) - 1), directed, coords)

    @staticmethod
    @suggesting_options
    def from_scipy(
        matrix: Any, *, directed: bool = True, coords: Any = None, multigraph: bool = False
    ) -> "Graph":
        """The graph with an edge for each stored entry of a square sparse matrix, zeros too.

        In a dense matrix a zero is no edge, unless a mask says which entries are none.
        """
        matrix = as_square(matrix)
        if not is_sparse(matrix):
            return _of_entries(len(matrix), *dense_entries(matrix), directed, coords, multigraph)
        if matrix.format == "csr":
            used = slice(matrix.indptr[-1])  # SciPy allows spare room at the end
            arrays = matrix.indptr, matrix.indices[used], matrix.data[used]
            return Graph.from_csr(*arrays, directed=directed, coords=coords, multigraph=multigraph)
        return _of_entries(matrix.shape[0], *stored_entries(matrix), directed, coords, multigraph)

    @staticmethod
    @suggesting_options
    def from_networkx(
        G: Any, *, weight: str | None = "weight", coords: Any = None, multigraph: bool = False
    ) -> "Graph":
        """A copy of a NetworkX graph. An edge without the attribute `weight` weighs 1."""
        parts = networkx_parts(G, weight)
        coords = osmnx_places(G, parts.labels) if coords is None else coords
        return assemble(*parts, directed=G.is_directed(), coords=coords, multigraph=multigraph)

    @property
    def num_vertices(self) -> int:
        return self._adjacency.num_vertices

    @property
    def num_edges(self) -> int:
        """An undirected edge counts once. So do parallel edges, except in a multigraph."""
        edges = self._edges
        return count_edges(self._adjacency, self._directed) if edges is None else len(edges)

    @property
    def labels(self) -> np.ndarray:
        """The names of the vertices, in the order of every result array."""
        return self._labels.array()

    @property
    def directed(self) -> bool:
        return self._directed

    @property
    def multigraph(self) -> bool:
        """Whether the graph keeps every edge that it was given, under the number of its row."""
        return self._edges is not None

    @property
    def coords(self) -> np.ndarray | None:
        """The latitude and longitude of each vertex in degrees, if they are known."""
        return self._places.degrees

    def __contains__(self, label: Any) -> bool:
        return self._labels.find(label) is not None

    def positions(self, labels: Any) -> Any:
        """The index in `labels`, and so in every result array, of a vertex or of each of many."""
        return chosen_positions(self._labels, labels)

    @suggesting_options
    def nearest(self, lat: Any, lon: Any, *, max_distance: float | None = None) -> Any:
        """The label of the vertex nearest to a point in degrees, or an array of those for many.

        A point is refused beyond `max_distance` metres from it. By default that is the width of
        the map, but from 10 to 1,000 km.
        """
        points, shape = as_points(lat, lon)
        found = self._labels.take(self._places.nearest(points, max_distance))
        return found.reshape(shape) if shape else found.item()

    def reverse(self) -> "Graph":
        """The graph with each edge turned round, under its old number.

        A search of it from some vertices finds the distances to them.
        """
        if not self._directed:
            return self
        edges, hierarchy = self._table().reversed(), self._hierarchy and self._hierarchy.reversed()
        arcs = self._adjacency.transposed()
        return Graph(arcs, self._labels, True, self._places, edges, hierarchy)

    @suggesting_options
    def with_weights(self, weights: Any) -> "Graph":
        """The graph with `weights[i]` for edge i. An infinite one closes it; the numbers stay."""
        weights = as_numbers(in_order_of_rows(weights, "weights"), "weights").copy()
        if len(weights) != self.num_edges:
            advice = "; parallel rows have merged, as they do not with multigraph=True"
            raise GraphError(
                f"there are {self.num_edges:,} edges but {len(weights):,} weights"
                + advice * (len(weights) > self.num_edges and not self.multigraph)
            )
        numbered = None if self.multigraph else numbered_in_order(self._adjacency, self._directed)
        edges = self._table().reweighted(weights, numbered)
        kept = edges if self.multigraph or csr.has_infinity(weights) else None
        return Graph(edges.merged(), self._labels, self._directed, self._places, kept)

    def _table(self) -> Edges:
        edges = self._edges
        return edges_in_rows(self._adjacency, self._directed) if edges is None else edges

    def to_pandas(self) -> Any:
        """A new table with the columns source, target and weight, in which row i is edge i."""
        edges = self._table()
        return data_frame(
            {
                "source": LabelColumn(self._labels, edges.sources),
                "target": LabelColumn(self._labels, edges.targets),
                "weight": widened_weights(edges.weights, len(edges)),
            }
        )

    def to_scipy(self) -> Any:
        """A new `csr_array` in the order of `labels`, with the lightest of parallel edges.

        An undirected edge is stored both ways, and a stored zero is an edge.
        """
        return as_sparse(self._adjacency)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the graph in the format that the extension names, all at once or not at all."""
        self._formats.save(self, path)

    def __repr__(self) -> str:
        weights = self._adjacency.weights if self._edges is None else self._edges.weights
        facts = [
            _counted(self.num_vertices, "vertex", "vertices"),
            _counted(self.num_edges, "edge", "edges"),
            ("directed" if self._directed else "undirected") + " multigraph" * self.multigraph,
            "unweighted" if weights is None else f"{weights.dtype} weights",
        ]
        if self.coords is not None:
            facts.append("with coordinates")
        if self._hierarchy is not None:
            facts.append("contracted")
        return f"<Graph: {', '.join(facts)}>"

    def __reduce__(self) -> tuple[Any, ...]:
        if (edges := self._edges) is None:
            rebuild, parts = Graph, (self._adjacency, self._labels, self._directed, self._places)
        else:
            options = {"directed": self._directed, "coords": self._places, "multigraph": True}
            rebuild = partial(assemble, **options)
            parts = self._labels, edges.sources, edges.targets, edges.weights
        return rebuild, parts, (None, {"_hierarchy": self._hierarchy})


def assemble(
    labels: Labels,
    sources: np.ndarray,
    targets: np.ndarray,
    weights: np.ndarray | None,
    *,
    directed: bool,
    coords: Any = None,
    multigraph: bool = False,
) -> Graph:
    """The graph of edges whose ends are given as positions in `labels`. It shares none of them."""
    if as_flag(multigraph, "multigraph"):
        sources, targets = _out_of_reach(sources), _out_of_reach(targets)
        weights = None if weights is None else weights.copy()
        return keeping_edges(
            Edges(len(labels), sources, targets, weights, directed), labels, coords
        )
    rows = csr.from_arcs(len(labels), sources, targets, weights, both_ways=not directed)
    return Graph(Adjacency(rows, symmetric=not directed), labels, directed, coords)


def keeping_edges(edges: Edges, labels: Labels, coords: Any = None) -> Graph:
    """The multigraph of a table."""
    return Graph(edges.merged(), labels, edges.directed, coords, edges)


def _of_entries(
    size: int,
    rows: np.ndarray,
    columns: np.ndarray,
    values: np.ndarray | None,
    directed: bool,
    coords: Any,
    multigraph: bool,
) -> Graph:
    labels, entries = RangeLabels(0, size), (rows, columns, values)
    graph = assemble(labels, *entries, directed=directed, coords=coords, multigraph=multigraph)
    if multigraph and not directed and are_listed_both_ways(size, *entries):
        warn(
            "the matrix is symmetric, so its entries (i, j) and (j, i) became parallel edges; "
            "pass one triangle of it, or directed=True"
        )
    return graph


def _out_of_reach(ends: np.ndarray) -> np.ndarray:
    """Native code trusts them, so they are copied. 64-bit ones will be anyway, to narrow them."""
    return ends.copy() if ends.dtype == np.int32 else ends


def as_flag(value: Any, name: str) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise GraphError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def as_count(value: Any, name: str, least: int = 0) -> int:
    try:
        count = operator.index(value)
    except TypeError:
        raise GraphError(f"{name} must be an integer, not {value!r}") from None
    if count < least:
        raise GraphError(f"{name} must be at least {least}, not {count}")
    return count


def _counted(count: int, one: str, many: str) -> str:
    return f"{count:,} {one if count == 1 else many}"
