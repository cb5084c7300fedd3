"""Calls: of methods, of other compiled functions, and of what Python, `math` and NumPy provide."""

import ast as py
import math
from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import partial, reduce
from inspect import signature
from typing import Any

import numpy as np

from ...errors import choices
from .. import syntax as ast
from ..operations import ELEMENT_TYPES, MATHS
from ..source import Place
from . import loops
from .binding import arguments_of, given, option
from .constants import VARIES
from .definitions import Definition
from .expressions import Expressions, assign, negation, operation
from .vocabulary import Queue, apply, prange

Reader = Callable[[Expressions, py.Call], ast.Expression]


def invocation(r: Expressions, node: py.Call | py.ListComp | py.SetComp) -> ast.Expression:
    if isinstance(node, py.ListComp):
        return _collected("append", r, node)
    if isinstance(node, py.SetComp):
        return loops.selection(r, node) or _collected("add", r, node)
    called, spelling = r.value_of(node.func), py.unparse(node.func)
    if called is VARIES and isinstance(node.func, py.Attribute):
        return _method(r, node, node.func)
    if isinstance(called, Definition):
        return _compiled(r, node, called)
    if isinstance(called, Hashable) and called in _READERS:
        return _READERS[called](r, node)
    if called is VARIES:
        advice = "call a function that is defined outside, with @ogc.jit"
    elif isinstance(called, Hashable) and called in _INSTEAD:
        advice = _INSTEAD[called]
    elif getattr(called, "__module__", None) == r.function.__module__:
        advice = "decorate it with @ogc.jit"
    else:
        advice = "call it before the function and pass the result, or write a loop with @ogc.jit"
    raise r.error(node, f"ogc.jit cannot compile a call of {spelling}; {advice}")


def _compiled(r: Expressions, node: py.Call, called: Definition) -> ast.Expression:
    nodes, arguments, nones = arguments_of(r, node, called.__wrapped__), [], set[str]()
    for name, parameter in signature(called.__wrapped__).parameters.items():
        if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            continue  # reading the function will refuse it
        if (r.value_of(nodes[name]) if name in nodes else parameter.default) is None:
            nones.add(name)
        elif name in nodes:
            arguments.append(r.expression(nodes[name]))
        else:
            arguments.append(r.constant(node, parameter.default, f"the default of {name}"))
    function = ast.Name(r.place(node), r.program.name_of(called, frozenset(nones)))
    return ast.Call(function.place, function, arguments)


def _method(r: Expressions, node: py.Call, method: py.Attribute) -> ast.Expression:
    """What it does is known only with the type of its receiver."""
    name, receiver = method.attr, r.expression(method.value)
    place = r.place(node)
    if name in loops.EDGE_LOOPS:
        raise place.error(
            f"{name} is for a loop or a comprehension, as in 'for ... in graph.{name}(...)'"
        )
    if name == "extend" and len(node.args) == 1:
        steps = [extension(r, receiver, node.args[0])]
        return ast.Computed(place, steps, operation(place, "nothing"))
    if name == "astype":
        return _converted(r, node, receiver, arguments_of(r, node, lambda dtype: None)["dtype"])
    nodes = node.args
    if node.keywords:
        nodes = list(arguments_of(r, node, vars(Queue).get(name, lambda *_: None)).values())
    arguments = [each for each in map(partial(given, r), nodes) if each]
    return ast.MethodCall(place, receiver, name, arguments)


def extension(r: Expressions, list_: ast.Expression, items: py.expr) -> ast.Statement:
    """The items are listed first, since they may come from the list itself."""
    place, item = r.place(items), r.temporary(items)
    append = ast.Evaluate(place, ast.MethodCall(place, list_, "append", [replace(item)]))
    return ast.ForEach(place, item, _collected("append", r, items), [append])


def _plain(name: str, count: int, r: Expressions, node: py.Call) -> ast.Expression:
    arguments_of(r, node, lambda *_: None)
    if len(node.args) != count:
        called, plural = py.unparse(node.func), "s" * (count > 1)
        raise r.error(node, f"with ogc.jit, {called} takes {count} argument{plural}")
    return operation(r.place(node), name, *map(r.expression, node.args))


def _logarithm(r: Expressions, node: py.Call) -> ast.Expression:
    place, nodes = r.place(node), arguments_of(r, node, lambda x, base=None, /: None)
    logarithms = (operation(place, "log", r.expression(each)) for each in nodes.values())
    return reduce(partial(operation, place, "/"), logarithms)


def _folded(
    r: Expressions,
    items: py.expr,
    first: ast.Expression,
    step: Callable[[ast.Name, ast.Expression], list[ast.Statement]],
    *,
    as_test: bool = False,
) -> ast.Computed:
    """A variable that starts as `first`, after a step for each item."""
    result = r.temporary(items)
    steps = loops.for_each(r, items, lambda item: step(replace(result), item), as_test=as_test)
    return ast.Computed(result.place, [assign(result, first), *steps], result)


def _empty(method: str, place: Place) -> ast.Expression:
    """The list or the set that grows by that method."""
    return ast.Listed(place, []) if method == "append" else operation(place, "set")


def _collected(method: str, r: Expressions, items: py.expr) -> ast.Expression:
    place = r.place(items)

    def step(into: ast.Name, item: ast.Expression) -> list[ast.Statement]:
        return [ast.Evaluate(place, ast.MethodCall(place, into, method, [item]))]

    return _folded(r, items, _empty(method, place), step)


def _container(method: str, r: Expressions, node: py.Call) -> ast.Expression:
    items = arguments_of(r, node, lambda iterable=None, /: None).get("iterable")
    return _collected(method, r, items) if items else _empty(method, r.place(node))


def _sum(r: Expressions, node: py.Call) -> ast.Expression:
    nodes = arguments_of(r, node, lambda iterable, /, start=0: None)
    start = given(r, nodes.get("start")) or ast.Literal(r.place(node), 0)
    return _folded(r, nodes["iterable"], start, lambda total, item: [assign(total, item, "+=")])


def _quantifier(decisive: bool, r: Expressions, node: py.Call) -> ast.Expression:
    """`any` or `all`. Loops that a `break` cannot end go on, without computing their items."""
    place, items = r.place(node), arguments_of(r, node, lambda iterable, /: None)["iterable"]

    def step(found: ast.Name, test: ast.Expression) -> list[ast.Statement]:
        is_open = negation(found) if decisive else found
        decides = ast.Binary(place, "and", is_open, test if decisive else negation(test))
        steps: list[ast.Statement] = [assign(found, ast.Literal(place, decisive))]
        if loops.can_break(r, items):
            steps.append(ast.Break(place))
        return [ast.If(place, decides, steps, [])]

    return _folded(r, items, ast.Literal(place, not decisive), step, as_test=True)


def _extreme(name: str, r: Expressions, node: py.Call) -> ast.Expression:
    place, nodes = r.place(node), arguments_of(r, node, lambda first, /, *more, default=0: None)
    if nodes.get("more"):
        return reduce(partial(operation, place, name), map(r.expression, node.args))
    is_first, item = r.temporary(node), r.temporary(node)

    def step(best: ast.Name, value: ast.Expression) -> list[ast.Statement]:
        take = [assign(best, replace(item)), assign(is_first, ast.Literal(place, False))]
        improve = assign(best, replace(item), f"{name}=")
        return [assign(item, value), ast.If(place, replace(is_first), [*take], [improve])]

    start = given(r, nodes.get("default")) or ast.Literal(place, 0)
    found = _folded(r, nodes["first"], start, step)
    found.statements.insert(0, assign(is_first, ast.Literal(place, True)))
    if "default" not in nodes:
        found.statements.append(loops.failure_if(is_first, f"{name}() of an empty sequence"))
    return found


def _element(r: Expressions, dtype: py.expr | None) -> list[ast.Expression]:
    """An operand that has the type that `dtype=` names."""
    if dtype is None or (value := r.value_of(dtype)) is None:
        return []
    place = r.place(dtype)
    if value is VARIES and isinstance(dtype, py.Attribute) and dtype.attr == "dtype":
        return [operation(place, "element of", r.expression(dtype.value))]
    try:
        name = np.dtype(value).name
    except TypeError:
        name = py.unparse(dtype)
    if name not in ELEMENT_TYPES:
        raise place.error(f"ogc.jit has no arrays of {name}{choices('', ELEMENT_TYPES)}")
    return [operation(place, name, ast.Literal(place, 0))]


def _filled(name: str, fill: float | None, r: Expressions, node: py.Call) -> ast.Expression:
    if fill is None:
        nodes = arguments_of(r, node, lambda shape, fill_value, dtype=None: None)
    else:
        nodes = arguments_of(r, node, lambda shape, dtype=None: None)
    place, shape = r.place(node), r.expression(nodes["shape"])
    value = r.expression(nodes["fill_value"]) if fill is None else ast.Literal(place, fill)
    return operation(place, name, shape, value, *_element(r, nodes.get("dtype")))


def _converted(
    r: Expressions, node: py.Call, items: ast.Expression, dtype: py.expr | None
) -> ast.Expression:
    return operation(r.place(node), "array", items, *_element(r, dtype))


def _array(r: Expressions, node: py.Call) -> ast.Expression:
    nodes = arguments_of(r, node, lambda object, dtype=None: None)
    return _converted(r, node, r.expression(nodes["object"]), nodes.get("dtype"))


def _arange(r: Expressions, node: py.Call) -> ast.Expression:
    nodes = arguments_of(r, node, lambda stop, *, dtype=None: None)
    stop = r.expression(nodes["stop"])
    return operation(r.place(node), "arange", stop, *_element(r, nodes.get("dtype")))


def _as_method(name: str, r: Expressions, node: py.Call) -> ast.Expression:
    receiver = arguments_of(r, node, lambda a: None)["a"]
    return ast.MethodCall(r.place(node), r.expression(receiver), name, [])


def _queue(r: Expressions, node: py.Call) -> ast.Expression:
    place, nodes = r.place(node), arguments_of(r, node, Queue)
    order = ast.Literal(
        r.place(nodes.get("order", node)), option(r, nodes.get("order"), "lower_first")
    )
    coarsen = ast.Literal(place, option(r, nodes.get("coarsen"), False))
    priorities, start = r.expression(nodes["priorities"]), given(r, nodes.get("start"))
    return operation(place, "queue", coarsen, order, priorities, *filter(None, [start]))


_FILLS = {"empty": 0.0, "full": None, "ones": 1.0, "zeros": 0.0}
_READERS: dict[Any, Reader] = {
    **{getattr(math, name): partial(_plain, name, count) for name, count in MATHS.items()},
    **{getattr(np, name): partial(_plain, name, 1) for name in ELEMENT_TYPES},
    **{getattr(np, name): partial(_plain, name, 1) for name in ("abs", "exp", "log", "sqrt")},
    **{getattr(np, name): partial(_plain, name, 1) for name in ("isfinite", "isinf", "isnan")},
    **{getattr(np, name): partial(_as_method, name) for name in ("copy", "max", "min", "sum")},
    **{each: partial(_plain, each.__name__, 1) for each in (abs, bool, int, len, reversed, round)},
    **{each: partial(_extreme, each.__name__) for each in (max, min)},
    **{getattr(np, name): partial(_filled, "full", fill) for name, fill in _FILLS.items()},
    **{getattr(np, f"{name}_like"): partial(_filled, "full like", _FILLS[name]) for name in _FILLS},
    all: partial(_quantifier, False),
    any: partial(_quantifier, True),
    divmod: partial(_plain, "divmod", 2),
    float: partial(_plain, "float64", 1),
    list: partial(_container, "append"),
    math.log: _logarithm,
    np.arange: _arange,
    np.array: _array,
    np.maximum: partial(_plain, "max", 2),
    np.minimum: partial(_plain, "min", 2),
    pow: partial(_plain, "**", 2),
    range: lambda r, node: _collected("append", r, node),
    set: partial(_container, "add"),
    sum: _sum,
    Queue: _queue,
}
_INSTEAD: dict[Any, str] = {
    **dict.fromkeys((apply, enumerate, prange, zip), "use it as what a 'for' runs over"),
    dict: "use an array over the vertices, such as np.zeros makes",
    isinstance: "the function is compiled anew for each type of its arguments",
    np.asarray: "use np.array, which copies",
    print: "use it as a statement",
    sorted: "take the vertices from an ogc.Queue, or sort the result after the call",
}
