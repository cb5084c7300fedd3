"""Run a loop over edges as four flat passes, of which only the last has a branch to mispredict.

    list    the rows of the next vertices that are to run
    copy    their edges into a batch, a vector at a time, whatever the degrees
    screen  the batch with vector comparisons, for the few edges that may change something
    run     the unchanged scalar body on those

Whether an entry is stale, where its row ends and whether an edge wins are all hard to predict. Here
each only moves a cursor or sets a bit, and the cache misses of a pass overlap. Where a test needs
no data at a vertex, as a window's, it already sifts the longer rows while they are copied.

An edge that is dropped has in effect run at the moment of its screening, and the others run later
than they would have. So this is legal wherever the edges may run in any order.
"""

from collections.abc import Mapping
from functools import partial

from xdsl.context import Context
from xdsl.dialects import scf
from xdsl.dialects.builtin import IntegerType, ModuleOp, i64
from xdsl.ir import Operation, SSAValue
from xdsl.passes import ModulePass
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern, op_type_rewrite_pattern

from ...dialects import graph, rt
from ...dialects.builder import Builder
from ...dialects.control_flow import named
from ...dialects.rt import SPAN
from ...dialects.schedule import LARGEST_BATCH
from ..analysis.hoisting import is_invariant
from ..emit import memory, vectors
from ..emit.adjacency import Read
from ..emit.batch import WIDTH, Batch, common_to_edges, edge_reads, row_of
from ..emit.edge_lists import each_list
from ..emit.parallel import knob_of
from ..emit.rows import MOST_ROWS, Rows
from ..emit.screen import Screen
from ..rewriting import copy, defined_in, enclosing, erase, move, rewrite

_BITS_PER_WORD = 64
_FEW_EDGES = 16
"""So many have run before the stores of the copy would have reached the screen."""


def _may_always_run(op: Operation, work: rt.WorkLoopOp) -> bool:
    vertex = work.body.block.args[0]
    if isinstance(op, graph.LoadOp):
        return op.index is vertex and not defined_in(op.ref, work)
    return isinstance(op, graph.OutEdgesOp | rt.PrefetchOp) or is_invariant(op)


def _leave_tests(loop: scf.ForOp, work: rt.WorkLoopOp) -> list[SSAValue]:
    """Moves the loop out of the `if`s that guard nothing else, and gives their conditions."""
    conditions = []
    while isinstance(test := loop.parent_op(), scf.IfOp) and not test.false_region.blocks:
        *ops, _ = test.true_region.ops
        if not all(op is loop or _may_always_run(op, work) for op in ops):
            break
        conditions.append(test.cond)
        move(Builder(test), ops)
        for row in (op for op in ops if isinstance(op, graph.OutEdgesOp)):
            # A vertex that fails the test must not cost the cache misses of its row.
            row.operands = [row.edges, Builder(row).select(test.cond, row.vertex, 0)]
        erase(test)
    return conditions


def _run_batch(b: Builder, loop: scf.ForOp, batch: Batch) -> None:
    verdicts, mask = memory.scratch(b, LARGEST_BATCH // _BITS_PER_WORD + 1), IntegerType(WIDTH)
    with b.if_(b.compare(batch.size, "<=", _FEW_EDGES)):
        memory.store(b, verdicts, i64, -1)
    with b.else_():
        batch.pad()
        with b.for_(0, batch.size, WIDTH) as first:
            kept = named(Screen(b, loop, batch.vectors(first)).kept, "kept")
            memory.store(b, memory.offset(b, verdicts, b.div(first, WIDTH), mask), mask, kept)
    with b.for_(0, batch.size, _BITS_PER_WORD) as first:
        word = memory.load(b, memory.offset(b, verdicts, b.div(first, _BITS_PER_WORD)), i64)
        present = b.min(b.sub(batch.size, first), _BITS_PER_WORD)
        beyond = b.sub(b.constant(_BITS_PER_WORD, i64), present)
        valid = b.shift_right(b.constant(-1, i64), beyond, signed=False)
        with vectors.each_lane(b, b.and_(word, valid)) as lane:
            reads, (*body, _) = edge_reads(loop), loop.body.ops
            copy(b, (op for op in body if op not in reads), batch.scalars(b.add(first, lane)))


def _run_rows(b: Builder, loop: scf.ForOp, rows: Rows, length: SSAValue) -> None:
    reads: dict[SSAValue, Read] = {read.results[0]: type(read) for read in edge_reads(loop)}
    count, edges = rows.take_all(b), row_of(loop).edges
    visit, keep = partial(rows.read, b), partial(rows.share_if_long, b)

    def sieve(row: Mapping[SSAValue, SSAValue]) -> SSAValue:
        return Screen(b, loop, row, gathers=False).kept

    sifts = Screen.tried(loop, [*rows.common, *reads], gathers=False).drops_by_test
    with each_list(
        b, edges, count, visit, rows.common, reads, length, keep, sieve if sifts else None
    ) as batch:
        _run_batch(b, loop, batch)


def _claim_in_parts(work: rt.WorkLoopOp, rows: Rows, most: SSAValue) -> None:
    """No more vertices at a time than there is room for rows."""
    span, (*claims, claimed) = work.span, work.claim.ops
    b = Builder(work)
    chunk_end, part_end = memory.Slot(b, i64, "chunk_end"), memory.Slot(b, i64, "part_end")
    for slot in (chunk_end, part_end):
        slot.set(0)
    b = chunk_end.b = part_end.b = Builder(claimed)
    begin, found = b.variable(part_end.get()), b.variable(b.flag(True), "found")
    with b.if_(b.compare(begin.value, "==", chunk_end.get())):
        move(b, claims)
        found.value = claimed.operands[0]
        with b.if_(found.value):
            begin.value = memory.field(b, span, SPAN.begin)
            chunk_end.set(memory.field(b, span, SPAN.end))
        with b.else_():
            found.value = rows.claim_shared(b)
    end = b.min(b.add(begin.value, most), chunk_end.get())
    part_end.set(end)
    memory.set_field(b, span, SPAN.begin, begin.value)
    memory.set_field(b, span, SPAN.end, end)
    claimed.operands = [found.value]


class BatchEdges(RewritePattern):
    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: scf.ForOp, rewriter: PatternRewriter) -> None:
        if graph.ANY_ORDER not in op.attributes or (work := enclosing(op, rt.WorkLoopOp)) is None:
            return
        conditions, length = _leave_tests(op, work), knob_of(work, "vectorize")
        rows = Rows(Builder(work), op, common_to_edges(op, work))
        rows.append(Builder(op), conditions)
        _claim_in_parts(work, rows, Builder(work).min(length, MOST_ROWS))
        # First, as what a thread claims next may depend on what its edges have done.
        _run_rows(Builder(next(iter(work.claim.ops)), op.location), op, rows, length)
        rewriter.erase(op)


class VectorizeEdges(ModulePass):
    name = "vectorize-edges"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        rewrite(op, BatchEdges(), scf.ForOp)
