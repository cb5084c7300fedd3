"""What a run reports about itself."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

from ..frontend.schedule import SETTINGS, Schedule, Value, format_schedule


class Stats:
    """How a run went. `rounds` counts the steps that end in a global synchronisation."""

    def __init__(
        self,
        seconds: float,
        rounds: int,
        threads: int,
        applies: Sequence[Mapping[str, Value]],
        knobs: Mapping[tuple[str, str], int | float],
        /,
    ) -> None:
        self.seconds, self.rounds, self.threads = seconds, rounds, threads
        self._applies, self._knobs = applies, knobs

    @cached_property
    def _by_label(self) -> dict[str, dict[str, Value]]:
        return {
            str(ran["label"]): {
                name: value
                for name, setting in SETTINGS.items()
                if (
                    value := self._knobs.get((str(ran["label"]), name))
                    if setting.knob
                    else ran.get(name)
                )
                is not None
            }
            for ran in self._applies
        }

    @property
    def schedule(self) -> Schedule:
        """The schedule that ran, with all that ogc picked: that of the first ordered apply."""
        first: dict[str, Any] = next(iter(self._by_label.values()), {})
        return Schedule(**first)

    def __repr__(self) -> str:
        return (
            f"Stats(seconds={self.seconds:.6f}, rounds={self.rounds}, threads={self.threads}, "
            f"schedule={self.schedule!r})"
        )


def schedule_text(stats: Stats) -> str:
    """The schedule of every labelled apply, as a file that `--schedule` reads."""
    return format_schedule({label: ran for label, ran in stats._by_label.items() if label})
