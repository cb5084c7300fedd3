"""`scf` to branches: xDSL's patterns, and those for `scf.while`, `rt.attempt` and `rt.trial`."""

from xdsl.context import Context
from xdsl.dialects import cf, scf
from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Block, Operation
from xdsl.passes import ModulePass
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern, op_type_rewrite_pattern
from xdsl.rewriter import BlockInsertPoint, InsertPoint
from xdsl.transforms.convert_scf_to_cf import ForLowering, IfLowering

from ...dialects import rt
from ..rewriting import find, rewrite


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
    """Outer ops come first, so an `rt.abandon` is met once it stands in a block of its function."""

    def __init__(self) -> None:
        self._exits: dict[Operation, Block] = {}

    def match_and_rewrite(self, op: Operation, rewriter: PatternRewriter) -> None:
        if pattern := _PATTERNS.get(type(op)):
            pattern.match_and_rewrite(op, rewriter)
        elif isinstance(op, rt.AttemptOp | rt.TrialOp):
            assert op.parent is not None
            entry, body = op.parent, op.body.block
            done = entry.split_before(op)
            self._exits.update(dict.fromkeys(find(op, rt.AbandonOp), done))
            rewriter.insert(cf.BranchOp(body), InsertPoint.at_end(entry))
            rewriter.insert(cf.BranchOp(done), InsertPoint.at_end(body))
            rewriter.inline_region(op.body, BlockInsertPoint.before(done))
            rewriter.erase(op)
        elif isinstance(op, rt.AbandonOp):
            assert op.parent is not None
            assert op.next_op is not None and op.next_op is op.parent.last_op
            rewriter.replace(op.next_op, cf.BranchOp(self._exits[op]))
            rewriter.erase(op)


class ConvertAllScfToCf(ModulePass):
    name = "convert-all-scf-to-cf"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        rewrite(op, ScfLowering(), *_PATTERNS, rt.AttemptOp, rt.TrialOp, rt.AbandonOp)
