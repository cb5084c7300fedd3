"""What `ogc info` says about a graph. Counts have no separators, so that scripts can read them."""

import numpy as np

from ..api.display.text import figure, printable
from ..api.graphs import (
    Adjacency,
    Graph,
    adjacency,
    count_edges,
    hierarchy_of,
    labels_at,
    program_arcs,
)

_ARCS_AT_ONCE = 1 << 24


def facts(graph: Graph) -> dict[str, object]:
    arcs = program_arcs(graph, numbered=False)
    leaving = np.diff(arcs.offsets)
    entering = _in_degrees(arcs) if graph.directed else leaving
    degrees = (
        {"out-degree": leaving, "in-degree": entering} if graph.directed else {"degree": leaving}
    )
    return {
        "vertices": graph.num_vertices,
        "edges": graph.num_edges,
        **({"multigraph": _beyond_merged(graph, arcs)} if graph.multigraph else {}),
        "direction": "directed" if graph.directed else "undirected",
        "weights": _weights(arcs),
        "labels": _labels(graph.labels),
        **{name: _degrees(graph, counts) for name, counts in degrees.items()},
        "isolated": np.count_nonzero((leaving == 0) & (entering == 0)),
        "self loops": arcs.num_self_loops,
        "coordinates": _coordinates(graph.coords),
        **_hierarchy(graph),
    }


def _hierarchy(graph: Graph) -> dict[str, str]:
    if (hierarchy := hierarchy_of(graph)) is None:
        return {}
    arcs, levels = sum(side.num_arcs for side in hierarchy.sides), len(hierarchy.level_ends) - 1
    return {"hierarchy": f"yes; levels {levels}, arcs {arcs}, core vertices {hierarchy.core}"}


def _beyond_merged(graph: Graph, arcs: Adjacency) -> str:
    finite, merged = (count_edges(each, graph.directed) for each in (arcs, adjacency(graph)))
    return f"yes; {finite - merged} parallel to an earlier edge, {graph.num_edges - finite} closed"


def _in_degrees(arcs: Adjacency) -> np.ndarray:
    """In pieces, since `bincount` makes a 64-bit copy of its input."""
    counts = np.zeros(arcs.num_vertices, np.int64)
    for first in range(0, arcs.num_arcs, _ARCS_AT_ONCE):
        counts += np.bincount(arcs.targets[first : first + _ARCS_AT_ONCE], minlength=len(counts))
    return counts


def _weights(arcs: Adjacency) -> str:
    weights = arcs.weights
    if weights is None or not len(weights):
        return "none; every edge counts as 1"
    kind = "floats" if weights.dtype.kind == "f" else "integers"
    least, most = np.fmin.reduce(weights), np.fmax.reduce(weights)
    text = f"{kind} from {figure(least)} to {figure(most)}"
    if np.isnan(arcs.weight_range[0]):
        return f"{text}, and NaN, which shortest paths refuse"
    with np.errstate(over="ignore", invalid="ignore"):
        text += f", mean {weights.mean(dtype=np.float64):.6g}"
    return f"{text}; shortest paths refuse negative ones" if least < 0 else text


def _labels(labels: np.ndarray) -> str:
    if not len(labels):
        return "none"
    if labels.dtype == object:
        first = ", ".join(printable(repr(name), 24) for name in labels[:3])
        return f"names: {first}{', ...' if len(labels) > 3 else ''}"
    least, most = labels[[0, -1]].tolist()
    return f"integers from {least} to {most}{', with gaps' if most - least >= len(labels) else ''}"


def _degrees(graph: Graph, counts: np.ndarray) -> str:
    if not len(counts):
        return "none"
    hub = printable(labels_at(graph, [counts.argmax()])[0], 24)
    return (
        f"{counts.min()} to {counts.max()} (at vertex {hub}), "
        f"median {figure(np.median(counts))}, mean {counts.mean():.2f}"
    )


def _coordinates(coords: np.ndarray | None) -> str:
    if coords is None or not len(coords):
        return "none"
    spans = (f"{column.min():.4f} to {column.max():.4f}" for column in coords.T)
    return "latitude {}, longitude {}".format(*spans)
