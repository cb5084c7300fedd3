"""Variables, assignments, loops and calls, in a function whose types are inferred."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from ....dialects import graph
from ... import syntax as ast
from ...limits import MAX_FUNCTIONS
from ...types import (
    BOOL,
    EDGE,
    EDGE_COUNT,
    INT,
    INTEGERS,
    NOTHING,
    SCALARS,
    UNKNOWN,
    VERTEX,
    VERTEX_COUNT,
    VERTEXSET,
    Type,
)
from .. import cells
from ..calls import results_of_call
from ..functions import define
from ..scope import Local, Program, Several, Signature, Value, hint
from ..statements import REDUCTIONS
from . import containers, elements, methods, traversals
from .operators import OF_NUMBERS, basic, extreme
from .sites import SMALL, Inference, Revised, Site, joined
from .values import FREED, SEQUENCES, Values, described

_RESULTS = "$results"


class Inferred(Values):
    def expression(self, node: ast.Expression) -> Value:
        if not isinstance(node, ast.Listed):
            return super().expression(node)
        with self.at(node):
            return containers.listed(self, node)

    def invocation(self, node: ast.Expression) -> Value:
        match node:
            case ast.Operation(_, "min=" | "max=", [ast.Index() as target, offer]):
                return elements.improve(self, target, node.name, offer)
            case ast.Operation(_, "bool", [operand]):
                return self.typed(operand, BOOL)
            case ast.Operation(_, name, operands) if name in OF_NUMBERS:
                return OF_NUMBERS[name](self, *map(self.scalar, operands))
            case ast.Operation():
                return containers.operation(self, node)
            case ast.MethodCall():
                return methods.method_call(self, node)
            case ast.Selection():
                return traversals.traversal(self, node.traversal, node.test)
            case ast.Tupled():
                return self.several([cells.snapshot(self, self.kept(each)) for each in node.items])
            case ast.Computed():
                with self.nested():
                    super().sequence(node.statements)
                    value = self.kept(node.value)
                    self._free_all_but(0)
                return value
        assert isinstance(node, ast.Call)
        return self._call(node)

    def statement(self, node: ast.Statement) -> None:
        match node:
            case ast.Declaration():
                self._declare(node, node.name, self._initial(node))
            case ast.Unpack():
                self._unpack(node)
            case ast.Assignment(_, ast.Name() as name):
                self._assign(node, name)
            case ast.Assignment(_, ast.Index() as target):
                elements.assign(self, node, target)
            case ast.Return(_, [value]):
                self._return_value(value)
            case ast.Traversal():
                self._hold(node.vertices, node.body)
                traversals.traversal(self, node)
            case ast.ForEach() as loop:
                self._for_each(loop, is_parallel=False)
            case ast.ParFor(_, ast.ForEach() as loop):
                self._for_each(loop, is_parallel=True)
            case ast.Evaluate(_, ast.Computed() | ast.Operation(_, "fail") as value):
                self.release(self.expression(value))
            case _:
                super().statement(node)

    def sequence(self, statements: Sequence[ast.Statement]) -> None:
        before = len(self.locals[-1])
        super().sequence(statements)
        if not self.node.exported or len(self.locals) > 1:  # the call's end frees the rest
            self._free_all_but(before)

    def _free_all_but(self, count: int) -> None:
        for name in reversed(list(self.locals[-1])[count:]):
            local = self.locals[-1].pop(name)
            if name in self.owners and not self.site(name).is_moved:
                self.b.insert(graph.DeleteOp(local.variable.value))

    def _widened(self, site: Site, value: Value, holder: str) -> Type:
        if site.type and site.type.kind != value.type.kind:
            for one, other in ((site.type, value.type), (value.type, site.type)):
                if other.kind in ("edge_vector", "vector"):
                    self.over(one, other.kind)
        if (wider := joined(site.type, value.type)) is None:
            both = f"{described(value.type)} here, and {described(site.type or NOTHING)}"
            raise self.place.error(f"{holder} is {both} elsewhere; it must keep to one type")
        return wider

    def _initial(self, node: ast.Declaration) -> Value:
        site = self.site(node.name)
        match node.value:
            case None:
                return self.zero(site.type or UNKNOWN)
            case ast.Operation(_, "queue", [_, _, ast.Name(_, vector), *_] as operands):
                is_private = not (site.is_shared or site.is_moved or vector in self.reassigned)
                self.priorities.add(vector)
                with self.at(node.value):
                    return containers.new_queue(self, *operands, is_private=is_private)
            case value:
                return self.storable(self.kept(value))

    def _declare(self, node: ast.Node, name: str, value: Value) -> None:
        site = self.site(name)
        site.type = self._widened(site, value, _spelt(name))
        value = self.convert(value, site.type)
        if value.temporary and value.type.kind in FREED and not (site.is_shared or site.in_memory):
            self.owners.add(name)
        if site.in_memory and not value.type.shape:
            ref = cells.copied(self, value).locate()[0]
            self.locals[-1][name] = Local(value.type, self.b.variable(ref), shared=True)
        else:
            cells.bind(self, node, name, value)

    def _unpack(self, node: ast.Unpack) -> None:
        whole, count = self.expression(node.value), len(node.names)
        if not isinstance(whole, Several) and whole.type.kind not in SEQUENCES:
            raise node.value.place.error(f"{described(whole.type)} cannot be unpacked")
        length = self.length(whole)
        if length.constant not in (None, count):
            raise node.place.error(f"expected {count} values, found {length.constant}")
        if length.constant is None:
            message = f"expected {count} values, found {{}}"
            self.b.check(self.b.compare(length.ir, "==", count), message, length.ir)
        for i, name in enumerate(node.names):
            item = self.item_of(whole, self.constant(i, INT))
            self._declare(name, name.name, self.storable(item))

    def _assign(self, node: ast.Assignment, target: ast.Name) -> None:
        name, local, site = target.name, self.local(target.name), self.site(target.name)
        if node.operator == "=":
            value = self.storable(self.kept(node.value))
        elif local.in_memory:  # as one step, since other threads may take theirs
            return self._reduce(node, target)
        else:
            combine = basic if node.operator in ("+=", "-=") else extreme
            value = combine(node.operator[:-1], self, *map(self.scalar, (target, node.value)))
        site.learn(type=self._widened(site, value, _spelt(name)))
        if site.type in SCALARS and local.type != site.type:
            return  # the next walk will do it
        if name in self.owners:
            if not value.temporary or local.in_memory:
                site.learn(is_shared=True)
            self.b.insert(graph.DeleteOp(local.variable.value))
        value = self.convert(value, local.type)
        if local.in_memory:
            cells.write(self, self.variable(target), value)
        else:
            local.variable.value = hint(value.ir, name)

    def _reduce(self, node: ast.Assignment, target: ast.Name) -> None:
        site, cell, operand = self.site(target.name), self.variable(target), self.scalar(node.value)
        result = elements.after_reduction(node.operator, cell.type, operand)
        site.learn(type=self._widened(site, result, _spelt(target.name)))
        change = self.reduction_operand(replace(node, value=self.built(operand)), cell.type)
        cells.write(self, cell, change, REDUCTIONS[node.operator])

    def numbers(self, left: ast.Expression, right: ast.Expression) -> tuple[Value, Value]:
        """The bounds of a range. One that ends at the number of vertices counts vertices."""
        first, last = self.number(left), self.number(right)
        counted = {VERTEX_COUNT: VERTEX, EDGE_COUNT: EDGE}.get(last.type)
        if counted and first.type in SMALL:
            return replace(first, type=counted), replace(last, type=counted)
        return super().numbers(self.built(first, left), self.built(last, right))

    def _hold(self, items: ast.Expression | None, body: list[ast.Statement]) -> None:
        """A loop still needs its items if its body gives their variable others."""
        if isinstance(items, ast.Name) and items.name in ast.assigned_names(body):
            self.site(items.name).learn(is_shared=True)

    def _for_each(self, node: ast.ForEach, *, is_parallel: bool) -> None:
        self._hold(node.items, node.body)
        place, items = node.place, self.storable(self.expression(node.items))
        zero, kind = ast.Literal(place, 0), items.type.kind
        if items.type == VERTEXSET and traversals.keeps_to_its_vertex(self, node):
            step = ast.Traversal(place, "vertices", None, None, [node.name], node.body)
            traversals.apply(self, step, None, items)
            return
        if is_parallel and items.type in INTEGERS:
            loop = ast.For(place, node.name, zero, self.built(items), node.body)
        elif kind in ("edge_vector", "vector"):
            at = ast.Name(place, f"{node.name.name}$at")
            item = ast.Declaration(
                place, node.name.name, None, ast.Index(place, self.built(items), [at])
            )
            loop = ast.For(place, at, zero, self.built(self.length(items)), [item, *node.body])
        elif kind in ("array", "list", "vertexset"):
            loop = replace(node, items=self.built(items))
        else:
            ways = {"edgeset": "graph.vertices()", "priority_queue": "queue.pop()"}
            advice = f"; loop over {ways[kind]}" if kind in ways else ""
            raise node.items.place.error(f"a loop cannot run over {described(items.type)}{advice}")
        super().statement(ast.ParFor(place, loop) if is_parallel else loop)
        if kind in ("edge_vector", "vector"):
            self.release(items)

    def _return_value(self, node: ast.Expression) -> None:
        priorities, self.priorities = self.priorities, set()
        whole, self.priorities = self.kept(node), priorities
        is_tuple = isinstance(whole, Several) and len(whole.items) > 1
        given = whole.items if isinstance(whole, Several) and is_tuple else [whole]
        values = [self.storable(each) for each in given if is_tuple or each.type != NOTHING]
        if len(values) != len(self.results):
            if self.site(_RESULTS).count is not None or len(self.results) > 1:
                counts = f"{len(values)} values here, and {len(self.results)} elsewhere"
                raise self.place.error(f"the function returns {counts}")
            self.site(_RESULTS).learn(count=len(values))
            raise Revised
        sites = [self.site((_RESULTS, i)) for i in range(len(values))]
        for site, value in zip(sites, values, strict=True):
            site.type = self._widened(site, value, "the result")
            if value.type.kind in FREED and not value.temporary:
                site.learn(is_shared=True)
        if any(site.type != result.type for site, result in zip(sites, self.results, strict=True)):
            raise Revised
        self.leave_with(
            [self.convert(v, r.type) for v, r in zip(values, self.results, strict=True)]
        )

    def _call(self, node: ast.Call) -> Value:
        assert isinstance(node.function, ast.Name)
        generic = self.inference.functions[node.function.name]
        values = [self.storable(self.expression(each)) for each in node.arguments]
        types = tuple(value.type for value in values)
        signature, sites = (
            specialised(self.inference, self.program, generic, types),
            self.inference.sites,
        )
        lent: list[Value] = []
        for argument, value, parameter in zip(
            node.arguments, values, generic.parameters, strict=True
        ):
            if sites[(generic.name, types), parameter.name].is_shared:
                self.handed_on(argument, value)
            else:
                lent.append(value)
        results = results_of_call(self, signature, values)
        for value in lent:
            self.release(value)
        for i, result in enumerate(results):
            if (
                result.type.kind in FREED
                and not sites[(generic.name, types), (_RESULTS, i)].is_shared
            ):
                results[i] = replace(result, temporary=True)
        return self.several(results) if len(results) > 1 else next(iter(results), self.no_value())


def _spelt(name: str) -> str:
    return f"'{spelling}'" if (spelling := ast.as_written(name)) else "this value"


def _apparent_results(function: ast.Function) -> int:
    """A recursive call needs their number before any `return` has been built."""
    returns = (node.values for node in ast.walk(function.body) if isinstance(node, ast.Return))
    counts = [len(v[0].items) if isinstance(v[0], ast.Tupled) else 1 for v in returns if v]
    return max(counts, default=0)


def specialised(
    inference: Inference, program: Program, generic: ast.Function, types: tuple[Type, ...]
) -> Signature:
    """The function for these types of parameters. The first one that is asked for is the entry."""
    key, built = (generic.name, types), inference.signatures
    if key not in built:
        if len(built) == MAX_FUNCTIONS:
            raise generic.place.error(f"the calls need more than {MAX_FUNCTIONS} functions")
        if (count := inference.sites[key, _RESULTS].count) is None:
            count = _apparent_results(generic)
        results = [inference.sites[key, (_RESULTS, i)].type or UNKNOWN for i in range(count)]
        name = f"{generic.name}.{len(built)}" if generic.name in program.functions else generic.name
        names = [ast.Parameter(generic.place, f"result${i}", None) for i in range(count)]
        node = replace(generic, name=name, results=names, exported=not built)
        built[key] = program.functions[name] = Signature(node, [], list(types), results)
        inference.built.append(define(program, built[key], partial(Inferred, inference, key, node)))
    return built[key]
