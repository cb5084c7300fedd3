"""Turn each `while` loop that dequeues a bucket and applies a function into a `graph.ordered_loop`.

This is the one place that knows such a loop by its shape. What is the same in every round moves
out, so that the op has its queue and its edges as operands.
"""

from xdsl.context import Context
from xdsl.dialects import scf
from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Operation
from xdsl.passes import ModulePass
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern, op_type_rewrite_pattern

from ...dialects import graph, rt
from ...dialects.builder import Builder
from ..analysis.effects import place_of, recursive_calls, written_places
from ..analysis.flags import last_op
from ..analysis.hoisting import is_speculable
from ..emit.ordered_loops import pin_operands
from ..rewriting import erase, find, hoist, move, replace, rewrite, walk


def _hoist_invariants(loop: scf.WhileOp) -> None:
    """Only what cannot fail, since the loop may never run."""
    written, sees_all_writes = written_places(loop), not recursive_calls(loop)

    def is_invariant(op: Operation) -> bool:
        if isinstance(op, graph.LoadOp) and op.index is None:
            return sees_all_writes and place_of(op) not in written
        return is_speculable(op)

    hoist(loop, is_invariant)
    # An eager loop changes its team in mid-round, so its arrays cannot lie on a member's stack.
    parallel = [op for op in walk(loop) if isinstance(op, graph.Apply | graph.ParForOp)]
    private = {local for op in parallel for local in find(op, graph.LocalOp)}
    move(Builder(loop), (op for op in find(loop, graph.LocalOp) if op not in private))


class RaiseLoop(RewritePattern):
    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: scf.WhileOp, rewriter: PatternRewriter) -> None:
        if len(graph.applies_on_ready_set(op.after_region.block)) != 1:
            return
        _hoist_invariants(op)
        test, end = last_op(op.before_region), last_op(op.after_region)
        Builder(test).insert(graph.ConditionOp(test.operands[0], test.operands[1:]))
        Builder(end).insert(graph.NextRoundOp(end.operands))
        # Taking a bucket looks for an interruption by itself.
        polls = [poll for poll in op.after_region.ops if isinstance(poll, rt.PollOp)]
        for old in (test, end, *polls):
            erase(old)

        regions = [op.detach_region(region) for region in op.regions]
        loop = Builder(op).insert(graph.OrderedLoopOp(op.operands, *regions))
        apply = loop.apply
        loop.label, apply.label = apply.label, None
        loop.schedule, apply.schedule = apply.schedule, None
        pin_operands(loop)
        replace(op, loop.results)


class RaiseOrderedLoops(ModulePass):
    name = "raise-ordered-loops"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        rewrite(op, RaiseLoop(), scf.WhileOp)
