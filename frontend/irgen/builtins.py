"""Calls by name: a program's own functions, conversions, and the built-in functions."""

from collections.abc import Callable
from functools import partial

from xdsl.dialects import math
from xdsl.ir import Operation

from ...dialects import graph
from ...errors import choices
from .. import syntax as ast
from .. import types
from ..operations import MATHS
from ..types import BOOL, DOUBLE, FLOAT, INT, INT64, NUMBERS, REALS, SCALARS, STRING, Type
from . import cells
from .calls import call_function
from .expressions import Expressions, expect_count
from .scope import Value, storage_type

MATH: dict[str, Callable[..., Operation]] = {
    "acos": math.AcosOp,
    "asin": math.AsinOp,
    "atan": math.AtanOp,
    "atan2": math.Atan2Op,
    "ceil": math.CeilOp,
    "cos": math.CosOp,
    "exp": math.ExpOp,
    "fabs": math.AbsFOp,
    "floor": math.FloorOp,
    "log": math.LogOp,
    "log10": math.Log10Op,
    "log2": math.Log2Op,
    "pow": math.PowFOp,
    "round": math.RoundOp,
    "sin": math.SinOp,
    "sqrt": math.SqrtOp,
    "tan": math.TanOp,
}


def call(s: Expressions, node: ast.Call) -> Value:
    name = node.function.name if isinstance(node.function, ast.Name) else None
    if name is not None and name not in s.program.functions:
        target = s.program.types.get(name)
        if target is not None and target in SCALARS:
            expect_count(node, name, 1)
            return s.typed(node.arguments[0], target)
        if name not in _BUILT_IN:
            hint = choices(name, [*_BUILT_IN, *s.program.functions])
            raise node.place.error(f"unknown function '{name}'{hint}")
        count, build = _BUILT_IN[name]
        expect_count(node, name, count)
        return build(s, *node.arguments)
    signature, captured = s.function(node.function)
    expect_count(node, signature.node.name, len(signature.parameters))
    arguments = [
        argument(s, *pair) for pair in zip(node.arguments, signature.parameters, strict=True)
    ]
    return call_function(s, signature, [*captured, *arguments])


def argument(s: Expressions, node: ast.Expression, type_: Type) -> Value:
    """A value for a place of known type, which `load` needs to know the type of its weights."""
    match node:
        case ast.Call(_, ast.Name(_, "load"), arguments) if "load" not in s.program.functions:
            if type_.kind != "edgeset":
                raise node.place.error(f"expected {type_}, found edgeset")
            expect_count(node, "load", 1)
            path = s.typed(arguments[0], STRING).ir
            with s.at(node):
                edges = s.b.value(graph.LoadEdgesOp(path, storage_type(type_.item)))
                s.make_waiting_vectors()
            return Value(type_, edges)
    return s.typed(node, type_)


def _misplaced_load(s: Expressions, path: ast.Expression) -> Value:
    raise s.place.error("give the result of load to a variable that is declared as an edgeset")


def _math(op: Callable[..., Operation], s: Expressions, *arguments: ast.Expression) -> Value:
    def step(*numbers: Value) -> Value:
        return Value(DOUBLE, s.b.value(op(*(s.convert(each, DOUBLE).ir for each in numbers))))

    return s.elementwise(DOUBLE, step, *(s.number(node, or_array=True) for node in arguments))


def _extreme(kind: str, s: Expressions, first: ast.Expression, second: ast.Expression) -> Value:
    pick = s.b.min if kind == "min" else s.b.max
    return s.combined(lambda a, b: Value(a.type, pick(a.ir, b.ir)), first, second)


def _abs(s: Expressions, node: ast.Expression) -> Value:
    def absolute(value: Value) -> Value:
        negated = s.negate(value)
        return Value(negated.type, s.b.max(s.convert(value, negated.type).ir, negated.ir))

    given = s.number(node, or_array=True)
    return s.elementwise(types.common(INT, given.type.scalar), absolute, given)


def _mod(s: Expressions, first: ast.Expression, second: ast.Expression) -> Value:
    a, b = s.numbers(first, second)
    if a.type in REALS:
        raise s.place.error(f"mod takes integers, not {a.type}")
    return Value(a.type, s.b.checked(graph.Arithmetic.REM, a.ir, b.ir))


def _parse(type_: Type, function: str, s: Expressions, text: ast.Expression) -> Value:
    return Value(type_, s.b.call(function, s.typed(text, STRING).ir))


def _limit(end: int, s: Expressions, node: ast.Expression) -> Value:
    type_ = s.program.types.get(node.name) if isinstance(node, ast.Name) else None
    if type_ is None or type_ not in NUMBERS:
        raise node.place.error("expected the name of a number type")
    return s.constant(types.limits(type_)[end], type_)


def _write(
    kind: graph.Update,
    s: Expressions,
    vector: ast.Expression,
    at: ast.Expression,
    value: ast.Expression,
) -> Value:
    cell = s.cell(vector, [at])
    if cell.type not in NUMBERS:
        raise vector.place.error(f"expected a vector of numbers, found one of {cell.type}")
    offered = s.typed(value, cell.type).ir
    return Value(BOOL, s.b.value(graph.ReduceOp(kind, *cells.address(s, cell), offered)))


def _start_timer(s: Expressions) -> Value:
    s.b.call("ogc_start_timer")
    return s.no_value()


_BUILT_IN: dict[str, tuple[int, Callable[..., Value]]] = {
    **{name: (MATHS.get(name, 1), partial(_math, op)) for name, op in MATH.items()},
    "abs": (1, _abs),
    "max": (2, partial(_extreme, "max")),
    "min": (2, partial(_extreme, "min")),
    "mod": (2, _mod),
    "largest": (1, partial(_limit, 1)),
    "smallest": (1, partial(_limit, 0)),
    "to_double": (1, lambda s, node: s.typed(node, DOUBLE)),
    "to_float": (1, lambda s, node: s.typed(node, FLOAT)),
    "atof": (1, partial(_parse, DOUBLE, "ogc_atof")),
    "atoi": (1, partial(_parse, INT64, "ogc_atoi")),
    "load": (1, _misplaced_load),
    "startTimer": (0, _start_timer),
    "stopTimer": (0, lambda s: Value(DOUBLE, s.b.call("ogc_stop_timer"))),
    "atomicAdd": (3, partial(_write, graph.Update.SUM)),
    "writeMax": (3, partial(_write, graph.Update.MAX)),
    "writeMin": (3, partial(_write, graph.Update.MIN)),
}
