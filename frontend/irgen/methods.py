"""Method calls, and the methods of graphs and sets."""

from collections.abc import Callable
from functools import partial

from xdsl.dialects.builtin import i32
from xdsl.ir import Block, Region, SSAValue

from ...dialects import graph
from ...errors import choices
from .. import syntax as ast
from ..types import BOOL, INT, INT64, UINT, VERTEXSET, Type
from . import applies, queues, sequences
from .expressions import Expressions, expect_count
from .scope import ALL_VERTICES, Value, ir_type

_NO_EXTERN_APPLY = (
    "applyUpdatePriorityExtern hands C++ objects to C++ code, which ogc cannot do. Write the step "
    "as a function that calls pq.updatePriority(v, priority), and run it with "
    "frontier.applyUpdatePriority(step). It can read a vertex's edges with "
    "'for u in edges.neighbors(v)', and call an extern func on scalars"
)


def method_call(s: Expressions, node: ast.MethodCall) -> Value:
    if node.method == "applyUpdatePriorityExtern":
        raise node.place.error(_NO_EXTERN_APPLY)
    if node.method in (*applies.APPLIES, *applies.VERTEX_FILTERS):
        return applies.apply(s, node)
    if node.method in applies.EDGE_FILTERS:
        hint = choices("", applies.APPLIES)
        raise node.place.error(f"'{node.method}' must be followed by an apply{hint}")
    if node.method == "neighbors":
        raise node.place.error("neighbors is for loops: 'for u in edges.neighbors(v)'")
    narrowed = (
        isinstance(node.receiver, ast.MethodCall) and node.receiver.method in applies.EDGE_FILTERS
    )
    if narrowed:
        hint = choices(node.method, [*applies.APPLIES, *applies.EDGE_FILTERS])
        raise node.place.error(f"a narrowed edgeset has no method '{node.method}'{hint}")
    receiver = s.expression(node.receiver)
    if receiver.type == ALL_VERTICES:
        receiver = s.convert(receiver, VERTEXSET)
    methods = _METHODS.get(receiver.type.kind, {})
    if node.method not in methods:
        hint = choices(node.method, [*methods, *_APPLY_METHODS.get(receiver.type.kind, ())])
        raise node.place.error(f"{receiver.type} has no method '{node.method}'{hint}")
    counts, build = methods[node.method]
    expect_count(node, node.method, *counts)
    result = build(s, receiver, *node.arguments)
    s.release(receiver)
    return result


def _transpose(s: Expressions, edges: Value) -> Value:
    return Value(edges.type, s.b.value(graph.TransposeOp(edges.ir)))


def _without_edges_to(s: Expressions, edges: Value, flags: ast.Expression) -> Value:
    dropped = s.typed(flags, Type("vector", BOOL))
    return Value(edges.type, s.b.value(graph.PruneOp(edges.ir, dropped.ir)))


def _count_edges(s: Expressions, edges: SSAValue, vertex: SSAValue, type_: Type) -> SSAValue:
    row = s.b.insert(graph.OutEdgesOp(edges, vertex))
    return s.b.cast(s.b.sub(row.last, row.first), ir_type(type_))


def _degree(inward: bool, s: Expressions, edges: Value, vertex: ast.Expression) -> Value:
    edges = _transpose(s, edges) if inward else edges
    return Value(INT, _count_edges(s, edges.ir, s.vertex_at(vertex), INT))


def _degrees(inward: bool, type_: Type, s: Expressions, edges: Value) -> Value:
    edges = _transpose(s, edges) if inward else edges
    degrees = s.new_vector(Type("vector", type_), None)
    ref = s.b.value(graph.ElementsOp(degrees.ir))
    with s.b.inside(Block(arg_types=[i32])) as block:
        vertex = block.args[0]
        s.b.insert(graph.StoreOp(ref, vertex, _count_edges(s, edges.ir, vertex, type_)))
        s.b.insert(graph.YieldOp())
    s.b.insert(graph.ApplyOp(Region(block)))
    return degrees


def _size(s: Expressions, vertices: Value) -> Value:
    return Value(INT, s.b.value(graph.SetSizeOp(vertices.ir)))


def _add_vertex(s: Expressions, vertices: Value, vertex: ast.Expression) -> Value:
    s.b.insert(graph.AddVertexOp(vertices.ir, s.vertex_at(vertex)))
    return s.no_value()


_METHODS: dict[str, dict[str, tuple[tuple[int, ...], Callable[..., Value]]]] = {
    "edgeset": {
        "getInDegree": ((1,), partial(_degree, True)),
        "getInDegrees": ((0,), partial(_degrees, True, INT)),
        "getOutDegree": ((1,), partial(_degree, False)),
        "getOutDegrees": ((0,), partial(_degrees, False, INT)),
        "getOutDegreesUint": ((0,), partial(_degrees, False, UINT)),
        "getVertices": ((0,), lambda s, _: Value(ALL_VERTICES, s.b.value(graph.NumVerticesOp()))),
        "size": ((0,), lambda s, edges: Value(INT64, s.b.value(graph.NumEdgesOp(edges.ir)))),
        "transpose": ((0,), _transpose),
        "withoutEdgesTo": ((1,), _without_edges_to),
    },
    "vertexset": {
        "addVertex": ((1,), _add_vertex),
        "getVertexSetSize": ((0,), _size),
        "size": ((0,), _size),
    },
    **dict.fromkeys(("vector", "edge_vector", "array"), sequences.METHODS),
    "list": sequences.LIST_METHODS,
    "priority_queue": queues.METHODS,
}
_APPLY_METHODS = {
    "edgeset": (*applies.APPLIES, *applies.EDGE_FILTERS),
    "vertexset": (*applies.APPLIES, *applies.VERTEX_FILTERS),
}
