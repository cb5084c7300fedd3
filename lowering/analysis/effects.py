"""What an operation does besides computing its results."""

from xdsl.dialects import func
from xdsl.ir import Operation

from ...dialects import graph, rt

WRITES = (graph.Write, graph.UpdatePriorityOp)
_CHANGES = (
    *WRITES,
    func.CallOp,
    graph.AddVertexOp,
    graph.Apply,
    graph.DeleteOp,
    graph.DequeueOp,
    graph.LoadEdgesOp,
    graph.PrintOp,
    graph.PriorityQueueOp,
)


def changes_state(op: Operation) -> bool:
    """Whether the program could tell how often the op ran. Nested ops are not looked at."""
    return op.pure is None if isinstance(op, rt.CallOp) else isinstance(op, _CHANGES)


def place_of(op: graph.Shareable) -> int:
    assert op.place is not None, "annotate-places must run first"
    return op.place.value.data


def written_places(scope: Operation) -> set[int]:
    return {place_of(op) for op in scope.walk() if isinstance(op, WRITES)}


def reads_any(scope: Operation, places: set[int]) -> bool:
    return any(isinstance(op, graph.LoadOp) and place_of(op) in places for op in scope.walk())


def is_idempotent(apply: graph.Apply) -> bool:
    """Whether the apply only takes minima and maxima, so that running an edge twice is harmless."""
    return apply.serial_because is None and all(
        isinstance(op, graph.ReduceOp | graph.UpdatePriorityOp) and op.kind.data in ("min", "max")
        for op in list(apply.walk())[1:]
        if changes_state(op) and not isinstance(op, func.CallOp)
    )
