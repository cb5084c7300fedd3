"""The priority queue."""

from typing import Self

from xdsl.dialects.builtin import AnyFloat, DenseArrayBase, IntegerAttr, UnitAttr, f64, i1, i32, i64
from xdsl.ir import Attribute, SSAValue
from xdsl.irdl import (
    AttrSizedOperandSegments,
    IRDLOperation,
    attr_def,
    irdl_op_definition,
    operand_def,
    opt_attr_def,
    opt_operand_def,
    result_def,
)
from xdsl.utils.exceptions import VerifyException

from .attributes import Coarsening, CoarseningAttr, Order, OrderAttr, Update, UpdateAttr
from .types import ListType, QueueType, RefType, VectorType, VertexSetType, element_of, value_type
from .values import MemoryAccess, verify_element


def set_operand(op: IRDLOperation, name: str, *values: SSAValue) -> None:
    """Of an op with several optional operands, which xDSL can only read by name."""
    groups = {each: getattr(op, each) for each, _ in op.get_irdl_definition().operands}
    groups[name] = values
    listed = [[group] if isinstance(group, SSAValue) else group or [] for group in groups.values()]
    op.operands = [value for group in listed for value in group]
    sizes = DenseArrayBase.from_list(i32, [len(group) for group in listed])
    op.attributes[AttrSizedOperandSegments.attribute_name] = sizes


class QueueFacts(IRDLOperation):
    """What the analyses found out about a queue, repeated on each op that touches it.

    Queues that may be the same one have the same `family`. A queue `may_repeat` if one vertex can
    have two live entries in it. One that `rescans` is given a vertex only once that is near its
    turn, and one that `adapts` changes its delta as it runs. One that gives single vertices
    `has_heap`, in which its current bucket is sorted. One that `is_heap` keeps all its entries
    there, and only one thread may use it.
    """

    higher_first = opt_attr_def(UnitAttr)
    family = opt_attr_def(IntegerAttr)
    may_repeat = opt_attr_def(UnitAttr)
    rescans = opt_attr_def(UnitAttr)
    adapts = opt_attr_def(UnitAttr)
    has_heap = opt_attr_def(UnitAttr)
    is_heap = opt_attr_def(UnitAttr)

    def with_facts_of(self, other: "QueueFacts") -> Self:
        kept = ("rescans", "adapts", "has_heap", "is_heap")
        for name in ("higher_first", "family", "may_repeat", *kept):
            setattr(self, name, getattr(other, name))
        return self


@irdl_op_definition
class PriorityQueueOp(QueueFacts):
    """Make a queue of the `start` vertices, or else of all whose priority is not null.

    Raising adds the numbers of the schedule as operands. Without a `delta`, each priority has a
    bucket of its own.

        %pq = graph.priority_queue lower_first %dist start %sources coarsening allowed
            delta %delta : i64 buckets %count : !graph.vector<i32> -> !graph.queue<i32>
    """

    name = "graph.priority_queue"
    priorities = operand_def(VectorType)
    start = opt_operand_def(VertexSetType())
    delta = opt_operand_def()
    num_buckets = opt_operand_def(i64)
    adapt = opt_operand_def(i64)
    rescan = opt_operand_def(i64)
    order = attr_def(OrderAttr)
    coarsening = attr_def(CoarseningAttr)
    result = result_def(QueueType)
    irdl_options = (AttrSizedOperandSegments(),)
    assembly_format = (
        "$order $priorities (`start` $start^)? `coarsening` $coarsening"
        " (`delta` $delta^ `:` type($delta))? (`buckets` $num_buckets^)? (`adapt` $adapt^)?"
        " (`rescan` $rescan^)? attr-dict `:` type($priorities) `->` type($result)"
    )

    def __init__(
        self, priorities: SSAValue, start: SSAValue | None, order: Order, coarsening: Coarsening
    ) -> None:
        super().__init__(
            operands=[priorities, start, None, None, None, None],
            result_types=[QueueType(element_of(priorities))],
            attributes={"order": OrderAttr(order), "coarsening": CoarseningAttr(coarsening)},
        )

    def verify_(self) -> None:
        if element_of(self.priorities) != element_of(self.result):
            raise VerifyException("a queue and its vector must hold the same type")
        if self.delta and self.delta.type != (wanted := width_type(self.result)):
            raise VerifyException(f"the delta of this queue must be an {wanted}")


def width_type(queue: SSAValue) -> Attribute:
    """That of a range of its priorities, such as delta."""
    return f64 if isinstance(element_of(queue), AnyFloat) else i64


class QueueUse(QueueFacts):
    queue = operand_def(QueueType)  # xDSL puts inherited operands last


@irdl_op_definition
class PrioritiesOp(QueueUse):
    """The storage of the queue's vector.

    %dist = graph.priorities %pq : !graph.queue<i32> -> !graph.ref<i32>
    """

    name = "graph.priorities"
    result = result_def(RefType)
    assembly_format = "$queue attr-dict `:` type($queue) `->` type($result)"

    def __init__(self, queue: SSAValue) -> None:
        super().__init__(operands=[queue], result_types=[RefType(element_of(queue))])


@irdl_op_definition
class FinishedOp(QueueUse):
    """Whether no vertex is left in the queue.

    %done = graph.finished %pq : !graph.queue<i32>
    """

    name = "graph.finished"
    result = result_def(i1)
    assembly_format = "$queue attr-dict `:` type($queue)"

    def __init__(self, queue: SSAValue) -> None:
        super().__init__(operands=[queue], result_types=[i1])


@irdl_op_definition
class FinishedVertexOp(QueueUse):
    """Whether every bucket up to the vertex's own is done.

    %done = graph.finished_vertex %pq[%target] : !graph.queue<i32>
    """

    name = "graph.finished_vertex"
    vertex = operand_def(i32)
    result = result_def(i1)
    assembly_format = "$queue `[` $vertex `]` attr-dict `:` type($queue)"

    def __init__(self, queue: SSAValue, vertex: SSAValue) -> None:
        super().__init__(operands=[vertex, queue], result_types=[i1])


class BucketPriority(QueueUse):
    result = result_def()

    def __init__(self, queue: SSAValue) -> None:
        super().__init__(operands=[queue], result_types=[value_type(element_of(queue))])

    def verify_(self) -> None:
        verify_element(self, self.queue, self.result)


@irdl_op_definition
class CurrentPriorityOp(BucketPriority):
    """The first priority of the bucket last dequeued; before any dequeue, of the next one.

    %k = graph.current_priority %pq : !graph.queue<i32> -> i32
    """

    name = "graph.current_priority"
    assembly_format = "$queue attr-dict `:` type($queue) `->` type($result)"


@irdl_op_definition
class NextPriorityOp(BucketPriority):
    """The first priority of the bucket that a dequeue would remove, or null if there is none.

    %next = graph.next_priority %pq : !graph.queue<i32> -> i32
    """

    name = "graph.next_priority"
    assembly_format = "$queue attr-dict `:` type($queue) `->` type($result)"


@irdl_op_definition
class BestPriorityOp(BucketPriority):
    """The best priority of a vertex in the queue, or null if there is none.

    %best = graph.best_priority %pq : !graph.queue<i32> -> i32
    """

    name = "graph.best_priority"
    assembly_format = "$queue attr-dict `:` type($queue) `->` type($result)"


@irdl_op_definition
class DequeueVertexOp(QueueUse):
    """Remove the lowest vertex of those with the best priority. Stops the program if there is none.

    %v = graph.dequeue_vertex %pq : !graph.queue<i32>
    """

    name = "graph.dequeue_vertex"
    result = result_def(i32)
    assembly_format = "$queue attr-dict `:` type($queue)"

    def __init__(self, queue: SSAValue) -> None:
        super().__init__(operands=[queue], result_types=[i32])


@irdl_op_definition
class BacklogOp(QueueUse):
    """The number of entries in the queue, stale ones included.

    %size = graph.backlog %pq : !graph.queue<i32>
    """

    name = "graph.backlog"
    result = result_def(i64)
    assembly_format = "$queue attr-dict `:` type($queue)"

    def __init__(self, queue: SSAValue) -> None:
        super().__init__(operands=[queue], result_types=[i64])


@irdl_op_definition
class DequeueOp(QueueUse):
    """Remove the first bucket. The set holds no stale or repeated vertex.

    %ready = graph.dequeue %pq : !graph.queue<i32>
    """

    name = "graph.dequeue"
    result = result_def(VertexSetType())
    assembly_format = "$queue attr-dict `:` type($queue)"

    def __init__(self, queue: SSAValue) -> None:
        super().__init__(operands=[queue], result_types=[VertexSetType()])


@irdl_op_definition
class ReachedOp(QueueUse):
    """A new set of the vertices whose priority is not null, whether they are queued or not.

    %reached = graph.reached %pq : !graph.queue<i32>
    """

    name = "graph.reached"
    result = result_def(VertexSetType())
    assembly_format = "$queue attr-dict `:` type($queue)"

    def __init__(self, queue: SSAValue) -> None:
        super().__init__(operands=[queue], result_types=[VertexSetType()])


@irdl_op_definition
class ReachedInOrderOp(QueueUse):
    """The same vertices as a new list: the best priority first, and equal ones in ascending order.

    %order = graph.reached_in_order %pq : !graph.queue<i32>
    """

    name = "graph.reached_in_order"
    result = result_def(ListType(i32))
    assembly_format = "$queue attr-dict `:` type($queue)"

    def __init__(self, queue: SSAValue) -> None:
        super().__init__(operands=[queue], result_types=[ListType(i32)])


@irdl_op_definition
class UpdatePriorityOp(QueueUse, MemoryAccess):
    """Change a vertex's priority, and queue it if that took effect. `set` always queues it.

    A sum does not fall below its `floor`. A `deferred` update leaves the vertex in the update
    buffer, for a bulk update to queue.

        %changed = graph.update_priority min %pq[%dst], %new : !graph.queue<i32>, i32
    """

    name = "graph.update_priority"
    kind = attr_def(UpdateAttr)
    vertex = operand_def(i32)
    value = operand_def()
    floor = opt_operand_def()
    deferred = opt_attr_def(UnitAttr)
    changed = result_def(i1)
    assembly_format = (
        "$kind $queue `[` $vertex `]` `,` $value (`floor` $floor^ `:` type($floor))? attr-dict"
        " `:` type($queue) `,` type($value)"
    )

    def __init__(
        self,
        kind: Update,
        queue: SSAValue,
        vertex: SSAValue,
        value: SSAValue,
        floor: SSAValue | None = None,
    ) -> None:
        super().__init__(
            operands=[vertex, value, floor, queue],
            result_types=[i1],
            attributes={"kind": UpdateAttr(kind)},
        )

    def verify_(self) -> None:
        verify_element(self, self.queue, self.value, self.floor)
        if self.floor is not None and self.kind.data is not Update.SUM:
            raise VerifyException("only a sum takes a floor")
