"""Lazy updates by histogram, where every update adds the same constant.

The edges only count the updates of each vertex. After a barrier, each counted vertex gets them all
in one step, with no atomic on its priority.
"""

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp, i32, i64
from xdsl.ir import Operation, SSAValue
from xdsl.passes import ModulePass
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern, op_type_rewrite_pattern

from ...dialects import graph, rt
from ...dialects.builder import Builder
from ...dialects.control_flow import named
from ...dialects.schedule import Strategy
from ..analysis.constant_sum import ConstantSum, constant_sum, takes_sums
from ..emit import lists, memory
from ..emit.buckets import Buckets
from ..emit.ordered_loops import keep_as_while
from ..emit.rounds import Updates, build_apply
from ..remarks import Obstacle, decline
from ..rewriting import copy, erase, replace, rewrite

_STRATEGY = Strategy.LAZY_CONSTANT_SUM


def _count(original: Operation, update: Operation) -> None:
    if not isinstance(update, graph.UpdatePriorityOp):
        return
    b = Builder(update)
    buckets = Buckets(b, update.queue, update)
    count = memory.offset(b, buckets.update_counts(), update.vertex, i32)
    if update.contended is graph.Contention.WRITTEN:
        before = memory.exchange(b, rt.Exchange.ADD, count, b.constant(1, i32))
    else:
        before = memory.load(b, count, i32)
        memory.store(b, count, i32, b.add(before, 1))
    with b.if_(b.compare(before, "==", 0)):
        lists.append(b, buckets.update_buffer(), update.vertex)
    erase(update)


def _add_counts(b: Builder, buckets: Buckets, found: ConstantSum) -> None:
    update, step, threshold = found
    buffer, counts, outer = buckets.update_buffer(), buckets.update_counts(), b.location
    b.location = update.location
    with lists.each(b, buffer) as vertex:
        count = memory.offset(b, counts, vertex, i32)
        times = b.cast(named(memory.load(b, count, i32), "count"), i64, signed=False)
        memory.store(b, count, i32, 0)
        change = named(b.checked(graph.Arithmetic.MUL, times, step), "change")
        old, values = named(buckets.priority(vertex), "old"), dict[SSAValue, SSAValue]()
        copy(b, threshold, values)
        floor = update.floor and values.get(update.floor, update.floor)
        changed, new = buckets.add(old, change, floor)
        with b.if_(changed):
            memory.store(b, buckets.address(vertex), buckets.element, new)
            if update.recycled:
                memory.flag_run(b, buckets.priorities(), vertex)
            buckets.push(vertex, new)
    lists.clear(b, buffer)
    b.location = outer


class CountUpdates(RewritePattern):
    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: graph.ApplyUpdatePriorityOp, rewriter: PatternRewriter) -> None:
        if op.settings.get("priority_update", _STRATEGY) is not _STRATEGY:
            return
        if isinstance(found := constant_sum(op), Obstacle):
            decline(op, "priority_update", found, missed=_STRATEGY, worth_telling=takes_sums(op))
            return
        keep_as_while(op)
        b = Builder(op)
        buckets = Buckets(b, found.update.queue, found.update)
        b.call("ogc_lazy_begin", buckets.queue)
        updates = Updates(_STRATEGY, _count, lambda: _add_counts(b, buckets, found))
        replace(op, build_apply(b, op, updates))


class LowerLazyConstantSum(ModulePass):
    name = "lower-lazy-constant-sum"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        rewrite(op, CountUpdates(), graph.ApplyUpdatePriorityOp)
