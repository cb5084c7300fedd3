"""Appending to the runtime's growing lists, inline until one has to grow."""

from collections.abc import Callable, Generator
from contextlib import contextmanager

from xdsl.dialects.builtin import i8, i32
from xdsl.ir import Attribute, SSAValue

from ...dialects import rt
from ...dialects.builder import Builder
from ...dialects.rt import LIST
from . import memory


def has_room(b: Builder, list_: SSAValue) -> SSAValue:
    tail, end = (memory.field(b, list_, which) for which in (LIST.tail, LIST.end))
    return b.compare(memory.address_of(b, tail), "!=", memory.address_of(b, end))


def reserve(
    b: Builder,
    list_: SSAValue,
    size: int,
    slow_path: Callable[[], SSAValue],
    usable: SSAValue | None = None,
) -> SSAValue:
    """The address of `size` new bytes at the list's tail."""
    tail, fits = memory.field(b, list_, LIST.tail), has_room(b, list_)
    slot = b.variable(tail)
    with b.if_(fits if usable is None else b.and_(usable, fits)):
        memory.set_field(b, list_, LIST.tail, memory.offset(b, tail, size, i8))
    with b.else_():
        slot.value = slow_path()
    return slot.value


def make_room(b: Builder, list_: SSAValue, size: SSAValue) -> SSAValue:
    """The list's tail, with at least `size` free bytes after it."""
    tail, end = (
        memory.address_of(b, memory.field(b, list_, which)) for which in (LIST.tail, LIST.end)
    )
    with b.if_(b.compare(b.sub(end, tail), "<", size)):
        b.call("ogc_list_reserve", list_, size)
    return memory.field(b, list_, LIST.tail)


def append(b: Builder, list_: SSAValue, vertex: SSAValue) -> None:
    slot = reserve(b, list_, 4, lambda: b.call("ogc_list_append", list_, 4))
    memory.store(b, slot, i32, vertex)


def append_once(
    b: Builder,
    list_: SSAValue,
    vertex: SSAValue,
    flags: SSAValue,
    flag: Attribute,
    *,
    contended: bool,
) -> None:
    """Append the vertex unless its flag is set, and set the flag."""
    address = memory.offset(b, flags, vertex, flag)
    first = b.variable(b.compare(memory.load(b, address, flag, atomic=contended), "==", 0))
    with b.if_(first.value):
        if contended:
            first.value = b.compare(
                memory.exchange(b, rt.Exchange.SWAP, address, b.constant(1, flag)), "==", 0
            )
        else:
            memory.store(b, address, flag, 1)
    with b.if_(first.value):
        append(b, list_, vertex)


@contextmanager
def each(b: Builder, list_: SSAValue) -> Generator[SSAValue]:
    begin = memory.field(b, list_, LIST.begin)
    size = b.sub(
        memory.address_of(b, memory.field(b, list_, LIST.tail)), memory.address_of(b, begin)
    )
    with b.for_(0, b.shift_right(size, 2)) as i:
        yield memory.load(b, memory.offset(b, begin, i, i32), i32)


def clear(b: Builder, list_: SSAValue) -> None:
    begin = memory.field(b, list_, LIST.begin)
    memory.set_field(b, list_, LIST.tail, begin)
