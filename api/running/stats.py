"""What a run reports about itself."""

from collections.abc import Mapping, Sequence
from copy import copy
from typing import Any, NamedTuple

from ...dialects.schedule import SETTINGS, Schedule, Value, format_schedule
from ...graphs.lazy import cached_property
from ...runtime.execute import Outcome
from .recipes import Recipe


class Compiled(NamedTuple):
    recipe: Recipe
    applies: Sequence[Mapping[str, Value]]
    """The settings that each apply was compiled with, the ordered ones first."""
    missed: Sequence[Mapping[str, Value]]
    """The strategies and optimizations that an apply could not have, each with its reason."""


class Stats:
    """How a run went. `rounds` counts the steps that end in a global synchronisation."""

    def __init__(
        self, outcome: Outcome, compiled: Compiled, knobs: Mapping[tuple[str, str], Value], /
    ) -> None:
        request, _, self.seconds, self._host_seconds = outcome
        self.rounds: int = request.rounds
        self.threads: int = request.threads
        self._in_lanes: int = request.iterations_in_lanes
        self._compiled, self._knobs = compiled, knobs

    def _settings(self, ran: Mapping[str, Value]) -> dict[str, Value]:
        """A knob that was never read had no effect, unless it turned its code off."""
        found: dict[str, Value] = {}
        for name, setting in SETTINGS.items():
            value = self._knobs.get((str(ran["label"]), name), ran.get(name))
            is_read = (ran["label"], name) in self._knobs
            if value is not None and (is_read or not setting.knob or value == 0):
                found[name] = value
        return found

    @cached_property
    def _by_label(self) -> dict[str, dict[str, Value]]:
        """Of applies that share a label, or have none, only what they agree on."""
        agreed: dict[str, dict[str, Value | None]] = {}
        for ran in self._compiled.applies:
            settings = agreed.setdefault(str(ran["label"]), {})
            for name, value in self._settings(ran).items():
                settings[name] = value if settings.get(name, value) == value else None
        return {
            label: {name: value for name, value in settings.items() if value is not None}
            for label, settings in agreed.items()
        }

    @property
    def schedule(self) -> Schedule:
        """The schedule that ran, with all that ogc picked: that of the first ordered apply."""
        first: dict[str, Any] = (
            self._settings(self._compiled.applies[0]) if self._compiled.applies else {}
        )
        return Schedule(**first)

    @property
    def missed(self) -> list[str]:
        """Why a loop could not have a faster strategy or optimization: a line for each reason."""
        by_reason: dict[tuple[Value, ...], list[str]] = {}
        for miss in self._compiled.missed:
            key = miss["label"], miss["line"], miss["reason"]
            by_reason.setdefault(key, []).append(str(miss["missed"]))
        lines = (
            f"{label or 'an apply'} has no {' or '.join(missed)}: {line}: {reason}"
            for (label, line, reason), missed in by_reason.items()
        )
        return list(map(self._compiled.recipe.source.reworded, lines))

    def __repr__(self) -> str:
        return (
            f"Stats(seconds={self.seconds:.6f}, rounds={self.rounds}, threads={self.threads}, "
            f"schedule={self.schedule!r})"
        )


def added_up(calls: Sequence[Stats]) -> Stats:
    """Of calls that have divided a job among them."""
    total = copy(calls[0])
    total.seconds = sum(stats.seconds for stats in calls)
    total.rounds = sum(stats.rounds for stats in calls)
    total._host_seconds = sum(stats._host_seconds for stats in calls)
    total._in_lanes = sum(stats._in_lanes for stats in calls)
    return total


def without_schedule(stats: Stats) -> Stats:
    """For a run whose schedule a user could not have given."""
    bare = copy(stats)
    bare._compiled = stats._compiled._replace(applies=(), missed=())
    return bare


def compiled_of(stats: Stats) -> Compiled:
    return stats._compiled


def own_seconds(stats: Stats) -> float:
    """Without the time in which the host loaded or prepared a graph."""
    return stats.seconds - stats._host_seconds


def searches_in_lanes(stats: Stats) -> int:
    return stats._in_lanes


def labels_run(stats: Stats) -> set[str]:
    """Those of the applies that were reached, since each of them reads some knob."""
    return {label for label, _ in stats._knobs}


def settings_by_label(stats: Stats) -> dict[str, dict[str, Value]]:
    return stats._by_label


def schedule_text(stats: Stats) -> str:
    """The schedule of every apply, as a file that `--schedule` reads."""
    return format_schedule(stats._by_label)
