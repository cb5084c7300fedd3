"""The attributes of the `graph` dialect."""

from collections.abc import Mapping
from enum import auto
from typing import Any, Self

from xdsl.dialects.builtin import FloatAttr, IntegerAttr, StringAttr
from xdsl.dialects.utils import EnumAttribute
from xdsl.ir import Data, SpacedOpaqueSyntaxAttribute
from xdsl.irdl import irdl_attr_definition
from xdsl.parser import AttrParser
from xdsl.printer import Printer
from xdsl.utils.exceptions import VerifyException
from xdsl.utils.str_enum import StrEnum

from ...errors import choices
from ..schedule import SETTINGS, Value


class Arithmetic(StrEnum):
    ADD = auto()
    SUB = auto()
    MUL = auto()
    DIV = auto()
    REM = auto()


class Update(StrEnum):
    MIN = auto()
    MAX = auto()
    SUM = auto()
    SET = auto()


class Order(StrEnum):
    LOWER_FIRST = auto()
    HIGHER_FIRST = auto()


class Coarsening(StrEnum):
    ALLOWED = auto()
    FORBIDDEN = auto()
    UNKNOWN = auto()


class Contention(StrEnum):
    READ = auto()
    WRITTEN = auto()


class Sweep(StrEnum):
    PUSH = auto()
    PULL = auto()
    PULL_LEVEL = auto()


Knob: Any = StrEnum("Knob", {name: name for name, setting in SETTINGS.items() if setting.knob})  # pyright: ignore[reportCallIssue]


@irdl_attr_definition
class ArithmeticAttr(EnumAttribute[Arithmetic], SpacedOpaqueSyntaxAttribute):
    """The operator of a `graph.checked`."""

    name = "graph.arithmetic"


@irdl_attr_definition
class UpdateAttr(EnumAttribute[Update], SpacedOpaqueSyntaxAttribute):
    """How a new value combines with the old one."""

    name = "graph.update"


@irdl_attr_definition
class OrderAttr(EnumAttribute[Order], SpacedOpaqueSyntaxAttribute):
    """Which priorities of a queue go first."""

    name = "graph.order"


@irdl_attr_definition
class CoarseningAttr(EnumAttribute[Coarsening], SpacedOpaqueSyntaxAttribute):
    """Whether a bucket may hold several priorities. GraphIt's long constructor does not say."""

    name = "graph.coarsening"


@irdl_attr_definition
class ContentionAttr(EnumAttribute[Contention], SpacedOpaqueSyntaxAttribute):
    """What other threads may do, at the same time, to the element that an op accesses."""

    name = "graph.contention"


@irdl_attr_definition
class SweepAttr(EnumAttribute[Sweep], SpacedOpaqueSyntaxAttribute):
    """Which edges of a vertex a `graph.sweep` runs."""

    name = "graph.sweep"


@irdl_attr_definition
class KnobAttr(EnumAttribute[Knob], SpacedOpaqueSyntaxAttribute):
    """A setting of a schedule that is read at run time."""

    name = "graph.knob"


def _checked(name: str, value: object) -> Value:
    if name not in SETTINGS:
        raise ValueError(f"unknown setting '{name}'{choices(name, SETTINGS)}")
    return SETTINGS[name].check(value)


@irdl_attr_definition
class ScheduleAttr(Data[tuple[tuple[str, Value], ...]]):
    """Settings, under the field names of `ogc.Schedule`. Each is checked as a command's would be.

    #graph.schedule<priority_update = lazy, delta = 64, num_buckets = "argv[3]">
    """

    name = "graph.schedule"

    @classmethod
    def of(cls, settings: Mapping[str, Value]) -> Self:
        try:
            return cls(tuple((name, _checked(name, value)) for name, value in settings.items()))
        except ValueError as error:
            raise VerifyException(str(error)) from None

    @classmethod
    def parse_parameter(cls, parser: AttrParser) -> tuple[tuple[str, Value], ...]:
        def value() -> Any:
            if (word := parser.parse_optional_identifier()) is not None:
                return word
            found = parser.parse_attribute()
            if isinstance(found, IntegerAttr | FloatAttr):
                return found.value.data
            return found.data if isinstance(found, StringAttr) else str(found)

        def setting() -> tuple[str, Value]:
            start, name = parser.pos, parser.parse_identifier_or_str_literal()
            parser.parse_punctuation("=")
            try:
                return name, _checked(name, value())
            except ValueError as error:
                parser.raise_error(str(error), start, parser.pos)

        with parser.in_angle_brackets():
            # Version 1 of the dialect has the settings in braces.
            braced = parser.parse_optional_comma_separated_list(parser.Delimiter.BRACES, setting)
            if braced is None:
                return tuple(parser.parse_comma_separated_list(parser.Delimiter.NONE, setting))
            return tuple(braced)

    def print_parameter(self, printer: Printer) -> None:
        def setting(pair: tuple[str, Value]) -> None:
            name, value = pair
            printer.print_string(f"{name} = ")
            if isinstance(value, str):
                printer.print_identifier_or_string_literal(value)
            elif isinstance(value, float):
                printer.print_attribute(FloatAttr(value, 64))
            else:
                printer.print_int(value)

        with printer.in_angle_brackets():
            if self.data:
                printer.print_list(self.data, setting)
            else:
                printer.print_string("{}")
