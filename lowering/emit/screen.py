"""Run a loop body on a vector of edges, only to find those on which it may have an effect.

The answer errs towards "may": whatever has no vector form keeps every edge that reaches it.
"""

from collections.abc import Mapping
from functools import cache

from xdsl.dialects import scf
from xdsl.dialects.builtin import i1
from xdsl.ir import Block, Operation, SSAValue
from xdsl.traits import is_side_effect_free

from ...dialects import graph, rt
from ...dialects.builder import Builder, constant_of
from ...dialects.graph import Update
from ..analysis.effects import EXTREMES
from ..analysis.signs import signs
from ..rewriting import defined_in, walk
from . import lanewise, memory, vectors
from .buckets import Buckets
from .priorities import may_land_on_null

_UPDATES = (graph.ReduceOp, graph.UpdatePriorityOp)


class Screen:
    def __init__(
        self,
        b: Builder,
        loop: scf.ForOp,
        row: Mapping[SSAValue, SSAValue],
        mask: SSAValue,
        *,
        gathers: bool = True,
    ) -> None:
        """`row` has a vector for each value from which the edges of `mask` may differ."""
        self.b, self._loop, self._row, self._mask, self._gathers = b, loop, row, mask, gathers
        self._known: dict[SSAValue, SSAValue | None] = dict(row)
        self._is_gathered = cache(self._depends_on_load)  # many paths may lead to one value
        self._kept = b.variable(b.constant(0, vectors.MASK))
        self.drops_by_vertex = False
        """Whether some edges are dropped on the grounds of gathered data."""
        self._walk(loop.body.block)
        self.kept = self._kept.value

    def _narrowed(self, condition: SSAValue | None) -> SSAValue:
        b = self.b
        return b.and_(self._mask, vectors.mask_of(b, condition)) if condition else self._mask

    def _keep(self, condition: SSAValue | None = None) -> None:
        self._kept.value = self.b.or_(self._kept.value, self._narrowed(condition))

    def _walk(self, block: Block) -> None:
        for op in block.ops:
            if isinstance(op, scf.IfOp):
                self._branch(op)
            elif isinstance(op, rt.AttemptOp):
                self._walk(op.body.block)
            elif isinstance(op, graph.CheckedOp | graph.NarrowOp):
                operands = [self._lanes(value) for value in op.operands]
                known = [vector for vector in operands if vector is not None]
                self._keep(lanewise.fails(self.b, op, *known) if known == operands else None)
            elif isinstance(op, rt.CheckOp):
                holds = self._lanes(op.holds)
                self._keep(holds and vectors.compare(self.b, holds, "==", 0))
            elif isinstance(op, _UPDATES):
                self._keep(self._takes_effect(op))
                # As it is on the edges that are dropped.
                self._known[op.changed] = vectors.splat(self.b, self.b.flag(False))
            elif not (_only_reads(op) or isinstance(op, scf.YieldOp)):
                self._keep()

    def _branch(self, op: scf.IfOp) -> None:
        b = self.b
        if all(_only_reads(each) or isinstance(each, scf.IfOp | scf.YieldOp) for each in walk(op)):
            return
        if isinstance(op.cond.owner, _UPDATES) and not op.false_region.blocks:
            return
        condition = self._lanes(op.cond)
        self.drops_by_vertex |= condition is not None and self._is_gathered(op.cond)
        for region, wanted in zip(op.regions, (-1, 0), strict=True):
            if not region.blocks:
                continue
            saved = self._mask, dict(self._known)
            self._mask = self._narrowed(condition and vectors.compare(b, condition, "==", wanted))
            if self._gathers:
                with b.if_(b.compare(self._mask, "!=", 0)):  # no lane costs as much as all
                    self._walk(region.block)
            else:
                self._walk(region.block)
            self._mask, self._known = saved

    def _varies(self, value: SSAValue) -> bool:
        return value in self._row or defined_in(value, self._loop)

    def _depends_on_load(self, value: SSAValue) -> bool:
        op = value.owner
        if not isinstance(op, Operation) or not defined_in(value, self._loop):
            return False
        return isinstance(op, graph.LoadOp) or any(map(self._is_gathered, op.operands))

    def _takes_effect(self, op: graph.ReduceOp | graph.UpdatePriorityOp) -> SSAValue | None:
        b, kind, value, null = self.b, op.kind.data, self._lanes(op.value), None
        if self._varies(op.ref if isinstance(op, graph.ReduceOp) else op.queue):
            return None
        if isinstance(op, graph.ReduceOp):
            ref, index, floor = op.ref, op.index, None
        else:
            buckets = Buckets(b, op.queue, op)
            ref, index, floor = buckets.priorities(), op.vertex, op.floor and self._lanes(op.floor)
            null = buckets.null if may_land_on_null(op) else None
        falls_to_floor = kind is Update.SUM and floor is not None and 1 not in signs(op.value)
        if value is None or not (kind in EXTREMES or falls_to_floor):
            return None
        old = self._load(ref, index)
        if old is None:
            return None
        self.drops_by_vertex |= index is not None and self._varies(index)
        if floor is not None:
            return vectors.compare(b, old, ">", floor)
        wins = vectors.compare(b, value, "<" if kind is Update.MIN else ">", old)
        if null is None:
            return wins
        return b.or_(wins, vectors.compare(b, value, "==", null))

    def _load(self, ref: SSAValue, index: SSAValue | None) -> SSAValue | None:
        b, element = self.b, graph.element_of(ref)
        if not self._gathers or self._varies(ref) or element not in graph.NUMBERS:
            return None
        if index is None or not self._varies(index):
            address = memory.element_address(b, ref, index)
            return vectors.splat(b, memory.load(b, address, element, atomic=True))
        indices = self._lanes(index)
        return indices and vectors.load(b, ref, indices, self._mask, element, graph.stride_of(ref))

    def _lanes(self, value: SSAValue) -> SSAValue | None:
        """Built when first needed, so that a load sits under the narrowest mask."""
        if value not in self._known:
            self._known[value] = self._build(value)
        return self._known[value]

    def _build(self, value: SSAValue) -> SSAValue | None:
        b, op = self.b, value.owner
        if value.type not in (i1, *graph.NUMBERS):
            return None
        if not self._varies(value):
            return vectors.splat(b, value)
        if (number := constant_of(value)) is not None:
            return vectors.splat(b, b.constant(number, value.type))
        if isinstance(op, graph.LoadOp):
            return self._load(op.ref, op.index)
        if not isinstance(op, Operation) or not lanewise.exists(op):
            return None
        operands = [self._lanes(operand) for operand in lanewise.inputs(op)]
        known = [vector for vector in operands if vector is not None]
        return lanewise.build(b, op, *known) if known == operands else None


def _only_reads(op: Operation) -> bool:
    reads = (graph.LoadOp, graph.OutEdgesOp, graph.ArcRead)
    return not op.regions and (isinstance(op, reads) or is_side_effect_free(op))
