"""Reading and writing memory: globals, elements of vectors and lists, and whole arrays."""

import math
from collections.abc import Callable, Generator
from contextlib import contextmanager
from dataclasses import replace

from xdsl.dialects.builtin import i32
from xdsl.ir import SSAValue

from ...dialects import graph
from ...dialects.builder import constant_of
from .. import syntax as ast
from ..types import INTEGERS, VERTEX, Type
from .scope import Array, Cell, Reader, Scope, Value, storage_type


def variable(type_: Type, ref: SSAValue) -> Cell:
    return Cell(type_, lambda: (ref, None), is_variable=True)


def new_local(s: Scope, type_: Type) -> Cell:
    return variable(type_, s.b.value(graph.LocalOp(storage_type(type_))))


def in_list(s: Scope, sequence: Value, index: Value) -> Cell:
    """Or in a vector over edges."""
    of_edges, place = sequence.type.kind == "edge_vector", s.b.location
    if index.type not in INTEGERS or (of_edges and index.type == VERTEX):
        raise s.place.error(f"expected {'an edge' if of_edges else 'an index'}, found {index.type}")

    def locate() -> tuple[SSAValue, SSAValue]:
        length = graph.LengthOp(sequence.ir)
        check = (graph.EdgeOp if of_edges else graph.IndexOp)(index.ir, length.result)
        items = graph.ItemsOp(sequence.ir)
        for op in (length, check, items):
            op.location = place
            s.b.insert(op)
        return items.result, check.result

    return Cell(sequence.type.item, locate)


def item_at(s: Scope, list_: Value, at: SSAValue) -> Cell:
    """At a place that the list is known to have."""
    return Cell(list_.type.item, lambda: (s.b.value(graph.ItemsOp(list_.ir)), at))


def _shifted(s: Scope, start: SSAValue | None, at: SSAValue) -> SSAValue:
    if start is None:
        return at
    if (first := constant_of(start)) is not None and (second := constant_of(at)) is not None:
        return s.b.constant(first + second, i32)
    return s.b.add(start, at)


def part_of(s: Scope, array: Array, index: Value) -> Value | Cell:
    """`array[index]`, as a cell if the array has one."""
    length, item = array.type.length, array.type.item
    if index.type not in INTEGERS:
        raise s.place.error(f"expected an index, found {index.type}")
    size = math.prod(item.shape)
    if index.constant is not None:
        if not 0 <= index.constant < length:
            raise s.place.error(f"index {index.constant} is out of range: the length is {length}")
        start = s.b.constant(index.constant * size, i32)
    else:
        if index.span and index.span.start >= 0 and index.span.stop <= length:
            start = s.b.cast(index.ir, i32)
        else:
            start = s.b.value(graph.IndexOp(index.ir, s.b.constant(length, i32)))
        start = s.b.mul(start, size) if size > 1 else start
    if array.cell:
        column = _shifted(s, array.cell.column, start)
        return replace(array.cell, type=item, column=column, is_variable=False)
    if not item.shape:
        return array.open()(start)

    def open_() -> Reader:
        whole = array.open()
        return lambda at: whole(_shifted(s, start, at))

    return s.array(item, open_)


def address(s: Scope, cell: Cell) -> tuple[SSAValue, SSAValue | None]:
    """The ref and the index of a scalar."""
    ref, index = cell.locate()
    return ref if cell.column is None else s.b.value(graph.ColumnOp(ref, cell.column)), index


def _addresses(s: Scope, cell: Cell) -> Callable[[SSAValue], tuple[SSAValue, SSAValue | None]]:
    """For each flat place of an array."""
    ref, index = cell.locate()
    return lambda at: (s.b.value(graph.ColumnOp(ref, _shifted(s, cell.column, at))), index)


def read(s: Scope, cell: Cell) -> Value:
    if not cell.type.shape:
        return Value(cell.type, s.b.value(graph.LoadOp(*address(s, cell))))

    def open_() -> Reader:
        address_at = _addresses(s, cell)
        return lambda at: Value(cell.type.scalar, s.b.value(graph.LoadOp(*address_at(at))))

    return s.array(cell.type, open_, cell)


@contextmanager
def each_place(s: Scope, array: Type) -> Generator[SSAValue]:
    with s.b.for_(0, s.b.constant(math.prod(array.shape), i32)) as at:
        yield at


def write(s: Scope, cell: Cell, value: Value, reduction: graph.Update | None = None) -> None:
    """A scalar goes to every place of an array."""

    def put(ref: SSAValue, index: SSAValue | None, scalar: Value) -> None:
        if reduction is None:
            s.b.insert(graph.StoreOp(ref, index, scalar.ir))
        else:
            s.b.insert(graph.ReduceOp(reduction, ref, index, scalar.ir))

    if not cell.type.shape:
        return put(*address(s, cell), value)
    if value.type.shape not in ((), cell.type.shape):
        raise s.place.error(f"expected {cell.type}, found {value.type}")
    reader, address_at = value.open() if isinstance(value, Array) else None, _addresses(s, cell)
    with each_place(s, cell.type) as at:
        scalar = reader(at) if reader else value
        put(*address_at(at), scalar)


def copied(s: Scope, array: Value) -> Cell:
    """Into a new local."""
    cell = new_local(s, array.type)
    write(s, cell, array)
    return cell


def snapshot(s: Scope, value: Value) -> Value:
    """As it is now. An array would otherwise be read only where it is used."""
    return read(s, copied(s, value)) if value.type.shape else value


def append(s: Scope, list_: Value, value: Value) -> None:
    value = snapshot(s, value)  # it may lie in the list, whose storage is about to move
    end = s.b.value(graph.LengthOp(list_.ir))
    s.b.insert(graph.ResizeOp(list_.ir, s.b.checked(graph.Arithmetic.ADD, end, 1)))
    write(s, item_at(s, list_, end), value)


def bind(s: Scope, node: ast.Node, name: str, value: Value, *, fixed: bool = False) -> None:
    """Declare a variable. An array gets storage of its own."""
    if value.type.shape:
        value = Value(value.type, copied(s, value).locate()[0])
    s.declare(node, name, value, fixed=fixed)
