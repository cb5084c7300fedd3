"""The methods of arrays, lists, sets, queues and graphs, as Python spells them."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from ....errors import choices
from ... import syntax as ast
from ...operations import QUEUE_METHODS
from ...types import (
    SCALARS,
    VERTEX,
    VERTEXSET,
    Type,
)
from ..expressions import expect_count
from ..scope import Scope, Value
from .containers import append, assign_all, call_in_gt, copy
from .sites import can_hold
from .values import SEQUENCES, Values, described


def _fill(s: Values, target: Value, node: ast.Expression) -> Value:
    source = s.expression(node)
    if source.type in SCALARS:
        can_hold(target.type, source.type)
    elif source.type.kind in SEQUENCES:
        lengths = [s.length(each).ir for each in (source, target)]
        s.b.check(s.b.compare(lengths[0], "==", lengths[1]), "{} items cannot replace {}", *lengths)
    else:
        raise node.place.error(f"expected a number or an array, found {described(source.type)}")
    assign_all(s, target, source)
    s.changes(target)
    s.release(source)
    return s.no_value()


def _reverse(s: Values, list_: Value) -> Value:
    return _fill(s, list_, s.built(call_in_gt("reversed", s, list_)))


def _pop(s: Values, list_: Value, *index: ast.Expression) -> Value:
    if index and s.expression(index[0]).constant != -1:
        raise s.place.error(
            "a list pops only its last item; 'for' also comes to the items that it appends"
        )
    return call_in_gt("pop", s, list_)


def _extreme(name: str, s: Values, sequence: Value) -> Value:
    s.b.check(s.b.compare(s.length(sequence).ir, ">", 0), f"{name}() of an empty array")
    return call_in_gt(name, s, sequence)


def _of_queue(name: str, s: Values, queue: Value, *arguments: ast.Expression) -> Value:
    method = "finishedVertex" if name == "finished" and arguments else QUEUE_METHODS[name]
    result = call_in_gt(method, s, queue, *arguments)
    return replace(result, type=Type("list", VERTEX)) if result.type.kind == "list" else result


def _degree(end: str, s: Values, edges: Value, *vertex: ast.Expression) -> Value:
    result = call_in_gt(f"get{end}Degree{'' if vertex else 's'}", s, edges, *vertex)
    return replace(result, temporary=not vertex)


def _all_vertices(s: Values, edges: Value) -> Value:
    return Scope.convert(s, call_in_gt("getVertices", s, edges), VERTEXSET)


_Method = tuple[tuple[int, ...], Callable[..., Value]]


_OF_ROWS: dict[str, _Method] = {
    **{name: ((0,), partial(_extreme, name)) for name in ("max", "min")},
    "copy": ((0,), copy),
    "sum": ((0,), partial(call_in_gt, "sum")),
}


_OF_ARRAYS: dict[str, _Method] = {**_OF_ROWS, "fill": ((1,), _fill)}


_METHODS: dict[str, dict[str, _Method]] = {
    "array": _OF_ROWS,
    "edge_vector": _OF_ARRAYS,
    "edgeset": {
        "in_degree": ((0, 1), partial(_degree, "In")),
        "out_degree": ((0, 1), partial(_degree, "Out")),
        "reverse": ((0,), partial(call_in_gt, "transpose")),
        "vertices": ((0,), _all_vertices),
    },
    "list": {
        **_OF_ARRAYS,
        "append": ((1,), append),
        "clear": ((0,), partial(call_in_gt, "clear")),
        "pop": ((0, 1), _pop),
        "reverse": ((0,), _reverse),
    },
    "priority_queue": {
        **{name: ((0,), partial(_of_queue, name)) for name in QUEUE_METHODS},
        **{name: ((2,), partial(_of_queue, name)) for name in QUEUE_METHODS if "update" in name},
        "finished": ((0, 1), partial(_of_queue, "finished")),
        "update_sum": ((2, 3), partial(_of_queue, "update_sum")),
    },
    "vector": _OF_ARRAYS,
    "vertexset": {"add": ((1,), partial(call_in_gt, "addVertex"))},
}


def method_call(s: Values, node: ast.MethodCall) -> Value:
    receiver = s.expression(node.receiver)
    known = _METHODS.get(receiver.type.kind, {})
    if node.method not in known:
        loops = ("in_edges", "neighbors", "out_edges") * (receiver.type.kind == "edgeset")
        hint = choices(node.method, [*known, *loops])
        what = described(receiver.type).partition(" with ")[0]
        raise node.place.error(f"with ogc.jit, {what} has no method '{node.method}'{hint}")
    counts, build = known[node.method]
    expect_count(node, node.method, *counts)
    result = build(s, replace(receiver, temporary=False), *node.arguments)
    s.release(receiver)
    return result
