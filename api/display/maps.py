"""Plots of results on graphs that have coordinates."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import BoundaryNorm, ListedColormap, to_rgba_array
from matplotlib.ticker import MaxNLocator

from ...graphs import Graph, labels_at
from .charts import tick
from .sheet import Lines, Sheet
from .text import printable

_GREY = "#b9bdc4"
_RED = "#d62839"
_BANDS = 14
_ROUND_STEPS = [1, 2, 2.5, 5]
_SKEWED_FROM_RATIO = 10
_SKEWED_BANDS = 9
_LINES_UP_TO_ARCS = 30_000
_NAMED_SOURCES = 8


def values(axes: Axes, graph: Graph, given: np.ndarray, name: str, sources: np.ndarray) -> None:
    """Colour the vertices in bands of value. Those with `inf` are grey."""
    finite = np.isfinite(given)
    shown = given[finite]
    sheet = Sheet(graph, finite)
    one_band_each = shown.max() < _BANDS + 6 and bool((shown == np.floor(shown)).all())
    if one_band_each:
        bounds = np.arange(shown.min(), shown.max() + 2) - 0.5
    else:
        bounds = np.asarray(MaxNLocator(_BANDS, steps=_ROUND_STEPS).tick_values(0, shown.max()))
    # Sources and dense cores are the darkest.
    colours = _colours(len(bounds) - 1, dark_first=bool(len(sources)))
    _network(axes, sheet, np.where(finite, _bands(given, bounds), 0), colours)
    _legend(axes, bounds, colours, name, bounds[:-1] + 0.5 if one_band_each else bounds)
    _mark(axes, sheet, sources, "o")
    for source in sources if len(sources) <= _NAMED_SOURCES else ():
        _name(axes, sheet, source, above=True)
    if not finite.all():
        axes.plot([], [], color=_GREY, linewidth=3, label="not reached")
        axes.legend(loc="upper left", bbox_to_anchor=(1.01, 0.07), frameon=False, handlelength=1)


def vertex_scores(
    axes: Axes, graph: Graph, vertices: np.ndarray, scores: np.ndarray, name: str
) -> None:
    """The vertices that have no score are grey."""
    bounds, bands = _score_bounds(scores), np.zeros(graph.num_vertices, np.int8)
    bands[vertices], colours = _bands(scores, bounds), _colours(len(bounds) - 1)
    sheet = Sheet(graph, vertices)
    _network(axes, sheet, bands, colours)
    if len(vertices) < min(graph.num_vertices / 2, _LINES_UP_TO_ARCS):  # too few to colour edges
        x, y = sheet.places[vertices].T
        area = np.clip(8000 / len(vertices), 3, 50)
        axes.scatter(x, y, area, colours[bands[vertices]], linewidths=0, zorder=3)
    _legend(axes, bounds, colours, name, bounds)


def edge_scores(
    axes: Axes, graph: Graph, ends: tuple[np.ndarray, np.ndarray], scores: np.ndarray, name: str
) -> None:
    bounds, unscored = _score_bounds(scores), np.zeros(graph.num_vertices, np.int8)
    colours, sheet = _colours(len(bounds) - 1), Sheet(graph, np.concatenate(ends))
    _network(axes, sheet, unscored, colours, (*ends, _bands(scores, bounds)))
    _legend(axes, bounds, colours, name, bounds)


def _score_bounds(scores: np.ndarray) -> np.ndarray:
    """In even steps, or in those of 1, 2 and 5 where a few scores dwarf the rest."""
    least, most = scores.min(), scores.max()
    if least < 0 or most <= _SKEWED_FROM_RATIO * scores.mean():
        return np.asarray(
            MaxNLocator(_BANDS).tick_values(least, most if most > least else most + 1)
        )
    steps = np.outer(10 ** (np.floor(np.log10(most)) + np.arange(-3, 2)), [1, 2, 5]).ravel()
    return np.array([0, *steps[: steps.searchsorted(most) + 1][-_SKEWED_BANDS:]])


def _bands(given: np.ndarray, bounds: np.ndarray) -> np.ndarray:
    """From 1, since 0 is grey."""
    return (np.digitize(given, bounds[1:-1]) + 1).astype(np.int8)


def _colours(count: int, *, dark_first: bool = False) -> np.ndarray:
    shades = np.linspace(0, 0.88, count)  # the palest yellows would vanish on white
    colours = colormaps["plasma"](shades if dark_first else shades[::-1])
    return np.vstack([to_rgba_array(_GREY), colours])


def _legend(
    axes: Axes, bounds: np.ndarray, colours: np.ndarray, name: str, marks: np.ndarray
) -> None:
    scale = ScalarMappable(BoundaryNorm(bounds, len(bounds) - 1), ListedColormap(colours[1:]))
    bar = axes.figure.colorbar(scale, axes.inset_axes((1.03, 0.1, 0.03, 0.8)), label=name)
    bar.set_ticks(marks.tolist(), labels=[tick(mark) for mark in marks])
    bar.minorticks_off()


def route(axes: Axes, graph: Graph, steps: np.ndarray, ends: np.ndarray) -> None:
    sheet = Sheet(graph, np.concatenate([steps, ends]))
    _network(axes, sheet, np.zeros(graph.num_vertices, np.int8), to_rgba_array(_GREY))
    axes.plot(*sheet.places[steps].T, color=_RED, linewidth=2.2, solid_capstyle="round", zorder=3)
    _mark(axes, sheet, ends[:1], "o")
    _mark(axes, sheet, ends[1:], "s")
    for end, other in (ends, ends[::-1]):  # each name on the side away from the route
        _name(axes, sheet, end, above=sheet.places[end, 1] >= sheet.places[other, 1])


def _network(
    axes: Axes, sheet: Sheet, bands: np.ndarray, colours: np.ndarray, edges: Lines | None = None
) -> None:
    arcs = sheet.lines_in_view(bands, edges, _LINES_UP_TO_ARCS)
    if arcs is None:
        pixels, cover = sheet.raster(bands, edges)
        image = np.dstack([colours[pixels, :3], np.sqrt(cover)])
        extent = (sheet.low[0], sheet.high[0], sheet.low[1], sheet.high[1])
        axes.imshow(
            image, extent=extent, origin="lower", interpolation="antialiased", aspect="auto"
        )
    else:
        arcs = arcs[arcs[:, 2].argsort(kind="stable")]  # grey lies underneath
        width = np.clip(60 / np.sqrt(len(arcs) + 1), 0.6, 1.6)
        if edges:
            width = width * (0.8 + 3 * (arcs[:, 2] / len(colours)) ** 3)
        lines: Any = sheet.places[arcs[:, :2]]
        axes.add_collection(LineCollection(lines, colors=colours[arcs[:, 2]], linewidths=width))
        inside = np.flatnonzero(sheet.holds(sheet.places) & (edges is None))
        dots = inside[:: len(inside) // _LINES_UP_TO_ARCS + 1]
        area = np.clip(4000 / (len(dots) + 1), 1, 40)
        x, y = sheet.places[dots].T
        axes.scatter(x, y, area, colours[bands[dots]], linewidths=0, zorder=2)
    axes.set_box_aspect(sheet.size[1] / sheet.size[0])
    axes.set(xlim=(sheet.low[0], sheet.high[0]), ylim=(sheet.low[1], sheet.high[1]))
    for axis, sides, length in zip((axes.xaxis, axes.yaxis), ("EW", "NS"), sheet.size, strict=True):
        axis.set_major_locator(MaxNLocator(length // 95, steps=[1, 2, 5]))
        axis.set_major_formatter(lambda angle, _, sides=sides: _degrees(angle, sides))


def _degrees(angle: float, sides: str) -> str:
    angle = round((angle + 180) % 360 - 180, 7)
    return f"{abs(angle):.10g}°{sides[int(angle < 0)] if angle else ''}"


def _mark(axes: Axes, sheet: Sheet, vertices: np.ndarray, shape: str) -> None:
    x, y = sheet.places[vertices].T
    axes.scatter(x, y, 55, "white", marker=shape, edgecolors="black", linewidths=1.6, zorder=4)


def _name(axes: Axes, sheet: Sheet, vertex: int, *, above: bool) -> None:
    x, y = sheet.places[vertex]
    leans_left = x > (sheet.low[0] + sheet.high[0]) / 2
    axes.annotate(
        printable(labels_at(sheet.graph, [vertex])[0], 28),
        (x, y),
        (-7 if leans_left else 7, 7 if above else -7),
        textcoords="offset points",
        ha="right" if leans_left else "left",
        va="bottom" if above else "top",
        bbox={"boxstyle": "round,pad=0.2", "facecolor": "white", "linewidth": 0, "alpha": 0.85},
        zorder=5,
    )
