"""`--plot`: the choice of picture, its frame, and its file."""

import io
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..api.algorithms.centralities.scores import Scores, draw
from ..api.display.figures import STYLE, has_map, scaled
from ..api.graphs import Graph, atomic_output, positions
from ..api.tuning import Tuning
from ..errors import require_extra
from . import progress


class Caption(NamedTuple):
    title: str
    summary: str
    weight: str
    """The name of the weight column, or ''."""


def require_matplotlib() -> None:
    require_extra("--plot", "matplotlib", "plot")


def distances(
    path: str, graph: Graph, values: np.ndarray, sources: Sequence[Any], caption: Caption
) -> None:
    values, name = _scaled(values, caption)
    with _picture(path, caption) as axes:
        from ..api.display import charts, maps

        if has_map(graph):
            maps.values(axes, graph, values, name, positions(graph, sources))
        else:
            charts.distribution(axes, values[np.isfinite(values)], name)


def cores(path: str, graph: Graph, values: np.ndarray, caption: Caption) -> None:
    with _picture(path, caption) as axes:
        from ..api.display import charts, maps

        if has_map(graph):
            maps.values(axes, graph, values, "core number", np.empty(0, np.int32))
        else:
            charts.distribution(axes, values, "core number")


def route(
    path: str,
    graph: Graph,
    steps: np.ndarray,
    values: np.ndarray,
    ends: Sequence[Any],
    caption: Caption,
) -> None:
    with _picture(path, caption) as axes:
        from ..api.display import charts, maps

        if has_map(graph):
            maps.route(axes, graph, steps, positions(graph, ends))
        else:
            charts.steps(axes, graph.labels[steps], *_scaled(values, caption))


def scores(path: str, result: Scores, caption: Caption) -> None:
    with _picture(path, caption) as axes:
        draw(result, axes)


def trials(path: str, tuning: Tuning, caption: Caption) -> None:
    with _picture(path, caption) as axes:
        from .trials import draw_trials

        draw_trials(axes, tuning)


def _scaled(values: np.ndarray, caption: Caption) -> tuple[np.ndarray, str]:
    return scaled(values, f"distance ({caption.weight})" if caption.weight else "distance")


@contextmanager
def _picture(path: str, caption: Caption) -> Iterator[Any]:
    """Axes to draw on, whatever the user's own settings for matplotlib are."""
    with progress.stage(f"drawing {Path(path).name}"):
        with warnings.catch_warnings(record=True) as complaints:
            from matplotlib import style
            from matplotlib.figure import Figure

            with style.context(["default", STYLE]):
                axes = Figure((8, 4.8)).add_axes((0, 0, 1, 1))
                yield axes
                _save(axes, caption, Path(path))
        lack_glyph = ["missing from font" in str(each.message) for each in complaints]
        if any(lack_glyph):
            warnings.warn(f"{path}: the font lacks some characters of the names", stacklevel=1)
        for each, is_told in zip(complaints, lack_glyph, strict=True):
            if not is_told:
                warnings.warn(each.message, stacklevel=1)


def _save(axes: Any, caption: Caption, path: Path) -> None:
    from PIL import Image

    if axes.get_box_aspect():  # a map, whose image must keep its pixels
        from ..api.display.sheet import size_for

        axes.figure.set_size_inches(
            *size_for(np.array([1, axes.get_box_aspect()])) / axes.figure.dpi
        )
    above = {"xy": (0, 1), "xycoords": "axes fraction", "textcoords": "offset points"}
    axes.annotate(caption.title, xytext=(0, 28), size=14, weight="bold", **above)
    axes.annotate(caption.summary, xytext=(0, 11), color="#555555", **above)
    drawn = io.BytesIO()
    axes.figure.savefig(drawn, format="png", bbox_inches="tight", pad_inches=0.2)
    # A palette holds these few colours, in a third of the space.
    image = Image.open(drawn).convert("RGB").quantize(method=Image.Quantize.MAXCOVERAGE)
    with atomic_output(path) as file:
        image.save(file, "png", optimize=True)
