"""Choose the loops over edges that `vectorize-edges` will batch: those where a screen would pay.

The others lose their mark. This is a pass of its own because prefetching must know the choice, and
must run while the loops still show what they read.
"""

from xdsl.context import Context
from xdsl.dialects import scf
from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern, op_type_rewrite_pattern

from ...dialects import graph, rt
from ..analysis.hoisting import is_invariant, is_speculable
from ..emit.batch import Batch, common_to_edges, edge_reads, row_of
from ..emit.screen import Screen
from ..remarks import Obstacle, note_missed
from ..rewriting import defined_in, enclosing, hoist, is_traceable, rewrite

_MOST_COLUMNS = 16
"""Each costs a store for every row, and up to 10 KiB of the stack."""


def _why_not(loop: scf.ForOp, work: rt.WorkLoopOp) -> str | None:
    if loop.iter_args or not is_traceable(loop):
        return "its function is too large"
    for read in reversed(edge_reads(loop)):  # they cannot fail
        read.detach()
        loop.body.block.insert_op_before(read, next(iter(loop.body.ops)))
    hoist(loop, is_speculable)
    hoist(work, is_invariant)
    values = [*common_to_edges(loop, work), *(read.results[0] for read in edge_reads(loop))]
    chooses_graph = defined_in(row_of(loop).edges, work)
    if chooses_graph or not all(map(Batch.can_hold, values)):
        return "it chooses among vectors, sets or queues from vertex to vertex"
    if len(values) > _MOST_COLUMNS:
        return "its function is too large"
    if not Screen.tried(loop, values).drops_by_vertex:
        return "no comparison of data at a vertex tells which edges change nothing"
    return None


class SelectLoop(RewritePattern):
    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: scf.ForOp, rewriter: PatternRewriter) -> None:
        if graph.ANY_ORDER in op.attributes and (work := enclosing(op, rt.WorkLoopOp)):
            if reason := _why_not(op, work):
                del op.attributes[graph.ANY_ORDER]
                op.attributes.pop(graph.ANY_THREAD, None)
                label = work.label.data if work.label else ""
                note_missed(op, label, "vectorize", Obstacle(op, reason))


class SelectBatches(ModulePass):
    name = "select-batches"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        rewrite(op, SelectLoop(), scf.ForOp)
