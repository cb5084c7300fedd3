"""Lazy updates by histogram, where every update adds the same constant.

The edges only count the updates of each vertex. After a barrier, each counted vertex gets them all
in one step, with no atomic on its priority.
"""

from dataclasses import dataclass

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp, i32, i64
from xdsl.ir import Operation, SSAValue
from xdsl.passes import ModulePass
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern, op_type_rewrite_pattern

from ...dialects import graph, rt
from ...dialects.builder import Builder
from ..analysis.constant_sum import constant_sum
from ..analysis.ordered_loops import Obstacle
from ..emit import lists, memory
from ..emit.buckets import Buckets, add_to_priority
from ..emit.rounds import Strategy, build_apply
from ..prepare import Prepare
from ..rewriting import illegal, rewrite

_STRATEGY = "lazy_constant_sum"


class CountUpdates(RewritePattern):
    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: graph.ApplyUpdatePriorityOp, rewriter: PatternRewriter) -> None:
        asked = op.settings.get("priority_update")
        if asked not in (None, _STRATEGY):
            return
        found = constant_sum(op)
        if isinstance(found, Obstacle):
            if asked:
                raise illegal(op, "priority_update", found.reason, found.at)
            return
        update, step, threshold = found
        b = Builder(op)
        buckets = Buckets(b, update.queue, update)
        histogram = b.ask(rt.ptr, "ogc_queue_counts", buckets.struct)

        def count(original: Operation, copy: Operation) -> None:
            if not isinstance(copy, graph.UpdatePriorityOp):
                return
            here = Builder(copy)
            bin_ = memory.offset(here, histogram, copy.vertex, i32)
            if copy.shared == "written":
                before = memory.exchange(here, "add", bin_, here.constant(1, i32))
            else:
                before = memory.load(here, bin_, i32)
                memory.store(here, bin_, i32, here.add(before, 1))
            with here.if_(here.compare(before, "==", 0)):
                lists.append(here, Buckets(here, copy.queue, copy).update_buffer(), copy.vertex)
            copy.detach()
            copy.erase()

        def bulk_update() -> None:
            buffer, outer = buckets.update_buffer(), b.location
            b.location = update.location
            with lists.each(b, buffer) as vertex:
                bin_ = memory.offset(b, histogram, vertex, i32)
                times = b.cast(memory.load(b, bin_, i32), i64, signed=False)
                memory.store(b, bin_, i32, 0)
                change = b.checked("mul", times, step)
                old = buckets.priority(vertex)
                copies: dict[SSAValue, SSAValue] = {}
                for part in threshold:
                    b.insert(part.clone(copies))
                floor = update.floor and copies.get(update.floor, update.floor)
                changed, new = add_to_priority(b, buckets, old, change, floor)
                with b.if_(changed):
                    memory.store(b, buckets.address(vertex), buckets.element, new)
                    buckets.push(vertex, new)
            lists.clear(b, buffer)
            b.location = outer

        rewriter.replace(op, [], build_apply(b, op, Strategy(_STRATEGY, count, bulk_update)))


@dataclass(frozen=True)
class LowerLazyConstantSum(ModulePass):
    name = "lower-lazy-constant-sum"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        Prepare().apply(ctx, op)
        rewrite(op, CountUpdates(), once=True)
