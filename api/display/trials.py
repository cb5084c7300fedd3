"""The plot of a tuner's trials."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from .charts import BLUE, tick

_ORANGE = "#d9730d"


def draw_trials(axes: Axes, times: np.ndarray, outcomes: np.ndarray, speedup: float) -> None:
    """Each trial's time as a multiple of the default's, and the winner of the finals."""
    axes.set(xlabel="trial", ylabel="time, as a multiple of the default's", yscale="log")
    numbers = np.arange(1, len(times) + 1)
    measured = outcomes == "measured"
    top = max(times[measured].max() * 1.15, 1.5)
    axes.axhline(1, color="#888888", linewidth=1, label="default")
    axes.axhline(1 / speedup, color=_ORANGE, linestyle="--", label="winner, measured again")
    axes.plot(numbers[measured], times[measured], "o", color=BLUE, label="measured")
    for outcome, marker in (("cancelled", "^"), ("wrong", "x"), ("failed", "s")):
        if left := numbers[outcomes == outcome].tolist():
            axes.plot(left, [top] * len(left), marker, color="#888888", label=outcome)
    axes.xaxis.set_major_locator(MaxNLocator(10, steps=[1, 2, 5], integer=True, min_n_ticks=1))
    ticks = [0.1, 0.2, 0.3, 0.5, 0.7, 0.8, 0.9, 1, 1.2, 1.5, 2, 3, 5]
    low = min(times[measured].min(), 1 / speedup) / 1.1
    axes.set(yticks=ticks, ylim=(low, top * 1.06))
    axes.yaxis.set_major_formatter(tick)
    axes.minorticks_off()
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.12), ncols=6, frameon=False)
    axes.grid(axis="y")
