"""The plots that are not maps."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, NullFormatter

from .text import printable

BLUE = "#2a6f9e"
_BARS = 60
_BAR_FOR_EACH_UP_TO = 120
_LOGARITHMIC_FROM_RATIO = 100
_NAMED_STEPS = 24


def tick(value: float, _position: object = None) -> str:
    return f"{value:,.10g}"


def distribution(axes: Axes, values: np.ndarray, name: str, things: str = "vertices") -> None:
    """How many things have each of `values`, which are finite."""
    axes.set(xlabel=name, ylabel=things)
    if not len(values):
        _say(axes, f"no {things}")
        return
    start = min(values.min().item(), 0)
    values = values - start
    largest = values.max().item()
    is_whole = bool((values == np.floor(values)).all())
    if is_whole and largest <= _BAR_FOR_EACH_UP_TO:
        counts = np.bincount(values.astype(np.int64))
        axes.bar(start + np.arange(len(counts)), counts, 0.85, color=BLUE)
    else:
        # Bars that span unequal numbers of integers would show ripples that are not there.
        width = float(np.ceil((largest + 1) / _BARS)) if is_whole else largest / _BARS
        counts = np.bincount(np.minimum(values / width, _BARS - 1).astype(np.int64))
        axes.bar(start + (np.arange(len(counts)) + 0.5) * width, counts, 0.9 * width, color=BLUE)
    bins = 12 if 1 <= largest < 1e4 else 8  # as many ticks as their digits leave room for
    axes.xaxis.set_major_locator(
        MaxNLocator(bins, steps=[1, 2, 5], integer=is_whole, min_n_ticks=1)
    )
    axes.xaxis.set_major_formatter(tick)
    if counts.max() >= _LOGARITHMIC_FROM_RATIO * np.percentile(counts[counts > 0], 25):
        axes.set(yscale="log", ylim=(0.6, 1.5 * counts.max()), ylabel=f"{things} (log scale)")
        axes.yaxis.set_minor_formatter(NullFormatter())
    else:
        axes.yaxis.set_major_locator(MaxNLocator(7, steps=[1, 2, 5], integer=True))
    axes.yaxis.set_major_formatter(tick)
    axes.grid(axis="y")


def steps(axes: Axes, labels: np.ndarray, distances: np.ndarray, name: str) -> None:
    """A route from top to bottom, with each vertex at its distance from the source."""
    axes.set_xlabel(name)
    count = len(labels)
    if not count:
        _say(axes, "no path")
        return
    named = np.linspace(0, count - 1, min(count, _NAMED_STEPS)).round().astype(np.int64)
    axes.plot(distances, np.arange(count), "o-", color=BLUE, markevery=named.tolist())
    axes.set_yticks(named, [printable(label, 28) for label in labels[named]])
    axes.set_ylabel(
        "vertex" if count == len(named) else f"vertex ({len(named)} of {count:,} named)"
    )
    axes.invert_yaxis()
    axes.xaxis.set_major_locator(MaxNLocator(7, steps=[1, 2, 5]))
    axes.xaxis.set_major_formatter(tick)
    axes.grid()


def _say(axes: Axes, text: str) -> None:
    axes.set(xticks=[], yticks=[])
    axes.text(0.5, 0.5, text, ha="center", va="center", size=14, color="#888888")
