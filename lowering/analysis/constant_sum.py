"""Whether an apply's priority updates can be counted first, and made once for each vertex."""

from typing import NamedTuple

from ...dialects import graph
from ...dialects.builder import constant_of
from ..rewriting import defined_in, find
from .effects import place_of
from .ordered_loops import Obstacle


class ConstantSum(NamedTuple):
    update: graph.UpdatePriorityOp
    step: int


def constant_sum(apply: graph.Apply) -> ConstantSum | Obstacle:
    updates = find(apply, graph.UpdatePriorityOp)
    if len(updates) != 1:
        at = updates[1] if updates else apply
        return Obstacle(
            at, f"it needs exactly one updatePrioritySum, and has {len(updates)} updates"
        )
    update = updates[0]
    step = constant_of(update.value)
    if update.kind.data != "sum" or step is None:
        return Obstacle(update, "this update is not an updatePrioritySum of a constant")
    if not isinstance(step, int):
        return Obstacle(update, "adding floats at once would round differently than one by one")
    if any(value and defined_in(value, apply) for value in (update.floor, update.queue)):
        return Obstacle(update, "the threshold and the queue must be the same for every edge")
    if update.changed.first_use is not None:
        return Obstacle(update, "the result of this update is used, but it would come too late")
    for load in find(apply, graph.LoadOp):
        if place_of(load) == place_of(update):
            return Obstacle(load, "this reads priorities, which would only change after the apply")
    return ConstantSum(update, step)
