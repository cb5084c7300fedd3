"""Which accesses of a parallel apply can meet on one element, and what keeps them right.

A traversal may have an owner: the end of the edge that only one thread visits. Writes elsewhere
become atomic. That is not enough for steps that belong together, such as a test and the store that
it guards. Those need a lock on their vertex, or, if they involve several, a single thread. And
values that are written together must be read together, which takes the lock of the other end too.

The two ways of an undirected edge share its elements, so the locks of both ends guard those.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field, replace
from enum import Enum
from itertools import product
from typing import cast

from xdsl.dialects import scf
from xdsl.ir import Operation, SSAValue

from ...dialects import graph, rt
from ...dialects.graph import Contention, Update
from ..rewriting import ancestors, defined_in, find, line_of
from .effects import is_idempotent, is_private, place_of


class End(Enum):
    SOURCE = 0
    TARGET = 1


@dataclass(frozen=True)
class Access:
    op: graph.MemoryAccess
    place: int
    kind: Update | None
    """None for a load."""
    index: End | SSAValue | None
    blind: bool
    """A write that gives the same outcome in any order, and that nothing depends on."""
    column: Hashable = None
    """Tells apart the places in one array. An access in a loop over them stands for two."""

    @property
    def writes(self) -> bool:
        return self.kind is not None

    @property
    def vector(self) -> SSAValue:
        if isinstance(self.op, graph.UpdatePriorityOp):
            return self.op.queue
        assert isinstance(self.op, graph.Access)
        return graph.storage_of(self.op.ref)


@dataclass
class Conflicts:
    contention: dict[Operation, Contention] = field(default_factory=dict)
    locked: tuple[End, ...] = ()
    """The ends of the edge whose locks are held while the function runs."""
    only_if_undirected: bool = False
    """Whether the locks guard nothing but the edge, whose one visitor may have no rival."""
    serial_because: str | None = None
    refuses_threads: bool = False
    """Whether it is an error for a schedule to ask for them all the same."""
    private: list[graph.ReduceOp] = field(default_factory=list)
    """Reductions into a global that each thread can total up on its own first."""


def accesses(apply: graph.Apply) -> list[Access]:
    ends: dict[SSAValue | None, End] = dict(zip(apply.body.block.args, End, strict=False))
    for region, end in zip((apply.source_filter, apply.target_filter), End, strict=True):
        ends.update((block.args[0], end) for block in region.blocks)

    def describe(op: graph.MemoryAccess) -> Access:
        index = op.vertex if isinstance(op, graph.UpdatePriorityOp) else getattr(op, "index", None)
        if isinstance(op, graph.ReduceOp | graph.UpdatePriorityOp):
            kind = op.kind.data
            blind = kind is not Update.SET and op.changed.first_use is None
        elif isinstance(op, graph.StoreOp):
            kind, blind = Update.SET, not defined_in(op.value, apply)
        else:
            kind, blind = None, False
        return Access(op, place_of(op), kind, ends.get(index, index), blind, _column_of(op))

    found = [describe(op) for op in find(apply, graph.MemoryAccess) if not is_private(op, apply)]
    if not _takes_extremes_place_by_place(apply, found):
        found += [replace(a, column=(a.column, "next")) for a in found if _spans_array(a, apply)]
    ordered = {place for place, group in _grouped(found, "place").items() if not _commute(group)}
    return [replace(a, blind=False) if a.place in ordered else a for a in found]


def _column_of(op: graph.MemoryAccess) -> SSAValue | None:
    column = op.ref.owner if isinstance(op, graph.Access) else None
    return column.column if isinstance(column, graph.ColumnOp) else None


def _spans_array(access: Access, apply: graph.Apply) -> bool:
    loops = (up for up in ancestors(access.op) if isinstance(up, scf.ForOp | scf.WhileOp))
    return isinstance(access.column, SSAValue) and any(
        apply.is_ancestor(loop) and defined_in(access.column, loop) for loop in loops
    )


def _takes_extremes_place_by_place(apply: graph.Apply, found: list[Access]) -> bool:
    """As `x[dst] min= x[src] + w` does. Each place of such arrays is then a vector of its own."""
    written = {a.place for a in found if a.writes}
    columns = {a.column for a in found if a.place in written} - {None}
    if len(columns) != 1 or not is_idempotent(apply):
        return False
    loop = cast(SSAValue, columns.pop()).owner.parent_op()
    return isinstance(loop, scf.ForOp) and not loop.iter_args


def _commute(group: list[Access]) -> bool:
    """Writes to one place do if they are of one kind, and the stores among them of one value."""
    kinds = {a.kind for a in group} - {None}
    stored = {a.op.value for a in group if isinstance(a.op, graph.StoreOp)}
    return len(kinds) <= 1 and len(stored) <= 1


def analyze(apply: graph.Apply, owner: End | None) -> Conflicts:
    if apply.serial_because is not None:
        return Conflicts(serial_because=apply.serial_because.data)
    by_place = _grouped(accesses(apply), "place")
    written = [group for group in by_place.values() if any(a.writes for a in group)]
    conflicts = Conflicts()
    for group in written:
        if _is_private_total(group, apply):
            conflicts.private += [a.op for a in group if isinstance(a.op, graph.ReduceOp)]
        elif not all(_owned(a, owner) for a in group):
            only_owner_writes = all(_owned(a, owner) for a in group if a.writes)
            level = Contention.READ if only_owner_writes else Contention.WRITTEN
            conflicts.contention.update((a.op, level) for a in group)
    # What an attempt has seen decides nothing in the function.
    noted = {attempt.seen.owner for attempt in find(apply, rt.AttemptOp)}
    contended = [
        [access for access in group if access.op not in noted]
        for group in written
        if group[0].op not in conflicts.private
    ]
    only_extremes = is_idempotent(apply)
    edge = apply.number
    at_edge = [group for group in contended if edge and all(a.index is edge for a in group)]
    contended = [group for group in contended if group not in at_edge]
    if not only_extremes:
        _protect_sequences(conflicts, contended, owner)
    if conflicts.serial_because is None:
        _protect_joint_reads(conflicts, contended, only_extremes)
    of_edge = [access for group in at_edge for access in group]
    reads_several = _vectors_by_place(a for a in of_edge if not a.writes).total() > 1
    if _must_stay_together(of_edge) and (reads_several or not only_extremes):
        conflicts.only_if_undirected = owner is not None and not conflicts.locked
        conflicts.locked = tuple(End)
    return conflicts


def _owned(access: Access, owner: End | None) -> bool:
    return owner is not None and access.index is owner


def _grouped(items: Iterable[Access], key: str) -> dict[Hashable, list[Access]]:
    groups: dict[Hashable, list[Access]] = defaultdict(list)
    for access in items:
        groups[getattr(access, key)].append(access)
    return groups


def _is_private_total(group: list[Access], apply: graph.Apply) -> bool:
    first = group[0].op
    return (
        isinstance(first, graph.ReduceOp)
        and graph.element_of(first.ref) != graph.ui32  # a part of the total may be negative
        and all(a.index is None and a.blind and a.kind == group[0].kind for a in group)
        and not any(isinstance(a.op, graph.Access) and defined_in(a.op.ref, apply) for a in group)
    )


def _must_stay_together(group: list[Access]) -> bool:
    return (
        any(a.writes for a in group)
        and len({(a.place, a.kind, a.column) for a in group}) > 1
        and not all(a.blind for a in group)
    )


def _protect_sequences(
    conflicts: Conflicts, written: list[list[Access]], owner: End | None
) -> None:
    def give_up(group: list[Access]) -> None:
        write = next(a.op for a in group if a.writes)
        conflicts.refuses_threads = True
        conflicts.serial_because = (
            f"its write{line_of(write)} belongs together with other accesses that another thread "
            "could change in between; use +=, min= or max=, or split the step in two"
        )

    everything = [access for group in written for access in group]
    for index, group in _grouped(everything, "index").items():
        if not _must_stay_together(group):
            continue
        places = {a.place for a in group}
        rivals = any(a.writes and a.place in places and a.index is not index for a in everything)
        if not isinstance(index, End) or rivals or (index is not owner and conflicts.locked):
            return give_up(group)
        if index is not owner:
            conflicts.locked = (index,)
    # Two computed indices may be the same vertex.
    for group in written:
        anywhere = [a for a in group if not isinstance(a.index, End)]
        writes = [a for a in group if a.writes and not _owned(a, owner)]
        if anywhere and _must_stay_together(anywhere + writes):
            if any(a.kind in (Update.SET, Update.SUM) for a in writes):
                return give_up(anywhere + writes)


def _protect_joint_reads(
    conflicts: Conflicts, written: list[list[Access]], only_extremes: bool
) -> None:
    """Two reads at one vertex must not fall between another thread's two writes there."""
    by_end: dict[End | None, list[Access]] = defaultdict(list)
    for access in (access for group in written for access in group if access.index is not None):
        # Any two computed indices may be the same vertex.
        by_end[access.index if isinstance(access.index, End) else None].append(access)
    for (writer, changes), (reader, others) in product(by_end.items(), repeat=2):
        changed = _vectors_by_place(a for a in changes if a.writes)
        reads = [a for a in others if not a.writes and a.place in changed]
        reads_several = (changed & _vectors_by_place(reads)).total() > 1
        if writer is None or reader is None:
            if reads_several:
                reason = f"its read{line_of(reads[0].op)} could fall between two writes"
                conflicts.serial_because = reason
        elif writer is not reader:
            # One element, if it is read twice, may change between the two values made from it.
            reads_again = len(reads) > 1 and changed.total() > 1 and not only_extremes
            if reads_several or reads_again:
                conflicts.locked = tuple(End)


def _vectors_by_place(group: Iterable[Access]) -> Counter[int]:
    """Vectors that may alias have one place, and may yet be several."""
    return Counter({(a.vector, a.column): a.place for a in group}.values())
