"""The one builder of IR: control flow, plus arithmetic and runtime calls that pick their op."""

from typing import Any

from xdsl.dialects import arith
from xdsl.dialects.builtin import (
    AnyFloat,
    FixedBitwidthType,
    FloatAttr,
    IntegerAttr,
    IntegerType,
    UnrealizedConversionCastOp,
    i1,
    i64,
)
from xdsl.ir import Attribute, Operation, SSAValue
from xdsl.irdl import IRDLOperation

from . import graph, rt
from .control_flow import ControlFlowBuilder, Operand
from .graph import Arithmetic
from .relations import BY_SYMBOL, FLOAT_PREDICATES, INTEGER_PREDICATES

_DIVISIONS = {Arithmetic.DIV: arith.DivSIOp, Arithmetic.REM: arith.RemSIOp}


def is_float(type_: Attribute) -> bool:
    return isinstance(type_, AnyFloat)


def bits(type_: Attribute) -> int:
    return type_.bitwidth if isinstance(type_, FixedBitwidthType) else 64


def constant_of(value: SSAValue) -> int | float | None:
    op = value.owner
    if isinstance(op, arith.ConstantOp) and isinstance(op.value, IntegerAttr | FloatAttr):
        return op.value.value.data
    return None


def is_safe_divisor(value: SSAValue) -> bool:
    return (constant_of(value) or 0) > 0


def cast_op(source: Attribute, target: Attribute, *, signed: bool) -> type[IRDLOperation]:
    widens = bits(target) > bits(source)
    if is_float(source) and is_float(target):
        return arith.ExtFOp if widens else arith.TruncFOp
    if is_float(source) or is_float(target):
        return arith.FPToSIOp if is_float(source) else arith.SIToFPOp
    if widens:
        return arith.ExtSIOp if signed and source != i1 else arith.ExtUIOp
    return arith.TruncIOp


class Builder(ControlFlowBuilder):
    """A Python number as the second operand takes the type of the first."""

    def _binary(self, kind: type[Operation], a: SSAValue, b: Operand) -> SSAValue:
        """`create` skips the work of an op's constructor, which is most of what an op costs."""
        operands = a, self.constant(b, a.type)
        return self.value(kind.create(operands=operands, result_types=[a.type]))

    def add(self, a: SSAValue, b: Operand) -> SSAValue:
        op = arith.AddfOp if is_float(a.type) else arith.AddiOp
        return self._binary(op, a, b)

    def sub(self, a: SSAValue, b: Operand) -> SSAValue:
        op = arith.SubfOp if is_float(a.type) else arith.SubiOp
        return self._binary(op, a, b)

    def mul(self, a: SSAValue, b: Operand) -> SSAValue:
        op = arith.MulfOp if is_float(a.type) else arith.MuliOp
        return self._binary(op, a, b)

    def div(self, a: SSAValue, b: Operand) -> SSAValue:
        op = arith.DivfOp if is_float(a.type) else arith.DivSIOp
        return self._binary(op, a, b)

    def checked(self, kind: Arithmetic, a: SSAValue, b: Operand) -> SSAValue:
        """Arithmetic as a program means it: an integer overflow is an error."""
        if is_float(a.type):
            return getattr(self, kind)(a, b)
        b = self.constant(b, a.type)
        if kind in _DIVISIONS and is_safe_divisor(b):
            return self.value(_DIVISIONS[kind](a, b))
        return self.value(graph.CheckedOp(kind, a, b))

    def and_(self, a: SSAValue, b: Operand) -> SSAValue:
        return self._binary(arith.AndIOp, a, b)

    def or_(self, a: SSAValue, b: Operand) -> SSAValue:
        return self._binary(arith.OrIOp, a, b)

    def xor(self, a: SSAValue, b: Operand) -> SSAValue:
        return self._binary(arith.XOrIOp, a, b)

    def not_(self, a: SSAValue) -> SSAValue:
        return self.xor(a, -1)

    def shift_left(self, a: SSAValue, b: Operand) -> SSAValue:
        return self._binary(arith.ShLIOp, a, b)

    def shift_right(self, a: SSAValue, b: Operand, *, signed: bool = True) -> SSAValue:
        op = arith.ShRSIOp if signed else arith.ShRUIOp
        return self._binary(op, a, b)

    def compare(self, a: SSAValue, symbol: str, b: Operand) -> SSAValue:
        relation, b = BY_SYMBOL[symbol], self.constant(b, a.type)
        if is_float(a.type):
            return self.value(arith.CmpfOp(a, b, FLOAT_PREDICATES[relation]))
        return self.value(arith.CmpiOp(a, b, INTEGER_PREDICATES[relation]))

    def in_range(self, a: SSAValue, count: Operand) -> SSAValue:
        """0 <= a < count, in one comparison."""
        return self.value(arith.CmpiOp(a, self.constant(count, a.type), "ult"))

    def select(self, condition: SSAValue, a: SSAValue, b: Operand) -> SSAValue:
        return self.value(arith.SelectOp(condition, a, self.constant(b, a.type)))

    def min(self, a: SSAValue, b: Operand) -> SSAValue:
        op = arith.MinnumfOp if is_float(a.type) else arith.MinSIOp
        return self._binary(op, a, b)

    def max(self, a: SSAValue, b: Operand) -> SSAValue:
        op = arith.MaxnumfOp if is_float(a.type) else arith.MaxSIOp
        return self._binary(op, a, b)

    def flag(self, truth: bool) -> SSAValue:
        return self.constant(-1 if truth else 0, i1)

    def cast(self, a: SSAValue, target: Attribute, *, signed: bool = True) -> SSAValue:
        """Convert between number types, without a check."""
        if a.type == target:
            return a
        op = cast_op(a.type, target, signed=signed)
        return self.value(op.create(operands=[a], result_types=[target]))

    def bitcast(self, a: SSAValue, target: Attribute) -> SSAValue:
        return a if a.type == target else self.value(arith.BitcastOp(a, target))

    def as_word(self, a: SSAValue) -> SSAValue:
        """The bits of a number, in the low end of an i64."""
        return self.cast(self.bitcast(a, IntegerType(bits(a.type))), i64)

    def string(self, text: str) -> SSAValue:
        return self.value(rt.StringOp(text))

    def reinterpret(self, value: SSAValue, type_: Attribute) -> SSAValue:
        """Between addresses, handles and refs, which all become pointers in the end."""
        if value.type == type_:
            return value
        return self.value(UnrealizedConversionCastOp.get([value], [type_]))

    def call(self, callee: str, *arguments: Operand | None) -> Any:
        """A function of the runtime. Gives its result, if any. `None` is a null pointer."""

        def operand(argument: Operand | None, type_: Attribute) -> SSAValue:
            if argument is None:
                return self.value(rt.NullOp(type_))
            if isinstance(argument, SSAValue) and isinstance(argument.type, graph.RefType):
                return self.reinterpret(argument, type_)
            return self.constant(argument, type_)

        pairs = zip(arguments, rt.FUNCTIONS[callee].parameters, strict=True)
        return self.insert(rt.CallOp(callee, [operand(*pair) for pair in pairs])).result

    def check(
        self,
        holds: SSAValue,
        message: str,
        *values: SSAValue,
        failure: rt.Failure = rt.Failure.MISUSE,
    ) -> None:
        self.insert(
            rt.CheckOp(holds, failure, message, [self.cast(value, i64) for value in values])
        )
