"""Bucket fusion: the eager loop, with a second place to look for work.

A thread that finds no more work in the open bucket takes what it has itself pushed into that bucket
since, and goes on without a barrier. Past the threshold it stops, so that the others get a part.

Where no vertex runs twice, the order within a bucket wastes nothing. A thread then also looks there
between chunks, since what it has just pushed is still in its cache.
"""

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import SSAValue
from xdsl.passes import ModulePass

from ...dialects import graph
from ...dialects.builder import Builder
from ...dialects.schedule import Strategy
from ..analysis.ordered_loops import runs_vertices_once
from ..emit import memory
from ..emit.buckets import Buckets
from ..emit.eager import loops_for, run_eagerly
from ..emit.parallel import Claim


def _fuse(loop: graph.OrderedLoopOp) -> None:
    threshold = Builder(loop).value(graph.KnobOp("fusion_threshold", loop.label_text))

    def claims(b: Builder, buckets: Buckets, edges: SSAValue | None, claim: Claim) -> list[Claim]:
        def take_own(span: SSAValue) -> SSAValue:
            take = "ogc_adapt_take_own" if buckets.facts.adapts else "ogc_fusion_take_own"
            return b.call(take, span, buckets.queue, threshold, edges and memory.resolve(b, edges))

        def take_early(span: SSAValue) -> SSAValue:
            return b.call("ogc_fusion_take_early", span, buckets.queue, threshold)

        return [take_early, claim, take_own] if goes_deep else [claim, take_own]

    goes_deep = runs_vertices_once(loop)
    run_eagerly(loop, Strategy.EAGER_WITH_FUSION, claims)


class LowerEagerFusion(ModulePass):
    name = "lower-eager-fusion"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        for loop in loops_for(op, Strategy.EAGER_WITH_FUSION):
            _fuse(loop)
