"""Let a loop that peels by weight run eagerly, on a graph that has no negative weight.

Subtracting a negative weight could move a ready vertex to a later bucket, which only a lazy round
survives. So the loop gets a copy in which each weight is evidently not negative, and the graph
decides at run time which of the two runs.
"""

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp, UnitAttr
from xdsl.passes import ModulePass
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern, op_type_rewrite_pattern

from ...dialects import graph
from ...dialects.builder import Builder
from ...dialects.schedule import Strategy
from ..analysis.constant_sum import takes_sums
from ..analysis.ordered_loops import eager_loop
from ..remarks import Obstacle
from ..rewriting import erase, move, replace, rewrite

_MAY_BE_EAGER = (None, Strategy.EAGER_WITH_FUSION, Strategy.EAGER_NO_FUSION)


def _without_negative_weights(loop: graph.OrderedLoopOp) -> graph.OrderedLoopOp:
    twin = Builder(loop).insert(loop.clone())
    weight, first = twin.apply.weight, twin.apply.body.block.first_op
    assert weight is not None and first is not None
    clamped = Builder(first).max(weight, 0)
    weight.replace_uses_with_if(clamped, lambda use: use.operation is not clamped.owner)
    return twin


class SplitLoop(RewritePattern):
    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: graph.OrderedLoopOp, rewriter: PatternRewriter) -> None:
        apply = op.apply
        if op.edges is None or apply.weight is None or not takes_sums(apply):
            return
        if op.settings.get("priority_update") not in _MAY_BE_EAGER or eager_loop(apply) is op:
            return
        twin = _without_negative_weights(op)
        if isinstance(eager_loop(twin.apply), Obstacle):
            return erase(twin)
        b, lazy = Builder(op), op.clone()
        lazy.schedule = graph.ScheduleAttr.of({**op.settings, "priority_update": Strategy.LAZY})
        lazy.apply.fallback = UnitAttr()
        results = [b.variable(result) for result in op.results]
        with b.if_(b.value(graph.NonNegativeOp(op.edges, op.label_text))):
            move(b, [twin])
            for result, value in zip(results, twin.results, strict=True):
                result.value = value
        with b.else_():
            for result, value in zip(results, b.insert(lazy).results, strict=True):
                result.value = value
        replace(op, [result.value for result in results])


class SplitBySign(ModulePass):
    name = "split-by-sign"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        rewrite(op, SplitLoop(), graph.OrderedLoopOp)
