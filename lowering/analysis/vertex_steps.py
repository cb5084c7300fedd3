"""The applies that a round runs on the vertices of its ready set, beside its ordered apply.

An eager loop has two ways to run such a step. It may go through the open bucket once more, before
the edges and with a barrier in between; nothing can tell that from a lazy round. Or, if the step
keeps to each vertex's own data, it runs just before that vertex's edges, which allows fusion.
"""

from xdsl.ir import Operation

from ...dialects import graph
from ...dialects.graph import OrderedLoopOp, Update
from ...dialects.schedule import Parallelization
from ..remarks import Obstacle
from ..rewriting import find, walk
from .conflicts import Access, End, accesses, analyze
from .effects import BYPASSES_QUEUE, changes_state, place_of, reads_any, written_places

_SAME_ALL_ROUND = (graph.CurrentPriorityOp, graph.PrioritiesOp)


def is_step(op: Operation, dequeue: graph.DequeueOp) -> bool:
    is_plain = isinstance(op, graph.ApplyOp) and op.edges is None and op.result is None
    return is_plain and op.parent is dequeue.parent and dequeue.result in op.operands


def steps_of(loop: OrderedLoopOp) -> list[graph.ApplyOp]:
    dequeue = loop.dequeue
    return [op for op in loop.round.ops if isinstance(op, graph.ApplyOp) and is_step(op, dequeue)]


def written_by_steps(loop: OrderedLoopOp) -> set[int]:
    return {access.place for step in steps_of(loop) for access in accesses(step) if access.writes}


def _priorities(loop: OrderedLoopOp) -> set[int]:
    updates = find(loop.apply, graph.UpdatePriorityOp)
    return {place_of(op) for op in updates if op.family == loop.dequeue.family}


def reads_of_priorities(loop: OrderedLoopOp, step: graph.ApplyOp) -> list[Access]:
    priorities = _priorities(loop)
    return [access for access in accesses(step) if access.place in priorities]


def own_obstacle(loop: OrderedLoopOp, step: graph.ApplyOp) -> Obstacle | None:
    """What keeps a step out of any eager loop."""
    is_serial = step.settings.get("parallelization") is Parallelization.SERIAL
    if is_serial or analyze(step, None).serial_because:
        return Obstacle(step, "this apply must run on one thread")
    for op in walk(step):
        if isinstance(op, graph.UpdatePriorityOp) or BYPASSES_QUEUE in op.attributes:
            return Obstacle(op, "this changes priorities, and so might change the ready set")
    # The statements between the two will run before both.
    first, last = (step, loop.apply) if step.is_before_in_block(loop.apply) else (loop.apply, step)
    changing, steps = written_places(first) | written_by_steps(loop), steps_of(loop)
    for top in loop.round.ops:
        if first.is_before_in_block(top) and top.is_before_in_block(last) and top not in steps:
            for op in walk(top):
                asks = isinstance(op, graph.QueueUse) and not isinstance(op, _SAME_ALL_ROUND)
                if changes_state(op) or asks or reads_any(op, changing):
                    return Obstacle(op, "this must run between the two applies on the ready set")
    return None


def depends_on_edges(loop: OrderedLoopOp, step: graph.ApplyOp) -> Obstacle | None:
    """Nothing, if the two applies share no changing data but a ready vertex's own priority."""
    touched = {access.place for access in accesses(loop.apply)}
    changing, priorities = written_places(loop.apply), _priorities(loop)
    for access in accesses(step):
        is_own_priority = access.place in priorities and access.index is End.SOURCE
        if access.place in (touched if access.writes else changing) and not is_own_priority:
            return Obstacle(access.op, "the ordered apply uses this data too")
    return None


def reaches_beyond_vertex(loop: OrderedLoopOp, step: graph.ApplyOp) -> Obstacle | None:
    """Nothing, if all that changes in the steps is a vertex's own, or a total that none reads."""
    written = written_by_steps(loop)
    read = {a.place for each in steps_of(loop) for a in accesses(each) if not a.blind}
    for access in accesses(step):
        is_total = access.index is None and access.kind is not Update.SET
        if access.place in written and access.index is not End.SOURCE:
            if not is_total or access.place in read:
                return Obstacle(access.op, "this is not the ready vertex's own data")
    return None


def counts_runs(loop: OrderedLoopOp, step: graph.ApplyOp) -> Obstacle | None:
    """Nothing, if only a vertex's last run of the step leaves a trace."""
    written, sees_priorities = written_by_steps(loop), bool(reads_of_priorities(loop, step))
    for access in accesses(step):
        if access.kind is Update.SUM or (access.place in written and not access.writes):
            return Obstacle(access.op, "this would show how often a vertex is dequeued")
        always_runs = access.op.parent is step.body.block
        overwrites = access.kind is Update.SET and access.column is None and always_runs
        if access.writes and not overwrites and sees_priorities:
            return Obstacle(access.op, "this could keep a trace of a tentative priority")
    return None
