"""`new`, for each kind of container."""

from ...dialects import graph
from .. import syntax as ast
from ..types import INT, INT64, SCALARS, VERTEXSET, Type
from . import queues
from .expressions import Expressions, expect_count
from .scope import Value


def new(s: Expressions, node: ast.New) -> Value:
    type_ = s.program.types.resolve(node.type)
    if type_.kind not in _MAKERS:
        raise node.type.place.error(
            "'new' makes a vector, a list, a vertexset, an edgeset or a priority_queue"
        )
    return _MAKERS[type_.kind](s, node, type_)


def _given(s: Expressions, node: ast.New, position: int, type_: Type) -> Value:
    """An argument that may be left out."""
    given = node.arguments[position : position + 1]
    return s.typed(given[0], type_) if given else s.zero(type_)


def _vertexset(s: Expressions, node: ast.New, type_: Type) -> Value:
    expect_count(node, "a new vertexset", 0, 1, 2)
    first = _given(s, node, 0, INT).ir if len(node.arguments) == 2 else None
    count = _given(s, node, int(first is not None), INT)
    if not s.program.types.has_graphs and count.constant != 0:
        s.b.call("ogc_assume_vertices", s.convert(count, INT64).ir)
        s.make_waiting_vectors()
    return Value(VERTEXSET, s.b.value(graph.NewSetOp(count.ir, first)), temporary=True)


def _vector(s: Expressions, node: ast.New, type_: Type) -> Value:
    expect_count(node, "a new vector", 0, 1, *[2] * (type_.kind == "edge_vector"))
    fill = _given(s, node, 0, type_.item.scalar)
    if len(node.arguments) < 2:
        return s.new_vector(type_, fill)
    edges = s.of_kind(node.arguments[1], "edgeset")
    return s.new_list(type_, s.b.value(graph.CountNumbersOp(edges.ir)), fill)


def _list(s: Expressions, node: ast.New, type_: Type) -> Value:
    if not node.arguments:
        return s.zero(type_)
    if type_.item.scalar not in SCALARS:
        raise node.place.error(f"a new {type_} starts empty, so it takes no arguments")
    expect_count(node, "a new list", 0, 1, 2)
    length = _given(s, node, 0, INT).ir
    s.b.check(s.b.compare(length, ">=", 0), "a list cannot start with {} items", length)
    return s.new_list(type_, length, _given(s, node, 1, type_.item.scalar))


def _edgeset(s: Expressions, node: ast.New, type_: Type) -> Value:
    columns = [Type("list", item) for item in (INT, INT, type_.element) if item]
    if len(node.arguments) != len(columns):
        listed = "sources, targets and weights" if type_.element else "sources and targets"
        raise node.place.error(f"this new edgeset takes the lists of its {listed}")
    lists = [value.ir for value in map(s.typed, node.arguments, columns)]
    edges = s.b.value(graph.BuildEdgesOp(*lists))
    s.make_waiting_vectors()
    return Value(type_, edges)


_MAKERS = {
    **dict.fromkeys(("vector", "edge_vector", "array"), _vector),
    "edgeset": _edgeset,
    "list": _list,
    "priority_queue": queues.new_queue,
    "vertexset": _vertexset,
}
