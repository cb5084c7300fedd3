"""What an operation does besides computing its results."""

from xdsl.dialects import func, scf
from xdsl.ir import Operation

from ...dialects import graph, rt
from ..rewriting import error_at, walk

BYPASSES_QUEUE = "graph.bypasses_queue"
"""Marks a write to the priorities of an apply's ready set that their queue does not learn of."""

EXTREMES = (graph.Update.MIN, graph.Update.MAX)
LOOPS = (scf.ForOp, scf.WhileOp, graph.OrderedLoopOp, graph.ParForOp)
WRITES = (graph.Write, graph.UpdatePriorityOp)
MAY_FAIL = (graph.CheckedOp, graph.NarrowOp, graph.VertexOp, graph.BoundsCheck, rt.CheckOp)
ALLOCATES = (
    graph.ListMembersOp,
    graph.NewListOp,
    graph.NewSetOp,
    graph.NewVectorOp,
    graph.PruneOp,
    graph.ReachedInOrderOp,
    graph.ReachedOp,
)
_CHANGES = (
    *WRITES,
    func.CallOp,
    graph.AddVertexOp,
    graph.Apply,
    graph.BuildEdgesOp,
    graph.DeleteOp,
    graph.DequeueOp,
    graph.DequeueVertexOp,
    graph.LoadEdgesOp,
    graph.PrintOp,
    graph.PriorityQueueOp,
    graph.ResizeOp,
)


def changes_state(op: Operation) -> bool:
    """Whether the program could tell how often the op ran. Nested ops are not looked at."""
    if isinstance(op, rt.CallOp):
        return not op.calls(rt.Trait.UNSEEN)
    return isinstance(op, _CHANGES)


def is_private(op: Operation, scope: Operation) -> bool:
    """Whether it is an access to an array that each run of the scope has for itself."""
    local = graph.storage_of(op.ref).owner if isinstance(op, graph.Access) else None
    return isinstance(local, graph.LocalOp) and scope.is_ancestor(local)


def place_of(op: graph.MemoryAccess) -> int:
    if op.place is None:
        raise error_at(op, "run --annotate-places first")
    return op.place.value.data


def written_places(scope: Operation) -> set[int]:
    return {place_of(op) for op in walk(scope) if isinstance(op, WRITES)}


def reads_any(scope: Operation, places: set[int]) -> bool:
    return any(isinstance(op, graph.LoadOp) and place_of(op) in places for op in walk(scope))


def recursive_calls(scope: Operation) -> list[Operation]:
    """The calls whose accesses inlining has not brought into view."""
    return [op for op in walk(scope) if graph.RECURSIVE in op.attributes]


def is_idempotent(apply: graph.Apply) -> bool:
    """Whether the apply only takes minima and maxima, so that running an edge twice is harmless."""
    return apply.serial_because is None and all(
        isinstance(op, graph.ReduceOp | graph.UpdatePriorityOp) and op.kind.data in EXTREMES
        for op in walk(apply)[1:]
        if changes_state(op) and not isinstance(op, func.CallOp)
    )
