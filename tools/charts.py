"""The plots that are not maps."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, NullFormatter

from ..api.tuning import Tuning
from .text import printable

_BLUE, _ORANGE = "#2a6f9e", "#d9730d"
_BARS = 60
_BAR_FOR_EACH_UP_TO = 120
_LOGARITHMIC_FROM_RATIO = 100
_NAMED_STEPS = 24


def tick(value: float, _position: object = None) -> str:
    return f"{value:,.10g}"


def distribution(axes: Axes, values: np.ndarray, name: str) -> None:
    """How many vertices have each of `values`, which are finite and not negative."""
    axes.set(xlabel=name, ylabel="vertices")
    if not len(values):
        _say(axes, "no vertices")
        return
    largest = values.max().item()
    is_whole = bool((values == np.floor(values)).all())
    if is_whole and largest <= _BAR_FOR_EACH_UP_TO:
        counts = np.bincount(values.astype(np.int64))
        axes.bar(np.arange(len(counts)), counts, 0.85, color=_BLUE)
    else:
        # Bars that span unequal numbers of integers would show ripples that are not there.
        width = float(np.ceil((largest + 1) / _BARS)) if is_whole else largest / _BARS
        counts = np.bincount(np.minimum(values / width, _BARS - 1).astype(np.int64))
        axes.bar((np.arange(len(counts)) + 0.5) * width, counts, 0.9 * width, color=_BLUE)
    bins = 12 if 1 <= largest < 1e4 else 8  # as many ticks as their digits leave room for
    axes.xaxis.set_major_locator(
        MaxNLocator(bins, steps=[1, 2, 5], integer=is_whole, min_n_ticks=1)
    )
    axes.xaxis.set_major_formatter(tick)
    if counts.max() >= _LOGARITHMIC_FROM_RATIO * np.percentile(counts[counts > 0], 25):
        axes.set(yscale="log", ylim=(0.6, 1.5 * counts.max()), ylabel="vertices (log scale)")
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
    axes.plot(distances, np.arange(count), "o-", color=_BLUE, markevery=named.tolist())
    axes.set_yticks(named, [printable(label, 28) for label in labels[named]])
    axes.set_ylabel(
        "vertex" if count == len(named) else f"vertex ({len(named)} of {count:,} named)"
    )
    axes.invert_yaxis()
    axes.xaxis.set_major_locator(MaxNLocator(7, steps=[1, 2, 5]))
    axes.xaxis.set_major_formatter(tick)
    axes.grid()


def trials(axes: Axes, tuning: Tuning) -> None:
    """Each trial's time as a multiple of the default's, and the winner of the finals."""
    axes.set(xlabel="trial", ylabel="time, as a multiple of the default's", yscale="log")
    times = np.array([trial.relative_time for trial in tuning.trials])
    numbers = np.arange(1, len(times) + 1)
    measured = np.array([trial.outcome == "measured" for trial in tuning.trials])
    top = max(times[measured].max() * 1.15, 1.5)
    axes.axhline(1, color="#888888", linewidth=1, label="default")
    axes.axhline(1 / tuning.speedup, color=_ORANGE, linestyle="--", label="winner, measured again")
    axes.plot(numbers[measured], times[measured], "o", color=_BLUE, label="measured")
    for outcome, marker in (("cancelled", "^"), ("wrong", "x"), ("failed", "s")):
        if left := [n for n, trial in enumerate(tuning.trials, 1) if trial.outcome == outcome]:
            axes.plot(left, [top] * len(left), marker, color="#888888", label=outcome)
    axes.xaxis.set_major_locator(MaxNLocator(10, steps=[1, 2, 5], integer=True, min_n_ticks=1))
    ticks = [0.1, 0.2, 0.3, 0.5, 0.7, 0.8, 0.9, 1, 1.2, 1.5, 2, 3, 5]
    low = min(times[measured].min(), 1 / tuning.speedup) / 1.1
    axes.set(yticks=ticks, ylim=(low, top * 1.06))
    axes.yaxis.set_major_formatter(tick)
    axes.minorticks_off()
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.12), ncols=6, frameon=False)
    axes.grid(axis="y")


def _say(axes: Axes, text: str) -> None:
    axes.set(xticks=[], yticks=[])
    axes.text(0.5, 0.5, text, ha="center", va="center", size=14, color="#888888")
