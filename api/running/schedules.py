"""The forms in which a caller can give a program or a schedule."""

import os
from collections.abc import Mapping

from ...dialects.schedule import Schedule, settings_of
from ...frontend.includes import with_includes
from ...frontend.lexer import tokenize
from ...frontend.plan import Plan, own_plan, parse_plan
from ...frontend.source import Source

GivenSchedule = Schedule | Mapping[str, Schedule] | str | os.PathLike[str]
ScheduleLike = GivenSchedule | None


def _as_source(given: str | os.PathLike[str], name: str, marks_of_text: tuple[str, ...]) -> Source:
    """A string is the text itself if it looks like text and names no file."""
    if not isinstance(given, str | os.PathLike):
        raise TypeError(f"expected a path or text, not {type(given).__name__}")
    if isinstance(given, str) and (not given or any(mark in given for mark in marks_of_text)):
        if not os.path.isfile(given):
            return Source.decode(name, given.encode(errors="replace"))
    return Source.read(given)


def program_source(program: str | os.PathLike[str]) -> Source:
    return with_includes(_as_source(program, "<program>", ("\n", ";", "func ")))


def plan_for(source: Source, schedule: ScheduleLike | Plan) -> Plan:
    """A given schedule replaces the program's own."""
    return own_plan(source) if schedule is None else given_plan(schedule)


def given_plan(schedule: GivenSchedule | Plan) -> Plan:
    if isinstance(schedule, Mapping):
        if not all(isinstance(each, Schedule) for each in schedule.values()):
            raise TypeError("a schedule that is a dict has an ogc.Schedule for each label")
        return Plan.labelled({str(label): settings_of(each) for label, each in schedule.items()})
    if isinstance(schedule, Plan):
        return schedule
    if isinstance(schedule, Schedule):
        return Plan.of(schedule)
    return parse_plan(tokenize(_as_source(schedule, "<schedule>", ("\n", "->", "schedule:"))))
