"""What the rest of ogc needs from a graph, kept off the class that users see."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ..errors import GraphError
from . import csr
from .alignment import aligned
from .arcs import Adjacency
from .edges import Edges, edges_in_rows, numbered_in_order
from .graph import Graph, keeping_edges
from .hierarchy import Hierarchy
from .interop import is_dense, is_sparse, not_a_graph
from .labels import Labels, RangeLabels
from .snapping import Places, parse_place


def adjacency(graph: Graph) -> Adjacency:
    """The arcs, with only the lightest of parallel ones."""
    return _checked(graph)._adjacency


def program_arcs(graph: Graph, *, numbered: bool) -> Adjacency:
    """The arcs that a compiled program sees: all those of a multigraph, with numbers if asked."""
    arcs, edges, directed = adjacency(graph), graph._edges, graph._directed
    if edges is not None:
        return edges.arcs(arcs, numbered)
    return numbered_in_order(arcs, directed) if numbered else arcs


def arcs_along(arcs: Adjacency, path: np.ndarray) -> np.ndarray:
    """The arc from each of these positions to the next. Of parallel ones it is the lightest, and of
    those the first."""
    at, steps = csr.arcs_of_rows(arcs.offsets, path[:-1]), np.arange(len(path) - 1)
    steps = np.repeat(steps, arcs.offsets[path[:-1] + 1] - arcs.offsets[path[:-1]])
    fits = arcs.targets[at] == path[1:][steps]
    at, steps = at[fits], steps[fits]
    if arcs.weights is not None and len(at) >= len(path):
        at = at[np.lexsort((arcs.weights[at], steps))]
    if len(at := at[np.diff(steps, prepend=-1) > 0]) < len(path) - 1:
        raise GraphError("the graph's hierarchy is damaged: it has a route that the graph lacks")
    return at


def edges_along(graph: Graph, path: np.ndarray) -> np.ndarray:
    """Their numbers."""
    arcs = program_arcs(graph, numbered=True)
    assert arcs.numbers is not None
    return arcs.numbers[arcs_along(arcs, path)]


def edges_of(graph: Graph) -> Edges | None:
    """The table of a multigraph."""
    return _checked(graph)._edges


def edge_table(graph: Graph) -> Edges:
    """Of any graph: row i is edge i."""
    return _checked(graph)._table()


def labels_of(graph: Graph) -> Labels:
    return _checked(graph)._labels


def position(graph: Graph, label: Any) -> int:
    """The index of a vertex in `graph.labels`."""
    return labels_of(graph).position(label)


def positions(graph: Graph, labels: Iterable[Any]) -> np.ndarray:
    """The int32 indices of vertices in `graph.labels`."""
    return labels_of(graph).positions(labels)


def by_vertex(graph: Graph, values: Any, what: str) -> Any:
    """A dict or a Series in the order of `graph.labels`; anything else as it is."""
    return aligned(values, labels_of(graph), what)


def parse_label(graph: Graph, text: str) -> Any:
    """The vertex that a word on a command line names, or the nearest to a place such as 60,11."""
    labels = labels_of(graph)
    label = labels.parse(text)
    if labels.find(label) is None and (place := parse_place(text)):
        try:
            return graph.nearest(*place)
        except GraphError as error:
            raise GraphError(f"the graph has no vertex {text!r}, and {error}") from None
    labels.position(label)
    return label


def labels_at(graph: Graph, positions: Any) -> list[Any]:
    """The labels at the given indices, as plain Python values."""
    return labels_of(graph).take(np.asarray(positions, np.int64)).tolist()


def with_coords(graph: Graph, coords: Any) -> Graph:
    """The same graph, sharing its arcs, with the coordinates of a file, an array or a table."""
    shared = adjacency(graph), labels_of(graph), graph.directed
    return Graph(*shared, coords, graph._edges, graph._hierarchy)


def places_of(graph: Graph) -> Places:
    return _checked(graph)._places


def hierarchy_of(graph: Graph) -> Hierarchy | None:
    return _checked(graph)._hierarchy


def with_hierarchy(graph: Graph, hierarchy: Hierarchy | None) -> Graph:
    """The same graph, sharing its arcs."""
    shared = adjacency(graph), labels_of(graph), graph.directed
    return Graph(*shared, graph._places, graph._edges, hierarchy)


def without_numbers(graph: Graph) -> Graph:
    """The same graph, sharing its arcs, but no multigraph."""
    shared = adjacency(graph), labels_of(graph), graph.directed
    return Graph(*shared, graph._places, None, graph._hierarchy)


def multigraph(
    labels: Labels,
    sources: np.ndarray,
    targets: np.ndarray,
    weights: np.ndarray | None,
    *,
    directed: bool,
    coords: Any = None,
) -> Graph:
    """The multigraph of edges whose ends are positions in `labels`. It takes over the arrays."""
    return keeping_edges(Edges(len(labels), sources, targets, weights, directed), labels, coords)


def graph_of_arcs(arcs: Adjacency, labels: Labels, coords: Any = None) -> Graph:
    """The multigraph of the arcs that a program returns, in the order of their numbers."""
    directed = not (arcs.symmetric and arcs.shares_numbers)
    return keeping_edges(edges_in_rows(arcs, directed), labels, coords)


def as_graph(value: Any) -> Graph | None:
    """A graph as it is, or that of a matrix. None for anything else."""
    if isinstance(value, Graph):
        return value
    return Graph.from_scipy(value) if is_sparse(value) or is_dense(value) else None


def unlabelled(arcs: Adjacency) -> Graph:
    """A graph of just these arcs, whose vertices are their positions."""
    return Graph(arcs, RangeLabels(0, arcs.num_vertices), True)


def require_nonnegative(graph: Graph) -> None:
    """Refuse a graph that has a negative or NaN weight."""
    arcs = adjacency(graph)
    arc = arcs.first_negative_arc()
    if arc is not None and arcs.weights is not None:
        source, target = labels_at(graph, [arcs.source_of(arc), arcs.targets[arc]])
        raise GraphError(
            f"the edge from {source!r} to {target!r} has the weight {arcs.weights[arc]}; "
            "shortest paths need weights that are neither negative nor NaN"
        )


def _checked(graph: Graph) -> Graph:
    if not isinstance(graph, Graph):
        raise GraphError(f"expected an ogc.Graph, not {not_a_graph(graph)}")
    return graph
