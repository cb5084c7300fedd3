"""Statements. A `break` clears a flag that guards the rest of its loop, to keep IR structured."""

from collections.abc import Generator, Sequence
from contextlib import contextmanager

from xdsl.dialects.builtin import StringAttr
from xdsl.ir import SSAValue

from ...dialects import graph, rt
from ...dialects.graph import Update
from .. import syntax as ast
from ..types import BOOL, INT64, NOTHING, NUMBERS, REALS, SCALARS, STRING, VERTEX, VERTEXSET, Type
from . import builtins, methods
from .expressions import Expressions
from .scope import ALL_VERTICES, Global, Local, Value, hint

_REDUCTIONS = {"+=": Update.SUM, "-=": Update.SUM, "min=": Update.MIN, "max=": Update.MAX}


class Statements(Expressions):
    def invocation(self, node: ast.Expression) -> Value:
        if isinstance(node, ast.Call):
            return builtins.call(self, node)
        if isinstance(node, ast.MethodCall):
            return methods.method_call(self, node)
        assert isinstance(node, ast.New)
        return methods.new(self, node)

    def block(self, statements: Sequence[ast.Statement]) -> None:
        with self.nested():
            self.sequence(statements)

    def sequence(self, statements: Sequence[ast.Statement]) -> None:
        for i, node in enumerate(statements):
            with self.at(node):
                self._statement(node)
            if ast.may_break(node) and statements[i + 1 :]:
                running = self.breaks[-1]
                assert running is not None
                with self.at(node), self.b.if_(running.value):
                    self.sequence(statements[i + 1 :])
                return

    def initial_value(self, node: ast.Declaration) -> Value:
        if node.type is not None:
            type_ = self.program.types.resolve(node.type)
            if node.value is not None:
                return self.assignable(node.value, type_)
            if type_.kind == "vector":
                return self.new_vector(type_, self.zero(type_.item))
            return self.zero(type_)
        assert node.value is not None
        value = self.expression(node.value)
        if value.type == NOTHING:
            raise node.value.place.error("this gives no value")
        return self.convert(value, VERTEXSET) if value.type == ALL_VERTICES else value

    def assignable(self, node: ast.Expression, type_: Type) -> Value:
        """A scalar in the place of a vector makes a vector that is filled with it."""
        if type_.kind != "vector":
            return builtins.argument(self, node, type_)
        with self.at(node):
            value = self.expression(node)
            fills = value.type in (*SCALARS, ALL_VERTICES)
            return self.new_vector(type_, value) if fills else self.convert(value, type_)

    def _statement(self, node: ast.Statement) -> None:
        match node:
            case ast.Declaration():
                self.declare(node, node.name, self.initial_value(node))
            case ast.Assignment():
                self._assignment(node)
            case ast.Evaluate(_, ast.Call() | ast.MethodCall() as call):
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
            case ast.While():
                self._while(node)
            case ast.For():
                self._for(node)
            case ast.ForNeighbors():
                self._for_neighbors(node)
            case ast.Break():
                if not self.breaks or self.breaks[-1] is None:
                    raise node.place.error("'break' is outside a loop")
                self.breaks[-1].value = self.b.flag(False)
            case ast.Print():
                for item in node.values:
                    self._print(item)
            case ast.Delete():
                self._delete(node.value)

    def _labelled(self, node: ast.Labelled) -> None:
        """The label goes to the statement's outermost apply, which is built last."""
        applies, count = self.program.applies, len(self.program.applies)
        self.program.labels.add(node.label)
        self._statement(node.statement)
        simple = isinstance(
            node.statement, ast.Declaration | ast.Assignment | ast.Evaluate | ast.Print
        )
        if simple and len(applies) > count:
            applies[-1].label = StringAttr(node.label)

    def _assignment(self, node: ast.Assignment) -> None:
        match node.target:
            case ast.Index(_, vector, indices):
                with self.at(node.target):
                    type_, ref, index = self.element(vector, indices)
            case ast.Name(_, name):
                found = self.lookup(node.target)
                if not isinstance(found, Global):
                    return self._assign_local(node, name, found)
                type_, ref, index = found.type, self.global_ref(name, found.type), None
            case _:
                raise node.target.place.error("only a variable or an element can be assigned")
        if node.operator == "=":
            value = self.assignable(node.value, type_).ir
            self.b.insert(graph.StoreOp(self.still_valid(ref), index, value))
        else:
            kind, value = _REDUCTIONS[node.operator], self._operand(node, type_).ir
            self.b.insert(graph.ReduceOp(kind, self.still_valid(ref), index, value))

    def _operand(self, node: ast.Assignment, type_: Type) -> Value:
        if type_ not in NUMBERS:
            raise node.place.error(f"'{node.operator}' needs a number on its left, not {type_}")
        value = self.number(node.value)
        if _REDUCTIONS[node.operator] is Update.SUM and type_.kind == "uint":
            type_ = INT64  # only the total must not be negative
        return self.convert(self.negate(value) if node.operator == "-=" else value, type_)

    def _assign_local(self, node: ast.Assignment, name: str, local: Local) -> None:
        if local.fixed:
            raise node.place.error(f"'{name}' belongs to its loop and cannot be assigned")
        if node.operator == "=":
            local.variable.value = hint(self.assignable(node.value, local.type).ir, name)
            return
        operand = self._operand(node, local.type)
        old = Value(local.type, local.variable.value)
        if _REDUCTIONS[node.operator] is Update.SUM:
            local.variable.value = self.convert(self.arithmetic("+", old, operand), local.type).ir
        else:
            pick = self.b.min if node.operator == "min=" else self.b.max
            local.variable.value = pick(operand.ir, old.ir)

    @contextmanager
    def _loop(self, body: Sequence[ast.Statement]) -> Generator[None]:
        breaks = any(map(ast.may_break, body))
        self.breaks.append(self.b.variable(self.b.flag(True), "running") if breaks else None)
        with self.nested():
            yield
        self.breaks.pop()

    def _while(self, node: ast.While) -> None:
        b = self.b
        with self._loop(node.body), b.while_() as loop:
            running = self.breaks[-1]
            if running is None:
                loop.test(self.typed(node.condition, BOOL).ir)
            else:
                again = b.variable(running.value)
                with b.if_(again.value):
                    again.value = self.typed(node.condition, BOOL).ir
                loop.test(again.value)
            b.insert(rt.PollOp())
            self.block(node.body)

    @contextmanager
    def _count(self, first: SSAValue, last: SSAValue) -> Generator[SSAValue]:
        b, running = self.b, self.breaks[-1]
        if running is None:
            with b.for_(first, last) as counter:
                yield counter
            return
        position = b.variable(first)
        with b.while_() as loop:
            loop.test(b.and_(running.value, b.compare(position.value, "<", last)))
            yield position.value
            position.value = b.add(position.value, 1)

    def _for(self, node: ast.For) -> None:
        first, last = self.numbers(node.first, node.last)
        if first.type in REALS:
            raise node.first.place.error(f"a range takes integers, not {first.type}")
        with self._loop(node.body), self._count(first.ir, last.ir) as counter:
            self.declare(node.counter, node.counter.name, Value(first.type, counter), fixed=True)
            self.b.insert(rt.PollOp())
            self.block(node.body)

    def _for_neighbors(self, node: ast.ForNeighbors) -> None:
        edges = self.of_kind(node.edges, "edgeset")
        if len(node.names) == 2 and not edges.type.element:
            raise node.names[1].place.error("these edges have no weights")
        row = self.b.insert(graph.OutEdgesOp(edges.ir, self.vertex_at(node.vertex)))
        parts = ((VERTEX, graph.TargetOp), (edges.type.item, graph.WeightOp))
        with self._loop(node.body), self._count(row.first, row.last) as edge:
            for name, (type_, part) in zip(node.names, parts, strict=False):
                value = Value(type_, self.b.value(part(edges.ir, edge)))
                self.declare(name, name.name, value, fixed=True)
            self.block(node.body)

    def _print(self, node: ast.Expression) -> None:
        value = self.expression(node)
        if value.type not in (*SCALARS, STRING, ALL_VERTICES):
            raise node.place.error(f"cannot print {value.type}; print a number or a string")
        self.b.insert(graph.PrintOp(value.ir))

    def _delete(self, node: ast.Expression) -> None:
        value = self.expression(node)
        if value.type.kind not in ("vector", "vertexset", "priority_queue", "edgeset"):
            raise node.place.error(f"cannot delete {value.type}")
        if value.type.kind != "edgeset":  # the host owns graphs
            self.b.insert(graph.DeleteOp(value.ir))
