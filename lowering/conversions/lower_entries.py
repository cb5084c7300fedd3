"""Give each entry the one signature that the host calls, and the globals their storage.

The host passes an array of 64-bit slots: the arguments, then room for the results. A list comes as
its length and the address of its items. An array comes as its address, also one that is a result.
"""

from xdsl.context import Context
from xdsl.dialects import func
from xdsl.dialects.builtin import ModuleOp, f64, i1, i64
from xdsl.ir import Attribute, Block, Region, SSAValue
from xdsl.passes import ModulePass

from ...dialects import graph, rt
from ...dialects.builder import Builder, is_float
from ...dialects.rt import VECTOR
from ..emit import memory
from ..emit.adjacency import weight_code
from ..rewriting import Rules, find, functions

WRAPPER_PREFIX = "entry."
_GLOBALS_APART = 128  # bytes; threads that write one global must not slow the readers of another


def _holds_handles(type_: graph.Container) -> bool:
    return graph.scalar_of(type_.element) not in (i1, *graph.NUMBERS)


def _slot(b: Builder, struct: SSAValue, at: SSAValue) -> SSAValue:
    return memory.offset(b, memory.field(b, struct, VECTOR.data), at)


def _argument(b: Builder, slot: SSAValue, type_: Attribute, *, read_only: bool) -> SSAValue:
    if isinstance(type_, graph.VectorType | graph.ListType):
        data = memory.load(b, slot, rt.ptr)
        if isinstance(type_, graph.VectorType):
            length = b.call("ogc_vertex_count")
        else:
            length = memory.load(b, data, i64)
            data = memory.load(b, memory.offset(b, data, 1), rt.ptr)
        if not _holds_handles(type_):
            adopt = "ogc_vector_borrow" if read_only else "ogc_vector_copy"
            return b.reinterpret(b.call(adopt, data, length, memory.size_of(type_.element)), type_)
        made = b.call("ogc_vector_new", length, 8)
        with b.for_(0, length) as at:
            item = _argument(b, memory.offset(b, data, at), type_.element, read_only=False)
            memory.store(b, _slot(b, made, at), item.type, item)
        return b.reinterpret(made, type_)
    if isinstance(type_, graph.VertexSetType):
        return b.call("ogc_set_import", memory.load(b, slot, rt.ptr))
    if isinstance(type_, graph.EdgeSetType | graph.RefType) or type_ in (rt.string, i1):
        return memory.load(b, slot, type_)
    return b.cast(memory.load(b, slot, f64 if is_float(type_) else i64), type_)


def _result(b: Builder, value: SSAValue) -> SSAValue:
    if not isinstance(type_ := value.type, graph.HANDLES):
        return b.cast(value, f64 if is_float(type_) else i64)
    struct = memory.resolve(b, value)
    if isinstance(type_, graph.VectorType):
        return b.call("ogc_vector_export", struct)
    if isinstance(type_, graph.EdgeSetType):
        return b.call("ogc_export_edges", struct, weight_code(value))
    if isinstance(type_, graph.VertexSetType):
        return b.call("ogc_export_set", struct)
    if _holds_handles(type_):
        given, length = struct, memory.field(b, struct, VECTOR.length)
        struct = b.call("ogc_vector_new", length, 8)
        with b.for_(0, length) as at:
            item = _result(b, memory.load(b, _slot(b, given, at), type_.element))
            memory.store(b, _slot(b, struct, at), item.type, item)
    return b.call("ogc_export_list", struct)


def _wrapper(entry: func.FuncOp, global_bytes: int, *, initialize: bool) -> func.FuncOp:
    block = Block(arg_types=[rt.ptr])
    b, slots = Builder(block, entry.location), block.args[0]
    b.call("ogc_make_globals", global_bytes)
    if initialize:
        b.insert(func.CallOp(graph.INITIALIZER, [], []))
    arguments = [
        _argument(
            b,
            memory.offset(b, slots, i),
            type_,
            read_only=entry.arg_attrs is not None
            and graph.READ_ONLY in entry.arg_attrs.data[i].data,
        )
        for i, type_ in enumerate(entry.function_type.inputs)
    ]
    call = b.insert(func.CallOp(entry.sym_name.data, arguments, entry.function_type.outputs.data))
    for i, value in enumerate(call.results, start=len(arguments)):
        result = _result(b, value)
        memory.store(b, memory.offset(b, slots, i), result.type, result)
    b.insert(func.ReturnOp())
    name = WRAPPER_PREFIX + entry.sym_name.data
    return func.FuncOp(name, ([rt.ptr], []), Region(block), visibility="public")


class LowerEntries(ModulePass):
    name = "lower-entries"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        held = {use.variable: graph.element_of(use.result) for use in find(op, graph.GlobalOp)}
        words, size = dict[Attribute, int](), 0
        for variable, element in held.items():
            words[variable] = size // 8
            size += -(-memory.size_of(element) // _GLOBALS_APART) * _GLOBALS_APART
        rules = Rules()

        @rules.replaces(graph.GlobalOp)
        def _global(b: Builder, use: graph.GlobalOp) -> SSAValue:
            storage = memory.field(b, b.value(rt.ContextOp()), rt.CALL.globals)
            return memory.offset(b, storage, words[use.variable], result=use.result.type)

        rules.apply(op)
        defined = functions(op)
        initialize = graph.INITIALIZER in defined
        for function in defined.values():
            if function.attributes.pop(graph.ENTRY, None) is not None:
                op.body.block.add_op(_wrapper(function, size, initialize=initialize))
