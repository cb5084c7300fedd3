"""Keep a peeled vertex out of the buckets until it is near its turn.

Where each edge lowers a priority by a step, a vertex would be pushed once for every edge. Instead,
only priorities below a bound are pushed. At the bound the runtime raises it, and looks through the
vertices that are left for those that it has passed.
"""

from dataclasses import dataclass

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp, StringAttr
from xdsl.passes import ModulePass

from ...dialects import graph
from ...dialects.builder import is_float
from ..analysis.ordered_loops import Obstacle
from ..analysis.repeats import movement
from ..raising.annotate_places import queue_families
from ..raising.size_buckets import applies_of
from ..rewriting import illegal


def _obstacle(family: list[graph.QueueFacts]) -> Obstacle | None:
    """A vertex must be in the queue just as long as its priority has not passed the bound."""
    updates = [op for op in family if isinstance(op, graph.UpdatePriorityOp)]
    for op in family:
        if isinstance(op, graph.UpdatePriorityOp) and (op.kind.data, movement(op)) != ("sum", -1):
            return Obstacle(op, "every update must be an updatePrioritySum of a negative constant")
        if not isinstance(op, graph.PriorityQueueOp):
            continue
        if op.start or op.higher_first or op.delta_from or is_float(graph.element_of(op.result)):
            reason = "the queue must be lower_first, with whole priorities, no delta and no start"
            return Obstacle(op, reason)
        if op.may_repeat or not updates:
            return Obstacle(op, "the queue's priorities must change, and only by its own updates")
    return None


@dataclass(frozen=True)
class RescanQueues(ModulePass):
    name = "rescan-queues"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        for family in queue_families(op):
            applies, obstacle = applies_of(family), _obstacle(family)
            asking = [apply for apply in applies if "rescan" in apply.settings]
            for apply in asking:
                if obstacle and apply.settings["rescan"] != 0:
                    raise illegal(apply, "rescan", obstacle.reason, obstacle.at)
            pacer = next(iter(asking or applies), None)
            if pacer and not obstacle:
                for use in family:
                    use.rescan_from = StringAttr(pacer.label_text)
