"""The methods of vectors, arrays and lists."""

from collections.abc import Callable
from functools import partial

from ...dialects import graph
from .. import syntax as ast
from .. import types
from ..types import BOOL, DOUBLE, INT, INT64, REALS, SCALARS
from . import cells
from .expressions import Expressions
from .scope import Array, Cell, Value

_Methods = dict[str, tuple[tuple[int, ...], Callable[..., Value]]]


def size(s: Expressions, sequence: Value) -> Value:
    if sequence.type.shape:
        return s.constant(sequence.type.length, INT)
    is_vector = sequence.type.kind == "vector"
    return Value(
        INT, s.b.value(graph.NumVerticesOp() if is_vector else graph.LengthOp(sequence.ir))
    )


def _fold(kind: str, s: Expressions, sequence: Value) -> Value:
    """In order, so that a sum of floats is the same on any number of threads."""
    b, item = s.b, sequence.type.item
    if item not in SCALARS:
        raise s.place.error(f"{kind} takes numbers, and this holds {item}")
    if kind == "sum":
        type_, start = DOUBLE if item in REALS else INT64, 0
    else:
        type_ = INT if item == BOOL else item
        start = types.limits(type_)[kind == "min"]
    if isinstance(sequence, Array):
        read = sequence.open()
    else:
        storage = graph.ElementsOp if sequence.type.kind == "vector" else graph.ItemsOp
        ref = b.value(storage(sequence.ir))
        read = lambda at: Value(item, b.value(graph.LoadOp(ref, at)))  # noqa: E731
    result = b.variable(s.constant(start, type_).ir)
    combine = {"sum": partial(b.checked, graph.Arithmetic.ADD), "min": b.min, "max": b.max}[kind]
    with b.for_(0, size(s, sequence).ir) as at:
        result.value = combine(result.value, s.convert(read(at), type_).ir)
    return Value(type_, result.value)


def _append(s: Expressions, list_: Value, item: ast.Expression) -> Value:
    """As in an assignment, a number fills an array."""
    wanted = list_.type.item
    if wanted.shape and not isinstance(item, ast.Listed):
        with s.at(item):
            value = s.expression(item)
            value = s.convert(value, wanted.scalar if value.type in SCALARS else wanted)
    else:
        value = s.typed(item, wanted)
    cells.append(s, list_, value)
    return s.no_value()


def _pop(s: Expressions, list_: Value) -> Value:
    b = s.b
    last = b.sub(size(s, list_).ir, 1)
    b.check(b.compare(last, ">=", 0), "cannot pop from an empty list")
    value = cells.snapshot(s, cells.read(s, cells.item_at(s, list_, last)))
    b.insert(graph.ResizeOp(list_.ir, last))
    return value


def _clear(s: Expressions, list_: Value) -> Value:
    s.b.insert(graph.ResizeOp(list_.ir, s.constant(0, INT).ir))
    return s.no_value()


def _reversed(s: Expressions, list_: Value) -> Value:
    b, length = s.b, size(s, list_).ir
    made, last = s.new_list(list_.type, length, None), b.sub(length, 1)
    given, items = (b.value(graph.ItemsOp(each.ir)) for each in (list_, made))
    with b.for_(0, length) as at:
        item = cells.read(s, Cell(list_.type.item, lambda: (given, b.sub(last, at))))
        cells.write(s, Cell(list_.type.item, lambda: (items, at)), item)
    return Value(made.type, made.ir, temporary=True)


METHODS: _Methods = {
    **{kind: ((0,), partial(_fold, kind)) for kind in ("max", "min", "sum")},
    "size": ((0,), size),
}
LIST_METHODS: _Methods = {
    **METHODS,
    "append": ((1,), _append),
    "clear": ((0,), _clear),
    "pop": ((0,), _pop),
    "reversed": ((0,), _reversed),
}
