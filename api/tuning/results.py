"""What the tuner reports."""

from dataclasses import dataclass, field
from typing import NamedTuple

from ...dialects.schedule import LabelledSchedule, Schedule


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
