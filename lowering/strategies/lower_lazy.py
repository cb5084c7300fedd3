"""Lazy bucket updates.

An update changes the priority and leaves the vertex in its thread's update buffer, once however
often it changes. After a barrier, each buffered vertex is pushed with its final priority.
"""

from itertools import takewhile

from xdsl.context import Context
from xdsl.dialects import scf
from xdsl.dialects.builtin import ModuleOp, UnitAttr, i32
from xdsl.ir import Operation
from xdsl.passes import ModulePass
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern, op_type_rewrite_pattern

from ...dialects import graph, rt
from ...dialects.builder import Builder
from ...dialects.schedule import Strategy
from ..analysis.effects import recursive_calls
from ..emit import lists, memory
from ..emit.buckets import Buckets
from ..emit.ordered_loops import keep_as_while
from ..emit.rounds import Updates, build_apply
from ..rewriting import ancestors, defined_in, find, replace, rewrite


def _changes_each_vertex_once(apply: graph.Apply, updates: list[graph.UpdatePriorityOp]) -> bool:
    """Then a buffer has nothing to merge."""
    if apply.edges is not None or len(updates) != 1:
        return False
    between = takewhile(lambda op: op is not apply, ancestors(updates[0]))
    own = updates[0].vertex is apply.body.block.args[0]
    return own and all(isinstance(op, scf.IfOp | rt.AttemptOp) for op in between)


def _deferrable(apply: graph.Apply) -> list[graph.UpdatePriorityOp]:
    """All of a queue's updates or none: a mix could push a vertex twice with one priority.

    Those in a recursive function push at once, as do those of a queue that is chosen edge by edge.
    """
    if apply.serial_because is not None and recursive_calls(apply):
        return []
    updates = find(apply, graph.UpdatePriorityOp)
    if _changes_each_vertex_once(apply, updates):
        return []
    chosen = {update.family for update in updates if defined_in(update.queue, apply)}
    return [update for update in updates if update.family not in chosen]


class BufferUpdates(RewritePattern):
    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: graph.ApplyUpdatePriorityOp, rewriter: PatternRewriter) -> None:
        if op.settings.get("priority_update", Strategy.LAZY) is not Strategy.LAZY:
            return
        keep_as_while(op)
        b = Builder(op)
        queues = {update.queue: Buckets(b, update.queue, update) for update in _deferrable(op)}
        for buckets in queues.values():
            b.call("ogc_lazy_begin", buckets.queue)

        def defer(original: Operation, copy: Operation) -> None:
            if isinstance(copy, graph.UpdatePriorityOp) and copy.queue in queues:
                copy.deferred = UnitAttr()

        def bulk_update() -> None:
            for buckets in queues.values():
                buffer, is_buffered = buckets.update_buffer(), buckets.update_counts()
                with lists.each(b, buffer) as vertex:
                    memory.store(b, memory.offset(b, is_buffered, vertex, i32), i32, 0)
                    priority = buckets.priority(vertex)
                    with b.if_(buckets.is_set(priority)):
                        buckets.push(vertex, priority)
                lists.clear(b, buffer)

        replace(
            op, build_apply(b, op, Updates(Strategy.LAZY, defer, bulk_update if queues else None))
        )


class LowerLazy(ModulePass):
    name = "lower-lazy"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        rewrite(op, BufferUpdates(), graph.ApplyUpdatePriorityOp)
