"""How the names and the spellings of types in one program resolve."""

import math
from collections.abc import Mapping

from ..errors import CompileError, choices
from . import syntax as ast
from . import types
from .limits import MAX_ARRAY_LENGTH, MAX_NESTING
from .parser import parse_type
from .source import Source
from .types import EDGE, NUMBERS, SCALARS, VERTEX, VERTEXSET, Type

_BUILT_IN = {
    **{type_.kind: type_ for type_ in map(types.stored, (*SCALARS, types.STRING))},
    "vertexsubset": VERTEXSET,
}
_CONTAINERS = ("edgeset", "list", "priority_queue", "vector", "vertexset")


def _named_types(module: ast.Module) -> list[ast.TypeName]:
    parts = [module.aliases, module.globals, module.functions]
    return [node for node in ast.walk(parts) if isinstance(node, ast.TypeName)]


def _edge_elements(spelt: list[ast.TypeName]) -> set[str]:
    """Elements are declared alike. Those of edgesets are edges, unless they are also their ends."""
    edgesets = [node for node in spelt if node.name == "edgeset" and node.element]
    ends = {end.name for node in edgesets for end in node.arguments[:2]}
    return {node.element.name for node in edgesets if node.element} - ends


class TypeNames:
    def __init__(self, module: ast.Module, overrides: Mapping[str, str]) -> None:
        """`overrides` gives some of the program's `type` aliases another meaning."""
        spelt, self._globals = _named_types(module), module.globals
        self.assigned = ast.assigned_names(module.functions)
        """The names that some function assigns to. Only another global can be a constant."""
        self._known = dict(_BUILT_IN)
        self._elements = {element.name for element in module.elements}
        self._edge_elements = _edge_elements(spelt)
        self._vertex_element: str | None = None
        self.has_edge_vectors = any(self._is_edge_vector(node) for node in spelt)
        self.has_graphs = any(node.name == "edgeset" for node in spelt)
        names = {alias.name for alias in module.aliases}
        for name in sorted(overrides.keys() - names):
            raise CompileError(f"the program has no 'type {name}' to rebind{choices(name, names)}")
        files: dict[str, Source] = {}
        for declared in (*module.elements, *module.aliases):
            name, file = declared.name, declared.place.source
            meaning = self._meaning(declared, overrides)
            # A file that stands alone as well declares what its includer does.
            repeats = files.get(name, file) is not file and self._known[name] == meaning
            if name in self._known and not repeats:
                raise declared.place.error(f"there is already a type named '{name}'")
            self._known[name], files[name] = meaning, file

    def _meaning(self, declared: ast.Name | ast.Alias, overrides: Mapping[str, str]) -> Type:
        if isinstance(declared, ast.Name):
            return EDGE if declared.name in self._edge_elements else VERTEX
        if declared.name not in overrides:
            return self.resolve(declared.type)
        return self.resolve(parse_type(Source(f"<type {declared.name}>", overrides[declared.name])))

    def get(self, name: str) -> Type | None:
        return self._known.get(name)

    def resolve(self, node: ast.TypeName) -> Type:
        if node.name == "edgeset" and node.element:
            return self._edgeset(node, node.element)
        if node.name == "vertexset" and node.element:
            self._expect_vertex(node.element)
            return VERTEXSET
        if node.element or node.length or node.arguments:
            return self._container(node)
        if node.name not in self._known:
            valid = {*self._known, *_CONTAINERS} - {"vertexsubset"}
            raise node.place.error(f"unknown type '{node.name}'{choices(node.name, valid)}")
        return self._known[node.name]

    def _is_edge_vector(self, node: ast.TypeName) -> bool:
        return node.name == "vector" and (node.element and node.element.name) in self._edge_elements

    def _container(self, node: ast.TypeName) -> Type:
        kind = "array" if node.length else node.name
        if node.element and self._is_edge_vector(node):
            self._expect_element(node.element)
            kind = "edge_vector"
        elif node.element:
            self._expect_vertex(node.element)
        if len(node.arguments) != 1:
            raise node.place.error(f"a {node.name} holds one type, not {len(node.arguments)}")
        inner = node.arguments[0]
        item = self.resolve(inner)
        fits = item in NUMBERS if kind == "priority_queue" else item.scalar in SCALARS
        if not fits and kind != "list":
            raise inner.place.error(f"'{node.name}' cannot hold {item}")
        type_ = Type(kind, types.stored(item), self._length(node.length) if node.length else 0)
        if math.prod(type_.shape) > MAX_ARRAY_LENGTH:
            raise node.place.error(f"an array holds at most {MAX_ARRAY_LENGTH} numbers")
        if type_.depth > MAX_NESTING // 2:
            raise node.place.error(f"this type is nested more than {MAX_NESTING // 2} levels deep")
        return type_

    def _length(self, node: ast.Expression) -> int:
        value: ast.Expression | None = node
        if isinstance(node, ast.Name):
            given = (each.value for each in self._globals if each.name == node.name)
            value = None if node.name in self.assigned else next(given, None)
        if isinstance(value, ast.Literal) and type(value.value) is int and value.value > 0:
            return value.value
        raise node.place.error(
            "the length of an array is a positive whole number, or a global that holds one and "
            "is never assigned; a list can have any length"
        )

    def _edgeset(self, node: ast.TypeName, element: ast.Name) -> Type:
        self._expect_element(element)
        if len(node.arguments) not in (2, 3):
            raise node.place.error("an edgeset lists its two ends, then perhaps a weight type")
        for end in node.arguments[:2]:
            self._expect_vertex(ast.Name(end.place, end.name))
        if len(node.arguments) == 2:
            return Type("edgeset")
        if (weight := self.resolve(node.arguments[2])) not in NUMBERS:
            raise node.arguments[2].place.error(f"'edgeset' cannot hold {weight}")
        return Type("edgeset", types.stored(weight))

    def _expect_element(self, name: ast.Name) -> None:
        if name.name not in self._elements:
            raise name.place.error(
                f"unknown element '{name.name}'; declare it with 'element {name.name} end'"
                + choices(name.name, self._elements)
            )

    def _expect_vertex(self, name: ast.Name) -> None:
        self._expect_element(name)
        if name.name in self._edge_elements:
            raise name.place.error(
                f"only vertices have sets and queues, and '{name.name}' is edges"
            )
        self._vertex_element = self._vertex_element or name.name
        if name.name != self._vertex_element:
            raise name.place.error(
                f"a program has one kind of vertex, here '{self._vertex_element}'; its edges are "
                "the element that its edgesets name"
            )
