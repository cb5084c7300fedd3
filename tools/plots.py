"""`--plot`: the choice of picture, its frame, and its file."""

import io
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..api.graphs import Graph, atomic_output, positions
from ..api.tuning import Tuning
from ..errors import require_extra
from . import progress
from .text import figure

# matplotlib cannot place ticks near the ends of the range of floats.
_LARGEST_EXPONENT = 100
_STYLE = {
    "text.parse_math": False,  # names may hold dollar signs
    "figure.dpi": 110,
    "font.size": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#888888",
    "axes.axisbelow": True,
    "grid.color": "#e6e6e6",
    "xtick.color": "#555555",
    "ytick.color": "#555555",
}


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
        from . import charts, maps

        if _has_map(graph):
            maps.values(axes, graph, values, name, positions(graph, sources))
        else:
            charts.distribution(axes, values[np.isfinite(values)], name)


def cores(path: str, graph: Graph, values: np.ndarray, caption: Caption) -> None:
    with _picture(path, caption) as axes:
        from . import charts, maps

        if _has_map(graph):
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
        from . import charts, maps

        if _has_map(graph):
            maps.route(axes, graph, steps, positions(graph, ends))
        else:
            charts.steps(axes, graph.labels[steps], *_scaled(values, caption))


def trials(path: str, tuning: Tuning, caption: Caption) -> None:
    with _picture(path, caption) as axes:
        from . import charts

        charts.trials(axes, tuning)


def _has_map(graph: Graph) -> bool:
    return graph.coords is not None and graph.num_vertices > 0


def _scaled(values: np.ndarray, caption: Caption) -> tuple[np.ndarray, str]:
    """Distances that an axis can hold, and the name of that axis."""
    name = f"distance ({caption.weight})" if caption.weight else "distance"
    largest = values.max(where=np.isfinite(values), initial=0)
    if largest and abs(np.log10(largest)) > _LARGEST_EXPONENT:
        return values / largest, f"{name}, in units of {figure(largest)}"
    return values, name


@contextmanager
def _picture(path: str, caption: Caption) -> Iterator[Any]:
    """Axes to draw on, whatever the user's own settings for matplotlib are."""
    with progress.stage(f"drawing {Path(path).name}"):
        with warnings.catch_warnings(record=True) as complaints:
            from matplotlib import style
            from matplotlib.figure import Figure

            with style.context(["default", _STYLE]):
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

    above = {"xy": (0, 1), "xycoords": "axes fraction", "textcoords": "offset points"}
    axes.annotate(caption.title, xytext=(0, 28), size=14, weight="bold", **above)
    axes.annotate(caption.summary, xytext=(0, 11), color="#555555", **above)
    drawn = io.BytesIO()
    axes.figure.savefig(drawn, format="png", bbox_inches="tight", pad_inches=0.2)
    # A palette holds these few colours, in a third of the space.
    image = Image.open(drawn).convert("RGB").quantize(method=Image.Quantize.MAXCOVERAGE)
    with atomic_output(path) as file:
        image.save(file, "png", optimize=True)
