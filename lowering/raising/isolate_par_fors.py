"""Decide how each `par_for` runs, and mark how its iterations write what they share.

One whose iterations can run side by side becomes `concurrent`. If they have parallel steps of their
own, a copy that runs in order serves where there are too few of them for the threads.
"""

from itertools import product

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp, UnitAttr, i64
from xdsl.ir import Operation
from xdsl.passes import ModulePass

from ...dialects import graph, rt
from ...dialects.builder import Builder
from ..analysis import sharing
from ..analysis.aliases import Aliases
from ..analysis.calls import CallGraph
from ..analysis.effects import ALLOCATES, recursive_calls
from ..analysis.hoisting import is_speculable
from ..remarks import note_missed
from ..rewriting import defined_in, enclosing, erase, find, hoist, move, replace, walk

_SAME_THROUGHOUT = (graph.CountNumbersOp, graph.ElementsOp, graph.NumEdgesOp, graph.NumVerticesOp)


def _make_plain(loop: graph.ParForOp) -> None:
    b = Builder(loop)
    with b.for_(0, loop.count) as iteration:
        b.insert(rt.PollOp())
        loop.iteration.replace_all_uses_with(iteration)
        move(b, list(loop.body.ops)[:-1])
    erase(loop)


def _hoist_globals(loop: graph.ParForOp, calls: CallGraph, aliases: Aliases) -> None:
    """So that each shared container is one value. None of this can fail."""
    ops = [*walk(loop), *calls.ops_called_from(loop)]
    written = {aliases.place(op.ref) for op in ops if isinstance(op, graph.Write)}

    def is_invariant(op: Operation) -> bool:
        if isinstance(op, graph.LoadOp) and op.index is None:
            return aliases.place(op.ref) not in written
        return is_speculable(op)

    hoist(loop, is_invariant)


def _hoist_storage(loop: graph.ParForOp, found: sharing.Sharing) -> None:
    """As it may fail, all of that happens only if there is an iteration."""
    b, growing = Builder.after(loop), {op.list for op in found.appends}
    with b.if_(b.compare(loop.count, ">", 0)):
        move(b, [loop])

    def is_invariant(op: Operation) -> bool:
        if isinstance(op, graph.ItemsOp | graph.LengthOp):
            return op.list not in growing
        return isinstance(op, _SAME_THROUGHOUT) or is_speculable(op)

    hoist(loop, is_invariant)


def _ask_for_private_storage_once(loop: graph.ParForOp, calls: CallGraph, aliases: Aliases) -> None:
    """Where nothing deletes or resizes a vector or a list before its last use."""
    ops = [*walk(loop), *calls.ops_called_from(loop)]
    changes = [op for op in ops if isinstance(op, graph.DeleteOp | graph.ResizeOp)]
    for maker, kind in product(walk(loop), (graph.ElementsOp, graph.ItemsOp, graph.LengthOp)):
        made = maker.results[0] if isinstance(maker, ALLOCATES) else None
        asks = [use.operation for use in made.uses if type(use.operation) is kind] if made else []
        if made and asks:
            same = (op for op in changes if op.operands[0].type == made.type)
            rivals = [op for op in same if aliases.place(op.operands[0]) == aliases.place(made)]
            last = max(map(ops.index, asks))
            if all(op.parent is maker.parent and last < ops.index(op) for op in rivals):
                answer = Builder.after(maker).value(kind(made))
                for ask in asks:
                    replace(ask, [answer])


def _mark_writes(loop: graph.ParForOp, found: sharing.Sharing) -> None:
    loop.concurrent = UnitAttr()
    for op in found.appends:
        op.partial = UnitAttr()
    for op in found.stores:
        op.contend(graph.Contention.WRITTEN)
    for op in found.reductions:
        # A part of an unsigned total may be negative.
        if defined_in(graph.storage_of(op.ref), loop) or graph.element_of(op.ref) == graph.ui32:
            op.contend(graph.Contention.WRITTEN)
        else:
            op.partial = UnitAttr()


def _copy_for_few_iterations(loop: graph.ParForOp) -> graph.ParForOp:
    b, in_order = Builder.after(loop), loop.clone()
    too_few = b.call("ogc_has_too_few_iterations", b.cast(loop.count, i64))
    with b.if_(b.not_(too_few)):
        move(b, [loop])
    with b.else_():
        b.insert(in_order)
    return in_order


def _isolate(loop: graph.ParForOp, module: ModuleOp) -> list[graph.ParForOp]:
    """Returns the loops, in it or in its copy, that are to be isolated next."""
    calls, aliases = CallGraph(module), Aliases(module)
    _hoist_globals(loop, calls, aliases)
    found, bodies = sharing.analyze(loop, calls, aliases), [loop]
    inner = _outermost(loop)
    if found.in_order_because and not sharing.runs_alone(loop):
        note_missed(loop, "a par_for", "threads", found.in_order_because)
    if found.outlasts_iterations:
        _make_plain(loop)
        return inner
    for store in found.escapes:
        b, items = Builder(store), store.ref.owner
        assert isinstance(items, graph.ItemsOp)
        handles = store.value, items.list
        b.call("ogc_vector_escapes", *(b.reinterpret(each, rt.VECTOR.type) for each in handles))
    _ask_for_private_storage_once(loop, calls, aliases)
    if not found.in_order_because and not sharing.runs_alone(loop):
        _hoist_storage(loop, found)
        if inner or find(loop, graph.Apply) or recursive_calls(loop):
            bodies.append(_copy_for_few_iterations(loop))
        _mark_writes(loop, found)
    return [each for body in bodies for each in _outermost(body)]


def _outermost(scope: Operation) -> list[graph.ParForOp]:
    around = scope if isinstance(scope, graph.ParForOp) else None
    return [op for op in find(scope, graph.ParForOp) if enclosing(op, graph.ParForOp) is around]


class IsolateParFors(ModulePass):
    name = "isolate-par-fors"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        if not find(op, graph.ParForOp):
            return
        calls = CallGraph(op)
        applied = [
            inner
            for apply in find(op, graph.Apply)
            for inner in (*walk(apply), *calls.ops_called_from(apply))
            if isinstance(inner, graph.ParForOp)
        ]
        for loop in dict.fromkeys(applied):  # the apply has the threads
            _make_plain(loop)
        pending = _outermost(op)
        for loop in pending:
            pending += _isolate(loop, op)
