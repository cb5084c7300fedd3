"""A function and all that it calls, as the syntax trees of one program."""

import hashlib
import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from ...errors import CompileError
from .. import syntax as ast
from ..limits import MAX_FUNCTIONS, MAX_INCLUDED_FILES
from ..parsed import Parsed
from ..source import Place, Source
from .constants import Lookup, still_hold
from .definitions import Definition
from .statements import Statements
from .variables import declare_variables

_RESERVED = {"main", *vars(math)}
"""The compiler gives these a meaning."""


class Reading(NamedTuple):
    program: Parsed
    data: dict[str, object]
    """The global arrays and graphs by their spelling. Each call passes them as they are then."""
    lookups: list[Lookup]

    def is_current(self) -> bool:
        return still_hold(self.lookups)


class _Program:
    def __init__(self, is_data: Callable[[object], bool]) -> None:
        self._is_data = is_data
        self.data: dict[str, object] = {}
        self.wanted: list[tuple[Definition, frozenset[str]]] = []
        self.names: list[str] = []

    def is_data(self, value: object) -> bool:
        return self._is_data(value)

    def parameter_for(self, value: object, spelling: str) -> str:
        known = (name for name, each in self.data.items() if each is value)
        name = next(known, f"{spelling}$global{len(self.data)}")
        self.data[name] = value
        return name

    def name_of(self, definition: Definition, nones: frozenset[str]) -> str:
        if (definition, nones) not in self.wanted:
            name = definition.__wrapped__.__code__.co_name
            name = name if name.isascii() else "function"
            is_taken = name in self.names or name in _RESERVED
            self.names.append(f"{name}${len(self.names)}" if is_taken else name)
            self.wanted.append((definition, nones))
        return self.names[self.wanted.index((definition, nones))]


def _function(r: Statements, name: str) -> ast.Function:
    if starred := r.node.args.vararg or r.node.args.kwarg:
        raise r.error(starred, "ogc.jit cannot compile *args or **kwargs; name each parameter")
    given = (each for each in r.parameters if each.arg not in r.nones)
    parameters = [ast.Parameter(r.place(each), each.arg, None) for each in given]
    return ast.Function(r.place(r.node), name, [], parameters, [], r.block(r.node.body), False)


def read(entry: Definition, nones: frozenset[str], is_data: Callable[[object], bool]) -> Reading:
    """`nones` are the parameters that get `None`, and `is_data` tells arrays and graphs."""
    program, functions, lookups = _Program(is_data), list[ast.Function](), list[Lookup]()
    files: dict[str, Source] = {}
    program.name_of(entry, nones)
    for (definition, its_nones), name in zip(program.wanted, program.names, strict=True):
        r = Statements(program, definition, its_nones)
        functions.append(_function(r, name))
        lookups += r.lookups.values()
        files.setdefault(r.source.name, r.source)
        if len(functions) > MAX_FUNCTIONS or len(files) > MAX_INCLUDED_FILES:
            limits = f"{MAX_FUNCTIONS} functions, in {MAX_INCLUDED_FILES} files"
            raise CompileError(f"a program has at most {limits}", r.source.name)
    for function in functions:
        function.parameters += [ast.Parameter(function.place, n, None) for n in program.data]
        for call in [node for node in ast.walk(function.body) if isinstance(node, ast.Call)]:
            call.arguments += [ast.Name(call.place, name) for name in program.data]
        declare_variables(function)
    own, *others = files.values()
    digest = hashlib.sha256(ascii(list(_words(functions, list(files)))).encode()).hexdigest()
    parsed = Parsed(
        own.name,
        own.text,
        tuple(others),
        functions=functions,
        digest=digest,
        num_globals=len(program.data),
    )
    return Reading(parsed, program.data, lookups)


def _words(tree: object, files: list[str]) -> Iterator[object]:
    """All that the code depends on. That has positions, for errors, but not the files' names."""
    if isinstance(tree, Place):
        yield files.index(tree.source.name), tree.line, tree.column
    elif isinstance(tree, ast.Node | list):
        parts = tree if isinstance(tree, list) else vars(tree).values()
        yield type(tree).__name__, len(parts)
        for part in parts:
            yield from _words(part, files)
    else:
        yield tree
