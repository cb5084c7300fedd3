"""`for`, by what it runs over. Comprehensions and the functions that take them are loops too."""

import ast as py
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial, reduce

from .. import syntax as ast
from ..source import Place
from .binding import arguments_of, bind, given, option
from .constants import assigned_in
from .expressions import Body, Expressions, assign, operation
from .vocabulary import apply, prange

EDGE_LOOPS: dict[str, Callable[..., None]] = {
    "in_edges": lambda vertices=None, *, numbers=False, label="": None,
    "neighbors": lambda vertex: None,
    "out_edges": lambda vertices=None, *, numbers=False, label="": None,
}
Comprehension = py.GeneratorExp | py.ListComp | py.SetComp
Step = Callable[[ast.Expression], list[ast.Statement]]
"""What a loop does with each item."""


def loop(r: Expressions, target: py.expr, items: py.expr, body: Body) -> list[ast.Statement]:
    place = r.place(items)
    match items:
        case py.Call() if traversed(r, items):
            return [_traversal(r, target, items, body)]
        case py.Call(function, arguments, []) if r.value_of(function) is prange:
            if len(arguments) == 1:
                *setup, inner = _serial(r, target, arguments[0], body, by_index=True)
            else:
                *setup, inner = _range(r, target, items, body, backwards=False)
            if not isinstance(inner, ast.For | ast.ForEach):
                raise place.error("prange takes a range, a list, an array or a set")
            return [*setup, ast.ParFor(place, inner)]
    return _serial(r, target, items, body, by_index=False)


def _called(r: Expressions, node: py.expr) -> object:
    return r.value_of(node.func) if isinstance(node, py.Call) else None


def traversed(r: Expressions, items: py.expr) -> str | None:
    """The graph's method that a loop runs over, or for an apply on a set "vertices"."""
    match items:
        case py.Call(py.Attribute(_, method)) if method in EDGE_LOOPS:
            return method
    return "vertices" if _called(r, items) is apply else None


def _serial(
    r: Expressions, target: py.expr, items: py.expr, body: Body, *, by_index: bool
) -> list[ast.Statement]:
    """The loop is the last statement. `by_index` keeps its turns independent of each other."""
    if isinstance(items, py.Call):
        called = _called(r, items)
        if called is range:
            return _range(r, target, items, body, backwards=False)
        if called is reversed and [_called(r, each) for each in items.args] == [range]:
            assert isinstance(items.args[0], py.Call)
            return _range(r, target, items.args[0], body, backwards=True)
        if called is enumerate:
            return _enumerated(r, target, items, body, by_index=by_index)
        if called is zip:
            arguments_of(r, items, lambda first, *others, strict=False: None)
            is_strict = any(option(r, keyword.value, False) for keyword in items.keywords)
            return _side_by_side(r, target, items.args, body, lambda _, row: row, is_strict)
    sequence = r.expression(items)
    name, first = _name_for(r, target)
    return [ast.ForEach(r.place(items), name, sequence, [*first, *body()])]


def _name_for(r: Expressions, target: py.expr) -> tuple[ast.Name, list[ast.Statement]]:
    """A loop's variable, and the statements that hand it on to a target that is no name."""
    if isinstance(target, py.Name):
        return r.target(target), []
    name = r.temporary(target)
    return name, bind(r, target, replace(name))


def _range(
    r: Expressions, target: py.expr, call: py.Call, body: Body, *, backwards: bool
) -> list[ast.Statement]:
    place = r.place(call)
    arguments_of(r, call, lambda start, stop=None, step=None, /: None)
    zero, bounds = ast.Literal(place, 0), list(map(r.expression, call.args))
    bounds = [zero, *bounds] if len(bounds) == 1 else bounds
    if len(bounds) == 2 and not backwards:
        name, first = _name_for(r, target)
        return [ast.For(place, name, bounds[0], bounds[1], [*first, *body()])]
    start, stop, step, count, turn = (r.temporary(call) for _ in range(5))
    compute = partial(operation, place)
    values = [*bounds, ast.Literal(place, 1)][:3]
    length = compute("length of range", *map(replace, (start, stop, step)))
    setup = map(assign, (start, stop, step, count), [*values, length])
    number = replace(turn)
    if backwards:
        number = compute("-", compute("-", replace(count), ast.Literal(place, 1)), number)
    first = bind(r, target, compute("+", start, compute("*", number, step)))
    return [*setup, ast.For(place, turn, zero, count, [*first, *body()])]


def _enumerated(
    r: Expressions, target: py.expr, call: py.Call, body: Body, *, by_index: bool
) -> list[ast.Statement]:
    place, nodes = r.place(call), arguments_of(r, call, lambda iterable, start=0: None)
    if not isinstance(target, py.Tuple | py.List) or len(target.elts) != 2:
        raise r.error(target, "name both values, as in 'for i, item in enumerate(items)'")
    items, count, (number, item) = nodes["iterable"], r.temporary(call), target.elts
    setup = assign(count, given(r, nodes.get("start")) or ast.Literal(place, 0))

    def numbered(turn: ast.Name, row: list[ast.Expression]) -> list[ast.Expression]:
        return [operation(place, "+", count, turn) if "start" in nodes else turn, *row]

    if by_index:
        return [setup, *_side_by_side(r, target, [items], body, numbered, False)]
    if assigned_in([number]) & assigned_in([item]):  # the item is assigned last
        return [setup, *loop(r, item, items, body)]
    advance = assign(count, ast.Literal(place, 1), "+=")
    return [setup, *loop(r, item, items, lambda: [*bind(r, number, count), advance, *body()])]


def _side_by_side(
    r: Expressions,
    target: py.expr,
    sequences: Sequence[py.expr],
    body: Body,
    values: Callable[[ast.Name, list[ast.Expression]], list[ast.Expression]],
    is_strict: bool,
) -> list[ast.Statement]:
    """`values` gives the target its tuple, from an index and the sequences' items there."""
    place, turn, held = r.place(target), r.temporary(target), list(map(r.temporary, sequences))
    setup: list[ast.Statement] = list(map(assign, held, map(r.expression, sequences)))

    def length(pick: str) -> ast.Expression:
        lengths = [operation(place, "len", replace(name)) for name in held]
        return reduce(partial(operation, place, pick), lengths)

    if is_strict:
        differ = operation(place, "!=", length("min"), length("max"))
        setup.append(failure_if(differ, "the arguments of zip differ in length"))
    row: list[ast.Expression] = [ast.Index(n.place, replace(n), [replace(turn)]) for n in held]
    first = bind(r, target, ast.Tupled(place, values(replace(turn), row)))
    return [*setup, ast.For(place, turn, ast.Literal(place, 0), length("min"), [*first, *body()])]


def failure(place: Place, message: str) -> ast.Statement:
    return ast.Evaluate(place, operation(place, "fail", ast.Literal(place, message)))


def failure_if(test: ast.Expression, message: str) -> ast.Statement:
    return ast.If(test.place, test, [failure(test.place, message)], [])


def _traversal(r: Expressions, target: py.expr, call: py.Call, body: Body) -> ast.Traversal:
    method, graph = traversed(r, call) or "", None
    if method in EDGE_LOOPS and isinstance(call.func, py.Attribute):
        graph = r.expression(call.func.value)
    nodes = arguments_of(r, call, EDGE_LOOPS.get(method, apply))
    vertices = given(r, nodes.get("vertices"))
    label, is_numbered = option(r, nodes.get("label"), ""), option(r, nodes.get("numbers"), False)
    if not re.fullmatch(r"\w*", label, re.ASCII):
        raise r.error(nodes["label"], "a label has only ASCII letters, digits and underscores")
    targets: list[py.expr | None] = [target]
    if method == "neighbors":
        method, vertices, targets = "out_edges", r.expression(nodes["vertex"]), [None, target]
    elif method != "vertices":
        targets = [*target.elts] if isinstance(target, py.Tuple | py.List) else []
        if len(targets) - is_numbered not in (2, 3):
            gives = "'u, v, weight, edge'" if is_numbered else "'u, v' or 'u, v, weight'"
            hint = "" if is_numbered or len(targets) < 4 else "; numbers=True adds the edge"
            raise r.error(target, f"this loop gives {gives}{hint}")
        if is_numbered and len(targets) == 3:
            targets.insert(2, None)
    named = [_name_for(r, each) if each else (r.temporary(target), []) for each in targets]
    steps = [*(step for _, first in named for step in first), *body()]
    return ast.Traversal(
        r.place(call), method, graph, vertices, [n for n, _ in named], steps, label
    )


def _rename_variables(r: Expressions, node: Comprehension) -> None:
    """They are its own, except in its first sequence, which is computed outside of it."""
    own, outside = (
        assigned_in(g.target for g in node.generators),
        set(py.walk(node.generators[0].iter)),
    )
    names = {name: r.temporary(node, name).name for name in sorted(own)}
    for each in py.walk(node):
        if isinstance(each, py.Name) and each.id in own and each not in outside:
            r.renamed[each] = names[each.id]


def for_each(
    r: Expressions, items: py.expr, step: Step, *, as_test: bool = False
) -> list[ast.Statement]:
    """Of a comprehension, or of anything else that a `for` can run over."""
    if not isinstance(items, Comprehension):
        item = py.copy_location(py.Name("item", py.Load()), items)
        target: py.expr = py.copy_location(py.Name("item", py.Store()), items)
        items = py.copy_location(
            py.GeneratorExp(item, [py.comprehension(target, items, [], 0)]), items
        )
    element, read = items.elt, r.test if as_test else r.expression

    def nested(generators: Sequence[py.comprehension]) -> list[ast.Statement]:
        if not generators:
            return step(read(element))
        first = generators[0]

        def body() -> list[ast.Statement]:
            tests, steps = list(map(r.test, first.ifs)), nested(generators[1:])
            for test in reversed(tests):
                steps = list[ast.Statement]([ast.If(test.place, test, steps, [])])
            return steps

        return loop(r, first.target, first.iter, body)

    _rename_variables(r, items)
    return nested(items.generators)


def can_break(r: Expressions, items: py.expr) -> bool:
    """Whether the innermost loop of `for_each` is sure to run in order."""
    inner = items.generators[-1].iter if isinstance(items, Comprehension) else items
    calls = (node for node in py.walk(inner) if isinstance(node, py.Call))
    return all(
        traversed(r, c) in (None, "neighbors") and _called(r, c) is not prange for c in calls
    )


def selection(r: Expressions, node: py.SetComp) -> ast.Selection | None:
    """If it keeps some of the vertices that an apply comes to."""
    match node:
        case py.SetComp(
            py.Name(kept),
            [py.comprehension(target, py.Call() as call, tests)],
        ) if (method := traversed(r, call)) not in (None, "neighbors"):
            ends = (
                target.elts if isinstance(target, py.Tuple) and method != "vertices" else [target]
            )
            far_end = ends[min(method == "out_edges", len(ends) - 1)]
            if isinstance(far_end, py.Name) and far_end.id == kept:
                _rename_variables(r, node)
                traversal, place = _traversal(r, target, call, list), r.place(node)
                both = partial(ast.Binary, place, "and")
                test = reduce(both, map(r.test, tests)) if tests else ast.Literal(place, True)
                return ast.Selection(place, traversal, test)
    return None
