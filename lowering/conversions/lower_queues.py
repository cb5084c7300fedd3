"""Lower what the strategies leave of a queue: its making, its updates, and exact dequeues."""

from dataclasses import dataclass

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp, f64, i32, i64
from xdsl.ir import SSAValue
from xdsl.passes import ModulePass

from ...dialects import graph, rt
from ...dialects.builder import Builder, is_float
from ...dialects.layout import NO_KEY, Queue
from ..emit import lists, memory, parallel
from ..emit.buckets import Buckets, add_to_priority, knob, refuse_null
from ..emit.parallel import Sharing, Vertices
from ..prepare import Prepare
from ..rewriting import Rules, rewrite

RULES = Rules()
_NOT_STARTED = -(2**63)


@RULES.replaces(graph.PriorityQueueOp)
def _make(b: Builder, op: graph.PriorityQueueOp) -> SSAValue:
    real = is_float(graph.element_of(op.result))
    if op.delta_from is not None:
        delta = b.bitcast(knob(b, "delta", op.delta_from.data, f64 if real else i64), i64)
    else:
        delta = b.constant(0 if real else 1, i64)
    size = knob(b, "num_buckets", op.num_buckets_from.data if op.num_buckets_from else "")
    # The ring starts where small non-negative priorities have their keys.
    base = b.sub(b.constant(0, i64), size) if op.higher_first else 0
    vector, repeats = memory.resolve(b, op.priorities), op.may_repeat is not None
    queue = b.ask(op.result.type, "ogc_queue_new", vector, delta, size, base, int(repeats))

    if op.adapt_from is not None:
        unsigned, higher_first = graph.element_of(op.result) == graph.ui32, bool(op.higher_first)
        round_cost = knob(b, "adapt", op.adapt_from.data)
        b.call("ogc_queue_adapt", queue, round_cost, int(real), int(unsigned), int(higher_first))

    buckets = Buckets(b, queue, op)
    if op.rescan_from is None:
        _fill(b, op, buckets)
        return queue
    one_in = knob(b, "rescan", op.rescan_from.data)
    with b.if_(b.compare(one_in, ">", 0)):
        b.call("ogc_queue_park", queue, one_in, buckets.null)
    with b.else_():
        _fill(b, op, buckets)
    return queue


def _fill(b: Builder, op: graph.PriorityQueueOp, buckets: Buckets) -> None:
    start = Vertices.of(b, op.start)
    with parallel.team(b, start.count), parallel.each_vertex(b, start, Sharing()) as vertex:
        priority = buckets.priority(vertex)
        if op.start:
            message = "the start vertex {} has a null priority; set it before making the queue"
            b.check(buckets.is_set(priority), message, vertex)
        with b.if_(buckets.is_set(priority)):
            buckets.push(vertex, priority)


@RULES.replaces(graph.DequeueOp)
def _dequeue(b: Builder, op: graph.DequeueOp) -> SSAValue:
    buckets = Buckets(b, op.queue, op)
    with parallel.team(b, b.ask(i64, "ogc_queue_open", buckets.struct)):
        ready = b.ask(rt.ptr, "ogc_gathered")
        with parallel.each_ready_entry(b, buckets, Sharing()) as (vertex, stamp):
            live = b.variable(buckets.is_current(vertex, stamp, racing=False))
            if buckets.may_repeat:
                with b.if_(live.value):
                    live.value = buckets.take(vertex)
            with b.if_(live.value):
                lists.append(b, ready, vertex)
    return b.ask(op.result.type, "ogc_set_gather")


@RULES.replaces(graph.UpdatePriorityOp)
def _update(b: Builder, op: graph.UpdatePriorityOp) -> SSAValue:
    buckets, kind = Buckets(b, op.queue, op), op.kind.data
    refuse_null(b, buckets, op)

    def step(old: SSAValue) -> tuple[SSAValue, SSAValue]:
        if kind == "sum":
            return add_to_priority(b, buckets, old, op.value, op.floor)
        if kind == "set":
            return b.flag(True), op.value
        return b.compare(op.value, "<" if kind == "min" else ">", old), op.value

    changed, new = memory.update(b, buckets.address(op.vertex), buckets.element, op.shared, step)
    with b.if_(changed):
        if op.recycled:
            memory.flag_run(b, buckets.priorities, op.vertex)
        if op.deferred:
            flags, contended = buckets.field(Queue.COUNTS, rt.ptr), op.shared == "written"
            lists.append_once(
                b, buckets.update_buffer(), op.vertex, flags, i32, contended=contended
            )
        else:
            with b.if_(buckets.is_set(new)):
                buckets.push(op.vertex, new)
    return changed


@RULES.replaces(graph.PrioritiesOp)
def _priorities(b: Builder, op: graph.PrioritiesOp) -> SSAValue:
    return Buckets(b, op.queue, op).priorities


@RULES.replaces(graph.FinishedOp)
def _finished(b: Builder, op: graph.FinishedOp) -> SSAValue:
    return b.compare(Buckets(b, op.queue, op).lowest(), "==", NO_KEY)


@RULES.replaces(graph.FinishedVertexOp)
def _finished_vertex(b: Builder, op: graph.FinishedVertexOp) -> SSAValue:
    buckets = Buckets(b, op.queue, op)
    lowest, priority = buckets.lowest(), buckets.priority(op.vertex)
    passed = b.and_(buckets.is_set(priority), b.compare(buckets.key(priority), "<", lowest))
    return b.or_(passed, b.compare(lowest, "==", NO_KEY))


@RULES.replaces(graph.CurrentPriorityOp)
def _current_priority(b: Builder, op: graph.CurrentPriorityOp) -> SSAValue:
    buckets = Buckets(b, op.queue, op)
    key = b.variable(buckets.field(Queue.CURRENT))
    with b.if_(b.compare(key.value, "==", _NOT_STARTED)):
        key.value = buckets.lowest()
    return buckets.first_priority(key.value)


@RULES.replaces(graph.NextPriorityOp)
def _next_priority(b: Builder, op: graph.NextPriorityOp) -> SSAValue:
    buckets = Buckets(b, op.queue, op)
    return buckets.first_priority(buckets.lowest())


@RULES.replaces(graph.BacklogOp)
def _backlog(b: Builder, op: graph.BacklogOp) -> SSAValue:
    return b.ask(i64, "ogc_queue_backlog", memory.resolve(b, op.queue))


@dataclass(frozen=True)
class LowerQueues(ModulePass):
    name = "lower-queues"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        Prepare().apply(ctx, op)
        rewrite(op, RULES, once=True)
