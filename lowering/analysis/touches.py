"""What each access in a parallel region touches: which memory, at whose element, and how.

This reads only the loops as they were built, so it is a second opinion on `conflicts.py`.
"""

from collections.abc import Hashable, Iterator
from typing import NamedTuple

from xdsl.dialects import arith, omp, scf
from xdsl.dialects.builtin import UnrealizedConversionCastOp
from xdsl.ir import BlockArgument, Operation, OpResult, SSAValue

from ...dialects import graph, lanes, rt
from ...dialects.builder import constant_of
from ..rewriting import defined_in, is_constant, walk
from .effects import is_private

ANY_VECTOR, ANY_GLOBAL = "any vector", "any global"
PRIVATE = "private"
_CASTS = (UnrealizedConversionCastOp, arith.ExtUIOp, arith.ExtSIOp)


class Touch(NamedTuple):
    op: Operation
    memory: Hashable
    writes: bool
    atomic: bool
    owner: Hashable | None
    """Two touches with one owner are of different elements, or else by the same thread."""

    def may_meet(self, other: "Touch") -> bool:
        if self.owner is not None and self.owner == other.owner:
            return False
        return self.memory == other.memory or self._covers(other) or other._covers(self)

    def _covers(self, other: "Touch") -> bool:
        return isinstance(other.memory, tuple) and other.memory[0] == self.memory


def _uncast(value: SSAValue) -> SSAValue:
    return _uncast(value.owner.operands[0]) if isinstance(value.owner, _CASTS) else value


def split(address: SSAValue) -> tuple[SSAValue, SSAValue | None]:
    """The base, and the last index that is added to it and is no constant."""
    address = _uncast(address)
    if isinstance(address.owner, rt.MemberOp):
        return split(address.owner.struct)
    if not isinstance(address.owner, rt.OffsetOp):
        return address, None
    (base, inner), index = split(address.owner.base), _uncast(address.owner.index)
    return base, inner if is_constant(index) else index


def _constant_offset(address: SSAValue) -> Hashable:
    """Tells apart the globals, which lie in one block."""
    step = _uncast(address).owner
    return constant_of(step.index) if isinstance(step, rt.OffsetOp) else None


def _struct(field: rt.FieldOp) -> Hashable:
    """Structs of one type may be the same, but queues in two variables count as two. If they are
    one, their updates have one place, which is checked before it is lowered away."""
    holder = field.struct.owner
    if isinstance(holder, rt.FieldOp):
        return _struct(holder)
    if not isinstance(holder, rt.ResolveOp):
        return type(holder)
    handle = holder.handle
    load = handle.owner
    if not isinstance(handle.type, graph.QueueType) or not isinstance(
        load, rt.LoadOp | graph.LoadOp
    ):
        return handle.type
    variable = load.operands[0]
    if isinstance(variable.owner, graph.GlobalOp):
        return variable.owner.variable
    return variable if isinstance(variable.owner, rt.AllocaOp) else _constant_offset(variable)


def _sources(value: SSAValue) -> list[SSAValue]:
    """What flows into a result or an argument of structured control flow."""
    if isinstance(value, OpResult) and isinstance(value.op, scf.IfOp):
        ends = (region.block.last_op for region in value.op.regions)
        return [end.operands[value.index] for end in ends if end]
    return []


class Touches:
    def __init__(self, region: omp.ParallelOp) -> None:
        self._region = region
        placed = [
            op for op in walk(region) if isinstance(op, graph.MemoryAccess) and op.place is not None
        ]
        self._has_places = bool(placed)
        self._places = {op.ref: op.place for op in placed if isinstance(op, graph.Access)}

    def _memory(self, address: SSAValue) -> Hashable:
        base, index = split(address)
        op, inside = base.owner, defined_in(base, self._region)
        if index and isinstance(index.owner, arith.XOrIOp):
            return "flags", base  # a recycled vector's, counted backwards
        if isinstance(op, rt.OwnOp):
            return PRIVATE
        if isinstance(op, rt.AllocaOp):
            return PRIVATE if inside else base
        if isinstance(op, rt.CallOp):
            return PRIVATE if inside and op.calls(rt.Trait.PRIVATE) else base
        if isinstance(op, rt.FieldOp | rt.LoadOp) and self._memory(op.operands[0]) == PRIVATE:
            return PRIVATE
        if (sources := _sources(base)) and all(self._memory(s) == PRIVATE for s in sources):
            return PRIVATE
        if isinstance(base.type, graph.RefType):
            # Once the places are lowered away, only a ref and itself are known to alias.
            return (ANY_GLOBAL if index is None else ANY_VECTOR) if self._has_places else base
        if isinstance(op, rt.FieldOp):
            return "field", _struct(op), op.field, _constant_offset(address)
        return base

    def _owner(self, index: SSAValue | None) -> Hashable | None:
        """A set or a range has each vertex once, and so have the threads' lists together. A
        bucket's entries, which come with a priority, may repeat."""
        index = index and _uncast(index)
        if isinstance(index, BlockArgument):
            loop = index.block.parent_op()
            return loop if isinstance(loop, rt.WorkLoopOp) and len(index.block.args) == 1 else None
        if index and isinstance(index.owner, rt.LoadOp):
            holder = split(index.owner.address)[0].owner
            is_listed = isinstance(holder, rt.LoadOp) and self._memory(holder.address) == PRIVATE
            return index if is_listed else None
        return None

    def of(self, op: Operation) -> Iterator[Touch]:
        if isinstance(op, graph.MemoryAccess):
            yield from self._of_program(op)
        elif isinstance(op, rt.LoadOp | rt.StoreOp):
            yield from self._raw(op, op.address, isinstance(op, rt.StoreOp), op.atomic is not None)
        elif isinstance(op, rt.CompareAndSwapOp | rt.ExchangeOp):
            yield from self._raw(op, op.address, True, True)
        elif isinstance(op, lanes.LoadOp | lanes.GatherOp):
            yield from self._raw(op, op.base, False, isinstance(op, lanes.GatherOp))

    def _raw(self, op: Operation, address: SSAValue, writes: bool, atomic: bool) -> Iterator[Touch]:
        if (memory := self._memory(address)) != PRIVATE:
            yield Touch(op, memory, writes, atomic, self._owner(split(address)[1]))

    def _of_program(self, op: graph.MemoryAccess) -> Iterator[Touch]:
        if isinstance(op, graph.Access):
            if is_private(op, self._region):
                return
            if isinstance(op.ref.owner, rt.AllocaOp):
                is_load = isinstance(op, graph.LoadOp)
                yield from self._raw(op, op.ref, not is_load, op.contended is not None)
                return
            index, place = op.index, self._places.get(op.ref, op.place)
        else:
            assert isinstance(op, graph.UpdatePriorityOp)
            index, place = op.vertex, op.place
        if isinstance(op, graph.LoadOp) and isinstance(op.ref.owner, graph.MembersOp):
            return  # nothing in a region writes a set's flags
        kind = ANY_GLOBAL if index is None else ANY_VECTOR
        memory, owner = kind if place is None else (kind, place), self._owner(index)
        writes = not isinstance(op, graph.LoadOp)
        yield Touch(op, memory, writes, op.contended is not None, owner)
        if op.contended is graph.Contention.READ and writes and not isinstance(op, graph.StoreOp):
            # Its load and its store are two steps, so no other thread may write in between.
            yield Touch(op, ("update", memory), True, False, owner)
        elif writes:
            yield Touch(op, ("update", memory), True, True, owner)
