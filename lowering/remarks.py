"""What a compilation tells its user: the schedule that each apply got, and what it missed and why.

Both are kept on the module, as built-in attributes that any MLIR tool can read.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

from xdsl.dialects.builtin import (
    ArrayAttr,
    DictionaryAttr,
    FloatAttr,
    IntegerAttr,
    ModuleOp,
    StringAttr,
)
from xdsl.ir import Attribute, Operation

from ..dialects import graph
from ..dialects.schedule import Value, plain
from .rewriting import LoweringError, error_at, line_in_words, module_of

SCHEDULES, MISSED, KNOBS = "graph.schedules", "graph.missed", "graph.knobs"


class Obstacle(NamedTuple):
    """Why a rewrite is illegal, in the user's terms."""

    at: Operation
    reason: str


def _attribute(value: Value) -> Attribute:
    if isinstance(value, str):
        return StringAttr(str(value))
    return IntegerAttr(value, 64) if isinstance(value, int) else FloatAttr(value, 64)


def note(module: ModuleOp, topic: str, entry: Mapping[str, Value]) -> int:
    """Returns the entry's number among those of its topic. An equal one is not noted twice."""
    new = DictionaryAttr({name: _attribute(plain(value)) for name, value in entry.items()})
    entries: Any = module.attributes.get(topic, ())
    listed = list(dict.fromkeys([*entries, new]))
    module.attributes[topic] = ArrayAttr(listed)
    return listed.index(new)


def notes(module: ModuleOp, topic: str) -> list[dict[str, Value]]:
    def unpack(held: Any) -> Value:
        return held.data if isinstance(held, StringAttr) else held.value.data

    entries: Any = module.attributes.get(topic, ())
    return [{name: unpack(held) for name, held in entry.data.items()} for entry in entries]


def note_schedule(apply: graph.Apply, **chosen: Value) -> None:
    can_be_scheduled = isinstance(apply, graph.ApplyUpdatePriorityOp) or apply.edges is not None
    if can_be_scheduled and not apply.fallback:
        note(module_of(apply), SCHEDULES, {"label": apply.label_text, **apply.settings, **chosen})


def note_missed(op: Operation, label: str, missed: str, obstacle: Obstacle) -> None:
    line = line_in_words(obstacle.at)
    entry = {"label": label, "missed": missed, "reason": obstacle.reason, "line": line}
    note(module_of(op), MISSED, entry)


def illegal(apply: graph.Scheduled, setting: str, obstacle: Obstacle) -> LoweringError:
    subject = f"'{apply.label_text}'" if apply.label_text else "this apply"
    value = apply.settings[setting]
    asked = value if isinstance(value, str) and "[" not in value else f"{setting} {value}"
    error = error_at(obstacle.at, f"{asked} is illegal for {subject}: {obstacle.reason}")
    error.setting = (apply.label_text, setting)
    return error


def decline(
    apply: graph.Scheduled,
    setting: str,
    obstacle: Obstacle,
    *,
    missed: str | None = None,
    worth_telling: bool = True,
) -> None:
    """An error if the schedule asks for what cannot be had, and a remark if it leaves that open."""
    if apply.settings.get(setting):
        raise illegal(apply, setting, obstacle)
    if worth_telling and setting not in apply.settings:
        note_missed(apply, apply.label_text, missed or setting, obstacle)
