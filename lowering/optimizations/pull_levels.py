"""Pull a large level, rather than push it.

A level is a bucket whose vertices all have one priority. If all edges are equally long, each edge
out of a level offers the same value, so a vertex needs only one of them. The loop pauses before a
level that has many edges. Each vertex that lies beyond it then looks through its in-edges until it
meets the level, which on a graph with hubs is very soon. This is the bottom-up step of Beamer,
Asanovic and Patterson's breadth-first search (SC 2012).
"""

from dataclasses import dataclass

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp, UnitAttr
from xdsl.ir import SSAValue
from xdsl.passes import ModulePass
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern, op_type_rewrite_pattern

from ...dialects import graph, rt
from ...dialects.builder import Builder, constant_of, is_float
from ..analysis.conflicts import End
from ..analysis.ordered_loops import Obstacle, OrderedLoop
from ..analysis.relaxation import Step, safe_sums_below, step_of, whole_relaxation
from ..emit import memory, sweeps
from ..emit.buckets import Buckets, knob
from ..prepare import Prepare
from ..rewriting import find, illegal, rewrite

_PULLS_LEVELS = "graph.pulls_levels"


def _step(apply: graph.Apply) -> Step | None:
    """If the function can tell two sources apart by nothing but their priorities."""
    (update,) = find(apply, graph.UpdatePriorityOp)
    step = step_of(apply, update.value)
    if step is None or update.higher_first or apply.source_filter.blocks:
        return None
    users = (use.operation for use in apply.body.block.args[0].uses)
    readers = (op for op in users if not isinstance(op, rt.AttemptOp))
    alike = all(isinstance(op, graph.LoadOp) and op.ref is step.source.ref for op in readers)
    return step if alike else None


def level_relaxation(apply: graph.ApplyUpdatePriorityOp) -> OrderedLoop | Obstacle:
    ordered = whole_relaxation(apply)
    if isinstance(ordered, OrderedLoop) and _step(apply) is None:
        reason = "it may use the source only to add the weight or a constant to its priority"
        return Obstacle(apply, reason)
    return ordered


def _await_levels(b: Builder, pull: graph.Apply, buckets: Buckets, label: str, safe: int) -> None:
    step = _step(pull)
    assert step is not None and pull.edges is not None
    weighs = any(weight.first_use for weight in pull.body.block.args[2:])
    with b.if_(buckets.orders_by(step.source.ref)):
        edges, one_in = memory.resolve(b, pull.edges), knob(b, "pull", label)
        b.call("ogc_levels_await", buckets.struct, edges, one_in, buckets.null_word(), int(weighs))
        if not is_float(buckets.element):
            length = constant_of(step.length)
            b.call("ogc_levels_below", buckets.struct, safe, -1 if length is None else length)


def _pull(b: Builder, pull: graph.Apply, buckets: Buckets, level: SSAValue) -> None:
    sweep = sweeps.each_priority(b, pull, End.TARGET, buckets, far_apart=False)
    with sweep as (traversal, vertex, priority):

        def is_in_level(source: SSAValue) -> SSAValue:
            return b.compare(buckets.priority(source, atomic=not traversal.serial), "==", level)

        with b.if_(b.compare(priority, ">", level)):
            traversal.visit_one(vertex, is_in_level)


class PauseAtLevels(RewritePattern):
    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: graph.ApplyUpdatePriorityOp, rewriter: PatternRewriter) -> None:
        if _PULLS_LEVELS in op.attributes:
            return
        ordered = level_relaxation(op)
        if isinstance(ordered, Obstacle):
            if op.settings.get("pull"):
                raise illegal(op, "pull", ordered.reason, ordered.at)
            return
        if (safe := safe_sums_below(op, ordered.updates()[0].value)) is None:
            return
        op.attributes[_PULLS_LEVELS] = UnitAttr()
        loop, dequeue, b = ordered.loop, ordered.dequeue, Builder.after(ordered.loop)
        with b.if_(b.inline(loop.before_region.block, [])[0]):
            values = sweeps.invariants(b, ordered)
            pull = sweeps.on_all_vertices(op, values)
            buckets = Buckets(b, values.get(dequeue.queue, dequeue.queue), dequeue)
            _await_levels(b, pull, buckets, op.label_text, safe)
            with b.while_() as passes:
                loop.detach()
                b.insert(loop)
                stamp = b.ask(rt.ptr, "ogc_level_open", buckets.struct)
                paused = b.not_(memory.is_null(b, stamp))
                with b.if_(paused):
                    _pull(b, pull, buckets, memory.load(b, stamp, buckets.element))
                passes.test(paused)
        pull.erase()


@dataclass(frozen=True)
class PullLevels(ModulePass):
    name = "pull-levels"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        Prepare().apply(ctx, op)
        rewrite(op, PauseAtLevels(), once=True)
