"""A graph's coordinates as points of a plane, from which A* takes its lower bounds."""

from dataclasses import dataclass
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from ..errors import GraphError
from ..graphs import Graph, adjacency
from .distances import weight_type
from .shipped import run_app

_ROUNDING_MARGIN = 1 - 1e-6
_planes: WeakKeyDictionary[Graph, "Plane"] = WeakKeyDictionary()


@dataclass(frozen=True)
class Plane:
    """No edge weighs less than `scale` times the straight line between its ends.

    The coordinates are whole numbers from 0 to 2^31 - 1.
    """

    x: np.ndarray
    y: np.ndarray
    scale: float

    @cached_property
    def points(self) -> np.ndarray:
        """Both coordinates in one number, which costs a search one cache miss instead of two."""
        return self.x.astype(np.int64) << 32 | self.y.astype(np.int64)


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
    x, y = east * np.cos(sample[:, 0]).mean(), latitude
    steps = (2**31 - 2) / max(np.ptp(x), np.ptp(y), 1e-9)
    return np.round((x - x.min()) * steps), np.round((y - y.min()) * steps)
