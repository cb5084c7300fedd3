"""New vectors and lists, filled by as many threads as their length deserves."""

from xdsl.dialects.builtin import i32
from xdsl.ir import Attribute, SSAValue

from ...dialects import graph, rt
from ...dialects.builder import Builder
from . import memory, parallel
from .parallel import Division, Vertices

_FILLS_PER_UNIT_OF_WORK = 32


def new_recycled(b: Builder, type_: Attribute, length: SSAValue, fill: SSAValue) -> SSAValue:
    assert isinstance(type_, graph.Container)
    size = memory.size_of(graph.scalar_of(type_.element))
    columns = memory.size_of(type_.element) // size
    made = b.call("ogc_vector_recycled", length, size, columns, b.as_word(fill))
    return b.reinterpret(made, type_)


def new_filled(b: Builder, type_: Attribute, length: SSAValue, fill: SSAValue | None) -> SSAValue:
    assert isinstance(type_, graph.Container)
    element = type_.element
    struct = b.call("ogc_vector_new", length, memory.size_of(element))
    if fill is not None:
        ref = memory.field(b, struct, rt.VECTOR.data, graph.RefType(element))
        columns = element.count.data if isinstance(element, graph.ArrayType) else 1
        with parallel.team(b, b.div(b.mul(length, columns), _FILLS_PER_UNIT_OF_WORK)):
            with parallel.each_vertex(b, Vertices(length), Division(rt.Balance.STATIC)) as at:
                if not isinstance(element, graph.ArrayType):
                    b.insert(graph.StoreOp(ref, at, fill))
                else:
                    with b.for_(0, b.constant(columns, i32)) as column:
                        b.insert(graph.StoreOp(b.value(graph.ColumnOp(ref, column)), at, fill))
    return b.reinterpret(struct, type_)
