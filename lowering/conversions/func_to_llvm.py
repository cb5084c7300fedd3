"""Functions, calls and strings to the `llvm` dialect. Handles and refs become plain pointers.

A program's names get a prefix, so that none can stand for a symbol of the runtime or of libc.
"""

from collections.abc import Sequence
from dataclasses import dataclass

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
from ..emit import memory
from ..rewriting import Rules, error_at, functions, rewrite

EXTERN_PREFIX = "extern."
_NEVER_RETURN = ("ogc_fail", "ogc_stop")
_RARE = (*_NEVER_RETURN, "ogc_defer_failure", "ogc_list_append", "ogc_queue_reserve")


def _plain(type_: Attribute) -> Attribute:
    return rt.ptr if isinstance(type_, graph.Container | graph.VertexSetType) else type_


def _erase_handle_types(module: ModuleOp) -> None:
    for op in module.walk():
        arguments = [arg for region in op.regions for block in region.blocks for arg in block.args]
        for value in (*op.results, *arguments):
            if _plain(value.type) is not value.type:
                Rewriter.replace_value_with_new_type(value, rt.ptr)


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
    b = Builder(function.body.blocks[0].ops.first or function.body.blocks[0])
    ops = list(function.walk())
    for slot in [op for op in ops if isinstance(op, llvm.AllocaOp)]:
        assert isinstance(slot.size.owner, Operation)
        copy = slot.clone({slot.size: b.value(slot.size.owner.clone())})
        slot.res.replace_all_uses_with(b.value(copy))
    for kind, callee, type_ in (
        (rt.ContextOp, "ogc_current_call", rt.ptr),
        (rt.ThreadOp, "ogc_thread_id", i64),
        (rt.TeamSizeOp, "ogc_thread_count", i64),
    ):
        if uses := [op for op in ops if isinstance(op, kind)]:
            answer = b.ask(type_, callee)
            for use in uses:
                use.result.replace_all_uses_with(answer)
    for op in ops:
        if isinstance(op, llvm.AllocaOp | rt.ContextOp | rt.ThreadOp | rt.TeamSizeOp):
            Rewriter.erase_op(op)


def _rules(module: ModuleOp) -> Rules:
    rules, symbols = Rules(), {name: _symbol(op) for name, op in functions(module).items()}
    declared: set[str] = set()
    strings: dict[str, str] = {}

    @rules.replaces(UnrealizedConversionCastOp)
    def _cast(b: Builder, op: UnrealizedConversionCastOp) -> Sequence[SSAValue]:
        return op.inputs

    @rules.replaces(rt.CallOp)
    def _runtime_call(b: Builder, op: rt.CallOp) -> Sequence[SSAValue]:
        name = op.callee.data
        if name not in declared:
            declared.add(name)
            traits = ["noreturn"] * (name in _NEVER_RETURN) + ["cold"] * (name in _RARE)
            declaration = llvm.FuncOp(
                name, _signature(op.operand_types, op.result_types), llvm.LinkageAttr("external")
            )
            if traits:
                declaration.passthrough = ArrayAttr(map(StringAttr, traits))
            module.body.block.add_op(declaration)
        return b.insert(
            llvm.CallOp(name, *op.arguments, return_type=_packed(op.result_types))
        ).results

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
        return b.value(llvm.AddressOfOp(strings[text], rt.ptr))

    @rules.replaces(rt.FunctionOp)
    def _address(b: Builder, op: rt.FunctionOp) -> SSAValue:
        if (name := op.function.string_value()) not in symbols:
            raise error_at(op, f"there is no function named '{name}'")
        return b.value(llvm.AddressOfOp(symbols[name], rt.ptr))

    @rules.replaces(func.CallOp)
    def _call(b: Builder, op: func.CallOp) -> Sequence[SSAValue]:
        callee, packed = symbols[op.callee.string_value()], _packed(op.result_types)
        results = b.insert(llvm.CallOp(callee, *op.arguments, return_type=packed)).results
        if len(op.results) < 2:
            return results
        return [memory.extract(b, results[0], i, type_) for i, type_ in enumerate(op.result_types)]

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


@dataclass(frozen=True)
class ConvertFuncToLLVM(ModulePass):
    name = "convert-func-to-llvm"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        for function in functions(op).values():
            if not function.is_declaration:
                _gather_at_entry(function)
        _erase_handle_types(op)
        rewrite(op, _rules(op), once=True)
