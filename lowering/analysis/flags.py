"""What is known about the flags that steer control flow."""

from collections.abc import Callable, Mapping
from functools import cache

from xdsl.dialects import arith, scf
from xdsl.dialects.builtin import i1
from xdsl.ir import Operation, OpResult, Region, SSAValue

from ...dialects.builder import constant_of
from ...dialects.relations import Relation, relation_of


def without_negations(flag: SSAValue) -> tuple[SSAValue, bool]:
    """The flag behind any `not`, `== false` and the like, and whether they negate it."""
    negated = False
    while isinstance(test := flag.owner, arith.XOrIOp | arith.CmpiOp):
        inner = test.lhs.owner.input if isinstance(test.lhs.owner, arith.ExtUIOp) else test.lhs
        relation = Relation.NE if isinstance(test, arith.XOrIOp) else relation_of(test)
        other, true = constant_of(test.rhs), (1, -1) if inner is test.lhs else (1,)
        if (
            inner.type != i1
            or other not in (0, *true)
            or relation not in (Relation.EQ, Relation.NE)
        ):
            break
        flag, negated = inner, negated ^ (bool(other) == (relation is Relation.NE))
    return flag, negated


def last_op(region: Region) -> Operation:
    assert region.block.last_op is not None
    return region.block.last_op


def truth_given(
    assumed: Mapping[SSAValue, bool], stands_for: Mapping[SSAValue, SSAValue] | None = None
) -> Callable[[SSAValue], bool | None]:
    """A function that says whether a flag holds, or None where the assumptions leave that open."""
    known: dict[SSAValue, bool] = {}
    for value, holds in assumed.items():
        flag, negated = without_negations(value)
        known[flag] = holds ^ negated

    @cache
    def truth(value: SSAValue) -> bool | None:
        flag, negated = without_negations(value)
        found = known.get(flag)
        if found is None and (constant := constant_of(flag)) is not None:
            found = constant != 0
        elif found is None and stands_for and flag in stands_for:
            found = truth(stands_for[flag])
        elif found is None and isinstance(flag, OpResult) and isinstance(flag.op, scf.IfOp):
            ways = (True, False) if (taken := truth(flag.op.cond)) is None else (taken,)
            results = {yielded(flag, way, truth) for way in ways}
            found = results.pop() if len(results) == 1 else None
        return None if found is None else found ^ negated

    return truth


def yielded(result: OpResult, taken: bool, truth: Callable[[SSAValue], bool | None]) -> bool | None:
    """By one branch of an `scf.if`. `and` and `or` yield their left side, which is then known."""
    branch = result.op
    assert isinstance(branch, scf.IfOp)
    value = last_op(branch.true_region if taken else branch.false_region).operands[result.index]
    (flag, negated), (tested, test_negated) = map(without_negations, (value, branch.cond))
    return taken ^ negated ^ test_negated if flag is tested else truth(value)


def stops_after_turn(loop: Operation, assumed: Mapping[SSAValue, bool]) -> bool:
    """Whether the condition of a `while` is sure to fail next time, given these flags."""
    head, body = loop.regions
    carried = dict[SSAValue, SSAValue](zip(head.block.args, last_op(body).operands, strict=True))
    return truth_given(assumed, carried)(last_op(head).operands[0]) is False
