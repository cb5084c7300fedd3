"""Loops over edges and over sets, whose bodies stand in place. Most of them are applies."""

from xdsl.dialects import func
from xdsl.dialects.builtin import StringAttr
from xdsl.ir import Block, Region, SSAValue

from ....dialects import graph
from ... import syntax as ast
from ...types import BOOL, EDGE, INT, INTEGERS, VERTEX, VERTEXSET
from .. import loops
from ..scope import Local, Value
from .containers import as_set, graph_of
from .operators import OF_NUMBERS
from .values import Values

_CANNOT_LEAVE = (
    "'break' and 'return' cannot leave this loop, since it runs in parallel; set a flag, or write "
    "'for u in vertices:' and in it a loop over the edges of u"
)


def traversal(s: Values, node: ast.Traversal, test: ast.Expression | None = None) -> Value:
    """With a test, it gives the set of the vertices or the targets that pass it."""
    edges = node.graph and graph_of(s, node.graph)
    if edges and node.over == "in_edges":
        edges = Value(edges.type, s.b.value(graph.TransposeOp(edges.ir)))
    vertices = node.vertices and s.expression(node.vertices)
    if node.vertices and vertices:
        if edges and vertices.type in INTEGERS and test is None:
            return _edges_of_one(s, node, edges, s.vertex_at(s.built(vertices, node.vertices)))
        vertices = as_set(s, node.vertices, vertices)
    return apply(s, node, edges, vertices, test)


def _declare(s: Values, node: ast.Traversal, values: list[Value]) -> None:
    if node.over == "in_edges":
        values[:2] = values[1::-1]
    for name, value in zip(node.names, values, strict=False):
        s.declare(name, name.name, value, fixed=True)


def _weight(s: Values, edges: Value, stored: SSAValue | None) -> Value:
    """Edges without weights weigh 1."""
    return Value(edges.type.item, stored) if stored else s.constant(1, INT)


def _edges_of_one(s: Values, node: ast.Traversal, edges: Value, vertex: SSAValue) -> Value:
    if node.label:
        raise node.place.error("the edges of one vertex run in order, so they take no label")
    b, count = s.b, len(node.names)
    with loops.each_arc(s, edges, vertex, node.body) as arc:
        values = [Value(VERTEX, vertex), Value(VERTEX, b.value(graph.TargetOp(edges.ir, arc)))]
        is_weighed = count > 2 and edges.type.element
        values.append(
            _weight(s, edges, b.value(graph.WeightOp(edges.ir, arc)) if is_weighed else None)
        )
        if count > 3:
            values.append(Value(EDGE, b.value(graph.NumberOp(edges.ir, arc))))
        _declare(s, node, values)
        s.turn(node.body)
    return s.no_value()


def apply(
    s: Values,
    node: ast.Traversal,
    edges: Value | None,
    vertices: Value | None,
    test: ast.Expression | None = None,
) -> Value:
    if leaving := next(filter(ast.may_leave, node.body), None):
        raise leaving.place.error(_CANNOT_LEAVE)
    for name in sorted(ast.assigned_names([node.body, test])):
        if isinstance(s.find(name), Local):
            s.site(name).learn(in_memory=True)
    arguments = graph.body_arguments(edges and edges.ir, numbered=len(node.names) > 3)
    with s.b.inside(Block(arg_types=arguments)) as block, s.nested():
        values = [Value(VERTEX, end) for end in block.args[:2]]
        if edges:
            values.append(_weight(s, edges, block.args[2] if edges.type.element else None))
            values += [Value(EDGE, block.args[-1])] * (len(node.names) > 3)
        _declare(s, node, values)
        s.turn(node.body)
        s.b.insert(graph.YieldOp(test and s.typed(test, BOOL).ir))
    is_ordered = test is None and any(map(_may_update_priorities, block.walk()))
    op = (graph.ApplyUpdatePriorityOp if is_ordered else graph.ApplyOp)(
        Region(block),
        edges=edges and edges.ir,
        vertices=vertices and vertices.ir,
        has_result=test is not None,
    )
    if label := node.label or ((edges or is_ordered) and s.inference.label_for(node)):
        op.label = StringAttr(label)
    s.program.applies.append(s.b.insert(op))
    if vertices:
        s.release(vertices)
    return Value(VERTEXSET, op.result, temporary=True) if op.result else s.no_value()


def _may_update_priorities(op: object) -> bool:
    if isinstance(op, func.CallOp):
        return any(isinstance(each.type, graph.QueueType) for each in op.arguments)
    return isinstance(op, graph.UpdatePriorityOp)


def keeps_to_its_vertex(s: Values, node: ast.ForEach) -> bool:
    """Whether each turn of a loop over a set touches only the elements at its own member.

    No order can then show, and the loop may be an apply, which an eager loop can run as a step.
    """
    for each in ast.walk(node.body):
        match each:
            case ast.Index(_, ast.Name(), [ast.Name(_, index)]) if index == node.name.name:
                pass
            case ast.Assignment(_, ast.Name(_, name)) if s.find(name):
                return False
            case ast.Operation(_, name) if name in OF_NUMBERS:
                pass
            case ast.MethodCall(_, _, "current_priority" | "in_degree" | "out_degree", _):
                if each.method != "current_priority" and not each.arguments:
                    return False
            case ast.Name(_, name) if isinstance(local := s.find(name), Local):
                if local.type.kind == "list":
                    return False
            case _ if not isinstance(each, _PLAIN):
                return False
    return True


_PLAIN = (
    *(ast.Assignment, ast.Binary, ast.Computed, ast.Declaration),
    *(ast.If, ast.Literal, ast.Name, ast.Unary),
)
