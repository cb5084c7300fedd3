"""A queue as generated code sees it: keys, the stale-entry test, and the push."""

import sys
from copy import copy
from functools import cached_property

from xdsl.dialects import arith, math
from xdsl.dialects.builtin import f32, f64, i8, i32, i64
from xdsl.ir import Attribute, SSAValue

from ...dialects import graph, rt
from ...dialects.builder import Builder, is_float
from ...dialects.layout import NO_KEY, Queue, Shard, Vector
from . import lists, memory

_LARGEST_FINITE = {f32: 3.4028234663852886e38, f64: sys.float_info.max}
_LAST_FLOAT_BUCKET = 4e18
_WORDS_PER_BUCKET = 3


def knob(b: Builder, name: str, label: str, type_: Attribute = i64) -> SSAValue:
    """A number of the schedule. It is read at run time, so tuning needs no recompilation."""
    request = f"{name}:{'real' if is_float(type_) else 'whole'}:{label}"
    return b.bitcast(b.ask(i64, "ogc_knob", b.string(request)), type_)


class Buckets:
    """Keys count buckets in the order of their turn, lowest first whatever the queue's order."""

    def __init__(self, b: Builder, queue: SSAValue, facts: graph.QueueFacts) -> None:
        self.b = b
        self.element = graph.element_of(queue)
        self.higher_first = facts.higher_first is not None
        self.may_repeat = facts.may_repeat is not None
        self.rescans = facts.rescan_from is not None
        self.struct = memory.resolve(b, queue)
        vector = self.field(Queue.PRIORITIES, rt.ptr)
        self.priorities = memory.field(b, vector, Vector.DATA, graph.RefType(self.element))

    def at(self, b: Builder) -> "Buckets":
        """The same queue, for code at a later place."""
        moved = copy(self)
        moved.b = b
        return moved

    def field(self, word: Queue, type_: Attribute = i64) -> SSAValue:
        return memory.field(self.b, self.struct, word, type_)

    def address(self, vertex: SSAValue) -> SSAValue:
        return memory.element_address(self.b, self.priorities, vertex)

    def priority(self, vertex: SSAValue, *, atomic: bool = False) -> SSAValue:
        return memory.load(self.b, self.address(vertex), self.element, atomic=atomic)

    @cached_property
    def null(self) -> int | float:
        return graph.limits(self.element)[not self.higher_first]

    def null_word(self) -> SSAValue:
        return self.b.as_word(self.b.constant(self.null, graph.value_type(self.element)))

    def orders_by(self, ref: SSAValue) -> SSAValue:
        """Whether this is the storage of the priorities. The analyses know only that it may be."""
        b = self.b
        return b.compare(memory.address_of(b, ref), "==", memory.address_of(b, self.priorities))

    def is_set(self, priority: SSAValue) -> SSAValue:
        """Not null. For floats the largest finite value is null too, and so is NaN."""
        null = self.null
        if is_float(self.element):
            null = _LARGEST_FINITE[self.element] * (-1 if self.higher_first else 1)  # pyright: ignore[reportArgumentType]
        return self.b.compare(priority, ">" if self.higher_first else "<", null)

    def shard(self) -> SSAValue:
        b = self.b
        mine = memory.offset(b, self.field(Queue.SHARDS, rt.ptr), b.value(rt.ThreadOp()))
        return memory.field(b, mine, 0)

    def update_buffer(self) -> SSAValue:
        return memory.offset(self.b, self.shard(), Shard.CHANGED)

    def lowest(self) -> SSAValue:
        return self.b.ask(i64, "ogc_queue_lowest", self.struct)

    def key(self, priority: SSAValue) -> SSAValue:
        b = self.b
        if is_float(self.element):
            bucket = self._float_bucket(b.cast(priority, f64))
        else:
            bucket = self._integer_bucket(b.cast(priority, i64))
        return b.not_(bucket) if self.higher_first else bucket

    def _integer_bucket(self, priority: SSAValue) -> SSAValue:
        b, shift = self.b, self.field(Queue.SHIFT)
        bucket = b.variable(priority)
        with b.if_(b.compare(shift, ">=", 0)):
            bucket.value = b.shift_right(priority, shift)
        with b.else_():
            sign = b.shift_right(priority, 63)  # flipping the bits makes the division round down
            bucket.value = b.xor(b.div(b.xor(priority, sign), self.field(Queue.DELTA)), sign)
        return bucket.value

    def _float_bucket(self, priority: SSAValue) -> SSAValue:
        b, delta = self.b, self.field(Queue.DELTA, f64)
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
            delta = self.field(Queue.DELTA, f64)
            edge = b.mul(b.add(b.cast(bucket, f64), int(self.higher_first)), delta)
            exact = b.bitcast(self._sortable(bucket), f64)
            first = b.select(b.compare(delta, ">", 0), edge, exact)
        else:
            delta, (least, most) = self.field(Queue.DELTA), graph.limits(self.element)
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
        if not self.rescans:
            return self._append(vertex, priority)
        with self.b.if_(self.b.compare(self.b.cast(priority, i64), "<", self.field(Queue.BOUND))):
            self._append(vertex, priority)

    def _append(self, vertex: SSAValue, priority: SSAValue) -> None:
        b, shard, size = self.b, self.shard(), memory.size_of(self.element)
        if self.may_repeat:
            memory.store(b, self._queued(vertex), i8, 1, atomic=True)
        key = b.max(self.key(priority), self.field(Queue.CURRENT))
        is_open = b.in_range(b.sub(key, self.field(Queue.BASE)), self.field(Queue.SIZE))
        word = b.mul(b.and_(key, self.field(Queue.MASK)), _WORDS_PER_BUCKET)
        bucket = memory.offset(b, memory.field(b, shard, Shard.RING), word)
        entry = lists.reserve(
            b,
            bucket,
            2 * size,
            lambda: b.ask(rt.ptr, "ogc_queue_reserve", self.struct, shard, key),
            is_open,
        )
        memory.store(b, entry, i32, vertex)
        memory.store(b, memory.offset(b, entry, size, i8), self.element, priority)

    def is_current(self, vertex: SSAValue, stamp: SSAValue, *, racing: bool) -> SSAValue:
        """The stale-entry test. `stamp` is the bits of the entry's priority."""
        load = graph.LoadOp(
            memory.reinterpret(self.b, self.priorities, graph.RefType(stamp.type)), vertex
        )
        load.share("written" if racing else None)
        return self.b.compare(self.b.value(load), "==", stamp)

    def take(self, vertex: SSAValue) -> SSAValue:
        """True for only one of a vertex's repeated entries."""
        was_queued = memory.exchange(self.b, "xchg", self._queued(vertex), self.b.constant(0, i8))
        return self.b.compare(was_queued, "!=", 0)

    def _queued(self, vertex: SSAValue) -> SSAValue:
        return memory.offset(self.b, self.field(Queue.QUEUED, rt.ptr), vertex, i8)


def may_land_on_null(update: graph.UpdatePriorityOp) -> bool:
    """Integer arithmetic that lands exactly on null would pass for "unreachable"."""
    value = update.value
    while isinstance(value.owner, graph.NarrowOp | arith.ExtSIOp):
        value = value.owner.operands[0]
    return isinstance(value.owner, graph.CheckedOp) and update.kind.data in ("min", "max")


def refuse_null(b: Builder, buckets: Buckets, update: graph.UpdatePriorityOp) -> None:
    if may_land_on_null(update):
        message = "this priority overflows: it equals the null priority"
        b.check(b.compare(update.value, "!=", buckets.null), message)


def add_to_priority(
    b: Builder, buckets: Buckets, old: SSAValue, change: SSAValue, floor: SSAValue | None
) -> tuple[SSAValue, SSAValue]:
    """The step of updatePrioritySum. A null priority stays null, and none falls below the floor."""
    applies = buckets.is_set(old)
    falls = b.compare(change, "<", 0)
    if floor is not None:
        applies = b.and_(applies, b.or_(b.not_(falls), b.compare(old, ">", floor)))
    new = b.variable(old)
    with b.if_(applies):
        wide = old.type if is_float(old.type) else i64
        total = b.checked("add", b.cast(old, wide), b.cast(change, wide))
        if floor is not None:
            total = b.select(falls, b.max(total, b.cast(floor, wide)), total)
        fits = is_float(old.type) or buckets.element == i64
        new.value = total if fits else b.value(graph.NarrowOp(total, buckets.element))
        b.check(buckets.is_set(new.value), "this priority overflows")
    return b.and_(applies, b.compare(new.value, "!=", old)), new.value
