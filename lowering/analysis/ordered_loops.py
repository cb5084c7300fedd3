"""Whether the loop around an `applyUpdatePriority` may run eagerly, and with bucket fusion.

An eager loop never builds its ready set, and drops a ready vertex whose priority changes before
its turn. Fusion also runs several rounds as one. Each is legal where the program cannot tell.
"""

from dataclasses import dataclass
from itertools import takewhile
from typing import NamedTuple

from xdsl.dialects import arith, func, scf
from xdsl.ir import Operation, SSAValue

from ...dialects import graph
from ..rewriting import defined_in, enclosing, find
from .awaiting import without_negations
from .effects import BYPASSES_QUEUE, WRITES, changes_state, is_idempotent, place_of, written_places
from .repeats import movement

_STARTS_THREADS = (
    graph.Apply,
    graph.DequeueOp,
    graph.NewVectorOp,
    graph.PriorityQueueOp,
    graph.PruneOp,
)


class Obstacle(NamedTuple):
    at: Operation
    reason: str


@dataclass(frozen=True)
class OrderedLoop:
    loop: scf.WhileOp
    dequeue: graph.DequeueOp
    apply: graph.ApplyUpdatePriorityOp

    def other_ops(self) -> list[Operation]:
        """Everything in the loop but the dequeue, the apply and the deletion of the ready set."""
        own = {self.dequeue, *(use.operation for use in self.dequeue.result.uses)}
        tops = (op for region in self.loop.regions for op in region.ops if op not in own)
        return [op for top in tops for op in top.walk()]

    def updates(self) -> list[graph.UpdatePriorityOp]:
        updates = find(self.apply, graph.UpdatePriorityOp)
        return [update for update in updates if update.family == self.dequeue.family]


def eager_loop(apply: graph.ApplyUpdatePriorityOp) -> OrderedLoop | Obstacle:
    if apply.settings.get("direction", "SparsePush") != "SparsePush":
        return Obstacle(apply, "an eager loop can only push; use SparsePush, or a lazy strategy")
    return eager_if_pushed(apply)


def eager_if_pushed(apply: graph.ApplyUpdatePriorityOp) -> OrderedLoop | Obstacle:
    """What the program allows, whichever direction its schedule takes."""
    dequeue = apply.vertices.owner if apply.vertices else None
    loop = enclosing(apply, scf.WhileOp)
    if not isinstance(dequeue, graph.DequeueOp):
        return Obstacle(apply, "it does not run on a set that comes straight from dequeueReadySet")
    if loop is None or not loop.after_region.is_ancestor(dequeue):
        return Obstacle(apply, "it and its dequeue are not in the body of one while loop")
    for use in dequeue.result.uses:
        if use.operation is not apply and not isinstance(use.operation, graph.DeleteOp):
            reason = "an eager loop never builds its ready set, but this loop uses it otherwise"
            return Obstacle(use.operation, reason)
    if apply.parent is not loop.after_region.block or dequeue.parent is not apply.parent:
        reason = "it does not run in every round; put the test in the loop's condition"
        return Obstacle(apply.parent_op() or apply, reason)
    if apply.serial_because is not None:
        return Obstacle(
            apply, f"it must visit the ready set in order, because {apply.serial_because.data}"
        )
    ordered = OrderedLoop(loop, dequeue, apply)
    return _statement_obstacle(ordered) or _update_obstacle(ordered) or ordered


def _statement_obstacle(ordered: OrderedLoop) -> Obstacle | None:
    for op in ordered.other_ops():
        if isinstance(op, _STARTS_THREADS):
            return Obstacle(op, "the threads of an eager loop cannot also run this parallel step")
        if isinstance(op, func.CallOp) and graph.RECURSIVE in op.attributes:
            return Obstacle(op, "the loop calls a recursive function")
    assert ordered.apply.parent is not None
    before = list(takewhile(lambda op: op is not ordered.apply, ordered.apply.parent.ops))
    for top in before[before.index(ordered.dequeue) + 1 :]:
        for op in top.walk():
            is_vector_write = isinstance(op, WRITES) and getattr(op, "index", op) is not None
            if is_vector_write or isinstance(op, graph.DeleteOp):
                return Obstacle(op, "this could change the ready set after it was dequeued")
    return None


def _update_obstacle(ordered: OrderedLoop) -> Obstacle | None:
    forward = 1 if ordered.dequeue.higher_first else -1
    for update in ordered.updates():
        if movement(update) != forward:
            return Obstacle(update, "this update may move a ready vertex to a later bucket")
        if update.kind.data == "sum" and forward == 1:
            return Obstacle(update, "this sum may change a ready vertex; use a lazy strategy")
        if update.kind.data == "sum" and not _stops_at_ready_bucket(update, ordered.dequeue):
            reason = "this sum may change a ready vertex; give it the current priority as threshold"
            return Obstacle(update, reason)
    for op in ordered.apply.walk():
        if BYPASSES_QUEUE in op.attributes:
            return Obstacle(op, "this changes the priority of a ready vertex without its queue")
    if ordered.dequeue.may_repeat and not is_idempotent(ordered.apply):
        return Obstacle(ordered.dequeue, "a vertex may be in this queue twice, and would run twice")
    return None


def _stops_at_ready_bucket(update: graph.UpdatePriorityOp, dequeue: graph.DequeueOp) -> bool:
    """Whether the threshold is the current priority, as it is after this round's dequeue."""
    floor = update.floor.owner if update.floor else None
    while isinstance(floor, graph.NarrowOp | arith.ExtSIOp | arith.ExtFOp):
        floor = floor.operands[0].owner
    return (
        isinstance(floor, graph.CurrentPriorityOp)
        and floor.family == update.family
        and floor.parent is dequeue.parent
        and dequeue.is_before_in_block(floor)
    )


def counts_rounds(ordered: OrderedLoop) -> Obstacle | None:
    """A statement that would run less often if rounds were fused."""
    extra = next(filter(changes_state, ordered.other_ops()), None)
    if extra is None and ordered.loop.operands:
        last = ordered.loop.after_region.block.last_op
        assert last is not None
        owners = (value.owner for value in last.operands if defined_in(value, ordered.loop))
        extra = next((op for op in owners if isinstance(op, Operation)), ordered.loop)
    if extra is None:
        return None
    return Obstacle(
        extra,
        "fusion merges rounds, so this statement would miss some; use eager_no_fusion",
    )


def stops_early(ordered: OrderedLoop) -> Obstacle | None:
    """Nothing, if the loop's whole condition is that its queue is not finished."""
    condition = ordered.loop.before_region.block.last_op
    assert isinstance(condition, scf.ConditionOp)
    flag, negated = without_negations(condition.condition)
    test = flag.owner
    if negated and isinstance(test, graph.FinishedOp) and not condition.args:
        if _same_handle(test.queue, ordered.dequeue.queue):
            return None
    return Obstacle(ordered.loop, "the loop may stop before its queue is finished")


def _same_handle(a: SSAValue, b: SSAValue) -> bool:
    """Two loads of one global count, so the caller must know that the loop does not assign it."""
    loads = [value.owner for value in (a, b) if isinstance(value.owner, graph.LoadOp)]
    names = [
        load.ref.owner.variable for load in loads if isinstance(load.ref.owner, graph.GlobalOp)
    ]
    return a is b or (len(names) == 2 and names[0] == names[1])


def watches_rounds(ordered: OrderedLoop) -> Obstacle | None:
    """A read that could tell that fused rounds overtake each other, or run past a test."""
    changing = written_places(ordered.apply)
    own_data = changing - {place_of(update) for update in ordered.updates()}
    for load in find(ordered.apply, graph.LoadOp):
        if place_of(load) in own_data:
            reason = "fusion mixes the rounds that write this, and the queue does not allow"
            return Obstacle(load, f"{reason} coarsening; use eager_no_fusion")
    for op in ordered.other_ops():
        in_condition = ordered.loop.before_region.is_ancestor(op)
        if (
            (isinstance(op, graph.LoadOp) and place_of(op) in changing)
            or (isinstance(op, graph.CurrentPriorityOp) and in_condition)
            or (isinstance(op, graph.SetSizeOp) and find(ordered.apply, graph.AddVertexOp))
            or (isinstance(op, graph.QueueUse) and _updated_elsewhere(ordered, op))
        ):
            reason = "fusion would run past this test, and the queue does not allow coarsening"
            return Obstacle(op, f"{reason}; use eager_no_fusion")
    return None


def _updated_elsewhere(ordered: OrderedLoop, op: graph.QueueUse) -> bool:
    updates = find(ordered.apply, graph.UpdatePriorityOp)
    return op.family != ordered.dequeue.family and any(u.family == op.family for u in updates)
