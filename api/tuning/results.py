"""What the tuner reports."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ...dialects.schedule import LabelledSchedule, Schedule
from ...graphs.to_frames import data_frame
from ..display import figures


class Trial(NamedTuple):
    schedule: LabelledSchedule
    relative_time: float
    """As a multiple of the default's time; infinite unless it was measured."""
    outcome: str
    """"measured", "cancelled" as far too slow, "wrong", or "failed" with an error."""


@dataclass(frozen=True)
class Tuning:
    """The result of `tune`. `str(schedule)` is the text of a schedule file."""

    schedule: Schedule
    speedup: float
    """The default's time divided by that of `schedule`."""
    trials: list[Trial] = field(repr=False)
    interrupted: bool

    def _column(self, field: str, dtype: type = object) -> np.ndarray:
        return np.fromiter((getattr(trial, field) for trial in self.trials), dtype)

    def to_pandas(self) -> Any:
        """A table with a row for each trial, and its schedule as text."""
        return data_frame(
            {
                "schedule": np.fromiter(map(str, self._column("schedule")), object),
                "relative_time": self._column("relative_time", float),
                "outcome": self._column("outcome"),
            }
        )

    def plot(self, ax: Any = None) -> Any:
        """Draw the time of each trial. It gives matplotlib's axes."""
        with figures.drawing(ax, "Tuning") as axes:
            from ..display.trials import draw_trials

            times = self._column("relative_time", float)
            draw_trials(axes, times, self._column("outcome"), self.speedup)
        return axes
