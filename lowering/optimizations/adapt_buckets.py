"""Let a queue change its delta as it runs.

The runtime weighs the work that wide buckets waste against the rounds that narrow ones cost. The
buckets then end at places that depend on timing, so the program must not be able to tell where.
"""

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp, UnitAttr, i64
from xdsl.passes import ModulePass

from ...dialects import graph
from ...dialects.builder import Builder
from ..analysis.families import Family, applies_of, makers_of, order_shows, queue_families
from ..analysis.relaxation import takes_extremes
from ..remarks import Obstacle, decline


def _delta_to_adapt(maker: graph.PriorityQueueOp, family: Family) -> graph.KnobOp | Obstacle:
    if maker.delta is None or not isinstance(delta := maker.delta.owner, graph.KnobOp):
        return Obstacle(maker, "this queue has no delta to start from")
    may_stop_early = maker.coarsening.data is graph.Coarsening.ALLOWED
    return order_shows(family, may_stop_early=may_stop_early) or delta


class AdaptBuckets(ModulePass):
    name = "adapt-buckets"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        for family in queue_families(op):
            for maker in makers_of(family):
                if isinstance(delta := _delta_to_adapt(maker, family), Obstacle):
                    for apply in applies_of(family):
                        decline(apply, "adapt", delta, worth_telling=takes_extremes(apply))
                    continue
                round_cost = graph.KnobOp("adapt", delta.label.data, i64, delta.edges)
                graph.set_operand(maker, "adapt", Builder(maker).value(round_cost))
                for use in family:
                    use.adapts = UnitAttr()
