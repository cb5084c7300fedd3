"""Inline a program's functions into its applies and ordered loops, where analyses need them."""

from dataclasses import dataclass
from itertools import islice

from xdsl.context import Context
from xdsl.dialects import func, scf
from xdsl.dialects.builtin import ModuleOp, UnitAttr
from xdsl.passes import ModulePass
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern, op_type_rewrite_pattern

from ...dialects import graph, rt
from ...dialects.builder import Builder
from ..analysis.calls import CallGraph
from ..rewriting import ancestors, enclosing, error_at, find, rewrite

MAX_INLINED_OPS = 20_000
MAX_INLINED_DEPTH = 100
_MOST_OPS_OF_A_ROUND = 1000


@dataclass
class InlineCall(RewritePattern):
    calls: CallGraph
    recursive: set[func.FuncOp]
    ordered_loops: set[scf.WhileOp]
    budget: int = MAX_INLINED_OPS

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: func.CallOp, rewriter: PatternRewriter) -> None:
        callee = self.calls.callee(op)
        if callee.is_declaration or callee in self.recursive:
            return
        if any(isinstance(up, graph.Apply) or up in self.ordered_loops for up in ancestors(op)):
            self.budget -= sum(1 for _ in callee.walk())
            if self.budget < 0:
                raise error_at(op, f"inlining this call exceeds {MAX_INLINED_OPS} operations")
            if len(list(ancestors(op))) > MAX_INLINED_DEPTH:
                raise error_at(op, f"inlining nests this call over {MAX_INLINED_DEPTH} levels deep")
            rewriter.replace(op, [], Builder(op).inline(callee.body.block, op.arguments))


def _is_ordered(loop: scf.WhileOp, calls: CallGraph) -> bool:
    """Whether it dequeues, or leaves a round over edges to a function of a modest size."""
    if find(loop, graph.DequeueOp):
        return True
    called = list(islice(calls.ops_called_from(loop), _MOST_OPS_OF_A_ROUND + 1))
    return len(called) <= _MOST_OPS_OF_A_ROUND and any(
        isinstance(op, graph.ApplyUpdatePriorityOp)
        and op.edges is not None
        and isinstance(op.vertices and op.vertices.owner, graph.DequeueOp)
        and enclosing(op, scf.WhileOp) is None
        for op in called
    )


def _poll_in_outer_loops(module: ModuleOp) -> None:
    """A loop over neighbours comes without a poll, which it needs once its body can take long."""
    for loop in module.walk():
        if isinstance(loop, scf.ForOp | scf.WhileOp):
            body = list(loop.regions[-1].ops)
            inside = (inner for op in body for inner in op.walk())
            if any(isinstance(op, scf.ForOp | scf.WhileOp | func.CallOp) for op in inside):
                if not any(isinstance(op, rt.PollOp) for op in body):
                    Builder(body[0]).insert(rt.PollOp())


@dataclass(frozen=True)
class InlineFunctions(ModulePass):
    """Also guards recursion and nested loops, and drops the functions that nothing calls."""

    name = "inline-functions"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        calls = CallGraph(op)
        recursive = set(filter(calls.is_recursive, calls.functions.values()))
        for function in recursive:
            b = Builder(next(iter(function.body.ops)), function.location)
            b.call("ogc_check_stack", b.where())
        for call in find(op, func.CallOp):
            if calls.callee(call) in recursive:
                call.attributes[graph.RECURSIVE] = UnitAttr()
        ordered_loops = {loop for loop in find(op, scf.WhileOp) if _is_ordered(loop, calls)}
        rewrite(op, InlineCall(calls, recursive, ordered_loops))
        _poll_in_outer_loops(op)

        calls = CallGraph(op)
        roots = [
            function
            for name, function in calls.functions.items()
            if graph.ENTRY in function.attributes or name == graph.INITIALIZER
        ]
        used = {*roots, *(function for root in roots for function in calls.reached_from(root))}
        for function in set(calls.functions.values()) - used:
            op.body.block.erase_op(function)
