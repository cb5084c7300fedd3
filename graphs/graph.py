"""The graph that users hold: arcs, the names of the vertices, and perhaps their places."""

import operator
import os
from collections.abc import Callable
from functools import partial
from typing import Any, ClassVar, NamedTuple

import numpy as np

from ..errors import GraphError
from . import csr
from .alignment import side_by_side
from .arcs import Adjacency
from .arrays import as_coords, as_integers, as_numbers
from .edges import Edges, are_listed_both_ways, count_edges, edges_in_rows
from .hierarchy import Hierarchy
from .interop import as_frame, networkx_parts, osmnx_coords, require_square, stored_entries
from .labels import Labels, RangeLabels, as_label_array
from .numbering import number_ends
from .places import places_in_order
from .warning import warn


class Files(NamedTuple):
    """What a graph needs of `formats/`, which lies above it. The package hands it down."""

    read_coords: Callable[[str | os.PathLike[str], Labels], np.ndarray]
    save: Callable[["Graph", str | os.PathLike[str]], None]


class Graph:
    """An immutable graph. Make one with `ogc.load` or one of the `from_` methods.

    Of parallel edges the lightest counts. A weight of zero is an edge and an infinite one is none.
    With `multigraph=True` the graph also keeps every edge, numbered in the order given.
    """

    __slots__ = (
        "__weakref__",
        "_adjacency",
        "_coords",
        "_directed",
        "_edges",
        "_hierarchy",
        "_labels",
    )
    _files: ClassVar[Files]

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
            coords = self._files.read_coords(coords, labels)
        elif coords is not None:
            coords = places_in_order(coords, labels)
        self._adjacency = arcs if directed else arcs.both_ways()
        self._edges = edges  # only a multigraph has them; its arcs are these, merged
        self._hierarchy = hierarchy
        self._labels = labels
        self._directed = directed
        self._coords = None if coords is None else as_coords(coords, len(labels))

    @staticmethod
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
    def from_scipy(
        matrix: Any, *, directed: bool = True, coords: Any = None, multigraph: bool = False
    ) -> "Graph":
        """The graph with an edge for each stored entry of a square sparse matrix, zeros too."""
        require_square(matrix)
        if matrix.format == "csr":
            used = slice(matrix.indptr[-1])  # SciPy allows spare room at the end
            arrays = matrix.indptr, matrix.indices[used], matrix.data[used]
            return Graph.from_csr(*arrays, directed=directed, coords=coords, multigraph=multigraph)
        return _of_entries(matrix.shape[0], *stored_entries(matrix), directed, coords, multigraph)

    @staticmethod
    def from_networkx(
        G: Any, *, weight: str | None = "weight", coords: Any = None, multigraph: bool = False
    ) -> "Graph":
        """A copy of a NetworkX graph. An edge without the attribute `weight` weighs 1."""
        parts = networkx_parts(G, weight)
        coords = osmnx_coords(G, parts.labels) if coords is None else coords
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
        return self._coords

    def to_pandas(self) -> Any:
        """A new table with the columns source, target and weight, in which row i is edge i."""
        edges = self._edges
        if edges is None:
            edges = edges_in_rows(self._adjacency, self._directed)
        return as_frame(edges, self._labels)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the graph in the format that the extension names, all at once or not at all."""
        self._files.save(self, path)

    def __repr__(self) -> str:
        weights = self._adjacency.weights if self._edges is None else self._edges.weights
        facts = [
            _counted(self.num_vertices, "vertex", "vertices"),
            _counted(self.num_edges, "edge", "edges"),
            ("directed" if self._directed else "undirected") + " multigraph" * self.multigraph,
            "unweighted" if weights is None else f"{weights.dtype} weights",
        ]
        if self._coords is not None:
            facts.append("with coordinates")
        if self._hierarchy is not None:
            facts.append("contracted")
        return f"<Graph: {', '.join(facts)}>"

    def __reduce__(self) -> tuple[Any, ...]:
        if (edges := self._edges) is None:
            rebuild, parts = Graph, (self._adjacency, self._labels, self._directed, self._coords)
        else:
            options = {"directed": self._directed, "coords": self._coords, "multigraph": True}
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
    return Graph(edges.merged(len(labels)), labels, edges.directed, coords, edges)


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
