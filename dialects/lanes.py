"""The `lanes` dialect: the vector operations that xDSL's `llvm` dialect cannot express.

Each is one portable LLVM instruction or intrinsic, and is exported as such.
"""

from typing import cast

from xdsl.dialects.builtin import StringAttr, VectorType, i1, i32
from xdsl.dialects.llvm import LLVMPointerType
from xdsl.ir import Attribute, Dialect, SSAValue
from xdsl.irdl import (
    IRDLOperation,
    attr_def,
    irdl_op_definition,
    operand_def,
    opt_operand_def,
    result_def,
    traits_def,
)
from xdsl.traits import MemoryReadEffect, Pure
from xdsl.utils.exceptions import VerifyException

WIDTH = 16
RELATIONS = ("==", "!=", "<", "<=", ">", ">=")


def of(element: Attribute, width: int = WIDTH) -> VectorType[Attribute]:
    return VectorType(element, [width])


def width_of(vector: SSAValue) -> int:
    return cast(VectorType[Attribute], vector.type).get_shape()[0]


@irdl_op_definition
class SplatOp(IRDLOperation):
    name = "lanes.splat"
    value = operand_def()
    result = result_def(VectorType)
    traits = traits_def(Pure())
    assembly_format = "$value attr-dict `:` type($value) `->` type($result)"

    def __init__(self, value: SSAValue, width: int = WIDTH) -> None:
        super().__init__(operands=[value], result_types=[of(value.type, width)])


@irdl_op_definition
class LoadOp(IRDLOperation):
    """Consecutive elements, or with `indices` a gather. Lanes outside the mask read nothing."""

    name = "lanes.load"
    base = operand_def(LLVMPointerType())
    indices = opt_operand_def(of(i32))
    mask = operand_def(VectorType.constr(i1))
    result = result_def(VectorType)
    traits = traits_def(MemoryReadEffect())
    assembly_format = (
        "$base (`[` $indices^ `]`)? `mask` $mask attr-dict `:` type($mask) `->` type($result)"
    )

    def __init__(
        self, base: SSAValue, indices: SSAValue | None, mask: SSAValue, element: Attribute
    ) -> None:
        super().__init__(operands=[base, indices, mask], result_types=[of(element, width_of(mask))])


@irdl_op_definition
class CompareOp(IRDLOperation):
    """Of signed integers or of floats, with the meaning that C gives the relation."""

    name = "lanes.compare"
    relation = attr_def(StringAttr)
    lhs = operand_def(VectorType)
    rhs = operand_def(VectorType)
    result = result_def(of(i1))
    traits = traits_def(Pure())
    assembly_format = "$lhs $relation $rhs attr-dict `:` type($lhs) `,` type($rhs)"

    def __init__(self, lhs: SSAValue, relation: str, rhs: SSAValue) -> None:
        attributes = {"relation": StringAttr(relation)}
        super().__init__(operands=[lhs, rhs], result_types=[of(i1)], attributes=attributes)

    def verify_(self) -> None:
        if self.relation.data not in RELATIONS or self.lhs.type != self.rhs.type:
            raise VerifyException("expected a relation between two vectors of one type")


Lanes = Dialect("lanes", [CompareOp, LoadOp, SplatOp])
