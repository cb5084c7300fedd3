"""Let only final priorities cause an error.

A wide bucket runs a vertex before its priority is final, and a sum may then overflow that never
would in exact order. Whether it does must not depend on the schedule. So the edge function becomes
an `rt.attempt`, which skips a failing edge and notes the priority that it saw at the source. If
that priority improves, the source is queued again and the edge gets another turn. The failures
whose source has not improved by the end of the loop are raised there.
"""

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp, UnitAttr, i64
from xdsl.ir import Block, Operation, Region, SSAValue
from xdsl.passes import ModulePass
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern, op_type_rewrite_pattern

from ...dialects import graph, rt
from ...dialects.builder import Builder
from ..analysis.awaiting import awaited_vertices
from ..analysis.effects import (
    LOOPS,
    MAY_FAIL,
    WRITES,
    changes_state,
    place_of,
    recursive_calls,
    written_places,
)
from ..analysis.repeats import movement
from ..rewriting import ancestors, copy, defined_in, find, is_traceable, rewrite, walk

_MAY_DIFFER = (graph.QueueUse, graph.SetSizeOp, graph.LengthOp, graph.ItemsOp, graph.LocalOp)


def _dequeue_behind(apply: graph.Apply) -> graph.DequeueOp | None:
    """The one on whose ready set the apply runs, or on what `where` leaves of it."""
    maker = apply.vertices and apply.vertices.owner
    while isinstance(maker, graph.Apply) and maker.edges is None and maker.modified is None:
        maker = maker.vertices and maker.vertices.owner
    return maker if isinstance(maker, graph.DequeueOp) else None


def _improving_update(
    loop: Operation, dequeue: graph.DequeueOp, apply: graph.Apply
) -> graph.UpdatePriorityOp | None:
    """The apply's first, if priorities change only by minima or maxima that queue a vertex."""
    forward = 1 if dequeue.higher_first else -1
    updates = [op for op in find(loop, graph.UpdatePriorityOp) if op.family == dequeue.family]
    first = next(filter(apply.is_ancestor, updates), None)
    if first is None or any(
        op.kind.data is graph.Update.SUM or movement(op) != forward for op in updates
    ):
        return None
    for op in walk(loop):
        if isinstance(op, WRITES) and op not in updates and place_of(op) == place_of(first):
            return None
        if isinstance(op, graph.DeleteOp) and op.handle.type != graph.VertexSetType():
            return None
    return None if recursive_calls(loop) else first


def _recipe(value: SSAValue, loop: Operation) -> list[Operation] | None:
    """The ops of the loop that compute a value, if it is the same in every round and afterwards."""
    changing, needed, wanted = written_places(loop), set[Operation](), [value]
    for each in wanted:
        op = each.owner
        if not defined_in(each, loop) or op in needed:
            continue
        if isinstance(op, Block) or op.regions or changes_state(op):
            return None
        if isinstance(op, _MAY_DIFFER):
            return None
        if isinstance(op, graph.LoadOp) and place_of(op) in changing:
            return None
        needed.add(op)
        wanted += op.operands
    return [op for op in walk(loop) if op in needed]


def _recompute(b: Builder, value: SSAValue, loop: Operation) -> SSAValue | None:
    recipe, values = _recipe(value, loop), dict[SSAValue, SSAValue]()
    copy(b, recipe or (), values)
    return None if recipe is None else values.get(value, value)


def _priorities(apply: graph.Apply, queue: SSAValue, update: graph.UpdatePriorityOp) -> SSAValue:
    """Their storage as the function itself names it, so that the two loads can become one."""
    for load in find(apply.body.block, graph.LoadOp):
        if load.place == update.place and load.index is apply.body.block.args[0]:
            if not defined_in(load.ref, apply):
                return load.ref
    return Builder(apply).value(graph.PrioritiesOp(queue).with_facts_of(update))


def _wrap_in_attempt(apply: graph.Apply, queue: SSAValue, update: graph.UpdatePriorityOp) -> None:
    priorities, source = _priorities(apply, queue, update), apply.body.block.args[0]
    *statements, end = apply.body.ops
    for op in statements:
        op.detach()
    b = Builder(end, apply.location)
    seen = b.insert(graph.LoadOp(priorities, source))
    seen.place, seen.result.name_hint = update.place, "seen"
    attempt = rt.AttemptOp(queue, priorities, source, seen.result, Region(Block(statements)))
    if list(filter(changes_state, walk(attempt))) == [update]:
        attempt.repeatable = UnitAttr()
    b.insert(attempt)


def _raise_after(loop: Operation, dequeue: graph.DequeueOp) -> None:
    """A search that waits for a vertex needs nothing beyond it, though a wide bucket runs that."""
    b = Builder.after(loop)
    with b.if_(b.call("ogc_has_deferred")):
        queue = _recompute(b, dequeue.queue, loop)
        assert queue is not None
        tests = awaited_vertices(loop, dequeue)
        for awaited in [_recompute(b, test.vertex, loop) for test in tests] or [None]:
            last = -1 if awaited is None else b.cast(awaited, i64)
            b.call("ogc_raise_deferred", b.reinterpret(queue, rt.QUEUE.type), last)


class AttemptEdges(RewritePattern):
    @op_type_rewrite_pattern
    def match_and_rewrite(
        self, op: graph.ApplyUpdatePriorityOp | graph.ApplyOp, rewriter: PatternRewriter
    ) -> None:
        if (dequeue := _dequeue_behind(op)) is None or op.result or op.serial_because:
            return
        inside = walk(op.body)
        if any(isinstance(each, rt.AttemptOp) for each in inside) or not is_traceable(op):
            return
        if not any(isinstance(each, MAY_FAIL) for each in inside):
            return
        loops = (up for up in ancestors(dequeue) if isinstance(up, LOOPS))
        if (loop := next(loops, None)) is None or _recipe(dequeue.queue, loop) is None:
            return
        if update := _improving_update(loop, dequeue, op):
            _wrap_in_attempt(op, dequeue.queue, update)
            _raise_after(loop, dequeue)


class DeferFailures(ModulePass):
    name = "defer-failures"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        rewrite(op, AttemptEdges(), graph.ApplyOp, graph.ApplyUpdatePriorityOp)
