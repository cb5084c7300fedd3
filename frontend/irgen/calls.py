"""Calls of a program's own functions, and of those in C."""

from collections.abc import Sequence

from xdsl.dialects import func
from xdsl.dialects.builtin import i8, i32
from xdsl.ir import Attribute

from .. import syntax as ast
from ..types import BOOL, UINT, Type
from . import cells
from .scope import Array, Cell, Program, Scope, Signature, Value, ir_type


def c_type(type_: Type, *, result: bool = False) -> Attribute:
    """How an `extern` function takes or returns a scalar."""
    if type_ == BOOL:
        return i8 if result else i32
    return i32 if type_ == UINT else ir_type(type_)


def call_function(s: Scope, signature: Signature, arguments: Sequence[Value]) -> Value:
    """The arguments include the captured values."""
    if len(signature.results) > 1:
        name = signature.node.name
        raise s.place.error(f"'{name}' has several results, so only Python can call it")
    values = list(map(s.convert, arguments, [*signature.captures, *signature.parameters]))
    if signature.node.body is None:
        return _call_extern(s, signature, values)
    return next(iter(results_of_call(s, signature, values)), None) or s.no_value()


def results_of_call(s: Scope, signature: Signature, values: Sequence[Value]) -> list[Value]:
    """The caller makes room for a resulting array."""
    name, results = signature.node.name, signature.results
    passed = [_passed(s, value) if isinstance(value, Array) else None for value in values]
    room = [cells.new_local(s, type_) for type_ in results if type_.shape]
    operands = [c.locate()[0] if c else value.ir for c, value in zip(passed, values, strict=True)]
    operands += [cell.locate()[0] for cell in room]
    op = s.b.insert(func.CallOp(name, operands, [ir_type(t) for t in results if not t.shape]))
    for position, (copy, value) in enumerate(zip(passed, values, strict=True)):
        if copy and isinstance(value, Array) and value.cell and value.cell is not copy:
            if _may_change(s.program, signature, position):
                cells.write(s, value.cell, cells.read(s, copy))
    arrays, others = iter(room), iter(op.res)
    return [cells.read(s, next(arrays)) if t.shape else Value(t, next(others)) for t in results]


def _passed(s: Scope, array: Array) -> Cell:
    """An element is copied in and out, since the function might delete or move its storage."""
    return array.cell if array.cell and array.cell.is_variable else cells.copied(s, array)


def _variable_of(node: ast.Expression) -> str | None:
    while isinstance(node, ast.Index):
        node = node.base
    return node.name if isinstance(node, ast.Name) else None


def _may_change(program: Program, signature: Signature, position: int) -> bool:
    """Whether a function assigns to a parameter's elements, or hands it to one that does."""
    wanted = [(signature.node.name, position)]
    for function, at in wanted:
        node = program.functions[function].node
        names = [parameter.name for parameter in (*node.captures, *node.parameters)][at : at + 1]
        for each in ast.walk(node.body):
            if isinstance(each, ast.Assignment) and _variable_of(each.target) in names:
                return True
            if not isinstance(each, ast.Call | ast.Index):
                continue
            is_call = isinstance(each, ast.Call)
            callee = _variable_of(each.function if is_call else each.base)
            found = program.functions.get(callee or "")
            first = len(found.captures) if found and is_call else 0
            for i, given in enumerate(each.arguments if is_call else each.indices, first):
                if _variable_of(given) in names:
                    if not found and callee in ("atomicAdd", "writeMax", "writeMin") and i == 0:
                        return True
                    if found and (found.node.name, i) not in wanted:
                        wanted.append((found.node.name, i))
    return False


def _call_extern(s: Scope, signature: Signature, values: list[Value]) -> Value:
    operands = [s.b.cast(value.ir, c_type(value.type)) for value in values]
    results = [c_type(type_, result=True) for type_ in signature.results]
    op = s.b.insert(func.CallOp(signature.node.name, operands, results))
    if not results:
        return s.no_value()
    type_ = signature.results[0]
    if type_ == BOOL:
        return Value(BOOL, s.b.compare(op.res[0], "!=", 0))
    return Value(type_, s.b.cast(op.res[0], ir_type(type_), signed=False))
