"""The types of the `graph` dialect."""

from collections.abc import Sequence
from typing import cast

from xdsl.dialects.builtin import (
    IntAttr,
    IntegerType,
    NoneType,
    Signedness,
    f32,
    f64,
    i1,
    i32,
    i64,
)
from xdsl.ir import Attribute, ParametrizedAttribute, SSAValue, TypeAttribute
from xdsl.irdl import irdl_attr_definition
from xdsl.parser import AttrParser
from xdsl.printer import Printer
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


class Counted(Container):
    """Spelt `<element, count>`, or `<element>` for a count of 1."""

    count: IntAttr

    def __init__(self, element: Attribute, count: int = 1) -> None:
        super().__init__(element, IntAttr(count))

    @classmethod
    def parse_parameters(cls, parser: AttrParser) -> Sequence[Attribute]:
        with parser.in_angle_brackets():
            element = parser.parse_attribute()
            count = parser.parse_integer() if parser.parse_optional_punctuation(",") else 1
            return element, IntAttr(count)

    def print_parameters(self, printer: Printer) -> None:
        with printer.in_angle_brackets():
            printer.print_attribute(self.element)
            if self.count.data != 1:
                printer.print_string(f", {self.count.data}")

    def verify(self) -> None:
        if self.count.data < 1:
            raise VerifyException(f"a count must be positive, not {self.count.data}")


@irdl_attr_definition
class ArrayType(Counted):
    """So many numbers or flags in a row, as what a ref, a vector or a list holds."""

    name = "graph.array"
    element: Attribute
    count: IntAttr

    def __init__(self, element: Attribute, count: int) -> None:
        super().__init__(element, count)

    def verify(self) -> None:
        super().verify()
        if self.element not in (i1, *NUMBERS):
            raise VerifyException(f"an array cannot hold {self.element}")


@irdl_attr_definition
class RefType(Counted):
    """Storage: the elements of a vector or a list, or one global or local.

    With a count, it is a column of arrays, whose elements lie that many places apart.
    """

    name = "graph.ref"
    element: Attribute
    count: IntAttr

    def __init__(self, element: Attribute, count: int = 1) -> None:
        super().__init__(element, count)


@irdl_attr_definition
class VectorType(Container):
    """A handle to one number, flag or array for each vertex."""

    name = "graph.vector"
    element: Attribute

    def verify(self) -> None:
        if scalar_of(self.element) not in (i1, *NUMBERS):
            raise VerifyException(f"a vector cannot hold {self.element}")


@irdl_attr_definition
class ListType(Container):
    """A handle to elements that know their own length: a list, or a vector over edges."""

    name = "graph.list"
    element: Attribute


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
    """A handle to a set of vertices."""

    name = "graph.vertexset"


@irdl_attr_definition
class WindowType(ParametrizedAttribute, TypeAttribute):
    """The state of a window over an ordered loop."""

    name = "graph.window"


@irdl_attr_definition
class LevelsType(ParametrizedAttribute, TypeAttribute):
    """The state of a watch for large levels in an ordered loop."""

    name = "graph.levels"


HANDLES = (VectorType, ListType, QueueType, EdgeSetType, VertexSetType)


def element_of(value: SSAValue) -> Attribute:
    return cast(Container, value.type).element


def scalar_of(element: Attribute) -> Attribute:
    return element.element if isinstance(element, ArrayType) else element


def stride_of(ref: SSAValue) -> int:
    return cast(RefType, ref.type).count.data
