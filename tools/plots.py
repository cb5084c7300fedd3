"""`--plot`: the frame of a picture, and its file."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..api.display.figures import STYLE
from ..api.graphs import atomic_output
from ..errors import require_extra
from . import progress


class Caption(NamedTuple):
    title: str
    summary: str
    weight: str
    """The name of the weight column, or ''."""


def require_matplotlib() -> None:
    require_extra("--plot", "matplotlib", "plot")


def axis_name(caption: Caption) -> str:
    return f"distance ({caption.weight})" if caption.weight else "distance"


@contextmanager
def picture(path: str, caption: Caption) -> Iterator[Any]:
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
