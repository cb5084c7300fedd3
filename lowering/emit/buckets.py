"""A queue as generated code sees it: keys, the stale-entry test, and the push."""

from xdsl.dialects import math
from xdsl.dialects.builtin import IntegerType, f64, i8, i32, i64
from xdsl.ir import SSAValue

from ...dialects import graph, rt
from ...dialects.builder import Builder, bits, is_float
from ...dialects.control_flow import Operand, named
from ...dialects.rt import BUCKETS, LAZY, LIST, NO_KEY, QUEUE, RESCAN, SHARD, VECTOR
from ..analysis.sharing import runs_alone
from . import lists, memory
from .priorities import Priorities

_LAST_FLOAT_BUCKET = 4e18


class Buckets(Priorities):
    """Keys count buckets in the order of their turn, lowest first whatever the queue's order."""

    def __init__(self, b: Builder, queue: SSAValue, facts: graph.QueueFacts) -> None:
        super().__init__(b, queue, higher_first=facts.higher_first is not None)
        self.facts, self.queue = facts, memory.resolve(b, queue)
        self.struct = memory.field(b, self.queue, QUEUE.buckets)

    def field(self, which: rt.Field) -> SSAValue:
        return memory.field(self.b, self.struct, which)

    def priorities(self) -> SSAValue:
        vector = self.field(BUCKETS.priorities)
        return memory.field(self.b, vector, VECTOR.data, graph.RefType(self.element))

    def address(self, vertex: SSAValue) -> SSAValue:
        return memory.element_address(self.b, self.priorities(), vertex)

    def priority(self, vertex: SSAValue) -> SSAValue:
        return memory.load(self.b, self.address(vertex), self.element)

    def update_counts(self) -> SSAValue:
        """Like `update_buffer`, it is there once `ogc_lazy_begin` has run."""
        return memory.field(self.b, memory.field(self.b, self.queue, QUEUE.lazy), LAZY.counts)

    def update_buffer(self) -> SSAValue:
        buffers = memory.field(self.b, memory.field(self.b, self.queue, QUEUE.lazy), LAZY.buffers)
        return self.b.value(rt.OwnOp(buffers, LIST.type))

    def _refill(self) -> None:
        if self.facts.rescans:
            self.b.call("ogc_rescan_refill", self.queue)

    def lowest(self) -> SSAValue:
        self._refill()
        if self.facts.has_heap:
            return self.b.call("ogc_heap_lowest", self.queue)
        return self.b.call("ogc_buckets_lowest", self.struct)

    def best_vertex(self) -> SSAValue:
        """-1 if there is none."""
        self._refill()
        return self.b.call("ogc_heap_best", self.queue)

    def open(self, *, by_each_thread: bool = False) -> SSAValue:
        """Make the first bucket the ready one. Gives its length.

        With `by_each_thread`, the queue is unusable until a team has called `begin_round`.
        """
        self._refill()
        if self.facts.is_heap:
            return self.b.call("ogc_heap_open", self.queue)
        if self.facts.has_heap:
            self.b.call("ogc_heap_put_back", self.queue)
        return self._call_for_round("announce" if by_each_thread else "open")

    def begin_round(self, balance: rt.Balance, edges: SSAValue | None) -> None:
        self._call_for_round("begin_round", int(balance), edges and memory.resolve(self.b, edges))

    def end_round(self) -> None:
        self._call_for_round("end_round")

    def _call_for_round(self, step: str, *arguments: Operand | None) -> SSAValue:
        if self.facts.adapts:
            return self.b.call(f"ogc_adapt_{step}", self.queue, *arguments)
        return self.b.call(f"ogc_buckets_{step}", self.struct, *arguments)

    def _real_delta(self) -> SSAValue:
        return self.b.bitcast(self.field(BUCKETS.delta), f64)

    def key(self, priority: SSAValue) -> SSAValue:
        b = self.b
        if is_float(self.element):
            bucket = self._float_bucket(b.cast(priority, f64))
        else:
            bucket = self._integer_bucket(b.cast(priority, i64))
        return b.not_(bucket) if self.higher_first else bucket

    def _integer_bucket(self, priority: SSAValue) -> SSAValue:
        if self.facts.rescans:  # which only a queue without a delta does
            return priority
        b, shift = self.b, self.field(BUCKETS.shift)
        bucket = b.variable(priority)
        with b.if_(b.compare(shift, ">=", 0)):
            bucket.value = b.shift_right(priority, shift)
        with b.else_():
            sign = b.shift_right(priority, 63)  # flipping the bits makes the division round down
            bucket.value = b.xor(b.div(b.xor(priority, sign), self.field(BUCKETS.delta)), sign)
        return bucket.value

    def _float_bucket(self, priority: SSAValue) -> SSAValue:
        b, delta = self.b, self._real_delta()
        bucket = b.variable(b.constant(0, i64))
        with b.if_(b.compare(delta, ">", 0)):
            steps = b.value(math.FloorOp(b.div(priority, delta)))
            bucket.value = b.cast(b.max(b.min(steps, _LAST_FLOAT_BUCKET), -_LAST_FLOAT_BUCKET), i64)
        with b.else_():
            bucket.value = self._sortable(b.bitcast(b.add(priority, 0.0), i64))
        return bucket.value

    def _sortable(self, word: SSAValue) -> SSAValue:
        """Maps a double's bits to an integer of the same order, and back."""
        return self.b.xor(word, self.b.and_(self.b.shift_right(word, 63), 2**63 - 1))

    def first_priority(self, key: SSAValue) -> SSAValue:
        """The best priority that a bucket can hold; null for no bucket."""
        b, type_ = self.b, graph.value_type(self.element)
        bucket = b.not_(key) if self.higher_first else key
        if is_float(self.element):
            delta = self._real_delta()
            edge = b.mul(b.add(b.cast(bucket, f64), int(self.higher_first)), delta)
            exact = b.bitcast(self._sortable(bucket), f64)
            first = b.select(b.compare(delta, ">", 0), edge, exact)
        else:
            delta, (least, most) = self.field(BUCKETS.delta), graph.limits(self.element)
            # The outermost buckets reach beyond the type's range.
            inner_least, inner_most = (b.div(b.constant(end, i64), delta) for end in (least, most))
            first = b.mul(bucket, delta)
            if self.higher_first:
                first = b.add(first, b.sub(delta, 1))
                first = b.select(b.compare(bucket, "<", inner_most), first, most)
            else:
                first = b.select(b.compare(bucket, ">=", inner_least), first, least)
        return b.select(b.compare(key, "!=", NO_KEY), b.cast(first, type_), self.null)

    def push(self, vertex: SSAValue, priority: SSAValue) -> None:
        """Into this thread's bucket for the priority, or the current one if that is past."""
        if not self.facts.rescans:
            return self._append(vertex, priority)
        b = self.b
        bound = memory.field(b, memory.field(b, self.queue, QUEUE.rescan), RESCAN.bound)
        is_due = b.compare(b.cast(priority, i64), "<", bound)
        if self.facts.may_repeat:
            with b.if_(is_due):
                self._append(vertex, priority)
            return
        # Often only the current bucket is due, and whether a vertex falls into it is hard to
        # predict. Then the entry is always written, and the test only moves the tail.
        current = self.field(BUCKETS.current)
        bucket = self._bucket(self._shard(), current)
        with b.if_(b.and_(b.compare(b.sub(bound, 1), "==", current), lists.has_room(b, bucket))):
            tail = memory.field(b, bucket, LIST.tail)
            self._write_entry(tail, vertex, priority)
            step = b.mul(b.cast(is_due, i64), 2 * memory.size_of(self.element))
            memory.set_field(b, bucket, LIST.tail, memory.offset(b, tail, step, i8))
        with b.else_(), b.if_(is_due):
            self._append(vertex, priority)

    def _shard(self) -> SSAValue:
        return self.b.value(rt.OwnOp(self.field(BUCKETS.shards), SHARD.type))

    def _bucket(self, shard: SSAValue, key: SSAValue) -> SSAValue:
        b = self.b
        word = b.mul(b.and_(key, self.field(BUCKETS.mask)), LIST.words)
        return memory.offset(b, memory.field(b, shard, SHARD.ring), word, result=LIST.type)

    def _write_entry(self, entry: SSAValue, vertex: SSAValue, priority: SSAValue) -> None:
        b, size = self.b, memory.size_of(self.element)
        memory.store(b, entry, i32, vertex)
        memory.store(b, memory.offset(b, entry, size, i8), self.element, priority)

    def _append(self, vertex: SSAValue, priority: SSAValue) -> None:
        b, size = self.b, memory.size_of(self.element)
        if self.facts.may_repeat:
            memory.store(b, self._queued(vertex), i8, 1, atomic=True)
        if self.facts.is_heap:
            return b.call("ogc_heap_push", self.queue, vertex)
        shard = self._shard()
        key = b.max(self.key(priority), self.field(BUCKETS.current))
        is_in_ring = b.in_range(b.sub(key, self.field(BUCKETS.base)), self.field(BUCKETS.size))
        entry = lists.reserve(
            b,
            self._bucket(shard, key),
            2 * size,
            lambda: b.call("ogc_buckets_reserve", self.struct, shard, key),
            is_in_ring,
        )
        self._write_entry(entry, vertex, priority)

    def take(self, vertex: SSAValue) -> SSAValue:
        """True for only one of a vertex's repeated entries."""
        b, flag = self.b, self._queued(vertex)
        if runs_alone(self.facts):
            return self.take_in_phase(vertex, 0, is_last=True)
        return b.compare(memory.exchange(b, rt.Exchange.SWAP, flag, b.constant(0, i8)), "!=", 0)

    def take_in_phase(self, vertex: SSAValue, phase: int, *, is_last: bool) -> SSAValue:
        """The same, for each of several passes over a bucket. The flag counts them from 1."""
        b, flag = self.b, self._queued(vertex)
        before, after = (b.constant(n, i8) for n in (phase + 1, 0 if is_last else phase + 2))
        if not runs_alone(self.facts):
            return b.insert(rt.CompareAndSwapOp(flag, before, after)).swapped
        with b.if_(is_first := b.compare(memory.load(b, flag, i8), "==", before)):
            memory.store(b, flag, i8, after)
        return is_first

    def _queued(self, vertex: SSAValue) -> SSAValue:
        return memory.offset(self.b, self.field(BUCKETS.queued), vertex, i8)


def is_live(
    b: Builder, priorities: SSAValue, vertex: SSAValue, queued: SSAValue, *, racing: bool
) -> SSAValue:
    """Whether the vertex still has the priority that it was queued with, to the last bit."""
    load = b.insert(graph.LoadOp(priorities, vertex))
    load.contend(graph.Contention.WRITTEN if racing else None)
    word = IntegerType(bits(queued.type))
    now = b.bitcast(b.cast(named(load.result, "priority"), queued.type), word)
    return named(b.compare(now, "==", b.bitcast(queued, word)), "is_live")
