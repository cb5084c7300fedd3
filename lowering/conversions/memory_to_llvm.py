"""The addresses and accesses of `rt` to the `llvm` dialect."""

from collections.abc import Sequence
from functools import cache

from xdsl.context import Context
from xdsl.dialects import llvm
from xdsl.dialects.builtin import (
    DenseArrayBase,
    IntegerAttr,
    IntegerType,
    ModuleOp,
    i1,
    i8,
    i32,
    i64,
)
from xdsl.ir import Attribute, SSAValue
from xdsl.passes import ModulePass

from ...dialects import llvm_extras, rt
from ...dialects.builder import Builder, bits
from ...dialects.llvm_extras import AtomicUpdate, Ordering
from ..rewriting import Rules
from .llvm_ops import POINTER, extract

RULES = Rules()
_UPDATES = {rt.Exchange.SWAP: AtomicUpdate.XCHG, rt.Exchange.ADD: AtomicUpdate.ADD}


# A third of all ops are offsets and accesses, and making their properties costs more than they do.
@cache
def _offset_properties(size: int) -> dict[str, Attribute]:
    unit = IntegerType(8 * size) if size in (1, 2, 4, 8) else llvm.LLVMArrayType(size, i8)
    indices = DenseArrayBase.from_list(i32, [llvm.GEP_USE_SSA_VAL])
    return {"rawConstantIndices": indices, "elem_type": unit, "noWrapFlags": IntegerAttr(0, i32)}


@cache
def _access_properties(alignment: int, atomic: bool) -> dict[str, Attribute]:
    ordering = Ordering.MONOTONIC if atomic else Ordering.NOT_ATOMIC
    return {"alignment": IntegerAttr(alignment, i64), "ordering": IntegerAttr(ordering.value, i64)}


@RULES.replaces(rt.AllocaOp)
def _alloca(b: Builder, op: rt.AllocaOp) -> SSAValue:
    return b.value(llvm.AllocaOp(b.constant(op.words.value.data, i64), i64, alignment=8))


@RULES.replaces(rt.NullOp)
def _null(b: Builder, op: rt.NullOp) -> SSAValue:
    return b.value(llvm.ZeroOp.create(result_types=[POINTER]))


@RULES.replaces(rt.OffsetOp)
def _offset(b: Builder, op: rt.OffsetOp) -> SSAValue:
    properties = _offset_properties(op.size.value.data)
    return b.value(
        llvm.GEPOp.create(operands=op.operands, result_types=[POINTER], properties=properties)
    )


@RULES.replaces(rt.AddressOp)
def _address(b: Builder, op: rt.AddressOp) -> SSAValue:
    return b.value(llvm.PtrToIntOp(op.pointer))


@RULES.replaces(rt.LoadOp, rt.StoreOp)
def _access(b: Builder, op: rt.LoadOp | rt.StoreOp) -> Sequence[SSAValue]:
    """Both dialects have their operands in one order."""
    kind, value = (
        (llvm.LoadOp, op.result) if isinstance(op, rt.LoadOp) else (llvm.StoreOp, op.value)
    )
    properties = _access_properties(4 if op.unaligned else bits(value.type) // 8, bool(op.atomic))
    return b.insert(
        kind.create(operands=op.operands, result_types=op.result_types, properties=properties)
    ).results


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


class ConvertMemoryToLLVM(ModulePass):
    name = "convert-memory-to-llvm"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        RULES.apply(op)
