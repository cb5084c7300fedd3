"""What a schedule can say. Each setting is declared once, in `SETTINGS`.

The parser, the verifier, the cache key, `--stats` and the tuner all read that table. It imports no
xDSL, since a cache hit needs it too.
"""

import numbers
import re
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields
from enum import Enum, StrEnum
from functools import partial
from typing import Any, NamedTuple

from ..errors import CompileError, choices, suggesting_options

Value = str | int | float
ARGV = re.compile(r"argv\[([0-9]{1,6})\]")
LARGEST_BATCH = 1024


class Strategy(StrEnum):
    EAGER_WITH_FUSION = "eager_with_fusion"
    EAGER_NO_FUSION = "eager_no_fusion"
    LAZY = "lazy"
    LAZY_CONSTANT_SUM = "lazy_constant_sum"
    HEAP = "heap"


class Direction(StrEnum):
    PUSH = "SparsePush"
    PULL = "DensePull"
    PUSH_OR_PULL = "SparsePush-DensePull"


class Parallelization(StrEnum):
    SERIAL = "serial"
    STATIC = "static-vertex-parallel"
    DYNAMIC = "dynamic-vertex-parallel"
    EDGE_AWARE = "edge-aware-dynamic-vertex-parallel"


def _one_of(
    what: str, enum: type[StrEnum], aliases: Mapping[str, str]
) -> Callable[[object], Value]:
    names = [member.value for member in enum]

    def check(value: object) -> Value:
        name = aliases.get(str(value), str(value))
        if name not in names:
            raise ValueError(f"unknown {what} {value!r}{choices(name, names)}")
        return enum(name)

    return check


def _number(what: str, least: int, most: int, *, real: bool = False) -> Callable[[object], Value]:
    def check(value: object) -> Value:
        number: Any = _parse_number(value) if isinstance(value, str) else value
        if isinstance(value, str | numbers.Real) and not isinstance(number, bool | str):
            if least <= number <= most and number == int(number):
                return int(number)
            if real and 0 < number <= sys.float_info.max:
                return float(number)
        positive = "a positive number" if least else "a positive number or 0"
        wanted = positive if real else f"a whole number from {least} to {most}"
        raise ValueError(f"{what} must be {wanted}, not {value!r}")

    return check


def _parse_number(text: str) -> object:
    for parse in (int, float):
        try:
            return parse(text)
        except ValueError:
            continue
    return text


def _powers(least: int, most: int) -> list[int]:
    return [2**exponent for exponent in range(least, most + 1)]


class Setting(NamedTuple):
    commands: tuple[str, ...]
    """The paper's name first, then other accepted spellings."""
    convert: Callable[[object], Value]
    knob: bool = False
    """Compiled code reads a knob when it runs, so a new value needs no recompilation."""
    default: int | None = None
    """For a knob. Without one, the host picks a value that suits the graph."""
    trials: Sequence[int] = ()
    """The values that the tuner tries. A knob with none is in the unit of the priorities."""
    off_at_zero: bool = False
    """For a knob: the compiler must know whether it is 0."""
    where_legal: bool = False
    """For a knob: a `Schedule` gives it only to the loops that allow it."""
    ordered_only: bool = True
    """Whether it has a meaning only for an `applyUpdatePriority`."""

    def check(self, value: object) -> Value:
        if self.knob and isinstance(value, str) and ARGV.fullmatch(value):
            return value
        return self.convert(value)


_knob = partial(Setting, knob=True)
_where_legal = partial(_knob, off_at_zero=True, where_legal=True)
_for_any_apply = partial(_knob, off_at_zero=True, ordered_only=False)

_GRAPHIT_STRATEGIES = {
    "eager_priority_update_with_merge": Strategy.EAGER_WITH_FUSION,
    "eager_priority_update": Strategy.EAGER_NO_FUSION,
    "lazy_priority_update": Strategy.LAZY,
    "constant_sum_reduce_before_update": Strategy.LAZY_CONSTANT_SUM,
}
_GRAPHIT_DIRECTIONS = {
    "DensePull-SparsePush": Direction.PUSH_OR_PULL,
    "DensePush-SparsePush": Direction.PUSH,
    "DensePush": Direction.PUSH,
}

SETTINGS = {
    "priority_update": Setting(
        ("configApplyPriorityUpdate",), _one_of("strategy", Strategy, _GRAPHIT_STRATEGIES)
    ),
    "delta": _knob(
        ("configApplyPriorityUpdateDelta", "configApplyUpdateDelta"),
        _number("delta", 1, 2**63 - 1, real=True),
    ),
    "adapt": _where_legal(
        ("configAdaptDelta",), _number("the cost of a round", 0, 2**20), trials=[0, *_powers(4, 11)]
    ),
    "fusion_threshold": _knob(
        ("configBucketFusionThreshold", "configBucketMergeThreshold"),
        _number("the fusion threshold", 0, 2**63 - 1),
        default=4096,
        trials=_powers(4, 16),
    ),
    "num_buckets": _knob(
        ("configNumBuckets", "configNumOpenBuckets"),
        _number("the number of buckets", 1, 2**20),
        default=1024,
        trials=_powers(4, 16),
    ),
    "direction": Setting(
        ("configApplyDirection",),
        _one_of("direction", Direction, _GRAPHIT_DIRECTIONS),
        ordered_only=False,
    ),
    "parallelization": Setting(
        ("configApplyParallelization",),
        _one_of("parallelization", Parallelization, {}),
        ordered_only=False,
    ),
    "prefetch": _for_any_apply(
        ("configPrefetch",),
        _number("the prefetch distance", 0, 256),
        default=32,
        trials=[0, *_powers(1, 7)],
    ),
    "vectorize": _for_any_apply(
        ("configVectorize",),
        _number("the batch of edges", 0, LARGEST_BATCH),
        default=512,
        trials=[0, *_powers(4, 10)],
    ),
    "window": _where_legal(("configWindow",), _number("the window", 0, 2**63 - 1, real=True)),
    "pull": _where_legal(
        ("configPull",), _number("the pull share", 0, 2**20), trials=[0, *_powers(0, 6)]
    ),
    "rescan": _where_legal(
        ("configRescan",),
        _number("the rescan share", 0, 2**20),
        default=16,
        trials=[0, *_powers(1, 8)],
    ),
    "lanes": _where_legal(
        ("configLanes",), _number("the number of lanes", 0, 16), trials=[0, 8, 16]
    ),
    "recycle": Setting(("configRecycle",), _number("recycle", 0, 1), trials=[0, 1]),
}


def plain(value: Value) -> Value:
    """An enum as the string that users know it by."""
    return value.value if isinstance(value, Enum) else value


@dataclass(frozen=True, kw_only=True, repr=False)
class Schedule:
    """How to run a program's edge applies. ogc picks whatever is left as `None`.

    `str(schedule)` is the same in the scheduling language, for the label `s1`.
    """

    priority_update: str | None = None
    delta: int | float | None = None
    adapt: int | None = None
    fusion_threshold: int | None = None
    num_buckets: int | None = None
    direction: str | None = None
    parallelization: str | None = None
    prefetch: int | None = None
    vectorize: int | None = None
    window: int | float | None = None
    pull: int | None = None
    rescan: int | None = None
    recycle: int | None = None
    lanes: int | None = None

    def __post_init__(self) -> None:
        for name, value in settings_of(self).items():
            try:
                object.__setattr__(self, name, plain(SETTINGS[name].check(value)))
            except ValueError as error:
                raise CompileError(str(error)) from None

    def __repr__(self) -> str:
        listed = ", ".join(f"{name}={value!r}" for name, value in settings_of(self).items())
        return f"Schedule({listed})"

    def __str__(self) -> str:
        return format_schedule({"s1": settings_of(self)})


Schedule.__init__ = suggesting_options(Schedule.__init__)


@dataclass(frozen=True, kw_only=True, repr=False)
class LabelledSchedule(Schedule):
    """For one program. The fields go to the apply with `label` alone, and `others` to the rest."""

    label: str
    others: tuple[tuple[str, Schedule], ...] = ()

    def by_label(self) -> dict[str, dict[str, Value]]:
        return {label: settings_of(each) for label, each in ((self.label, self), *self.others)}

    def __str__(self) -> str:
        return format_schedule(self.by_label())


_FIELDS = tuple(field.name for field in fields(Schedule))


def settings_of(schedule: Schedule) -> dict[str, Value]:
    return {name: value for name in _FIELDS if (value := getattr(schedule, name)) is not None}


def format_schedule(by_label: Mapping[str, Mapping[str, Value]]) -> str:
    lines = ["schedule:"]
    for label, settings in by_label.items():
        for name, setting in SETTINGS.items():
            if name in settings:
                value = settings[name]
                shown = f'"{value}"' if isinstance(value, str) else value
                lines.append(f'program->{setting.commands[0]}("{label}", {shown});')
    return "\n".join(lines) + "\n"
