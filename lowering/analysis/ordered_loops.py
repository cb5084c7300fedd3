"""Whether an ordered loop may run eagerly, and with bucket fusion.

An eager loop never builds its ready set, and drops a ready vertex whose priority changes before
its turn. Fusion also runs several rounds as one. Each is legal where the program cannot tell.
"""

from itertools import takewhile

from xdsl.dialects import arith, func, omp, scf
from xdsl.dialects.builtin import i1
from xdsl.ir import Operation

from ...dialects import graph
from ...dialects.graph import Coarsening, OrderedLoopOp, Update
from ...dialects.schedule import Direction
from ..remarks import Obstacle
from ..rewriting import defined_in, enclosing, find, module_of, walk
from . import vertex_steps
from .effects import BYPASSES_QUEUE, WRITES, changes_state, is_idempotent, place_of, written_places
from .flags import without_negations
from .repeats import movement

_STARTS_THREADS = (
    graph.Apply,
    graph.DequeueOp,
    graph.DequeueVertexOp,
    graph.NewVectorOp,
    graph.ParForOp,
    graph.PriorityQueueOp,
    graph.PruneOp,
    omp.ParallelOp,
)
_OTHER_USE = "an eager loop never builds its ready set, but this loop uses it otherwise"
_TWICE = "a vertex may be in this queue twice, and would run twice"
_OTHER_STEP = "the threads of an eager loop cannot also run this parallel step"


def other_ops(loop: OrderedLoopOp) -> list[Operation]:
    """Everything in the loop but the dequeue, the applies on the ready set, and its deletion."""
    dequeue = loop.dequeue
    own = {dequeue, *(use.operation for use in dequeue.result.uses)}
    tops = (op for region in loop.regions for op in region.ops if op not in own)
    return [op for top in tops for op in walk(top)]


def updates_of(loop: OrderedLoopOp) -> list[graph.UpdatePriorityOp]:
    """Those of the loop's own queue, in its apply."""
    family = loop.dequeue.family
    return [op for op in find(loop.apply, graph.UpdatePriorityOp) if op.family == family]


def _why_outside_loop(apply: graph.ApplyUpdatePriorityOp) -> Obstacle:
    """Only explains what `raise-ordered-loops` has decided."""
    dequeue = apply.vertices and apply.vertices.owner
    if not isinstance(dequeue, graph.DequeueOp):
        return Obstacle(apply, "it does not run on a set that comes straight from dequeueReadySet")
    loop = enclosing(apply, scf.WhileOp) or enclosing(apply, OrderedLoopOp)
    if loop is None or not loop.regions[1].is_ancestor(dequeue):
        return Obstacle(apply, "it and its dequeue are not in the body of one while loop")
    if obstacle := _other_use(apply, dequeue):
        return obstacle
    if apply.parent is not loop.regions[1].block or dequeue.parent is not apply.parent:
        reason = "it does not run in every round; put the test in the loop's condition"
        return Obstacle(apply.parent_op() or apply, reason)
    rivals = (op for op in find(loop, graph.DequeueOp) if op is not dequeue)
    return Obstacle(next(rivals, apply), _OTHER_STEP)


def _other_use(apply: graph.Apply, dequeue: graph.DequeueOp) -> Obstacle | None:
    for use in dequeue.result.uses:
        op = use.operation
        if not (op is apply or isinstance(op, graph.DeleteOp) or vertex_steps.is_step(op, dequeue)):
            return Obstacle(op, _OTHER_USE)
    return None


def eager_loop(apply: graph.ApplyUpdatePriorityOp) -> OrderedLoopOp | Obstacle:
    if apply.settings.get("direction", Direction.PUSH) is not Direction.PUSH:
        return Obstacle(apply, "an eager loop can only push; use SparsePush, or a lazy strategy")
    return eager_if_pushed(apply)


def eager_if_pushed(apply: graph.ApplyUpdatePriorityOp) -> OrderedLoopOp | Obstacle:
    """What the program allows, whichever direction its schedule takes."""
    if not isinstance(loop := apply.holder, OrderedLoopOp):
        return _why_outside_loop(apply)
    if obstacle := _other_use(apply, loop.dequeue):
        return obstacle
    if apply.serial_because is not None:
        reason = f"it must visit the ready set in order, because {apply.serial_because.data}"
        return Obstacle(apply, reason)
    return _statement_obstacle(loop) or _update_obstacle(loop) or _step_obstacle(loop) or loop


def runs_vertices_once(loop: OrderedLoopOp) -> bool:
    """Of a loop whose updates allow it to be eager: whether they leave ready vertices alone."""
    makers = find(module_of(loop), graph.PriorityQueueOp)
    has_delta = any(op.delta for op in makers if op.family == loop.dequeue.family)
    return not has_delta and all(update.kind.data is Update.SUM for update in updates_of(loop))


def _may_show_repeats(loop: OrderedLoopOp, step: graph.ApplyOp) -> Obstacle | None:
    if runs_vertices_once(loop):
        return None
    return vertex_steps.counts_runs(loop, step) or counts_rounds(loop)


def _step_obstacle(loop: OrderedLoopOp) -> Obstacle | None:
    for step in vertex_steps.steps_of(loop):
        obstacle = vertex_steps.own_obstacle(loop, step)
        if not obstacle and loop.dequeue.may_repeat and not runs_vertices_once(loop):
            obstacle = Obstacle(step, _TWICE)
        if not obstacle and loop.apply.is_before_in_block(step):  # it will run before the edges
            obstacle = vertex_steps.depends_on_edges(loop, step)
            if not obstacle and vertex_steps.reads_of_priorities(loop, step):
                obstacle = _may_show_repeats(loop, step)
        if obstacle:
            return obstacle
    return None


def steps_need_barrier(loop: OrderedLoopOp) -> Obstacle | None:
    """Of an eager loop. Nothing, if each vertex can run its steps and then its edges."""
    for step in vertex_steps.steps_of(loop):
        if obstacle := (
            vertex_steps.depends_on_edges(loop, step)
            or vertex_steps.reaches_beyond_vertex(loop, step)
            or _may_show_repeats(loop, step)
        ):
            return obstacle
    return None


def _statement_obstacle(loop: OrderedLoopOp) -> Obstacle | None:
    for op in other_ops(loop):
        if isinstance(op, _STARTS_THREADS) or (isinstance(op, graph.NewListOp) and op.fill):
            return Obstacle(op, _OTHER_STEP)
        if isinstance(op, graph.ReachedOp | graph.ReachedInOrderOp):
            return Obstacle(op, "this looks at every priority between two rounds")
        if isinstance(op, func.CallOp) and graph.RECURSIVE in op.attributes:
            return Obstacle(op, "the loop calls a recursive function")
    apply = loop.apply
    before = list(takewhile(lambda op: op is not apply, loop.round.ops))
    for top in before[before.index(loop.dequeue) + 1 :]:
        for op in () if vertex_steps.is_step(top, loop.dequeue) else walk(top):
            is_vector_write = isinstance(op, WRITES) and getattr(op, "index", op) is not None
            if is_vector_write or isinstance(op, graph.DeleteOp):
                return Obstacle(op, "this could change the ready set after it was dequeued")
    return None


def _update_obstacle(loop: OrderedLoopOp) -> Obstacle | None:
    forward = 1 if loop.dequeue.higher_first else -1
    for update in updates_of(loop):
        if movement(update) != forward:
            return Obstacle(update, "this update may move a ready vertex to a later bucket")
        if update.kind.data is Update.SUM and forward == 1:
            return Obstacle(update, "this sum may change a ready vertex; use a lazy strategy")
        if update.kind.data is Update.SUM and not _stops_at_ready_bucket(update, loop.dequeue):
            reason = "this sum may change a ready vertex; give it the current priority as threshold"
            return Obstacle(update, reason)
    for op in walk(loop.apply):
        if BYPASSES_QUEUE in op.attributes:
            return Obstacle(op, "this changes the priority of a ready vertex without its queue")
    if loop.dequeue.may_repeat and not (is_idempotent(loop.apply) or runs_vertices_once(loop)):
        return Obstacle(loop.dequeue, _TWICE)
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


def counts_rounds(loop: OrderedLoopOp) -> Obstacle | None:
    """A statement that would run less often if rounds were fused."""
    extra = next(filter(changes_state, other_ops(loop)), None)
    if extra is None and not _carries_only_tests(loop):
        owners = (value.owner for value in loop.next_round.carried if defined_in(value, loop))
        extra = next((op for op in owners if isinstance(op, Operation)), loop)
    if extra is None:
        return None
    return Obstacle(
        extra, "fusion merges rounds, so this statement would miss some; use eager_no_fusion"
    )


def _carries_only_tests(loop: OrderedLoopOp) -> bool:
    """As after a `break` at the end of the round: flags that nothing but the condition reads."""
    return not loop.initial or (all(flag.type == i1 for flag in loop.initial) and not loop.final)


def fusion_obstacle(loop: OrderedLoopOp, *, asked: bool) -> Obstacle | None:
    """Of a loop that may run eagerly. Asking for fusion counts as allowing coarsening."""
    makers, family = find(module_of(loop), graph.PriorityQueueOp), loop.dequeue.family
    coarsening = {op.coarsening.data for op in makers if op.family == family}
    tolerant = coarsening == {Coarsening.ALLOWED} or (
        asked and Coarsening.FORBIDDEN not in coarsening
    )
    if obstacle := counts_rounds(loop):
        return obstacle
    if obstacle := steps_need_barrier(loop):
        return Obstacle(obstacle.at, f"{obstacle.reason}, so it needs rounds; use eager_no_fusion")
    return None if tolerant else watches_rounds(loop)


def stops_early(loop: OrderedLoopOp) -> Obstacle | None:
    """Nothing, if the loop's whole condition is that its queue is not finished."""
    flag, negated = without_negations(loop.test.holds)
    test = flag.owner
    if negated and isinstance(test, graph.FinishedOp) and test.queue is loop.queue:
        if not loop.initial and not loop.final:
            return None
    return Obstacle(loop, "the loop may stop before its queue is finished")


def watches_rounds(loop: OrderedLoopOp) -> Obstacle | None:
    """A read that could tell that fused rounds overtake each other, or run past a test."""
    changing = written_places(loop.apply)
    own_data = changing - {place_of(update) for update in updates_of(loop)}
    for load in find(loop.apply, graph.LoadOp):
        if place_of(load) in own_data:
            reason = "fusion mixes the rounds that write this, and the queue does not allow"
            return Obstacle(load, f"{reason} coarsening; use eager_no_fusion")
    changing |= vertex_steps.written_by_steps(loop)
    for op in other_ops(loop):
        in_condition = loop.condition.is_ancestor(op) or bool(loop.initial)
        if (
            (isinstance(op, graph.LoadOp) and place_of(op) in changing)
            or (isinstance(op, graph.CurrentPriorityOp | graph.BestPriorityOp) and in_condition)
            or (isinstance(op, graph.SetSizeOp) and find(loop.apply, graph.AddVertexOp))
            or (isinstance(op, graph.QueueUse) and _updated_elsewhere(loop, op))
        ):
            reason = "fusion would run past this test, and the queue does not allow coarsening"
            return Obstacle(op, f"{reason}; use eager_no_fusion")
    return None


def _updated_elsewhere(loop: OrderedLoopOp, op: graph.QueueUse) -> bool:
    updates = find(loop.apply, graph.UpdatePriorityOp)
    return op.family != loop.dequeue.family and any(u.family == op.family for u in updates)
