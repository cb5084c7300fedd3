"""Give a loop that peels by weight a copy for graphs that have no negative weight.

Subtracting a negative weight would move a vertex to a later bucket, which neither an eager loop nor
a rescan survives. In the copy each weight is evidently not negative, and the graph decides at run
time which of the two runs.
"""

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp, UnitAttr
from xdsl.passes import ModulePass
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern, op_type_rewrite_pattern

from ...dialects import graph
from ...dialects.builder import Builder
from ...dialects.schedule import Strategy
from ..analysis.constant_sum import takes_sums
from ..analysis.ordered_loops import updates_of
from ..analysis.repeats import movement
from ..rewriting import erase, move, replace, rewrite


def _only_lowers(loop: graph.OrderedLoopOp) -> bool:
    return all(op.kind.data is graph.Update.SUM and movement(op) == -1 for op in updates_of(loop))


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
        if op.queue is None or op.edges is None or op.apply.weight is None or _only_lowers(op):
            return
        if op.dequeue.higher_first or not takes_sums(op.apply):
            return
        twin = _without_negative_weights(op)
        if not _only_lowers(twin):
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
