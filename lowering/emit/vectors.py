"""Vectors of lanes. Between operations a mask is an integer, with a bit for each lane."""

from collections.abc import Generator
from contextlib import contextmanager
from typing import cast

from xdsl.dialects import llvm
from xdsl.dialects.builtin import IntegerType, VectorType, i1, i32, i64
from xdsl.ir import Attribute, SSAValue

from ...dialects import graph, lanes
from ...dialects.builder import Builder, bits
from ...dialects.control_flow import Operand
from . import memory

MASK = IntegerType(lanes.WIDTH)


def element_of(vector: SSAValue) -> Attribute:
    return cast(VectorType[Attribute], vector.type).element_type


def splat(b: Builder, value: SSAValue, width: int = lanes.WIDTH) -> SSAValue:
    return b.value(lanes.SplatOp(value, width))


def like(b: Builder, vector: SSAValue, other: Operand) -> SSAValue:
    """A number as a vector of the same type. A vector passes through."""
    return other if isinstance(other, SSAValue) else splat(b, b.constant(other, element_of(vector)))


def compare(b: Builder, vector: SSAValue, relation: str, other: Operand) -> SSAValue:
    return b.value(lanes.CompareOp(vector, relation, like(b, vector, other)))


def intrinsic(b: Builder, name: str, *operands: SSAValue) -> SSAValue:
    """One whose result has the type of its first operand."""
    suffix = f"v{lanes.WIDTH}{element_of(operands[0])}"
    return memory.intrinsic(b, f"llvm.{name}.{suffix}", operands[0].type, *operands)


def flags(b: Builder, mask: SSAValue) -> SSAValue:
    return b.value(llvm.BitcastOp(mask, lanes.of(i1, bits(mask.type))))


def mask_of(b: Builder, flags: SSAValue) -> SSAValue:
    return b.value(llvm.BitcastOp(flags, MASK))


def first_lanes(b: Builder, count: SSAValue, width: int = lanes.WIDTH) -> SSAValue:
    mask = b.sub(b.shift_left(b.constant(1, i32), b.cast(count, i32)), 1)
    return b.cast(mask, IntegerType(width))


def count_lanes(b: Builder, mask: SSAValue) -> SSAValue:
    return memory.intrinsic(b, "llvm.ctpop.i64", i64, b.cast(mask, i64, signed=False))


@contextmanager
def each_lane(b: Builder, mask: SSAValue) -> Generator[SSAValue]:
    """Used instead of `vector.compress`, which LLVM 22 miscompiles where it has to split it."""
    left = b.variable(b.cast(mask, i64, signed=False))
    with b.while_() as each:
        each.test(b.compare(left.value, "!=", 0))
        yield memory.intrinsic(b, "llvm.cttz.i64", i64, left.value, b.flag(True))
        left.value = b.and_(left.value, b.sub(left.value, 1))


def load(
    b: Builder, base: SSAValue, indices: SSAValue | None, mask: SSAValue, element: Attribute
) -> SSAValue:
    stored, wide = memory.stored_type(element), graph.value_type(element)
    loaded = b.value(lanes.LoadOp(base, indices, flags(b, mask), stored))
    return (
        loaded if wide == stored else b.value(llvm.ZExtOp(loaded, lanes.of(wide, bits(mask.type))))
    )
