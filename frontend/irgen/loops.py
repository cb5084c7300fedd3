"""`while`, and `for` over a range, a vertex's edges, or the items of a container."""

from collections.abc import Callable, Generator
from contextlib import contextmanager

from xdsl.dialects.builtin import i32
from xdsl.ir import SSAValue

from ...dialects import graph, rt
from .. import syntax as ast
from ..types import BOOL, EDGE, INT, REALS, VERTEX, VERTEXSET, Type
from . import cells, sequences
from .expressions import Expressions
from .scope import ALL_VERTICES, Array, Cell, Value

_TURNS_WITHOUT_A_POLL = 1024

Body = Callable[[], None]
"""Builds the statements of a loop."""


def loop(
    s: Expressions, node: ast.While | ast.For | ast.ForNeighbors | ast.ForEach, body: Body
) -> None:
    match node:
        case ast.While():
            _while(s, node, body)
        case ast.For():
            _range(s, node, body)
        case ast.ForNeighbors():
            _neighbors(s, node, body)
        case ast.ForEach():
            _items(s, node, body)


@contextmanager
def _scope(s: Expressions, body: list[ast.Statement]) -> Generator[None]:
    leaves = any(map(ast.may_leave, body))
    s.running.append(s.b.variable(s.b.flag(True), "running") if leaves else None)
    with s.nested():
        yield
    s.running.pop()


def _while(s: Expressions, node: ast.While, body: Body) -> None:
    b = s.b
    with _scope(s, node.body), b.while_() as turns:
        if (running := s.running[-1]) is None:
            turns.test(s.typed(node.condition, BOOL).ir)
        else:
            again = b.variable(running.value)
            with b.if_(again.value):
                again.value = s.typed(node.condition, BOOL).ir
            turns.test(again.value)
        b.insert(rt.PollOp())
        body()


@contextmanager
def _count(s: Expressions, first: SSAValue, last: SSAValue) -> Generator[SSAValue]:
    """With a list for `last`, up to the length that it has by then."""
    b, running, is_list = s.b, s.running[-1], isinstance(last.type, graph.ListType)
    if running is None and not is_list:
        with b.for_(first, last) as counter:
            yield counter
        return
    position = b.variable(first)
    with b.while_() as turns:
        more = b.compare(position.value, "<", b.value(graph.LengthOp(last)) if is_list else last)
        turns.test(b.and_(running.value, more) if running else more)
        yield position.value
        position.value = b.add(position.value, 1)


def bounds(s: Expressions, node: ast.For) -> tuple[Value, Value]:
    first, last = s.numbers(node.first, node.last)
    if first.type in REALS:
        raise node.first.place.error(f"a range takes integers, not {first.type}")
    return first, last


def _range(s: Expressions, node: ast.For, body: Body) -> None:
    first, last = bounds(s, node)
    span = None
    if first.constant is not None and last.constant is not None:
        span = range(int(first.constant), int(last.constant))
    with _scope(s, node.body), _count(s, first.ir, last.ir) as counter:
        s.declare(
            node.counter, node.counter.name, Value(first.type, counter, span=span), fixed=True
        )
        if span is None or span.stop - span.start > _TURNS_WITHOUT_A_POLL:
            s.b.insert(rt.PollOp())
        body()


def _computes_with(name: str, body: list[ast.Statement]) -> bool:
    operands: list[ast.Expression] = []
    for node in ast.walk(body):
        if isinstance(node, ast.Binary) and node.operator not in ("==", "!="):
            operands += [node.left, node.right]
        elif isinstance(node, ast.Assignment) and node.operator in ("+=", "-="):
            operands.append(node.value)
    return any(isinstance(operand, ast.Name) and operand.name == name for operand in operands)


@contextmanager
def each_arc(
    s: Expressions, edges: Value, vertex: SSAValue, body: list[ast.Statement]
) -> Generator[SSAValue]:
    row = s.b.insert(graph.OutEdgesOp(edges.ir, vertex))
    with _scope(s, body), _count(s, row.first, row.last) as arc:
        yield arc


def _neighbors(s: Expressions, node: ast.ForNeighbors, body: Body) -> None:
    edges = s.of_kind(node.edges, "edgeset")
    weight = [(edges.type.item, graph.WeightOp)] if edges.type.element else []
    parts = [(VERTEX, graph.TargetOp), *weight, (EDGE, graph.NumberOp)]
    if len(node.names) > len(parts):
        given = "a neighbour, a weight and an edge" if weight else "a neighbour and an edge"
        raise node.names[len(parts)].place.error(f"this loop gives {given}, and no more")
    if not weight and len(node.names) == 2 and _computes_with(node.names[1].name, node.body):
        raise node.names[1].place.error("these edges have no weights, so this would be the edge")
    with each_arc(s, edges, s.vertex_at(node.vertex), node.body) as arc:
        for name, (type_, part) in zip(node.names, parts, strict=False):
            s.declare(name, name.name, Value(type_, s.b.value(part(edges.ir, arc))), fixed=True)
        body()


def sequence(s: Expressions, node: ast.Expression) -> Value:
    """The list or the array that a loop runs over. A set gives a list of its members."""
    items = cells.snapshot(s, s.expression(node))
    if items.type in (VERTEXSET, ALL_VERTICES):
        members = s.convert(items, VERTEXSET)
        listed = s.b.value(graph.ListMembersOp(members.ir))
        s.release(members)
        return Value(Type("list", VERTEX), listed, temporary=True)
    if items.type.kind not in ("array", "list"):
        raise node.place.error(
            "a loop runs over first:last, edges.neighbors(vertex), a list, an array or a "
            f"vertexset, not over {items.type}"
        )
    return items


def bind_item(s: Expressions, name: ast.Name, items: Value, at: SSAValue) -> None:
    if isinstance(items, Array):
        cell = cells.part_of(s, items, Value(INT, at, span=range(items.type.length)))
    else:
        cell = cells.item_at(s, items, at)
    assert isinstance(cell, Cell)
    cells.bind(s, name, name.name, cells.read(s, cell), fixed=True)


def _items(s: Expressions, node: ast.ForEach, body: Body) -> None:
    items = sequence(s, node.items)
    may_grow = items.type.kind == "list" and not items.temporary
    last = items.ir if may_grow else sequences.size(s, items).ir
    with _scope(s, node.body), _count(s, s.b.constant(0, i32), last) as at:
        bind_item(s, node.name, items, at)
        s.b.insert(rt.PollOp())
        body()
    s.release(items)
