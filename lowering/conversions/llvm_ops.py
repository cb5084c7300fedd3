"""Short ways to build the `llvm` ops that several conversions need."""

from xdsl.dialects import arith, llvm
from xdsl.dialects.builtin import DenseArrayBase, i64
from xdsl.ir import Attribute, Operation, SSAValue
from xdsl.irdl import IRDLOperation

from ...dialects import llvm_extras
from ...dialects.builder import Builder

POINTER = llvm.LLVMPointerType()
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
"""The `llvm` op that has the same operands and results as an `arith` op."""


def extract(b: Builder, pair: SSAValue, position: int, type_: Attribute) -> SSAValue:
    return b.value(llvm.ExtractValueOp(DenseArrayBase.from_list(i64, [position]), pair, type_))


def intrinsic(b: Builder, name: str, result: Attribute, *arguments: SSAValue) -> SSAValue:
    return b.value(llvm.CallIntrinsicOp(f"llvm.{name}", arguments, [result]))
