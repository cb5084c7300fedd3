"""The `llvm` dialect to LLVM IR.

xDSL's exporter translates each ordinary op. This adds what it lacks or drops: the ordering of
atomic loads and stores, the ops in `llvm_extras`, and the linkage and attributes of functions.
"""

from dataclasses import dataclass
from typing import IO, Any

from llvmlite import binding, ir
from xdsl.backend.llvm.convert_op import convert_op
from xdsl.backend.llvm.convert_type import convert_type
from xdsl.context import Context
from xdsl.dialects import llvm
from xdsl.dialects.builtin import ArrayAttr, IntegerAttr, ModuleOp, StringAttr
from xdsl.ir import Operation, SSAValue
from xdsl.utils.target import Target

from ...dialects import llvm_extras
from ..rewriting import error_at, walk

_Values = dict[SSAValue, Any]
_SPECIAL = {
    *llvm_extras.OPERATIONS,
    *(llvm.AddressOfOp, llvm.AllocaOp, llvm.ConstantOp, llvm.GEPOp, llvm.LoadOp, llvm.StoreOp),
}


def export(module: ModuleOp) -> str:
    for op in walk(module):
        if op is not module and op.dialect_name() != "llvm":
            raise error_at(op, f"{op.name} is not in the llvm dialect; run --lower-to-llvm first")
    result = ir.Module()
    result.triple = binding.get_process_triple()
    declared = [(op, _declare(op, result)) for op in module.ops]
    for op, function in declared:
        if isinstance(op, llvm.FuncOp) and op.body.blocks:
            _define(op, function)
    return str(result)


def _declare(op: Operation, module: ir.Module) -> Any:
    if isinstance(op, llvm.FuncOp):
        value = ir.Function(module, convert_type(op.function_type), op.sym_name.data)
        # xDSL's parser files this property among the attributes.
        traits = op.passthrough or op.attributes.get("passthrough")
        for attribute in ("nounwind", *(traits if isinstance(traits, ArrayAttr) else ())):
            value.attributes.add(attribute.data if isinstance(attribute, StringAttr) else attribute)
    elif isinstance(op, llvm.GlobalOp) and isinstance(op.value, StringAttr):
        type_ = convert_type(op.global_type)
        value = ir.GlobalVariable(module, type_, op.sym_name.data)
        value.global_constant = op.constant is not None
        value.initializer = ir.Constant(type_, bytearray(op.value.data.encode()))  # pyright: ignore[reportAttributeAccessIssue]
    else:
        raise error_at(op, f"cannot export this {op.name}")
    if op.linkage.linkage.data != "external":
        value.linkage = op.linkage.linkage.data
    return value


def _define(op: llvm.FuncOp, function: ir.Function) -> None:
    blocks = {block: function.append_basic_block() for block in op.body.blocks}
    entry, *others = op.body.blocks
    values: _Values = dict(zip(entry.args, function.args, strict=True))
    for block in others:
        builder = ir.IRBuilder(blocks[block])
        values.update((arg, builder.phi(convert_type(arg.type))) for arg in block.args)
    for block, target in blocks.items():
        builder = ir.IRBuilder(target)
        for inner in block.ops:
            try:
                if type(inner) not in _SPECIAL or not _convert_special(inner, builder, values):
                    convert_op(inner, builder, values, blocks)
            except (KeyError, NotImplementedError) as error:
                raise error_at(inner, f"cannot export this {inner.name}") from error


def _atomicity(op: llvm.LoadOp | llvm.StoreOp) -> tuple[str, int] | None:
    """The ordering and the alignment of an atomic access."""
    if op.ordering is None or not op.ordering.value.data:
        return None
    ordering = llvm.ATOMIC_ORDERING_KEYWORDS.get(op.ordering.value.data)
    if ordering is None or op.alignment is None:
        raise error_at(op, f"an atomic {op.name} needs a valid ordering and an alignment")
    return ordering, op.alignment.value.data


def _type_of(value: SSAValue) -> Any:
    return convert_type(value.type)


def _masked_load(op: llvm_extras.MaskedLoadOp, builder: ir.IRBuilder, values: _Values) -> Any:
    type_, arguments = _type_of(op.result), [values[operand] for operand in op.operands]
    name = f"llvm.masked.load.v{type_.count}{type_.element.intrinsic_name}.p0"
    signature = ir.FunctionType(type_, [argument.type for argument in arguments])
    return builder.call(builder.module.declare_intrinsic(name, fnty=signature), arguments)


def _convert_special(op: Operation, builder: ir.IRBuilder, values: _Values) -> bool:
    """Returns whether the op is one that xDSL would get wrong, and so was converted here."""
    result = None
    match op:
        case llvm.ConstantOp() if isinstance(op.value, IntegerAttr):
            result = ir.Constant(_type_of(op.result), int(op.value.value.data))
        case llvm.LoadOp() if atomic := _atomicity(op):
            type_ = convert_type(op.result_types[0])
            result = builder.load_atomic(values[op.ptr], *atomic, typ=type_)
        case llvm.StoreOp() if atomic := _atomicity(op):
            # llvmlite's own store_atomic needs a typed pointer.
            operands = values[op.value], values[op.ptr]
            builder._insert(ir.StoreAtomicInstr(builder.block, *operands, *atomic))
        case llvm_extras.AtomicCmpXchgOp():
            operands = (values[operand] for operand in op.operands)
            result = builder.cmpxchg(*operands, "monotonic", "monotonic")  # pyright: ignore[reportCallIssue]
        case llvm_extras.AtomicRMWOp():
            update = llvm_extras.AtomicUpdate(op.bin_op.value.data).name.lower()
            result = builder.atomic_rmw(update, values[op.ptr], values[op.value], "monotonic")
        case llvm_extras.FPToSIOp():
            result = builder.fptosi(values[op.arg], convert_type(op.result.type))
        case llvm.GEPOp() if len(op.rawConstantIndices) == 1:
            # xDSL's version gives a typed pointer, which llvmlite then refuses to store through.
            constant = ir.Constant(ir.IntType(64), op.rawConstantIndices.get_values()[0])
            index = values[op.ssa_indices[0]] if op.ssa_indices else constant
            result = builder.gep(values[op.ptr], [index], source_etype=convert_type(op.elem_type))
            result.type = _type_of(op.result)
        case llvm_extras.MaskedLoadOp():
            result = _masked_load(op, builder, values)
        case llvm_extras.ExtractElementOp():
            result = builder.extract_element(values[op.vector], values[op.position])
        case llvm.AllocaOp() | llvm.AddressOfOp():
            convert_op(op, builder, values)
            result = ir.FormattedConstant(ir.PointerType(), values[op.results[0]].get_reference())
        case _:
            return False
    if result is not None:
        values[op.results[0]] = result
    return True


@dataclass(frozen=True)
class LLVMTarget(Target):
    name = "llvm"

    def emit(self, ctx: Context, module: ModuleOp, output: IO[str]) -> None:
        print(export(module), file=output)
