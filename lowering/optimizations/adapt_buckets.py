"""Let a queue change its delta as it runs.

The runtime weighs the work that wide buckets waste against the rounds that narrow ones cost. The
buckets then end at places that depend on timing, so the program must not be able to tell where.
"""

from dataclasses import dataclass

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass

from ...dialects import graph
from ..analysis.ordered_loops import Obstacle
from ..raising.annotate_places import queue_families
from ..raising.size_buckets import applies_of, order_shows
from ..rewriting import illegal


def _obstacle(maker: graph.PriorityQueueOp, family: list[graph.QueueFacts]) -> Obstacle | None:
    if maker.delta_from is None:
        return Obstacle(maker, "this queue has no delta to start from")
    return order_shows(family, may_stop_early=maker.coarsening.data == "allowed")


@dataclass(frozen=True)
class AdaptBuckets(ModulePass):
    name = "adapt-buckets"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        for family in queue_families(op):
            asking = [apply for apply in applies_of(family) if apply.settings.get("adapt")]
            for maker in (use for use in family if isinstance(use, graph.PriorityQueueOp)):
                if (obstacle := _obstacle(maker, family)) is None:
                    maker.adapt_from = maker.delta_from
                elif asking:
                    raise illegal(asking[0], "adapt", obstacle.reason, obstacle.at)
