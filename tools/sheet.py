"""The part of the globe that a map shows, and a graph's pixels on it."""

from collections.abc import Iterator

import numpy as np

from ..graphs import Graph, adjacency

_LONGER_SIDE = 720
_LEAST_ASPECT = 0.7
_MARGIN = 1.12
_VERTICES_FOR_CONTEXT = 60
_SAMPLES = 3  # along each side of a pixel
_LEAST_DEGREES = 1e-4
# Edges that would cover the sheet this many times over are a blot, and are left out.
_MOST_COVERINGS = 8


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
        self.size = np.round(span / span.max() * _LONGER_SIDE).astype(np.int64)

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

    def arcs_in_view(self, most: int) -> np.ndarray | None:
        """The two ends of each arc that has one on the sheet, unless there are more than `most`."""
        found, count = [np.empty((0, 2), np.int32)], 0
        for ends in self._arcs():
            found.append(np.column_stack(ends))
            if (count := count + len(found[-1])) > most:
                return None
        return np.concatenate(found)

    def raster(self, bands: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The highest band in each pixel, and the share of the pixel that the graph covers."""
        width, height = self.size
        samples = self._samples(bands).reshape(height, _SAMPLES, width, _SAMPLES)
        return samples.max(axis=1).max(axis=2), (samples >= 0).sum(axis=1).sum(axis=2) / _SAMPLES**2

    def _samples(self, bands: np.ndarray) -> np.ndarray:
        """The band at each point of a fine grid, or -1. An edge has the lower of its ends'."""
        width, height = size = self.size * _SAMPLES
        image = np.full(height * width, -1, np.int8)
        x, y = ((self.places - self.low) / (self.high - self.low) * size).T.astype(np.float32)

        def paint(x: np.ndarray, y: np.ndarray, bands: np.ndarray) -> None:
            on = (x >= 0) & (x < width) & (y >= 0) & (y < height)
            pixels = y[on].astype(np.int64) * width + x[on].astype(np.int64)
            np.maximum.at(image, pixels, bands[on])

        ink = _MOST_COVERINGS * len(image)
        for sources, targets in self._arcs():
            across, up = x[targets] - x[sources], y[targets] - y[sources]
            counts = np.minimum(np.maximum(abs(across), abs(up)), 4 * width).astype(np.int64)
            if (ink := ink - counts.sum()) < 0:
                image[:] = -1
                break
            arc = np.repeat(np.arange(len(counts), dtype=np.int32), counts)
            along = (np.arange(len(arc)) - (counts.cumsum() - counts)[arc] + 1) / (counts[arc] + 1)
            start, band = sources[arc], np.minimum(bands[sources], bands[targets])[arc]
            paint(x[start] + along * across[arc], y[start] + along * up[arc], band)
        paint(x, y, bands)
        return image

    def _arcs(self) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        arcs, inside = adjacency(self.graph), self.holds(self.places)
        for sources, part in arcs.slices(1 << 15):
            targets = arcs.targets[part]
            touches = inside[sources] | inside[targets]
            yield sources[touches], targets[touches]
