"""What each access in a parallel region touches: which memory, at whose element, and how.

This reads only the loops as they were built, so it is a second opinion on `conflicts.py`.
"""

from collections.abc import Hashable, Iterator
from typing import NamedTuple

from xdsl.dialects import arith, llvm, omp, scf
from xdsl.dialects.builtin import UnrealizedConversionCastOp
from xdsl.ir import BlockArgument, Operation, OpResult, SSAValue

from ...dialects import graph, lanes, llvm_extras, rt
from ..rewriting import defined_in

ANY_VECTOR, ANY_GLOBAL = "any vector", "any global"
_PRIVATE = "private"
_GIVE_PRIVATE_MEMORY = (
    "ogc_gathered",
    "ogc_gathered_weights",
    "ogc_list_append",
    "ogc_queue_reserve",
)
_CASTS = (UnrealizedConversionCastOp, arith.ExtUIOp, arith.ExtSIOp, llvm.ZExtOp)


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


def _split(address: SSAValue) -> tuple[SSAValue, SSAValue | None]:
    """The base, and the last index that is added to it."""
    address = _uncast(address)
    if not isinstance(address.owner, llvm.GEPOp):
        return address, None
    base, inner = _split(address.owner.ptr)
    return base, next(map(_uncast, address.owner.ssa_indices), inner)


def _constant_offsets(address: SSAValue) -> Hashable:
    """Tells apart the globals, which share one block."""
    step = _uncast(address).owner
    return (
        step.rawConstantIndices if isinstance(step, llvm.GEPOp) and not step.ssa_indices else None
    )


def _struct(field: rt.FieldOp) -> Hashable:
    """Structs of one type may be the same, but queues in two globals count as two. If they are
    one, their updates share a place, which is checked before it is lowered away."""
    holder = field.struct.owner
    if not isinstance(holder, rt.ResolveOp):
        return type(holder)
    handle = holder.handle
    if isinstance(handle.type, graph.QueueType) and isinstance(handle.owner, llvm.LoadOp):
        return handle.type, _constant_offsets(handle.owner.ptr)
    return handle.type


def _sources(value: SSAValue) -> list[SSAValue]:
    """What flows into a result or an argument of structured control flow."""
    if isinstance(value, OpResult) and isinstance(value.op, scf.IfOp):
        ends = (region.block.last_op for region in value.op.regions)
        return [end.operands[value.index] for end in ends if end]
    return []


class Touches:
    def __init__(self, region: omp.ParallelOp) -> None:
        self._region = region
        placed = [op for op in region.walk() if isinstance(op, graph.Shareable) and op.place]
        self._has_places = bool(placed)
        self._places = {op.ref: op.place for op in placed if isinstance(op, graph.Access)}

    def _memory(self, address: SSAValue) -> Hashable:
        base, index = _split(address)
        op, inside = base.owner, defined_in(base, self._region)
        if isinstance(op, llvm.AllocaOp):
            return _PRIVATE if inside else base
        if isinstance(op, rt.CallOp):
            return _PRIVATE if inside and op.callee.data in _GIVE_PRIVATE_MEMORY else base
        if isinstance(op, rt.FieldOp | llvm.LoadOp):
            holder = op.operands[0]
            slot = _split(holder)[1]
            is_own = slot is not None and isinstance(slot.owner, rt.ThreadOp)
            if is_own or self._memory(holder) == _PRIVATE:
                return _PRIVATE
        if (sources := _sources(base)) and all(self._memory(s) == _PRIVATE for s in sources):
            return _PRIVATE
        if isinstance(base.type, graph.RefType):
            # Once the places are lowered away, only a ref and itself are known to alias.
            return (ANY_GLOBAL if index is None else ANY_VECTOR) if self._has_places else base
        if isinstance(op, rt.FieldOp):
            return "field", _struct(op), op.word, _constant_offsets(address)
        return base

    def _owner(self, index: SSAValue | None) -> Hashable | None:
        """A set or a range has each vertex once, and so have the threads' lists together. A
        bucket's entries, which come with a stamp, may repeat."""
        index = index and _uncast(index)
        if isinstance(index, BlockArgument):
            share = index.block.parent_op()
            return share if isinstance(share, rt.ShareOp) and len(index.block.args) == 1 else None
        if index and isinstance(index.owner, llvm.LoadOp):
            holder = _split(index.owner.ptr)[0].owner
            is_listed = isinstance(holder, llvm.LoadOp) and self._memory(holder.ptr) == _PRIVATE
            return index if is_listed else None
        return None

    def of(self, op: Operation) -> Iterator[Touch]:
        if isinstance(op, graph.Shareable):
            yield from self._of_program(op)
        elif isinstance(op, llvm.LoadOp):
            yield from self._raw(op, op.ptr, False, op.ordering.value.data != 0)
        elif isinstance(op, llvm.StoreOp):
            atomic = op.ordering is not None and op.ordering.value.data != 0
            yield from self._raw(op, op.ptr, True, atomic)
        elif isinstance(op, llvm_extras.AtomicCmpXchgOp | llvm_extras.AtomicRMWOp):
            yield from self._raw(op, op.ptr, True, True)
        elif isinstance(op, lanes.LoadOp):
            # No lane of a gather is torn, and the edges that pass the screen read again.
            yield from self._raw(op, op.base, False, op.indices is not None)

    def _raw(self, op: Operation, address: SSAValue, writes: bool, atomic: bool) -> Iterator[Touch]:
        if (memory := self._memory(address)) != _PRIVATE:
            yield Touch(op, memory, writes, atomic, self._owner(_split(address)[1]))

    def _of_program(self, op: graph.Shareable) -> Iterator[Touch]:
        if isinstance(op, graph.Access):
            if self._memory(op.ref) == _PRIVATE:
                return
            index, place = op.index, op.place or self._places.get(op.ref)
        else:
            assert isinstance(op, graph.UpdatePriorityOp)
            index, place = op.vertex, op.place
        if isinstance(op, graph.LoadOp) and isinstance(op.ref.owner, graph.MembersOp):
            return  # nothing in a region writes a set's flags
        kind = ANY_GLOBAL if index is None else ANY_VECTOR
        memory, owner = kind if place is None else (kind, place), self._owner(index)
        writes = not isinstance(op, graph.LoadOp)
        yield Touch(op, memory, writes, op.shared is not None, owner)
        if op.shared == "read" and writes and not isinstance(op, graph.StoreOp):
            # Its load and its store are two steps, so no other thread may write in between.
            yield Touch(op, ("update", memory), True, False, owner)
        elif writes:
            yield Touch(op, ("update", memory), True, True, owner)
