"""Statements. A jump clears flags that guard the rest, to keep the IR structured."""

from collections.abc import Sequence

from xdsl.dialects.builtin import StringAttr

from ...dialects import graph
from ...dialects.control_flow import Variable
from ...dialects.graph import Update
from .. import syntax as ast
from ..types import BOOL, INT64, NOTHING, NUMBERS, SCALARS, STRING, VERTEXSET, Type
from . import builtins, cells, constructors, loops, methods, par_for
from .expressions import Expressions
from .scope import ALL_VERTICES, Local, Value, hint

REDUCTIONS = {"+=": Update.SUM, "-=": Update.SUM, "min=": Update.MIN, "max=": Update.MAX}
VECTORS = ("vector", "edge_vector")


class Statements(Expressions):
    def invocation(self, node: ast.Expression) -> Value:
        if isinstance(node, ast.Call):
            return builtins.call(self, node)
        if isinstance(node, ast.MethodCall):
            return methods.method_call(self, node)
        assert isinstance(node, ast.New)
        return constructors.new(self, node)

    def block(self, statements: Sequence[ast.Statement]) -> None:
        with self.nested():
            self.sequence(statements)

    def turn(self, body: Sequence[ast.Statement]) -> None:
        """The body of a loop."""
        skips = any(ast.may_leave(node, (ast.Continue,)) for node in body)
        self.turns.append(self.b.variable(self.b.flag(True), "in_turn") if skips else None)
        self.block(body)
        self.turns.pop()

    def sequence(self, statements: Sequence[ast.Statement]) -> None:
        for i, node in enumerate(statements):
            rest = list(statements[i + 1 :])
            match node:
                case ast.If(place, condition, [*_, ast.Return()] as then, []) if rest:
                    # As an `else`, analyses can see what the test says about the rest.
                    return self.sequence([ast.If(place, condition, then, rest)])
            with self.at(node):
                self.statement(node)
            if ast.may_leave(node, (ast.Break, ast.Continue, ast.Return)) and rest:
                running = self.turns[-1] or self.running[-1]
                assert running is not None
                with self.at(node), self.b.if_(running.value):
                    self.sequence(rest)
                return

    def initial_value(self, node: ast.Declaration) -> Value:
        if node.type is not None:
            type_ = self.program.types.resolve(node.type)
            if node.value is not None:
                return self.assignable(node.value, type_)
            if type_.kind in VECTORS:
                return self.new_vector(type_, self.zero(type_.item.scalar))
            return self.zero(type_)
        assert node.value is not None
        value = self.expression(node.value)
        if value.type == NOTHING:
            raise node.value.place.error("this gives no value")
        return self.convert(value, VERTEXSET) if value.type == ALL_VERTICES else value

    def assignable(self, node: ast.Expression, type_: Type) -> Value:
        """A scalar in the place of a vector or an array makes one that is filled with it."""
        if type_.kind not in (*VECTORS, "array") or isinstance(node, ast.Listed):
            return builtins.argument(self, node, type_)
        with self.at(node):
            value = self.expression(node)
            fills = value.type in (*SCALARS, ALL_VERTICES)
            return self.new_vector(type_, value) if fills else self.convert(value, type_)

    def statement(self, node: ast.Statement) -> None:
        match node:
            case ast.Declaration():
                cells.bind(self, node, node.name, self.initial_value(node))
            case ast.Assignment():
                self._assignment(node)
            case ast.Evaluate(_, ast.Call() | ast.MethodCall() as call):
                self.unused = call
                self.release(self.expression(call))
            case ast.Evaluate():
                self.expression(node.value)
                raise node.place.error("this value is not used; did you mean to assign it?")
            case ast.Labelled():
                self._labelled(node)
            case ast.If():
                with self.b.if_(self.typed(node.condition, BOOL).ir):
                    self.block(node.then)
                if node.otherwise:
                    with self.b.else_():
                        self.block(node.otherwise)
            case ast.While() | ast.For() | ast.ForNeighbors() | ast.ForEach():
                loops.loop(self, node, lambda: self.turn(node.body))
            case ast.ParFor():
                par_for.par_for(self, node.loop, lambda: self.turn(node.loop.body))
            case ast.Break():
                if len(self.running) == 1 or self.running[-1] is None:
                    raise node.place.error("'break' is outside a loop")
                self._clear(self.running[-1], self.turns[-1])
            case ast.Continue():
                self._clear(self.turns[-1])
            case ast.Return():
                self._return(node)
            case ast.Print():
                for item in node.values:
                    self._print(item)
            case ast.Delete():
                self._delete(node.value)

    def _labelled(self, node: ast.Labelled) -> None:
        """The label goes to the statement's outermost apply, which is built last."""
        applies, count = self.program.applies, len(self.program.applies)
        self.program.labels.add(node.label)
        self.statement(node.statement)
        simple = isinstance(
            node.statement, ast.Declaration | ast.Assignment | ast.Evaluate | ast.Print
        )
        if simple and len(applies) > count:
            applies[-1].label = StringAttr(node.label)

    def _return(self, node: ast.Return) -> None:
        if node.values and len(node.values) != len(self.results):
            count = len(self.results)
            wanted = f"{count} result{'s' * (count > 1)}" if count else "no result"
            raise node.place.error(f"this function has {wanted}, not {len(node.values)}")
        pairs = zip(node.values, self.results, strict=False)
        values = [self.assignable(value, result.type) for value, result in pairs]
        if len(values) > 1:  # one may be computed from another result
            values = [cells.snapshot(self, value) for value in values]
        self.leave_with(values)

    def leave_with(self, values: Sequence[Value]) -> None:
        for value, result in zip(values, self.results, strict=False):
            if result.type.shape:
                cells.write(self, cells.variable(result.type, result.variable.value), value)
            else:
                result.variable.value = value.ir
        self._clear(*self.running, *self.turns)

    def _clear(self, *flags: Variable | None) -> None:
        for flag in filter(None, flags):
            flag.value = self.b.flag(False)

    def _assignment(self, node: ast.Assignment) -> None:
        match node.target:
            case ast.Index(_, base, indices):
                with self.at(node.target):
                    cell = self.cell(base, indices)
            case ast.Name(_, name):
                found = self.lookup(node.target)
                if isinstance(found, Local) and found.fixed:
                    raise node.place.error(f"'{name}' belongs to its loop and cannot be assigned")
                if isinstance(found, Local) and not found.in_memory:
                    return self._assign_local(node, name, found)
                cell = self.variable(node.target)
            case _:
                raise node.target.place.error("only a variable or an element can be assigned")
        if node.operator == "=":
            cells.write(self, cell, self.assignable(node.value, cell.type))
        else:
            operand = self.reduction_operand(node, cell.type)
            cells.write(self, cell, operand, REDUCTIONS[node.operator])

    def reduction_operand(self, node: ast.Assignment, left: Type) -> Value:
        type_ = left.scalar
        if type_ not in NUMBERS:
            raise node.place.error(f"'{node.operator}' needs a number on its left, not {left}")
        value = self.number(node.value, or_array=bool(left.shape))
        if REDUCTIONS[node.operator] is Update.SUM and type_.kind == "uint":
            type_ = INT64  # only the total must not be negative
        value = self.negate(value) if node.operator == "-=" else value
        return self.convert(value, value.type.of_scalar(type_))

    def _assign_local(self, node: ast.Assignment, name: str, local: Local) -> None:
        if node.operator == "=":
            local.variable.value = hint(self.assignable(node.value, local.type).ir, name)
            return
        operand = self.reduction_operand(node, local.type)
        old = Value(local.type, local.variable.value)
        if REDUCTIONS[node.operator] is Update.SUM:
            local.variable.value = self.convert(self.arithmetic("+", old, operand), local.type).ir
        else:
            pick = self.b.min if node.operator == "min=" else self.b.max
            local.variable.value = pick(operand.ir, old.ir)

    def _print(self, node: ast.Expression) -> None:
        value = self.expression(node)
        if value.type not in (*SCALARS, STRING, ALL_VERTICES):
            raise node.place.error(f"cannot print {value.type}; print a number or a string")
        self.b.insert(graph.PrintOp(value.ir))

    def _delete(self, node: ast.Expression) -> None:
        value = self.expression(node)
        if value.type in (*SCALARS, STRING, NOTHING, ALL_VERTICES):
            raise node.place.error(f"cannot delete {value.type}")
        if value.type.kind not in ("edgeset", "array"):  # they go with their call or their block
            self.b.insert(graph.DeleteOp(value.ir))
