"""The operations of MLIR's `llvm` dialect that xDSL lacks."""

from enum import IntEnum
from typing import ClassVar

from xdsl.dialects.builtin import IntegerType, StringAttr, i1
from xdsl.dialects.llvm import GenericCastOp, LLVMPointerType, LLVMStructType
from xdsl.ir import SSAValue
from xdsl.irdl import (
    IRDLOperation,
    VarConstraint,
    attr_def,
    base,
    irdl_op_definition,
    operand_def,
    result_def,
)
from xdsl.utils.exceptions import VerifyException

_INTEGER_UPDATES = ("add", "and", "max", "min", "nand", "or", "sub", "umax", "umin", "xchg", "xor")


class Ordering(IntEnum):
    """The values of the `ordering` property of `llvm.load` and `llvm.store`."""

    NOT_ATOMIC = 0
    MONOTONIC = 2


@irdl_op_definition
class AtomicCmpXchgOp(IRDLOperation):
    """Gives the value that was found, and whether it was the expected one and so replaced."""

    name = "llvm.cmpxchg"
    T: ClassVar = VarConstraint("T", base(IntegerType))
    ptr = operand_def(LLVMPointerType())
    expected = operand_def(T)
    desired = operand_def(T)
    result = result_def(LLVMStructType)
    assembly_format = (
        "$ptr `,` $expected `,` $desired `monotonic` `monotonic` attr-dict"
        " `:` type($expected) `->` type($result)"
    )

    def __init__(self, ptr: SSAValue, expected: SSAValue, desired: SSAValue) -> None:
        pair = LLVMStructType.from_type_list([expected.type, i1])
        super().__init__(operands=[ptr, expected, desired], result_types=[pair])

    def verify_(self) -> None:
        pair = LLVMStructType.from_type_list([self.expected.type, i1])
        if self.result.type != pair:
            raise VerifyException(f"{self.name}: expected a result of {pair}")


@irdl_op_definition
class AtomicRMWOp(IRDLOperation):
    """Gives the value from before the update."""

    name = "llvm.atomicrmw"
    T: ClassVar = VarConstraint("T", base(IntegerType))
    bin_op = attr_def(StringAttr)
    ptr = operand_def(LLVMPointerType())
    value = operand_def(T)
    result = result_def(T)
    assembly_format = "$bin_op $ptr `,` $value `monotonic` attr-dict `:` type($value)"

    def __init__(self, bin_op: str, ptr: SSAValue, value: SSAValue) -> None:
        super().__init__(
            operands=[ptr, value],
            result_types=[value.type],
            attributes={"bin_op": StringAttr(bin_op)},
        )

    def verify_(self) -> None:
        if self.bin_op.data not in _INTEGER_UPDATES:
            valid = ", ".join(_INTEGER_UPDATES)
            raise VerifyException(f"{self.name}: '{self.bin_op.data}' is not one of {valid}")


@irdl_op_definition
class FPToSIOp(GenericCastOp):
    name = "llvm.fptosi"


OPERATIONS = (AtomicCmpXchgOp, AtomicRMWOp, FPToSIOp)
