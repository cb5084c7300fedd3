"""The places of the vertices, and the vertex that is nearest to a point."""

import numbers
import re
from typing import Any

import numpy as np

from ..errors import GraphError
from .alignment import side_by_side
from .arrays import PROJECTED_ADVICE, are_degrees
from .lazy import cached_property

_EARTH_METRES = 6_371_009.0
_REACH_METRES = 10e3, 1000e3
"""A point may be as far from the map as that is wide, but within these bounds."""
_DEGREES = r"\s*([-+]?[0-9]{1,3}(?:\.[0-9]*)?)\s*"
_PLACE = re.compile(f"[(]?{_DEGREES},{_DEGREES}[)]?")


class Places:
    """Graphs with the same vertices share one, and so its tree.

    `degrees` is checked, or None. `projection` names the system of coordinates that were not used.
    """

    def __init__(self, degrees: np.ndarray | None = None, projection: str | None = None) -> None:
        self.degrees, self.projection = degrees, projection

    def __reduce__(self) -> tuple[Any, ...]:
        return Places, (self.degrees, self.projection)

    def lack(self, user: str, otherwise: str = "") -> str:
        """The message for one that needs coordinates, where there are none."""
        if self.projection is not None:
            cause = f"the graph is projected ({self.projection}), so its x and y are not degrees"
            return f"{user} needs coordinates{otherwise}, but {cause}; {PROJECTED_ADVICE}"
        advice = "give --coords FILE, or in Python make the graph with coords="
        return f"{user} needs coordinates{otherwise}: {advice}"

    @cached_property
    def _tree(self) -> Any:
        """Through the earth, the nearest is the same as over it, also across the date line."""
        from scipy.spatial import KDTree

        assert self.degrees is not None
        return KDTree(_in_space(self.degrees), balanced_tree=False)

    def nearest(self, points: np.ndarray, max_distance: float | None = None) -> np.ndarray:
        """The position of a vertex for each row of a latitude and a longitude."""
        if self.degrees is None:
            raise GraphError(self.lack("finding the vertex at a place"))
        if max_distance is not None:
            if not (isinstance(max_distance, numbers.Real) and float(max_distance) >= 0):
                raise GraphError(f"max_distance must be a number of metres, not {max_distance!r}")
        if not len(points):
            return np.empty(0, np.int32)
        if not len(self.degrees):
            raise GraphError("the graph has no vertices")
        reach = self._reach() if max_distance is None else max_distance
        if not (is_valid := are_degrees(points)).all():
            fault = "is not a latitude and a longitude in degrees"
            raise self._refusal(points, int(is_valid.argmin()), fault, reach)
        metres, found = self._query(points)
        if (is_far := metres > reach).any():
            at, others = int(is_far.argmax()), np.count_nonzero(is_far) - 1
            fault = f"is {_length(metres[at])} from the nearest vertex"
            fault += f", and {others:,} more are too far" if others else ""
            raise self._refusal(points, at, fault, reach)
        return found.astype(np.int32)

    def _query(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        chords, found = self._tree.query(_in_space(points))
        return _metres(chords), found

    def _reach(self) -> float:
        width = _metres(np.linalg.norm(self._tree.maxes - self._tree.mins))
        return float(np.clip(width, *_REACH_METRES))

    def _refusal(self, points: np.ndarray, at: int, fault: str, reach: float) -> GraphError:
        assert self.degrees is not None
        point, swapped = points[at], points[at : at + 1, ::-1]
        if np.isnan(point).any():
            advice = "is a value missing?"
        elif are_degrees(swapped).all() and self._query(swapped)[0][0] <= reach:
            advice = "the latitude must come first, and these seem to be swapped"
        elif not are_degrees(points[at : at + 1]).all():
            advice = "if it is projected, convert it to EPSG:4326"
        else:
            around = _text(self.degrees[len(self.degrees) // 2].round(2))
            advice = f"the map lies around {around}, and max_distance is {_length(reach)}"
        which = f"point {at}, {_text(point)}," if len(points) > 1 else f"the point {_text(point)}"
        return GraphError(f"{which} {fault}; {advice}")


def as_points(lat: Any, lon: Any) -> tuple[np.ndarray, tuple[int, ...]]:
    """Rows of a latitude and a longitude, and the shape in which they came."""
    try:
        parts = [np.asarray(part, np.float64) for part in side_by_side(lat=lat, lon=lon)]
    except (TypeError, ValueError) as error:
        raise GraphError(f"lat and lon must be numbers: {error}") from None
    if parts[0].shape != parts[1].shape and parts[0].ndim and parts[1].ndim:
        raise GraphError(f"lat has the shape {parts[0].shape}, but lon has {parts[1].shape}")
    points = np.stack(np.broadcast_arrays(*parts), axis=-1)
    return points.reshape(-1, 2), points.shape[:-1]


def parse_place(text: str) -> tuple[float, float] | None:
    """Of text such as '59.91,10.75'."""
    found = _PLACE.fullmatch(text.strip())
    return found and (float(found[1]), float(found[2]))


def _in_space(degrees: np.ndarray) -> np.ndarray:
    """On a sphere of radius 1."""
    latitude, longitude = np.radians(degrees).T
    from_axis = np.cos(latitude)
    around = from_axis * np.cos(longitude), from_axis * np.sin(longitude)
    return np.column_stack([*around, np.sin(latitude)])


def _metres(chords: Any) -> np.ndarray:
    return 2 * _EARTH_METRES * np.arcsin(np.minimum(chords / 2, 1))


def _length(metres: float) -> str:
    return f"{metres:.4g} m" if metres < 10_000 else f"{metres / 1000:,.0f} km"


def _text(point: np.ndarray) -> str:
    return "({:.10g}, {:.10g})".format(*point)
