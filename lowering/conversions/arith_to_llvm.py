"""`arith`, `math` and `cf` to the `llvm` dialect, op for op."""

from dataclasses import dataclass

from xdsl.context import Context
from xdsl.dialects import arith, cf, llvm, math
from xdsl.dialects.builtin import IntegerAttr, ModuleOp, i64
from xdsl.ir import Operation, SSAValue
from xdsl.irdl import IRDLOperation
from xdsl.passes import ModulePass

from ...dialects import llvm_extras
from ...dialects.builder import Builder
from ..emit import memory
from ..rewriting import Rules, rewrite

RULES = Rules()

SAME_SHAPE: dict[type[Operation], type[IRDLOperation]] = {
    arith.AddfOp: llvm.FAddOp,
    arith.AddiOp: llvm.AddOp,
    arith.AndIOp: llvm.AndOp,
    arith.BitcastOp: llvm.BitcastOp,
    arith.DivfOp: llvm.FDivOp,
    arith.DivSIOp: llvm.SDivOp,
    arith.ExtFOp: llvm.FPExtOp,
    arith.ExtSIOp: llvm.SExtOp,
    arith.ExtUIOp: llvm.ZExtOp,
    arith.FPToSIOp: llvm_extras.FPToSIOp,
    arith.MulfOp: llvm.FMulOp,
    arith.MuliOp: llvm.MulOp,
    arith.NegfOp: llvm.FNegOp,
    arith.OrIOp: llvm.OrOp,
    arith.RemSIOp: llvm.SRemOp,
    arith.SelectOp: llvm.SelectOp,
    arith.ShLIOp: llvm.ShlOp,
    arith.ShRSIOp: llvm.AShrOp,
    arith.ShRUIOp: llvm.LShrOp,
    arith.SIToFPOp: llvm.SIToFPOp,
    arith.SubfOp: llvm.FSubOp,
    arith.SubiOp: llvm.SubOp,
    arith.TruncFOp: llvm.FPTruncOp,
    arith.TruncIOp: llvm.TruncOp,
    arith.XOrIOp: llvm.XOrOp,
}
INTRINSICS: dict[type[Operation], str] = {
    arith.MaxnumfOp: "maxnum",
    arith.MaxSIOp: "smax",
    arith.MinnumfOp: "minnum",
    arith.MinSIOp: "smin",
    math.AbsFOp: "fabs",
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


@RULES.replaces(*INTRINSICS)
def _intrinsic(b: Builder, op: Operation) -> SSAValue:
    type_ = op.result_types[0]
    return memory.intrinsic(b, f"llvm.{INTRINSICS[type(op)]}.{type_}", type_, *op.operands)


@RULES.replaces(arith.ConstantOp)
def _constant(b: Builder, op: arith.ConstantOp) -> SSAValue:
    return b.value(
        llvm.ConstantOp.create(properties={"value": op.value}, result_types=op.result_types)
    )


@RULES.replaces(arith.CmpiOp, arith.CmpfOp)
def _compare(b: Builder, op: arith.CmpiOp | arith.CmpfOp) -> SSAValue:
    """Both dialects number their predicates alike."""
    kind = llvm.ICmpOp if isinstance(op, arith.CmpiOp) else llvm.FCmpOp
    return b.value(kind(op.lhs, op.rhs, IntegerAttr(op.predicate.value.data, i64)))


@RULES.replaces(cf.BranchOp)
def _branch(b: Builder, op: cf.BranchOp) -> None:
    b.insert(llvm.BrOp(op.successor, *op.arguments))


@RULES.replaces(cf.ConditionalBranchOp)
def _conditional_branch(b: Builder, op: cf.ConditionalBranchOp) -> None:
    b.insert(
        llvm.CondBrOp(op.cond, op.then_block, op.then_arguments, op.else_block, op.else_arguments)
    )


@dataclass(frozen=True)
class ConvertArithToLLVM(ModulePass):
    name = "convert-arith-to-llvm"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        rewrite(op, RULES, once=True)
