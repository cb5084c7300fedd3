"""Bucket fusion: the eager loop, with a second place to look for work.

A thread that finds no more work in the open bucket takes what it has itself pushed into that bucket
since, and goes on without a barrier. Past the threshold it stops, so that the others get a part.
"""

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import SSAValue
from xdsl.passes import ModulePass

from ...dialects import graph
from ...dialects.builder import Builder
from ...dialects.schedule import Strategy
from ..emit.buckets import Buckets
from ..emit.eager import loops_for, run_eagerly


def _fuse(loop: graph.OrderedLoopOp) -> None:
    threshold = Builder(loop).value(graph.KnobOp("fusion_threshold", loop.label_text))

    def take_own_bucket(b: Builder, buckets: Buckets, span: SSAValue) -> SSAValue:
        take = "ogc_adapt_take_own" if buckets.facts.adapts else "ogc_fusion_take_own"
        return b.call(take, span, buckets.queue, threshold)

    run_eagerly(loop, Strategy.EAGER_WITH_FUSION, when_idle=take_own_bucket)


class LowerEagerFusion(ModulePass):
    name = "lower-eager-fusion"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        for loop in loops_for(op, Strategy.EAGER_WITH_FUSION):
            _fuse(loop)
