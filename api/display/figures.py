"""The choice of a picture for a result, and its style. matplotlib loads only once one is drawn."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from ...errors import require_extra
from ...graphs import Graph
from ...graphs.access import places_of
from ...graphs.warning import warn
from .text import figure

# matplotlib cannot place ticks near the ends of the range of floats.
_LARGEST_EXPONENT = 100
STYLE = {
    "text.parse_math": False,  # names may hold dollar signs
    "figure.dpi": 110,
    "font.size": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#888888",
    "axes.axisbelow": True,
    "grid.color": "#e6e6e6",
    "xtick.color": "#555555",
    "ytick.color": "#555555",
}


@contextmanager
def drawing(axes: Any, title: str) -> Iterator[Any]:
    """The given axes, or those of a new figure of pyplot's, which a notebook then shows."""
    require_extra("plot()", "matplotlib", "plot")
    if axes is not None:
        yield axes
        return
    from matplotlib import pyplot, style

    with style.context(STYLE):
        _, axes = pyplot.subplots(figsize=(8, 6), layout="constrained")
        axes.set_title(title, weight="bold")
        yield axes


def has_map(graph: Graph | None) -> bool:
    if graph is not None and places_of(graph).projection is not None:
        warn(places_of(graph).lack("a map"))
    return graph is not None and graph.coords is not None and graph.num_vertices > 0


def scaled(values: np.ndarray, name: str) -> tuple[np.ndarray, str]:
    """Values that an axis can hold, and the name of that axis."""
    largest = abs(values).max(where=np.isfinite(values), initial=0)
    if largest and abs(np.log10(largest)) > _LARGEST_EXPONENT:
        return values / largest, f"{name}, in units of {figure(largest)}"
    return values, name


def distances(
    axes: Any, graph: Graph | None, values: np.ndarray, sources: np.ndarray, name: str = "distance"
) -> None:
    from . import charts, maps

    values, name = scaled(values, name)
    finite = np.isfinite(values)
    if graph and has_map(graph) and finite.any():
        maps.values(axes, graph, values, name, sources)
    else:
        charts.distribution(axes, values[finite], name)


def cores(axes: Any, graph: Graph | None, values: np.ndarray) -> None:
    from . import charts, maps

    if graph and has_map(graph):
        maps.values(axes, graph, values, "core number", np.empty(0, np.int32))
    else:
        charts.distribution(axes, values, "core number")


def route_on_map(axes: Any, graph: Graph, positions: np.ndarray, ends: np.ndarray) -> None:
    from . import maps

    maps.route(axes, graph, positions, ends)


def steps(axes: Any, labels: np.ndarray, values: np.ndarray, name: str) -> None:
    from . import charts

    charts.steps(axes, labels, *scaled(values, name))


def vertex_scores(
    axes: Any, graph: Graph | None, vertices: np.ndarray, scores: np.ndarray, name: str
) -> None:
    from . import charts, maps

    scores, name = scaled(scores, name)
    finite = np.isfinite(scores)
    if graph and has_map(graph) and finite.any():
        maps.vertex_scores(axes, graph, vertices[finite], scores[finite], name)
    else:
        charts.distribution(axes, scores[finite], name)


def edge_scores(
    axes: Any,
    graph: Graph | None,
    ends: tuple[np.ndarray, np.ndarray],
    scores: np.ndarray,
    name: str,
) -> None:
    from . import charts, maps

    if graph and has_map(graph) and len(scores):
        maps.edge_scores(axes, graph, ends, scores, name)
    else:
        charts.distribution(axes, scores, name, "edges")
