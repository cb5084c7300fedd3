"""Which vertices a loop waits for: once its queue has finished them all, it is sure to stop."""

from functools import cache

from xdsl.dialects import arith, scf
from xdsl.dialects.builtin import i1
from xdsl.ir import BlockArgument, Operation, OpResult, Region, SSAValue

from ...dialects import graph
from ...dialects.builder import constant_of
from ..rewriting import find, is_traceable

_EQUAL, _UNEQUAL = 0, 1  # predicates of arith.cmpi


def without_negations(flag: SSAValue) -> tuple[SSAValue, bool]:
    """The flag behind any `not`, `== false` and the like, and whether they negate it."""
    negated = False
    while isinstance(test := flag.owner, arith.XOrIOp | arith.CmpiOp):
        inner = test.lhs.owner.input if isinstance(test.lhs.owner, arith.ExtUIOp) else test.lhs
        predicate = test.predicate.value.data if isinstance(test, arith.CmpiOp) else _UNEQUAL
        other, true = constant_of(test.rhs), (1, -1) if inner is test.lhs else (1,)
        if inner.type != i1 or other not in (0, *true) or predicate not in (_EQUAL, _UNEQUAL):
            break
        flag, negated = inner, negated ^ (bool(other) == (predicate == _UNEQUAL))
    return flag, negated


def _operand(region: Region, index: int) -> SSAValue:
    assert region.block.last_op is not None
    return region.block.last_op.operands[index]


def awaited_vertices(loop: Operation, dequeue: graph.DequeueOp) -> list[graph.FinishedVertexOp]:
    """The loop's tests of them. There are none if it may go on after all those have turned true."""
    tests = [op for op in find(loop, graph.FinishedVertexOp) if op.family == dequeue.family]
    if not tests or not isinstance(loop, scf.WhileOp) or not is_traceable(loop):
        return []

    def yielded(branch: scf.IfOp, taken: bool, index: int) -> bool | None:
        """`and` and `or` yield their left side, which is then known."""
        value = _operand(branch.true_region if taken else branch.false_region, index)
        (flag, negated), (tested, test_negated) = map(without_negations, (value, branch.cond))
        return taken ^ negated ^ test_negated if flag is tested else truth(value)

    @cache
    def truth(value: SSAValue) -> bool | None:
        """If the tests hold. None where that does not decide it."""
        flag, negated = without_negations(value)
        op, known = flag.owner, None
        if op in tests or constant_of(flag) is not None:
            known = constant_of(flag) != 0
        elif isinstance(flag, BlockArgument) and op is loop.before_region.block:
            known = truth(_operand(loop.after_region, flag.index))  # a `break` in the round before
        elif isinstance(flag, OpResult) and isinstance(op, scf.IfOp):
            ways = (True, False) if (taken := truth(op.cond)) is None else (taken,)
            results = {yielded(op, way, flag.index) for way in ways}
            known = results.pop() if len(results) == 1 else None
        return None if known is None else known ^ negated

    return tests if truth(_operand(loop.before_region, 0)) is False else []
