"""The graphs and matrices of other libraries."""

import numbers
import os
import sys
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from ..errors import GraphError, choices
from .arcs import Adjacency
from .arrays import as_coords, as_integers, as_numbers
from .frames import column_names
from .labels import Labels, ObjectLabels, as_label_array
from .numbering import integer_labels, warn_of_lookalikes
from .places import projection_named
from .snapping import Places
from .vocabulary import is_measure, is_row_number
from .warning import warn

_OTHER_GRAPHS = {
    "networkx": ("a NetworkX graph", "Graph.from_networkx(graph)"),
    "igraph": ("an igraph graph", "Graph.from_networkx(graph.to_networkx())"),
    "rustworkx": ("a rustworkx graph", "Graph.from_scipy(rustworkx.adjacency_matrix(graph))"),
}


def is_sparse(value: Any) -> bool:
    # Whoever holds a sparse matrix has imported SciPy already.
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and sparse.issparse(value)


def stored_entries(matrix: Any) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Rows, columns and values. Going through CSR instead would add up duplicates."""
    if matrix.ndim != 2:
        raise GraphError(f"the matrix must have two dimensions, not the shape {matrix.shape}")
    try:
        entries = matrix.tocoo()
    except ValueError as error:
        raise GraphError(f"the sparse matrix is malformed: {error}") from None
    rows, columns = as_integers(entries.row, "rows"), as_integers(entries.col, "columns")
    return rows, columns, as_numbers(entries.data, "entries of the matrix")


def is_dense(value: Any) -> bool:
    return isinstance(value, np.ndarray) and value.ndim == 2


def dense_entries(matrix: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """As in SciPy, zero, infinity and NaN are no edge, but under a mask a zero is one."""
    cells = as_numbers(np.asarray(matrix).ravel(), "entries of the matrix").reshape(matrix.shape)
    is_absent = np.ma.getmaskarray(matrix) if np.ma.isMaskedArray(matrix) else cells == 0
    rows, columns = np.nonzero(~is_absent & (cells < np.inf))
    return rows, columns, cells[rows, columns]


def as_square(matrix: Any) -> Any:
    """A sparse matrix, or a NumPy array."""
    if column_names(matrix) is not None:
        raise GraphError(
            "expected a matrix, not a table; pass its .to_numpy() if it is one, while "
            "Graph.from_table takes a table of edges"
        )
    if type(matrix) in (list, tuple):
        with suppress(ValueError):
            matrix = np.array(matrix)
    if not (is_sparse(matrix) or issubclass(type(matrix), np.ndarray)):
        raise GraphError(f"expected a sparse or a dense matrix, not {not_a_graph(matrix)}")
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        advice = "; Graph.from_edges takes a list of edges" if is_dense(matrix) else ""
        raise GraphError(
            f"the matrix of a graph must be square, not of shape {matrix.shape}{advice}"
        )
    return matrix


def as_sparse(arcs: Adjacency) -> Any:
    """A `csr_array` that shares nothing with the graph."""
    from scipy.sparse import csr_array

    index = np.int32 if arcs.num_arcs < 2**31 else np.int64
    weights = widened_weights(arcs.weights, arcs.num_arcs)
    arrays = weights, arcs.targets.astype(index), arcs.offsets.astype(index)
    return csr_array(arrays, shape=(arcs.num_vertices, arcs.num_vertices))


def widened_weights(weights: np.ndarray | None, count: int) -> np.ndarray:
    """A copy. How narrowly integers are stored must not make the user's arithmetic overflow."""
    if weights is None:
        return np.ones(count, np.int64)
    return weights.astype(np.int64 if weights.dtype.kind == "i" else weights.dtype)


def library_of_graph(value: Any) -> str | None:
    """The other library whose graph this is, if any."""
    packages = (kind.__module__.partition(".")[0] for kind in type(value).__mro__)
    is_graph = any("Graph" in kind.__name__ for kind in type(value).__mro__)
    return next((name for name in packages if name in _OTHER_GRAPHS and is_graph), None)


def not_a_graph(value: Any) -> str:
    """For a message: what this is, and how to make a graph of it. Many a class is named Graph."""
    if library := library_of_graph(value):
        return "{}; {} converts it".format(*_OTHER_GRAPHS[library])
    if column_names(value) is not None:
        advice = "Graph.from_table takes a table of edges"
    elif isinstance(value, str | os.PathLike):
        advice = "ogc.load reads a file"
    else:
        advice = (
            "make one with ogc.load or with Graph.from_table, from_edges, from_csr, from_scipy or "
            "from_networkx"
        )
    return f"{type(value).__name__}; {advice}"


class NetworkxParts(NamedTuple):
    labels: Labels
    sources: np.ndarray
    targets: np.ndarray
    weights: np.ndarray | None


def networkx_parts(graph: Any, weight: str | None) -> NetworkxParts:
    networkx = sys.modules.get("networkx")
    if networkx is None or not isinstance(graph, networkx.Graph):
        raise GraphError(f"expected a NetworkX graph, not {not_a_graph(graph)}")
    nodes = as_label_array(graph.nodes)
    is_numbered = nodes.dtype.kind == "i"
    labels = integer_labels(np.sort(nodes)) if is_numbered else ObjectLabels(nodes.tolist())
    if not is_numbered:
        warn_of_lookalikes(nodes, "vertices")
    edges = list(graph.edges(data=True))
    return NetworkxParts(
        labels,
        labels.positions([source for source, _, _ in edges]),
        labels.positions([target for _, target, _ in edges]),
        _edge_weights([attributes for _, _, attributes in edges], weight),
    )


def _edge_weights(edges: list[dict[Any, Any]], weight: str | None) -> np.ndarray | None:
    if weight is None or not edges:
        return None
    lacking = sum(weight not in edge for edge in edges)
    if lacking < len(edges):
        weights = as_numbers([edge.get(weight, 1) for edge in edges], f"values of '{weight}'")
        if lacking:
            warn(
                f"{lacking:,} of {len(edges):,} edges lack the attribute {weight!r}, and weigh 1; "
                "give each edge its weight, or pass weight=None to count hops"
            )
        return weights
    samples = {name: value for edge in edges for name, value in edge.items() if value is not None}
    if weight != "weight":
        names = set(map(str, samples))
        raise GraphError(f"no edge has the attribute {weight!r}{choices(str(weight), names)}")
    if likely := [repr(name) for name, value in samples.items() if _may_weigh(str(name), value)]:
        warn(
            "no edge has the attribute 'weight', so every edge weighs 1; pass weight=None if that "
            f"is meant, or else weight= with one of: {', '.join(likely)}"
        )
    return None


def _may_weigh(name: str, value: Any) -> bool:
    is_number = isinstance(value, numbers.Number) and not isinstance(value, bool)
    return is_measure(name) or (is_number and not is_row_number(name) and name[:1] != "_")


def osmnx_places(graph: Any, labels: Labels) -> Places | None:
    """The nodes' `y` and `x`, if the graph says that they are degrees. Projecting it may have left
    those in `lat` and `lon`."""
    if (system := graph.graph.get("crs")) is None:
        return None
    projection = projection_named(system)
    names = ("lat", "lon") if projection else ("y", "x")
    with suppress(KeyError, TypeError, ValueError):
        nodes = [graph.nodes[label] for label in labels.array().tolist()]
        rows = [[node[name] for name in names] for node in nodes]
        return Places(as_coords(np.array(rows, np.float64).reshape(-1, 2), len(labels)))
    return Places(None, projection)
