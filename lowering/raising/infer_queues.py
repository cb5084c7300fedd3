"""Give every op on a queue that queue's family and order, so that later passes can work locally."""

from xdsl.context import Context
from xdsl.dialects.builtin import IntegerAttr, ModuleOp, UnitAttr, i32
from xdsl.passes import ModulePass

from ...dialects import graph
from ..analysis.aliases import Aliases
from ..analysis.families import makers_of, queue_families
from ..rewriting import error_at, find, line_of


class InferQueues(ModulePass):
    name = "infer-queues"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        aliases = Aliases(op)
        for use in find(op, graph.QueueFacts):
            queue = use.queue if isinstance(use, graph.QueueUse) else use.results[0]
            use.family = IntegerAttr(aliases.family(queue), i32)
        for family in queue_families(op):
            makers = makers_of(family)
            for maker in makers:
                if maker.order != makers[0].order:
                    raise error_at(
                        maker,
                        f"this queue shares a variable or a parameter with a {makers[0].order.data}"
                        f" one{line_of(makers[0])}; keep the two orders apart",
                    )
            if any(isinstance(use, graph.DequeueVertexOp) for use in family):
                for use in family:
                    use.has_heap = UnitAttr()
            if makers and makers[0].order.data is graph.Order.HIGHER_FIRST:
                for use in family:
                    use.higher_first = UnitAttr()
