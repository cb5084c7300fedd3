"""Which parameter each argument of a call goes to, and which target each value of an assignment."""

import ast as py
from collections.abc import Callable
from dataclasses import replace
from inspect import Signature, signature
from typing import Any

from ...errors import choices
from .. import syntax as ast
from .expressions import Expressions, assign


def arguments_of(r: Expressions, call: py.Call, like: Callable[..., Any]) -> dict[str, Any]:
    """The nodes that a call gives, by the parameters of `like`. A method's `self` is left out."""
    parameters = [each for each in signature(like).parameters.values() if each.name != "self"]
    names, called = [each.name for each in parameters], py.unparse(call.func)
    for keyword in call.keywords:
        if keyword.arg is None:
            raise r.refusal(keyword, py.Starred(keyword.value))
        if keyword.arg not in names:
            hint = choices(keyword.arg, names) if names else ""
            raise r.error(keyword, f"ogc.jit knows no argument '{keyword.arg}' of {called}{hint}")
    try:
        named = {str(keyword.arg): keyword.value for keyword in call.keywords}
        return dict(Signature(parameters).bind(*call.args, **named).arguments)
    except TypeError as error:
        raise r.error(call, f"{called}(): {error}") from None


def given(r: Expressions, node: py.expr | None) -> ast.Expression | None:
    """An argument that may be left out, or be `None`."""
    return None if node is None or r.value_of(node) is None else r.expression(node)


def option(r: Expressions, node: py.expr | None, default: Any) -> Any:
    """An argument that must be a constant of its default's type."""
    value = default if node is None else r.value_of(node)
    if node is not None and not isinstance(value, type(default)):
        raise r.error(node, f"this argument must be a constant, such as {default!r}")
    return value


def bind(r: Expressions, target: py.expr, value: ast.Expression) -> list[ast.Statement]:
    """`target = value`"""
    match target:
        case py.Name():
            return [assign(r.target(target), value)]
        case py.Tuple(targets) | py.List(targets):
            names = [r.temporary(each) for each in targets]
            steps = [
                step for t, n in zip(targets, names, strict=True) for step in bind(r, t, replace(n))
            ]
            return [ast.Unpack(r.place(target), names, value), *steps]
    return [ast.Assignment(r.place(target), element(r, target), "=", value)]


def element(r: Expressions, target: py.expr) -> ast.Index:
    if not isinstance(found := r.expression(target), ast.Index):
        raise r.error(target, "only a variable or an element of an array or a list can be assigned")
    return found
