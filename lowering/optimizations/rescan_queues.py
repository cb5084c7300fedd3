"""Keep a peeled vertex out of the buckets until it is near its turn.

Where each edge lowers a priority by a step, a vertex would be pushed once for every edge. Instead,
only priorities below a bound are pushed. At the bound the runtime raises it, and looks through the
vertices that are left for those that it has passed. A fallback loop, in which priorities may rise,
first ends all this.
"""

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp, UnitAttr
from xdsl.ir import Operation
from xdsl.passes import ModulePass

from ...dialects import graph
from ...dialects.builder import Builder, is_float
from ..analysis.calls import CallGraph
from ..analysis.constant_sum import takes_sums
from ..analysis.families import Family, applies_of, makers_of, queue_families
from ..analysis.repeats import is_bypassed, movement
from ..emit import memory
from ..remarks import Obstacle, decline
from ..rewriting import enclosing


def _is_in_fallback(op: Operation) -> bool:
    apply = enclosing(op, graph.Apply)
    return apply is not None and apply.fallback is not None


def _obstacle(module: ModuleOp, family: Family) -> Obstacle | None:
    """A vertex must be in the queue just as long as its priority has not passed the bound."""
    updates = [op for op in family if isinstance(op, graph.UpdatePriorityOp)]
    for op in (op for op in updates if not _is_in_fallback(op)):
        if op.kind.data is not graph.Update.SUM or movement(op) != -1:
            return Obstacle(op, "every update must be an updatePrioritySum that cannot be positive")
    for op in family:
        if isinstance(op, graph.DequeueVertexOp):
            return Obstacle(op, "the queue must give whole buckets")
        if op.is_heap:
            return Obstacle(op, "the queue is a heap")
    for op in makers_of(family):
        if op.start or op.higher_first or op.delta or is_float(graph.element_of(op.result)):
            reason = "the queue must be lower_first, with whole priorities, no delta and no start"
            return Obstacle(op, reason)
        if not updates or (op.may_repeat and is_bypassed(module, CallGraph(module), family)):
            return Obstacle(op, "the queue's priorities must change, and only by its own updates")
    return None


class RescanQueues(ModulePass):
    name = "rescan-queues"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        for family in queue_families(op):
            applies = applies_of(family)
            if obstacle := _obstacle(op, family):
                for apply in applies:
                    decline(apply, "rescan", obstacle, worth_telling=takes_sums(apply))
            elif applies:
                asking = [apply for apply in applies if "rescan" in apply.settings]
                label = (asking or applies)[0].label_text
                for maker in makers_of(family):
                    divisor = Builder(maker).value(graph.KnobOp("rescan", label))
                    graph.set_operand(maker, "rescan", divisor)
                for use in family:
                    use.rescans = UnitAttr()
                for loop in (apply.holder for apply in applies if apply.fallback):
                    assert isinstance(loop, graph.OrderedLoopOp) and loop.queue is not None
                    b = Builder(loop)
                    b.call("ogc_rescan_end", memory.resolve(b, loop.queue))
