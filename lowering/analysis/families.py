"""The ops on one queue, taken together, and the applies whose schedules govern it."""

from collections import defaultdict

from xdsl.dialects.builtin import ModuleOp

from ...dialects import graph
from ..remarks import Obstacle
from ..rewriting import enclosing, find
from .ordered_loops import eager_if_pushed
from .relaxation import relaxing_update

Family = list[graph.QueueFacts]


def queue_families(module: ModuleOp) -> list[Family]:
    families: dict[object, Family] = defaultdict(list)
    for op in find(module, graph.QueueFacts):
        families[op.family].append(op)
    return list(families.values())


def makers_of(family: Family) -> list[graph.PriorityQueueOp]:
    return [op for op in family if isinstance(op, graph.PriorityQueueOp)]


def _runs_on_ready_set(apply: graph.Apply) -> bool:
    return apply.vertices is not None and isinstance(apply.vertices.owner, graph.DequeueOp)


def applies_of(family: Family) -> list[graph.ApplyUpdatePriorityOp]:
    """Those that run on the queue's ready sets, or else those that update it and run on none."""
    dequeues = [op for op in family if isinstance(op, graph.DequeueOp)]
    readers = [use.operation for op in dequeues for use in op.result.uses]
    writers = [enclosing(op, graph.ApplyUpdatePriorityOp) for op in family]
    writers = [op for op in writers if op and not _runs_on_ready_set(op)]
    for candidates in (readers, writers):
        if found := [op for op in candidates if isinstance(op, graph.ApplyUpdatePriorityOp)]:
            return list(dict.fromkeys(found))
    return []


def order_shows(family: Family, *, may_stop_early: bool = False) -> Obstacle | None:
    """Nothing, if the queue only drives pure relaxations and nobody looks at its buckets."""
    for op in family:
        stops = isinstance(op, graph.FinishedVertexOp) and not may_stop_early
        if stops or isinstance(op, graph.BucketPriority | graph.DequeueVertexOp):
            return Obstacle(op, "this depends on where the buckets end")
        if isinstance(op, graph.DequeueOp):
            applies = applies_of([op])
            loop = eager_if_pushed(applies[0]) if applies else None
            if not isinstance(loop, graph.OrderedLoopOp) or relaxing_update(loop) is None:
                return Obstacle(op, "this loop is not a pure relaxation that could run eagerly")
    return None
