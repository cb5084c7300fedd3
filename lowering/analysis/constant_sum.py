"""Whether an apply's priority updates can be counted first, and made once for each vertex."""

from typing import NamedTuple

from xdsl.ir import Operation, SSAValue

from ...dialects import graph
from ...dialects.builder import constant_of
from ..remarks import Obstacle
from ..rewriting import defined_in, find, walk
from .effects import place_of, recursive_calls


class ConstantSum(NamedTuple):
    update: graph.UpdatePriorityOp
    step: int
    threshold: list[Operation]
    """The ops in the apply that compute the threshold, in their order."""


def takes_sums(apply: graph.Apply) -> bool:
    """Whether it is like enough to peeling for its user to wonder why it is treated otherwise."""
    return any(op.kind.data is graph.Update.SUM for op in find(apply, graph.UpdatePriorityOp))


def constant_sum(apply: graph.Apply) -> ConstantSum | Obstacle:
    updates = find(apply, graph.UpdatePriorityOp)
    if len(updates) != 1:
        at = updates[1] if updates else apply
        return Obstacle(
            at, f"it needs exactly one updatePrioritySum, and has {len(updates)} updates"
        )
    update = updates[0]
    step = constant_of(update.value)
    if update.kind.data is not graph.Update.SUM or step is None:
        return Obstacle(update, "this update is not an updatePrioritySum of a constant")
    if not isinstance(step, int):
        return Obstacle(update, "adding floats at once would round differently than one by one")
    threshold = _computation(update.floor, apply) if update.floor else []
    if threshold is None or defined_in(update.queue, apply):
        return Obstacle(update, "the threshold and the queue must be the same for every edge")
    if update.changed.first_use is not None:
        return Obstacle(update, "the result of this update is used, but it would come too late")
    for load in find(apply, graph.LoadOp):
        if place_of(load) == place_of(update):
            return Obstacle(load, "this reads priorities, which would only change after the apply")
    if apply.serial_because is not None and (calls := recursive_calls(apply)):
        return Obstacle(calls[0], "this recursive function may read or update priorities")
    return ConstantSum(update, step, threshold)


def _computation(value: SSAValue, apply: graph.Apply) -> list[Operation] | None:
    """Arithmetic that may fail is not hoisted, even if it is the same for every edge."""
    needed, pending = set[Operation](), [value]
    while pending:
        value = pending.pop()
        op = value.owner
        if not defined_in(value, apply) or op in needed:
            continue
        if not isinstance(op, Operation):
            return None
        if not isinstance(op, graph.CheckedOp | graph.NarrowOp) and op.dialect_name() != "arith":
            return None
        needed.add(op)
        pending += op.operands
    return [op for op in walk(apply) if op in needed]
