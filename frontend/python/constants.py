"""What a function's names stand for, and the values that are known while it is read."""

import ast as py
import operator
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ...errors import CompileError, choices
from ..source import Place
from .definitions import Definition, definition_of

VARIES: Any = object()
"""Stands for a value that only the running function knows."""
ATTRIBUTES = ("num_edges", "num_vertices", "shape", "size")
"""Those that compiled code knows, of a graph or an array."""
PLAIN = (bool, int, float, str, type(None))

OPERATORS: dict[type[py.AST], tuple[str, Callable[..., Any]]] = {
    py.Add: ("+", operator.add),
    py.Sub: ("-", operator.sub),
    py.Mult: ("*", operator.mul),
    py.Div: ("/", operator.truediv),
    py.FloorDiv: ("//", operator.floordiv),
    py.Mod: ("%", operator.mod),
    py.Pow: ("**", operator.pow),
    py.LShift: ("<<", operator.lshift),
    py.RShift: (">>", operator.rshift),
    py.BitAnd: ("&", operator.and_),
    py.BitOr: ("|", operator.or_),
    py.BitXor: ("^", operator.xor),
    py.USub: ("negative", operator.neg),
    py.UAdd: ("positive", operator.pos),
    py.Invert: ("~", operator.invert),
    py.Not: ("not", operator.not_),
    py.Eq: ("==", operator.eq),
    py.NotEq: ("!=", operator.ne),
    py.Lt: ("<", operator.lt),
    py.LtE: ("<=", operator.le),
    py.Gt: (">", operator.gt),
    py.GtE: (">=", operator.ge),
}
_FOLDED_CALLS = (float, int, len, np.dtype, np.finfo, np.iinfo)
_LARGEST_FOLDED_EXPONENT = 2048


class Lookup(NamedTuple):
    """A value from outside the function, and the way to get it again."""

    fetch: Callable[[], object]
    value: object


def still_hold(lookups: Iterable[Lookup]) -> bool:
    try:
        for fetch, then in lookups:
            # By `repr`, 0.0 differs from -0.0, 1 from 1.0, and NaN not from itself.
            if (now := fetch()) is not then:
                if not isinstance(now, (*PLAIN, np.generic)) or repr(now) != repr(then):
                    return False
    except Exception:  # reading the function again will report it
        return False
    return True


def _item(owner: Any, key: Any) -> object:
    return owner[key]


def assigned_in(nodes: Iterable[py.AST]) -> set[str]:
    """Without the variables of comprehensions, which are their own."""
    every = [node for top in nodes for node in py.walk(top)]
    loops = (node.target for node in every if isinstance(node, py.comprehension))
    own = {node for target in loops for node in py.walk(target)}
    names = (node for node in every if isinstance(node, py.Name) and node not in own)
    return {node.id for node in names if isinstance(node.ctx, py.Store)}


class Constants:
    """The inside of one function."""

    def __init__(
        self, definition: Definition, nones: Iterable[str], is_data: Callable[[object], bool]
    ) -> None:
        """`nones` are the parameters that get `None`, and `is_data` tells arrays and graphs."""
        self.function, self.is_data = definition.__wrapped__, is_data
        self.source, self.node = definition_of(definition)
        listed = self.node.args
        self.parameters = [*listed.posonlyargs, *listed.args, *listed.kwonlyargs]
        self.variables = assigned_in(self.node.body) | {node.arg for node in self.parameters}
        self.renamed: dict[py.AST, str] = {}
        """The mentions of the variables of comprehensions, with their names in the syntax tree."""
        self.nones, self.maybe_nones = set(nones), set[str]()
        code = partial(getattr, self.function, "__code__")
        self.lookups: dict[str, Lookup] = {".code": Lookup(code, code())}
        self._lines, self._values = self.source.text.split("\n"), dict[py.AST, object]()

    def place(self, node: Any) -> Place:
        """An operation has that of its operator. Python counts columns in bytes."""
        line, start = node.lineno, node.col_offset
        if isinstance(node, py.BinOp):
            line, start = node.left.end_lineno or line, node.left.end_col_offset or start
        text = self._lines[line - 1].encode()
        if isinstance(node, py.BinOp) and (rest := text[start:].lstrip(b") \t")):
            start = len(text) - len(rest)
        return Place(self.source, line, len(text[:start].decode(errors="ignore")) + 1)

    def error(self, node: py.AST, message: str) -> CompileError:
        return self.place(node).error(message)

    def value_of(self, node: py.expr) -> Any:
        """`VARIES`, unless it is a constant. NumPy's scalars become Python's."""
        if node not in self._values:
            value = self._evaluate(node)
            self._values[node] = value.item() if isinstance(value, np.generic) else value
        return self._values[node]

    def _evaluate(self, node: py.expr) -> object:
        match node:
            case py.Constant(value):
                return value
            case py.Name() if node in self.renamed:
                pass
            case py.Name(name) if name not in self.variables:
                return self._watch(node, name, self._way_to(node))
            case py.Name(name) if name in self.nones:
                return None
            case py.Attribute(base, name):
                owner = self.value_of(base)
                is_compiled = name in (*ATTRIBUTES, "dtype") or callable(
                    getattr(type(owner), name, None)
                )
                if owner is not VARIES and not (is_compiled and self.is_data(owner)):
                    return self._watch(node, py.dump(node), partial(getattr, owner, name))
            case py.Subscript(base, index):
                owner, key = self.value_of(base), self.value_of(index)
                has_keys = isinstance(owner, Mapping | tuple) or isinstance(key, str)
                if has_keys and VARIES is not owner and VARIES is not key:
                    return self._watch(node, py.dump(node), partial(_item, owner, key))
            case py.Compare(left, [py.Is() | py.IsNot() as test], [py.Constant(None)]):
                return self._is_none(left) == isinstance(test, py.Is)
            case py.BoolOp(kind, operands):
                for value in map(self.value_of, operands):
                    if not isinstance(value, PLAIN):
                        return VARIES
                    if bool(value) == isinstance(kind, py.Or):
                        return value
                return self.value_of(operands[-1])
            case py.UnaryOp(kind, operand):
                return self._fold(kind, operand)
            case py.BinOp(left, kind, right) | py.Compare(left, [kind], [right]):
                return self._fold(kind, left, right)
            case py.Call(function, [given], []):
                called, value = self.value_of(function), VARIES
                if any(called is each for each in _FOLDED_CALLS):
                    value = self.value_of(given)
                if value is not VARIES and not self.is_data(value):
                    return self._fetched(node, partial(called, value))
        return VARIES

    def _is_none(self, node: py.expr) -> bool:
        if not isinstance(node, py.Name | py.Attribute | py.Subscript):
            raise self.error(node, "only a parameter or a constant can be None")
        if isinstance(node, py.Name) and node.id in self.maybe_nones:
            message = f"'{node.id}' is None on only some paths; give it a value such as -1 first"
            raise self.error(node, message)
        return self.value_of(node) is None

    def _fold(self, kind: py.AST, *nodes: py.expr) -> object:
        """What fails is left to the running function, which may never come to it."""
        values = list(map(self.value_of, nodes))
        if type(kind) not in OPERATORS or not all(isinstance(each, PLAIN) for each in values):
            return VARIES
        try:
            if isinstance(kind, py.Pow | py.LShift) and values[1] > _LARGEST_FOLDED_EXPONENT:
                return VARIES
            return OPERATORS[type(kind)][1](*values)
        except (ArithmeticError, TypeError, ValueError):
            return VARIES

    def _way_to(self, node: py.Name) -> Callable[[], object]:
        """Each call takes it, so it is as short as can be."""
        function, name = self.function, node.id
        outer, built_in = function.__globals__, function.__builtins__
        if name in (free := function.__code__.co_freevars):
            return partial(getattr, (function.__closure__ or ())[free.index(name)], "cell_contents")
        if name in outer:
            return partial(operator.getitem, outer, name)
        if name in built_in:
            return partial(outer.get, name, built_in[name])
        raise self.error(
            node, f"unknown name '{name}'{choices(name, [*self.variables, *outer, *built_in])}"
        )

    def _watch(self, node: py.AST, key: str, fetch: Callable[[], object]) -> object:
        if key not in self.lookups:
            self.lookups[key] = Lookup(fetch, self._fetched(node, fetch))
        return self.lookups[key].value

    def _fetched(self, node: py.AST, fetch: Callable[[], object]) -> object:
        try:
            return fetch()
        except Exception as error:
            is_told = isinstance(error, AttributeError)
            raise self.error(node, str(error) if is_told else repr(error)) from None
