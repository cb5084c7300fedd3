"""Names, operators, elements of vectors, and calls of a program's own functions."""

import math
import operator
import sys
from collections.abc import Sequence

from xdsl.dialects import arith, func
from xdsl.dialects.builtin import i8, i32
from xdsl.ir import Attribute, SSAValue

from ...dialects import graph
from ...dialects.graph import Arithmetic
from ...errors import choices
from .. import syntax as ast
from .. import types
from ..types import BOOL, DOUBLE, FLOAT, INT, INT64, NOTHING, REALS, SCALARS, STRING, UINT, Type
from .scope import ALL_VERTICES, Local, Scope, Signature, Value, ir_type

_CONSTANTS = {
    "INT_MAX": (2**31 - 1, INT),
    "INT_MIN": (-(2**31), INT),
    "UINT_MAX": (2**32 - 1, UINT),
    "FLT_MAX": (3.4028234663852886e38, FLOAT),
    "DBL_MAX": (sys.float_info.max, DOUBLE),
    "INFINITY": (math.inf, DOUBLE),
}
_ARITHMETIC = {"+": Arithmetic.ADD, "-": Arithmetic.SUB, "*": Arithmetic.MUL, "/": Arithmetic.DIV}
_FOLDS = {"+": operator.add, "-": operator.sub, "*": operator.mul}


def c_type(type_: Type, *, result: bool = False) -> Attribute:
    """How an `extern` function takes or returns a scalar."""
    if type_ == BOOL:
        return i8 if result else i32
    return i32 if type_ == UINT else ir_type(type_)


class Expressions(Scope):
    def expression(self, node: ast.Expression) -> Value:
        with self.at(node):
            match node:
                case ast.Literal():
                    return self._literal(node.value)
                case ast.Name():
                    return self._name(node)
                case ast.Unary():
                    return self._unary(node)
                case ast.Binary():
                    return self._binary(node)
                case ast.Index():
                    return self._index(node)
                case _:
                    return self.invocation(node)

    def invocation(self, node: ast.Expression) -> Value:
        """A call, a method call or `new`."""
        raise NotImplementedError

    def typed(self, node: ast.Expression, type_: Type) -> Value:
        with self.at(node):
            return self.convert(self.expression(node), type_)

    def number(self, node: ast.Expression) -> Value:
        value = self.expression(node)
        if value.type not in (*SCALARS, ALL_VERTICES):
            raise node.place.error(f"expected a number, found {value.type}")
        return self.convert(value, INT) if value.type in (BOOL, ALL_VERTICES) else value

    def numbers(self, left: ast.Expression, right: ast.Expression) -> tuple[Value, Value]:
        return self._unify(self.number(left), self.number(right))

    def _unify(self, left: Value, right: Value) -> tuple[Value, Value]:
        type_ = types.common(left.type, right.type)
        return self.convert(left, type_), self.convert(right, type_)

    def vertex_at(self, node: ast.Expression) -> SSAValue:
        with self.at(node):
            return self.vertex(self.expression(node))

    def of_kind(self, node: ast.Expression, kind: str) -> Value:
        value = self.expression(node)
        if value.type.kind != kind:
            raise node.place.error(f"expected {kind}, found {value.type}")
        return value

    def element(
        self, vector: ast.Expression, indices: Sequence[ast.Expression]
    ) -> tuple[Type, SSAValue, SSAValue]:
        """The type, the storage and the index of `vector[vertex]`."""
        handle = self.of_kind(vector, "vector")
        if len(indices) != 1:
            raise vector.place.error("a vector takes one index")
        ref = self.b.value(graph.ElementsOp(handle.ir))
        index = self.vertex_at(indices[0])
        return handle.type.item, self.still_valid(ref), index

    def still_valid(self, ref: SSAValue) -> SSAValue:
        """Ask for storage again if a function has run since, which may have deleted it."""
        taken = ref.owner
        if isinstance(taken, graph.ElementsOp | graph.MembersOp):
            later = taken.next_op
            while later is not None:
                if any(isinstance(op, func.CallOp) for op in later.walk()):
                    return self.b.value(taken.clone())
                later = later.next_op
        return ref

    def no_value(self) -> Value:
        return Value(NOTHING, self.b.flag(False))

    def _literal(self, value: bool | int | float | str) -> Value:
        if isinstance(value, str):
            return Value(STRING, self.b.string(value))
        if isinstance(value, bool | float):
            return self.constant(value, BOOL if isinstance(value, bool) else DOUBLE)
        return self.constant(value, INT if -(2**31) <= value < 2**31 else INT64)

    def _name(self, node: ast.Name) -> Value:
        if self.find(node.name) is None:
            if node.name in _CONSTANTS:
                return self.constant(*_CONSTANTS[node.name])
            if node.name == "argc":
                return Value(INT64, self.b.call("ogc_argc"))
        found = self.lookup(node)
        if isinstance(found, Local):
            return Value(found.type, found.variable.value)
        if found.constant is not None:
            return self.constant(found.constant, found.type)
        return Value(found.type, self.b.value(graph.LoadOp(self.global_ref(node.name, found.type))))

    def _index(self, node: ast.Index) -> Value:
        match node:
            case ast.Index(_, ast.Name(_, "argv"), [index]) if self.find("argv") is None:
                position = self.typed(index, INT64).ir
                return Value(STRING, self.b.call("ogc_argv", position))
        type_, ref, index = self.element(node.base, node.indices)
        return Value(type_, self.b.value(graph.LoadOp(ref, index)))

    def _unary(self, node: ast.Unary) -> Value:
        if node.operator == "not":
            return Value(BOOL, self.b.not_(self.typed(node.operand, BOOL).ir))
        match node.operator, node.operand:
            case "+", operand:
                return self.number(operand)
            case _, ast.Literal(_, int() | float() as number):
                return self._literal(-number)
            case _, operand:
                return self.negate(self.number(operand))

    def negate(self, value: Value) -> Value:
        if value.type in REALS and value.constant is not None:
            return self.constant(-value.constant, value.type)
        if value.type in REALS:
            return Value(value.type, self.b.value(arith.NegfOp(value.ir)))
        return self.arithmetic("-", self.constant(0, INT), value)

    def arithmetic(self, symbol: str, left: Value, right: Value) -> Value:
        left, right = self._unify(left, right)
        if symbol in _FOLDS and left.constant is not None and right.constant is not None:
            folded = _FOLDS[symbol](left.constant, right.constant)
            least, most = types.limits(left.type)
            if least <= folded <= most:
                return self.constant(folded, left.type)
        return Value(left.type, self.b.checked(_ARITHMETIC[symbol], left.ir, right.ir))

    def _binary(self, node: ast.Binary) -> Value:
        b = self.b
        if node.operator in _ARITHMETIC:
            return self.arithmetic(node.operator, self.number(node.left), self.number(node.right))
        if node.operator == "xor":
            return Value(
                BOOL, b.xor(self.typed(node.left, BOOL).ir, self.typed(node.right, BOOL).ir)
            )
        if node.operator in ("and", "or"):
            truth = b.variable(self.typed(node.left, BOOL).ir)
            with b.if_(truth.value if node.operator == "and" else b.not_(truth.value)):
                truth.value = self.typed(node.right, BOOL).ir
            return Value(BOOL, truth.value)
        left = self.expression(node.left)
        if left.type == STRING:
            right = self.typed(node.right, STRING)
            order = b.call("ogc_compare_strings", left.ir, right.ir)
            return Value(BOOL, b.compare(order, node.operator, 0))
        if left.type not in (*SCALARS, ALL_VERTICES):
            raise node.left.place.error(f"cannot compare {left.type}")
        left, right = self._unify(left, self.number(node.right))
        return Value(BOOL, b.compare(left.ir, node.operator, right.ir))

    def function(self, node: ast.Expression) -> tuple[Signature, list[Value]]:
        """A function that is named as `f`, or with the values that it captures as `f[a, b]`."""
        name, captured = (node.base, node.indices) if isinstance(node, ast.Index) else (node, [])
        if not isinstance(name, ast.Name):
            raise node.place.error("expected the name of a function")
        signature = self.program.functions.get(name.name)
        if signature is None:
            hint = choices(name.name, self.program.functions)
            raise node.place.error(f"unknown function '{name.name}'{hint}")
        if len(captured) != len(signature.captures):
            count = len(signature.captures)
            raise node.place.error(f"'{name.name}' captures {count} values, not {len(captured)}")
        return signature, list(map(self.typed, captured, signature.captures))

    def call(self, signature: Signature, arguments: Sequence[Value]) -> Value:
        """The arguments include the captured values."""
        name, results = signature.node.name, signature.results
        if len(results) > 1:
            raise self.place.error(f"'{name}' has several results, so only Python can call it")
        wanted = [*signature.captures, *signature.parameters]
        values = list(map(self.convert, arguments, wanted))
        if signature.node.body is None:
            return self._call_extern(signature, values)
        op = func.CallOp(name, [value.ir for value in values], list(map(ir_type, results)))
        self.b.insert(op)
        return Value(results[0], op.res[0]) if results else self.no_value()

    def _call_extern(self, signature: Signature, values: list[Value]) -> Value:
        operands = [self.b.cast(value.ir, c_type(value.type)) for value in values]
        results = [c_type(type_, result=True) for type_ in signature.results]
        op = self.b.insert(func.CallOp(signature.node.name, operands, results))
        if not results:
            return self.no_value()
        type_ = signature.results[0]
        if type_ == BOOL:
            return Value(BOOL, self.b.compare(op.res[0], "!=", 0))
        return Value(type_, self.b.cast(op.res[0], ir_type(type_), signed=False))


def expect_count(node: ast.Call | ast.MethodCall | ast.New, name: str, *counts: int) -> None:
    if len(node.arguments) not in counts:
        wanted = " or ".join(map(str, counts))
        plural = "" if counts == (1,) else "s"
        raise node.place.error(f"{name} takes {wanted} argument{plural}, not {len(node.arguments)}")
