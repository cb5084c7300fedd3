"""The priority queue."""

from xdsl.dialects.builtin import IntegerAttr, StringAttr, UnitAttr, i1, i32, i64
from xdsl.ir import SSAValue
from xdsl.irdl import (
    IRDLOperation,
    attr_def,
    irdl_op_definition,
    operand_def,
    opt_attr_def,
    opt_operand_def,
    result_def,
)
from xdsl.utils.exceptions import VerifyException

from .types import QueueType, RefType, VectorType, VertexSetType, element_of, value_type
from .values import Shareable, verify_choice, verify_element


class QueueFacts(IRDLOperation):
    """What `infer-queues` found out about a queue, repeated on each op that touches it.

    Queues that may be the same one have the same `family`. A queue `may_repeat` if one vertex can
    have two live entries in it. With `rescan_from`, the label of the apply that paces its rescans,
    vertices are pushed only once they are near their turn.
    """

    higher_first = opt_attr_def(UnitAttr)
    family = opt_attr_def(IntegerAttr)
    may_repeat = opt_attr_def(UnitAttr)
    rescan_from = opt_attr_def(StringAttr)


@irdl_op_definition
class PriorityQueueOp(QueueFacts):
    """Make a queue of the `start` vertices, or else of all whose priority is not null.

    `delta_from`, `adapt_from` and `num_buckets_from` hold the label of the apply whose schedule
    gives that number. Without a delta, each priority has a bucket of its own.
    """

    name = "graph.priority_queue"
    priorities = operand_def(VectorType)
    start = opt_operand_def(VertexSetType())
    order = attr_def(StringAttr)
    coarsening = attr_def(StringAttr)
    delta_from = opt_attr_def(StringAttr)
    adapt_from = opt_attr_def(StringAttr)
    num_buckets_from = opt_attr_def(StringAttr)
    result = result_def(QueueType)
    assembly_format = (
        "$order $priorities (`start` $start^)? `coarsening` $coarsening attr-dict"
        " `:` type($priorities) `->` type($result)"
    )

    def __init__(
        self, priorities: SSAValue, start: SSAValue | None, order: str, coarsening: str
    ) -> None:
        super().__init__(
            operands=[priorities, start],
            result_types=[QueueType(element_of(priorities))],
            attributes={"order": StringAttr(order), "coarsening": StringAttr(coarsening)},
        )

    def verify_(self) -> None:
        verify_choice(self, self.order, ("lower_first", "higher_first"))
        verify_choice(self, self.coarsening, ("allowed", "forbidden", "unknown"))
        if element_of(self.priorities) != element_of(self.result):
            raise VerifyException("a queue and its vector must hold the same type")


class QueueUse(QueueFacts):
    queue = operand_def(QueueType)  # xDSL puts inherited operands last


@irdl_op_definition
class PrioritiesOp(QueueUse):
    """The storage of the queue's vector."""

    name = "graph.priorities"
    result = result_def(RefType)
    assembly_format = "$queue attr-dict `:` type($queue) `->` type($result)"

    def __init__(self, queue: SSAValue) -> None:
        super().__init__(operands=[queue], result_types=[RefType(element_of(queue))])


@irdl_op_definition
class FinishedOp(QueueUse):
    name = "graph.finished"
    result = result_def(i1)
    assembly_format = "$queue attr-dict `:` type($queue)"

    def __init__(self, queue: SSAValue) -> None:
        super().__init__(operands=[queue], result_types=[i1])


@irdl_op_definition
class FinishedVertexOp(QueueUse):
    """Whether every bucket up to the vertex's own is done."""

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
    """The first priority of the bucket last dequeued; before any dequeue, of the next one."""

    name = "graph.current_priority"
    assembly_format = "$queue attr-dict `:` type($queue) `->` type($result)"


@irdl_op_definition
class NextPriorityOp(BucketPriority):
    """The first priority of the bucket that a dequeue would remove, or null if there is none."""

    name = "graph.next_priority"
    assembly_format = "$queue attr-dict `:` type($queue) `->` type($result)"


@irdl_op_definition
class BacklogOp(QueueUse):
    """The number of entries in the queue, stale ones included."""

    name = "graph.backlog"
    result = result_def(i64)
    assembly_format = "$queue attr-dict `:` type($queue)"

    def __init__(self, queue: SSAValue) -> None:
        super().__init__(operands=[queue], result_types=[i64])


@irdl_op_definition
class DequeueOp(QueueUse):
    """Remove the first bucket. The set holds no stale or repeated vertex."""

    name = "graph.dequeue"
    result = result_def(VertexSetType())
    assembly_format = "$queue attr-dict `:` type($queue)"

    def __init__(self, queue: SSAValue) -> None:
        super().__init__(operands=[queue], result_types=[VertexSetType()])


@irdl_op_definition
class UpdatePriorityOp(QueueUse, Shareable):
    """Change a vertex's priority, and queue it if that took effect. "set" always queues it.

    A `deferred` update leaves the vertex in the update buffer, for a bulk update to queue.
    """

    name = "graph.update_priority"
    kind = attr_def(StringAttr)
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
        kind: str,
        queue: SSAValue,
        vertex: SSAValue,
        value: SSAValue,
        floor: SSAValue | None = None,
    ) -> None:
        super().__init__(
            operands=[vertex, value, floor, queue],
            result_types=[i1],
            attributes={"kind": StringAttr(kind)},
        )

    def verify_(self) -> None:
        super().verify_()
        verify_choice(self, self.kind, ("min", "max", "sum", "set"))
        verify_element(self, self.queue, self.value, self.floor)
        if self.floor is not None and self.kind.data != "sum":
            raise VerifyException("only a sum takes a floor")
