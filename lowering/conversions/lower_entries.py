"""Give each entry the one signature that the host calls, and the globals their storage.

The host passes an array of 64-bit slots: the arguments, then room for the results.
"""

from xdsl.context import Context
from xdsl.dialects import func
from xdsl.dialects.builtin import ModuleOp, f64, i1, i64
from xdsl.ir import Attribute, Block, Region, SSAValue
from xdsl.passes import ModulePass

from ...dialects import graph, rt
from ...dialects.builder import Builder, is_float
from ..emit import memory
from ..rewriting import Rules, find, functions

WRAPPER_PREFIX = "entry."
_WORDS_PER_GLOBAL = 16  # threads that write one global must not slow the readers of another


def _argument(b: Builder, slot: SSAValue, type_: Attribute, *, read_only: bool) -> SSAValue:
    if isinstance(type_, graph.VectorType):
        adopt = "ogc_vector_borrow" if read_only else "ogc_vector_copy"
        vector = b.call(adopt, memory.load(b, slot, rt.ptr), memory.size_of(type_.element))
        return b.reinterpret(vector, type_)
    if isinstance(type_, graph.VertexSetType):
        return b.call("ogc_set_import", memory.load(b, slot, rt.ptr))
    if isinstance(type_, graph.EdgeSetType) or type_ in (rt.string, i1):
        return memory.load(b, slot, type_)
    return b.cast(memory.load(b, slot, f64 if is_float(type_) else i64), type_)


def _result(b: Builder, value: SSAValue) -> SSAValue:
    if isinstance(value.type, graph.VectorType):
        return b.call("ogc_vector_export", memory.resolve(b, value))
    if isinstance(value.type, graph.VertexSetType):
        return b.call("ogc_set_export", memory.resolve(b, value))
    return b.cast(value, f64 if is_float(value.type) else i64)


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
        variables = dict.fromkeys(use.variable for use in find(op, graph.GlobalOp))
        words = {variable: i * _WORDS_PER_GLOBAL for i, variable in enumerate(variables)}
        rules = Rules()

        @rules.replaces(graph.GlobalOp)
        def _global(b: Builder, use: graph.GlobalOp) -> SSAValue:
            storage = memory.field(b, b.value(rt.ContextOp()), rt.CALL.globals)
            return memory.offset(b, storage, words[use.variable], result=use.result.type)

        rules.apply(op)
        defined = functions(op)
        size, initialize = 8 * _WORDS_PER_GLOBAL * len(words), graph.INITIALIZER in defined
        for function in defined.values():
            if function.attributes.pop(graph.ENTRY, None) is not None:
                op.body.block.add_op(_wrapper(function, size, initialize=initialize))
