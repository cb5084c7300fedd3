"""Bucket fusion: the eager loop, plus one rewrite.

A thread that finds no more work in the open bucket takes what it has itself pushed into that bucket
since, and goes on without a barrier. Past the threshold it stops, so that the others get a part.
"""

from dataclasses import dataclass

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp, i64
from xdsl.passes import ModulePass

from ...dialects import graph, rt
from ...dialects.builder import Builder
from ..analysis.ordered_loops import Obstacle, OrderedLoop, counts_rounds, watches_rounds
from ..emit.parallel import knob_of_team
from ..rewriting import enclosing, find
from .lower_eager import RunEagerly, run_eagerly


@dataclass
class FuseBuckets(RunEagerly):
    strategy: str = "eager_with_fusion"

    def obstacle(self, ordered: OrderedLoop, *, asked: bool) -> Obstacle | None:
        coarsening = _coarsening(ordered)
        tolerant = coarsening == {"allowed"} or (asked and "forbidden" not in coarsening)
        return counts_rounds(ordered) or (None if tolerant else watches_rounds(ordered))

    def finish(self, share: rt.ShareOp, apply: graph.Apply) -> None:
        claimed = share.claim.block.last_op
        assert isinstance(claimed, rt.ClaimedOp)
        threshold = knob_of_team(share, "fusion_threshold", apply.label_text)
        span, queue, *_ = find(share.claim.block, rt.CallOp)[0].arguments
        b = Builder(claimed)
        found = b.variable(claimed.found)
        with b.if_(b.not_(found.value)):
            found.value = b.compare(
                b.ask(i64, "ogc_queue_take_own", span, queue, threshold), "!=", 0
            )
        claimed.operands = [found.value]


def _coarsening(ordered: OrderedLoop) -> set[str]:
    module = enclosing(ordered.loop, ModuleOp)
    assert module is not None
    makers = find(module, graph.PriorityQueueOp)
    return {op.coarsening.data for op in makers if op.family == ordered.dequeue.family}


@dataclass(frozen=True)
class LowerEagerFusion(ModulePass):
    name = "lower-eager-fusion"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        run_eagerly(ctx, op, FuseBuckets())
