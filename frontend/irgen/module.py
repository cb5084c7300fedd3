"""A whole program: its functions, the initializer of its globals, and its schedule."""

from collections.abc import Mapping
from itertools import chain
from typing import NamedTuple

from xdsl.dialects import func
from xdsl.dialects.builtin import ArrayAttr, ModuleOp, StringAttr, i1
from xdsl.ir import Block

from ...dialects import graph
from .. import syntax as ast
from ..includes import with_includes
from ..parsed import Parsed
from ..parser import parse
from ..plan import Plan, own_plan
from ..source import Place, Source
from ..type_names import TypeNames
from ..types import SCALARS, STRING
from . import cells
from .functions import define, finish, is_entry, passes_to_python
from .inferring.program import infer
from .schedules import attach_schedules
from .scope import Global, Program, Signature
from .statements import VECTORS, Statements


class Translation(NamedTuple):
    module: ModuleOp
    entries: dict[str, Signature]


def translate(
    source: Source, plan: Plan | None = None, aliases: Mapping[str, str] | None = None
) -> Translation:
    """`plan` replaces the program's own schedule, and `aliases` rebinds its `type` names."""
    source = with_includes(source)
    if isinstance(source, Parsed):
        program, functions, entry = infer(source)
        entries = {entry.node.name: entry}
    else:
        program, functions = _typed(source, aliases or {})
        entries = {name: each for name, each in program.functions.items() if is_entry(each.node)}
    attach_schedules(program, own_plan(source) if plan is None else plan)
    module = ModuleOp([*functions])
    if len(files := source.files) > 1:
        module.attributes[graph.SOURCES] = ArrayAttr(StringAttr(file.name) for file in files)
    return Translation(module, entries)


def _typed(source: Source, aliases: Mapping[str, str]) -> tuple[Program, list[func.FuncOp]]:
    tree = parse(source)
    _keep_outermost_main(tree, source)
    program = Program(TypeNames(tree, aliases))
    for node in tree.functions:
        _declare(program, node)
    functions = _initializers(program, tree, Place(source, 1, 1))
    return program, functions + [define(program, each) for each in program.functions.values()]


def _keep_outermost_main(tree: ast.Module, source: Source) -> None:
    """A file with a `main` of its own can thus include a whole program."""
    mains = [node for node in tree.functions if node.name == "main"]
    if any(node.place.source is source for node in mains):
        tree.functions = [
            node for node in tree.functions if node.name != "main" or node.place.source is source
        ]


def _declare(program: Program, node: ast.Function) -> None:
    if node.name in program.functions:
        raise node.place.error(f"there is already a function named '{node.name}'")
    groups = (node.captures, node.parameters, node.results)
    resolved = [[program.types.resolve(p.type) for p in group if p.type] for group in groups]
    for parameter, type_ in zip(chain(*groups), chain(*resolved), strict=True):
        if node.body is None and type_ not in (*SCALARS, STRING):
            raise parameter.place.error(
                f"an extern func takes and returns only numbers, bools and strings, not {type_}"
            )
        if is_entry(node) and not passes_to_python(type_, as_result=parameter in node.results):
            raise parameter.place.error(f"an export func cannot pass {type_} to or from Python")
    if node.name == "main" and any(groups):
        raise node.place.error("main takes no parameters and has no result; read argv[n] instead")
    if node.captures and (node.exported or node.body is None):
        raise node.place.error("an export func or an extern func cannot capture values")
    if node.exported and node.name.startswith("_"):
        raise node.place.error(f"an export func cannot be named '{node.name}', which Python uses")
    program.functions[node.name] = Signature(node, *resolved)


def _initializers(program: Program, tree: ast.Module, start: Place) -> list[func.FuncOp]:
    assigned_by_exports = ast.assigned_names([node for node in tree.functions if node.exported])
    block, functions, loaded = Block(), [], False
    s = Statements(program, block, start)
    for node in tree.globals:
        if node.name in program.globals or node.name in program.functions:
            raise node.place.error(f"'{node.name}' is already declared")
        type_ = node.type and program.types.resolve(node.type)
        is_vector = type_ is not None and type_.kind in VECTORS
        with s.at(node):
            if type_ and is_vector and node.value is None and node.name in assigned_by_exports:
                program.globals[node.name] = Global(type_)
            elif type_ and is_vector and not loaded:
                functions.append(
                    _waiting_vector(program, node, of_edges=type_.kind == "edge_vector")
                )
                s.b.insert(func.CallOp(program.after_load[-1], [], []))
            else:
                _initialize(s, node, constant=node.name not in program.types.assigned)
        loaded |= node.value is not None and program.globals[node.name].type.kind == "edgeset"
    return [*functions, finish(s, block, graph.INITIALIZER)]


def _initialize(s: Statements, node: ast.Declaration, *, constant: bool) -> None:
    value = s.initial_value(node)
    s.program.globals[node.name] = Global(value.type, value.constant if constant else None)
    if s.program.globals[node.name].constant is None:
        cells.write(s, cells.variable(value.type, s.global_ref(node.name, value.type)), value)


def _waiting_vector(program: Program, node: ast.Declaration, *, of_edges: bool) -> func.FuncOp:
    """A vector that is declared before any graph is made once its length is known."""
    block, name = Block(), f"{graph.INITIALIZER}.{node.name}"
    s = Statements(program, block, node.place)
    b = s.b
    made = b.value(graph.GlobalOp(f"{node.name}.made", i1))
    if of_edges:
        is_known = b.compare(b.value(graph.CountNumbersOp()), ">=", 0)
    else:
        is_known = b.value(graph.HasVerticesOp())
    with b.if_(b.and_(is_known, b.not_(b.value(graph.LoadOp(made))))):
        b.insert(graph.StoreOp(made, None, b.flag(True)))
        _initialize(s, node, constant=False)
    program.after_load.append(name)
    return finish(s, block, name)
