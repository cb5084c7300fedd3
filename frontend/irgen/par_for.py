"""`par_for`, over a range or the items of a container."""

from collections.abc import Generator
from contextlib import contextmanager

from xdsl.dialects.builtin import i32, i64
from xdsl.ir import Block, Region, SSAValue

from ...dialects import graph
from .. import syntax as ast
from ..types import INT
from . import cells, loops, sequences
from .expressions import Expressions
from .scope import Local, Value

_MOST_ITERATIONS = 2**31 - 1


def par_for(s: Expressions, node: ast.For | ast.ForEach, body: loops.Body) -> None:
    if leaving := next(filter(ast.may_leave, node.body), None):
        raise leaving.place.error("'break' and 'return' cannot leave a par_for")
    if isinstance(node, ast.For):
        first, last = loops.bounds(s, node)
        with _iterations(s, node, _count(s, first, last)) as number:
            counter = s.b.cast(number, first.ir.type)
            counter = counter if first.constant == 0 else s.b.add(counter, first.ir)
            s.declare(node.counter, node.counter.name, Value(first.type, counter), fixed=True)
            body()
        return
    items = loops.sequence(s, node.items)
    with _iterations(s, node, sequences.size(s, items).ir) as number:
        if items.type.kind == "list" and not items.temporary:  # which the body may shorten
            item = cells.read(s, cells.in_list(s, items, Value(INT, number)))
            cells.bind(s, node.name, node.name.name, item, fixed=True)
        else:
            loops.bind_item(s, node.name, items, number)
        body()
    s.release(items)


def _count(s: Expressions, first: Value, last: Value) -> SSAValue:
    b = s.b
    if first.constant == 0 and last.ir.type == i32:
        return last.ir
    count = b.sub(b.cast(b.max(last.ir, first.ir), i64), b.cast(first.ir, i64))
    message = f"a par_for can have at most {_MOST_ITERATIONS} iterations"
    b.check(b.in_range(count, _MOST_ITERATIONS + 1), message)
    return b.cast(count, i32)


@contextmanager
def _iterations(
    s: Expressions, node: ast.For | ast.ForEach, count: SSAValue
) -> Generator[SSAValue]:
    """The outer variables that the body assigns to are in memory while the loop runs."""
    shared = {
        name: (local, cells.copied(s, Value(local.type, local.variable.value)))
        for name in sorted(ast.assigned_names(node.body))
        if isinstance(local := s.find(name), Local) and not (local.fixed or local.in_memory)
    }
    with s.b.inside(Block(arg_types=[i32])) as block, s.nested():
        for name, (local, cell) in shared.items():
            s.locals[-1][name] = Local(local.type, s.b.variable(cell.locate()[0]), shared=True)
        with s.nested():
            yield block.args[0]
        s.b.insert(graph.YieldOp())
    s.b.insert(graph.ParForOp(count, Region(block)))
    for local, cell in shared.values():
        local.variable.value = cells.read(s, cell).ir
