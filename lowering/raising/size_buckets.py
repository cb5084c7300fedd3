"""A schedule gives delta and the number of buckets to an apply, but they belong to its queue."""

from dataclasses import dataclass

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp, StringAttr
from xdsl.passes import ModulePass

from ...dialects import graph
from ...dialects.builder import is_float
from ..analysis.ordered_loops import Obstacle, OrderedLoop, eager_if_pushed
from ..analysis.relaxation import adds_weight, relaxing_update
from ..rewriting import enclosing, find, illegal, line_of
from .annotate_places import queue_families


def _runs_on_ready_set(apply: graph.Apply) -> bool:
    return apply.vertices is not None and isinstance(apply.vertices.owner, graph.DequeueOp)


def applies_of(family: list[graph.QueueFacts]) -> list[graph.ApplyUpdatePriorityOp]:
    """Those that run on the queue's ready sets, or else those that update it and run on none."""
    dequeues = [op for op in family if isinstance(op, graph.DequeueOp)]
    readers = [use.operation for op in dequeues for use in op.result.uses]
    writers = [enclosing(op, graph.ApplyUpdatePriorityOp) for op in family]
    writers = [op for op in writers if op and not _runs_on_ready_set(op)]
    for candidates in (readers, writers):
        if found := [op for op in candidates if isinstance(op, graph.ApplyUpdatePriorityOp)]:
            return list(dict.fromkeys(found))
    return []


def order_shows(family: list[graph.QueueFacts], *, may_stop_early: bool = False) -> Obstacle | None:
    """Nothing, if the queue only drives pure relaxations and nobody looks at its buckets."""
    for op in family:
        stops = isinstance(op, graph.FinishedVertexOp) and not may_stop_early
        if stops or isinstance(op, graph.BucketPriority):
            return Obstacle(op, "this depends on where the buckets end")
        if isinstance(op, graph.DequeueOp):
            applies = applies_of([op])
            ordered = eager_if_pushed(applies[0]) if applies else None
            if not isinstance(ordered, OrderedLoop) or relaxing_update(ordered) is None:
                return Obstacle(op, "this loop is not a pure relaxation that could run eagerly")
    return None


def _size(maker: graph.PriorityQueueOp, family: list[graph.QueueFacts]) -> None:
    applies = applies_of(family)
    if counted := [apply for apply in applies if "num_buckets" in apply.settings] or applies:
        maker.num_buckets_from = StringAttr(counted[0].label_text)

    asking = [apply for apply in applies if "delta" in apply.settings]
    for apply in asking:
        delta = apply.settings["delta"]
        if maker.coarsening.data == "forbidden" and delta != 1:
            raise illegal(apply, "delta", "this queue forbids coarsening", maker)
        if isinstance(delta, float) and not is_float(graph.element_of(maker.result)):
            raise illegal(apply, "delta", "this queue's priorities are whole numbers", maker)
        if delta != asking[0].settings["delta"]:
            reason = f"another apply{line_of(asking[0])} gives the same queue a different delta"
            raise illegal(apply, "delta", reason)
    if maker.coarsening.data == "forbidden":
        return
    if not asking and (maker.coarsening.data == "allowed" or not order_shows(family)):
        asking = list(filter(adds_weight, applies))
    if asking:
        maker.delta_from = StringAttr(asking[0].label_text)


@dataclass(frozen=True)
class SizeBuckets(ModulePass):
    name = "size-buckets"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        governing = set[graph.Apply]()
        for family in queue_families(op):
            governing.update(applies_of(family))
            for maker in family:
                if isinstance(maker, graph.PriorityQueueOp):
                    _size(maker, family)
        for apply in find(op, graph.ApplyUpdatePriorityOp):
            if apply not in governing and apply.settings.get("delta", 1) != 1:
                raise illegal(apply, "delta", "it does not run on a queue's ready set")
