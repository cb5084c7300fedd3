"""What the iterations of a lowered `par_for` touch of the memory that was there before them.

This follows the pointers in the code as it was built, so it is a second opinion on `sharing.py`.
"""

from collections.abc import Hashable, Iterator

from xdsl.dialects import arith, func, omp
from xdsl.dialects.builtin import AnyFloat, IntegerType, UnrealizedConversionCastOp
from xdsl.ir import Attribute, BlockArgument, Operation, SSAValue

from ...dialects import graph, rt
from ...dialects.builder import constant_of
from ..rewriting import captured, defined_in, find, walk
from .aliases import flows
from .calls import CallGraph
from .effects import ALLOCATES
from .touches import PRIVATE, Touch, Touches, split

_CLAIM_ITERATIONS = ("ogc_claim_batch", "ogc_claim_iterations")
_COPIES = ("ogc_edges_begin", "ogc_set_list")
_KEEP_APART = (arith.ExtSIOp, arith.ExtUIOp, arith.TruncIOp, graph.NarrowOp, graph.VertexOp)
_CHANGE_THEIR_HANDLE = (graph.AddVertexOp, graph.DeleteOp, graph.ResizeOp)

_Step = tuple[Operation, bool]
"""An op, and whether it runs in a called function. A recursion may reach one op in both ways."""


def _is_pointer(value: SSAValue) -> bool:
    return not isinstance(value.type, IntegerType | AnyFloat)


def _makes_its_own(op: Operation) -> bool:
    if isinstance(op, rt.CallOp):
        return op.calls(rt.Trait.PRIVATE) or op.callee.data in _COPIES
    return isinstance(op, (*ALLOCATES, func.CallOp))


def _outside(
    region: omp.ParallelOp, steps: list[_Step], calls: CallGraph
) -> set[tuple[SSAValue, bool]]:
    """The pointers that may lead out of an iteration."""
    known = (value for value in captured(region) if _is_pointer(value))
    found = {(v, False) for v in known if not isinstance(_maker(v), graph.NullOp | rt.NullOp)}
    stored, size = set[Attribute](), -1
    while size < (size := len(found) + len(stored)):
        for op, called in steps:
            is_given = any((value, called) in found for value in op.operands)
            if isinstance(op, graph.StoreOp | rt.StoreOp) and (op.value, called) in found:
                stored.add(op.value.type)
            elif isinstance(op, graph.LoadOp | rt.LoadOp) and op.result.type in stored:
                found.add((op.result, called))
            elif isinstance(op, graph.GlobalOp | rt.ContextOp) or is_given:
                if not op.regions and not _makes_its_own(op):
                    found.update((value, called) for value in op.results if _is_pointer(value))
            is_call = isinstance(op, func.CallOp)
            sides = [(called, True), (True, called)] if is_call else [(called, called)] * 2
            for pairs, (before, after) in zip(flows(op, calls.functions), sides, strict=False):
                found.update(
                    (to, after) for of, to in zip(*pairs, strict=True) if (of, before) in found
                )
    return found


def _maker(value: SSAValue) -> object:
    op = value.owner
    return _maker(op.operands[0]) if isinstance(op, UnrealizedConversionCastOp) else op


def _lists_a_set(ref: SSAValue) -> bool:
    """Whether it is the storage of the list that a loop over a set has made for itself."""
    op = _maker(ref)
    if isinstance(op, graph.ItemsOp | rt.LoadOp | rt.MemberOp | rt.ResolveOp):
        return _lists_a_set(op.operands[0])
    is_lowered = isinstance(op, rt.CallOp) and op.callee.data == "ogc_set_list"
    return is_lowered or isinstance(op, graph.ListMembersOp)


class IterationTouches(Touches):
    def __init__(self, region: omp.ParallelOp, calls: CallGraph) -> None:
        super().__init__(region)
        self._steps = [(op, False) for op in walk(region)]
        self._steps += [(op, True) for op in calls.ops_called_from(region)]
        self._outside, self._called = _outside(region, self._steps, calls), False

    def _is_shared(self, pointer: SSAValue) -> bool:
        return (pointer, self._called) in self._outside

    def _memory(self, address: SSAValue) -> Hashable:
        if not self._is_shared(address):
            return PRIVATE
        return split(address)[0] if (memory := super()._memory(address)) == PRIVATE else memory

    def _fixed(self, value: SSAValue) -> Hashable | None:
        """An expression for it, if it is the same in all iterations."""
        if (number := constant_of(value)) is not None:
            return "constant", number
        if not defined_in(value, self._region):
            return value
        if isinstance(op := value.owner, graph.CheckedOp):
            operands = tuple(map(self._fixed, op.operands))
            return None if None in operands else (op.kind.data, operands)
        return None

    def _owner(self, index: SSAValue | None) -> Hashable | None:
        """An expression for it, if it differs between any two iterations."""
        if index is None or self._called:
            return None
        if isinstance(index, BlockArgument):
            loop = index.block.parent_op()
            claims = find(loop.claim, rt.CallOp) if isinstance(loop, rt.WorkLoopOp) else []
            return index if any(op.callee.data in _CLAIM_ITERATIONS for op in claims) else None
        match op := index.owner:
            case graph.LoadOp() | rt.LoadOp():
                ref, at = (op.ref, op.index) if isinstance(op, graph.LoadOp) else split(op.address)
                is_member = self._is_shared(ref) and _lists_a_set(ref)
                return (is_member and (inner := self._owner(at)) and ("member", inner)) or None
            case graph.CheckedOp() | arith.AddiOp():
                kind = op.kind.data if isinstance(op, graph.CheckedOp) else graph.Arithmetic.ADD
                moving, fixed = (tuple(map(f, op.operands)) for f in (self._owner, self._fixed))
                shifts = kind in (graph.Arithmetic.ADD, graph.Arithmetic.SUB)
                return (kind, moving, fixed) if shifts and any(moving) and any(fixed) else None
            case _:
                keeps_apart = isinstance(op, (*_KEEP_APART, graph.BoundsCheck))
                return self._owner(op.operands[0]) if keeps_apart else None

    def _of_shared(self, op: Operation) -> Iterator[Touch]:
        shared = list(filter(self._is_shared, op.operands))
        if isinstance(op, graph.Access):
            for touch in self.of(op) if op.ref in shared else ():
                if op.index is None and isinstance(column := op.ref.owner, graph.ColumnOp):
                    yield touch._replace(owner=self._owner(column.column))
                else:
                    yield touch
        elif (
            isinstance(op, graph.PrintOp)
            or (shared and isinstance(op, _CHANGE_THEIR_HANDLE))
            or any(isinstance(value.type, graph.QueueType) for value in shared)
        ):
            yield Touch(op, op, writes=True, atomic=False, owner=None)
        elif not isinstance(op, graph.MemoryAccess):
            yield from self.of(op)

    def all(self) -> list[Touch]:
        found: list[Touch] = []
        for op, called in self._steps:
            self._called = called
            found += self._of_shared(op)
        return found
