"""The types and attributes of the `graph` dialect."""

from collections.abc import Mapping
from typing import Any, cast

from xdsl.dialects.builtin import (
    DictionaryAttr,
    FloatAttr,
    IntegerAttr,
    IntegerType,
    NoneType,
    Signedness,
    StringAttr,
    f32,
    f64,
    i1,
    i32,
    i64,
)
from xdsl.ir import Attribute, ParametrizedAttribute, SSAValue, TypeAttribute
from xdsl.irdl import irdl_attr_definition
from xdsl.utils.exceptions import VerifyException

ui32 = IntegerType(32, Signedness.UNSIGNED)
NUMBERS = (i32, ui32, i64, f32, f64)


def value_type(element: Attribute) -> Attribute:
    """A `ui32` is computed with as an `i64`, so no arithmetic in the IR is unsigned."""
    return i64 if element == ui32 else element


def limits(element: Attribute) -> tuple[int, int] | tuple[float, float]:
    if element == ui32:
        return 0, 2**32 - 1
    if isinstance(element, IntegerType):
        half = 2 ** (element.bitwidth - 1)
        return -half, half - 1
    return float("-inf"), float("inf")


class Container(ParametrizedAttribute, TypeAttribute):
    element: Attribute


@irdl_attr_definition
class RefType(Container):
    """Storage: the elements of a vector, or one global."""

    name = "graph.ref"
    element: Attribute


@irdl_attr_definition
class VectorType(Container):
    """A handle to one number or flag for each vertex."""

    name = "graph.vector"
    element: Attribute

    def verify(self) -> None:
        if self.element not in (i1, *NUMBERS):
            raise VerifyException(f"a vector cannot hold {self.element}")


@irdl_attr_definition
class QueueType(Container):
    """A handle to a priority queue of vertices. The element is the type of its priorities."""

    name = "graph.queue"
    element: Attribute

    def verify(self) -> None:
        if self.element not in NUMBERS:
            raise VerifyException(f"a priority cannot be {self.element}")


@irdl_attr_definition
class EdgeSetType(Container):
    """A handle to a graph. The element is the type of its weights, or `none`."""

    name = "graph.edgeset"
    element: Attribute

    def verify(self) -> None:
        if self.element not in (NoneType(), *NUMBERS):
            raise VerifyException(f"a weight cannot be {self.element}")


@irdl_attr_definition
class VertexSetType(ParametrizedAttribute, TypeAttribute):
    name = "graph.vertexset"


def element_of(value: SSAValue) -> Attribute:
    return cast(Container, value.type).element


Setting = str | int | float


@irdl_attr_definition
class ScheduleAttr(ParametrizedAttribute):
    """The settings of one apply, under the field names of `ogc.Schedule`."""

    name = "graph.schedule"
    settings: DictionaryAttr

    @staticmethod
    def of(settings: Mapping[str, Setting]) -> "ScheduleAttr":
        def wrap(value: Setting) -> Attribute:
            if isinstance(value, str):
                return StringAttr(value)
            return IntegerAttr(value, i64) if isinstance(value, int) else FloatAttr(value, f64)

        return ScheduleAttr(DictionaryAttr({key: wrap(value) for key, value in settings.items()}))

    def verify(self) -> None:
        for key, value in self.settings.data.items():
            if not isinstance(value, StringAttr | IntegerAttr | FloatAttr):
                raise VerifyException(f"the setting '{key}' must be a string or a number")

    def unpack(self) -> dict[str, Setting]:
        return {
            key: value.data if isinstance(value, StringAttr) else cast(Any, value).value.data
            for key, value in self.settings.data.items()
        }
