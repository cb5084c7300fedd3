"""The part of the globe that a map shows, and a graph's pixels on it."""

from collections.abc import Iterator

import numpy as np

from ...graphs import Graph, adjacency

_LONGER_SIDE = 720
_LEAST_ASPECT = 0.7
_MARGIN = 1.12
_VERTICES_FOR_CONTEXT = 60
_SAMPLES = 3  # along each side of a pixel
_LEAST_DEGREES = 1e-4
_POINTS_AT_ONCE = 1 << 17
# Edges that would cover the sheet this many times over are a blot, and are left out.
_MOST_COVERINGS = 8

Lines = tuple[np.ndarray, np.ndarray, np.ndarray]
"""The two ends of each, and its band of colour."""


def size_for(span: np.ndarray) -> np.ndarray:
    """The pixels of a map of these proportions."""
    return np.round(span / span.max() * _LONGER_SIDE).astype(np.int64)


class Sheet:
    """An equirectangular view of the vertices that `focus` indexes, of which there are some.

    `places`, `low` and `high` are longitude and latitude, and `size` is width and height in pixels.
    """

    def __init__(self, graph: Graph, focus: np.ndarray) -> None:
        assert graph.coords is not None
        self.graph = graph
        self.places = graph.coords[:, ::-1].copy()
        longitudes = self.places[:, 0]
        if np.ptp(longitudes) > 180 and np.ptp(longitudes % 360) < np.ptp(longitudes) - 1:
            longitudes %= 360  # the graph straddles the date line
        low, high = self._bounds(self.places[focus])
        middle = (low + high) / 2
        squeeze = np.array([max(np.cos(np.radians(middle[1])), 0.05), 1])
        span = np.maximum((high - low) * squeeze, _LEAST_DEGREES)
        span = np.maximum(span, _LEAST_ASPECT * span.max()) * _MARGIN
        self.low, self.high = middle - span / squeeze / 2, middle + span / squeeze / 2
        self.size = size_for(span)

    def _bounds(self, seen: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Around `seen` and the vertices near its middle, so that a short route has a setting."""
        corners = np.array([seen.min(axis=0), seen.max(axis=0)])
        away = np.maximum(*abs(self.places - corners.mean(axis=0)).T)
        count = min(_VERTICES_FOR_CONTEXT, len(away))
        seen = np.vstack([corners, self.places[away.argpartition(count - 1)[:count]]])
        return seen.min(axis=0), seen.max(axis=0)

    def holds(self, places: np.ndarray) -> np.ndarray:
        within = (places >= self.low) & (places < self.high)
        return within[:, 0] & within[:, 1]

    def lines_in_view(self, bands: np.ndarray, edges: Lines | None, most: int) -> np.ndarray | None:
        """A row for each line that has an end on the sheet, unless there are more than `most`."""
        found, count = [np.empty((0, 3), np.int32)], 0
        for lines in self._lines(bands, edges):
            found.append(np.column_stack(lines))
            if (count := count + len(found[-1])) > most:
                return None
        return np.concatenate(found)

    def raster(
        self, bands: np.ndarray, edges: Lines | None = None
    ) -> tuple[np.ndarray, np.ndarray]:
        """The highest band in each pixel, and the share of the pixel that the graph covers."""
        width, height = self.size
        fine = np.full((height * _SAMPLES, width * _SAMPLES), -1, np.int8)
        scale = self.size * _SAMPLES / (self.high - self.low)
        x, y = np.ascontiguousarray(((self.places - self.low) * scale).T, np.float32)
        ink = sum(_lengths(x, y, u, v).sum() for u, v, _ in self._lines(bands, edges))
        has_edges = ink <= _MOST_COVERINGS * fine.size
        for sources, targets, shades in self._lines(bands, edges) if has_edges else ():
            for arc, along in _points_along(_lengths(x, y, sources, targets)):
                u, v = sources[arc], targets[arc]
                points = x[u] + along * (x[v] - x[u]), y[u] + along * (y[v] - y[u])
                _paint(fine, *points, shades[arc])
        _paint(fine, x, y, bands)
        blocks = fine.reshape(height, _SAMPLES, width, _SAMPLES)
        covered = (blocks >= 0).sum(axis=1).sum(axis=2)
        cover = covered / _SAMPLES**2 if has_edges else np.sign(covered)  # lone dots would be faint
        return blocks.max(axis=1).max(axis=2), cover

    def _lines(self, bands: np.ndarray, edges: Lines | None) -> Iterator[Lines]:
        """Without `edges`, those of the graph, each with the lower of its ends' bands."""
        arcs, inside = adjacency(self.graph), self.holds(self.places)
        pieces = ((sources, arcs.targets[part]) for sources, part in arcs.slices())
        own = ((u, v, np.minimum(bands[u], bands[v])) for u, v in pieces)
        for sources, targets, shades in [edges] if edges else own:
            touches = inside[sources] | inside[targets]
            yield sources[touches], targets[touches], shades[touches]


def _lengths(x: np.ndarray, y: np.ndarray, sources: np.ndarray, targets: np.ndarray) -> np.ndarray:
    """In samples. An edge that runs far off the sheet is drawn dotted."""
    longer = np.maximum(abs(x[targets] - x[sources]), abs(y[targets] - y[sources]))
    return np.minimum(longer, 4 * _LONGER_SIDE * _SAMPLES).astype(np.int64)


def _points_along(lengths: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """In batches, the arc of each point and how far along it the point lies."""
    for arcs in np.array_split(np.arange(len(lengths)), lengths.sum() // _POINTS_AT_ONCE + 1):
        counts = lengths[arcs]
        arc = np.repeat(arcs, counts)
        rank = np.arange(1, len(arc) + 1) - np.repeat(counts.cumsum() - counts, counts)
        yield arc, rank / (lengths[arc] + 1)


def _paint(image: np.ndarray, x: np.ndarray, y: np.ndarray, bands: np.ndarray) -> None:
    height, width = image.shape
    on = (x >= 0) & (x < width) & (y >= 0) & (y < height)
    pixels = y[on].astype(np.int64) * width + x[on].astype(np.int64)
    np.maximum.at(image.reshape(-1), pixels, bands[on])
