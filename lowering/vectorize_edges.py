"""Screen the edges of a vertex of high degree sixteen at a time.

Most edges change nothing, and finding that out is a cache miss and a branch each. A gather and a
vector comparison find the few that may, and the unchanged scalar body then runs on those alone. An
edge that is dropped has in effect run at the moment of the gather, so this is legal wherever the
edges may run in any order.
"""

from dataclasses import dataclass

from xdsl.context import Context
from xdsl.dialects import scf
from xdsl.dialects.builtin import IntegerAttr, ModuleOp, i32, i64
from xdsl.ir import Block
from xdsl.passes import ModulePass
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern, op_type_rewrite_pattern

from ..dialects import graph, lanes
from ..dialects.builder import Builder
from .emit import memory
from .emit.screen import MASK, Screen
from .rewriting import rewrite


class ScreenEdges(RewritePattern):
    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: scf.ForOp, rewriter: PatternRewriter) -> None:
        least_degree = op.attributes.pop(graph.VECTORIZE, None)
        if not isinstance(least_degree, IntegerAttr) or op.iter_args or not _pays(op):
            return
        b, body = Builder(op), op.body.block
        with b.if_(b.compare(b.sub(op.ub, op.lb), "<", least_degree.value.data)):
            b.insert(op.clone())
        with b.else_(), b.for_(op.lb, op.ub, lanes.WIDTH) as first:
            count = b.cast(b.min(b.sub(op.ub, first), lanes.WIDTH), i32)
            present = b.cast(b.sub(b.shift_left(b.constant(1, i32), count), 1), MASK)
            kept = b.variable(b.cast(Screen(b, op, first, present).kept, i64, signed=False))
            with b.while_() as each:
                each.test(b.compare(kept.value, "!=", 0))
                lane = memory.intrinsic(b, "llvm.cttz.i64", i64, kept.value, b.flag(True))
                b.inline(body, [b.add(first, lane)])
                kept.value = b.and_(kept.value, b.sub(kept.value, 1))
        rewriter.erase(op)


def _pays(loop: scf.ForOp) -> bool:
    """Builds the screen once, aside, to see whether it would drop anything."""
    aside = Builder(trial := Block())
    pays = Screen(aside, loop, loop.lb, aside.constant(0, MASK)).drops_by_vertex
    trial.erase(safe_erase=False)
    return pays


@dataclass(frozen=True)
class VectorizeEdges(ModulePass):
    name = "vectorize-edges"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        rewrite(op, ScreenEdges(), once=True)
