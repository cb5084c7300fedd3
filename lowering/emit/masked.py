"""Run one iteration's code for sixteen at once: what differs among them becomes a vector.

A branch that differs runs both ways, each under a mask. The code stands in an `rt.trial`, and has
no effect but what its caller gives to loads and updates of the priorities. So it does no harm to
compute for a lane what that would have skipped.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from xdsl.dialects import scf
from xdsl.dialects.builtin import i1, i32
from xdsl.ir import Attribute, Block, Operation, SSAValue

from ...dialects import graph, lanes
from ...dialects.builder import Builder
from ...dialects.control_flow import Variable
from ..remarks import Obstacle
from ..rewriting import captured, children
from . import lanewise, memory, vectors

_NUMBERS = (i1, *graph.NUMBERS)


class Spill:
    """A vector on the stack, where its lanes can be reached one by one."""

    def __init__(self, b: Builder, element: Attribute, address: SSAValue | None = None) -> None:
        self.b, self._element, self._held = b, element, i32 if element == i1 else element
        self.address = address or memory.scratch(b, lanes.WIDTH)

    def store(self, vector: SSAValue) -> "Spill":
        vectors.store_all(self.b, self.address, vector, self._held)
        return self

    def load(self) -> SSAValue:
        held = vectors.load_all(self.b, self.address, self._held)
        return vectors.compare(self.b, held, "!=", 0) if self._element == i1 else held

    def set(self, lane: SSAValue, value: SSAValue) -> None:
        address = memory.offset(self.b, self.address, lane, self._held)
        memory.store(self.b, address, self._held, self.b.cast(value, self._held))

    def get(self, lane: SSAValue) -> SSAValue:
        held = memory.load(
            self.b, memory.offset(self.b, self.address, lane, self._held), self._held
        )
        return self.b.compare(held, "!=", 0) if self._element == i1 else held


def obstacle(ops: Iterable[Operation], varying: set[SSAValue]) -> Obstacle | None:
    """What keeps the ops from running in lanes. `varying` learns of the values that differ."""
    for op in ops:
        if not varying.intersection(captured(op)):
            continue
        if any(type_ not in _NUMBERS for type_ in op.result_types):
            return Obstacle(op, "this chooses among containers, and the lanes might differ")
        if isinstance(op, scf.ForOp) and not varying.intersection(op.operands[:3]):
            varying.update(op.body.block.args[1:])
        elif op.regions and not isinstance(op, scf.IfOp):
            return Obstacle(op, "this loop might take another number of turns in each lane")
        if found := obstacle(children(op), varying):
            return found
        varying.update(op.results)
    return None


@dataclass
class Masked:
    b: Builder
    mask: SSAValue
    """The flags of the lanes that would run this."""
    scalars: dict[SSAValue, SSAValue]
    """What stands for the values that all lanes have in common."""
    varying: dict[SSAValue, SSAValue]
    storage: SSAValue
    """That of the priorities, which `address_of` finds in lanes."""
    address_of: Callable[[SSAValue], SSAValue]
    update: Callable[[graph.UpdatePriorityOp], SSAValue] | None = None
    factors: Sequence[SSAValue] = field(default=())
    """Values that must not be negative where they are multiplied by."""

    def vector(self, value: SSAValue) -> SSAValue:
        return self.varying.get(value) or vectors.splat(self.b, self.scalar(value))

    def scalar(self, value: SSAValue) -> SSAValue:
        return self.scalars.get(value, value)

    def refuse(self, flags: SSAValue) -> None:
        """Give up the trial, if one is set in a lane that counts."""
        b = self.b
        b.check(b.compare(vectors.mask_of(b, b.and_(flags, self.mask)), "==", 0), "a lane fails")

    def priorities(self, vertex: SSAValue) -> SSAValue:
        return vectors.load_all(self.b, self.address_of(vertex), graph.element_of(self.storage))

    def run(self, ops: Iterable[Operation]) -> None:
        for op in ops:
            self.b.location = op.location
            if not any(map(self._differs, captured(op))) and not self._updates(op):
                self.b.insert(op.clone(self.scalars))
            else:
                self.varying.update(zip(op.results, self._results(op), strict=True))

    def block(self, block: Block, mask: SSAValue) -> list[SSAValue]:
        """Returns what it yields, as vectors."""
        *ops, end = block.ops
        outer, self.mask = self.mask, mask
        self.run(ops)
        self.mask = outer
        return [self.vector(value) for value in end.operands]

    def _differs(self, value: SSAValue) -> bool:
        return value in self.varying or value is self.storage

    @staticmethod
    def _updates(op: Operation) -> bool:
        return any(isinstance(inner, graph.UpdatePriorityOp) for inner in op.walk())

    def _results(self, op: Operation) -> Sequence[SSAValue]:
        b = self.b
        if isinstance(op, scf.IfOp):
            return self._select(op) if op.cond in self.varying else self._branch(op)
        if isinstance(op, scf.ForOp):
            first, last = self.scalar(op.lb), self.scalar(op.ub)
            carried = [b.variable(self.vector(value)) for value in op.iter_args]
            with b.for_(first, last) as self.scalars[op.body.block.args[0]]:
                self.turn(op, carried, list(op.body.ops), self.mask)
            return [each.value for each in carried]
        if isinstance(op, graph.UpdatePriorityOp):
            assert self.update is not None
            return [self.update(op)]
        if isinstance(op, graph.LoadOp) and op.index and op.index not in self.varying:
            return [self.priorities(self.scalar(op.index))]
        for factor in (value for value in op.operands if value in self.factors):
            self.refuse(vectors.compare(b, self.vector(factor), "<", 0))
        if not lanewise.exists(op):
            return self._lane_by_lane(op)
        operands = [self.vector(value) for value in op.operands]
        if isinstance(op, graph.CheckedOp | graph.NarrowOp):
            failing = lanewise.fails(b, op, *operands)
            assert failing is not None
            self.refuse(failing)
        return [lanewise.build(b, op, *operands)]

    def turn(
        self, loop: scf.ForOp, carried: list[Variable], ops: list[Operation], mask: SSAValue
    ) -> None:
        """One turn of a loop, in which only the lanes of the mask change what it carries."""
        *statements, end = ops
        self.varying.update(zip(loop.body.block.args[1:], (c.value for c in carried), strict=True))
        outer, self.mask = self.mask, mask
        self.run(statements)
        self.mask = outer
        for each, value in zip(carried, end.operands, strict=True):
            new = self.vector(value)
            each.value = new if mask is outer else vectors.select(self.b, mask, new, each.value)

    def _select(self, op: scf.IfOp) -> list[SSAValue]:
        b, holds = self.b, self.varying[op.cond]
        then = self.block(op.true_region.block, b.and_(self.mask, holds))
        if not op.false_region.blocks:
            return []
        fails = vectors.compare(b, holds, "==", 0)
        otherwise = self.block(op.false_region.block, b.and_(self.mask, fails))
        return [vectors.select(b, holds, *pair) for pair in zip(then, otherwise, strict=True)]

    def _branch(self, op: scf.IfOp) -> list[SSAValue]:
        b = self.b
        results = [b.variable(vectors.splat(b, b.constant(0, t))) for t in op.result_types]
        for region in (region for region in op.regions if region.blocks):
            with b.if_(self.scalar(op.cond)) if region is op.true_region else b.else_():
                for each, value in zip(results, self.block(region.block, self.mask), strict=True):
                    each.value = value
        return [each.value for each in results]

    def _lane_by_lane(self, op: Operation) -> list[SSAValue]:
        b = self.b
        differing = [value for value in op.operands if value in self.varying]
        inputs = {value: Spill(b, value.type).store(self.varying[value]) for value in differing}
        zeros = [vectors.splat(b, b.constant(0, type_)) for type_ in op.result_types]
        outputs = [Spill(b, lanes.element_of(zero)).store(zero) for zero in zeros]
        with vectors.each_lane(b, vectors.mask_of(b, self.mask)) as lane:
            values = {**self.scalars, **{value: each.get(lane) for value, each in inputs.items()}}
            if isinstance(op, graph.LoadOp) and op.index and op.ref is self.storage:
                results = [self.priority(values[op.index], lane)]
            else:
                results = b.insert(op.clone(values)).results
            for output, result in zip(outputs, results, strict=True):
                output.set(lane, result)
        return [output.load() for output in outputs]

    def lane_address(self, vertex: SSAValue, lane: SSAValue) -> SSAValue:
        return memory.offset(self.b, self.address_of(vertex), lane, graph.element_of(self.storage))

    def priority(self, vertex: SSAValue, lane: SSAValue) -> SSAValue:
        return memory.load(self.b, self.lane_address(vertex, lane), graph.element_of(self.storage))
