"""The vector forms of scalar operations. None of them traps, and each rounds as the scalar does."""

from xdsl.dialects import arith, llvm, scf
from xdsl.dialects.builtin import f64, i1, i32, i64
from xdsl.ir import Operation, SSAValue

from ...dialects import graph, lanes, llvm_extras
from ...dialects.builder import Builder, is_float
from ..analysis.hoisting import is_speculable
from ..conversions.arith_to_llvm import INTRINSICS, SAME_SHAPE
from . import vectors

_INTEGER_RELATIONS = dict(enumerate(lanes.RELATIONS))
_FLOAT_RELATIONS = {1: "==", 2: ">", 3: ">=", 4: "<", 5: "<=", 13: "!="}
_EXACT_INTRINSICS = ("smin", "smax", "minnum", "maxnum", "sqrt", "fabs", "floor", "ceil", "trunc")
_WRAPPING = {"add": llvm.AddOp, "sub": llvm.SubOp}
_LARGEST_EXACT = 2**53


def _relation(op: arith.CmpiOp | arith.CmpfOp) -> str | None:
    relations = _FLOAT_RELATIONS if is_float(op.lhs.type) else _INTEGER_RELATIONS
    return relations.get(op.predicate.value.data)


def exists(op: Operation) -> bool:
    match op:
        case graph.CheckedOp():
            return op.kind.data in _WRAPPING
        case graph.NarrowOp():
            return op.value.type in (i32, i64, f64)
        case arith.CmpiOp() | arith.CmpfOp():
            return _relation(op) is not None
        case arith.DivSIOp() | arith.RemSIOp():
            return is_speculable(op)
        case scf.IfOp():  # `and` and `or`
            return op.result_types == (i1,)
        case arith.SelectOp() | arith.FPToSIOp() | arith.NegfOp():
            return False
    return type(op) in SAME_SHAPE or INTRINSICS.get(type(op)) in _EXACT_INTRINSICS


def inputs(op: Operation) -> list[SSAValue]:
    yields = (region.block.last_op for region in op.regions)
    return [*op.operands, *(last.operands[0] for last in yields if last)]


def build(b: Builder, op: Operation, *operands: SSAValue) -> SSAValue:
    """Where the scalar op would fail, the lane holds some number."""
    result, kind = lanes.of(op.result_types[0]), SAME_SHAPE.get(type(op))
    match op:
        case graph.CheckedOp():
            kind = _WRAPPING[op.kind.data]
        case graph.NarrowOp() if op.value.type == op.result.type:
            return operands[0]
        case graph.NarrowOp() if op.value.type == f64:
            kind, operands = llvm_extras.FPToSIOp, (_clamped(b, op, operands[0]),)
        case graph.NarrowOp():
            kind = llvm.TruncOp if op.result.type == i32 else llvm.SExtOp
        case arith.CmpiOp() | arith.CmpfOp():
            return vectors.compare(b, operands[0], _relation(op) or "", operands[1])
        case scf.IfOp():
            condition, then, otherwise = operands
            differs = b.value(llvm.AndOp(condition, b.value(llvm.XOrOp(then, otherwise))))
            return b.value(llvm.XOrOp(otherwise, differs))
    if kind is None:
        return vectors.intrinsic(b, INTRINSICS[type(op)], *operands)
    return b.value(kind.create(operands=operands, result_types=[result]))


def fails(b: Builder, op: graph.CheckedOp | graph.NarrowOp, *operands: SSAValue) -> SSAValue | None:
    """The lanes in which the scalar op may fail, if that can be told."""
    if not exists(op):
        return None
    if isinstance(op, graph.NarrowOp):
        return vectors.compare(b, _clamped(b, op, operands[0]), "!=", operands[0])
    # With no overflow, adding a negative number is just what makes a sum smaller.
    shrinks = vectors.compare(b, operands[1], "<" if op.kind.data == "add" else ">", 0)
    shrank = vectors.compare(b, build(b, op, *operands), "<", operands[0])
    return b.value(llvm.XOrOp(shrinks, shrank))


def _clamped(b: Builder, op: graph.NarrowOp, vector: SSAValue) -> SSAValue:
    real, (least, most) = op.value.type == f64, graph.limits(op.target)
    most = min(most, _LARGEST_EXACT if real else graph.limits(op.value.type)[1])
    least = max(least, -_LARGEST_EXACT if real else graph.limits(op.value.type)[0])
    below = vectors.intrinsic(
        b, "minnum" if real else "smin", vector, vectors.like(b, vector, most)
    )
    return vectors.intrinsic(b, "maxnum" if real else "smax", below, vectors.like(b, vector, least))
