"""Run a loop body on a vector of edges, only to find those on which it may have an effect.

The answer errs towards "may": whatever has no vector form here keeps every edge that reaches it.
"""

from collections.abc import Callable
from typing import cast

from xdsl.dialects import arith, llvm, scf
from xdsl.dialects.builtin import IntegerType, VectorType, i1, i32, i64
from xdsl.ir import Attribute, Block, Operation, SSAValue
from xdsl.traits import is_side_effect_free

from ...dialects import graph, lanes, rt
from ...dialects.builder import Builder, constant_of, is_float
from ..conversions.arith_to_llvm import INTRINSICS, SAME_SHAPE
from ..rewriting import defined_in
from . import memory
from .adjacency import Adjacency
from .buckets import Buckets, may_land_on_null

MASK = IntegerType(lanes.WIDTH)
_INTEGER_RELATIONS = dict(enumerate(lanes.RELATIONS))
_FLOAT_RELATIONS = {1: "==", 2: ">", 3: ">=", 4: "<", 5: "<=", 13: "!="}
_NOT_LANEWISE = (arith.DivSIOp, arith.RemSIOp, arith.SelectOp, arith.FPToSIOp, arith.NegfOp)


class Screen:
    def __init__(self, b: Builder, loop: scf.ForOp, first_edge: SSAValue, mask: SSAValue) -> None:
        """`mask` has a bit for each of the edges from `first_edge` on."""
        self.b, self._loop, self._first_edge = b, loop, first_edge
        self._known: dict[SSAValue, SSAValue | None] = {}
        self._mask = self.value(llvm.BitcastOp(mask, lanes.of(i1)))
        self._kept = b.variable(b.constant(0, MASK))
        self.drops_by_vertex = False
        """Whether some edges are dropped on the grounds of gathered data."""
        self._walk(loop.body.block)
        self.kept = self._kept.value

    def value(self, op: Operation) -> SSAValue:
        return self.b.value(op)

    def _keep(self, condition: SSAValue | None = None) -> None:
        flags = self._mask if condition is None else self._and(self._mask, condition)
        self._kept.value = self.b.or_(self._kept.value, self._bits(flags))

    def _bits(self, flags: SSAValue) -> SSAValue:
        return self.value(llvm.BitcastOp(flags, MASK))

    def _and(self, a: SSAValue, b: SSAValue) -> SSAValue:
        return self.value(llvm.AndOp(a, b))

    def _splat(self, number: int | float, type_: Attribute) -> SSAValue:
        return self.value(lanes.SplatOp(self.b.constant(number, type_)))

    def _compare(self, a: SSAValue, relation: str, b: SSAValue | int | float) -> SSAValue:
        if not isinstance(b, SSAValue):
            b = self._splat(b, _element(a))
        return self.value(lanes.CompareOp(a, relation, b))

    def _walk(self, block: Block) -> None:
        for op in block.ops:
            if isinstance(op, scf.IfOp):
                self._branch(op)
            elif isinstance(op, graph.CheckedOp | graph.NarrowOp):
                self._keep(self._fails(op))
            elif isinstance(op, graph.ReduceOp | graph.UpdatePriorityOp):
                self._keep(self._takes_effect(op))
                self._known[op.changed] = self._splat(0, i1)  # on the edges that are dropped
            elif not (_only_reads(op) or isinstance(op, scf.YieldOp)):
                self._keep()

    def _branch(self, op: scf.IfOp) -> None:
        if all(
            _only_reads(inner) or isinstance(inner, scf.IfOp | scf.YieldOp) for inner in op.walk()
        ):
            return
        source = op.cond.owner
        if (
            isinstance(source, graph.ReduceOp | graph.UpdatePriorityOp)
            and not op.false_region.blocks
        ):
            return
        condition = self._lanes(op.cond)
        self.drops_by_vertex |= condition is not None and self._is_gathered(op.cond)
        for region, wanted in zip(op.regions, (-1, 0), strict=True):
            if not region.blocks:
                continue
            saved = self._mask, dict(self._known)
            if condition is not None:
                self._mask = self._and(self._mask, self._compare(condition, "==", wanted))
            # A gather costs as much with no lane as with all.
            with self.b.if_(self.b.compare(self._bits(self._mask), "!=", 0)):
                self._walk(region.block)
            self._mask, self._known = saved

    def _is_gathered(self, value: SSAValue) -> bool:
        op = value.owner
        if not isinstance(op, Operation) or not defined_in(value, self._loop):
            return False
        return isinstance(op, graph.LoadOp) or any(map(self._is_gathered, op.operands))

    def _fails(self, op: graph.CheckedOp | graph.NarrowOp) -> SSAValue | None:
        result, operands = self._lanes(op.result), [self._lanes(v) for v in op.operands]
        if result is None or operands[0] is None:
            return None
        if isinstance(op, graph.NarrowOp):
            least, most = graph.limits(op.target)
            low, high = (
                self._compare(operands[0], "<", least),
                self._compare(operands[0], ">", most),
            )
            return self.value(llvm.OrOp(low, high))
        assert operands[1] is not None
        # With no overflow, adding a negative number is just what makes a sum smaller.
        shrinks = self._compare(operands[1], "<" if op.kind.data == "add" else ">", 0)
        return self.value(llvm.XOrOp(shrinks, self._compare(result, "<", operands[0])))

    def _takes_effect(self, op: graph.ReduceOp | graph.UpdatePriorityOp) -> SSAValue | None:
        kind, value, null = op.kind.data, self._lanes(op.value), None
        if defined_in(op.ref if isinstance(op, graph.ReduceOp) else op.queue, self._loop):
            return None
        if isinstance(op, graph.ReduceOp):
            ref, index, floor = op.ref, op.index, None
        else:
            buckets = Buckets(self.b, op.queue, op)
            ref, index, floor = buckets.priorities, op.vertex, op.floor and self._lanes(op.floor)
            null = buckets.null if may_land_on_null(op) else None
        falls_to_floor = kind == "sum" and floor is not None and (constant_of(op.value) or 0) < 0
        if value is None or not (kind in ("min", "max") or falls_to_floor):
            return None
        old = self._load(ref, index)
        if old is None:
            return None
        self.drops_by_vertex |= index is not None and defined_in(index, self._loop)
        if floor is not None:
            return self._compare(old, ">", floor)
        wins = self._compare(value, "<" if kind == "min" else ">", old)
        return (
            wins if null is None else self.value(llvm.OrOp(wins, self._compare(value, "==", null)))
        )

    def _load(self, ref: SSAValue, index: SSAValue | None) -> SSAValue | None:
        b, element = self.b, graph.element_of(ref)
        if defined_in(ref, self._loop) or element not in graph.NUMBERS:
            return None
        if index is None or not defined_in(index, self._loop):
            address = memory.element_address(b, ref, index)
            return self.value(lanes.SplatOp(memory.load(b, address, element, atomic=True)))
        indices = self._lanes(index)
        return indices and self._read(memory.reinterpret(b, ref, rt.ptr), indices, element)

    def _read(self, base: SSAValue, indices: SSAValue | None, element: Attribute) -> SSAValue:
        stored = memory.stored_type(element)
        loaded = self.value(lanes.LoadOp(base, indices, self._mask, stored))
        wide = graph.value_type(element)
        return loaded if wide == stored else self.value(llvm.ZExtOp(loaded, lanes.of(wide)))

    def _lanes(self, value: SSAValue) -> SSAValue | None:
        """Built when first needed, so that a load sits under the narrowest mask."""
        if value not in self._known:
            self._known[value] = self._build(value)
        return self._known[value]

    def _build(self, value: SSAValue) -> SSAValue | None:
        op, type_ = value.owner, value.type
        if type_ not in (i1, *graph.NUMBERS):
            return None
        if not defined_in(value, self._loop):
            return self.value(lanes.SplatOp(value))
        if (number := constant_of(value)) is not None:
            return self._splat(number, type_)
        if isinstance(op, graph.TargetOp | graph.WeightOp):
            if op.edge is not self._loop.body.block.args[0] or defined_in(op.edges, self._loop):
                return None
            adjacency = Adjacency(self.b, op.edges)
            if isinstance(op, graph.TargetOp):
                return self._read(adjacency.target_address(self._first_edge), None, i32)
            return self._read(adjacency.weight_address(self._first_edge), None, adjacency.weight)
        if isinstance(op, graph.LoadOp):
            return self._load(op.ref, op.index)
        build = self._lanewise(op) if isinstance(op, Operation) else None
        if build is None or not isinstance(op, Operation):
            return None
        operands = [self._lanes(operand) for operand in op.operands]
        return None if None in operands else build(*operands)

    def _lanewise(self, op: Operation) -> Callable[..., SSAValue] | None:
        result = lanes.of(op.result_types[0]) if len(op.results) == 1 else None
        kind = None if isinstance(op, _NOT_LANEWISE) else SAME_SHAPE.get(type(op))
        if isinstance(op, graph.CheckedOp):
            kind = {"add": llvm.AddOp, "sub": llvm.SubOp}.get(op.kind.data)
        elif isinstance(op, graph.NarrowOp) and (op.value.type, op.result.type) == (i64, i32):
            kind = llvm.TruncOp
        elif isinstance(op, graph.NarrowOp) and op.value.type == op.result.type:
            return lambda operand: operand
        elif isinstance(op, arith.CmpiOp | arith.CmpfOp):
            relations = _FLOAT_RELATIONS if is_float(op.lhs.type) else _INTEGER_RELATIONS
            relation = relations.get(op.predicate.value.data)
            return (lambda a, b: self._compare(a, relation, b)) if relation else None
        elif result and INTRINSICS.get(type(op)) in ("smin", "smax", "minnum", "maxnum"):
            name = f"llvm.{INTRINSICS[type(op)]}.v{lanes.WIDTH}{op.result_types[0]}"
            return lambda *operands: memory.intrinsic(self.b, name, result, *operands)
        if kind is None or result is None:
            return None
        return lambda *operands: self.value(kind.create(operands=operands, result_types=[result]))


def _element(vector: SSAValue) -> Attribute:
    return cast(VectorType[Attribute], vector.type).element_type


def _only_reads(op: Operation) -> bool:
    reads = (graph.LoadOp, graph.OutEdgesOp, graph.TargetOp, graph.WeightOp)
    return not op.regions and (isinstance(op, reads) or is_side_effect_free(op))
