"""`arith`, `math` and `cf` to the `llvm` dialect, op for op."""

from xdsl.context import Context
from xdsl.dialects import arith, cf, llvm, math
from xdsl.dialects.builtin import ModuleOp, VectorType, i1
from xdsl.ir import Attribute, Operation, SSAValue
from xdsl.passes import ModulePass

from ...dialects.builder import Builder
from ..rewriting import Rules, erase, find, replace
from .llvm_ops import SAME_SHAPE, intrinsic

RULES = Rules()

_INTRINSICS: dict[type[Operation], str] = {
    arith.MaxnumfOp: "maxnum",
    arith.MaxSIOp: "smax",
    arith.MinnumfOp: "minnum",
    arith.MinSIOp: "smin",
    math.AbsFOp: "fabs",
    math.CtPopOp: "ctpop",
    math.PowFOp: "pow",
    **{
        op: op.name.removeprefix("math.")
        for op in (
            *(math.AcosOp, math.AsinOp, math.Atan2Op, math.AtanOp, math.CeilOp, math.CosOp),
            *(math.ExpOp, math.FloorOp, math.Log10Op, math.Log2Op, math.LogOp, math.RoundOp),
            *(math.SinOp, math.SqrtOp, math.TanOp, math.TruncOp),
        )
    },
}


@RULES.replaces(*SAME_SHAPE)
def _same_shape(b: Builder, op: Operation) -> SSAValue:
    return b.value(SAME_SHAPE[type(op)].create(operands=op.operands, result_types=op.result_types))


@RULES.replaces(*_INTRINSICS)
def _intrinsic(b: Builder, op: Operation) -> SSAValue:
    type_ = op.result_types[0]
    suffix = (
        f"v{type_.get_shape()[0]}{type_.element_type}" if isinstance(type_, VectorType) else type_
    )
    return intrinsic(b, f"{_INTRINSICS[type(op)]}.{suffix}", type_, *op.operands)


@RULES.replaces(math.CountTrailingZerosOp)
def _trailing_zeros(b: Builder, op: math.CountTrailingZerosOp) -> SSAValue:
    type_, zero_is_poison = op.result.type, b.flag(False)
    return intrinsic(b, f"cttz.{type_}", type_, op.operand, zero_is_poison)


@RULES.replaces(arith.CmpiOp, arith.CmpfOp)
def _compare(b: Builder, op: arith.CmpiOp | arith.CmpfOp) -> SSAValue:
    """Both dialects number their predicates alike."""
    kind = llvm.ICmpOp if isinstance(op, arith.CmpiOp) else llvm.FCmpOp
    return b.value(
        kind.create(operands=op.operands, result_types=[i1], properties={"predicate": op.predicate})
    )


@RULES.replaces(cf.BranchOp)
def _branch(b: Builder, op: cf.BranchOp) -> None:
    b.insert(llvm.BrOp.create(operands=op.operands, successors=op.successors))


@RULES.replaces(cf.ConditionalBranchOp)
def _conditional_branch(b: Builder, op: cf.ConditionalBranchOp) -> None:
    sizes = dict(op.properties)  # of the groups of operands, which are the same
    b.insert(llvm.CondBrOp.create(operands=op.operands, successors=op.successors, properties=sizes))


def _convert_constants(function: Operation) -> None:
    """Each number once, at the start. Those that no op uses go."""
    made: dict[Attribute, SSAValue] = {}
    for op in find(function, arith.ConstantOp):
        if op.result.first_use is None:
            erase(op)
            continue
        if op.value not in made:
            entry = function.regions[0].blocks[0]
            assert entry.first_op is not None
            new = llvm.ConstantOp.create(
                result_types=op.result_types, properties={"value": op.value}
            )
            made[op.value] = Builder(entry.first_op).value(new)
        replace(op, [made[op.value]])


class ConvertArithToLLVM(ModulePass):
    name = "convert-arith-to-llvm"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        RULES.apply(op)
        for function in op.ops:
            _convert_constants(function)
