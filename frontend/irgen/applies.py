"""`apply` and its kin, on vertex sets and on edge sets narrowed by `from` and `to`."""

from collections.abc import Callable
from dataclasses import dataclass, field

from xdsl.dialects.builtin import i32
from xdsl.ir import Block, Region, SSAValue

from ...dialects import graph
from .. import syntax as ast
from ..types import BOOL, EDGE, NOTHING, VERTEX, VERTEXSET, Type
from .calls import call_function
from .expressions import Expressions, expect_count
from .scope import ALL_VERTICES, Value

EDGE_FILTERS = {"from": 0, "srcFilter": 0, "to": 1, "dstFilter": 1}
APPLIES = ("apply", "applyModified", "applyUpdatePriority")
VERTEX_FILTERS = ("filter", "where")

_Predicate = Callable[[SSAValue], SSAValue]


@dataclass
class Domain:
    """What an apply runs over."""

    edges: Value | None = None
    vertices: Value | None = None
    filters: tuple[list[_Predicate], list[_Predicate]] = field(default_factory=lambda: ([], []))
    sets: list[Value] = field(default_factory=list)
    members: list[SSAValue] = field(default_factory=list)


def domain(s: Expressions, node: ast.Expression) -> Domain:
    if isinstance(node, ast.MethodCall) and node.method in EDGE_FILTERS:
        narrowed = domain(s, node.receiver)
        if narrowed.edges is None:
            raise node.place.error(f"'{node.method}' narrows an edgeset; on vertices use 'where'")
        expect_count(node, node.method, 1)
        _narrow(s, narrowed, EDGE_FILTERS[node.method], node.arguments[0])
        return narrowed
    value = s.expression(node)
    if value.type.kind == "edgeset":
        return Domain(edges=value)
    if value.type == ALL_VERTICES:
        return Domain()
    if value.type != VERTEXSET:
        raise node.place.error(f"expected an edgeset or a vertexset, found {value.type}")
    return Domain(vertices=value, sets=[value])


def _narrow(s: Expressions, over: Domain, end: int, node: ast.Expression) -> None:
    base = node.base if isinstance(node, ast.Index) else node
    if (
        isinstance(base, ast.Name)
        and s.find(base.name) is None
        and base.name in s.program.functions
    ):
        over.filters[end].append(_predicate(s, node))
        return
    vertices = s.typed(node, VERTEXSET)
    over.sets.append(vertices)
    if end == 0 and over.vertices is None:
        over.vertices = vertices
    else:
        members = s.b.value(graph.MembersOp(vertices.ir))
        over.members.append(members)
        over.filters[end].append(lambda vertex: s.b.value(graph.LoadOp(members, vertex)))


def _callback(
    s: Expressions, node: ast.Expression, offered: list[Type], fewest: int
) -> tuple[Callable[..., Value], list[Type]]:
    """A call on the offered values, and which of them it takes. Only an `Edge` gets an edge."""
    signature, captured = s.function(node)
    count = len(signature.parameters)
    wants_edge = offered[-1] == EDGE and count > fewest and signature.parameters[-1] == EDGE
    others = [i for i, type_ in enumerate(offered) if type_ != EDGE]
    if not fewest <= count - wants_edge <= len(others):
        wanted = ", ".join(str(offered[i]) for i in others)
        rest = ", and may also take an Edge" if offered[-1] == EDGE else ""
        raise node.place.error(
            f"'{signature.node.name}' must take ({wanted}) to be applied here{rest}"
        )
    taken = [*others[: count - wants_edge], *[len(others)] * wants_edge]

    def call(*arguments: SSAValue) -> Value:
        with s.at(node):
            given = (Value(offered[i], arguments[i]) for i in taken)
            return call_function(s, signature, [*captured, *given])

    return call, [offered[i] for i in taken]


def _predicate(s: Expressions, node: ast.Expression) -> _Predicate:
    call, _ = _callback(s, node, [VERTEX], 1)

    def test(vertex: SSAValue) -> SSAValue:
        result = call(vertex)
        if result.type != BOOL:
            found = "none" if result.type == NOTHING else result.type
            raise node.place.error(f"a filter needs a bool result, and this function has {found}")
        return result.ir

    return test


def _filter_region(s: Expressions, predicates: list[_Predicate]) -> Region:
    if not predicates:
        return Region()
    with s.b.inside(Block(arg_types=[i32])) as block:
        keep = s.b.variable(predicates[0](block.args[0]))
        for predicate in predicates[1:]:
            with s.b.if_(keep.value):
                keep.value = predicate(block.args[0])
        s.b.insert(graph.YieldOp(keep.value))
    return Region(block)


def apply(s: Expressions, node: ast.MethodCall) -> Value:
    over = domain(s, node.receiver)
    edges = over.edges.ir if over.edges else None
    modified = None
    if node.method == "applyModified":
        # GraphIt's third argument turns deduplication off, which a set cannot do without.
        expect_count(node, node.method, 2, 3)
        modified = s.b.value(graph.ElementsOp(s.of_kind(node.arguments[1], "vector").ir))
    else:
        expect_count(node, node.method, 1)

    if selects := node.method in VERTEX_FILTERS:
        if edges is not None:
            raise node.place.error(f"'{node.method}' takes vertices; on edges use 'from' or 'to'")
        body = _filter_region(s, [_predicate(s, node.arguments[0])])
    else:
        ends = [VERTEX] if over.edges is None else [VERTEX, VERTEX]
        weight = [over.edges.type.item] if over.edges and over.edges.type.element else []
        offered = [*ends, *weight, EDGE] if over.edges else ends
        call, taken = _callback(s, node.arguments[0], offered, len(ends))
        arguments = graph.body_arguments(edges, numbered=EDGE in taken)
        with s.b.inside(Block(arg_types=arguments)) as block:
            result = call(*block.args)
            is_used = node.method == "apply" and node is not s.unused
            selects = is_used and edges is not None and result.type == BOOL
            s.b.insert(graph.YieldOp(result.ir if selects else None))
        body = Region(block)

    for members in over.members:
        s.still_valid(members)  # the storage stays where it is, so the check is enough
    kind = graph.ApplyUpdatePriorityOp if node.method == "applyUpdatePriority" else graph.ApplyOp
    op = kind(
        body,
        edges=edges,
        vertices=over.vertices.ir if over.vertices else None,
        modified=modified,
        filters=[_filter_region(s, predicates) for predicates in over.filters],
        has_result=modified is not None or selects,
    )
    s.program.applies.append(s.b.insert(op))
    for vertices in over.sets:
        s.release(vertices)
    return Value(VERTEXSET, op.result, temporary=True) if op.result else s.no_value()
