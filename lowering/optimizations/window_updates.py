"""A windowed push, and then one pull.

On a skewed graph the hubs settle first, and nearly all their edges then lose, each after a cache
miss. So once the search is among the hubs, updates that land beyond a window are dropped by a
comparison alone. When the window is used up, each vertex beyond it pulls once. Few of those improve
any other, so they then push in one sweep, not by way of the queue. The loop goes on with the rest.

This only moves edges to a later time, so it is legal for a pure relaxation that runs to its end.
"""

from dataclasses import dataclass

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp, UnitAttr, f64, i64
from xdsl.ir import SSAValue
from xdsl.passes import ModulePass
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern, op_type_rewrite_pattern
from xdsl.rewriter import Rewriter

from ...dialects import graph
from ...dialects.builder import Builder, is_float
from ...dialects.layout import Queue
from ..analysis.conflicts import End
from ..analysis.ordered_loops import Obstacle, OrderedLoop
from ..analysis.relaxation import safe_sums_below, source_plus_weight, whole_relaxation
from ..emit import memory, sweeps
from ..emit.buckets import Buckets, knob, refuse_null
from ..prepare import Prepare
from ..rewriting import find, illegal, rewrite

_WINDOWED = "graph.windowed"


def _within(b: Builder, buckets: Buckets, priority: SSAValue, last: SSAValue) -> SSAValue:
    return b.compare(priority, ">=" if buckets.higher_first else "<=", last)


def _drop_beyond_window(ordered: OrderedLoop) -> None:
    (update,) = ordered.updates()
    buckets = Buckets(Builder(ordered.apply), ordered.dequeue.queue, ordered.dequeue)
    last = buckets.first_priority(buckets.field(Queue.BOUND))
    b = Builder(update)
    update.changed.replace_all_uses_with(b.flag(False))  # nothing with an effect depends on it
    refuse_null(b, buckets, update)  # also where the update is dropped
    with b.if_(_within(b, buckets, update.value, last)):
        b.insert(update.clone())
    Rewriter.erase_op(update)


def _as_pull(apply: graph.Apply, buckets: Buckets, last: SSAValue) -> None:
    """Only from sources that have a priority, and without queueing the target. The target must
    therefore stay beyond the window, where the push finds it; no update within it was dropped."""
    (update,), body = find(apply, graph.UpdatePriorityOp), apply.body.block
    lower = graph.ReduceOp(update.kind.data, buckets.priorities, update.vertex, update.value)
    source = graph.LoadOp(buckets.priorities, body.args[0])
    lower.place = source.place = update.place
    lower.recycled = update.recycled
    b = Builder(update)
    refuse_null(b, buckets, update)
    update.changed.replace_all_uses_with(b.flag(False))
    with b.if_(b.not_(_within(b, buckets, update.value, last))):
        b.insert(lower)
    Rewriter.erase_op(update)
    *statements, end = body.ops
    b = Builder(end)
    with b.if_(buckets.at(b).is_set(b.value(source))):
        for op in statements:
            op.detach()
            b.insert(op)


def _sweep(b: Builder, apply: graph.Apply, end: End, buckets: Buckets, last: SSAValue) -> None:
    """Visit, in the order of memory, the vertices beyond the window."""
    sweep = sweeps.each_priority(b, apply, end, buckets, far_apart=True)
    with sweep as (traversal, vertex, priority):
        wanted = b.not_(_within(b, buckets, priority, last))
        with b.if_(wanted if end is End.TARGET else b.and_(wanted, buckets.is_set(priority))):
            traversal.visit(vertex)
    b.call("ogc_count_round")


def _await_window(b: Builder, apply: graph.Apply, buckets: Buckets, label: str) -> None:
    assert apply.edges is not None
    delta = buckets.field(Queue.DELTA, f64 if is_float(buckets.element) else i64)
    width = b.div(knob(b, "window", label, f64), b.cast(delta, f64))
    edges = memory.resolve(b, apply.edges)
    b.call("ogc_window_await", buckets.struct, edges, width, buckets.null_word())


def _skip_heavy_edges(
    b: Builder, ordered: OrderedLoop, copy: graph.Apply, buckets: Buckets
) -> None:
    (update,) = find(copy, graph.UpdatePriorityOp)
    summed, safe = source_plus_weight(copy, update.value), safe_sums_below(copy, update.value)
    if summed is None or safe is None or buckets.higher_first:
        return
    with b.if_(buckets.orders_by(summed)):
        b.call("ogc_window_skip_heavy", buckets.struct, safe)
    apply, b = ordered.apply, Builder(ordered.apply)
    assert apply.edges is not None
    queue = memory.resolve(b, ordered.dequeue.queue)
    apply.operands[0] = b.ask(apply.edges.type, "ogc_window_edges", queue, apply.edges, pure=True)


class OpenWindow(RewritePattern):
    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: graph.ApplyUpdatePriorityOp, rewriter: PatternRewriter) -> None:
        asked = op.settings.get("window")
        if _WINDOWED in op.attributes:
            return
        ordered = whole_relaxation(op)
        if isinstance(ordered, Obstacle):
            if asked:
                raise illegal(op, "window", ordered.reason, ordered.at)
            return
        loop, dequeue, b = ordered.loop, ordered.dequeue, Builder.after(ordered.loop)
        op.attributes[_WINDOWED] = UnitAttr()
        # A loop that never runs must not fail on what only its body needs.
        with b.if_(b.inline(loop.before_region.block, [])[0]):
            values = sweeps.invariants(b, ordered)
            pull, push = (sweeps.on_all_vertices(op, values) for _ in range(2))
            buckets = Buckets(b, values.get(dequeue.queue, dequeue.queue), dequeue)
            _await_window(b, push, buckets, op.label_text)
            _skip_heavy_edges(b, ordered, push, buckets)
            _drop_beyond_window(ordered)
            with b.while_() as passes:
                loop.detach()
                b.insert(loop)
                last = buckets.first_priority(buckets.field(Queue.BOUND))
                dropped = b.compare(b.ask(i64, "ogc_window_close", buckets.struct), "!=", 0)
                with b.if_(dropped):
                    _as_pull(pull, buckets, last)
                    _sweep(b, pull, End.TARGET, buckets, last)
                    _sweep(b, push, End.SOURCE, buckets, last)
                passes.test(dropped)
        pull.erase()
        push.erase()


@dataclass(frozen=True)
class WindowUpdates(ModulePass):
    name = "window-updates"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        Prepare().apply(ctx, op)
        rewrite(op, OpenWindow(), once=True)
