"""The edges of the objects of SciPy and NetworkX, and a table of edges for pandas."""

import numbers
import sys
from importlib.util import find_spec
from typing import Any, NamedTuple

import numpy as np

from ..errors import Error, GraphError, choices
from .arrays import are_degrees, as_integers, as_numbers
from .edges import Edges
from .labels import Labels, ObjectLabels, as_label_array
from .numbering import integer_labels, warn_of_lookalikes
from .vocabulary import is_measure, is_row_number
from .warning import warn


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


def require_square(matrix: Any) -> None:
    if not is_sparse(matrix):
        raise GraphError(
            f"expected a SciPy sparse matrix, not {type(matrix).__name__}; "
            "scipy.sparse.csr_array makes one from a dense array"
        )
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise GraphError(f"the matrix of a graph must be square, not of shape {matrix.shape}")


class NetworkxParts(NamedTuple):
    labels: Labels
    sources: np.ndarray
    targets: np.ndarray
    weights: np.ndarray | None


def networkx_parts(graph: Any, weight: str | None) -> NetworkxParts:
    networkx = sys.modules.get("networkx")
    if networkx is None or not isinstance(graph, networkx.Graph):
        raise GraphError(f"expected a NetworkX graph, not {type(graph).__name__}")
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
    return is_measure(name) or (is_number and not is_row_number(name))


def data_frame(columns: dict[str, np.ndarray]) -> Any:
    """A pandas table that takes over the arrays."""
    if find_spec("pandas") is None:
        raise Error("to_pandas needs pandas; install it with pip install pandas")
    import pandas

    return pandas.DataFrame(columns, copy=False)


def as_frame(edges: Edges, labels: Labels) -> Any:
    """A pandas table that shares nothing with the graph."""
    weights = np.ones(len(edges), np.int32) if edges.weights is None else edges.weights
    columns = {
        "source": labels.take(edges.sources),
        "target": labels.take(edges.targets),
        # How narrowly integers are stored must not make the user's arithmetic overflow.
        "weight": weights.astype(np.int64 if weights.dtype.kind == "i" else weights.dtype),
    }
    return data_frame(columns)


def osmnx_coords(graph: Any, labels: Labels) -> np.ndarray | None:
    """The nodes' `y` and `x`, if the graph says that they are degrees."""
    if str(graph.graph.get("crs")).lower() != "epsg:4326":
        return None
    try:
        nodes = [graph.nodes[label] for label in labels.array().tolist()]
        coords = np.array([(node["y"], node["x"]) for node in nodes], np.float64).reshape(-1, 2)
    except (KeyError, TypeError, ValueError):
        return None
    return coords if are_degrees(coords).all() else None
