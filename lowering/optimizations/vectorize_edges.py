"""Collect edges in batches, and screen each batch sixteen edges at a time.

Most edges change nothing, and finding that out is a cache miss and a branch each. Gathers and
vector comparisons find the few that may, and the unchanged scalar body then runs on those alone. A
batch spans vertices, so its vectors are full whatever the degrees, and its cache misses overlap.

An edge that is dropped has in effect run at the moment of its gather, and the others run later than
they would have. So this is legal wherever the edges may run in any order.
"""

from xdsl.context import Context
from xdsl.dialects import scf
from xdsl.dialects.builtin import ModuleOp, i64
from xdsl.ir import SSAValue
from xdsl.passes import ModulePass
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern, op_type_rewrite_pattern

from ...dialects import graph, lanes, rt
from ...dialects.builder import Builder, bits
from ...dialects.schedule import LARGEST_BATCH
from ..emit import memory, vectors
from ..emit.adjacency import Adjacency
from ..emit.batch import Batch, columns_of, edge_reads
from ..emit.parallel import knob_of
from ..emit.screen import Screen
from ..rewriting import enclosing, rewrite

_BITS_PER_WORD = 64
_FEW_EDGES = 4


def _row(
    b: Builder, loop: scf.ForOp, first: SSAValue, mask: SSAValue, batch: Batch
) -> dict[SSAValue, SSAValue]:
    read: dict[SSAValue, SSAValue] = {
        op.results[0]: Adjacency(b, op.edges).read_lanes(type(op), first, mask)
        for op in edge_reads(loop)
    }
    return {
        value: read.get(value) or vectors.splat(b, value, bits(mask.type)) for value in batch.values
    }


def _collect(b: Builder, loop: scf.ForOp, first: SSAValue, batch: Batch) -> None:
    """Where a comparison alone rules out most of the edges, only the others enter the batch."""
    count = b.min(b.sub(loop.ub, first), lanes.WIDTH)
    present = vectors.first_lanes(b, count)
    row = _row(b, loop, first, present, batch)
    kept = Screen(b, loop, row, present, gathers=False).kept
    with b.if_(b.compare(vectors.count_lanes(b, kept), ">", _FEW_EDGES)):
        batch.append(row, count)
    with b.else_(), vectors.each_lane(b, kept) as lane:
        one = b.constant(1, i64)
        batch.append(_row(b, loop, b.add(first, lane), vectors.first_lanes(b, one, 2), batch), one)


def _drain(b: Builder, loop: scf.ForOp, batch: Batch) -> None:
    """The gathers come first and on their own, so that no mispredicted branch holds them up."""
    size, verdicts = batch.size(), memory.scratch(b, LARGEST_BATCH // _BITS_PER_WORD + 2)
    with b.for_(0, size, lanes.WIDTH) as first:
        present = vectors.first_lanes(b, b.min(b.sub(size, first), lanes.WIDTH))
        kept = Screen(b, loop, batch.vectors(first, present), present).kept
        slot = memory.offset(b, verdicts, b.div(first, lanes.WIDTH), vectors.MASK)
        memory.store(b, slot, vectors.MASK, kept)
    with b.for_(0, size, _BITS_PER_WORD) as first:
        word = memory.load(b, memory.offset(b, verdicts, b.div(first, _BITS_PER_WORD)), i64)
        beyond = b.sub(b.constant(_BITS_PER_WORD, i64), b.min(b.sub(size, first), _BITS_PER_WORD))
        valid = b.shift_right(b.constant(-1, i64), beyond, signed=False)
        with vectors.each_lane(b, b.and_(word, valid)) as lane:
            values, reads = batch.scalars(b.add(first, lane)), edge_reads(loop)
            for op in list(loop.body.ops)[:-1]:
                if op not in reads:
                    b.insert(op.clone(values))
    batch.clear()


class BatchEdges(RewritePattern):
    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: scf.ForOp, rewriter: PatternRewriter) -> None:
        if graph.ANY_ORDER not in op.attributes or (work := enclosing(op, rt.WorkLoopOp)) is None:
            return
        batch, full = Batch(Builder(work), columns_of(op, work)), knob_of(work, "vectorize")
        b = batch.b = Builder(op)
        # A short row needs no loop, and a wide load would also fetch the line of its unused lanes.
        degree = b.sub(op.ub, op.lb)
        with b.if_(b.and_(b.compare(degree, "<=", _FEW_EDGES), b.compare(batch.size(), "<", full))):
            present = vectors.first_lanes(b, degree, _FEW_EDGES)
            batch.append(_row(b, op, op.lb, present, batch), degree)
        with b.else_(), b.for_(op.lb, op.ub, lanes.WIDTH) as first:
            _collect(b, op, first, batch)
            with b.if_(b.compare(batch.size(), ">=", full)):
                _drain(b, op, batch)
        # What a thread claims next may depend on what its edges have done.
        b = batch.b = Builder(next(iter(work.claim.ops)), op.location)
        _drain(b, op, batch)
        rewriter.erase(op)


class VectorizeEdges(ModulePass):
    name = "vectorize-edges"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        rewrite(op, BatchEdges(), scf.ForOp)
