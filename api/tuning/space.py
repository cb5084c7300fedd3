"""The schedules that the tuner chooses among. The compiler says which settings are legal."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import chain, zip_longest
from typing import Any, NamedTuple

from ...dialects.schedule import (
    SETTINGS,
    Direction,
    LabelledSchedule,
    Parallelization,
    Schedule,
    Value,
)
from ...frontend.plan import Plan
from ...lowering.choices import Choices
from ..running.compiler import choices_of
from ..running.stats import Stats, compiled_of, labels_run, settings_by_label

Point = tuple[int, ...]
"""An index into the values of each dimension."""
Settings = dict[str, dict[str, Value]]


_SCALED = [name for name, setting in SETTINGS.items() if setting.knob and not setting.trials]
"""These are in the unit of the priorities, so their rungs lie around the default's."""
_LADDERS = [*_SCALED, *(name for name, setting in SETTINGS.items() if setting.trials)]


class Dimension(NamedTuple):
    label: str
    name: str
    values: list[Any]
    start: int

    @property
    def is_ladder(self) -> bool:
        return self.name in _LADDERS


def _rungs(name: str, default: Mapping[str, Value], real: bool) -> list[Any]:
    if name not in _SCALED:
        return list(SETTINGS[name].trials)
    delta = float(default.get("delta", 0))
    if name == "delta":
        rungs = [
            (delta or 1) * 2.0**step for step in range(-12 if delta else -24, 13 if delta else 25)
        ]
    else:
        middle = float(default.get("window", 0)) or 4 * (delta or 1)
        rungs = [middle * 2 ** (step / 2) for step in range(-8, 9)]
    if not real:
        rungs = [round(rung) for rung in rungs if 1 <= rung < 2**62]
    return rungs if name == "delta" and delta else [0, *rungs]


def _dimensions(label: str, legal: Choices, default: Mapping[str, Value]) -> Iterator[Dimension]:
    def dimension(name: str, values: list[Any], start: Any) -> Dimension:
        return Dimension(label, name, values, values.index(start))

    for name in _LADDERS:
        if name in legal.numbers:
            start = default.get(name, (SETTINGS[name].default or 0) if SETTINGS[name].knob else -1)
            rungs = _rungs(name, default, legal.has_real_priorities)
            yield dimension(name, sorted({*rungs, start}), start)
    loop = default.get("priority_update"), default.get("direction", Direction.PUSH)
    yield dimension("loop", list(dict.fromkeys([*legal.loops, loop])), loop)
    if any(legal.loops.values()):
        start = default.get("parallelization", "serial")
        yield dimension("parallelization", [each.value for each in Parallelization], start)


class Space:
    def __init__(self, default: Stats) -> None:
        """Around the schedule of a run, for the applies that the run reached."""
        source, _, aliases, only_entry = compiled_of(default).recipe
        legal, reached = choices_of(source, aliases, only_entry), labels_run(default)
        self._legal = {
            k: legal[k] for k in settings_by_label(default) if k in legal and k in reached
        }
        self.dimensions = [
            dimension
            for label, choices in self._legal.items()
            for dimension in _dimensions(label, choices, settings_by_label(default)[label])
        ]
        self.start: Point = tuple(dimension.start for dimension in self.dimensions)

    def _compiled_in(self, dimension: Dimension, index: int) -> dict[str, Value]:
        """What the compiler must be told, beyond the default, for a dimension to have a value."""
        name, value = dimension.name, dimension.values[index]
        start = dimension.values[dimension.start]
        if name == "loop":
            both = zip(("priority_update", "direction"), value, strict=True)
            return {setting: part for setting, part in both if part and value != start}
        if not SETTINGS[name].knob:
            return {name: value} if value != start else {}
        switches = name == "delta" or (
            SETTINGS[name].off_at_zero and not SETTINGS[name].where_legal
        )
        # Any value but 0 and 1 gives the code that reads the knob.
        return {name: 2 if value else 0} if switches and bool(value) != bool(start) else {}

    def plan(self, point: Point) -> Plan:
        compiled_in: Settings = {label: {} for label in self._legal}
        knobs: Settings = {label: {} for label in self._legal}
        for dimension, index in zip(self.dimensions, point, strict=True):
            label, name, values, _ = dimension
            if name == "parallelization" and not self._is_parallel(label, point):
                continue
            compiled_in[label] |= self._compiled_in(dimension, index)
            if name in SETTINGS and SETTINGS[name].knob and (values[index] or name != "delta"):
                knobs[label][name] = values[index]
        plan = Plan.labelled({label: given for label, given in compiled_in.items() if given})
        return replace(plan, retuned=knobs)

    def _is_parallel(self, label: str, point: Point) -> bool:
        axis = self._axis(label, "loop")
        assert axis is not None
        return self._legal[label].loops.get(self.dimensions[axis].values[point[axis]], False)

    def _axis(self, label: str, name: str) -> int | None:
        return next(
            (i for i, each in enumerate(self.dimensions) if each[:2] == (label, name)), None
        )

    def moved(self, point: Point, axis: int, index: int) -> Point:
        """A delta is tried as it is, since adapting would soon undo the move."""
        moved, (label, name, *_) = list(point), self.dimensions[axis]
        moved[axis] = index
        if name == "delta" and (adapt := self._axis(label, "adapt")) is not None:
            moved[adapt] = 0
        return tuple(moved)

    def with_code_of(self, point: Point, other: Point) -> Point:
        """The nearest point that needs no compilation beyond the other's."""
        return tuple(
            mine if self._compiled_in(each, mine) == self._compiled_in(each, theirs) else theirs
            for each, mine, theirs in zip(self.dimensions, point, other, strict=True)
        )

    def first_moves(self) -> list[tuple[int, int]]:
        """An axis and an index on it. Those that need no compilation come first."""
        by_axis = [
            [(axis, index) for index in _first_indices(dimension)]
            for axis, dimension in enumerate(self.dimensions)
        ]

        def compiles(move: tuple[int, int]) -> bool:
            return bool(self._compiled_in(self.dimensions[move[0]], move[1]))

        cheap = [move for move in chain(*by_axis) if not compiles(move)]
        in_turns = zip_longest(*(filter(compiles, moves) for moves in reversed(by_axis)))
        return cheap + [move for move in chain(*in_turns) if move]

    def schedule(self, point: Point, ran: Stats | None) -> LabelledSchedule:
        """As it ran, which leaves out the knobs that had no effect; or else as it was planned."""
        if ran is not None:
            settings = settings_by_label(ran)
        else:
            plan = self.plan(point)
            settings = {
                label: {name: given.value for name, given in plan.by_label.get(label, {}).items()}
                | dict(plan.retuned[label])
                for label in self._legal
            }
        first, *others = self._legal
        fields: dict[str, Any] = settings
        rest = tuple((label, Schedule(**fields[label])) for label in others)
        return LabelledSchedule(**fields[first], label=first, others=rest)


def _first_indices(dimension: Dimension) -> list[int]:
    _, name, values, start = dimension
    if not dimension.is_ladder:
        wanted = range(len(values))
    elif values[start] == 0:
        wanted = [len(values) // 2]
    else:
        # An adaptive delta may end far above its start, with no gain on the rungs between.
        steps = (1, -1, 3, -3, 5) if name == "delta" else (2, -2)
        wanted = [max(start + step, values[0] == 0) for step in steps] + [0] * (values[0] == 0)
    return [i for i in dict.fromkeys(wanted) if i != start and i < len(values) and values[i] != -1]
