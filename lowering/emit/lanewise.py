"""The vector forms of scalar operations. None of them traps, and each rounds as the scalar does."""

from xdsl.dialects import arith, math
from xdsl.dialects.builtin import f64, i32, i64
from xdsl.ir import Operation, SSAValue

from ...dialects import graph, lanes
from ...dialects.builder import Builder
from ...dialects.graph import Arithmetic
from ...dialects.relations import relation_of
from ..analysis.hoisting import is_speculable
from . import vectors

_SAME_ON_VECTORS = (
    *(arith.AddfOp, arith.SubfOp, arith.MulfOp, arith.DivfOp, arith.MaxnumfOp, arith.MinnumfOp),
    *(arith.AddiOp, arith.SubiOp, arith.MuliOp, arith.MaxSIOp, arith.MinSIOp),
    *(arith.AndIOp, arith.OrIOp, arith.XOrIOp, arith.ShLIOp, arith.ShRSIOp, arith.ShRUIOp),
    *(arith.NegfOp, math.AbsFOp, math.CeilOp, math.FloorOp, math.SqrtOp, math.TruncOp),
)
_CASTS = (
    arith.ExtFOp,
    arith.ExtSIOp,
    arith.ExtUIOp,
    arith.SIToFPOp,
    arith.TruncFOp,
    arith.TruncIOp,
)
_WRAPPING = {Arithmetic.ADD: arith.AddiOp, Arithmetic.SUB: arith.SubiOp}
_LARGEST_EXACT = 2**53


def exists(op: Operation) -> bool:
    match op:
        case graph.CheckedOp():
            return op.kind.data in _WRAPPING
        case graph.NarrowOp():
            return op.value.type in (i32, i64, f64)
        case arith.DivSIOp() | arith.RemSIOp():
            return is_speculable(op)
    return isinstance(op, (*_SAME_ON_VECTORS, *_CASTS)) or relation_of(op) is not None


def build(b: Builder, op: Operation, *operands: SSAValue) -> SSAValue:
    """Where the scalar op would fail, the lane holds some number."""
    element = op.result_types[0]
    if relation := relation_of(op):
        return b.value(lanes.CompareOp(operands[0], relation, operands[1]))
    if isinstance(op, _CASTS):
        return b.value(lanes.CastOp(operands[0], element, signed=not isinstance(op, arith.ExtUIOp)))
    match op:
        case graph.CheckedOp():
            return b.value(_WRAPPING[op.kind.data](*operands))
        case graph.NarrowOp() if op.value.type == element:
            return operands[0]
        case graph.NarrowOp():
            fitting = _clamped(b, op, operands[0]) if op.value.type == f64 else operands[0]
            return b.value(lanes.CastOp(fitting, element))
    return b.value(
        type(op).create(
            operands=operands, result_types=[operands[0].type], properties=op.properties
        )
    )


def fails(b: Builder, op: graph.CheckedOp | graph.NarrowOp, *operands: SSAValue) -> SSAValue | None:
    """The lanes in which the scalar op may fail, if that can be told."""
    if not exists(op):
        return None
    if isinstance(op, graph.NarrowOp):
        return vectors.compare(b, _clamped(b, op, operands[0]), "!=", operands[0])
    # With no overflow, adding a negative number is just what makes a sum smaller.
    shrinks = vectors.compare(b, operands[1], "<" if op.kind.data is Arithmetic.ADD else ">", 0)
    shrank = vectors.compare(b, build(b, op, *operands), "<", operands[0])
    return b.xor(shrinks, shrank)


def _clamped(b: Builder, op: graph.NarrowOp, vector: SSAValue) -> SSAValue:
    real, (least, most) = op.value.type == f64, graph.limits(op.target)
    most = min(most, _LARGEST_EXACT if real else graph.limits(op.value.type)[1])
    least = max(least, -_LARGEST_EXACT if real else graph.limits(op.value.type)[0])
    lower, upper = (arith.MinnumfOp, arith.MaxnumfOp) if real else (arith.MinSIOp, arith.MaxSIOp)
    below = b.value(lower(vector, vectors.like(b, vector, most)))
    return b.value(upper(below, vectors.like(b, vector, least)))
