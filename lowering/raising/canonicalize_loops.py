"""Give a loop that dequeues one form, however it was written: its tests first, in its condition.

A `break` reaches the IR as a flag that guards the rest of the body and is carried to the condition.
Where skipping the round means leaving the loop, the guard moves into the condition. The flag is
then constant, and folds away. So `while true / if pq.finished() break` is `while not finished`.
"""

from itertools import takewhile

from xdsl.context import Context
from xdsl.dialects import scf
from xdsl.dialects.builtin import ModuleOp, i1
from xdsl.ir import Operation, Region, SSAValue
from xdsl.passes import ModulePass

from ...dialects import graph, rt
from ...dialects.builder import Builder, constant_of
from ..analysis.effects import ALLOCATES, changes_state
from ..analysis.flags import last_op, stops_after_turn, truth_given, without_negations
from ..emit.fold_flags import fold_flags, is_unused, rebuild_while, take_branch
from ..rewriting import ancestors, copy, defined_in, erase, find, is_constant, is_traceable, walk


def _has_effect(op: Operation) -> bool:
    return any(changes_state(inner) or isinstance(inner, ALLOCATES) for inner in walk(op))


def _runs_a_round(op: Operation | Region) -> bool:
    return any(isinstance(inner, graph.Apply | graph.DequeueOp) for inner in walk(op))


def _loop_of(apply: graph.ApplyUpdatePriorityOp) -> scf.WhileOp | None:
    """The one whose body holds the apply and its dequeue, under no other loop."""
    outer = next(up for up in ancestors(apply) if not isinstance(up, scf.IfOp))
    dequeue = apply.vertices and apply.vertices.owner
    if isinstance(outer, scf.WhileOp) and isinstance(dequeue, graph.DequeueOp):
        return outer if outer.after_region.is_ancestor(dequeue) and is_traceable(outer) else None
    return None


def _known_flags(before: list[Operation], condition: SSAValue, holds: bool) -> dict[SSAValue, bool]:
    """Those that the statements before a branch compute, and that its condition decides."""
    truth = truth_given({condition: holds})
    flags = (condition, *(value for op in before for value in op.results if value.type == i1))
    return {flag: known for flag in flags if (known := truth(flag)) is not None}


def _guard_into_condition(loop: scf.WhileOp, apply: graph.Apply) -> scf.WhileOp | None:
    """The new loop, if the `if` around the round can move."""
    *statements, end = loop.after_region.ops
    guard = next(op for op in statements if op.is_ancestor(apply))
    if not isinstance(guard, scf.IfOp):
        return None
    taken = guard.true_region.is_ancestor(apply)
    round_, leaving = guard.regions if taken else reversed(guard.regions)
    before = list(takewhile(lambda op: op is not guard, statements))
    after = statements[len(before) + 1 :]
    before = [op for op in before if not isinstance(op, rt.PollOp)]
    if any(map(_runs_a_round, (*before, leaving))):
        return None
    if not stops_after_turn(loop, {guard.cond: not taken}):
        return None
    # What the round needs of the statements before it, it computes again. So they must be harmless.
    known = _known_flags(before, guard.cond, taken)
    needed = {value for top in (round_, *after, end) for op in walk(top) for value in op.operands}
    given = {value for op in before for value in op.results if not is_constant(value)}
    if any(map(_has_effect, before)) and given & needed - set(known):
        return None

    test, old_condition = last_op(loop.before_region), loop.before_region.clone()
    holds, *passed = test.operands
    b = Builder(test)
    goes_on, results = b.variable(holds), [b.variable(value) for value in passed]
    with b.if_(holds):
        values: dict[SSAValue, SSAValue] = dict(
            zip(loop.after_region.block.args, passed, strict=True)
        )
        copy(b, before, values)
        condition = values.get(guard.cond, guard.cond)
        goes_on.value = condition if taken else b.not_(condition)
        with b.if_(b.not_(goes_on.value)):
            # The rest of the last turn, and the test that then fails.
            for flag, holds_now in _known_flags(before, guard.cond, not taken).items():
                values[flag] = b.flag(holds_now)
            if leaving.blocks:
                *skipped, yielded = leaving.ops
                copy(b, skipped, values)
                left = [values.get(value, value) for value in yielded.operands]
                values.update(zip(guard.results, left, strict=True))
            copy(b, after, values)
            _, *final = b.inline(old_condition.block, [values.get(v, v) for v in end.operands])
            for result, value in zip(results, final, strict=True):
                result.value = value
    old_condition.erase()

    b = Builder(guard)
    for flag, holds_now in known.items():
        flag.replace_uses_with_if(
            b.flag(holds_now),
            lambda use: any(op.is_ancestor(use.operation) for op in (guard, *after, end)),
        )
    take_branch(guard, taken)
    for op in reversed(before):
        if is_unused(op):
            erase(op)
    return fold_flags(rebuild_while(loop, goes_on.value, [result.value for result in results]))


def _global_behind(value: SSAValue) -> graph.GlobalOp | None:
    return value.owner.global_op if isinstance(value.owner, graph.LoadOp) else None


def _repeats_until(loop: scf.WhileOp) -> Operation | None:
    """If the loop runs once, and then again until a flag of its body holds: the op of that flag."""
    if len(loop.operands) != 1 or loop.results or (first := constant_of(loop.operands[0])) is None:
        return None
    tested, negated = without_negations(last_op(loop.before_region).operands[0])
    flag, inverted = without_negations(last_op(loop.after_region).operands[0])
    runs_once = tested is loop.before_region.block.args[0] and bool(first) != negated
    is_until = negated != inverted and isinstance(flag.owner, Operation)
    return flag.owner if runs_once and is_until else None  # pyright: ignore[reportReturnType]


def _last_test_first(loop: scf.WhileOp, apply: graph.Apply) -> None:
    """A round on a finished queue does nothing. So a test for that may as well come before it."""
    finished, body, ready = _repeats_until(loop), loop.after_region.block, apply.vertices
    if not isinstance(finished, graph.FinishedOp) or not apply.is_before_in_block(finished):
        return
    assert ready is not None and isinstance(ready.owner, graph.DequeueOp)
    deletes = (use.operation for use in ready.uses if isinstance(use.operation, graph.DeleteOp))
    own = {ready.owner, apply, *deletes}
    if any(_has_effect(op) for op in (*loop.before_region.ops, *body.ops) if op not in own):
        return
    queue, dequeued = finished.queue, ready.owner.queue
    variable, other = _global_behind(queue), _global_behind(dequeued)
    if variable and other and variable.variable == other.variable:
        asking = [variable, queue.owner, finished]
    elif queue is dequeued and not defined_in(queue, loop):
        asking = [finished]
    else:
        return
    test, values = last_op(loop.before_region), dict[SSAValue, SSAValue]()
    b = Builder(test)
    copy(b, asking, values)  # pyright: ignore[reportArgumentType]
    test.operands = [b.not_(values[finished.result])]
    fold_flags(loop)
    if is_unused(finished):
        erase(finished)


class CanonicalizeLoops(ModulePass):
    name = "canonicalize-loops"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        for apply in find(op, graph.ApplyUpdatePriorityOp):
            if not op.is_ancestor(apply) or (loop := _loop_of(apply)) is None:
                continue
            loop = fold_flags(loop)
            while op.is_ancestor(apply) and (moved := _guard_into_condition(loop, apply)):
                loop = moved
            if op.is_ancestor(apply):
                _last_test_first(loop, apply)
