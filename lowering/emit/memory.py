"""Addresses, and loads, stores and updates that are atomic where they have to be."""

from collections.abc import Callable

from xdsl.dialects.builtin import IntegerType, i1, i8, i32, i64
from xdsl.ir import Attribute, SSAValue

from ...dialects import graph, rt
from ...dialects.builder import Builder, bits
from ...dialects.control_flow import Operand, named
from ...dialects.graph import Contention

Step = Callable[[SSAValue], tuple[SSAValue, SSAValue]]
"""From an element's value to whether to replace it, and with what."""


def stored_type(element: Attribute) -> Attribute:
    return i8 if element == i1 else i32 if element == graph.ui32 else element


def size_of(element: Attribute) -> int:
    if isinstance(element, graph.ArrayType):
        return element.count.data * size_of(element.element)
    return bits(stored_type(element)) // 8


def offset(
    b: Builder,
    base: SSAValue,
    index: SSAValue | int,
    element: Attribute = i64,
    result: Attribute = rt.ptr,
) -> SSAValue:
    """The address of `base[index]`. A 32-bit index is a vertex, and so never negative."""
    if not isinstance(index, SSAValue) and index == 0 and result == rt.ptr:
        return base
    index = b.cast(b.constant(index, i64), i64, signed=False)
    return b.value(rt.OffsetOp(base, index, size_of(element), result))


def element_address(b: Builder, ref: SSAValue, index: SSAValue | None) -> SSAValue:
    element, stride = graph.element_of(ref), graph.stride_of(ref)
    step = element if stride == 1 else graph.ArrayType(element, stride)
    return offset(b, ref, 0 if index is None else index, step)


def field(
    b: Builder, struct: SSAValue, which: rt.Field, type_: Attribute | None = None
) -> SSAValue:
    """`type_` reads a plain pointer as a ref."""
    if which.varies:
        return named(load(b, member(b, struct, which), which.type), which.name)
    return b.value(rt.FieldOp(struct, which, type_ or which.type))


def member(b: Builder, struct: SSAValue, which: rt.Field) -> SSAValue:
    return b.value(rt.MemberOp(struct, which, rt.ptr))


def set_field(b: Builder, struct: SSAValue, which: rt.Field, value: SSAValue) -> None:
    store(b, member(b, struct, which), which.type, value)


def resolve(b: Builder, handle: SSAValue) -> SSAValue:
    return b.value(rt.ResolveOp(handle))


def scratch(b: Builder, words: int = 1) -> SSAValue:
    return b.value(rt.AllocaOp(words, rt.ptr))


def new_struct(b: Builder, struct: rt.Struct) -> SSAValue:
    return named(b.value(rt.AllocaOp(struct.words, struct.type)), struct.name)


class Slot:
    """A variable on the stack. Outside a parallel region, one that all its threads see."""

    def __init__(self, b: Builder, type_: Attribute, name: str | None) -> None:
        self.b, self.name = b, name
        self.ref = named(b.value(rt.AllocaOp(1, graph.RefType(type_))), name and f"{name}.slot")

    def set(self, value: Operand) -> None:
        value = self.b.constant(value, graph.element_of(self.ref))
        self.b.insert(graph.StoreOp(self.ref, None, value))

    def get(self) -> SSAValue:
        return named(self.b.value(graph.LoadOp(self.ref)), self.name)


def is_null(b: Builder, pointer: SSAValue) -> SSAValue:
    return b.compare(address_of(b, pointer), "==", 0)


def address_of(b: Builder, pointer: SSAValue) -> SSAValue:
    return b.value(rt.AddressOp(pointer))


def load(b: Builder, address: SSAValue, element: Attribute, *, atomic: bool = False) -> SSAValue:
    return _widen(b, b.value(rt.LoadOp(address, stored_type(element), atomic=atomic)), element)


def store(
    b: Builder, address: SSAValue, element: Attribute, value: Operand, *, atomic: bool = False
) -> None:
    stored = _narrow(b, b.constant(value, graph.value_type(element)), element)
    b.insert(rt.StoreOp(address, stored, atomic=atomic))


def _widen(b: Builder, stored: SSAValue, element: Attribute) -> SSAValue:
    if element == i1:
        return b.compare(stored, "!=", 0)
    return b.cast(stored, graph.value_type(element), signed=False)


def _narrow(b: Builder, value: SSAValue, element: Attribute) -> SSAValue:
    return b.cast(value, stored_type(element))


def exchange(b: Builder, kind: rt.Exchange, address: SSAValue, value: SSAValue) -> SSAValue:
    return b.value(rt.ExchangeOp(kind, address, value))


def update(
    b: Builder, address: SSAValue, element: Attribute, contention: Contention | None, step: Step
) -> tuple[SSAValue, SSAValue]:
    """Returns whether the element was replaced, and with what.

    Most updates lose, so even a contended one starts with a plain load, and goes no further then.
    A team of one has no rival, and spares itself the atomic.
    """
    old = b.variable(load(b, address, element, atomic=contention is not None))
    if contention is not Contention.WRITTEN:
        wins, new = step(old.value)
        with b.if_(wins):
            store(b, address, element, new, atomic=contention is not None)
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
    swap = b.insert(rt.CompareAndSwapOp(address, expected, desired))
    return _widen(b, b.bitcast(swap.found, stored_type(element)), element), b.not_(swap.swapped)


def flag_run(b: Builder, ref: SSAValue, vertex: SSAValue) -> None:
    """Note a write to a recycled vector. Its flags end a word before it, and count backwards."""
    run = b.shift_right(b.cast(vertex, i64, signed=False), rt.RUN_SHIFT)
    flag = offset(b, offset(b, ref, -1), b.not_(run), i8)
    with b.if_(b.compare(load(b, flag, i8, atomic=True), "==", 0)):
        b.call("ogc_flag_run", ref, run)


def flag_write(b: Builder, write: graph.Write, ref: SSAValue, index: SSAValue | None) -> None:
    if write.recycled and index:
        flag_run(b, graph.storage_of(ref), index)


def prefetch(b: Builder, address: SSAValue) -> None:
    b.insert(rt.PrefetchOp(address))
