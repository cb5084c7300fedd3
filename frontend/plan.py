"""The scheduling language, and the plan that it or a `Schedule` makes for a program's applies."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import NamedTuple

from ..dialects.schedule import SETTINGS, LabelledSchedule, Schedule, Value, plain, settings_of
from ..errors import choices
from .includes import with_includes
from .lexer import Cursor, Token, split_schedule, tokenize
from .parsed import Parsed
from .source import Place, Source

_SETTING_OF_COMMAND = {
    command: name for name, setting in SETTINGS.items() for command in setting.commands
}
# GraphIt's commands for caches, NUMA and the shape of loops.
_IGNORED_COMMANDS = (
    "configApplyDenseVertexSet",
    "configApplyNUMA",
    "configApplyNumSSG",
    "configParForGrainSize",
    "fuseApplyFunctions",
    "fuseFields",
    "fuseForLoop",
    "setApply",
    "splitForLoop",
)


class Choice(NamedTuple):
    value: Value
    place: Place | None


@dataclass
class Plan:
    by_label: dict[str, dict[str, Choice]] = field(default_factory=dict)
    """The empty label stands for the applies that have none, as `everywhere` does for all."""
    label_places: dict[str, Place] = field(default_factory=dict)
    everywhere: dict[str, Choice] = field(default_factory=dict)
    """A `Schedule` names no label: it goes to each apply that a setting has a meaning for."""

    retuned: Mapping[str, Mapping[str, Value]] = field(default_factory=dict)
    """Knobs by label, which the running code gets in place of those that it was compiled for."""

    @staticmethod
    @lru_cache
    def of(schedule: Schedule) -> "Plan":
        if isinstance(schedule, LabelledSchedule):
            return Plan.labelled(schedule.by_label())
        return Plan(everywhere=_choices(settings_of(schedule)))

    @staticmethod
    def labelled(by_label: Mapping[str, Mapping[str, Value]]) -> "Plan":
        return Plan({label: _choices(settings) for label, settings in by_label.items()})

    def choice(self, label: str, name: str) -> Choice | None:
        if name in self.retuned.get(label, ()):
            return Choice(self.retuned[label][name], None)
        return self.by_label.get(label, self.everywhere).get(name)

    @cached_property
    def shape(self) -> str:
        """All that the compiled code depends on: a knob's value matters only to legality."""
        groups = [(None, self.everywhere), *sorted(self.by_label.items())]
        deltas = [settings["delta"].value for _, settings in groups if "delta" in settings]

        def describe(label: str | None, name: str, value: Value) -> object:
            if not SETTINGS[name].knob:
                return value
            if name != "delta":
                is_seen = bool(label) or not SETTINGS[name].where_legal
                return is_seen and SETTINGS[name].off_at_zero and value == 0
            return value == 1, isinstance(value, float), deltas.index(value)

        return repr(
            [
                (
                    label,
                    sorted((name, describe(label, name, c.value)) for name, c in settings.items()),
                )
                for label, settings in groups
            ]
        )


def _choices(settings: Mapping[str, Value]) -> dict[str, Choice]:
    return {name: Choice(value, None) for name, value in settings.items()}


def own_plan(source: Source, plan: Plan | None = None) -> Plan:
    """That of a program's `schedule:` section, on top of those of the files that it includes."""
    plan = plan or Plan()
    if isinstance(source, Parsed):
        return plan
    for included in filter(None, with_includes(source).includes):
        own_plan(included, plan)
    if "schedule" in source.text:
        parse_plan(split_schedule(tokenize(source))[1], plan)
    return plan


def parse_plan(tokens: list[Token], plan: Plan | None = None) -> Plan:
    cursor, plan = Cursor(tokens), plan or Plan()
    if cursor.accept("schedule"):
        cursor.expect(":")
    while cursor.peek().kind != "eof":
        cursor.expect("program")
        cursor.expect("->")
        _command(cursor, plan)
        while cursor.accept("->"):
            _command(cursor, plan)
        if cursor.peek().kind != "eof":
            cursor.expect(";")
    return plan


def _command(cursor: Cursor, plan: Plan) -> None:
    command = cursor.next()
    name = _SETTING_OF_COMMAND.get(command.text)
    if name is None and command.text not in _IGNORED_COMMANDS:
        valid = [setting.commands[0] for setting in SETTINGS.values()]
        raise command.place.error(
            f"unknown schedule command {command}{choices(command.text, valid)}"
        )
    arguments = cursor.listed("(", lambda: _argument(cursor), ")")
    if name is None:
        _warn(command.place, f"{command.text} has no effect")
        return
    if name == "parallelization" and len(arguments) > 2:
        _warn(command.place, f"only the first two arguments of {command.text} have an effect")
        del arguments[2:]
    if len(arguments) != 2 or not isinstance(arguments[0].value, str):
        raise command.place.error(f"{command.text} takes a label in quotes and one value")
    (scoped_label, label_place), (value, place) = arguments
    assert label_place and place
    label = str(scoped_label).rpartition(":")[2]
    try:
        plan.by_label.setdefault(label, {})[name] = Choice(
            plain(SETTINGS[name].check(value)), place
        )
    except ValueError as error:
        raise place.error(str(error)) from None
    plan.label_places.setdefault(label, label_place)


def _argument(cursor: Cursor) -> Choice:
    place = cursor.peek().place
    if cursor.at("{"):
        return Choice(repr(cursor.listed("{", lambda: _literal(cursor), "}")), place)
    return Choice(_literal(cursor), place)


def _literal(cursor: Cursor) -> Value:
    negative = cursor.accept("-")
    if cursor.peek().kind not in ("integer", "real", "string"):
        raise cursor.unexpected("a number or a string in quotes")
    value = cursor.next().literal
    return f"-{value}" if negative else value


def _warn(place: Place, message: str) -> None:
    warnings.warn(f"{place}: {message}", stacklevel=2)
