"""Operations on lists and arrays. Their elements are loaded and stored like those of a vector."""

from xdsl.dialects.builtin import IntegerType, UnitAttr, i32
from xdsl.ir import Attribute, SSAValue
from xdsl.irdl import (
    IRDLOperation,
    irdl_op_definition,
    operand_def,
    opt_attr_def,
    opt_operand_def,
    result_def,
    traits_def,
)
from xdsl.traits import MemoryReadEffect, Pure
from xdsl.utils.exceptions import VerifyException

from .types import ArrayType, ListType, RefType, VertexSetType, element_of
from .values import verify_fill


@irdl_op_definition
class NewListOp(IRDLOperation):
    """A list of `length` elements. Without a fill, the next ops must write them.

    A vector over edges may be `recycled`, like one over vertices.

        %flow = graph.new_list %count (%zero : f64) : !graph.list<f64>
    """

    name = "graph.new_list"
    length = operand_def(i32)
    fill = opt_operand_def()
    recycled = opt_attr_def(UnitAttr)
    result = result_def(ListType)
    assembly_format = "$length (` ` `(` $fill^ `:` type($fill) `)`)? attr-dict `:` type($result)"

    def __init__(self, element: Attribute, length: SSAValue, fill: SSAValue | None = None) -> None:
        super().__init__(operands=[length, fill], result_types=[ListType(element)])

    def verify_(self) -> None:
        verify_fill(self, self.result, self.fill)


@irdl_op_definition
class ListMembersOp(IRDLOperation):
    """A new list of the vertices of a set, in ascending order.

    %listed = graph.list_members %ready
    """

    name = "graph.list_members"
    vertices = operand_def(VertexSetType())
    result = result_def(ListType(i32))
    assembly_format = "$vertices attr-dict"

    def __init__(self, vertices: SSAValue) -> None:
        super().__init__(operands=[vertices], result_types=[ListType(i32)])


@irdl_op_definition
class ItemsOp(IRDLOperation):
    """The storage of a list, until that is resized. Stops the program if there is no such list.

    %items = graph.items %route : !graph.list<i32> -> !graph.ref<i32>
    """

    name = "graph.items"
    list = operand_def(ListType)
    result = result_def(RefType)
    assembly_format = "$list attr-dict `:` type($list) `->` type($result)"

    def __init__(self, list_: SSAValue) -> None:
        super().__init__(operands=[list_], result_types=[RefType(element_of(list_))])

    def verify_(self) -> None:
        if self.result.type != RefType(element_of(self.list)):
            raise VerifyException("a list and its storage must hold the same type")


@irdl_op_definition
class LengthOp(IRDLOperation):
    """The number of elements in a list.

    %length = graph.length %route : !graph.list<i32>
    """

    name = "graph.length"
    list = operand_def(ListType)
    result = result_def(i32)
    traits = traits_def(MemoryReadEffect())
    assembly_format = "$list attr-dict `:` type($list)"

    def __init__(self, list_: SSAValue) -> None:
        super().__init__(operands=[list_], result_types=[i32])


@irdl_op_definition
class ResizeOp(IRDLOperation):
    """Give a list another length, which is not negative. The next ops must write new elements.

    A `partial` one appends to its thread's own list, until its `graph.par_for` ends.

        graph.resize %route to %longer : !graph.list<i32>
    """

    name = "graph.resize"
    list = operand_def(ListType)
    length = operand_def(i32)
    partial = opt_attr_def(UnitAttr)
    assembly_format = "$list `to` $length attr-dict `:` type($list)"

    def __init__(self, list_: SSAValue, length: SSAValue) -> None:
        super().__init__(operands=[list_, length])


class BoundsCheck(IRDLOperation):
    value = operand_def(IntegerType)
    length = operand_def(i32)
    result = result_def(i32)

    def __init__(self, value: SSAValue, length: SSAValue) -> None:
        super().__init__(operands=[value, length], result_types=[i32])


@irdl_op_definition
class IndexOp(BoundsCheck):
    """An integer as a place in a list or an array. Stops the program if there is no such place.

    %i = graph.index %number below %length : i64
    """

    name = "graph.index"
    assembly_format = "$value `below` $length attr-dict `:` type($value)"


@irdl_op_definition
class EdgeOp(BoundsCheck):
    """An integer as an edge, in a vector of that length. Stops the program if it is beyond it.

    %e = graph.edge %number below %length : i32
    """

    name = "graph.edge"
    assembly_format = "$value `below` $length attr-dict `:` type($value)"


@irdl_op_definition
class LocalOp(IRDLOperation):
    """Room for one array or variable, until its function returns. Each thread has its own.

    %sums = graph.local : !graph.ref<!graph.array<f64, 4>>
    """

    name = "graph.local"
    result = result_def(RefType)
    assembly_format = "attr-dict `:` type($result)"

    def __init__(self, array: Attribute) -> None:
        super().__init__(result_types=[RefType(array)])


@irdl_op_definition
class ColumnOp(IRDLOperation):
    """From the storage of one array or of many, that of the elements at one place in each.

    %xs = graph.column %points[%zero] : !graph.ref<!graph.array<f64, 2>> -> !graph.ref<f64, 2>
    """

    name = "graph.column"
    arrays = operand_def(RefType)
    column = operand_def(i32)
    result = result_def(RefType)
    traits = traits_def(Pure())
    assembly_format = "$arrays `[` $column `]` attr-dict `:` type($arrays) `->` type($result)"

    def __init__(self, arrays: SSAValue, column: SSAValue) -> None:
        super().__init__(operands=[arrays, column], result_types=[_column_of(arrays)])

    def verify_(self) -> None:
        if self.result.type != _column_of(self.arrays):
            raise VerifyException(f"a column of these arrays is a {_column_of(self.arrays)}")


def _column_of(arrays: SSAValue) -> RefType:
    if not isinstance(array := element_of(arrays), ArrayType):
        raise VerifyException(f"only arrays have columns, and this holds {array}")
    return RefType(array.element, array.count.data)


def storage_of(ref: SSAValue) -> SSAValue:
    """The whole, where a ref is a column of it."""
    return ref.owner.arrays if isinstance(ref.owner, ColumnOp) else ref
