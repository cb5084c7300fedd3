"""Run a loop body on a vector of edges, only to find those on which it may have an effect.

The answer errs towards "may": whatever has no vector form keeps every edge that reaches it.
"""

from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from functools import cache
from typing import cast

from xdsl.dialects import scf
from xdsl.dialects.builtin import i1
from xdsl.ir import Block, Operation, OpResult, SSAValue
from xdsl.traits import is_side_effect_free

from ...dialects import graph, lanes, rt
from ...dialects.builder import Builder, constant_of
from ...dialects.graph import Update
from ..analysis.effects import EXTREMES
from ..analysis.signs import signs
from ..rewriting import defined_in, walk
from . import lanewise, memory, vectors
from .batch import WIDTH
from .buckets import Buckets
from .priorities import may_land_on_null

_UPDATES = (graph.ReduceOp, graph.UpdatePriorityOp)


class Screen:
    def __init__(
        self, b: Builder, loop: scf.ForOp, row: Mapping[SSAValue, SSAValue], gathers: bool = True
    ) -> None:
        """`row` has a vector for each value in which the edges may differ. Without `gathers`,
        nothing is read at their vertices, so a lane need not be a real edge."""
        self.b, self._loop, self._row, self._gathers = b, loop, row, gathers
        self._width = next(map(lanes.width_of, row.values()), WIDTH)
        self._reaching = self._everyone = self._splat(b.flag(True))
        self._known: dict[SSAValue, SSAValue | None] = dict(row)
        self._is_gathered = cache(self._depends_on_load)  # many paths may lead to one value
        self._kept = b.variable(self._splat(b.flag(False)))
        self.drops_by_vertex = False
        """Whether some edges are dropped on the grounds of gathered data."""
        self.drops_by_test = False
        """Whether some are dropped by an `if`."""
        self._walk(loop.body.block)
        self.kept = vectors.mask_of(b, self._kept.value)

    @staticmethod
    def tried(loop: scf.ForOp, values: Iterable[SSAValue], gathers: bool = True) -> "Screen":
        """Built aside and thrown away, to see what it would drop."""
        b = Builder(trial := Block())
        row = {value: vectors.splat(b, b.constant(0, value.type), WIDTH) for value in values}
        screen = Screen(b, loop, row, gathers)
        trial.erase(safe_erase=False)
        return screen

    def _splat(self, value: SSAValue) -> SSAValue:
        return vectors.splat(self.b, value, self._width)

    def _narrowed(self, condition: SSAValue | None) -> SSAValue:
        return self.b.and_(self._reaching, condition) if condition else self._reaching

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
                self._known[op.changed] = self._splat(self.b.flag(False))
            elif not (_only_reads(op) or isinstance(op, scf.YieldOp)):
                self._keep()

    def _branch(self, op: scf.IfOp) -> None:
        b = self.b
        if all(_only_reads(each) or isinstance(each, scf.IfOp | scf.YieldOp) for each in walk(op)):
            return
        if isinstance(op.cond.owner, _UPDATES) and not op.false_region.blocks:
            return
        condition = self._lanes(op.cond)
        self.drops_by_test |= condition is not None
        self.drops_by_vertex |= condition is not None and self._is_gathered(op.cond)
        for region, wanted in zip(op.regions, (-1, 0), strict=True):
            if not region.blocks:
                continue
            saved = self._reaching, dict(self._known)
            holds = condition and vectors.compare(b, condition, "==", wanted)
            self._reaching = self._narrowed(holds)
            with ExitStack() as nest:
                if _is_side_road(op):  # no lane costs as much as all
                    mask = vectors.mask_of(b, self._reaching)
                    nest.enter_context(b.if_(b.compare(mask, "!=", 0)))
                self._walk(region.block)
            self._reaching, self._known = saved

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
        if self._varies(ref) or element not in (i1, *graph.NUMBERS):
            return None
        if index is None or not self._varies(index):
            address = memory.element_address(b, ref, index)
            return self._splat(memory.load(b, address, element, atomic=True))
        if not self._gathers or (indices := self._lanes(index)) is None:
            return None
        if self._reaching is self._everyone:
            return vectors.gather(b, ref, indices)
        gathered = b.variable(self._splat(b.constant(0, graph.value_type(element))))
        with b.if_(b.compare(vectors.mask_of(b, self._reaching), "==", -1)):
            gathered.value = vectors.gather(b, ref, indices)  # which can read them from the batch
        with b.else_():  # the other lanes read element 0, which is in the cache
            safe = vectors.select(b, self._reaching, indices, vectors.like(b, indices, 0))
            gathered.value = vectors.gather(b, ref, safe)
        return gathered.value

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
            return self._splat(value)
        if (number := constant_of(value)) is not None:
            return self._splat(b.constant(number, value.type))
        if isinstance(op, graph.LoadOp):
            return self._load(op.ref, op.index)
        if isinstance(op, scf.IfOp) and isinstance(value, OpResult):
            ends = (cast(Operation, region.block.last_op) for region in op.regions)
            holds, then, otherwise = map(
                self._lanes, (op.cond, *(end.operands[value.index] for end in ends))
            )
            return holds and then and otherwise and vectors.select(b, holds, then, otherwise)
        if not isinstance(op, Operation) or not lanewise.exists(op):
            return None
        operands = [self._lanes(operand) for operand in op.operands]
        known = [vector for vector in operands if vector is not None]
        return lanewise.build(b, op, *known) if known == operands else None


def _is_side_road(branch: scf.IfOp) -> bool:
    """Whether the function goes on after it. If not, few vectors are likely to pass it by."""
    return not isinstance(branch.next_op, scf.YieldOp | None)


def _only_reads(op: Operation) -> bool:
    reads = (graph.LoadOp, graph.OutEdgesOp, graph.ArcRead, rt.PrefetchOp)
    return not op.regions and (isinstance(op, reads) or is_side_effect_free(op))
