"""Lower what is left of a queue: its updates, the questions about it, and what pauses its loops."""

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp, i32
from xdsl.ir import SSAValue
from xdsl.passes import ModulePass

from ...dialects import graph, rt
from ...dialects.builder import Builder
from ...dialects.graph import Update
from ...dialects.rt import BUCKETS, LEVELS, NO_KEY, WINDOW
from ..emit import lists, memory
from ..emit.buckets import Buckets
from ..rewriting import Rules

RULES = Rules()


@RULES.replaces(graph.UpdatePriorityOp)
def _update(b: Builder, op: graph.UpdatePriorityOp) -> SSAValue:
    buckets, kind = Buckets(b, op.queue, op), op.kind.data
    buckets.refuse_null(op)

    def step(old: SSAValue) -> tuple[SSAValue, SSAValue]:
        if kind is Update.SUM:
            return buckets.add(old, op.value, op.floor)
        if kind is Update.SET:
            return b.flag(True), op.value
        return b.compare(op.value, "<" if kind is Update.MIN else ">", old), op.value

    changed, new = memory.update(b, buckets.address(op.vertex), buckets.element, op.contended, step)
    with b.if_(changed):
        if op.recycled:
            memory.flag_run(b, buckets.priorities(), op.vertex)
        if op.deferred:
            buffer, flags = buckets.update_buffer(), buckets.update_counts()
            contended = op.contended is graph.Contention.WRITTEN
            lists.append_once(b, buffer, op.vertex, flags, i32, contended=contended)
        else:
            with b.if_(buckets.is_set(new)):
                buckets.push(op.vertex, new)
    return changed


@RULES.replaces(graph.PrioritiesOp)
def _priorities(b: Builder, op: graph.PrioritiesOp) -> SSAValue:
    return Buckets(b, op.queue, op).priorities()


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
    key = b.variable(buckets.field(BUCKETS.current))
    with b.if_(b.compare(key.value, "==", rt.NOT_STARTED)):
        key.value = buckets.lowest()
    return buckets.first_priority(key.value)


@RULES.replaces(graph.NextPriorityOp)
def _next_priority(b: Builder, op: graph.NextPriorityOp) -> SSAValue:
    buckets = Buckets(b, op.queue, op)
    return buckets.first_priority(buckets.lowest())


@RULES.replaces(graph.BestPriorityOp)
def _best_priority(b: Builder, op: graph.BestPriorityOp) -> SSAValue:
    buckets = Buckets(b, op.queue, op)
    vertex, best = buckets.best_vertex(), b.variable(b.constant(buckets.null, op.result.type))
    with b.if_(b.compare(vertex, ">=", 0)):
        best.value = buckets.priority(vertex)
    return best.value


@RULES.replaces(graph.DequeueVertexOp)
def _dequeue_vertex(b: Builder, op: graph.DequeueVertexOp) -> SSAValue:
    return b.call("ogc_heap_take", memory.resolve(b, op.queue))


@RULES.replaces(graph.ReachedOp)
def _reached(b: Builder, op: graph.ReachedOp) -> SSAValue:
    return b.call("ogc_reached", memory.resolve(b, op.queue))


@RULES.replaces(graph.ReachedInOrderOp)
def _reached_in_order(b: Builder, op: graph.ReachedInOrderOp) -> SSAValue:
    listed = b.call("ogc_reached_in_order", memory.resolve(b, op.queue))
    return b.reinterpret(listed, op.result.type)


@RULES.replaces(graph.BacklogOp)
def _backlog(b: Builder, op: graph.BacklogOp) -> SSAValue:
    buckets = Buckets(b, op.queue, op)
    entries = b.call("ogc_buckets_backlog", buckets.struct)
    if op.has_heap:
        entries = b.add(entries, b.call("ogc_heap_size", buckets.queue))
    return b.add(entries, b.call("ogc_rescan_backlog", buckets.queue)) if op.rescans else entries


@RULES.replaces(graph.PausesOp)
def _pauses(b: Builder, op: graph.PausesOp) -> SSAValue:
    if op.pauser.type == graph.WindowType():
        return b.call("ogc_window_pauses", b.reinterpret(op.pauser, WINDOW.type))
    return b.call("ogc_levels_pauses", b.reinterpret(op.pauser, LEVELS.type))


@RULES.replaces(graph.WindowOp)
def _window(b: Builder, op: graph.WindowOp) -> SSAValue:
    window = memory.new_struct(b, WINDOW)
    queue, edges = memory.resolve(b, op.queue), memory.resolve(b, op.edges)
    b.call("ogc_window_begin", window, queue, edges, op.width)
    if op.safe_sums is not None:
        b.call("ogc_window_of_sums", window, op.summed, op.safe_sums.value.data)
    return b.reinterpret(window, op.result.type)


def _last_priority(b: Builder, op: graph.QueueUse, window: SSAValue) -> SSAValue:
    return Buckets(b, op.queue, op).first_priority(memory.field(b, window, WINDOW.end))


@RULES.replaces(graph.WindowRoundOp)
def _window_round(b: Builder, op: graph.WindowRoundOp) -> tuple[SSAValue, SSAValue]:
    window = b.reinterpret(op.window, WINDOW.type)
    edges = b.reinterpret(b.call("ogc_window_round", window), op.edges.type)
    return _last_priority(b, op, window), edges


@RULES.replaces(graph.CloseWindowOp)
def _close_window(b: Builder, op: graph.CloseWindowOp) -> tuple[SSAValue, SSAValue]:
    window = b.reinterpret(op.window, WINDOW.type)
    return _last_priority(b, op, window), b.call("ogc_window_close", window)


@RULES.replaces(graph.LevelsOp)
def _levels(b: Builder, op: graph.LevelsOp) -> SSAValue:
    levels = memory.new_struct(b, LEVELS)
    watched = memory.resolve(b, op.queue), memory.resolve(b, op.edges), op.divisor
    step = op.summed, -1 if op.length is None else op.length.value.data, bool(op.reads_weights)
    b.call("ogc_levels_begin", levels, *watched, *step, op.safe_sums.value.data)
    return b.reinterpret(levels, op.result.type)


@RULES.replaces(graph.TakeLevelOp)
def _take_level(b: Builder, op: graph.TakeLevelOp) -> tuple[SSAValue, SSAValue]:
    levels = b.reinterpret(op.levels, LEVELS.type)
    address = memory.member(b, levels, LEVELS.priority)
    return memory.load(b, address, graph.element_of(op.queue)), b.call("ogc_levels_take", levels)


class LowerQueues(ModulePass):
    name = "lower-queues"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        RULES.apply(op)
