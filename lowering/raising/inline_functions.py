"""Inline a program's functions into its applies, ordered loops and par_fors, for the analyses."""

from itertools import islice

from xdsl.context import Context
from xdsl.dialects import func, scf
from xdsl.dialects.builtin import ModuleOp, UnitAttr, i1
from xdsl.ir import Operation
from xdsl.passes import ModulePass

from ...dialects import graph, rt
from ...dialects.builder import Builder
from ..analysis.calls import CallGraph
from ..rewriting import ancestors, enclosing, error_at, find, is_constant, replace, walk

MAX_INLINED_OPS = 20_000
MAX_INLINED_DEPTH = 100
_MOST_OPS_OF_A_ROUND = 1000
_MOST_OPS_FOR_FLAGS = 3000


def _inline(call: func.CallOp, callee: func.FuncOp) -> None:
    if len(list(ancestors(call))) > MAX_INLINED_DEPTH:
        raise error_at(call, f"inlining nests this call over {MAX_INLINED_DEPTH} levels deep")
    replace(call, Builder(call).inline(callee.body.block, call.arguments))


def _inline_into(
    module: ModuleOp, scopes: set[Operation], calls: CallGraph, recursive: set[func.FuncOp]
) -> None:
    """Into these ops, and into every apply."""

    def is_wanted(call: func.CallOp) -> bool:
        callee = calls.callee(call)
        is_inside = any(isinstance(up, graph.Apply) or up in scopes for up in ancestors(call))
        return is_inside and not callee.is_declaration and callee not in recursive

    budget = MAX_INLINED_OPS
    while wanted := list(filter(is_wanted, find(module, func.CallOp))):
        for call in wanted:
            if (budget := budget - len(walk(calls.callee(call)))) < 0:
                raise error_at(call, f"inlining this call exceeds {MAX_INLINED_OPS} operations")
            _inline(call, calls.callee(call))


def _inline_queue_makers(module: ModuleOp, calls: CallGraph, recursive: set[func.FuncOp]) -> None:
    """A queue takes its default delta from its loop's graph, which only the caller may know."""
    budget = _MOST_OPS_OF_A_ROUND
    for call in find(module, func.CallOp):
        callee = calls.callee(call)
        if callee not in recursive and find(callee, graph.PriorityQueueOp):
            dequeues = any(isinstance(op, graph.DequeueOp) for op in calls.ops_called_from(call))
            if not dequeues and (budget := budget - len(walk(callee))) >= 0:
                _inline(call, callee)


def _inline_flagged(module: ModuleOp, calls: CallGraph, recursive: set[func.FuncOp]) -> None:
    """A flag that is passed as a constant then steers the callee's applies at no cost."""
    budget = _MOST_OPS_FOR_FLAGS
    for call in find(module, func.CallOp):
        callee = calls.callee(call)
        if any(value.type == i1 and is_constant(value) for value in call.arguments):
            if callee not in recursive and find(callee, graph.Apply):
                if (budget := budget - len(walk(callee))) >= 0:
                    _inline(call, callee)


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
    for loop in walk(module):
        if isinstance(loop, scf.ForOp | scf.WhileOp):
            body = list(loop.regions[-1].ops)
            inside = (inner for op in body for inner in walk(op))
            if any(isinstance(op, scf.ForOp | scf.WhileOp | func.CallOp) for op in inside):
                if not any(isinstance(op, rt.PollOp) for op in body):
                    Builder(body[0]).insert(rt.PollOp())


class InlineFunctions(ModulePass):
    """Also guards recursion and nested loops, and drops the functions that nothing calls."""

    name = "inline-functions"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        calls = CallGraph(op)
        recursive = set(filter(calls.is_recursive, calls.functions.values()))
        for function in recursive:
            b = Builder(next(iter(function.body.ops)), function.location)
            b.call("ogc_check_stack")
        for call in find(op, func.CallOp):
            if calls.callee(call) in recursive:
                call.attributes[graph.RECURSIVE] = UnitAttr()
        _inline_flagged(op, calls, recursive)
        _inline_queue_makers(op, calls, recursive)
        loops: set[Operation] = {w for w in find(op, scf.WhileOp) if _is_ordered(w, calls)}
        _inline_into(op, loops.union(find(op, graph.ParForOp)), calls, recursive)
        _poll_in_outer_loops(op)

        calls = CallGraph(op)
        roots = [
            function
            for name, function in calls.functions.items()
            if graph.ENTRY in function.attributes or name == graph.INITIALIZER
        ]
        roots = roots or list(calls.functions.values())  # a fragment of IR is kept whole
        used = {*roots, *(function for root in roots for function in calls.reached_from(root))}
        for function in set(calls.functions.values()) - used:
            op.body.block.erase_op(function)
