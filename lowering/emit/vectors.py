"""Vectors of lanes. Flags are a vector of truths, and a mask is an integer with a bit for each."""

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


@contextmanager
def each_lane(b: Builder, mask: SSAValue) -> Generator[SSAValue]:
    """Used instead of `vector.compress`, which LLVM 22 miscompiles where it has to split it."""
    left = b.variable(b.cast(mask, i64, signed=False))
    with b.while_() as each:
        each.test(b.compare(left.value, "!=", 0))
        yield b.value(math.CountTrailingZerosOp(left.value))
        left.value = b.and_(left.value, b.sub(left.value, 1))


def _widened(b: Builder, loaded: SSAValue, element: Attribute) -> SSAValue:
    if element == i1:
        return compare(b, loaded, "!=", 0)
    wide = graph.value_type(element)
    is_wide = wide == lanes.element_of(loaded)
    return loaded if is_wide else b.value(lanes.CastOp(loaded, wide, signed=False))


def load(b: Builder, address: SSAValue, mask: SSAValue, element: Attribute) -> SSAValue:
    loaded = b.value(lanes.LoadOp(address, flags(b, mask), memory.stored_type(element)))
    return _widened(b, loaded, element)


def load_all(
    b: Builder, address: SSAValue, element: Attribute, width: int = lanes.WIDTH
) -> SSAValue:
    loaded = b.insert(rt.LoadOp(address, lanes.of(memory.stored_type(element), width)))
    loaded.unaligned = UnitAttr()
    return _widened(b, loaded.result, element)


def gather(b: Builder, ref: SSAValue, indices: SSAValue) -> SSAValue:
    element = graph.element_of(ref)
    op = lanes.GatherOp(ref, indices, memory.stored_type(element), graph.stride_of(ref))
    return _widened(b, b.value(op), element)


def store_all(b: Builder, address: SSAValue, vector: SSAValue, element: Attribute) -> None:
    if (stored := memory.stored_type(element)) != lanes.element_of(vector):
        vector = b.value(lanes.CastOp(vector, stored))
    b.insert(rt.StoreOp(address, vector)).unaligned = UnitAttr()
