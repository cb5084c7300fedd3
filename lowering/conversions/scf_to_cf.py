"""`scf` to branches: xDSL's patterns, and the one for `scf.while` that it lacks."""

from dataclasses import dataclass

from xdsl.context import Context
from xdsl.dialects import cf, scf
from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Operation
from xdsl.passes import ModulePass
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern, op_type_rewrite_pattern
from xdsl.rewriter import BlockInsertPoint, InsertPoint
from xdsl.transforms.convert_scf_to_cf import ForLowering, IfLowering

from ..rewriting import rewrite


class WhileLowering(RewritePattern):
    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: scf.WhileOp, rewriter: PatternRewriter) -> None:
        entry, head, body = op.parent, op.before_region.first_block, op.after_region.first_block
        assert entry is not None and head is not None and body is not None
        test, repeat = op.before_region.blocks[-1].last_op, op.after_region.blocks[-1].last_op
        assert isinstance(test, scf.ConditionOp) and repeat is not None
        done = entry.split_before(op, arg_types=op.result_types)
        rewriter.insert(cf.BranchOp(head, *op.operands), InsertPoint.at_end(entry))
        branch = cf.ConditionalBranchOp(test.condition, body, test.args, done, test.args)
        rewriter.replace(test, branch)
        rewriter.replace(repeat, cf.BranchOp(head, *repeat.operands))
        for region in op.regions:
            rewriter.inline_region(region, BlockInsertPoint.before(done))
        rewriter.replace(op, [], done.args)


_PATTERNS: dict[type[Operation], RewritePattern] = {
    scf.WhileOp: WhileLowering(),
    scf.IfOp: IfLowering(),
    scf.ForOp: ForLowering(),
}


class ScfLowering(RewritePattern):
    def match_and_rewrite(self, op: Operation, rewriter: PatternRewriter) -> None:
        if pattern := _PATTERNS.get(type(op)):
            pattern.match_and_rewrite(op, rewriter)


@dataclass(frozen=True)
class ConvertAllScfToCf(ModulePass):
    name = "convert-all-scf-to-cf"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        rewrite(op, ScfLowering(), once=True)
