"""A whole program: its functions, the initializer of its globals, and its schedule."""

from collections.abc import Mapping
from typing import NamedTuple

from xdsl.dialects import func
from xdsl.dialects.builtin import ArrayAttr, ModuleOp, StringAttr, UnitAttr, i1
from xdsl.ir import Block, Region, SSAValue

from ...dialects import graph
from .. import syntax as ast
from ..includes import with_includes
from ..parser import parse
from ..plan import Plan, own_plan
from ..source import Place, Source
from ..type_names import TypeNames
from ..types import SCALARS, STRING, Type
from . import cells
from .calls import c_type
from .schedules import attach_schedules
from .scope import Global, Program, Signature, Value, ir_type, location
from .statements import VECTORS, Statements


class Translation(NamedTuple):
    module: ModuleOp
    entries: dict[str, Signature]


def translate(
    source: Source, plan: Plan | None = None, aliases: Mapping[str, str] | None = None
) -> Translation:
    """`plan` replaces the program's own schedule, and `aliases` rebinds its `type` names."""
    source = with_includes(source)
    tree = parse(source)
    _keep_outermost_main(tree, source)
    program = Program(TypeNames(tree, aliases or {}))
    for node in tree.functions:
        _declare(program, node)
    functions = _initializers(program, tree, Place(source, 1, 1))
    functions += [_define(program, signature) for signature in program.functions.values()]
    attach_schedules(program, own_plan(source) if plan is None else plan)
    entries = {name: found for name, found in program.functions.items() if _is_entry(found.node)}
    module = ModuleOp([*functions])
    if len(files := source.files) > 1:
        module.attributes[graph.SOURCES] = ArrayAttr(StringAttr(file.name) for file in files)
    return Translation(module, entries)


def _keep_outermost_main(tree: ast.Module, source: Source) -> None:
    """A file with a `main` of its own can thus include a whole program."""
    mains = [node for node in tree.functions if node.name == "main"]
    if any(node.place.source is source for node in mains):
        tree.functions = [
            node for node in tree.functions if node.name != "main" or node.place.source is source
        ]


def _passes_to_python(type_: Type, *, as_result: bool) -> bool:
    if type_.kind == "list":
        return _passes_to_python(type_.item, as_result=as_result)
    return type_.kind != "priority_queue" and not (as_result and type_ == STRING)


def _is_entry(node: ast.Function) -> bool:
    return node.exported or (node.name == "main" and node.body is not None)


def _declare(program: Program, node: ast.Function) -> None:
    if node.name in program.functions:
        raise node.place.error(f"there is already a function named '{node.name}'")
    groups = (node.captures, node.parameters, node.results)
    for parameter in (parameter for group in groups for parameter in group):
        type_ = program.types.resolve(parameter.type)
        if node.body is None and type_ not in (*SCALARS, STRING):
            raise parameter.place.error(
                f"an extern func takes and returns only numbers, bools and strings, not {type_}"
            )
        if _is_entry(node) and not _passes_to_python(type_, as_result=parameter in node.results):
            raise parameter.place.error(f"an export func cannot pass {type_} to or from Python")
    if node.name == "main" and any(groups):
        raise node.place.error("main takes no parameters and has no result; read argv[n] instead")
    if node.captures and (node.exported or node.body is None):
        raise node.place.error("an export func or an extern func cannot capture values")
    if node.exported and node.name.startswith("_"):
        raise node.place.error(f"an export func cannot be named '{node.name}', which Python uses")
    resolved = ([program.types.resolve(p.type) for p in group] for group in groups)
    program.functions[node.name] = Signature(node, *resolved)


def _define(program: Program, signature: Signature) -> func.FuncOp:
    node, inputs = signature.node, [*signature.captures, *signature.parameters]
    if node.body is None:
        results = [c_type(type_, result=True) for type_ in signature.results]
        op = func.FuncOp.external(node.name, list(map(c_type, inputs)), results)
        op.location = location(node.place)
        return op
    room = [type_ for type_ in signature.results if type_.shape]
    block = Block(arg_types=list(map(ir_type, [*inputs, *room])))
    s, arguments = Statements(program, block, node.place), iter(block.args)
    for parameter, type_ in zip([*node.captures, *node.parameters], inputs, strict=True):
        s.declare(parameter, parameter.name, Value(type_, next(arguments)))
    for result, type_ in zip(node.results, signature.results, strict=True):
        value = s.zero(type_)
        if type_.shape:
            cells.write(s, cells.variable(type_, ref := next(arguments)), value)
            value = Value(type_, ref)
        s.results.append(s.declare(result, result.name, value))
    early = node.body[:-1] if node.body and isinstance(node.body[-1], ast.Return) else node.body
    if any(ast.may_leave(statement, (ast.Return,)) for statement in early):
        s.running[0] = s.b.variable(s.b.flag(True), "running")
    s.sequence(node.body)
    op = _finish(s, block, node.name, *(r.variable.value for r in s.results if not r.type.shape))
    if _is_entry(node):
        op.attributes[graph.ENTRY] = UnitAttr()
    return op


def _finish(s: Statements, block: Block, name: str, *results: SSAValue) -> func.FuncOp:
    s.b.insert(func.ReturnOp(*results))
    op = func.FuncOp(name, (block.arg_types, [result.type for result in results]), Region(block))
    op.location = s.b.location
    return op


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
    return [*functions, _finish(s, block, graph.INITIALIZER)]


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
    return _finish(s, block, name)
