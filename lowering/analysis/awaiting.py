"""Which vertices a loop waits for: once its queue has finished them all, it is sure to stop."""

from xdsl.dialects import scf
from xdsl.ir import Operation

from ...dialects import graph
from ..rewriting import find, is_traceable
from .flags import stops_after_turn


def awaited_vertices(loop: Operation, dequeue: graph.DequeueOp) -> list[graph.FinishedVertexOp]:
    """The loop's tests of them. There are none if it may go on after all those have turned true."""
    tests = [op for op in find(loop, graph.FinishedVertexOp) if op.family == dequeue.family]
    if not tests or isinstance(loop, scf.ForOp) or not is_traceable(loop):
        return []
    return tests if stops_after_turn(loop, {test.result: True for test in tests}) else []
