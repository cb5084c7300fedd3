"""Python's statements. Those that amount to a minimum or a maximum become one reduction."""

import ast as py
from collections.abc import Sequence
from dataclasses import replace

from .. import syntax as ast
from . import calls, loops
from .binding import arguments_of, bind, element
from .constants import assigned_in
from .expressions import Expressions, assign, has_effects, is_whole_slice, negation, operation


class Statements(Expressions):
    def invocation(self, node: py.Call | py.ListComp | py.SetComp) -> ast.Expression:
        return calls.invocation(self, node)

    def block(self, nodes: Sequence[py.stmt]) -> list[ast.Statement]:
        """What follows a jump is never run, so it may be Python that ogc cannot compile."""
        found: list[ast.Statement] = []
        for node in nodes:
            found += self._statement(node)
            if found and isinstance(found[-1], ast.Break | ast.Continue | ast.Return):
                break
        return found

    def _statement(self, node: py.stmt) -> list[ast.Statement]:
        place = self.place(node)
        match node:
            case py.Pass() | py.Expr(py.Constant()) | py.AnnAssign(value=None):
                return []
            case py.Expr(py.Call(function) as call) if self.value_of(function) is print:
                arguments_of(self, call, lambda *values: None)
                return [ast.Print(place, list(map(self.expression, call.args)))]
            case py.Expr(value):
                return [ast.Evaluate(place, self.expression(value))]
            case py.Assign([target], value) | py.AnnAssign(target, _, py.expr() as value):
                return self._assignment(target, value)
            case py.Assign(targets, value):
                held = self.temporary(node)
                first = assign(held, self.expression(value))
                return [
                    first,
                    *(step for each in targets for step in bind(self, each, replace(held))),
                ]
            case py.AugAssign():
                return self._augmented(node)
            case py.If():
                return self._if(node)
            case py.For(orelse=[_, *_]) | py.While(orelse=[_, *_]):
                raise place.error(
                    "ogc.jit cannot compile a loop's 'else'; set a flag before 'break'"
                )
            case py.For(target, items, body):
                self._may_assign(node)
                return loops.loop(self, target, items, lambda: _turn(self.block(body)))
            case py.While(test, body):
                self._may_assign(node)
                return [ast.While(place, self.test(test), _turn(self.block(body)))]
            case py.Break():
                return [ast.Break(place)]
            case py.Continue():
                return [ast.Continue(place)]
            case py.Return(value):
                gives = value is not None and self.value_of(value) is not None
                return [ast.Return(place, [self.expression(value)] if value and gives else [])]
            case py.Assert(test, message):
                text = self._message("AssertionError", message, py.unparse(test))
                return [loops.failure_if(negation(self.test(test)), text)]
            case py.Raise(py.Call(kind, arguments)):
                text = self._message(py.unparse(kind), next(iter(arguments), None), "")
                return [loops.failure(place, text)]
            case py.Raise(py.expr() as kind):
                return [loops.failure(place, py.unparse(kind))]
        raise self.refusal(node)

    def _message(self, kind: str, node: py.expr | None, default: str) -> str:
        text = self.value_of(node) if node else default
        if node and not isinstance(text, str):
            raise self.error(node, "this message must be a plain string")
        return f"{kind}: {text}" if text else kind

    def _may_assign(self, node: py.stmt) -> None:
        """Before a statement that may or may not give a value to parameters that are `None`."""
        unsure = self.nones & assigned_in([node])
        self.nones, self.maybe_nones = self.nones - unsure, self.maybe_nones | unsure

    def _assignment(self, target: py.expr, value: py.expr) -> list[ast.Statement]:
        place = self.place(target)
        if isinstance(target, py.Subscript) and is_whole_slice(target.slice):
            new, whole = self.expression(value), self.expression(target.value)
            return [ast.Evaluate(place, ast.MethodCall(place, whole, "fill", [new]))]
        if isinstance(value, py.Call) and len(value.args) == 2 and not value.keywords:
            pick, (first, second) = self.value_of(value.func), value.args
            if (pick is min or pick is max) and (
                _is_same(target, first) or _is_same(target, second)
            ):
                offer = second if _is_same(target, first) else first
                return [self._reduction(target, f"{pick.__name__}=", offer)]
        return bind(self, target, self.expression(value))

    def _reduction(self, target: py.expr, operator: str, value: py.expr) -> ast.Statement:
        changed = self.expression(target) if isinstance(target, py.Name) else element(self, target)
        return ast.Assignment(self.place(target), changed, operator, self.expression(value))

    def _augmented(self, node: py.AugAssign) -> list[ast.Statement]:
        place, target, symbol = self.place(node), node.target, self.symbol(node, node.op)
        if symbol == "+" and isinstance(node.value, py.List | py.ListComp):
            return [calls.extension(self, self.expression(target), node.value)]
        if symbol in ("+", "-"):
            return [self._reduction(target, f"{symbol}=", node.value)]
        if has_effects(target):
            raise place.error(f"give the index a variable of its own before '{symbol}='")
        old = self.expression(target)
        return bind(self, target, operation(place, symbol, old, self.expression(node.value)))

    def _if(self, node: py.If) -> list[ast.Statement]:
        place = self.place(node)
        if isinstance(test := self.test(node.test), ast.Literal):
            return self.block(node.body if test.value else node.orelse)
        self._may_assign(node)
        rest = node.body
        if improvement := _improvement(node):
            target, operator, offer = improvement
            if len(rest) == 1 and not node.orelse:
                return [self._reduction(target, operator, offer)]
            if isinstance(target, py.Subscript):
                operands = element(self, target), self.expression(offer)
                test, rest = operation(test.place, operator, *operands), rest[1:]
        return [ast.If(place, test, self.block(rest), self.block(node.orelse))]


def _is_same(a: py.expr, b: py.expr) -> bool:
    return not has_effects(a) and py.unparse(a) == py.unparse(b)


def _improvement(node: py.If) -> tuple[py.expr, str, py.expr] | None:
    """Of `if offer < x: x = offer ...`, whose test and assignment need no lock as one step."""
    match node:
        case py.If(
            py.Compare(left, [py.Lt() | py.Gt() as kind], [right]),
            [py.Assign([py.Name() | py.Subscript() as target], value), *_],
        ):
            lower, higher = (left, right) if isinstance(kind, py.Lt) else (right, left)
            if _is_same(target, higher) and _is_same(value, lower):
                return target, "min=", value
            if _is_same(target, lower) and _is_same(value, higher):
                return target, "max=", value
    return None


def _turn(body: list[ast.Statement]) -> list[ast.Statement]:
    """A loop's body with an `else` for each `continue` that allows it, which suits the analyses."""
    for i, node in enumerate(body):
        match node:
            case ast.Continue():
                return body[:i]
            case ast.If(place, test, then, otherwise):
                rest = body[i + 1 :]
                if not rest or any(isinstance(each, ast.Continue) for each in then):
                    return [*body[:i], ast.If(place, test, _turn(then), _turn(otherwise + rest))]
    return body
