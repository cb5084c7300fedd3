"""The addresses and accesses of `rt` to the `llvm` dialect."""

from dataclasses import dataclass

from xdsl.context import Context
from xdsl.dialects import llvm
from xdsl.dialects.builtin import (
    IntegerType,
    ModuleOp,
    i1,
    i8,
    i32,
    i64,
)
from xdsl.ir import SSAValue
from xdsl.passes import ModulePass

from ...dialects import llvm_extras, rt
from ...dialects.builder import Builder, bits
from ...dialects.llvm_extras import AtomicUpdate, Ordering
from ..rewriting import Rules
from .llvm_ops import POINTER, extract

RULES = Rules()
_UPDATES = {rt.Exchange.SWAP: AtomicUpdate.XCHG, rt.Exchange.ADD: AtomicUpdate.ADD}


@RULES.replaces(rt.AllocaOp)
def _alloca(b: Builder, op: rt.AllocaOp) -> SSAValue:
    return b.value(llvm.AllocaOp(b.constant(op.words.value.data, i64), i64, alignment=8))


@RULES.replaces(rt.NullOp)
def _null(b: Builder, op: rt.NullOp) -> SSAValue:
    return b.value(llvm.ZeroOp.create(result_types=[POINTER]))


@RULES.replaces(rt.OffsetOp)
def _offset(b: Builder, op: rt.OffsetOp) -> SSAValue:
    size = op.size.value.data
    unit = IntegerType(8 * size) if size in (1, 2, 4, 8) else llvm.LLVMArrayType(size, i8)
    return b.value(llvm.GEPOp.from_mixed_indices(op.base, [op.index], unit))


@RULES.replaces(rt.AddressOp)
def _address(b: Builder, op: rt.AddressOp) -> SSAValue:
    return b.value(llvm.PtrToIntOp(op.pointer))


def _alignment_and_ordering(op: rt.LoadOp | rt.StoreOp, value: SSAValue) -> tuple[int, int]:
    alignment = 4 if op.unaligned else bits(value.type) // 8
    return alignment, Ordering.MONOTONIC if op.atomic else Ordering.NOT_ATOMIC


@RULES.replaces(rt.LoadOp)
def _load(b: Builder, op: rt.LoadOp) -> SSAValue:
    return b.value(llvm.LoadOp(op.address, op.result.type, *_alignment_and_ordering(op, op.result)))


@RULES.replaces(rt.StoreOp)
def _store(b: Builder, op: rt.StoreOp) -> None:
    b.insert(llvm.StoreOp(op.value, op.address, *_alignment_and_ordering(op, op.value)))


@RULES.replaces(rt.ExchangeOp)
def _exchange(b: Builder, op: rt.ExchangeOp) -> SSAValue:
    return b.value(llvm_extras.AtomicRMWOp(_UPDATES[op.kind.data], op.address, op.value))


@RULES.replaces(rt.CompareAndSwapOp)
def _compare_and_swap(b: Builder, op: rt.CompareAndSwapOp) -> tuple[SSAValue, SSAValue]:
    pair = b.value(llvm_extras.AtomicCmpXchgOp(op.address, op.expected, op.desired))
    return extract(b, pair, 0, op.found.type), extract(b, pair, 1, i1)


@RULES.replaces(rt.PrefetchOp)
def _prefetch(b: Builder, op: rt.PrefetchOp) -> None:
    for_reading, keep_close, data = (b.constant(flag, i32) for flag in (0, 3, 1))
    arguments = [op.address, for_reading, keep_close, data]
    b.insert(llvm.CallIntrinsicOp("llvm.prefetch.p0", arguments, []))


@dataclass(frozen=True)
class ConvertMemoryToLLVM(ModulePass):
    name = "convert-memory-to-llvm"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        RULES.apply(op)
