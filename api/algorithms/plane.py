"""A graph's coordinates as points of a plane, from which A* takes its lower bounds."""

from dataclasses import dataclass, replace
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from ...errors import GraphError
from ...graphs import Graph, adjacency
from ...graphs.lazy import cached_property
from ..running.defaults import sampled_arcs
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
    tightened: bool = False

    @cached_property
    def points(self) -> np.ndarray:
        """Both coordinates in one number, which costs a search one cache miss instead of two."""
        return self.x.astype(np.int64) << 32 | self.y.astype(np.int64)


def plane_of(graph: Graph) -> Plane:
    """Any projection gives valid bounds, since the scale is measured after projecting.

    The second query on a graph pays for making the bounds tighter.
    """
    plane = _planes.get(graph)
    if plane is None:
        if graph.coords is None:
            raise GraphError(
                "A* needs coordinates or a heuristic: give --coords FILE, or in Python load the "
                "graph with coords= or pass heuristic="
            )
        x, y = _project(graph.coords)
        plane = _planes[graph] = Plane(x, y, _scale(*_run("least_ratio", graph, x, y)))
    elif not plane.tightened:
        plane = _planes[graph] = replace(_tighter(graph, plane), tightened=True)
    return plane


def _run(entry: str, graph: Graph, *values: Any) -> list[Any]:
    types = (("Weight", weight_type(adjacency(graph))),)
    return run_app("plane", entry, graph, *values, types=types, schedule=None, threads=None)[0]


def _scale(ratio: float) -> float:
    return ratio * _ROUNDING_MARGIN if ratio < np.inf else 0.0


def _tighter(graph: Graph, plane: Plane) -> Plane:
    """Aims at a ratio that all but a few edges have already."""
    arcs = adjacency(graph)
    sample = sampled_arcs(arcs)
    sources = np.searchsorted(arcs.offsets, sample.astype(arcs.offsets.dtype), side="right") - 1
    lengths = np.hypot(*(axis[sources] - axis[arcs.targets[sample]] for axis in (plane.x, plane.y)))
    weights = np.ones(len(sample)) if arcs.weights is None else arcs.weights[sample]
    ratios = np.sort(weights[lengths > 0] / lengths[lengths > 0])
    aim = 0.99 * float(ratios[len(ratios) // 200]) if len(ratios) else 0.0
    if aim <= 1.05 * plane.scale:
        return plane
    x, y, ratio = _run("tighten", graph, plane.x, plane.y, aim)
    return (
        Plane(np.asarray(x), np.asarray(y), _scale(ratio)) if _scale(ratio) > plane.scale else plane
    )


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
