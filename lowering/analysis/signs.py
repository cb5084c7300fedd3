"""Whether a number is known not to be negative, or not to be positive."""

from xdsl.dialects import arith, math
from xdsl.ir import Operation, SSAValue

from ...dialects import graph
from ...dialects.builder import constant_of
from ...dialects.graph import Arithmetic

_KEEP_SIGN = (arith.ExtFOp, arith.ExtSIOp, arith.SIToFPOp, arith.TruncFOp, graph.NarrowOp)
_OPERATORS: dict[type[Operation], Arithmetic] = {
    arith.AddfOp: Arithmetic.ADD,
    arith.SubfOp: Arithmetic.SUB,
    arith.MulfOp: Arithmetic.MUL,
    arith.DivSIOp: Arithmetic.DIV,
}
_DEEPEST = 8


def _operator(op: Operation) -> Arithmetic | None:
    return op.kind.data if isinstance(op, graph.CheckedOp) else _OPERATORS.get(type(op))


def _negates(value: SSAValue, other: SSAValue) -> bool:
    if not isinstance(op := value.owner, Operation) or other not in op.operands[-1:]:
        return False
    subtracts = _operator(op) is Arithmetic.SUB and constant_of(op.operands[0]) == 0
    return subtracts or isinstance(op, arith.NegfOp)


def _is_unsigned(value: SSAValue) -> bool:
    op = value.owner
    if isinstance(op, graph.LoadOp | graph.WeightOp):
        return graph.element_of(op.operands[0]) == graph.ui32
    apply = op.parent_op()
    if isinstance(apply, graph.Apply) and apply.edges and value is apply.weight:
        return graph.element_of(apply.edges) == graph.ui32
    return False


def signs(value: SSAValue, depth: int = 0) -> set[int]:
    """Those that it may have besides zero, of -1 and 1."""
    op = value.owner
    if (number := constant_of(value)) is not None:
        return {1 if number > 0 else -1} if number else set()
    if _is_unsigned(value) or isinstance(op, math.AbsFOp | arith.ExtUIOp):
        return {1}
    if not isinstance(op, Operation) or not 1 <= len(op.operands) <= 2 or depth == _DEEPEST:
        return {-1, 1}
    of_operands = [signs(operand, depth + 1) for operand in op.operands]
    first, last = of_operands[0], of_operands[-1]
    if isinstance(op, _KEEP_SIGN):
        return first
    if isinstance(op, arith.NegfOp):
        return {-sign for sign in first}
    if isinstance(op, arith.MaxSIOp | arith.MaxnumfOp):
        is_absolute = _negates(op.rhs, op.lhs)
        return first | last if -1 in first & last and not is_absolute else {1}
    if isinstance(op, arith.MinSIOp | arith.MinnumfOp):
        return first | last if 1 in first & last else {-1}
    match _operator(op):
        case Arithmetic.ADD:
            return first | last
        case Arithmetic.SUB:
            return first | {-sign for sign in last}
        case Arithmetic.MUL | Arithmetic.DIV:
            return {a * b for a in first for b in last}
    return {-1, 1}
