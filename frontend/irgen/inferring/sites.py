"""What is known of the variables, results and lists of a tree that names no types.

The walk builds IR on what it knows so far. When it learns better, such as that `total = 0` later
gets a float, it notes that and goes on as far as it can, to learn more. Then it starts again. What
is known only grows, so this ends.
"""

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass
from itertools import count
from typing import Any

from xdsl.dialects import func

from ... import syntax as ast
from ...source import Place
from ...types import (
    BOOL,
    DOUBLE,
    EDGE,
    EDGE_COUNT,
    FLOAT,
    INT,
    INT64,
    REALS,
    SCALARS,
    UNKNOWN,
    VERTEX,
    VERTEX_COUNT,
    Type,
    stored,
)
from ..scope import Signature

SMALL = (BOOL, INT, VERTEX, EDGE, VERTEX_COUNT, EDGE_COUNT, UNKNOWN)
"""Python's own integers, where they are known to fit in 32 bits."""


class Revised(Exception):
    """The walk has learnt something that it cannot go on without."""


@dataclass(eq=False)
class Site:
    """A variable, a result, a list, or an array that a call passes."""

    type: Type | None = None
    count: int | None = None
    """Of a function's results, if its `return`s do not show it."""
    in_memory: bool = False
    """An apply assigns to the variable."""
    is_shared: bool = False
    """Something else may hold the variable's container, so that is not freed with the variable."""
    is_moved: bool = False
    """Its last use hands its container on."""
    grows: bool = False
    """It is a list, whose items take the type of whatever is put in."""
    goes_by_use: bool = False
    written_at: Place | None = None
    has_news: bool = False
    """The IR of this walk rests on something that has turned out otherwise."""

    def learn(self, **facts: Any) -> None:
        if any(getattr(self, name) != fact for name, fact in facts.items()):
            was_blank = self.type in (None, UNKNOWN, Type("list", UNKNOWN))
            vars(self).update(facts, has_news=True)
            if was_blank and "type" in facts:  # going on would take it for an integer
                raise Revised


class Traced(Type):
    """A type that knows the list or the argument that it comes from. That is no part of it."""

    origin: Site
    is_copy: bool

    @staticmethod
    def of(type_: Type, origin: Site, *, is_copy: bool = False) -> "Traced":
        traced = Traced(*type_)
        traced.origin, traced.is_copy = origin, is_copy
        return traced


class Inference:
    """Of one program."""

    def __init__(self, functions: list[ast.Function]) -> None:
        self.functions = {function.name: function for function in functions}
        self.sites = defaultdict[Hashable, Site](Site)
        self._given_labels = {n.label for n in ast.walk(functions) if isinstance(n, ast.Traversal)}
        self.begin_walk()

    def begin_walk(self) -> None:
        self.signatures: dict[Hashable, Signature] = {}
        self.built: list[func.FuncOp] = []
        self._labels: dict[int, str] = {}

    def label_for(self, loop: ast.Traversal) -> str:
        """The first of s1, s2 and so on that is free."""
        taken = {*self._given_labels, *self._labels.values()}
        free = (label for number in count(1) if (label := f"s{number}") not in taken)
        return self._labels.setdefault(id(loop), next(free))

    def settle(self, argument: Site, kind: str) -> None:
        """An array is over the vertices or the edges. All that was inferred from it is void."""
        assert argument.type is not None
        argument.goes_by_use = False
        if argument.type.kind != kind:
            argument.type, argument.grows = argument.type._replace(kind=kind), False
            self.sites.clear()
            raise Revised


def as_item(type_: Type) -> Type:
    """In a list or an array, Python's integers take 64 bits. Vertices and edges take 32."""
    is_count = type_.scalar in (INT, VERTEX_COUNT, EDGE_COUNT)
    return type_.of_scalar(INT64) if is_count else type_


def joined(a: Type | None, b: Type) -> Type | None:
    """A type that holds the values of both, if there is one. Lists grow to it."""
    if a is None or UNKNOWN in (a, b):
        return b if a is None or a == UNKNOWN else a
    if a in SCALARS and b in SCALARS:
        return _wider(a, b)
    if (a.kind, a.length) != (b.kind, b.length):
        return None
    if a.kind not in ("array", "list"):
        return a if stored(a) == stored(b) else None
    if (item := joined(a.item, b.item)) is None:
        return None
    if a.kind == "array":
        return a._replace(element=item)
    result = Type("list", item)
    for each in (a, b):
        if not can_hold(each, item):
            return None
        if isinstance(each, Traced):
            result = Traced.of(result, each.origin, is_copy=each.is_copy)
    return result


def can_hold(container: Type, item: Type) -> bool:
    """Whether it has items of that type. A list that can grow to them does."""
    if isinstance(container, Traced) and (origin := container.origin).grows:
        if _comes_from(item, origin):
            return False
        wider = joined(origin.type and origin.type.item, as_item(item))
        origin.learn(type=Type("list", wider) if wider else origin.type)
        return wider is not None
    return stored(container.item) == stored(item)


def _comes_from(type_: Type | None, origin: Site) -> bool:
    """No type suits a list that holds itself."""
    is_it = isinstance(type_, Traced) and type_.origin is origin
    return is_it or (type_ is not None and _comes_from(type_.element, origin))


def _wider(a: Type, b: Type) -> Type:
    if a == b or BOOL in (a, b):
        return b if a == BOOL else a
    if a in REALS or b in REALS:
        return FLOAT if {a, b} == {FLOAT, INT} else DOUBLE
    if a in SMALL and b in SMALL:
        named = {a, b} & {VERTEX, EDGE}
        return named.pop() if len(named) == 1 else INT64 if named else INT
    return INT64
