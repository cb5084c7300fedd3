"""The types of the algorithm language, and how a program's type names resolve to them."""

from collections.abc import Mapping
from typing import NamedTuple

from ..errors import choices
from . import syntax as ast


class Type(NamedTuple):
    """A scalar has only a kind. A container's `element` is the kind of scalar that it holds."""

    kind: str
    element: str = ""

    def __str__(self) -> str:
        return f"{self.kind}({self.element})" if self.element else self.kind

    @property
    def item(self) -> "Type":
        return Type(self.element)


BOOL, INT, UINT, INT64 = Type("bool"), Type("int"), Type("uint"), Type("int64")
FLOAT, DOUBLE, STRING = Type("float"), Type("double"), Type("string")
VERTEX, VERTEXSET, NOTHING = Type("Vertex"), Type("vertexset"), Type("nothing")
INTEGERS = (INT, UINT, INT64, VERTEX)
REALS = (FLOAT, DOUBLE)
NUMBERS = (*INTEGERS, *REALS)
SCALARS = (BOOL, *NUMBERS)

_BUILT_IN = {
    **{type_.kind: type_ for type_ in (BOOL, INT, UINT, INT64, FLOAT, DOUBLE, STRING)},
    "vertexsubset": VERTEXSET,
}


def limits(type_: Type) -> tuple[int, int] | tuple[float, float]:
    if type_ in REALS:
        return float("-inf"), float("inf")
    if type_ == UINT:
        return 0, 2**32 - 1
    return (-(2**63), 2**63 - 1) if type_ == INT64 else (-(2**31), 2**31 - 1)


def common(a: Type, b: Type) -> Type:
    """The type in which two numbers are combined. An `int64` holds every `int` and `uint`."""
    for wide in (DOUBLE, FLOAT):
        if wide in (a, b):
            return wide
    return INT64 if {a, b} & {UINT, INT64} else INT


class TypeNames:
    def __init__(self, module: ast.Module, overrides: Mapping[str, str]) -> None:
        """`overrides` gives some of the program's `type` aliases another meaning."""
        self._known = dict(_BUILT_IN)
        self._elements = {element.name for element in module.elements}
        self._vertex_element: str | None = None
        for declared in (*module.elements, *module.aliases):
            if declared.name in self._known:
                raise declared.place.error(f"there is already a type named '{declared.name}'")
            if isinstance(declared, ast.Name):
                self._known[declared.name] = VERTEX
            elif declared.name in overrides:
                self._known[declared.name] = _BUILT_IN[overrides[declared.name]]
            else:
                self._known[declared.name] = self.resolve(declared.type)

    def get(self, name: str) -> Type | None:
        return self._known.get(name)

    def resolve(self, node: ast.TypeName) -> Type:
        if node.element is None:
            if node.name not in self._known:
                valid = {*self._known, "vector", "vertexset", "edgeset", "priority_queue"}
                hint = choices(node.name, valid - {"vertexsubset"})
                raise node.place.error(f"unknown type '{node.name}'{hint}")
            return self._known[node.name]
        if node.name == "edgeset":
            return self._edgeset(node, node.element)
        self._expect_vertex(node.element)
        if node.name == "vertexset":
            return VERTEXSET
        if len(node.arguments) != 1:
            raise node.place.error(f"expected {node.name}{{{node.element.name}}}(type)")
        return self._holding(node, node.arguments[0], SCALARS if node.name == "vector" else NUMBERS)

    def _edgeset(self, node: ast.TypeName, element: ast.Name) -> Type:
        self._expect_element(element)
        if len(node.arguments) not in (2, 3):
            raise node.place.error("an edgeset lists its two ends, then perhaps a weight type")
        for end in node.arguments[:2]:
            self._expect_vertex(ast.Name(end.place, end.name))
        weighted = len(node.arguments) == 3
        return self._holding(node, node.arguments[2], NUMBERS) if weighted else Type("edgeset")

    def _holding(self, node: ast.TypeName, inner: ast.TypeName, valid: tuple[Type, ...]) -> Type:
        element = self.resolve(inner)
        if element not in valid:
            raise inner.place.error(f"'{node.name}' cannot hold {element}")
        return Type(node.name, (INT if element == VERTEX else element).kind)

    def _expect_element(self, name: ast.Name) -> None:
        if name.name not in self._elements:
            raise name.place.error(
                f"unknown element '{name.name}'; declare it with 'element {name.name} end'"
                + choices(name.name, self._elements)
            )

    def _expect_vertex(self, name: ast.Name) -> None:
        self._expect_element(name)
        self._vertex_element = self._vertex_element or name.name
        if name.name != self._vertex_element:
            raise name.place.error(
                f"a program has one kind of vertex, here '{self._vertex_element}', and only "
                "vertices have vectors, sets and queues"
            )
