"""The `lanes` dialect to the `llvm` dialect."""

from typing import Any

from xdsl.context import Context
from xdsl.dialects import llvm
from xdsl.dialects.builtin import (
    DenseArrayBase,
    DenseIntOrFPElementsAttr,
    IntegerAttr,
    ModuleOp,
    i32,
    i64,
)
from xdsl.ir import SSAValue
from xdsl.passes import ModulePass

from ...dialects import lanes, llvm_extras
from ...dialects.builder import Builder, bits, cast_op, is_float
from ...dialects.relations import FLOAT_PREDICATES, INTEGER_PREDICATES
from ..rewriting import Rules
from .llvm_ops import SAME_SHAPE, intrinsic

RULES = Rules()


@RULES.replaces(lanes.SplatOp)
def _splat(b: Builder, op: lanes.SplatOp) -> SSAValue:
    undefined = b.value(llvm.UndefOp(op.result.type))
    first = b.value(llvm.InsertElementOp(undefined, op.value, b.constant(0, i32)))
    always_lane_zero = DenseArrayBase.from_list(i32, [0] * lanes.width_of(op.result))
    return b.value(llvm.ShuffleVectorOp(first, first, always_lane_zero, op.result.type))


@RULES.replaces(lanes.CompareOp)
def _compare(b: Builder, op: lanes.CompareOp) -> SSAValue:
    if is_float(lanes.element_of(op.lhs)):
        kind, flag = llvm.FCmpOp, llvm.FCmpPredicateFlag(FLOAT_PREDICATES[op.relation.data])
    else:
        kind, flag = llvm.ICmpOp, llvm.ICmpPredicateFlag(INTEGER_PREDICATES[op.relation.data])
    properties = {"predicate": IntegerAttr(flag.to_int(), i64)}
    return b.value(
        kind.create(operands=op.operands, result_types=op.result_types, properties=properties)
    )


@RULES.replaces(lanes.ExtremeOp)
def _extreme(b: Builder, op: lanes.ExtremeOp) -> SSAValue:
    element = op.result.type
    kind = ("f" if is_float(element) else "s") + ("max" if op.greatest else "min")
    name = f"vector.reduce.{kind}.v{lanes.width_of(op.value)}{element}"
    return intrinsic(b, name, element, op.value)


@RULES.replaces(lanes.CastOp)
def _cast(b: Builder, op: lanes.CastOp) -> SSAValue:
    source, target = map(lanes.element_of, (op.value, op.result))
    kind = SAME_SHAPE[cast_op(source, target, signed=op.unsigned is None)]
    return b.value(kind.create(operands=op.operands, result_types=op.result_types))


@RULES.replaces(lanes.BitcastOp)
def _bitcast(b: Builder, op: lanes.BitcastOp) -> SSAValue:
    return b.value(llvm.BitcastOp(op.value, op.result.type))


def _zeros(b: Builder, like: SSAValue) -> SSAValue:
    type_: Any = like.type
    zero: Any = 0.0 if is_float(lanes.element_of(like)) else 0
    return b.value(llvm.ConstantOp(DenseIntOrFPElementsAttr.from_list(type_, [zero]), type_))


@RULES.replaces(lanes.LoadOp)
def _load(b: Builder, op: lanes.LoadOp) -> SSAValue:
    size = bits(lanes.element_of(op.result)) // 8
    return b.value(llvm_extras.MaskedLoadOp(op.base, op.mask, _zeros(b, op.result), size))


@RULES.replaces(lanes.GatherOp)
def _gather(b: Builder, op: lanes.GatherOp) -> SSAValue:
    """Lane by lane. NEON has no gather, and that of most other CPUs is no faster than this."""
    element, gathered = lanes.element_of(op.result), b.value(llvm.UndefOp(op.result.type))
    step = llvm.LLVMArrayType(op.stride.value.data, element) if op.stride else element
    for number in range(lanes.width_of(op.result)):
        lane = b.constant(number, i32)
        extract = llvm_extras.ExtractElementOp.create(
            operands=[op.indices, lane], result_types=[i32]
        )
        index = b.cast(b.value(extract), i64, signed=False)
        address = b.value(llvm.GEPOp.from_mixed_indices(op.base, [index], step))
        loaded = llvm.LoadOp(address, element, bits(element) // 8)
        gathered = b.value(llvm.InsertElementOp(gathered, b.value(loaded), lane))
    return gathered


class ConvertLanesToLLVM(ModulePass):
    name = "convert-lanes-to-llvm"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        RULES.apply(op)
