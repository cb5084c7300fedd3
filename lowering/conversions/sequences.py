"""The rules of `lower-containers` for lists and arrays."""

from xdsl.dialects.builtin import i32, i64
from xdsl.ir import SSAValue

from ...dialects import graph, rt
from ...dialects.builder import Builder
from ...dialects.rt import VECTOR
from ..emit import memory
from ..emit.filling import new_filled, new_recycled
from ..rewriting import Rules

RULES = Rules()


@RULES.replaces(graph.NewListOp)
def _new_list(b: Builder, op: graph.NewListOp) -> SSAValue:
    if op.recycled and op.fill:
        return new_recycled(b, op.result.type, b.cast(op.length, i64), op.fill)
    return new_filled(b, op.result.type, b.cast(op.length, i64), op.fill)


@RULES.replaces(graph.ListMembersOp)
def _list_members(b: Builder, op: graph.ListMembersOp) -> SSAValue:
    return b.reinterpret(b.call("ogc_set_list", memory.resolve(b, op.vertices)), op.result.type)


@RULES.replaces(graph.ItemsOp)
def _items(b: Builder, op: graph.ItemsOp) -> SSAValue:
    """Not as an `rt.field`, which would be moved out of a loop in which the list grows."""
    address = memory.member(b, memory.resolve(b, op.list), VECTOR.data)
    return memory.load(b, address, op.result.type)


@RULES.replaces(graph.LengthOp)
def _length(b: Builder, op: graph.LengthOp) -> SSAValue:
    return b.cast(memory.field(b, memory.resolve(b, op.list), VECTOR.length), i32)


@RULES.replaces(graph.ResizeOp)
def _resize(b: Builder, op: graph.ResizeOp) -> None:
    struct, length = memory.resolve(b, op.list), b.cast(op.length, i64)
    with b.if_(b.compare(length, ">", memory.field(b, struct, VECTOR.capacity))):
        b.call("ogc_vector_grow", struct, length)
    memory.set_field(b, struct, VECTOR.length, length)


@RULES.replaces(graph.IndexOp, graph.EdgeOp)
def _index(b: Builder, op: graph.BoundsCheck) -> SSAValue:
    index, length = b.cast(op.value, i64), b.cast(op.length, i64)
    if isinstance(op, graph.EdgeOp):
        message = "edge {} is out of range: this vector has {} edges"
    else:
        message = "index {} is out of range: the length is {}"
    b.check(b.in_range(index, length), message, index, length)
    return b.cast(op.value, i32)


@RULES.replaces(graph.LocalOp)
def _local(b: Builder, op: graph.LocalOp) -> SSAValue:
    words = -(-memory.size_of(graph.element_of(op.result)) // 8)
    return b.value(rt.AllocaOp(words, op.result.type))


@RULES.replaces(graph.ColumnOp)
def _column(b: Builder, op: graph.ColumnOp) -> SSAValue:
    return memory.offset(b, op.arrays, op.column, graph.element_of(op.result), op.result.type)
