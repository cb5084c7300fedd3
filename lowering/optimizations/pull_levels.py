"""Pull a large level, rather than push it.

A level is a bucket whose vertices all have one priority. If all edges are equally long, each edge
out of a level offers the same value, so a vertex needs only one of them. The loop pauses before a
level that has many edges. Each vertex that lies beyond it then looks through its in-edges until it
meets the level, which on a graph with hubs is very soon. This is the bottom-up step of Beamer,
Asanovic and Patterson's breadth-first search (SC 2012).
"""

from xdsl.context import Context
from xdsl.dialects.builtin import IntegerAttr, ModuleOp, UnitAttr, i64
from xdsl.ir import SSAValue
from xdsl.passes import ModulePass
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern, op_type_rewrite_pattern

from ...dialects import graph, rt
from ...dialects.builder import Builder, constant_of
from ..analysis.relaxation import (
    Step,
    only_update,
    safe_sums_below,
    step_of,
    takes_extremes,
    whole_relaxation,
)
from ..emit.ordered_loops import make_pausable, resume_after
from ..remarks import Obstacle, decline, note_missed
from ..rewriting import rewrite


def _step(apply: graph.Apply) -> Step | None:
    """If the function can tell two sources apart by nothing but their priorities."""
    update = only_update(apply)
    step = step_of(apply, update.value)
    if step is None or update.higher_first or apply.source_filter.blocks:
        return None
    if apply.number and apply.number.first_use:
        return None
    users = (use.operation for use in apply.body.block.args[0].uses)
    readers = (op for op in users if not isinstance(op, rt.AttemptOp))
    alike = all(isinstance(op, graph.LoadOp) and op.ref is step.source.ref for op in readers)
    return step if alike else None


def _pull_levels(loop: graph.OrderedLoopOp, step: Step, safe_sums: int) -> None:
    b, apply, dequeue = make_pausable(loop), loop.apply, loop.dequeue
    queue, edges = dequeue.queue, apply.edges
    assert edges is not None
    divisor = b.value(graph.KnobOp("pull", loop.label_text, i64, edges))
    levels = graph.LevelsOp(queue, edges, divisor, step.source.ref, safe_sums)
    b.insert(levels.with_facts_of(dequeue))
    if isinstance(length := constant_of(step.length), int):
        levels.length = IntegerAttr(length, i64)
    if apply.weight and apply.weight.first_use:
        levels.reads_weights = UnitAttr()

    def pull(b: Builder) -> SSAValue:
        level = b.insert(graph.TakeLevelOp(levels).with_facts_of(dequeue))
        with b.if_(level.paused):
            priorities = b.value(graph.PrioritiesOp(queue).with_facts_of(dequeue))
            b.insert(graph.SweepOp(graph.Sweep.PULL_LEVEL, apply, priorities, level.priority))
        return level.paused

    resume_after(loop, levels.result, pull)


class PauseAtLevels(RewritePattern):
    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: graph.ApplyUpdatePriorityOp, rewriter: PatternRewriter) -> None:
        if isinstance(loop := whole_relaxation(op), Obstacle):
            return decline(op, "pull", loop, worth_telling=takes_extremes(op))
        if (step := _step(op)) is None:
            reason = "it may use the source only to add the weight or a constant to its priority"
            return decline(op, "pull", Obstacle(op, reason))
        if (safe_sums := safe_sums_below(op, only_update(op).value)) is None:
            reason = "an edge that a pull leaves out could be an error"
            return note_missed(op, op.label_text, "pull", Obstacle(op, reason))
        _pull_levels(loop, step, safe_sums)


class PullLevels(ModulePass):
    name = "pull-levels"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        rewrite(op, PauseAtLevels(), graph.ApplyUpdatePriorityOp)
