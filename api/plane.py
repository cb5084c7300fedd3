"""A graph's coordinates as points of a plane, from which A* takes its lower bounds."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from ..errors import GraphError
from ..graphs import Graph, adjacency
from .distances import weight_type
from .shipped import run_app

_ROUNDING_MARGIN = 1 - 1e-6
_planes: WeakKeyDictionary[Graph, "Plane"] = WeakKeyDictionary()


class Plane(NamedTuple):
    """No edge weighs less than `scale` times the straight line between its ends."""

    x: np.ndarray
    y: np.ndarray
    scale: float


def plane_of(graph: Graph) -> Plane:
    """Any projection gives valid bounds, since the scale is measured after projecting."""
    if (known := _planes.get(graph)) is None:
        if graph.coords is None:
            raise GraphError(
                "A* needs coordinates or a heuristic: give --coords FILE, or in Python load the "
                "graph with coords= or pass heuristic="
            )
        x, y = _project(graph.coords)
        types = {"Weight": weight_type(adjacency(graph))}
        (ratio,), _ = run_app(
            "weight_per_length",
            "least_ratio",
            graph,
            x,
            y,
            types=types,
            schedule=None,
            threads=None,
        )
        known = _planes[graph] = Plane(x, y, ratio * _ROUNDING_MARGIN if ratio < np.inf else 0.0)
    return known


def _project(degrees: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Equirectangular about the middle of the graph, which may straddle the date line."""
    latitude, longitude = degrees.T
    sample = np.radians(degrees[:: len(degrees) // 4096 + 1])
    middle = np.degrees(np.arctan2(np.sin(sample[:, 1]).sum(), np.cos(sample[:, 1]).sum()))
    east = longitude - middle
    east -= 360 * np.round(east / 360)
    return east * np.cos(sample[:, 0]).mean(), latitude.copy()
