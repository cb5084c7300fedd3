"""Whether the iterations of a `par_for` can share a search.

It must be a pure relaxation, from one source, on a vector and a queue that the iteration has just
made. Its result is then a fixed point, which depends only on what the search starts from and reads.
One iteration can compute all that for the others, if none of it comes from their own work.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import takewhile

from xdsl.dialects import scf
from xdsl.ir import Operation, SSAValue

from ...dialects import graph
from ...dialects.builder import constant_of
from ..remarks import Obstacle
from ..rewriting import ancestors, captured, defined_in, find, walk
from .effects import ALLOCATES, changes_state
from .flags import without_negations
from .ordered_loops import eager_loop, stops_early
from .recomputing import Recipes
from .relaxation import relaxing_update

REACHED = (graph.ReachedOp, graph.ReachedInOrderOp)


@dataclass
class Search:
    par_for: graph.ParForOp
    loop: graph.OrderedLoopOp
    nest: Operation
    """The loop, or those around it that go through the vertices which it waits for."""
    awaited: SSAValue | None
    vector: graph.NewVectorOp
    queue: graph.PriorityQueueOp
    first: graph.StoreOp
    """Of the source's priority."""
    start: SSAValue | None
    """The vertex that the queue is given, which ought to be that source."""
    factors: list[SSAValue]
    """The relaxation is pure only where these are not negative."""

    @property
    def source(self) -> SSAValue:
        assert self.first.index is not None
        return self.first.index

    @property
    def fill(self) -> SSAValue:
        assert self.vector.fill is not None
        return self.vector.fill

    @property
    def storage(self) -> SSAValue:
        return self.first.ref

    @property
    def own(self) -> tuple[SSAValue, ...]:
        return self.vector.result, self.storage, self.queue.result

    def statements(self) -> list[Operation]:
        """Those of the loop that are not about its queue. They give the same in every round."""
        loop = self.loop
        ready, ops = loop.dequeue.result, (*loop.condition.ops, *loop.round.ops)
        about = {loop.dequeue, loop.test, loop.next_round, *(use.operation for use in ready.uses)}
        for op in ops:
            if isinstance(op, graph.QueueUse) or any(value.owner in about for value in op.operands):
                about.add(op)
        return [op for op in ops if op not in about]

    def inputs(self) -> list[SSAValue]:
        used = (*captured(self.nest), self.source, self.first.value, self.fill, self.start)
        return [value for value in dict.fromkeys(used) if value and value not in self.own]

    def users(self, *, later: bool) -> Iterator[Operation]:
        """Of the vector and the queue: those after the nest, or else the others."""
        ops = walk(self.par_for)
        end = ops.index(self.nest) + len(walk(self.nest))
        for op in ops[end:] if later else ops[:end]:
            if any(value in self.own for value in op.operands):
                yield op


def _only_member(queue: graph.PriorityQueueOp) -> SSAValue | None:
    assert queue.start is not None
    maker = queue.start.owner
    users = [use.operation for use in queue.start.uses]
    others = [op for op in users if op is not queue and not isinstance(op, graph.DeleteOp)]
    is_new = isinstance(maker, graph.NewSetOp) and constant_of(maker.count) == 0
    if is_new and len(others) == 1 and isinstance(add := others[0], graph.AddVertexOp):
        return add.vertex if add.is_before_in_block(queue) else None
    return None


def _awaited(loop: graph.OrderedLoopOp, queue: graph.PriorityQueueOp) -> SSAValue | None:
    """Lanes may run on beyond that vertex, as a wide bucket would."""
    flag, negated = without_negations(loop.test.holds)
    test, is_coarse = flag.owner, queue.coarsening.data is graph.Coarsening.ALLOWED
    if negated and isinstance(test, graph.FinishedVertexOp) and test.queue is loop.queue:
        return test.vertex if is_coarse and not loop.initial and not loop.final else None
    return None


def _recognize(par_for: graph.ParForOp, loop: graph.OrderedLoopOp) -> Search | Obstacle:
    if isinstance(obstacle := eager_loop(loop.apply), Obstacle):
        return Obstacle(obstacle.at, f"it needs a loop that could run eagerly; {obstacle.reason}")
    factors: list[SSAValue] = []
    if relaxing_update(loop, factors) is None:
        reason = "its one effect must be a min or max update of the target that follows the source"
        return Obstacle(loop, reason)
    queue = loop.queue and loop.queue.owner
    vector = queue.priorities.owner if isinstance(queue, graph.PriorityQueueOp) else None
    if (
        not isinstance(queue, graph.PriorityQueueOp)
        or not isinstance(vector, graph.NewVectorOp)
        or vector.fill is None
        or not defined_in(vector.result, par_for)
    ):
        return Obstacle(loop, "each iteration must make its queue, on a newly filled vector")
    stores = [
        op
        for op in find(par_for, graph.StoreOp)
        if isinstance(storage := op.ref.owner, graph.ElementsOp)
        and storage.vector is vector.result
        and op.is_before_in_block(queue)
    ]
    start = queue.start and _only_member(queue)
    if len(stores) != 1 or (queue.start and not start):
        return Obstacle(queue, "the search must start from one vertex, given one priority")
    awaited = _awaited(loop, queue)
    if awaited is None and (obstacle := stops_early(loop)):
        return obstacle
    around = takewhile(lambda up: up is not par_for, ancestors(loop))
    nest = [loop, *(up for up in around if not isinstance(up, scf.IfOp))][-1]
    return Search(par_for, loop, nest, awaited, vector, queue, stores[0], start, factors)


def _other_use(search: Search) -> Obstacle | None:
    loop, expected = search.loop, (search.queue, search.first, search.storage.owner)
    tests = (without_negations(loop.test.holds)[0].owner, loop.dequeue, loop)
    for op in search.users(later=False):
        if loop.is_ancestor(op):
            is_fine = op in tests or (
                loop.apply.is_ancestor(op) and isinstance(op, graph.LoadOp | graph.UpdatePriorityOp)
            )
        else:
            is_load = isinstance(op, graph.LoadOp) and not search.nest.is_ancestor(op)
            is_fine = is_load or op in expected
        if not is_fine:
            return Obstacle(op, "this uses the vector or the queue before the search has ended")
    for op in search.users(later=True):
        if search.queue.result in op.operands and not isinstance(op, (*REACHED, graph.DeleteOp)):
            return Obstacle(op, "this uses the queue after the search")
    return None


def _depends_on_iteration(search: Search, recipes: Recipes) -> Obstacle | None:
    loop, nest = search.loop, search.nest
    around = [op for op in walk(nest) if not loop.is_ancestor(op)]
    for op in around:
        if changes_state(op) or isinstance(op, ALLOCATES) or any(r.first_use for r in nest.results):
            return Obstacle(op, "a loop around the search may do nothing but wait for vertices")
    for value in search.inputs():
        is_control = value in (search.fill, loop.apply.edges) or any(
            value in op.operands for op in around
        )
        if not (recipes.is_uniform(value) if is_control else recipes.fits_lanes(value)):
            at = value.owner if isinstance(value.owner, Operation) else loop
            return Obstacle(at, "the search needs this, which only its own iteration knows")
    if loop.edges is None or defined_in(loop.edges, nest):
        return Obstacle(loop, "the search must keep to one graph")
    return None


def private_search(par_for: graph.ParForOp, loop: graph.OrderedLoopOp) -> Search | Obstacle:
    if isinstance(search := _recognize(par_for, loop), Obstacle):
        return search
    return _other_use(search) or _depends_on_iteration(search, Recipes(par_for)) or search
