"""Turn a concurrent `par_for` into a parallel region, and any other into a loop in order.

In the region each thread reduces into copies of its own, and merges them when it has run out of
iterations. It appends to lists of its own, which the runtime joins.
"""

from xdsl.context import Context
from xdsl.dialects import func
from xdsl.dialects.builtin import ModuleOp, UnitAttr, i64
from xdsl.ir import SSAValue
from xdsl.passes import ModulePass

from ...dialects import graph, rt
from ...dialects.builder import Builder
from ...dialects.control_flow import named
from ..emit import memory, parallel
from ..emit.partials import Partial
from ..rewriting import Rules, find, move, walk

RULES = Rules()


def _run_iteration(b: Builder, loop: graph.ParForOp, iteration: SSAValue) -> None:
    loop.iteration.replace_all_uses_with(named(iteration, loop.iteration.name_hint or "iteration"))
    move(b, list(loop.body.ops)[:-1])


def _leaves_something(loop: graph.ParForOp) -> bool:
    """Whether an iteration may make or append anything."""
    makers = (func.CallOp, rt.CallOp, graph.ResizeOp)
    return any(
        isinstance(op, makers)
        or (any(isinstance(t, graph.HANDLES) for t in op.result_types) and not op.regions)
        for op in walk(loop)
    )


def _append_to_own_lists(b: Builder, loop: graph.ParForOp) -> None:
    users = (graph.ItemsOp, graph.LengthOp, graph.ResizeOp)
    for shared in dict.fromkeys(op.list for op in find(loop, graph.ResizeOp) if op.partial):
        own = b.reinterpret(b.call("ogc_own_list", memory.resolve(b, shared)), shared.type)
        shared.replace_uses_with_if(
            own, lambda use: isinstance(use.operation, users) and loop.is_ancestor(use.operation)
        )


def _side_by_side(b: Builder, loop: graph.ParForOp, threads: SSAValue) -> None:
    by_storage: dict[SSAValue, list[graph.ReduceOp]] = {}
    for op in find(loop, graph.ReduceOp):
        if op.partial:
            by_storage.setdefault(graph.storage_of(op.ref), []).append(op)
    partials = [Partial(b, reductions) for reductions in by_storage.values()]
    must_end = _leaves_something(loop)
    with parallel.team_of(b, threads, {graph.CONCURRENT: UnitAttr()}):
        b.call("ogc_par_for_enter")
        for partial in partials:
            partial.begin()
        _append_to_own_lists(b, loop)
        with parallel.each_iteration(b, in_batches=bool(loop.in_lanes)) as iteration:
            _run_iteration(b, loop, iteration)
            if must_end:
                b.call("ogc_end_iteration", b.cast(iteration, i64))
        for partial in partials:
            partial.merge()
        b.call("ogc_par_for_leave")


def _in_order(b: Builder, loop: graph.ParForOp) -> None:
    b.call("ogc_par_for_enter")
    with b.for_(0, loop.count) as iteration:
        b.insert(rt.PollOp())
        _run_iteration(b, loop, iteration)
        b.call("ogc_end_iteration", b.cast(iteration, i64))
    b.call("ogc_par_for_leave")


@RULES.replaces(graph.ParForOp)
def _par_for(b: Builder, op: graph.ParForOp) -> None:
    threads = b.call("ogc_par_for_begin", b.cast(op.count, i64), bool(op.concurrent))
    if op.concurrent:
        _side_by_side(b, op, threads)
    else:
        _in_order(b, op)
    b.call("ogc_par_for_end")


class LowerParFors(ModulePass):
    name = "lower-par-fors"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        RULES.apply(op)
