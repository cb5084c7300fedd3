"""Functions, calls and strings to the `llvm` dialect. Handles and refs become plain pointers.

A program's names get a prefix, so that none can stand for a symbol of the runtime or of libc.
"""

from collections.abc import Sequence

from xdsl.context import Context
from xdsl.dialects import func, llvm
from xdsl.dialects.builtin import (
    ArrayAttr,
    DenseArrayBase,
    ModuleOp,
    StringAttr,
    UnrealizedConversionCastOp,
    i8,
    i64,
)
from xdsl.ir import Attribute, Operation, SSAValue
from xdsl.passes import ModulePass
from xdsl.rewriter import Rewriter

from ...dialects import graph, rt
from ...dialects.builder import Builder
from ..rewriting import Rules, error_at, find, functions, move, packed_position, replace, walk
from .llvm_ops import POINTER, extract

EXTERN_PREFIX = "extern."
_POINTERS = {
    *graph.HANDLES,
    graph.RefType,
    graph.LevelsType,
    graph.WindowType,
    rt.PointerType,
    rt.StructType,
}
_ATTRIBUTES = {rt.Trait.NO_RETURN: "noreturn", rt.Trait.RARE: "cold"}
_STACK_WORDS_FOR_ARRAYS = 1024
"""In one function. The check of a recursion's depth counts on small frames."""
_ASKED_ONCE: dict[type[Operation], str] = {
    rt.ContextOp: "ogc_current_call",
    rt.ThreadOp: "ogc_thread_id",
    rt.TeamSizeOp: "ogc_thread_count",
}


def _plain(type_: Attribute) -> Attribute:
    return POINTER if type(type_) in _POINTERS else type_


def _erase_pointer_types(module: ModuleOp) -> None:
    for op in walk(module):
        arguments = [arg for region in op.regions for block in region.blocks for arg in block.args]
        for value in (*op.results, *arguments):
            if type(value.type) in _POINTERS:
                Rewriter.replace_value_with_new_type(value, POINTER)


def _position(b: Builder, op: Operation) -> SSAValue:
    """As the runtime's `ogc_where`."""
    return b.constant(packed_position(op), i64)


def _signature(inputs: Sequence[Attribute], results: Sequence[Attribute]) -> llvm.LLVMFunctionType:
    return llvm.LLVMFunctionType([_plain(type_) for type_ in inputs], _packed(results))


def _packed(results: Sequence[Attribute]) -> Attribute | None:
    plain = [_plain(type_) for type_ in results]
    return llvm.LLVMStructType.from_type_list(plain) if len(plain) > 1 else next(iter(plain), None)


def _symbol(function: func.FuncOp) -> str:
    name = function.sym_name.data
    if function.is_declaration:
        return EXTERN_PREFIX + name
    return name if function.sym_visibility == StringAttr("public") else f"gt.{name}"


def _gather_at_entry(function: func.FuncOp) -> None:
    """Stack slots must not be made in a loop, and the call and thread are asked for just once."""
    entry, ops = function.body.blocks[0], walk(function)
    first = next(op for op in entry.ops if not isinstance(op, rt.AllocaOp))
    b = Builder(first)
    room = _STACK_WORDS_FOR_ARRAYS
    for op in [op for op in ops if type(op) is rt.AllocaOp]:
        type_, words = op.result.type, op.words.value.data
        is_array = isinstance(type_, graph.RefType) and isinstance(type_.element, graph.ArrayType)
        if not is_array or words <= room:
            room -= words * is_array
            move(b, [op])
            continue
        replace(op, [b.reinterpret(b.call("ogc_push_local", 8 * words), op.result.type)])
        for end in find(function, func.ReturnOp):
            Builder(end).call("ogc_pop_local")
    for kind, callee in _ASKED_ONCE.items():
        if uses := [op for op in ops if type(op) is kind]:
            assert entry.first_op is not None
            answer = Builder(entry.first_op).call(callee)
            for use in uses:
                replace(use, [answer])


def _rules(module: ModuleOp) -> Rules:
    rules, symbols = Rules(), {name: _symbol(op) for name, op in functions(module).items()}
    declared: set[str] = set()
    strings: dict[str, str] = {}

    @rules.replaces(UnrealizedConversionCastOp)
    def _cast(b: Builder, op: UnrealizedConversionCastOp) -> Sequence[SSAValue]:
        return op.inputs

    @rules.replaces(rt.CallOp)
    def _runtime_call(b: Builder, op: rt.CallOp) -> Sequence[SSAValue]:
        name, result = op.callee.data, _packed(op.result_types)
        arguments = [*op.arguments, _position(b, op)] if op.lacks_position else op.arguments
        if name not in declared:
            declared.add(name)
            signature = _signature([argument.type for argument in arguments], op.result_types)
            declaration = llvm.FuncOp(name, signature, llvm.LinkageAttr("external"))
            if traits := [word for trait, word in _ATTRIBUTES.items() if op.calls(trait)]:
                declaration.passthrough = ArrayAttr(map(StringAttr, traits))
            module.body.block.add_op(declaration)
        return b.insert(llvm.CallOp(name, *arguments, return_type=result)).results

    @rules.replaces(rt.StringOp)
    def _string(b: Builder, op: rt.StringOp) -> SSAValue:
        text = op.text.data
        if text not in strings:
            strings[text] = f"string.{len(strings)}"
            array = llvm.LLVMArrayType(len(text.encode()) + 1, i8)
            value = StringAttr(text + "\0")
            module.body.block.add_op(
                llvm.GlobalOp(array, strings[text], "internal", constant=True, value=value)
            )
        return b.value(llvm.AddressOfOp(strings[text], POINTER))

    @rules.replaces(rt.FunctionOp)
    def _address(b: Builder, op: rt.FunctionOp) -> SSAValue:
        if (name := op.function.string_value()) not in symbols:
            raise error_at(op, f"there is no function named '{name}'")
        return b.value(llvm.AddressOfOp(symbols[name], POINTER))

    @rules.replaces(func.CallOp)
    def _call(b: Builder, op: func.CallOp) -> Sequence[SSAValue]:
        callee, packed = symbols[op.callee.string_value()], _packed(op.result_types)
        results = b.insert(llvm.CallOp(callee, *op.arguments, return_type=packed)).results
        if len(op.results) < 2:
            return results
        return [extract(b, results[0], i, type_) for i, type_ in enumerate(op.result_types)]

    @rules.replaces(func.ReturnOp)
    def _return(b: Builder, op: func.ReturnOp) -> None:
        result = next(iter(op.operands), None)
        if len(op.operands) > 1:
            result = b.value(llvm.UndefOp.build(result_types=[_packed(op.operand_types)]))
            for i, value in enumerate(op.operands):
                result = b.value(
                    llvm.InsertValueOp(DenseArrayBase.from_list(i64, [i]), result, value)
                )
        b.insert(llvm.ReturnOp.build(operands=[result]))

    @rules.replaces(func.FuncOp)
    def _function(b: Builder, op: func.FuncOp) -> None:
        symbol, type_ = _symbol(op), op.function_type
        linkage = llvm.LinkageAttr("internal" if symbol.startswith("gt.") else "external")
        signature = _signature(type_.inputs.data, type_.outputs.data)
        converted = b.insert(llvm.FuncOp(symbol, signature, linkage))
        op.body.move_blocks(converted.body)

    return rules


class ConvertFuncToLLVM(ModulePass):
    name = "convert-func-to-llvm"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        rules = _rules(op)
        for function in functions(op).values():
            if not function.is_declaration:
                _gather_at_entry(function)
        _erase_pointer_types(op)
        rules.apply(op)
