"""Move out of each apply what is the same for all its vertices, and check what is left."""

from collections.abc import Iterable

from xdsl.context import Context
from xdsl.dialects import arith, func
from xdsl.dialects.builtin import ModuleOp, StringAttr, UnitAttr
from xdsl.ir import Operation, SSAValue
from xdsl.passes import ModulePass
from xdsl.traits import IsTerminator, Pure

from ...dialects import graph, rt
from ...dialects.builder import Builder
from ..analysis.aliases import Aliases
from ..analysis.calls import CallGraph
from ..analysis.effects import (
    BYPASSES_QUEUE,
    WRITES,
    changes_state,
    is_private,
    place_of,
    written_places,
)
from ..rewriting import defined_in, enclosing, error_at, find, hoist, line_of, replace, walk

_INVARIANT = (
    arith.ConstantOp,
    graph.CountNumbersOp,
    graph.CurrentPriorityOp,
    graph.ElementsOp,
    graph.NumEdgesOp,
    graph.NumVerticesOp,
    graph.PrioritiesOp,
    graph.TransposeOp,
)
_FORBIDDEN = {
    graph.ApplyOp: "start another apply",
    graph.ApplyUpdatePriorityOp: "start another apply",
    graph.BacklogOp: "ask for the size of a queue",
    graph.BestPriorityOp: "ask for the best priority",
    graph.BuildEdgesOp: "make a graph",
    graph.DequeueVertexOp: "dequeue",
    graph.ListMembersOp: "loop over a vertex set",
    graph.NewListOp: "make a list or a vector; an array, such as vector[8](int), can be local",
    graph.NextPriorityOp: "ask for the next priority",
    graph.DeleteOp: "delete anything",
    graph.DequeueOp: "dequeue",
    graph.FinishedOp: "ask whether a queue is finished",
    graph.LoadEdgesOp: "load a graph",
    graph.NewSetOp: "make a vertex set",
    graph.NewVectorOp: "make a vector",
    graph.PriorityQueueOp: "make a queue",
    graph.PruneOp: "make a graph",
    graph.ReachedInOrderOp: "ask for the reached vertices",
    graph.ReachedOp: "ask for the reached vertices",
}
_ORDER_MATTERS = {
    graph.AddVertexOp: "it adds to a vertex set",
    graph.CurrentPriorityOp: "it chooses among queues",
    graph.FinishedVertexOp: "a recursive function asks about a queue",
    graph.PrintOp: "it prints",
    graph.ResizeOp: "it changes the length of a list",
    graph.TransposeOp: "it chooses among graphs",
}


def _check(apply: graph.Apply, own: list[Operation], called: list[Operation]) -> None:
    priorities = {place_of(op) for op in own if isinstance(op, graph.UpdatePriorityOp)}
    for op in (*own, *called):
        action = _FORBIDDEN.get(type(op))
        if isinstance(op, graph.StoreOp) and isinstance(
            op.value.type, graph.Container | graph.VertexSetType
        ):
            action = (
                "assign a global vector, set or queue"
                if op.global_op
                else "put a container into a list"
            )
        if isinstance(op, graph.Write) and place_of(op) in priorities:
            action = "both update priorities and write their vector; use pq.updatePriority"
        if action:
            raise error_at(op, f"a function that is applied{line_of(apply)} cannot {action}")


def _check_filters(apply: graph.Apply, calls: CallGraph) -> None:
    for top in (*walk(apply.source_filter), *walk(apply.target_filter)):
        for op in (top, *(calls.ops_called_from(top) if isinstance(top, func.CallOp) else ())):
            own = enclosing(op, func.FuncOp) if op is not top else apply
            if (
                changes_state(op)
                and not isinstance(op, func.CallOp)
                and not is_private(op, own or apply)
            ):
                raise error_at(
                    op,
                    "a filter on edges may run any number of times, so it cannot change anything",
                )


def _writes_to(held: SSAValue, ops: Iterable[Operation], aliases: Aliases) -> list[Operation]:
    return [
        op
        for op in ops
        if isinstance(op, WRITES)
        and aliases.place(op.ref if isinstance(op, graph.Write) else op.queue)
        == aliases.place(held)
    ]


def _check_tracking(apply: graph.Apply, called: list[Operation], aliases: Aliases) -> None:
    if apply.modified is None:
        return
    for op in _writes_to(apply.modified, called, aliases):
        raise error_at(op, "applyModified cannot track a write in a recursive function")
    for op in _writes_to(apply.modified, walk(apply), aliases):
        if isinstance(op, graph.UpdatePriorityOp):
            raise error_at(op, "applyModified cannot track a priority update; dequeue instead")


def _mark_bypasses(apply: graph.Apply, aliases: Aliases) -> None:
    dequeue = apply.vertices and apply.vertices.owner
    if isinstance(dequeue, graph.DequeueOp):
        for op in _writes_to(dequeue.queue, walk(apply), aliases):
            if not isinstance(op, graph.UpdatePriorityOp) or op.family != dequeue.family:
                op.attributes[BYPASSES_QUEUE] = UnitAttr()


def _why_serial(apply: graph.Apply, own: list[Operation], called: list[Operation]) -> str | None:
    changing = written_places(apply)
    for op in (*own, *called):
        if type(op) in _ORDER_MATTERS:
            return _ORDER_MATTERS[type(op)] + line_of(op)
        if isinstance(op, rt.CallOp) and op.calls(rt.Trait.TIMER):
            return f"it uses the timer{line_of(op)}"
    for op in called:
        if is_private(op, enclosing(op, func.FuncOp) or apply):
            continue
        if isinstance(op, WRITES) or (isinstance(op, graph.LoadOp) and place_of(op) in changing):
            return f"a recursive function touches data that changes{line_of(op)}"
    return None


def _check_edge_vectors_once(apply: graph.Apply) -> None:
    """A vector that is as long as the graph has edges needs no check at each of them."""
    checked: set[SSAValue] = set()
    for op in find(apply, graph.EdgeOp):
        if op.value is apply.number and not defined_in(op.length, apply):
            if op.length not in checked:
                checked.add(op.length)
                b = Builder(apply, op.location)
                count = b.value(graph.CountNumbersOp(apply.edges))
                message = "this vector has {} edges, but the graph has {}"
                b.check(b.compare(op.length, "==", count), message, op.length, count)
            replace(op, [op.value])


def _isolate(apply: graph.Apply, calls: CallGraph, aliases: Aliases) -> None:
    called = list(calls.ops_called_from(apply))
    changing = written_places(apply) | {place_of(op) for op in called if isinstance(op, WRITES)}
    resized = {
        aliases.place(op.list) for op in (*walk(apply), *called) if isinstance(op, graph.ResizeOp)
    }
    grows_sets = any(isinstance(op, graph.AddVertexOp) for op in (*walk(apply), *called))

    def is_invariant(op: Operation) -> bool:
        if isinstance(op, graph.LoadOp):
            return op.index is None and place_of(op) not in changing
        if isinstance(op, graph.ItemsOp | graph.LengthOp):
            return aliases.place(op.list) not in resized
        if isinstance(op, graph.SetSizeOp | graph.MembersOp):
            return not grows_sets
        return isinstance(op, _INVARIANT) or (op.has_trait(Pure) and not op.has_trait(IsTerminator))

    _check(apply, walk(apply)[1:], called)
    _check_filters(apply, calls)
    _check_tracking(apply, called, aliases)
    _mark_bypasses(apply, aliases)
    hoist(apply, is_invariant)
    _check_edge_vectors_once(apply)
    if reason := _why_serial(apply, walk(apply)[1:], called):
        apply.serial_because = StringAttr(reason)


class IsolateApplies(ModulePass):
    name = "isolate-applies"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        calls, aliases = CallGraph(op), Aliases(op)
        for apply in find(op, graph.Apply):
            _isolate(apply, calls, aliases)
