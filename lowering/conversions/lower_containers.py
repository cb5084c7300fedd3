"""Lower vectors, vertex sets, edge sets and knobs to loads, stores and calls of the runtime."""

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp, NoneType, f32, f64, i32, i64
from xdsl.ir import Attribute, SSAValue
from xdsl.passes import ModulePass

from ...dialects import graph, rt
from ...dialects.builder import Builder, is_float
from ...dialects.graph import Arithmetic, Contention, Update
from ...dialects.rt import CALL, EDGES, SET, VECTOR, Balance
from ..emit import memory, parallel
from ..emit.adjacency import Adjacency
from ..emit.parallel import Division, Vertices
from ..remarks import KNOBS, note
from ..rewriting import Rules, module_of

RULES = Rules()
_NUMPY_CHARACTERS: dict[Attribute, str] = {
    NoneType(): "\0",
    i32: "i",
    graph.ui32: "I",
    i64: "q",
    f32: "f",
    f64: "d",
}
_FILLS_PER_UNIT_OF_WORK = 32


def _known_vertices(b: Builder) -> SSAValue:
    """-1 until there is a graph."""
    return memory.field(b, b.value(rt.ContextOp()), CALL.num_vertices)


@RULES.replaces(graph.KnobOp)
def _knob(b: Builder, op: graph.KnobOp) -> SSAValue:
    """The host finds out what is meant from the module's list of knobs."""
    wanted = {"setting": op.knob.data, "label": op.label.data, "real": int(op.result.type == f64)}
    edges = op.edges and b.reinterpret(op.edges, EDGES.type)  # which may have no graph yet
    return b.bitcast(b.call("ogc_knob", note(module_of(op), KNOBS, wanted), edges), op.result.type)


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
    size = memory.size_of(graph.element_of(op.result))
    if op.recycled and op.fill:
        return b.reinterpret(
            b.call("ogc_vector_recycled", size, b.as_word(op.fill)), op.result.type
        )
    vector = b.reinterpret(b.call("ogc_vector_new", size), op.result.type)
    if op.fill is not None:
        ref, everyone = b.value(graph.ElementsOp(vector)), Vertices.of(b, None)
        with parallel.team(b, b.div(everyone.count, _FILLS_PER_UNIT_OF_WORK)):
            with parallel.each_vertex(b, everyone, Division(Balance.STATIC)) as vertex:
                b.insert(graph.StoreOp(ref, vertex, op.fill))
    return vector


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
    if op.recycled and op.index:
        memory.flag_run(b, op.ref, op.index)


@RULES.replaces(graph.ReduceOp)
def _reduce(b: Builder, op: graph.ReduceOp) -> SSAValue:
    if op.recycled and op.index:
        memory.flag_run(b, op.ref, op.index)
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
        kind = "vector" if isinstance(op.handle.type, graph.VectorType) else "set"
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


@RULES.replaces(graph.LoadEdgesOp)
def _load_edges(b: Builder, op: graph.LoadEdgesOp) -> SSAValue:
    weights = ord(_NUMPY_CHARACTERS[graph.element_of(op.result)])
    return b.reinterpret(b.call("ogc_load", op.path, weights), op.result.type)


@RULES.replaces(graph.TransposeOp)
def _transpose(b: Builder, op: graph.TransposeOp) -> SSAValue:
    weights = ord(_NUMPY_CHARACTERS[graph.element_of(op.result)])
    return b.reinterpret(
        b.call("ogc_transpose", memory.resolve(b, op.edges), weights), op.result.type
    )


@RULES.replaces(graph.NumEdgesOp)
def _num_edges(b: Builder, op: graph.NumEdgesOp) -> SSAValue:
    return memory.field(b, memory.resolve(b, op.edges), EDGES.num_arcs)


@RULES.replaces(graph.OutEdgesOp)
def _out_edges(b: Builder, op: graph.OutEdgesOp) -> tuple[SSAValue, SSAValue]:
    return Adjacency(b, op.edges).row(op.vertex)


@RULES.replaces(graph.TargetOp)
def _target(b: Builder, op: graph.TargetOp) -> SSAValue:
    return memory.load(b, Adjacency(b, op.edges).target_address(op.edge), i32)


@RULES.replaces(graph.WeightOp)
def _weight(b: Builder, op: graph.WeightOp) -> SSAValue:
    adjacency = Adjacency(b, op.edges)
    return memory.load(b, adjacency.weight_address(op.edge), adjacency.weight)


@RULES.replaces(graph.NewSetOp)
def _new_set(b: Builder, op: graph.NewSetOp) -> SSAValue:
    return b.call("ogc_set_new", b.cast(op.count, i64))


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
        RULES.apply(op)
