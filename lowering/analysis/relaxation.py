"""Whether an ordered loop is a pure relaxation: one whose result no order of edges can change.

Its only effect is a min or max update of the target, whose value gets no worse as the source's
priority gets better. Any fair order then reaches the same fixed point, and repeats are harmless.
"""

from functools import cache
from itertools import permutations
from typing import NamedTuple

from xdsl.dialects import arith, scf
from xdsl.ir import Operation, SSAValue

from ...dialects import graph, rt
from ...dialects.builder import constant_of, is_float
from ...dialects.graph import Arithmetic, OrderedLoopOp, Update
from ...dialects.relations import Relation, relation_of
from ..remarks import Obstacle
from ..rewriting import ancestors, defined_in, find, is_traceable, module_of, walk
from .effects import EXTREMES, MAY_FAIL, changes_state, place_of
from .flags import last_op
from .ordered_loops import (
    counts_rounds,
    eager_loop,
    other_ops,
    stops_early,
    updates_of,
    watches_rounds,
)
from .vertex_steps import steps_of

_KEEPS_ORDER = (
    arith.AddfOp,
    arith.ExtFOp,
    arith.ExtSIOp,
    arith.MaxnumfOp,
    arith.MaxSIOp,
    arith.MinnumfOp,
    arith.MinSIOp,
    arith.SIToFPOp,
    arith.TruncFOp,
    graph.NarrowOp,
)
_SEE_BUCKETS = (
    graph.BacklogOp,
    graph.BucketPriority,
    graph.DequeueOp,
    graph.DequeueVertexOp,
    graph.FinishedVertexOp,
)


def relaxing_update(
    loop: OrderedLoopOp, factors: list[SSAValue] | None = None
) -> graph.UpdatePriorityOp | None:
    """A caller that will test `factors` not to be negative is told here which those are."""
    apply = loop.apply
    effects = [op for op in walk(apply)[1:] if changes_state(op)]
    if (
        apply.edges is None
        or len(effects) != 1
        or not is_traceable(apply)
        or steps_of(loop)
        or counts_rounds(loop)
        or watches_rounds(loop)
    ):
        return None
    update = effects[0]
    if not isinstance(update, graph.UpdatePriorityOp) or updates_of(loop) != [update]:
        return None
    if update.kind.data is Update.SUM or update.vertex is not apply.body.block.args[1]:
        return None
    order = _Order(apply, update, factors)
    if any(order.varies(op) for region in apply.regions[:2] for op in walk(region)):
        return None
    return update if order.follows_source(update.value) and order.guards_only_loosen() else None


def whole_relaxation(apply: graph.ApplyUpdatePriorityOp) -> OrderedLoopOp | Obstacle:
    """One that runs to its end unwatched, so that its edges may run outside of its rounds."""
    loop = eager_loop(apply)
    if isinstance(loop, Obstacle):
        return Obstacle(loop.at, f"it needs a loop that could run eagerly; {loop.reason}")
    update = relaxing_update(loop)
    if update is None:
        reason = "its one effect must be a min or max update of the target that follows the source"
        return Obstacle(apply, reason)
    if obstacle := stops_early(loop):
        return obstacle
    if loop.dequeue.is_heap:
        return Obstacle(loop.dequeue, "the queue is a heap")
    in_loop, dequeue = set(other_ops(loop)), loop.dequeue
    for op in find(module_of(apply), graph.QueueUse):
        sees_buckets = (op.family == dequeue.family or op in in_loop) and isinstance(
            op, _SEE_BUCKETS
        )
        sees_end = isinstance(op, graph.FinishedOp) and loop.round.is_ancestor(op)
        if op is not dequeue and (sees_buckets or sees_end):
            return Obstacle(op, "it passes buckets by, which this would see")
    return loop


def only_update(apply: graph.Apply) -> graph.UpdatePriorityOp:
    """Of a relaxation."""
    (update,) = find(apply, graph.UpdatePriorityOp)
    return update


def takes_extremes(apply: graph.Apply) -> bool:
    """Whether it is like enough to a relaxation for its user to wonder why it is none."""
    kinds = {op.kind.data for op in find(apply, graph.UpdatePriorityOp)}
    return apply.edges is not None and bool(kinds.intersection(EXTREMES))


def adds_weight(apply: graph.Apply) -> bool:
    """Whether priorities grow by edge weights, so that a delta can be drawn from the weights."""
    weights = [op.result for op in walk(apply) if isinstance(op, graph.WeightOp)]
    return _any_is_added([*weights, *filter(None, [apply.weight])])


def telling_graph(apply: graph.Apply) -> SSAValue | None:
    """The apply's, unless it adds other data of the edges, about which the weights say nothing."""
    return None if adds_edge_element(apply) and not adds_weight(apply) else apply.edges


def adds_edge_element(apply: graph.Apply) -> bool:
    at_edge = (op for op in find(apply, graph.LoadOp) if op.index and op.index is apply.number)
    return _any_is_added([op.result for op in at_edge])


def _any_is_added(terms: list[SSAValue]) -> bool:
    for value in terms:
        for use in value.uses:
            op = use.operation
            if _is_sum(op):
                return True
            if isinstance(op, arith.ExtSIOp | arith.ExtFOp | arith.SIToFPOp | graph.NarrowOp):
                terms.append(op.results[0])
    return False


class Step(NamedTuple):
    """A value that is an element at the source, plus the edge's weight or a constant."""

    source: graph.LoadOp
    length: SSAValue


def step_of(apply: graph.Apply, value: SSAValue) -> Step | None:
    total, arguments = _unconverted(value).owner, apply.body.block.args
    if isinstance(total, Operation) and _is_sum(total):
        for term, length in permutations(map(_unconverted, total.operands)):
            load, constant = term.owner, constant_of(length)
            if isinstance(load, graph.LoadOp) and load.index is arguments[0]:
                known = length is apply.weight or (constant is not None and constant >= 0)
                is_plain = not defined_in(load.ref, apply) and graph.stride_of(load.ref) == 1
                return Step(load, length) if known and is_plain else None
    return None


def source_plus_weight(apply: graph.Apply, value: SSAValue) -> SSAValue | None:
    """If the value is an element at the source plus a whole weight, the storage of that element."""
    step = step_of(apply, value)
    if step is None or constant_of(step.length) is not None or is_float(value.type):
        return None
    return step.source.ref


def safe_sums_below(apply: graph.Apply, value: SSAValue) -> int | None:
    """If the value is a step, and nothing else in the apply can fail: the least sum that may.

    An edge can be left out only where running it could not have been an error.
    """
    step: list[Operation] = []
    while isinstance(op := value.owner, graph.NarrowOp | arith.ExtSIOp | graph.CheckedOp):
        step.append(op)
        value = op.operands[0]
        if isinstance(op, graph.CheckedOp):
            break
    if any(isinstance(op, MAY_FAIL) and op not in step for op in walk(apply)):
        return None
    types = [op.target if isinstance(op, graph.NarrowOp) else op.result_types[0] for op in step]
    return min((int(graph.limits(type_)[1]) for type_ in types), default=rt.NO_KEY)


def _unconverted(value: SSAValue) -> SSAValue:
    """Without the conversions that keep every value."""
    while isinstance(op := value.owner, graph.NarrowOp | arith.ExtSIOp | arith.ExtFOp):
        if is_float(op.operands[0].type) != is_float(value.type):
            break
        value = op.operands[0]
    return value


def _is_sum(op: Operation) -> bool:
    return isinstance(op, arith.AddfOp) or _is_checked(op, Arithmetic.ADD)


def _is_checked(op: object, kind: Arithmetic) -> bool:
    return isinstance(op, graph.CheckedOp) and op.kind.data is kind


class _Order:
    def __init__(
        self, apply: graph.Apply, update: graph.UpdatePriorityOp, factors: list[SSAValue] | None
    ) -> None:
        self.apply, self.update, self._factors = apply, update, factors
        self._varying: dict[Operation, bool] = {}
        self.follows_source = cache(self._follows_source)  # many paths may lead to one value

    def varies(self, op: Operation) -> bool:
        """Whether the op depends on a priority."""
        if op not in self._varying:
            inner = walk(op)
            self._varying[op] = False  # ends the cycles through a loop's own values
            self._varying[op] = any(
                (isinstance(each, graph.LoadOp) and place_of(each) == place_of(self.update))
                or each is self.update
                or not all(self.is_fixed(value) for value in each.operands)
                for each in inner
            )
        return self._varying[op]

    def is_fixed(self, value: SSAValue) -> bool:
        if not defined_in(value, self.apply):
            return True
        owner = value.owner if isinstance(value.owner, Operation) else value.owner.parent_op()
        return owner is self.apply or (owner is not None and not self.varies(owner))

    def _follows_source(self, value: SSAValue) -> bool:
        """Whether the value never falls as the source's priority rises."""
        op = value.owner
        if self.is_fixed(value):
            return True
        if isinstance(op, graph.LoadOp):
            return op.index is self.apply.body.block.args[0]
        if not isinstance(op, Operation):
            return False
        if isinstance(op, _KEEPS_ORDER) or _is_checked(op, Arithmetic.ADD):
            return all(map(self.follows_source, op.operands))
        if isinstance(op, arith.SubfOp) or _is_checked(op, Arithmetic.SUB):
            return self.follows_source(op.operands[0]) and self.is_fixed(op.operands[1])
        if isinstance(op, arith.MulfOp) or _is_checked(op, Arithmetic.MUL):
            pairs = permutations(op.operands)
            return any(self.follows_source(a) and self._keeps_order(b) for a, b in pairs)
        return False

    def _keeps_order(self, factor: SSAValue) -> bool:
        if (constant_of(factor) or 0) > 0:
            return True
        if self._factors is None or not self.is_fixed(factor):
            return False
        self._factors.append(factor)
        return True

    def guards_only_loosen(self) -> bool:
        """Whether an update that happens for one priority also happens for every better one."""
        inner: Operation = self.update
        for outer in ancestors(self.update):
            if outer is self.apply:
                break
            if isinstance(outer, rt.AttemptOp):
                continue
            if not isinstance(outer, scf.IfOp):
                return False
            in_then = inner.parent_region() is outer.true_region
            if not (self.is_fixed(outer.cond) or self._is_bound(outer.cond, in_then)):
                return False
            inner = outer
        return True

    def _is_bound(self, condition: SSAValue, holds: bool) -> bool:
        test = condition.owner
        if isinstance(test, scf.IfOp) and holds and len(test.results) == 1:
            then, otherwise = (last_op(region).operands[0] for region in test.regions)
            both = (self.is_fixed(each) or self._is_bound(each, True) for each in (test.cond, then))
            return otherwise is test.cond and all(both)
        if not isinstance(test, arith.CmpiOp | arith.CmpfOp):
            return False
        if relation_of(test) in (Relation.LT, Relation.LE):
            value, bound = test.operands
        elif relation_of(test) in (Relation.GT, Relation.GE):
            bound, value = test.operands
        else:
            return False
        if bool(self.update.higher_first) == holds:
            value, bound = bound, value
        is_the_updates_own = holds and self._is_target(bound) and _equal(value, self.update.value)
        return self.follows_source(value) and (self.is_fixed(bound) or is_the_updates_own)

    def _is_target(self, value: SSAValue) -> bool:
        """Whether it is the priority that the update would replace."""
        load, maker = value.owner, self.update.queue.owner
        return (
            isinstance(load, graph.LoadOp)
            and load.index is self.update.vertex
            and isinstance(storage := load.ref.owner, graph.ElementsOp)
            and isinstance(maker, graph.PriorityQueueOp)
            and storage.vector is maker.priorities
        )


def _equal(a: SSAValue, b: SSAValue) -> bool:
    """Of two values in a function that writes nothing before it has computed both."""
    one, other = a.owner, b.owner
    if a is b or not isinstance(one, Operation) or not isinstance(other, Operation):
        return a is b
    details = [(op.name, op.result_types, op.attributes, op.properties) for op in (one, other)]
    is_simple = len(one.results) == 1 and not one.regions and not changes_state(one)
    return is_simple and details[0] == details[1] and all(map(_equal, one.operands, other.operands))
