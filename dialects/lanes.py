"""The `lanes` dialect: the operations on vectors that xDSL's `arith` cannot express."""

from typing import ClassVar, cast

from xdsl.dialects.builtin import I64, IntegerAttr, UnitAttr, VectorType, i1, i32, i64
from xdsl.dialects.utils import EnumAttribute
from xdsl.ir import Attribute, Dialect, SpacedOpaqueSyntaxAttribute, SSAValue
from xdsl.irdl import (
    IRDLOperation,
    VarConstraint,
    attr_def,
    base,
    irdl_attr_definition,
    irdl_op_definition,
    operand_def,
    opt_attr_def,
    result_def,
    traits_def,
)
from xdsl.traits import MemoryReadEffect, Pure
from xdsl.utils.exceptions import VerifyException

from .relations import Relation

WIDTH = 16


def of(element: Attribute, width: int = WIDTH) -> VectorType[Attribute]:
    return VectorType(element, [width])


def width_of(vector: SSAValue) -> int:
    return cast(VectorType[Attribute], vector.type).get_shape()[0]


def element_of(vector: SSAValue) -> Attribute:
    return cast(VectorType[Attribute], vector.type).element_type


@irdl_attr_definition
class RelationAttr(EnumAttribute[Relation], SpacedOpaqueSyntaxAttribute):
    """What a `lanes.compare` tests."""

    name = "lanes.relation"


@irdl_op_definition
class SplatOp(IRDLOperation):
    """One value in every lane.

    %limits = lanes.splat %limit : i32 -> vector<16xi32>
    """

    name = "lanes.splat"
    value = operand_def()
    result = result_def(VectorType)
    traits = traits_def(Pure())
    assembly_format = "$value attr-dict `:` type($value) `->` type($result)"

    def __init__(self, value: SSAValue, width: int = WIDTH) -> None:
        super().__init__(operands=[value], result_types=[of(value.type, width)])


@irdl_op_definition
class LoadOp(IRDLOperation):
    """Consecutive elements. Lanes outside the mask read nothing.

    %targets = lanes.load %row mask %present : !rt.ptr, vector<8xi1> -> vector<8xi32>
    """

    name = "lanes.load"
    base = operand_def()
    mask = operand_def(VectorType.constr(i1))
    result = result_def(VectorType)
    traits = traits_def(MemoryReadEffect())
    assembly_format = (
        "$base `mask` $mask attr-dict `:` type($base) `,` type($mask) `->` type($result)"
    )

    def __init__(self, base: SSAValue, mask: SSAValue, element: Attribute) -> None:
        super().__init__(operands=[base, mask], result_types=[of(element, width_of(mask))])


@irdl_op_definition
class GatherOp(IRDLOperation):
    """An element for each index. It has no mask, so it needs no branch on a CPU without gathers.

    With a `stride`, each index counts that many elements.

        %old = lanes.gather %dist[%targets] : !graph.ref<i32>, vector<8xi32> -> vector<8xi32>
    """

    name = "lanes.gather"
    base = operand_def()
    indices = operand_def(VectorType.constr(i32))
    stride = opt_attr_def(IntegerAttr[I64])
    result = result_def(VectorType)
    traits = traits_def(MemoryReadEffect())
    assembly_format = (
        "$base `[` $indices `]` attr-dict `:` type($base) `,` type($indices) `->` type($result)"
    )

    def __init__(self, base: SSAValue, indices: SSAValue, element: Attribute, stride: int) -> None:
        super().__init__(
            operands=[base, indices],
            result_types=[of(element, width_of(indices))],
            attributes={"stride": None if stride == 1 else IntegerAttr(stride, i64)},
        )


@irdl_op_definition
class CompareOp(IRDLOperation):
    """Compare signed integers or floats, lane by lane, as C would.

    %wins = lanes.compare lt %new, %old : vector<16xi32> -> vector<16xi1>
    """

    name = "lanes.compare"
    relation = attr_def(RelationAttr)
    T: ClassVar = VarConstraint("T", base(VectorType))
    lhs = operand_def(T)
    rhs = operand_def(T)
    result = result_def(VectorType.constr(i1))
    traits = traits_def(Pure())
    assembly_format = "$relation $lhs `,` $rhs attr-dict `:` type($lhs) `->` type($result)"

    def __init__(self, lhs: SSAValue, relation: Relation, rhs: SSAValue) -> None:
        attributes = {"relation": RelationAttr(relation)}
        super().__init__(
            operands=[lhs, rhs], result_types=[of(i1, width_of(lhs))], attributes=attributes
        )

    def verify_(self) -> None:
        if width_of(self.lhs) != width_of(self.result):
            raise VerifyException("expected a flag for each lane")


@irdl_op_definition
class ExtremeOp(IRDLOperation):
    """The least of the lanes, or the `greatest`. A NaN does not count.

    %key = lanes.extreme %priorities : vector<16xi32> -> i32
    """

    name = "lanes.extreme"
    value = operand_def(VectorType)
    greatest = opt_attr_def(UnitAttr)
    result = result_def()
    traits = traits_def(Pure())
    assembly_format = "$value attr-dict `:` type($value) `->` type($result)"

    def __init__(self, value: SSAValue, *, greatest: bool) -> None:
        super().__init__(
            operands=[value],
            result_types=[element_of(value)],
            attributes={"greatest": UnitAttr() if greatest else None},
        )


@irdl_op_definition
class CastOp(IRDLOperation):
    """Convert each lane to another number type, without a check.

    %wide = lanes.cast %narrow {unsigned} : vector<16xi32> -> vector<16xi64>
    """

    name = "lanes.cast"
    value = operand_def(VectorType)
    unsigned = opt_attr_def(UnitAttr)
    result = result_def(VectorType)
    traits = traits_def(Pure())
    assembly_format = "$value attr-dict `:` type($value) `->` type($result)"

    def __init__(self, value: SSAValue, element: Attribute, *, signed: bool = True) -> None:
        super().__init__(
            operands=[value],
            result_types=[of(element, width_of(value))],
            attributes={"unsigned": None if signed else UnitAttr()},
        )


@irdl_op_definition
class BitcastOp(IRDLOperation):
    """The same bits as another type, such as a flag for each lane as one integer.

    %mask = lanes.bitcast %flags : vector<16xi1> -> i16
    """

    name = "lanes.bitcast"
    value = operand_def()
    result = result_def()
    traits = traits_def(Pure())
    assembly_format = "$value attr-dict `:` type($value) `->` type($result)"

    def __init__(self, value: SSAValue, result: Attribute) -> None:
        super().__init__(operands=[value], result_types=[result])


Lanes = Dialect(
    "lanes", [BitcastOp, CastOp, CompareOp, ExtremeOp, GatherOp, LoadOp, SplatOp], [RelationAttr]
)
