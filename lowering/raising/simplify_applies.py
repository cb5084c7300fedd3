"""Make the bodies of applies plain for the analyses."""

from xdsl.context import Context
from xdsl.dialects import scf
from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Block
from xdsl.passes import ModulePass
from xdsl.pattern_rewriter import (
    PatternRewriter,
    RewritePattern,
    op_type_rewrite_pattern,
)

from ...dialects import graph
from ...dialects.builder import Builder, constant_of
from ..emit.fold_flags import take_branch
from ..rewriting import dominates, enclosing, find, rewrite


class DropVertexCheck(RewritePattern):
    """A vertex that a traversal gave, or that was checked before, is in range."""

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: graph.VertexOp, rewriter: PatternRewriter) -> None:
        origin = op.value.owner
        if isinstance(origin, Block):
            trusted = isinstance(origin.parent_op(), graph.Apply) and op.value in origin.args[:2]
        else:
            trusted = isinstance(origin, graph.TargetOp | graph.VertexOp | graph.DequeueVertexOp)
        if trusted:
            return rewriter.replace(op, [], [op.value])
        for other in (use.operation for use in op.value.uses):
            if isinstance(other, graph.VertexOp) and dominates(other.result, op):
                return rewriter.replace(op, [], [other.result])


class CompareWithCurrentBucket(RewritePattern):
    """During an apply the current bucket is unfinished, and all those before it are finished."""

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: graph.FinishedVertexOp, rewriter: PatternRewriter) -> None:
        if enclosing(op, graph.Apply) is None:
            return
        b = Builder(op)
        priorities = b.value(graph.PrioritiesOp(op.queue).with_facts_of(op))
        priority = b.value(graph.LoadOp(priorities, op.vertex))
        current = b.value(graph.CurrentPriorityOp(op.queue).with_facts_of(op))
        rewriter.replace(op, [], [b.compare(priority, ">" if op.higher_first else "<", current)])


class SimplifyApplies(ModulePass):
    name = "simplify-applies"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        # What a constant flag rules out must not weigh on the analyses, nor be prefetched.
        for branch in find(op, scf.IfOp):
            if (holds := constant_of(branch.cond)) is not None and op.is_ancestor(branch):
                if enclosing(branch, graph.Apply) or enclosing(branch, graph.ParForOp):
                    take_branch(branch, bool(holds))
        rewrite(op, DropVertexCheck(), graph.VertexOp)
        rewrite(op, CompareWithCurrentBucket(), graph.FinishedVertexOp)
