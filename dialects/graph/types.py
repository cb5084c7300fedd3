"""The types of the `graph` dialect."""

from typing import cast

from xdsl.dialects.builtin import (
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


HANDLES = (VectorType, QueueType, EdgeSetType, VertexSetType)


def element_of(value: SSAValue) -> Attribute:
    return cast(Container, value.type).element
