"""What the walk knows at a point of a program: names, values, and conversions between types."""

import math
from collections.abc import Callable, Generator
from contextlib import contextmanager
from dataclasses import dataclass, field

from xdsl.dialects import func
from xdsl.dialects.builtin import (
    FileLineColLoc,
    IntAttr,
    NoneType,
    StringAttr,
    f32,
    f64,
    i1,
    i32,
    i64,
)
from xdsl.ir import Attribute, Block, SSAValue

from ...dialects import graph, rt
from ...dialects.builder import Builder, bits, constant_of
from ...dialects.control_flow import Variable, named
from ...errors import choices
from .. import syntax as ast
from .. import types
from ..source import Place
from ..type_names import TypeNames
from ..types import BOOL, EDGE, INT, INTEGERS, NOTHING, REALS, SCALARS, VERTEXSET, Type

_STORAGE: dict[str, Attribute] = {
    "nothing": NoneType(),
    "bool": i1,
    "int": i32,
    "uint": graph.ui32,
    "int64": i64,
    "float": f32,
    "double": f64,
    "string": rt.string,
    "vertexset": graph.VertexSetType(),
}
_CONTAINERS = {
    "vector": graph.VectorType,
    "edge_vector": graph.ListType,
    "list": graph.ListType,
    "priority_queue": graph.QueueType,
    "edgeset": graph.EdgeSetType,
}
TUPLE = Type("tuple")
ALL_VERTICES = Type("all vertices")
"""What `getVertices()` gives: a count where a number is wanted, and a set where a set is."""


def storage_type(type_: Type) -> Attribute:
    """Arrays of arrays are flat in the IR."""
    if type_.shape:
        return graph.ArrayType(storage_type(type_.scalar), math.prod(type_.shape))
    container = _CONTAINERS.get(type_.kind)
    return container(storage_type(type_.item)) if container else _STORAGE[types.stored(type_).kind]


def ir_type(type_: Type) -> Attribute:
    """An array is passed as its storage."""
    held = storage_type(type_)
    return graph.RefType(held) if type_.shape else graph.value_type(held)


@dataclass(frozen=True)
class Value:
    type: Type
    ir: SSAValue
    constant: int | float | None = None
    temporary: bool = False
    """A set or a list that no variable holds, which its one user deletes."""
    span: range | None = None
    """The values of a counter whose bounds are constants."""


@dataclass(frozen=True)
class Cell:
    """Where a global, an element or an array lies in memory."""

    type: Type
    locate: Callable[[], tuple[SSAValue, SSAValue | None]]
    """Gives a ref and any index. Each access asks, as a call may have moved or freed storage."""
    column: SSAValue | None = None
    """Where it starts, if it is a part of an array."""
    is_variable: bool = False


Reader = Callable[[SSAValue], Value]
"""Builds the scalar at one flat place of an array."""


@dataclass(frozen=True, kw_only=True)
class Array(Value):
    """It has no IR of its own. Whatever uses it builds one loop, which computes each element."""

    open: Callable[[], Reader]
    """Called before that loop."""
    cell: Cell | None = None


@dataclass(frozen=True, kw_only=True)
class Several(Value):
    """A tuple. It has no IR of its own either."""

    items: list[Value]


@dataclass(frozen=True)
class Local:
    type: Type
    variable: Variable
    fixed: bool = False
    span: range | None = None
    shared: bool = False
    """Among the iterations of a `par_for`, which assign to it."""

    @property
    def in_memory(self) -> bool:
        """Whether `variable` holds its storage, rather than its value."""
        return self.shared or bool(self.type.shape)


@dataclass(frozen=True)
class Global:
    type: Type
    constant: int | float | None = None


@dataclass(frozen=True)
class Signature:
    node: ast.Function
    captures: list[Type]
    parameters: list[Type]
    results: list[Type]


@dataclass
class Program:
    """The names of one program, and what its schedule can refer to."""

    types: TypeNames
    functions: dict[str, Signature] = field(default_factory=dict)
    globals: dict[str, Global] = field(default_factory=dict)
    applies: list[graph.Apply] = field(default_factory=list)
    labels: set[str] = field(default_factory=set)
    after_load: list[str] = field(default_factory=list)
    """Functions that make the vectors which had to wait for a graph."""


def location(place: Place) -> FileLineColLoc:
    return FileLineColLoc(StringAttr(place.source.name), IntAttr(place.line), IntAttr(place.column))


def hint(value: SSAValue, name: str) -> SSAValue:
    """Names a value in printed IR. A constant may serve many variables, so it gets none."""
    return value if constant_of(value) is not None else named(value, name)


class Scope:
    """The inside of one function."""

    def __init__(self, program: Program, block: Block, place: Place) -> None:
        self.program = program
        self.b = Builder(block, location(place))
        self.place = place
        self.locals: list[dict[str, Local]] = [{}]
        self.running: list[Variable | None] = [None]
        """For the function and each loop around this point: if it can be left early, its flag."""
        self.turns: list[Variable | None] = [None]
        """Likewise the flags that a `continue` clears."""
        self.results: list[Local] = []
        self.unused: ast.Expression | None = None
        """The call that is a statement of its own."""

    @contextmanager
    def at(self, node: ast.Node) -> Generator[None]:
        saved = self.place, self.b.location
        self.place, self.b.location = node.place, location(node.place)
        yield
        self.place, self.b.location = saved

    @contextmanager
    def nested(self) -> Generator[None]:
        self.locals.append({})
        yield
        self.locals.pop()

    def declare(self, node: ast.Node, name: str, value: Value, *, fixed: bool = False) -> Local:
        if name in self.locals[-1]:
            raise node.place.error(f"'{name}' is already declared here")
        self.locals[-1][name] = Local(
            value.type,
            self.b.variable(hint(value.ir, name), name),
            fixed,
            value.span if fixed else None,
        )
        return self.locals[-1][name]

    def find(self, name: str) -> Local | Global | None:
        for names in reversed(self.locals):
            if name in names:
                return names[name]
        return self.program.globals.get(name)

    def lookup(self, node: ast.Name) -> Local | Global:
        found = self.find(node.name)
        if found is None:
            if node.name in self.program.functions:
                raise node.place.error(f"'{node.name}' is a function; call it, or apply it")
            known = {*self.program.globals, *(name for names in self.locals for name in names)}
            raise node.place.error(f"unknown name '{node.name}'{choices(node.name, known)}")
        return found

    def global_ref(self, name: str, type_: Type) -> SSAValue:
        return self.b.value(graph.GlobalOp(name, storage_type(type_)))

    def constant(self, number: int | float, type_: Type) -> Value:
        if type_ == BOOL:
            return Value(BOOL, self.b.flag(bool(number)), int(bool(number)))
        least, most = types.limits(type_)
        if type_ in INTEGERS and not least - 1 < number < most + 1:
            raise self.place.error(f"{number} does not fit in {type_}")
        number = _round(number, type_) if type_ in REALS else int(number)
        return Value(type_, self.b.constant(number, ir_type(type_)), number)

    def no_value(self) -> Value:
        return Value(NOTHING, self.b.flag(False))

    def several(self, items: list[Value]) -> Several:
        return Several(TUPLE, self.b.flag(False), items=items)

    def zero(self, type_: Type) -> Value:
        if type_ in SCALARS:
            return self.constant(0, type_)
        if type_ == types.STRING:
            return Value(type_, self.b.string(""))
        if type_.shape:
            return self.new_vector(type_, self.zero(type_.scalar))
        if type_.kind == "list":
            return self.new_list(type_, self.b.constant(0, i32), None)
        return Value(type_, self.b.value(graph.NullOp(ir_type(type_))))

    def new_vector(self, type_: Type, fill: Value | None) -> Value:
        """Over the vertices or the edges, or an array, which must have a fill."""
        if type_.shape:
            assert fill is not None
            scalar = self.convert(fill, type_.scalar)
            return self.array(type_, lambda: lambda _: scalar)
        if type_.kind == "edge_vector":
            count = self.b.value(graph.CountNumbersOp())
            message = "the number of edges is not known yet: load or pass a graph first"
            self.b.check(self.b.compare(count, ">=", 0), message)
            return self.new_list(type_, count, fill)
        filling = fill and self.convert(fill, type_.item.scalar).ir
        return Value(type_, self.b.value(graph.NewVectorOp(storage_type(type_.item), filling)))

    def make_waiting_vectors(self) -> None:
        for name in self.program.after_load:
            self.b.insert(func.CallOp(name, [], []))

    def new_list(self, type_: Type, length: SSAValue, fill: Value | None) -> Value:
        filling = fill and self.convert(fill, type_.item.scalar).ir
        op = graph.NewListOp(storage_type(type_.item), length, filling)
        return Value(type_, self.b.value(op))

    def array(self, type_: Type, open_: Callable[[], Reader], cell: Cell | None = None) -> Array:
        return Array(type_, self.b.flag(False), open=open_, cell=cell)

    def elementwise(self, result: Type, step: Callable[..., Value], *operands: Value) -> Value:
        """`step` on scalars, or on each place of arrays. `result` is the type that it gives."""
        arrays = [operand.type for operand in operands if operand.type.shape]
        if not arrays:
            return step(*operands)
        if arrays[0].shape != arrays[-1].shape:
            raise self.place.error(f"{arrays[0]} and {arrays[-1]} differ in length")
        place = self.place

        def open_() -> Reader:
            readers = [each.open() if isinstance(each, Array) else None for each in operands]

            def read(at: SSAValue) -> Value:
                pairs = zip(readers, operands, strict=True)
                with self.at(ast.Node(place)):
                    return step(*(reader(at) if reader else each for reader, each in pairs))

            return read

        return self.array(arrays[0].of_scalar(result), open_)

    def convert(self, value: Value, target: Type) -> Value:
        if value.type == target:
            return value
        if target.shape and value.type.shape == target.shape:
            return self.elementwise(target.scalar, lambda x: self.convert(x, target.scalar), value)
        if value.type == ALL_VERTICES and target == VERTEXSET:
            return Value(target, self.b.value(graph.NewSetOp(value.ir)), temporary=True)
        if value.type == ALL_VERTICES and target in types.NUMBERS:
            return self.convert(Value(INT, value.ir), target)
        if (
            value.type in SCALARS
            and target in SCALARS
            and (target != BOOL or value.type in INTEGERS)
        ):
            if value.constant is not None:
                return self.constant(value.constant, target)
            return Value(target, self._convert_number(value, target))
        raise self.place.error(f"expected {target}, found {value.type}")

    def _convert_number(self, value: Value, target: Type) -> SSAValue:
        if target == BOOL:
            return self.b.compare(value.ir, "!=", 0)
        if value.type == BOOL:
            return self.b.cast(self.b.cast(value.ir, i32), ir_type(target))
        (least, most), (low, high) = types.limits(target), types.limits(value.type)
        if least <= low and high <= most:
            return self.b.cast(value.ir, ir_type(target))
        return self.b.value(graph.NarrowOp(value.ir, storage_type(target)))

    def vertex(self, value: Value) -> SSAValue:
        is_mixed_up = value.type == EDGE and self.program.types.has_edge_vectors
        if value.type not in INTEGERS or is_mixed_up:
            raise self.place.error(f"expected a vertex, found {value.type}")
        return self.b.value(graph.VertexOp(value.ir))

    def release(self, value: Value) -> None:
        if value.temporary:
            self.b.insert(graph.DeleteOp(value.ir))


def _round(number: int | float, type_: Type) -> float:
    """As the type stores it, so that folding agrees with the running program."""
    from ctypes import c_float

    return c_float(number).value if bits(ir_type(type_)) == 32 else float(number)
