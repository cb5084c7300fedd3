"""A graph's coordinates as points of a plane, from which A* takes its lower bounds."""

from dataclasses import dataclass, replace
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from ...errors import GraphError
from ...graphs import Graph, adjacency
from ...graphs.access import places_of
from ..running.defaults import sampled_arcs
from .distances import weight_type
from .shipped import run_app

_ROUNDING_MARGIN = 1 - 1e-6
_planes: WeakKeyDictionary[Graph, "Plane"] = WeakKeyDictionary()


@dataclass(frozen=True)
class Plane:
    """No edge weighs less than `scale` times the straight line between its ends.

    `points` has a row of two whole numbers, from 0 to 2^31 - 1, for each vertex.
    """

    points: np.ndarray
    scale: float
    tightened: bool = False


def plane_of(graph: Graph) -> Plane:
    """Any projection gives valid bounds, since the scale is measured after projecting.

    The second query on a graph pays for making the bounds tighter.
    """
    plane = _planes.get(graph)
    if plane is None:
        if graph.coords is None:
            raise GraphError(places_of(graph).lack("A*", " or a heuristic"))
        points = _project(graph.coords)
        plane = _planes[graph] = Plane(points, _scale(*_run("least_ratio", graph, points)))
    elif not plane.tightened:
        plane = _planes[graph] = replace(_tighter(graph, plane), tightened=True)
    return plane


def _run(entry: str, graph: Graph, *values: Any) -> list[Any]:
    types = (("Weight", weight_type(adjacency(graph))),)
    return run_app(
        "plane", entry, adjacency(graph), *values, types=types, schedule=None, threads=None
    )[0]


def _scale(ratio: float) -> float:
    return ratio * _ROUNDING_MARGIN if ratio < np.inf else 0.0


def _tighter(graph: Graph, plane: Plane) -> Plane:
    """Aims at a ratio that all but a few edges have already."""
    arcs = adjacency(graph)
    sample = sampled_arcs(arcs)
    sources = np.searchsorted(arcs.offsets, sample.astype(arcs.offsets.dtype), side="right") - 1
    lengths = np.hypot(*(plane.points[sources] - plane.points[arcs.targets[sample]]).T)
    weights = np.ones(len(sample)) if arcs.weights is None else arcs.weights[sample]
    ratios = np.sort(weights[lengths > 0] / lengths[lengths > 0])
    aim = 0.99 * float(ratios[len(ratios) // 200]) if len(ratios) else 0.0
    if aim <= 1.05 * plane.scale:
        return plane
    points, ratio = _run("tighten", graph, plane.points, aim)
    return Plane(np.asarray(points), _scale(ratio)) if _scale(ratio) > plane.scale else plane


def _project(degrees: np.ndarray) -> np.ndarray:
    """Equirectangular about the middle of the graph, which may straddle the date line."""
    latitude, longitude = degrees.T
    sample = np.radians(degrees[:: len(degrees) // 4096 + 1])
    middle = np.degrees(np.arctan2(np.sin(sample[:, 1]).sum(), np.cos(sample[:, 1]).sum()))
    east = longitude - middle
    east -= 360 * np.round(east / 360)
    x, y = east * np.cos(sample[:, 0]).mean(), latitude
    steps = (2**31 - 2) / max(np.ptp(x), np.ptp(y), 1e-9)
    points = np.empty((len(degrees), 2), np.int32)
    for column, axis in enumerate((x, y)):
        points[:, column] = np.round((axis - axis.min()) * steps)
    return points
