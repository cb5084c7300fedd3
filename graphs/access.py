"""What the rest of ogc needs from a graph, kept off the class that users see."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ..errors import GraphError
from .alignment import aligned
from .arcs import Adjacency
from .graph import Graph
from .labels import Labels, RangeLabels


def adjacency(graph: Graph) -> Adjacency:
    return _checked(graph)._adjacency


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
    """The vertex that a word on a command line names."""
    labels = labels_of(graph)
    label = labels.parse(text)
    labels.position(label)
    return label


def labels_at(graph: Graph, positions: Any) -> list[Any]:
    """The labels at the given indices, as plain Python values."""
    return labels_of(graph).take(np.asarray(positions, np.int64)).tolist()


def with_coords(graph: Graph, coords: Any) -> Graph:
    """The same graph, sharing its arcs, with the coordinates of a file, an array or a table."""
    return Graph(adjacency(graph), labels_of(graph), graph.directed, coords)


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
        raise GraphError(
            f"expected an ogc.Graph, not {type(graph).__name__}; make one with ogc.load, "
            "Graph.from_edges, Graph.from_scipy or Graph.from_networkx"
        )
    return graph
