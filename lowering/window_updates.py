"""A windowed push, and then one pull.

On a skewed graph the hubs settle first, and nearly all their edges then lose, each after a cache
miss. So once the search is among the hubs, updates that land beyond a window are dropped by a
comparison alone. When the window is used up, each vertex beyond it pulls once from the vertices that
were visited meanwhile, and pushes at once if that improved it. Then the loop goes on as before.

This only moves edges to a later time, so it is legal for a pure relaxation that runs to its end.
"""

from dataclasses import dataclass

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp, UnitAttr, f64, i1, i64
from xdsl.ir import Operation, SSAValue
from xdsl.passes import ModulePass
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern, op_type_rewrite_pattern

from ..dialects import graph, rt
from ..dialects.builder import Builder, is_float
from ..dialects.layout import Queue
from .analysis.conflicts import End
from .analysis.ordered_loops import Obstacle, OrderedLoop, eager_loop, stops_early
from .analysis.relaxation import relaxing_update
from .emit import memory, parallel
from .emit.buckets import Buckets, knob, refuse_null
from .emit.parallel import Vertices
from .emit.traversal import Traversal
from .prepare import Prepare
from .rewriting import find, illegal, rewrite

_WINDOWED = "graph.windowed"


def _candidate(apply: graph.ApplyUpdatePriorityOp) -> OrderedLoop | Obstacle:
    ordered = eager_loop(apply)
    if isinstance(ordered, Obstacle):
        return Obstacle(ordered.at, f"it needs a loop that could run eagerly; {ordered.reason}")
    update = relaxing_update(ordered)
    if update is None:
        reason = "its one effect must be a min or max update of the target that follows the source"
        return Obstacle(apply, reason)
    if obstacle := stops_early(ordered):
        return obstacle
    for op in ordered.other_ops():
        if isinstance(op, graph.BucketPriority | graph.BacklogOp | graph.FinishedVertexOp):
            return Obstacle(op, "a window changes the order of the buckets, which this would see")
    return ordered


def _invariants(b: Builder, ordered: OrderedLoop) -> dict[SSAValue, SSAValue]:
    """Compute here what the loop's body computes for its apply; it is the same in every round."""
    values: dict[SSAValue, SSAValue] = {}
    for op in ordered.loop.after_region.ops:
        if op is ordered.apply:
            break
        if op is not ordered.dequeue:
            b.insert(op.clone(values))
    return values


def _within(b: Builder, buckets: Buckets, priority: SSAValue, last: SSAValue) -> SSAValue:
    return b.compare(priority, ">=" if buckets.higher_first else "<=", last)


def _drop_beyond_window(ordered: OrderedLoop) -> None:
    (update,) = ordered.updates()
    buckets = Buckets(Builder(ordered.apply), ordered.dequeue.queue, ordered.dequeue)
    last = buckets.first_priority(buckets.field(Queue.BOUND))
    b = Builder(update)
    update.changed.replace_all_uses_with(b.flag(False))  # nothing with an effect depends on it
    with b.if_(_within(b, buckets, update.value, last)):
        b.insert(update.clone())
    update.detach()
    update.erase()


def _pull(b: Builder, apply: graph.Apply, visited: SSAValue, last: SSAValue) -> None:
    """`apply` is a copy that runs on all vertices."""
    (update,) = find(apply, graph.UpdatePriorityOp)
    pull, push = (Traversal(b, apply, end, visits_once=False) for end in (End.TARGET, End.SOURCE))
    pull.set_up()
    pull.sources = memory.reinterpret(b, visited, graph.RefType(i1))
    assert apply.edges is not None
    with parallel.team(b, None if pull.serial else b.value(graph.NumEdgesOp(apply.edges))):
        buckets, kind = Buckets(b, update.queue, update), update.kind.data
        best = memory.reinterpret(b, memory.scratch(b), buckets.priorities.type)

        def keep_the_best(original: Operation, copy: Operation) -> None:
            if isinstance(copy, graph.UpdatePriorityOp):
                here = Builder(copy)
                refuse_null(here, buckets, copy)
                kept = here.value(graph.ReduceOp(kind, best, None, copy.value))
                copy.changed.replace_all_uses_with(kept)
                copy.detach()
                copy.erase()

        pull.rewrite = keep_the_best
        with parallel.each_vertex(
            b, Vertices.of(b, None), pull.sharing(), far_apart=True
        ) as vertex:
            old = buckets.priority(vertex, atomic=not pull.serial)
            with b.if_(b.not_(_within(b, buckets, old, last))):
                b.insert(graph.StoreOp(best, None, old))
                pull.visit(vertex)
                found = b.value(graph.LoadOp(best))
                lower = b.insert(graph.ReduceOp(kind, buckets.priorities, vertex, found))
                lower.share(None if pull.serial else "written")
                lower.recycled = update.recycled
                with b.if_(lower.changed), b.if_(buckets.is_set(found)):
                    push.visit(vertex)


def _on_all_vertices(apply: graph.Apply, values: dict[SSAValue, SSAValue]) -> graph.Apply:
    regions = [region.clone() for region in apply.regions]
    copy = graph.ApplyOp(regions[2], edges=apply.edges, filters=regions[:2])
    copy.location = apply.location
    # What is left for the pull has few edges.
    copy.schedule = graph.ScheduleAttr.of({**apply.settings, "vectorize": 0})
    for op in copy.walk():
        op.operands = [values.get(value, value) for value in op.operands]
    return copy


class OpenWindow(RewritePattern):
    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: graph.ApplyUpdatePriorityOp, rewriter: PatternRewriter) -> None:
        asked = op.settings.get("window")
        if asked == 0 or _WINDOWED in op.attributes:
            return
        ordered = _candidate(op)
        if isinstance(ordered, Obstacle):
            if asked is not None:
                raise illegal(op, "window", ordered.reason, ordered.at)
            return
        loop, dequeue, b = ordered.loop, ordered.dequeue, Builder.after(ordered.loop)
        op.attributes[_WINDOWED] = UnitAttr()
        # A loop that never runs must not fail on what only its body needs.
        with b.if_(b.inline(loop.before_region.block, [])[0]):
            values = _invariants(b, ordered)
            copy = _on_all_vertices(op, values)
            assert copy.edges is not None
            buckets = Buckets(b, values.get(dequeue.queue, dequeue.queue), dequeue)
            delta = buckets.field(Queue.DELTA, f64 if is_float(buckets.element) else i64)
            width = b.div(knob(b, "window", op.label_text, f64), b.cast(delta, f64))
            b.call("ogc_window_await", buckets.struct, memory.resolve(b, copy.edges), width)
            _drop_beyond_window(ordered)
            with b.while_() as passes:
                loop.detach()
                b.insert(loop)
                last = buckets.first_priority(buckets.field(Queue.BOUND))
                visited = b.ask(rt.ptr, "ogc_window_close", buckets.struct)
                dropped = b.not_(memory.is_null(b, visited))
                with b.if_(dropped):
                    _pull(b, copy, visited, last)
                    b.call("ogc_count_round")
                passes.test(dropped)
        copy.erase()


@dataclass(frozen=True)
class WindowUpdates(ModulePass):
    name = "window-updates"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        Prepare().apply(ctx, op)
        rewrite(op, OpenWindow(), once=True)
