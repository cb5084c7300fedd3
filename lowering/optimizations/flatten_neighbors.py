"""Find the edges that pass a test without a branch, in a loop over the neighbours of many vertices.

    for v in vertices                       copy the next edges into a flat list
        for u in graph.neighbors(v)         test each, and set its bit if it passes
            if test(v, u) ... end           run the rest on those

On a sparse graph, a processor mispredicts both the end of the inner loop and the test, and that is
most of the time. The edges keep their order, so this is legal if the loops change nothing that the
test reads. A later test may now fail before an earlier edge does. So it is done only in a
concurrent `par_for`, which promises no order among its errors.
"""

from typing import NamedTuple

from xdsl.context import Context
from xdsl.dialects import arith, scf
from xdsl.dialects.builtin import ModuleOp, i64
from xdsl.ir import Operation, SSAValue
from xdsl.passes import ModulePass

from ...dialects import graph, rt
from ...dialects.builder import Builder, constant_of
from ...dialects.relations import Relation, relation_of
from ..analysis.effects import recursive_calls, written_places
from ..analysis.recomputing import only_reads
from ..analysis.sharing import runs_alone
from ..emit import vectors
from ..emit.batch import Batch, edge_reads
from ..emit.edge_lists import each_list
from ..rewriting import captured, copy, defined_in, enclosing, erase, find, hoist, walk

_BITS_PER_WORD = 64


class _Counted(NamedTuple):
    """A loop that counts up by 1, and carries nothing else."""

    op: Operation
    counter: SSAValue
    first: SSAValue
    last: SSAValue
    statements: list[Operation]


def _counted(op: Operation | None) -> _Counted | None:
    if isinstance(op, scf.ForOp) and not op.iter_args:
        return _Counted(op, op.body.block.args[0], op.lb, op.ub, list(op.body.ops)[:-1])
    if not isinstance(op, scf.WhileOp) or len(op.operands) != 1 or op.results[0].first_use:
        return None
    (*tests, test, condition), (*body, end) = op.before_region.ops, op.after_region.ops
    position, counter = op.before_region.block.args[0], op.after_region.block.args[0]
    step = end.operands[0].owner
    if (
        tests
        or relation_of(test) is not Relation.LT
        or test.operands[0] is not position
        or list(condition.operands) != [test.results[0], position]
        or not (isinstance(step, arith.AddiOp) and step.lhs is counter)
        or constant_of(step.rhs) != 1
        or defined_in(test.operands[1], op)
    ):
        return None
    return _Counted(
        op, counter, op.operands[0], test.operands[1], [o for o in body if o is not step]
    )


def _needed_for(users: list[Operation], ops: list[Operation]) -> list[Operation]:
    wanted, needed = {value for op in users for value in captured(op)}, []
    for op in reversed(ops):
        if wanted.intersection(op.results):
            needed.append(op)
            wanted.update(captured(op))
    return needed[::-1]


def _flatten(outer: _Counted, inner: scf.ForOp, edges: SSAValue, test: scf.IfOp) -> None:
    b, reads = Builder(outer.op), edge_reads(inner)
    tests = [op for op in inner.body.ops if op.is_before_in_block(test) and op not in reads]
    tests = [op for op in tests if not isinstance(op, rt.PollOp)]
    effects = list(test.true_region.ops)[:-1]
    used = (value for op in (*tests, test) for value in captured(op))
    common = [
        v for v in dict.fromkeys(used) if defined_in(v, outer.op) and not defined_in(v, inner)
    ]
    constants = [value for value in common if constant_of(value) is not None]
    common = [value for value in common if value not in constants]
    outside = {value: b.constant(constant_of(value) or 0, value.type) for value in constants}

    def visit(at: SSAValue) -> list[SSAValue]:
        values = {outer.counter: b.add(outer.first, b.cast(at, outer.first.type))}
        copy(b, (op for op in outer.statements[:-1] if not isinstance(op, rt.PollOp)), values)
        return [values[value] for value in (inner.lb, inner.ub, *common)]

    count = b.sub(b.cast(outer.last, i64), b.cast(outer.first, i64))
    columns: dict[SSAValue, type[graph.ArcRead]] = {op.results[0]: type(op) for op in reads}
    with each_list(b, edges, count, visit, common, columns) as batch:
        b.insert(rt.PollOp())
        size = batch.size
        with b.for_(0, size, _BITS_PER_WORD) as first:
            passing = b.variable(b.constant(0, i64), "passing")
            with b.for_(0, b.min(b.sub(size, first), _BITS_PER_WORD)) as bit:
                values = {**outside, **batch.scalars(b.add(first, bit))}
                copy(b, tests, values)
                passes = b.shift_left(b.cast(values[test.cond], i64), bit)
                passing.value = b.or_(passing.value, passes)
            with vectors.each_lane(b, passing.value) as bit:
                values = {**outside, **batch.scalars(b.add(first, bit))}
                copy(b, [*_needed_for(effects, tests), *effects], values)
    erase(outer.op)


def _reads_at(op: Operation, vertex: SSAValue) -> bool:
    """From a vector, which cannot fail."""
    is_load = isinstance(op, graph.LoadOp) and isinstance(op.ref.owner, graph.ElementsOp)
    return is_load and op.operands[-1] is vertex


def _try_to_flatten(inner: scf.ForOp) -> None:
    row, outer = inner.lb.owner, _counted(inner.parent_op())
    *_, test, _ = None, None, *inner.body.ops
    if not isinstance(row, graph.OutEdgesOp) or not isinstance(test, scf.IfOp) or outer is None:
        return
    if inner.iter_args or outer.statements[-1] is not inner or row.parent is not inner.parent:
        return
    if test.results or test.false_region.blocks or defined_in(row.edges, outer.op):
        return
    if not defined_in(test.cond, inner) or recursive_calls(outer.op):
        return
    written, reads = written_places(outer.op), edge_reads(inner)
    early = set(walk(outer.op)[1:]) - set(walk(test)) - {inner, *reads}
    early = {op for op in early if not isinstance(op, rt.PollOp | scf.ConditionOp)}
    changes_lists = any(isinstance(op, graph.ResizeOp | graph.DeleteOp) for op in walk(test))
    asks_storage = (graph.ItemsOp, graph.LengthOp, graph.ElementsOp)
    if not all(only_reads(op, written) for op in early) or (
        changes_lists and any(isinstance(op, asks_storage) for op in early)
    ):
        return
    arc = inner.body.block.args[0]
    per_vertex = (value for value in captured(inner) if defined_in(value, outer.op))
    if all(use.operation in reads for use in arc.uses) and all(map(Batch.can_hold, per_vertex)):
        hoist(inner, lambda op: op in early and _reads_at(op, row.vertex))
        _flatten(_counted(outer.op) or outer, inner, row.edges, test)


class FlattenNeighbors(ModulePass):
    name = "flatten-neighbors"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        for loop in find(op, scf.ForOp):
            if op.is_ancestor(loop) and runs_alone(loop) and not enclosing(loop, graph.Apply):
                _try_to_flatten(loop)
