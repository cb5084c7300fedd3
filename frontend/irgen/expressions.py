"""Names, literals, operators and indices."""

import math
import operator
import sys
from collections.abc import Callable, Sequence
from functools import partial, reduce

from xdsl.dialects import arith, func
from xdsl.ir import SSAValue

from ...dialects import graph
from ...dialects.graph import Arithmetic
from ...errors import choices
from .. import syntax as ast
from .. import types
from ..types import BOOL, DOUBLE, FLOAT, INT, INT64, REALS, SCALARS, STRING, UINT, Type
from . import cells
from .scope import ALL_VERTICES, Array, Cell, Local, Scope, Signature, Value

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


class Expressions(Scope):
    def expression(self, node: ast.Expression) -> Value:
        with self.at(node):
            match node:
                case ast.Literal():
                    return self._literal(node.value)
                case ast.Listed():
                    return self._array_of(node, None)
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
            if isinstance(node, ast.Listed) and type_.kind == "list":
                made = self.zero(type_)
                for item in node.items:
                    cells.append(self, made, self.typed(item, type_.item))
                return made
            if isinstance(node, ast.Listed) and type_.shape:
                return self._array_of(node, type_)
            return self.convert(self.expression(node), type_)

    def _array_of(self, node: ast.Listed, type_: Type | None) -> Value:
        """Without a type, it takes the one in which its items are combined."""
        count = len(node.items)
        if type_ and count != type_.length:
            raise node.place.error(f"expected {type_.length} values for {type_}, found {count}")
        values = [self.typed(n, type_.item) if type_ else self.expression(n) for n in node.items]
        if type_ is None:
            held = [value.type.scalar for value in values]
            if not held or not set(held) <= set(SCALARS):
                raise node.place.error("give this list a type, as in 'var x : list{int} = {};'")
            scalar = BOOL if set(held) == {BOOL} else reduce(types.common, held, INT)
            type_ = Type("array", values[0].type.of_scalar(scalar), count)
        made = cells.new_local(self, type_)
        for i, (item, value) in enumerate(zip(node.items, values, strict=True)):
            with self.at(item):
                start = self.constant(i * math.prod(type_.item.shape), INT).ir
                part = Cell(type_.item, made.locate, start)
                cells.write(self, part, self.convert(value, type_.item))
        return cells.read(self, made)

    def number(self, node: ast.Expression, *, or_array: bool = False) -> Value:
        value = self.expression(node)
        if or_array and value.type.shape:
            is_bool = value.type.scalar == BOOL
            return self.convert(value, value.type.of_scalar(INT)) if is_bool else value
        if value.type not in (*SCALARS, ALL_VERTICES):
            raise node.place.error(f"expected a number, found {value.type}")
        return self.convert(value, INT) if value.type in (BOOL, ALL_VERTICES) else value

    def numbers(self, left: ast.Expression, right: ast.Expression) -> tuple[Value, Value]:
        return self._unify(self.number(left), self.number(right))

    def combined(
        self, step: Callable[[Value, Value], Value], left: ast.Expression, right: ast.Expression
    ) -> Value:
        """Of two numbers in their common type, or of each place where either is an array."""
        a, b = self.number(left, or_array=True), self.number(right, or_array=True)
        type_ = types.common(a.type.scalar, b.type.scalar)
        return self.elementwise(type_, lambda x, y: step(*self._unify(x, y)), a, b)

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

    def variable(self, node: ast.Name) -> Cell:
        """A global, or a local that is in memory."""
        found = self.lookup(node)
        is_local = isinstance(found, Local)
        ref = found.variable.value if is_local else self.global_ref(node.name, found.type)
        return cells.variable(found.type, ref)

    def element(self, base: ast.Expression, indices: Sequence[ast.Expression]) -> Cell | Value:
        """`base[index]`. It is a value only in an array that is being computed."""
        handle = self.expression(base)
        if handle.type.kind not in ("vector", "edge_vector", "list", "array"):
            raise base.place.error(f"expected vector or list, found {handle.type}")
        if len(indices) != 1:
            raise base.place.error("a vector or a list takes one index")
        if handle.type.kind == "vector":
            ref, vertex = self.b.value(graph.ElementsOp(handle.ir)), self.vertex_at(indices[0])
            return Cell(handle.type.item, lambda: (self.still_valid(ref), vertex))
        index = self.expression(indices[0])
        with self.at(indices[0]):
            if isinstance(handle, Array):
                return cells.part_of(self, handle, index)
            return cells.in_list(self, handle, index)

    def cell(self, base: ast.Expression, indices: Sequence[ast.Expression]) -> Cell:
        if not isinstance(found := self.element(base, indices), Cell):
            raise base.place.error("this array is computed, so it cannot be changed")
        return found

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
        if isinstance(found, Local) and not found.in_memory:
            return Value(found.type, found.variable.value, span=found.span)
        if not isinstance(found, Local) and found.constant is not None:
            return self.constant(found.constant, found.type)
        return cells.read(self, self.variable(node))

    def _index(self, node: ast.Index) -> Value:
        match node:
            case ast.Index(_, ast.Name(_, "argv"), [index]) if self.find("argv") is None:
                position = self.typed(index, INT64).ir
                return Value(STRING, self.b.call("ogc_argv", position))
        found = self.element(node.base, node.indices)
        return cells.read(self, found) if isinstance(found, Cell) else found

    def _unary(self, node: ast.Unary) -> Value:
        if node.operator == "not":
            return Value(BOOL, self.b.not_(self.typed(node.operand, BOOL).ir))
        match node.operator, node.operand:
            case "+", operand:
                return self.number(operand, or_array=True)
            case _, ast.Literal(_, int() | float() as number):
                return self._literal(-number)
            case _, operand:
                return self.negate(self.number(operand, or_array=True))

    def negate(self, value: Value) -> Value:
        if value.type.shape:
            return self.elementwise(types.common(INT, value.type.scalar), self.negate, value)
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
            return self.combined(partial(self.arithmetic, node.operator), node.left, node.right)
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


def expect_count(node: ast.Call | ast.MethodCall | ast.New, name: str, *counts: int) -> None:
    if len(node.arguments) not in counts:
        wanted = " or ".join(map(str, counts))
        plural = "" if counts == (1,) else "s"
        raise node.place.error(f"{name} takes {wanted} argument{plural}, not {len(node.arguments)}")
