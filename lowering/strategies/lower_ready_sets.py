"""Lower the two parallel loops of a queue itself: its first filling, and building a ready set."""

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp, i64
from xdsl.ir import Attribute, SSAValue
from xdsl.passes import ModulePass

from ...dialects import graph, rt
from ...dialects.builder import Builder, is_float
from ...dialects.control_flow import named
from ...dialects.schedule import SETTINGS
from ..emit import lists, memory, parallel
from ..emit.buckets import Buckets, is_live
from ..emit.parallel import Division, Vertices
from ..rewriting import Rules, enclosing

RULES = Rules()


def _number(element: Attribute) -> rt.Number:
    if is_float(element):
        return rt.Number.REAL
    return rt.Number.UNSIGNED if element == graph.ui32 else rt.Number.SIGNED


@RULES.replaces(graph.PriorityQueueOp)
def _make(b: Builder, op: graph.PriorityQueueOp) -> SSAValue:
    number = _number(graph.element_of(op.result))
    # Without a delta, real priorities are their own keys.
    delta = b.bitcast(op.delta, i64) if op.delta else int(number is not rt.Number.REAL)
    num_buckets = op.num_buckets or SETTINGS["num_buckets"].default
    vector, facts = memory.resolve(b, op.priorities), (bool(op.higher_first), bool(op.may_repeat))
    struct = b.call("ogc_queue_new", vector, delta, num_buckets, number, *facts)
    queue = b.reinterpret(struct, op.result.type)
    if op.is_heap:
        b.call("ogc_heap_begin", struct)
    if op.adapt:
        b.call("ogc_adapt_begin", struct, op.adapt)
    if op.rescan is None:
        _fill(b, op, queue)
        return queue
    b.call("ogc_rescan_begin", struct, op.rescan)
    with b.if_(b.compare(op.rescan, "<=", 0)):
        _fill(b, op, queue)
    return queue


def _fill(b: Builder, op: graph.PriorityQueueOp, queue: SSAValue) -> None:
    buckets, vertices = Buckets(b, queue, op), op.start
    if vertices is None and enclosing(op, graph.ParForOp):  # an iteration may have set very few
        vertices = b.call("ogc_reached", buckets.queue)
    start = Vertices.of(b, vertices)
    how = Division(prefetch=False)
    work = None if op.is_heap else start.count
    with parallel.team(b, work), parallel.each_vertex(b, start, how) as vertex:
        priority = buckets.priority(vertex)
        if op.start:
            message = "the start vertex {} has a null priority; set it before making the queue"
            b.check(buckets.is_set(priority), message, vertex)
        with b.if_(buckets.is_set(priority)):
            buckets.push(vertex, priority)


@RULES.replaces(graph.DequeueOp)
def _dequeue(b: Builder, op: graph.DequeueOp) -> SSAValue:
    buckets = Buckets(b, op.queue, op)
    with parallel.team(b, buckets.open()):
        ready, priorities = named(b.call("ogc_gathered"), "ready"), buckets.priorities()
        with parallel.each_ready_entry(b, buckets, Division()) as (vertex, priority):
            live = b.variable(is_live(b, priorities, vertex, priority, racing=False))
            if op.may_repeat:
                with b.if_(live.value):
                    live.value = buckets.take(vertex)
            with b.if_(live.value):
                lists.append(b, ready, vertex)
    return b.call("ogc_set_gather")


class LowerReadySets(ModulePass):
    name = "lower-ready-sets"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        RULES.apply(op)
