"""One function: its parameters, its results and its body."""

from collections.abc import Callable

from xdsl.dialects import func
from xdsl.dialects.builtin import UnitAttr
from xdsl.ir import Block, Region, SSAValue

from ...dialects import graph
from .. import syntax as ast
from ..source import Place
from ..types import STRING, Type
from . import cells
from .calls import c_type
from .scope import Program, Signature, Value, ir_type, location
from .statements import Statements


def passes_to_python(type_: Type, *, as_result: bool) -> bool:
    if type_.kind == "list":
        return passes_to_python(type_.item, as_result=as_result)
    return type_.kind != "priority_queue" and not (as_result and type_ == STRING)


def is_entry(node: ast.Function) -> bool:
    return node.exported or (node.name == "main" and node.body is not None)


def define(
    program: Program,
    signature: Signature,
    walker: Callable[[Program, Block, Place], Statements] = Statements,
) -> func.FuncOp:
    node, inputs = signature.node, [*signature.captures, *signature.parameters]
    if node.body is None:
        results = [c_type(type_, result=True) for type_ in signature.results]
        op = func.FuncOp.external(node.name, list(map(c_type, inputs)), results)
        op.location = location(node.place)
        return op
    room = [type_ for type_ in signature.results if type_.shape]
    block = Block(arg_types=list(map(ir_type, [*inputs, *room])))
    s, arguments = walker(program, block, node.place), iter(block.args)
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
    op = finish(s, block, node.name, *(r.variable.value for r in s.results if not r.type.shape))
    if is_entry(node):
        op.attributes[graph.ENTRY] = UnitAttr()
    return op


def finish(s: Statements, block: Block, name: str, *results: SSAValue) -> func.FuncOp:
    s.b.insert(func.ReturnOp(*results))
    op = func.FuncOp(name, (block.arg_types, [result.type for result in results]), Region(block))
    op.location = s.b.location
    return op
