"""Whether a queue needs deduplication.

An entry is live while its vertex has the priority that it was pushed with. If priorities move one
way only, no vertex is pushed twice with the same priority, and the stale-entry test is enough.
"""

from collections.abc import Iterator, Sequence

from xdsl.dialects import func
from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Operation

from ...dialects import graph
from ..rewriting import ancestors, find, walk
from .calls import CallGraph
from .effects import LOOPS, place_of
from .signs import signs


def movement(update: graph.UpdatePriorityOp) -> int | None:
    """-1 if the update can only lower a priority, 1 if it can only raise it."""
    if update.kind.data is graph.Update.SUM:
        possible = signs(update.value)
        return None if len(possible) > 1 else max(possible, default=-1)
    return {graph.Update.MIN: -1, graph.Update.MAX: 1}.get(update.kind.data)


def may_repeat(module: ModuleOp, calls: CallGraph, family: Sequence[graph.QueueFacts]) -> bool:
    updates = [op for op in family if isinstance(op, graph.UpdatePriorityOp)]
    movements = {movement(update) for update in updates}
    return None in movements or len(movements) > 1 or is_bypassed(module, calls, family)


def is_bypassed(module: ModuleOp, calls: CallGraph, family: Sequence[graph.QueueFacts]) -> bool:
    """Whether its priorities may change, while it is in use, other than by its own updates."""
    updates = [op for op in family if isinstance(op, graph.UpdatePriorityOp)]
    places, members = {place_of(update) for update in updates}, set(family)
    return any(
        isinstance(op, graph.Write | graph.UpdatePriorityOp)
        and op not in members
        and place_of(op) in places
        and _queue_outlives(op, members, module, calls, set())
        for op in walk(module)
    )


def _queue_outlives(
    write: Operation,
    members: set[graph.QueueFacts],
    module: ModuleOp,
    calls: CallGraph,
    seen: set[func.FuncOp],
) -> bool:
    """Whether a queue that exists at a write to its vector may be used again afterwards."""

    def uses_queue(op: Operation) -> bool:
        return any(inner in members for inner in (*walk(op), *calls.ops_called_from(op)))

    inner = write
    for outer in ancestors(write):
        next_ops = list(_following(inner))
        if isinstance(outer, (*LOOPS, graph.Apply)):
            ops = [op for region in outer.regions for block in region.blocks for op in block.ops]
            turn = ops.index(inner) + 1
            next_ops = ops[turn:] + ops[:turn]
        if use := next(filter(uses_queue, next_ops), None):
            if not isinstance(use, graph.PriorityQueueOp):
                return True
            if use.parent is inner.parent and inner.is_before_in_block(use):
                return False
        if isinstance(outer, func.FuncOp) and outer not in seen:
            seen.add(outer)
            callers = [call for call in find(module, func.CallOp) if calls.callee(call) is outer]
            return calls.is_recursive(outer) or any(
                _queue_outlives(call, members, module, calls, seen) for call in callers
            )
        inner = outer
    return False


def _following(op: Operation) -> Iterator[Operation]:
    while op.next_op is not None:
        yield (op := op.next_op)
