"""Run a loop over the places of short arrays as one step on vectors.

Each turn must touch only its own place of each array, so that no turn depends on another. Where a
lane would fail, or would have to lower or raise an element that other threads write too, the
scalar loop runs instead. So nothing is stored until that is known.

Longer arrays are left to LLVM's loop vectorizer.
"""

from functools import reduce

from xdsl.context import Context
from xdsl.dialects import arith, scf
from xdsl.dialects.builtin import ModuleOp, UnitAttr, f32, f64, i32, i64
from xdsl.ir import Operation, SSAValue
from xdsl.passes import ModulePass
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern, op_type_rewrite_pattern

from ...dialects import graph, lanes, rt
from ...dialects.builder import Builder, constant_of, is_float
from ...dialects.graph import Arithmetic, Update
from ..analysis.effects import (
    ALLOCATES,
    EXTREMES,
    MAY_FAIL,
    changes_state,
    place_of,
    written_places,
)
from ..emit import lanewise, memory, vectors
from ..rewriting import erase, find, rewrite

_MOST_LANES = 32
_LANE_TYPES = (i32, i64, f32, f64)
_PICKS = {Update.MIN: "<", Update.MAX: ">"}


def _bounds(loop: scf.ForOp) -> range:
    first, last, step = map(constant_of, (loop.lb, loop.ub, loop.step))
    return range(0) if first is None or last is None or step != 1 else range(int(first), int(last))


def _may_stop_it(op: Operation) -> bool:
    """Whether some lane may need the scalar loop."""
    if isinstance(op, graph.ReduceOp):
        return bool(op.contended) or (op.kind.data is Update.SUM and not is_float(op.value.type))
    return isinstance(op, MAY_FAIL)


def _lanewise_ops(loop: scf.ForOp) -> set[Operation] | None:
    """Those that compute a value for each turn or write one. None if some op has no vector form."""
    places: set[SSAValue] = {loop.body.block.args[0]}  # values that count up with the turns
    varying, found = set[SSAValue](), set[Operation]()
    written, stored, screened = written_places(loop), False, False
    for op in list(loop.body.ops)[:-1]:
        counting = [value for value in op.operands if value in places]
        if op.regions or (stored and _may_stop_it(op)):
            return None
        if isinstance(op, graph.Access) and op.ref in places:
            if counting != [op.ref] or op.index in varying or not _has_vector_form(op):
                return None
            if screened and (place_of(op) in written or not isinstance(op, graph.LoadOp)):
                return None
            screened |= isinstance(op, graph.Write) and bool(op.contended)
            stored |= isinstance(op, graph.Write)
        elif counting:
            is_offset = isinstance(op, graph.ColumnOp | arith.AddiOp) and len(counting) == 1
            if not is_offset or varying.intersection(op.operands):
                return None
            places.add(op.results[0])
            continue
        elif varying.intersection(op.operands):
            if not lanewise.exists(op) or op.result_types[0] not in _LANE_TYPES:
                return None
        elif (
            changes_state(op)
            or isinstance(op, (*ALLOCATES, graph.LocalOp))
            or (isinstance(op, graph.LoadOp) and place_of(op) in written)
        ):
            return None
        else:
            continue
        found.add(op)
        varying.update(op.results)
    return found if stored else None


def _has_vector_form(op: graph.Access) -> bool:
    if graph.element_of(op.ref) not in _LANE_TYPES:
        return False
    if isinstance(op, graph.ReduceOp):
        return op.changed.first_use is None and (not op.contended or op.kind.data in EXTREMES)
    return isinstance(op, graph.LoadOp) or not op.contended


class _Lanes:
    def __init__(self, loop: scf.ForOp, ops: set[Operation]) -> None:
        self.b, self.loop, self.ops, self.width = Builder(loop), loop, ops, len(_bounds(loop))
        self.scalars: dict[SSAValue, SSAValue] = {loop.body.block.args[0]: loop.lb}
        self.vectors: dict[SSAValue, SSAValue] = {}
        self.doubts: list[SSAValue] = []
        """Flags of the lanes that need the scalar loop."""

    def vector(self, value: SSAValue) -> SSAValue:
        if value not in self.vectors:
            return vectors.splat(self.b, self.scalars.get(value, value), self.width)
        return self.vectors[value]

    def address(self, op: graph.Access) -> SSAValue:
        index = op.index and self.scalars.get(op.index, op.index)
        return memory.element_address(self.b, self.scalars[op.ref], index)

    def load(self, op: graph.Access) -> SSAValue:
        type_ = lanes.of(graph.element_of(op.ref), self.width)
        load = self.b.insert(rt.LoadOp(self.address(op), type_))
        load.unaligned = UnitAttr()
        return load.result

    def compute(self, op: Operation, *operands: SSAValue) -> SSAValue:
        if isinstance(op, graph.CheckedOp | graph.NarrowOp):
            self.doubts += filter(None, [lanewise.fails(self.b, op, *operands)])
        return lanewise.build(self.b, op, *operands)

    def new_elements(self, op: graph.Write) -> SSAValue | None:
        """None where other threads may write them too."""
        b, value = self.b, self.vector(op.value)
        if not isinstance(op, graph.ReduceOp):
            return value
        old = self.load(op)
        if op.kind.data is Update.SUM:
            if is_float(op.value.type):
                return b.value(arith.AddfOp(old, value))
            total = graph.CheckedOp(Arithmetic.ADD, op.value, op.value)
            new = self.compute(total, old, value)
            total.erase()
            return new
        wins = vectors.compare(b, value, _PICKS[op.kind.data], old)
        if not op.contended:
            return vectors.select(b, wins, value, old)
        self.doubts.append(wins)
        return None

    def store(self, op: graph.Write, new: SSAValue | None) -> None:
        if new is not None:
            index = op.index and self.scalars.get(op.index, op.index)
            memory.flag_write(self.b, op, self.scalars[op.ref], index)
            self.b.insert(rt.StoreOp(self.address(op), new)).unaligned = UnitAttr()

    def run(self, op: Operation) -> None:
        self.b.location = op.location
        if op not in self.ops:
            self.b.insert(op.clone(self.scalars))
        elif isinstance(op, graph.Write):
            self.store(op, self.new_elements(op))
        elif isinstance(op, graph.LoadOp):
            self.vectors[op.result] = self.load(op)
        else:
            self.vectors[op.results[0]] = self.compute(op, *map(self.vector, op.operands))

    def build(self) -> None:
        b, body = self.b, list(self.loop.body.ops)[:-1]
        write = next(op for op in body if isinstance(op, graph.Write))
        for op in body[: body.index(write)]:
            self.run(op)
        new = self.new_elements(write)

        def finish() -> None:
            self.store(write, new)
            for op in body[body.index(write) + 1 :]:
                self.run(op)

        if not self.doubts:
            finish()
            return erase(self.loop)
        doubtful = vectors.mask_of(b, reduce(b.or_, self.doubts))
        with b.if_(b.compare(doubtful, "==", 0)):
            finish()
        with b.else_():
            b.insert(self.loop.clone())
        erase(self.loop)


class VectorizeLoop(RewritePattern):
    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: scf.ForOp, rewriter: PatternRewriter) -> None:
        if 2 <= len(_bounds(op)) <= _MOST_LANES and not op.iter_args:
            accesses = find(op, graph.MemoryAccess)
            if all(each.place is not None for each in accesses) and (ops := _lanewise_ops(op)):
                _Lanes(op, ops).build()


class VectorizeArrays(ModulePass):
    name = "vectorize-arrays"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        rewrite(op, VectorizeLoop(), scf.ForOp)
