"""Lower vectors, lists, arrays and vertex sets to loads, stores and calls of the runtime."""

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp, f64, i32, i64
from xdsl.ir import SSAValue
from xdsl.passes import ModulePass

from ...dialects import graph, rt
from ...dialects.builder import Builder, is_float
from ...dialects.graph import Arithmetic, Contention, Update
from ...dialects.rt import CALL, SET, VECTOR
from ..emit import memory
from ..emit.filling import new_filled, new_recycled
from ..emit.parallel import Vertices
from ..rewriting import Rules, find
from . import sequences

RULES = Rules(sequences.RULES)


def _known_vertices(b: Builder) -> SSAValue:
    """-1 until there is a graph."""
    return memory.field(b, b.value(rt.ContextOp()), CALL.num_vertices)


@RULES.replaces(graph.HasVerticesOp)
def _has_vertices(b: Builder, op: graph.HasVerticesOp) -> SSAValue:
    return b.compare(_known_vertices(b), ">=", 0)


@RULES.replaces(graph.NumVerticesOp)
def _num_vertices(b: Builder, op: graph.NumVerticesOp) -> SSAValue:
    return b.cast(b.call("ogc_vertex_count"), i32)


@RULES.replaces(graph.VertexOp)
def _vertex(b: Builder, op: graph.VertexOp) -> SSAValue:
    count, index = b.max(_known_vertices(b), 0), b.cast(op.value, i64)
    b.check(
        b.in_range(index, count), "vertex {} is out of range: there are {} vertices", index, count
    )
    return b.cast(op.value, i32)


@RULES.replaces(graph.NewVectorOp)
def _new_vector(b: Builder, op: graph.NewVectorOp) -> SSAValue:
    length = Vertices.of(b, None).count
    if op.recycled and op.fill:
        return new_recycled(b, op.result.type, length, op.fill)
    return new_filled(b, op.result.type, length, op.fill)


@RULES.replaces(graph.ElementsOp)
def _elements(b: Builder, op: graph.ElementsOp) -> SSAValue:
    return memory.field(b, memory.resolve(b, op.vector), VECTOR.data, op.result.type)


@RULES.replaces(graph.LoadOp)
def _load(b: Builder, op: graph.LoadOp) -> SSAValue:
    address = memory.element_address(b, op.ref, op.index)
    return memory.load(b, address, graph.element_of(op.ref), atomic=op.contended is not None)


@RULES.replaces(graph.StoreOp)
def _store(b: Builder, op: graph.StoreOp) -> None:
    address = memory.element_address(b, op.ref, op.index)
    memory.store(b, address, graph.element_of(op.ref), op.value, atomic=op.contended is not None)


@RULES.replaces(graph.ReduceOp)
def _reduce(b: Builder, op: graph.ReduceOp) -> SSAValue:
    element, kind = graph.element_of(op.ref), op.kind.data
    address = memory.element_address(b, op.ref, op.index)
    if kind is Update.SUM and op.contended is Contention.WRITTEN and element in (i32, i64):
        b.checked(Arithmetic.ADD, memory.exchange(b, rt.Exchange.ADD, address, op.value), op.value)
        return b.flag(True)

    def step(old: SSAValue) -> tuple[SSAValue, SSAValue]:
        if kind is not Update.SUM:
            return b.compare(op.value, "<" if kind is Update.MIN else ">", old), op.value
        total = b.checked(Arithmetic.ADD, old, op.value)
        if element == graph.ui32:
            total = b.value(graph.NarrowOp(total, element))
        return b.flag(True), total

    return memory.update(b, address, element, op.contended, step)[0]


@RULES.replaces(graph.DeleteOp)
def _delete(b: Builder, op: graph.DeleteOp) -> None:
    if isinstance(op.handle.type, graph.QueueType):
        # A queue may outlive its vector, which resolving it would object to.
        b.call("ogc_queue_delete", b.reinterpret(op.handle, rt.QUEUE.type))
    else:
        kind = "set" if isinstance(op.handle.type, graph.VertexSetType) else "vector"
        b.call(f"ogc_{kind}_delete", memory.resolve(b, op.handle))


@RULES.replaces(graph.NullOp)
def _null(b: Builder, op: graph.NullOp) -> SSAValue:
    return b.reinterpret(b.value(rt.NullOp(rt.ptr)), op.result.type)


@RULES.replaces(graph.PrintOp)
def _print(b: Builder, op: graph.PrintOp) -> None:
    if op.value.type == rt.string:
        b.call("ogc_print_string", op.value)
    elif is_float(op.value.type):
        b.call("ogc_print_real", b.cast(op.value, f64), 8 * memory.size_of(op.value.type))
    else:
        b.call("ogc_print_integer", b.cast(op.value, i64))


@RULES.replaces(graph.NewSetOp)
def _new_set(b: Builder, op: graph.NewSetOp) -> SSAValue:
    count = b.cast(op.count, i64)
    if op.first is None:
        return b.call("ogc_set_new", count)
    return b.call("ogc_set_range", b.cast(op.first, i64), count)


@RULES.replaces(graph.SetSizeOp)
def _set_size(b: Builder, op: graph.SetSizeOp) -> SSAValue:
    return b.cast(memory.field(b, memory.resolve(b, op.vertices), SET.count), i32)


@RULES.replaces(graph.AddVertexOp)
def _add_vertex(b: Builder, op: graph.AddVertexOp) -> None:
    b.call("ogc_set_add", memory.resolve(b, op.vertices), b.cast(op.vertex, i64))


@RULES.replaces(graph.MembersOp)
def _members(b: Builder, op: graph.MembersOp) -> SSAValue:
    return b.reinterpret(b.call("ogc_set_flags", memory.resolve(b, op.vertices)), op.result.type)


class LowerContainers(ModulePass):
    name = "lower-containers"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        for write in find(op, graph.Write):  # while a column still shows its vector
            memory.flag_write(Builder(write), write, write.ref, write.index)
        RULES.apply(op)
