"""Addresses, and loads, stores and updates that are atomic where they have to be."""

from collections.abc import Callable

from xdsl.dialects import llvm
from xdsl.dialects.builtin import (
    DenseArrayBase,
    IntegerType,
    UnrealizedConversionCastOp,
    i1,
    i8,
    i32,
    i64,
)
from xdsl.ir import Attribute, SSAValue

from ...dialects import graph, llvm_extras, rt
from ...dialects.builder import Builder, bits
from ...dialects.control_flow import Operand
from ...dialects.layout import RUN_SHIFT
from ...dialects.llvm_extras import Ordering

Step = Callable[[SSAValue], tuple[SSAValue, SSAValue]]
"""From an element's value to whether to replace it, and with what."""


def stored_type(element: Attribute) -> Attribute:
    return i8 if element == i1 else i32 if element == graph.ui32 else element


def size_of(element: Attribute) -> int:
    return bits(stored_type(element)) // 8


def reinterpret(b: Builder, value: SSAValue, type_: Attribute) -> SSAValue:
    """Between a pointer and a handle or ref, which all become pointers in the end."""
    if value.type == type_:
        return value
    return b.value(UnrealizedConversionCastOp.get([value], [type_]))


def offset(b: Builder, base: SSAValue, index: SSAValue | int, element: Attribute = i64) -> SSAValue:
    """The address of `base[index]`. A 32-bit index is a vertex, and so never negative."""
    base = reinterpret(b, base, rt.ptr)
    if isinstance(index, SSAValue):
        index = b.cast(index, i64, signed=False)
    elif index == 0:
        return base
    unit = IntegerType(8 * size_of(element))
    return b.value(llvm.GEPOp.from_mixed_indices(base, [index], unit))


def element_address(b: Builder, ref: SSAValue, index: SSAValue | None) -> SSAValue:
    return offset(b, ref, 0 if index is None else index, graph.element_of(ref))


def field(b: Builder, struct: SSAValue, word: int, type_: Attribute = rt.ptr) -> SSAValue:
    return b.value(rt.FieldOp(struct, word, type_))


def resolve(b: Builder, handle: SSAValue) -> SSAValue:
    return b.value(rt.ResolveOp(handle))


def scratch(b: Builder, words: int = 1) -> SSAValue:
    """Stack space. Inside a parallel region, each thread has its own."""
    return b.value(llvm.AllocaOp(b.constant(words, i64), i64, alignment=8))


def is_null(b: Builder, pointer: SSAValue) -> SSAValue:
    return b.compare(address_of(b, pointer), "==", 0)


def address_of(b: Builder, pointer: SSAValue) -> SSAValue:
    return b.value(llvm.PtrToIntOp(reinterpret(b, pointer, rt.ptr)))


def _ordering(atomic: bool) -> int:
    return Ordering.MONOTONIC if atomic else Ordering.NOT_ATOMIC


def load(b: Builder, address: SSAValue, element: Attribute, *, atomic: bool = False) -> SSAValue:
    op = llvm.LoadOp(address, stored_type(element), size_of(element), _ordering(atomic))
    return _widen(b, b.value(op), element)


def store(
    b: Builder, address: SSAValue, element: Attribute, value: Operand, *, atomic: bool = False
) -> None:
    stored = _narrow(b, b.constant(value, graph.value_type(element)), element)
    b.insert(llvm.StoreOp(stored, address, size_of(element), _ordering(atomic)))


def _widen(b: Builder, stored: SSAValue, element: Attribute) -> SSAValue:
    if element == i1:
        return b.compare(stored, "!=", 0)
    return b.cast(stored, graph.value_type(element), signed=False)


def _narrow(b: Builder, value: SSAValue, element: Attribute) -> SSAValue:
    return b.cast(value, stored_type(element))


def exchange(b: Builder, kind: str, address: SSAValue, value: SSAValue) -> SSAValue:
    return b.value(llvm_extras.AtomicRMWOp(kind, address, value))


def update(
    b: Builder, address: SSAValue, element: Attribute, sharing: str | None, step: Step
) -> tuple[SSAValue, SSAValue]:
    """Returns whether the element was replaced, and with what.

    Most updates lose, so even a contended one starts with a plain load, and goes no further then.
    A team of one has no rival, and spares itself the atomic.
    """
    old = b.variable(load(b, address, element, atomic=sharing is not None))
    if sharing != "written":
        wins, new = step(old.value)
        with b.if_(wins):
            store(b, address, element, new, atomic=sharing is not None)
        return wins, new
    wins, new = b.variable(b.flag(False)), b.variable(old.value)
    with b.while_() as loop:
        wins.value, new.value = step(old.value)
        lost_race = b.variable(b.flag(False))
        with b.if_(wins.value):
            with b.if_(b.compare(b.value(rt.TeamSizeOp()), "==", 1)):
                store(b, address, element, new.value, atomic=True)
            with b.else_():
                old.value, lost_race.value = _swap(b, address, element, old.value, new.value)
        loop.test(lost_race.value)
    return wins.value, new.value


def _swap(
    b: Builder, address: SSAValue, element: Attribute, old: SSAValue, new: SSAValue
) -> tuple[SSAValue, SSAValue]:
    """Returns what was there, and whether that was not `old`."""
    word = IntegerType(8 * size_of(element))
    expected, desired = (b.bitcast(_narrow(b, value, element), word) for value in (old, new))
    pair = b.value(llvm_extras.AtomicCmpXchgOp(address, expected, desired))
    found = b.bitcast(extract(b, pair, 0, word), stored_type(element))
    return _widen(b, found, element), b.not_(extract(b, pair, 1, i1))


def flag_run(b: Builder, ref: SSAValue, vertex: SSAValue) -> None:
    """Note a write to a recycled vector. Its flags stand before it, counted backwards."""
    run = b.shift_right(b.cast(vertex, i64, signed=False), RUN_SHIFT)
    flag = offset(b, ref, b.not_(run), i8)
    with b.if_(b.compare(load(b, flag, i8, atomic=True), "==", 0)):  # keeps the line shared
        store(b, flag, i8, 1, atomic=True)


def extract(b: Builder, pair: SSAValue, position: int, type_: Attribute) -> SSAValue:
    return b.value(llvm.ExtractValueOp(DenseArrayBase.from_list(i64, [position]), pair, type_))


def intrinsic(b: Builder, name: str, result: Attribute, *arguments: SSAValue) -> SSAValue:
    return b.value(llvm.CallIntrinsicOp(name, arguments, [result]))


def nearly_always(b: Builder, holds: SSAValue) -> SSAValue:
    """LLVM takes a cold call for one case in sixteen, and gives up registers for it."""
    return intrinsic(b, "llvm.expect.i1", i1, holds, b.flag(True))


def prefetch(b: Builder, address: SSAValue) -> None:
    for_reading, keep_close, data = (b.constant(flag, i32) for flag in (0, 3, 1))
    b.insert(llvm.CallIntrinsicOp("llvm.prefetch.p0", [address, for_reading, keep_close, data], []))
