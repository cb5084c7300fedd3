"""Lazy bucket updates.

An update changes the priority and leaves the vertex in its thread's update buffer, once however
often it changes. After a barrier, each buffered vertex is pushed with its final priority.
"""

from dataclasses import dataclass

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp, UnitAttr, i32
from xdsl.ir import Operation
from xdsl.passes import ModulePass
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern, op_type_rewrite_pattern

from ..dialects import graph, rt
from ..dialects.builder import Builder
from .analysis.effects import recursive_calls
from .emit import lists, memory
from .emit.buckets import Buckets
from .emit.rounds import Strategy, build_apply
from .prepare import Prepare
from .rewriting import defined_in, find, rewrite


def _deferrable(apply: graph.Apply) -> list[graph.UpdatePriorityOp]:
    """All of a queue's updates or none: a mix could push a vertex twice with one priority.

    Those in a recursive function push at once, as do those of a queue that is chosen edge by edge.
    """
    if apply.serial_because is not None and recursive_calls(apply):
        return []
    updates = find(apply, graph.UpdatePriorityOp)
    chosen = {update.family for update in updates if defined_in(update.queue, apply)}
    return [update for update in updates if update.family not in chosen]


class BufferUpdates(RewritePattern):
    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: graph.ApplyUpdatePriorityOp, rewriter: PatternRewriter) -> None:
        if op.settings.get("priority_update", "lazy") != "lazy":
            return
        b = Builder(op)
        updates = _deferrable(op)
        queues = {update.queue: Buckets(b, update.queue, update) for update in updates}
        flags = [b.ask(rt.ptr, "ogc_queue_counts", buckets.struct) for buckets in queues.values()]

        def defer(original: Operation, copy: Operation) -> None:
            if isinstance(copy, graph.UpdatePriorityOp) and copy.queue in queues:
                copy.deferred = UnitAttr()

        def bulk_update() -> None:
            for buckets, buffered in zip(queues.values(), flags, strict=True):
                buffer = buckets.update_buffer()
                with lists.each(b, buffer) as vertex:
                    memory.store(b, memory.offset(b, buffered, vertex, i32), i32, 0)
                    priority = buckets.priority(vertex)
                    with b.if_(buckets.is_set(priority)):
                        buckets.push(vertex, priority)
                lists.clear(b, buffer)

        rewriter.replace(op, [], build_apply(b, op, Strategy("lazy", defer, bulk_update)))


@dataclass(frozen=True)
class LowerLazy(ModulePass):
    name = "lower-lazy"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        Prepare().apply(ctx, op)
        rewrite(op, BufferUpdates(), once=True)
