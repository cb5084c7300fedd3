"""What MLIR's `llvm` dialect has and xDSL's lacks, in MLIR's generic form.

Importing this adds the ops to xDSL's dialect, since a parser finds an op only by its prefix.
"""

from enum import IntEnum
from typing import ClassVar

from xdsl.dialects import llvm
from xdsl.dialects.builtin import I32, I64, IntegerAttr, IntegerType, VectorType, i1, i32, i64
from xdsl.ir import SSAValue
from xdsl.irdl import (
    AnyAttr,
    IRDLOperation,
    OperandDef,
    ResultDef,
    VarConstraint,
    VarOperandDef,
    base,
    irdl_op_definition,
    operand_def,
    prop_def,
    result_def,
)
from xdsl.utils.exceptions import VerifyException


class Ordering(IntEnum):
    NOT_ATOMIC = 0
    MONOTONIC = 2


class AtomicUpdate(IntEnum):
    XCHG = 0
    ADD = 1


_MONOTONIC = IntegerAttr(Ordering.MONOTONIC.value, i64)


@irdl_op_definition
class AtomicCmpXchgOp(IRDLOperation):
    """Gives the value that was found, and whether it was the expected one and so replaced.

    %pair = "llvm.cmpxchg"(%address, %old, %new)
        <{success_ordering = 2 : i64, failure_ordering = 2 : i64}>
        : (!llvm.ptr, i32, i32) -> !llvm.struct<(i32, i1)>
    """

    name = "llvm.cmpxchg"
    T: ClassVar = VarConstraint("T", base(IntegerType))
    ptr = operand_def(llvm.LLVMPointerType())
    expected = operand_def(T)
    desired = operand_def(T)
    success_ordering = prop_def(_MONOTONIC)
    failure_ordering = prop_def(_MONOTONIC)
    result = result_def(llvm.LLVMStructType)

    def __init__(self, ptr: SSAValue, expected: SSAValue, desired: SSAValue) -> None:
        super().__init__(
            operands=[ptr, expected, desired],
            result_types=[llvm.LLVMStructType.from_type_list([expected.type, i1])],
            properties={"success_ordering": _MONOTONIC, "failure_ordering": _MONOTONIC},
        )

    def verify_(self) -> None:
        pair = llvm.LLVMStructType.from_type_list([self.expected.type, i1])
        if self.result.type != pair:
            raise VerifyException(f"{self.name}: expected a result of {pair}")


@irdl_op_definition
class AtomicRMWOp(IRDLOperation):
    """An atomic exchange (0) or addition (1). Gives the value from before.

    %before = "llvm.atomicrmw"(%address, %one) <{bin_op = 1 : i64, ordering = 2 : i64}>
        : (!llvm.ptr, i32) -> i32
    """

    name = "llvm.atomicrmw"
    T: ClassVar = VarConstraint("T", base(IntegerType))
    ptr = operand_def(llvm.LLVMPointerType())
    value = operand_def(T)
    bin_op = prop_def(IntegerAttr[I64])
    ordering = prop_def(_MONOTONIC)
    result = result_def(T)

    def __init__(self, update: AtomicUpdate, ptr: SSAValue, value: SSAValue) -> None:
        super().__init__(
            operands=[ptr, value],
            result_types=[value.type],
            properties={"bin_op": IntegerAttr(update.value, i64), "ordering": _MONOTONIC},
        )

    def verify_(self) -> None:
        if self.bin_op.value.data not in list(AtomicUpdate):
            raise VerifyException(f"{self.name}: only xchg (0) and add (1) are supported")


@irdl_op_definition
class FPToSIOp(llvm.GenericCastOp):
    """A float as a signed integer, rounded towards zero.

    %whole = llvm.fptosi %real : f64 to i64
    """

    name = "llvm.fptosi"


@irdl_op_definition
class MaskedLoadOp(IRDLOperation):
    """Read consecutive elements. Lanes outside the mask are those of `otherwise`.

    %row = "llvm.intr.masked.load"(%address, %mask, %zeros) <{alignment = 4 : i32}>
        : (!llvm.ptr, vector<4xi1>, vector<4xi32>) -> vector<4xi32>
    """

    name = "llvm.intr.masked.load"
    T: ClassVar = VarConstraint("T", base(VectorType))
    address = operand_def()
    mask = operand_def(VectorType.constr(i1))
    otherwise = operand_def(T)
    alignment = prop_def(IntegerAttr[I32])
    result = result_def(T)

    def __init__(
        self, address: SSAValue, mask: SSAValue, otherwise: SSAValue, alignment: int
    ) -> None:
        super().__init__(
            operands=[address, mask, otherwise],
            result_types=[otherwise.type],
            properties={"alignment": IntegerAttr(alignment, i32)},
        )


@irdl_op_definition
class ExtractElementOp(IRDLOperation):
    """One lane of a vector.

    %target = "llvm.extractelement"(%targets, %lane) : (vector<8xi32>, i32) -> i32
    """

    name = "llvm.extractelement"
    vector = operand_def(VectorType)
    position = operand_def(IntegerType)
    result = result_def()


OPERATIONS = (AtomicCmpXchgOp, AtomicRMWOp, ExtractElementOp, FPToSIOp, MaskedLoadOp)


def _allow_vectors(kind: type[IRDLOperation], *operands: str) -> None:
    definition = kind.get_irdl_definition()
    for i, (name, old) in enumerate(definition.operands):
        if name in operands:
            like = VarOperandDef if isinstance(old, VarOperandDef) else OperandDef
            definition.operands[i] = name, like(AnyAttr())
    definition.results[:] = [(name, ResultDef(AnyAttr())) for name, _ in definition.results]


llvm.LLVM._operations.extend(OPERATIONS)
_allow_vectors(llvm.FCmpOp, "lhs", "rhs")
