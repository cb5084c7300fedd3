"""The priority queue's constructor and methods, in the paper's spelling and in GraphIt's."""

from collections.abc import Callable
from functools import partial

from xdsl.dialects.builtin import i32

from ...dialects import graph
from ...dialects.graph import Coarsening, Order, Update
from ...errors import choices
from .. import syntax as ast
from ..types import BOOL, INT, INT64, UINT, VERTEX, VERTEXSET, Type
from .expressions import Expressions, expect_count
from .scope import ALL_VERTICES, Value

_ORDERS = [str(order) for order in Order]


def new_queue(s: Expressions, node: ast.New, type_: Type) -> Value:
    expect_count(node, "a priority_queue", 3, 4, 7)
    if len(node.arguments) == 7:
        _, _, vector, increasing, _, _, start = node.arguments
        order = _ORDERS[not _flag(s, increasing)]
        coarsening = Coarsening.UNKNOWN
    else:
        allow, direction, vector, *rest = node.arguments
        start = rest[0] if rest else None
        order = direction.value if isinstance(direction, ast.Literal) else None
        if not isinstance(order, str) or order not in _ORDERS:
            raise direction.place.error(
                f"expected an order in quotes{choices(str(order), _ORDERS)}"
            )
        coarsening = Coarsening.ALLOWED if _flag(s, allow) else Coarsening.FORBIDDEN
    priorities = s.typed(vector, Type("vector", type_.element))
    first = None if start is None else _start(s, start, len(node.arguments) == 7)
    queue = s.b.value(
        graph.PriorityQueueOp(priorities.ir, first and first.ir, Order(order), coarsening)
    )
    if first:
        s.release(first)
    return Value(type_, queue)


def _flag(s: Expressions, node: ast.Expression) -> bool:
    constant = s.typed(node, BOOL).constant
    if constant is None:
        raise node.place.error("this argument must be a constant")
    return bool(constant)


def _start(s: Expressions, node: ast.Expression, may_be_none: bool) -> Value | None:
    with s.at(node):
        start = s.expression(node)
        if start.type in (VERTEXSET, ALL_VERTICES):
            return s.convert(start, VERTEXSET)
        if start.constant == -1 and may_be_none:
            return None
        vertices = s.b.value(graph.NewSetOp(s.b.constant(0, i32)))
        s.b.insert(graph.AddVertexOp(vertices, s.vertex(start)))
        return Value(VERTEXSET, vertices, temporary=True)


def _update(kind: Update, s: Expressions, queue: Value, *arguments: ast.Expression) -> Value:
    """Of three arguments, GraphIt's second is the old priority, which the queue knows itself."""
    vertex = s.vertex_at(arguments[0])
    for old in arguments[1:-1]:
        s.number(old)
    value = s.typed(arguments[-1], queue.type.item).ir
    return Value(BOOL, s.b.value(graph.UpdatePriorityOp(kind, queue.ir, vertex, value)))


def _update_sum(
    s: Expressions, queue: Value, at: ast.Expression, *numbers: ast.Expression
) -> Value:
    vertex = s.vertex_at(at)
    type_ = INT64 if queue.type.item == UINT else queue.type.item  # a difference may be negative
    values = [s.typed(node, type_).ir for node in numbers]
    return Value(BOOL, s.b.value(graph.UpdatePriorityOp(Update.SUM, queue.ir, vertex, *values)))


def _dequeue(s: Expressions, queue: Value) -> Value:
    return Value(VERTEXSET, s.b.value(graph.DequeueOp(queue.ir)), temporary=True)


def _reached(s: Expressions, queue: Value) -> Value:
    return Value(VERTEXSET, s.b.value(graph.ReachedOp(queue.ir)), temporary=True)


def _reached_in_order(s: Expressions, queue: Value) -> Value:
    listed = s.b.value(graph.ReachedInOrderOp(queue.ir))
    return Value(Type("list", INT), listed, temporary=True)


def _finished_vertex(s: Expressions, queue: Value, vertex: ast.Expression) -> Value:
    return Value(BOOL, s.b.value(graph.FinishedVertexOp(queue.ir, s.vertex_at(vertex))))


def _bucket_priority(op: type[graph.BucketPriority], s: Expressions, queue: Value) -> Value:
    return Value(queue.type.item, s.b.value(op(queue.ir)))


METHODS: dict[str, tuple[tuple[int, ...], Callable[..., Value]]] = {
    "dequeueReadySet": ((0,), _dequeue),
    "dequeue_ready_set": ((0,), _dequeue),
    "finished": ((0,), lambda s, queue: Value(BOOL, s.b.value(graph.FinishedOp(queue.ir)))),
    "finishedNode": ((1,), _finished_vertex),
    "finishedVertex": ((1,), _finished_vertex),
    "dequeueVertex": ((0,), lambda s, q: Value(VERTEX, s.b.value(graph.DequeueVertexOp(q.ir)))),
    "getBestPriority": ((0,), partial(_bucket_priority, graph.BestPriorityOp)),
    "getReached": ((0,), _reached),
    "getReachedInOrder": ((0,), _reached_in_order),
    "estimatedSize": ((0,), lambda s, queue: Value(INT64, s.b.value(graph.BacklogOp(queue.ir)))),
    "getNextPriority": ((0,), partial(_bucket_priority, graph.NextPriorityOp)),
    "getCurrentPriority": ((0,), partial(_bucket_priority, graph.CurrentPriorityOp)),
    "get_current_priority": ((0,), partial(_bucket_priority, graph.CurrentPriorityOp)),
    "updatePriority": ((2,), partial(_update, Update.SET)),
    "updatePriorityMax": ((2, 3), partial(_update, Update.MAX)),
    "updatePriorityMin": ((2, 3), partial(_update, Update.MIN)),
    "updatePrioritySum": ((2, 3), _update_sum),
}
