"""Python's expressions, apart from calls and comprehensions."""

import ast as py
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any, Protocol

import numpy as np

from ...errors import CompileError
from .. import syntax as ast
from ..source import Place
from .constants import ATTRIBUTES, OPERATORS, PLAIN, VARIES, Constants
from .definitions import Definition

_INSTEAD: dict[tuple[type[py.AST], ...], str] = {
    (py.ClassDef,): "a class; keep each field in an array of its own",
    (py.Delete,): "'del'; leave it out, since memory is freed without it",
    (py.Dict, py.DictComp): "a dict; use an array over the vertices, such as np.zeros makes",
    (py.FunctionDef, py.AsyncFunctionDef, py.Lambda): (
        "a nested function; define it outside, with @ogc.jit, and pass it what it needs"
    ),
    (py.GeneratorExp,): "a generator that is kept for later; make a list, with [...]",
    (py.Global, py.Nonlocal): "a change to a global; return the value instead",
    (py.Import, py.ImportFrom): "'import'; import before the function",
    (py.Is, py.IsNot): "'is', except with None; use == or !=",
    (py.JoinedStr,): "an f-string; use a plain string, or print the values themselves",
    (py.Match,): "'match'; use 'if' and 'elif'",
    (py.MatMult,): "'@'; write a loop over the elements",
    (py.Slice,): "this slice; loop over a range of indices",
    (py.Starred,): "'*' before a name; write each item out",
    (py.Try, py.TryStar): "'try'; test with 'if' first, or catch ogc.ExecutionError at the call",
    (py.With,): "'with'; put it around the call",
    (py.Yield, py.YieldFrom): "'yield'; append to a list, and return that",
}


class Program(Protocol):
    """What the functions of one program have in common."""

    def is_data(self, value: object) -> bool: ...

    def parameter_for(self, value: object, spelling: str) -> str:
        """The one through which every function gets a global array or graph."""
        ...

    def name_of(self, definition: Definition, nones: frozenset[str]) -> str:
        """Of a function that is called with `None` for those parameters."""
        ...


def assign(name: ast.Name, value: ast.Expression, operator: str = "=") -> ast.Assignment:
    return ast.Assignment(name.place, replace(name), operator, value)


def operation(place: Place, name: str, *operands: ast.Expression) -> ast.Operation:
    return ast.Operation(place, name, list(operands))


def negation(test: ast.Expression) -> ast.Expression:
    return ast.Unary(test.place, "not", test)


def has_effects(node: py.AST) -> bool:
    return any(isinstance(each, py.Call | py.NamedExpr) for each in py.walk(node))


def is_whole_slice(node: py.expr) -> bool:
    return isinstance(node, py.Slice) and not (node.lower or node.upper or node.step)


class Expressions(Constants):
    def __init__(self, program: Program, definition: Definition, nones: Iterable[str]) -> None:
        super().__init__(definition, nones, program.is_data)
        self.program, self._temporaries = program, 0

    def temporary(self, node: py.AST, hint: str = "") -> ast.Name:
        """Each mention of a variable needs a node of its own, so copy this one with `replace`."""
        self._temporaries += 1
        return ast.Name(self.place(node), f"{hint}${self._temporaries}")

    def refusal(self, node: py.AST, kind: py.AST | None = None) -> CompileError:
        named = (text for kinds, text in _INSTEAD.items() if isinstance(kind or node, kinds))
        return self.error(node, f"ogc.jit cannot compile {next(named, 'this kind of Python')}")

    def invocation(self, node: py.Call | py.ListComp | py.SetComp) -> ast.Expression:
        raise NotImplementedError

    def expression(self, node: py.expr) -> ast.Expression:
        place = self.place(node)
        if (value := self.value_of(node)) is not VARIES:
            return self.constant(node, value, py.unparse(node))
        match node:
            case py.Name(name):
                return ast.Name(place, self.renamed.get(node, name))
            case py.UnaryOp(py.Not(), operand):
                return ast.Unary(place, "not", self.test(operand))
            case py.UnaryOp(kind, operand):
                return operation(place, self.symbol(node, kind), self.expression(operand))
            case py.BinOp(py.List([item]), py.Mult(), length):
                return operation(place, "repeat", self.expression(item), self.expression(length))
            case py.BinOp(left, kind, right):
                operands = map(self.expression, (left, right))
                return operation(place, self.symbol(node, kind), *operands)
            case py.BoolOp():
                return self._first_that_decides(node)
            case py.Compare(left, kinds, others):
                return self._comparison(left, self.expression(left), kinds, others)
            case py.IfExp():
                return self._conditional(node)
            case py.NamedExpr(target, value):
                assigned, name = self.expression(value), self.target(target)
                return ast.Computed(place, [assign(name, assigned)], name)
            case py.Subscript():
                return self._subscript(node)
            case py.Attribute(
                py.Call(limits, [py.Attribute(array, "dtype")]), "max" | "min" as end
            ) if self.value_of(limits) is np.iinfo:
                return operation(place, f"{end} of type", self.expression(array))
            case py.Attribute(base, name):
                return self._attribute(node, self.expression(base), name)
            case py.Tuple(items):
                return ast.Tupled(place, list(map(self.expression, items)))
            case py.List(items):
                return ast.Listed(place, list(map(self.expression, items)))
            case py.Set(items):
                return operation(place, "set", *map(self.expression, items))
            case py.Call() | py.ListComp() | py.SetComp():
                return self.invocation(node)
        raise self.refusal(node)

    def test(self, node: py.expr) -> ast.Expression:
        """Only its truth counts, so the operands of `and` and `or` need no common type."""
        if isinstance(value := self.value_of(node), PLAIN):
            return ast.Literal(self.place(node), bool(value))
        if not isinstance(node, py.BoolOp):
            return self.expression(node)
        word, (first, *others) = "or" if isinstance(node.op, py.Or) else "and", self._live(node)
        joined = self.test(first)
        for operand in others:
            joined = ast.Binary(self.place(operand), word, joined, self.test(operand))
        return joined

    def constant(self, node: py.AST, value: Any, spelling: str) -> ast.Expression:
        place = self.place(node)
        if value is None:
            raise place.error(
                "None can only be passed to a parameter, and tested with 'is'; mark a missing "
                "value with one such as -1 or math.inf"
            )
        if isinstance(value, tuple):
            return ast.Tupled(place, [self.constant(node, item, spelling) for item in value])
        if self.is_data(value):
            return ast.Name(place, self.program.parameter_for(value, spelling))
        value = value.item() if hasattr(value, "dtype") and not callable(value) else value
        for kind in (bool, int, float, str):
            if isinstance(value, kind):
                return ast.Literal(place, kind(value))
        raise place.error(
            f"{spelling} is of type {type(value).__name__}, but a constant must be a number, a "
            "tuple, a list, an array or a graph"
        )

    def target(self, node: py.Name) -> ast.Name:
        self.nones.discard(name := self.renamed.get(node, node.id))
        return ast.Name(self.place(node), name)

    def symbol(self, node: py.AST, kind: py.AST) -> str:
        if type(kind) not in OPERATORS:
            raise self.refusal(node, kind)
        return OPERATORS[type(kind)][0]

    def _live(self, node: py.BoolOp) -> list[py.expr]:
        """The operands without the constants that decide nothing, and up to one that does."""
        live, decisive = [], isinstance(node.op, py.Or)
        for operand in node.values[:-1]:
            if not isinstance(value := self.value_of(operand), PLAIN):
                live.append(operand)
            elif bool(value) == decisive:
                return [*live, operand]
        return [*live, node.values[-1]]

    def _first_that_decides(self, node: py.BoolOp) -> ast.Expression:
        result, (first, *others) = self.temporary(node), self._live(node)
        steps: list[ast.Statement] = [assign(result, self.expression(first))]
        for operand in others:
            goes_on = negation(replace(result)) if isinstance(node.op, py.Or) else replace(result)
            steps.append(
                ast.If(result.place, goes_on, [assign(result, self.expression(operand))], [])
            )
        return ast.Computed(result.place, steps, result)

    def _conditional(self, node: py.IfExp) -> ast.Expression:
        if isinstance(test := self.test(node.test), ast.Literal):
            return self.expression(node.body if test.value else node.orelse)
        result = self.temporary(node)
        then, otherwise = (assign(result, self.expression(x)) for x in (node.body, node.orelse))
        return ast.Computed(result.place, [ast.If(result.place, test, [then], [otherwise])], result)

    def _comparison(
        self,
        at: py.expr,
        left: ast.Expression,
        kinds: Sequence[py.cmpop],
        others: Sequence[py.expr],
    ) -> ast.Expression:
        """Each operand of a chain is computed once, and only if the tests before it hold."""
        place, kind = self.place(at), kinds[0]
        if len(kinds) == 1:
            return self._compared(at, left, kind, others[0])
        first, second = self.temporary(at), self.temporary(others[0])
        steps: list[ast.Statement] = [
            assign(first, left),
            assign(second, self.expression(others[0])),
        ]
        test = self._relation(at, first, kind, replace(second))
        rest = self._comparison(others[0], second, kinds[1:], others[1:])
        return ast.Computed(place, steps, ast.Binary(place, "and", test, rest))

    def _compared(
        self, at: py.expr, left: ast.Expression, kind: py.cmpop, right: py.expr
    ) -> ast.Expression:
        if isinstance(kind, py.In | py.NotIn) and isinstance(right, py.List | py.Set):
            right = py.copy_location(py.Tuple(right.elts), right)  # which needs no memory
        return self._relation(at, left, kind, self.expression(right))

    def _relation(
        self, at: py.expr, left: ast.Expression, kind: py.cmpop, right: ast.Expression
    ) -> ast.Expression:
        if isinstance(kind, py.In | py.NotIn):
            test = operation(self.place(at), "in", left, right)
            return test if isinstance(kind, py.In) else negation(test)
        return operation(self.place(at), self.symbol(at, kind), left, right)

    def _subscript(self, node: py.Subscript) -> ast.Expression:
        place, found = self.place(node), self.expression(node.value)
        match node.slice:
            case py.Slice(None, None, py.expr() as step) if self.value_of(step) == -1:
                return operation(place, "reversed", found)
            case py.Tuple(indices):
                pass
            case index:
                indices = [index]
        for index in indices:
            found = ast.Index(place, found, [self.expression(index)])
        return found

    def _attribute(self, node: py.Attribute, owner: ast.Expression, name: str) -> ast.Expression:
        if name not in ATTRIBUTES:
            raise self.error(
                node,
                f"ogc.jit knows no attribute '{name}', only {', '.join(ATTRIBUTES)}; call it if "
                "it is a method, and else pass it as an argument",
            )
        return operation(self.place(node), name, owner)


Body = Callable[[], list[ast.Statement]]
"""Reads what a loop runs."""
