"""The one builder of IR: control flow, plus arithmetic and runtime calls that pick their op."""

from xdsl.dialects import arith
from xdsl.dialects.builtin import (
    AnyFloat,
    FileLineColLoc,
    FixedBitwidthType,
    FloatAttr,
    IntegerAttr,
    IntegerType,
    i1,
    i64,
)
from xdsl.ir import Attribute, SSAValue

from . import graph, rt
from .control_flow import ControlFlowBuilder, Operand

_PREDICATES = {
    "==": ("eq", "oeq"),
    "!=": ("ne", "une"),
    "<": ("slt", "olt"),
    "<=": ("sle", "ole"),
    ">": ("sgt", "ogt"),
    ">=": ("sge", "oge"),
}


def is_float(type_: Attribute) -> bool:
    return isinstance(type_, AnyFloat)


def bits(type_: Attribute) -> int:
    return type_.bitwidth if isinstance(type_, FixedBitwidthType) else 64


def constant_of(value: SSAValue) -> int | float | None:
    op = value.owner
    if isinstance(op, arith.ConstantOp) and isinstance(op.value, IntegerAttr | FloatAttr):
        return op.value.value.data
    return None


class Builder(ControlFlowBuilder):
    """A Python number as the second operand takes the type of the first."""

    def add(self, a: SSAValue, b: Operand) -> SSAValue:
        op = arith.AddfOp if is_float(a.type) else arith.AddiOp
        return self.value(op(a, self.constant(b, a.type)))

    def sub(self, a: SSAValue, b: Operand) -> SSAValue:
        op = arith.SubfOp if is_float(a.type) else arith.SubiOp
        return self.value(op(a, self.constant(b, a.type)))

    def mul(self, a: SSAValue, b: Operand) -> SSAValue:
        op = arith.MulfOp if is_float(a.type) else arith.MuliOp
        return self.value(op(a, self.constant(b, a.type)))

    def div(self, a: SSAValue, b: Operand) -> SSAValue:
        op = arith.DivfOp if is_float(a.type) else arith.DivSIOp
        return self.value(op(a, self.constant(b, a.type)))

    def checked(self, kind: str, a: SSAValue, b: Operand) -> SSAValue:
        """Arithmetic as a program means it: an integer overflow is an error."""
        if is_float(a.type):
            return {"add": self.add, "sub": self.sub, "mul": self.mul, "div": self.div}[kind](a, b)
        b = self.constant(b, a.type)
        if kind in ("div", "rem") and (constant_of(b) or 0) > 0:
            return self.value((arith.DivSIOp if kind == "div" else arith.RemSIOp)(a, b))
        return self.value(graph.CheckedOp(kind, a, b))

    def and_(self, a: SSAValue, b: Operand) -> SSAValue:
        return self.value(arith.AndIOp(a, self.constant(b, a.type)))

    def or_(self, a: SSAValue, b: Operand) -> SSAValue:
        return self.value(arith.OrIOp(a, self.constant(b, a.type)))

    def xor(self, a: SSAValue, b: Operand) -> SSAValue:
        return self.value(arith.XOrIOp(a, self.constant(b, a.type)))

    def not_(self, a: SSAValue) -> SSAValue:
        return self.xor(a, -1)

    def shift_left(self, a: SSAValue, b: Operand) -> SSAValue:
        return self.value(arith.ShLIOp(a, self.constant(b, a.type)))

    def shift_right(self, a: SSAValue, b: Operand, *, signed: bool = True) -> SSAValue:
        op = arith.ShRSIOp if signed else arith.ShRUIOp
        return self.value(op(a, self.constant(b, a.type)))

    def compare(self, a: SSAValue, relation: str, b: Operand) -> SSAValue:
        integer, real = _PREDICATES[relation]
        b = self.constant(b, a.type)
        return self.value(
            arith.CmpfOp(a, b, real) if is_float(a.type) else arith.CmpiOp(a, b, integer)
        )

    def in_range(self, a: SSAValue, count: Operand) -> SSAValue:
        """0 <= a < count, in one comparison."""
        return self.value(arith.CmpiOp(a, self.constant(count, a.type), "ult"))

    def select(self, condition: SSAValue, a: SSAValue, b: Operand) -> SSAValue:
        return self.value(arith.SelectOp(condition, a, self.constant(b, a.type)))

    def min(self, a: SSAValue, b: Operand) -> SSAValue:
        op = arith.MinnumfOp if is_float(a.type) else arith.MinSIOp
        return self.value(op(a, self.constant(b, a.type)))

    def max(self, a: SSAValue, b: Operand) -> SSAValue:
        op = arith.MaxnumfOp if is_float(a.type) else arith.MaxSIOp
        return self.value(op(a, self.constant(b, a.type)))

    def flag(self, truth: bool) -> SSAValue:
        return self.constant(-1 if truth else 0, i1)

    def cast(self, a: SSAValue, target: Attribute, *, signed: bool = True) -> SSAValue:
        """Convert between number types, without a check."""
        if a.type == target:
            return a
        widens = bits(target) > bits(a.type)
        if is_float(a.type):
            same_kind = arith.ExtFOp if widens else arith.TruncFOp
            op = same_kind if is_float(target) else arith.FPToSIOp
        elif is_float(target):
            op = arith.SIToFPOp
        elif widens:
            op = arith.ExtSIOp if signed and a.type != i1 else arith.ExtUIOp
        else:
            op = arith.TruncIOp
        return self.value(op.build(operands=[a], result_types=[target]))

    def bitcast(self, a: SSAValue, target: Attribute) -> SSAValue:
        return a if a.type == target else self.value(arith.BitcastOp(a, target))

    def as_word(self, a: SSAValue) -> SSAValue:
        """The bits of a number, in the low end of an i64."""
        return self.cast(self.bitcast(a, IntegerType(bits(a.type))), i64)

    def string(self, text: str) -> SSAValue:
        return self.value(rt.StringOp(text))

    def where(self) -> SSAValue:
        """The current place in the source, as the runtime takes it."""
        at = self.location
        packed = at.line.data << 32 | at.column.data if isinstance(at, FileLineColLoc) else 0
        return self.constant(packed, i64)

    def call(self, callee: str, *arguments: Operand) -> None:
        self.insert(rt.CallOp(callee, [self.constant(a, i64) for a in arguments], None, False))

    def ask(
        self, result: Attribute, callee: str, *arguments: Operand, pure: bool = False
    ) -> SSAValue:
        """Call a runtime function that has a result."""
        operands = [self.constant(argument, i64) for argument in arguments]
        return self.value(rt.CallOp(callee, operands, result, pure))

    def check(self, holds: SSAValue, message: str, *values: SSAValue) -> None:
        self.insert(rt.CheckOp(holds, message, [self.cast(value, i64) for value in values]))
