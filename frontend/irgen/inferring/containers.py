"""The operations that make arrays, lists, sets and queues, or ask about them."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from xdsl.dialects.builtin import i32

from ....dialects import graph
from ... import syntax as ast
from ...types import (
    BOOL,
    EDGE_COUNT,
    INT,
    INT64,
    INTEGERS,
    NUMBERS,
    SCALARS,
    UNKNOWN,
    VERTEX_COUNT,
    VERTEXSET,
    Type,
    limits,
)
from .. import cells, methods, queues
from ..scope import Cell, Several, Value
from .operators import compare
from .sites import SMALL, Traced, can_hold
from .values import SEQUENCES, Values, described

_LONGEST_ROW = 2**16
_KIND_BY_LENGTH = {VERTEX_COUNT: "vector", EDGE_COUNT: "edge_vector"}


def _expect(s: Values, node: ast.Expression, wanted: str, *kinds: str) -> Value:
    if (value := s.expression(node)).type.kind not in kinds:
        raise node.place.error(f"expected {wanted}, found {described(value.type)}")
    return value


def graph_of(s: Values, node: ast.Expression) -> Value:
    return _expect(s, node, "a graph", "edgeset")


def _sequence(s: Values, node: ast.Expression) -> Value:
    return _expect(s, node, "an array or a list", *SEQUENCES)


def _each_item(s: Values, sequence: Value, step: Callable[[Cell], None]) -> None:
    """Without the checks of an index."""
    b = s.b
    storage = graph.ElementsOp if sequence.type.kind == "vector" else graph.ItemsOp
    ref = b.value(storage(sequence.ir))
    with b.for_(0, s.length(sequence).ir) as at:
        step(Cell(sequence.type.item, lambda: (ref, at)))


def _growing_list(s: Values, node: ast.Node) -> Traced:
    origin = s.site(id(node))
    origin.type, origin.grows = origin.type or Type("list", UNKNOWN), True
    return Traced.of(origin.type, origin, is_copy=True)


def append(s: Values, list_: Value, node: ast.Expression) -> Value:
    with s.at(node):
        item = s.storable(s.kept(node))
        if not can_hold(list_.type, item.type) and item.type.scalar not in SCALARS:
            raise node.place.error(f"{described(list_.type)} cannot hold {described(item.type)}")
        cells.append(s, list_, s.convert(item, list_.type.item))
    s.changes(list_)
    return s.no_value()


def listed(s: Values, node: ast.Listed) -> Value:
    made = s.new_list(_growing_list(s, node), s.b.constant(0, i32), None)
    for item in node.items:
        append(s, made, item)
    return replace(made, temporary=True)


def _repeat(s: Values, node: ast.Operation, item: ast.Expression, count: ast.Expression) -> Value:
    fill, type_ = s.expression(item), _growing_list(s, node)
    if fill.type not in SCALARS:
        raise item.place.error("only a number can be repeated; use a comprehension")
    can_hold(type_, fill.type)
    length = s.b.max(s.typed(count, INT).ir, 0)
    return replace(s.new_list(type_, length, fill), temporary=True)


def _new_array(s: Values, length: Value, item: Type, fill: Value | None) -> Value:
    """It is over the vertices or the edges if its length is known to be their number."""
    type_ = Type(_KIND_BY_LENGTH.get(length.type, "list"), item)
    if type_.kind == "vector":
        return replace(s.new_vector(type_, fill), temporary=True)
    if length.type not in INTEGERS:
        raise s.place.error(f"a length must be an integer, not {described(length.type)}")
    count = s.convert(length, INT).ir
    if type_.kind == "list":
        s.b.check(s.b.compare(count, ">=", 0), "an array cannot have {} items", count)
    return replace(s.new_list(type_, count, fill), temporary=True)


def _element(value: Value) -> Type:
    """NumPy's type for an array of such numbers."""
    return INT64 if value.type in SMALL and value.type != BOOL else value.type


def _full(s: Values, shape: ast.Expression, fill: ast.Expression, *like: ast.Expression) -> Value:
    lengths, value = s.expression(shape), s.scalar(fill)
    length, *inner = lengths.items if isinstance(lengths, Several) and lengths.items else [lengths]
    item = scalar = s.expression(like[0]).type if like else _element(value)
    for each in reversed(inner):
        if (count := s.known_integer(each)) is None or not 0 < count <= _LONGEST_ROW:
            raise shape.place.error(
                f"a row's length must be a constant from 1 to {_LONGEST_ROW}; for longer rows, "
                "append an array for each to a list"
            )
        item = Type("array", item, count)
    with s.at(fill):
        return _new_array(s, length, item, s.cast(value, scalar))


def _full_like(
    s: Values, node: ast.Expression, fill: ast.Expression, *like: ast.Expression
) -> Value:
    model = _sequence(s, node)
    scalar = s.expression(like[0]).type if like else model.type.item.scalar
    item = model.type.item.of_scalar(scalar)
    return _new_array(s, s.length(model), item, s.cast(s.scalar(fill), scalar))


def _arange(s: Values, stop: ast.Expression, *like: ast.Expression) -> Value:
    item, length = s.expression(like[0]).type if like else INT64, s.number(stop)
    if length.type in INTEGERS and length.type not in _KIND_BY_LENGTH:
        length = Value(length.type, s.b.max(length.ir, 0))
    made = _new_array(s, length, item, None)
    _each_item(s, made, lambda cell: cells.write(s, cell, s.convert(_position(cell), item)))
    return made


def _position(cell: Cell) -> Value:
    at = cell.locate()[1]
    assert at is not None
    return Value(INT, at)


def assign_all(s: Values, target: Value, source: Value) -> None:
    def assign(cell: Cell) -> None:
        value = source if source.type in SCALARS else s.item_of(source, _position(cell))
        cells.write(s, cell, s.cast(value, cell.type if value.type.shape else cell.type.scalar))

    _each_item(s, target, assign)


def copy(s: Values, source: Value, scalar: Type | None = None) -> Value:
    if source.type.shape:
        return cells.snapshot(s, source)
    item = source.type.item
    made = _new_array(s, s.length(source), item.of_scalar(scalar) if scalar else item, None)
    assign_all(s, made, source)
    return made if scalar and _grows(source) else _as_copy(made, source)


def _grows(list_: Value) -> bool:
    return isinstance(list_.type, Traced) and list_.type.origin.grows


def _as_copy(made: Value, source: Value) -> Value:
    """What the program does with it tells of the original's type too."""
    if isinstance(source.type, Traced):
        return replace(made, type=Traced.of(made.type, source.type.origin, is_copy=True))
    return made


def _array(s: Values, node: ast.Expression, *like: ast.Expression) -> Value:
    source = _expect(s, node, "an array or a list", "edge_vector", "list", "vector")
    if source.type.item.scalar not in SCALARS:
        raise node.place.error("this list holds no numbers; return it, and stack its arrays then")
    made = copy(s, source, s.expression(like[0]).type if like else source.type.item.scalar)
    s.release(source)
    return made


def _reversed(s: Values, node: ast.Expression) -> Value:
    if (source := _sequence(s, node)).type.kind != "list":
        raise node.place.error("only a list can be reversed; loop over reversed(range(len(...)))")
    return _as_copy(call_in_gt("reversed", s, source), source)


def _new_set(s: Values, *members: ast.Expression) -> Value:
    made = s.b.value(graph.NewSetOp(s.b.constant(0, i32)))
    for member in members:
        s.b.insert(graph.AddVertexOp(made, s.vertex_at(member)))
    return Value(VERTEXSET, made, temporary=True)


def as_set(s: Values, node: ast.Expression, value: Value) -> Value:
    """Of a vertex, or of those in a tuple, a list or an array."""
    if value.type == VERTEXSET:
        return value
    if isinstance(value, Several) or value.type in SCALARS:
        members = value.items if isinstance(value, Several) else [value]
        return _new_set(s, *(s.built(each, node) for each in members))
    if value.type.kind not in SEQUENCES or value.type.shape:
        raise node.place.error(f"expected vertices, found {described(value.type)}")
    made = _new_set(s)

    def add(cell: Cell) -> None:
        s.b.insert(graph.AddVertexOp(made.ir, s.vertex_at(s.built(cells.read(s, cell), node))))

    _each_item(s, value, add)
    s.release(value)
    return made


def _contains(s: Values, node: ast.Expression, items: ast.Expression) -> Value:
    b, wanted, among = s.b, s.scalar(node), s.expression(items)
    found = b.variable(b.flag(False))

    def look_at(item: Value) -> None:
        found.value = b.or_(found.value, compare("==", s, wanted, item).ir)

    if isinstance(among, Several):
        for item in among.items:
            look_at(item)
    elif among.type == VERTEXSET:
        number, members = s.convert(wanted, INT64).ir, b.value(graph.MembersOp(among.ir))
        with b.if_(b.in_range(number, b.cast(b.value(graph.NumVerticesOp()), number.type))):
            found.value = b.value(graph.LoadOp(members, b.cast(number, i32)))
    elif among.type.kind in SEQUENCES and not among.type.shape:
        _each_item(s, among, lambda cell: look_at(cells.read(s, cell)))
    else:
        raise items.place.error(f"'in' takes a set, a tuple or a list, not {described(among.type)}")
    s.release(among)
    return Value(BOOL, found.value)


def new_queue(s: Values, *nodes: ast.Expression, is_private: bool = False) -> Value:
    """A private queue ends before the variable of its priorities does."""
    coarsen, order, vector, *start = nodes
    priorities = s.expression(vector) if is_private else s.kept(vector)
    s.over(priorities.type, "vector")
    if priorities.type.kind != "vector" or priorities.type.item not in NUMBERS:
        raise vector.place.error(
            "a queue needs a number for each vertex, such as np.full(graph.num_vertices, np.inf) "
            f"gives, but this is {described(priorities.type)}"
        )
    first = [s.built(as_set(s, each, s.expression(each)), each) for each in start]
    spelt = ast.TypeName(s.place, "priority_queue", None, [])
    node = ast.New(s.place, spelt, [coarsen, order, s.built(priorities, vector), *first])
    made = queues.new_queue(s, node, Type("priority_queue", priorities.type.item))
    return replace(made, temporary=True)


def _length(s: Values, node: ast.Expression) -> Value:
    value = s.expression(node)
    length = s.length(value)
    s.release(value)
    return length


def _shape(s: Values, node: ast.Expression) -> Value:
    array = _sequence(s, node)
    return s.several([s.length(array), *(s.constant(n, INT) for n in array.type.item.shape)])


def _size(s: Values, node: ast.Expression) -> Value:
    if (array := _sequence(s, node)).type.item.shape:
        raise s.place.error("for an array of rows, use len or shape")
    return s.length(array)


def _end_of_type(end: int, s: Values, node: ast.Expression) -> Value:
    if (type_ := _sequence(s, node).type.item.scalar) not in INTEGERS:
        raise node.place.error("np.iinfo needs an array of integers; for floats, use np.inf")
    return s.expression(ast.Literal(s.place, limits(type_)[end]))


def _num_vertices(s: Values, node: ast.Expression) -> Value:
    graph_of(s, node)
    return Value(VERTEX_COUNT, s.b.value(graph.NumVerticesOp()))


def _fail(s: Values, message: ast.Literal) -> Value:
    # The runtime would fill in braces, and end the text at a NUL.
    s.b.check(s.b.flag(False), str(message.value).replace("{}", "{ }").replace("\0", " "))
    return s.no_value()


def operation(s: Values, node: ast.Operation) -> Value:
    if node.name == "repeat":
        return _repeat(s, node, *node.operands)
    return _OPERATIONS[node.name](s, *node.operands)


_OPERATIONS: dict[str, Callable[..., Value]] = {
    "arange": _arange,
    "array": _array,
    "element of": lambda s, node: s.zero(_sequence(s, node).type.item.scalar),
    "fail": _fail,
    "full": _full,
    "full like": _full_like,
    "in": _contains,
    "len": _length,
    "max of type": partial(_end_of_type, 1),
    "min of type": partial(_end_of_type, 0),
    "nothing": lambda s: s.no_value(),
    "num_edges": lambda s, g: Value(EDGE_COUNT, s.b.value(graph.CountNumbersOp(graph_of(s, g).ir))),
    "num_vertices": _num_vertices,
    "queue": new_queue,
    "reversed": _reversed,
    "set": _new_set,
    "shape": _shape,
    "size": _size,
}


def call_in_gt(method: str, s: Values, receiver: Value, *arguments: ast.Expression) -> Value:
    """By its name in the `.gt` language."""
    return methods.method_call(s, ast.MethodCall(s.place, s.built(receiver), method, [*arguments]))
