"""Plots of results on graphs that have coordinates."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import BoundaryNorm, ListedColormap, to_rgba_array
from matplotlib.ticker import MaxNLocator

from ..api.graphs import Graph, labels_at
from .charts import tick
from .sheet import Sheet
from .text import printable

_GREY = "#b9bdc4"
_RED = "#d62839"
_BANDS = 14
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
        bounds = np.asarray(MaxNLocator(_BANDS).tick_values(0, shown.max()))
    count = len(bounds) - 1
    # Sources and dense cores are the darkest; the palest yellows would vanish on white.
    shades = np.linspace(0, 0.88, count)
    colours = colormaps["plasma"](shades if len(sources) else shades[::-1])
    bands = np.where(finite, np.digitize(given, bounds[1:-1]) + 1, 0).astype(np.int8)
    _network(axes, sheet, bands, np.vstack([to_rgba_array(_GREY), colours]))

    scale = ScalarMappable(BoundaryNorm(bounds, count), ListedColormap(colours))
    bar = axes.figure.colorbar(scale, axes.inset_axes((1.03, 0.1, 0.03, 0.8)), label=name)
    marks = bounds[:-1] + 0.5 if one_band_each else bounds
    bar.set_ticks(marks.tolist(), labels=[tick(mark) for mark in marks])
    bar.minorticks_off()
    _mark(axes, sheet, sources, "o")
    for source in sources if len(sources) <= _NAMED_SOURCES else ():
        _name(axes, sheet, source, above=True)
    if not finite.all():
        axes.plot([], [], color=_GREY, linewidth=3, label="not reached")
        axes.legend(loc="upper left", bbox_to_anchor=(1.01, 0.07), frameon=False, handlelength=1)


def route(axes: Axes, graph: Graph, steps: np.ndarray, ends: np.ndarray) -> None:
    sheet = Sheet(graph, np.concatenate([steps, ends]))
    _network(axes, sheet, np.zeros(graph.num_vertices, np.int8), to_rgba_array(_GREY))
    axes.plot(*sheet.places[steps].T, color=_RED, linewidth=2.2, solid_capstyle="round", zorder=3)
    _mark(axes, sheet, ends[:1], "o")
    _mark(axes, sheet, ends[1:], "s")
    for end, other in (ends, ends[::-1]):  # each name on the side away from the route
        _name(axes, sheet, end, above=sheet.places[end, 1] >= sheet.places[other, 1])


def _network(axes: Axes, sheet: Sheet, bands: np.ndarray, colours: np.ndarray) -> None:
    axes.figure.figure.set_size_inches(*(sheet.size / axes.figure.dpi))
    arcs = sheet.arcs_in_view(_LINES_UP_TO_ARCS)
    if arcs is None:
        pixels, cover = sheet.raster(bands)
        image = np.dstack([colours[pixels, :3], np.sqrt(cover)])
        extent = (sheet.low[0], sheet.high[0], sheet.low[1], sheet.high[1])
        axes.imshow(image, extent=extent, origin="lower", interpolation="nearest", aspect="auto")
    else:
        arcs = arcs[bands[arcs].min(axis=1).argsort(kind="stable")]  # grey lies underneath
        width = float(np.clip(60 / np.sqrt(len(arcs) + 1), 0.6, 1.6))
        lines: Any = sheet.places[arcs]
        axes.add_collection(
            LineCollection(lines, colors=colours[bands[arcs].min(axis=1)], linewidths=width)
        )
        inside = np.flatnonzero(sheet.holds(sheet.places))
        dots = inside[:: len(inside) // _LINES_UP_TO_ARCS + 1]
        area = np.clip(4000 / (len(dots) + 1), 1, 40)
        x, y = sheet.places[dots].T
        axes.scatter(x, y, area, colours[bands[dots]], linewidths=0, zorder=2)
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
