"""The `lanes` dialect to LLVM IR."""

from typing import Any

from llvmlite import ir
from xdsl.backend.llvm.convert_type import convert_type
from xdsl.ir import Operation, SSAValue

from ...dialects import lanes


def convert(op: Operation, builder: ir.IRBuilder, values: dict[SSAValue, Any]) -> Any:
    type_: Any = convert_type(op.result_types[0])
    if isinstance(op, lanes.SplatOp):
        index = ir.IntType(32)
        first = builder.insert_element(type_(ir.Undefined), values[op.value], index(0))
        return builder.shuffle_vector(first, first, ir.VectorType(index, type_.count)(None))
    if isinstance(op, lanes.CompareOp):
        lhs, relation, rhs = values[op.lhs], op.relation.data, values[op.rhs]
        if isinstance(lhs.type.element, ir.IntType):
            return builder.icmp_signed(relation, lhs, rhs)
        return (builder.fcmp_unordered if relation == "!=" else builder.fcmp_ordered)(
            relation, lhs, rhs
        )
    assert isinstance(op, lanes.LoadOp)
    address, shape = values[op.base], f"v{type_.count}{type_.element.intrinsic_name}"
    name = f"llvm.masked.load.{shape}.p0"
    if op.indices is not None:
        address = builder.gep(address, [values[op.indices]], source_etype=type_.element)
        address.type = ir.VectorType(ir.PointerType(), type_.count)
        name = f"llvm.masked.gather.{shape}.v{type_.count}p0"
    arguments = [address, values[op.mask], type_(None)]
    signature = ir.FunctionType(type_, [argument.type for argument in arguments])
    return builder.call(builder.module.declare_intrinsic(name, fnty=signature), arguments)
