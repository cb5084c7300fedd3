"""Vectors of lanes. Between operations a mask is an integer, with a bit for each lane."""

from collections.abc import Generator
from contextlib import contextmanager

from xdsl.dialects import math
from xdsl.dialects.builtin import IntegerType, UnitAttr, i1, i32, i64
from xdsl.ir import Attribute, SSAValue

from ...dialects import graph, lanes, rt
from ...dialects.builder import Builder, bits
from ...dialects.control_flow import Operand
from ...dialects.relations import BY_SYMBOL
from . import memory

MASK = IntegerType(lanes.WIDTH)


def splat(b: Builder, value: SSAValue, width: int = lanes.WIDTH) -> SSAValue:
    return b.value(lanes.SplatOp(value, width))


def like(b: Builder, vector: SSAValue, other: Operand) -> SSAValue:
    """A number as a vector of the same type. A vector passes through."""
    return (
        other
        if isinstance(other, SSAValue)
        else splat(b, b.constant(other, lanes.element_of(vector)), lanes.width_of(vector))
    )


def compare(b: Builder, vector: SSAValue, symbol: str, other: Operand) -> SSAValue:
    return b.value(lanes.CompareOp(vector, BY_SYMBOL[symbol], like(b, vector, other)))


def select(b: Builder, flags: SSAValue, chosen: SSAValue, other: SSAValue) -> SSAValue:
    """By bits, since xDSL's selects take no vector of flags. LLVM makes one of it again."""
    if lanes.element_of(chosen) == i1:
        return b.xor(other, b.and_(flags, b.xor(chosen, other)))
    word = IntegerType(bits(lanes.element_of(chosen)))
    ones = b.value(lanes.CastOp(flags, word, signed=False))
    mask = b.sub(like(b, ones, 0), ones)
    first, second = (b.value(lanes.BitcastOp(each, ones.type)) for each in (chosen, other))
    return b.value(lanes.BitcastOp(b.xor(second, b.and_(mask, b.xor(first, second))), chosen.type))


def flags(b: Builder, mask: SSAValue) -> SSAValue:
    return b.value(lanes.BitcastOp(mask, lanes.of(i1, bits(mask.type))))


def mask_of(b: Builder, flags: SSAValue) -> SSAValue:
    return b.value(lanes.BitcastOp(flags, IntegerType(lanes.width_of(flags))))


def first_lanes(b: Builder, count: SSAValue, width: int = lanes.WIDTH) -> SSAValue:
    mask = b.sub(b.shift_left(b.constant(1, i32), b.cast(count, i32)), 1)
    return b.cast(mask, IntegerType(width))


def count_lanes(b: Builder, mask: SSAValue) -> SSAValue:
    return b.value(math.CtPopOp(b.cast(mask, i64, signed=False)))


@contextmanager
def each_lane(b: Builder, mask: SSAValue) -> Generator[SSAValue]:
    """Used instead of `vector.compress`, which LLVM 22 miscompiles where it has to split it."""
    left = b.variable(b.cast(mask, i64, signed=False))
    with b.while_() as each:
        each.test(b.compare(left.value, "!=", 0))
        yield b.value(math.CountTrailingZerosOp(left.value))
        left.value = b.and_(left.value, b.sub(left.value, 1))


def load(
    b: Builder,
    base: SSAValue,
    indices: SSAValue | None,
    mask: SSAValue,
    element: Attribute,
    stride: int = 1,
) -> SSAValue:
    stored, wide = memory.stored_type(element), graph.value_type(element)
    loaded = b.value(lanes.LoadOp(base, indices, flags(b, mask), stored, stride))
    return loaded if wide == stored else b.value(lanes.CastOp(loaded, wide, signed=False))


def load_all(b: Builder, address: SSAValue, element: Attribute) -> SSAValue:
    stored, wide = memory.stored_type(element), graph.value_type(element)
    loaded = b.insert(rt.LoadOp(address, lanes.of(stored)))
    loaded.unaligned = UnitAttr()
    return (
        loaded.result
        if wide == stored
        else b.value(lanes.CastOp(loaded.result, wide, signed=False))
    )


def store_all(b: Builder, address: SSAValue, vector: SSAValue, element: Attribute) -> None:
    if (stored := memory.stored_type(element)) != lanes.element_of(vector):
        vector = b.value(lanes.CastOp(vector, stored))
    b.insert(rt.StoreOp(address, vector)).unaligned = UnitAttr()
