"""What the iterations of a `par_for` share, and whether they can then run side by side.

They can if each piece of shared data is only read, or only used at an iteration's own index, or
only stored to, or only reduced in one way, or only appended to.
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field

from xdsl.dialects import arith
from xdsl.dialects.builtin import i1
from xdsl.ir import Attribute, Operation, SSAValue

from ...dialects import graph, rt
from ...dialects.builder import constant_of
from ..remarks import Obstacle
from ..rewriting import ancestors, captured, defined_in, line_of, walk
from .aliases import Aliases, flows
from .calls import CallGraph

_VIEWS = (graph.ColumnOp, graph.ElementsOp, graph.ItemsOp, graph.PriorityQueueOp)
_SAME_NUMBER = (graph.VertexOp, graph.BoundsCheck, graph.NarrowOp, arith.ExtSIOp)
_SHIFTS = (graph.Arithmetic.ADD, graph.Arithmetic.SUB)


def runs_alone(op: Operation) -> bool:
    """Whether it is in an iteration that has one thread, before or after that loop is lowered."""
    return any(
        up.concurrent is not None
        if isinstance(up, graph.ParForOp)
        else graph.CONCURRENT in up.attributes
        for up in ancestors(op)
    )


@dataclass
class Sharing:
    in_order_because: Obstacle | None = None
    outlasts_iterations: bool = False
    """Whether what an iteration makes may be needed later. The loop is then a plain `for`."""
    escapes: list[graph.StoreOp] = field(default_factory=list)
    """Stores of a vector or a list into a shared list. These alone outlast their iterations."""
    stores: list[graph.StoreOp] = field(default_factory=list)
    """Into elements that other iterations may store to as well."""
    reductions: list[graph.ReduceOp] = field(default_factory=list)
    appends: list[graph.ResizeOp] = field(default_factory=list)


def _is_handle(value: SSAValue) -> bool:
    return isinstance(value.type, graph.HANDLES)


def _shared_values(
    given: Sequence[SSAValue], ops: list[Operation], calls: CallGraph, listed: set[Attribute]
) -> set[SSAValue]:
    """The handles and refs that may lead to a global or to one of those given.

    `listed` learns the types of those that a private list may hold.
    """
    shared, size = {*given, *(op.result for op in ops if isinstance(op, graph.GlobalOp))}, -1
    shared = {value for value in shared if not isinstance(value.owner, graph.NullOp)}
    while size < (size := len(shared) + len(listed)):
        for op in ops:
            if isinstance(op, _VIEWS) and op.operands[0] in shared:
                shared.add(op.result)
            elif isinstance(op, graph.LoadOp) and _is_handle(op.result):
                if op.ref in shared or op.result.type in listed:
                    shared.add(op.result)
            elif isinstance(op, graph.StoreOp) and _is_handle(op.value) and op.value in shared:
                listed.add(op.value.type)
            for values, holders in flows(op, calls.functions):
                shared.update(to for of, to in zip(values, holders, strict=True) if of in shared)
    return shared


def _may_escape(store: graph.StoreOp) -> bool:
    held = store.value.type
    is_sequence = isinstance(held, graph.VectorType | graph.ListType)
    holds_numbers = is_sequence and graph.scalar_of(held.element) in (i1, *graph.NUMBERS)
    return holds_numbers and store.index is not None


def _outlasting(op: Operation, shared: set[SSAValue]) -> str | None:
    match op:
        case graph.LoadEdgesOp() | graph.BuildEdgesOp():
            return "this makes a graph"
        case rt.CallOp() if op.callee.data == "ogc_assume_vertices":
            return "this may settle the number of vertices"
        case graph.QueueUse() if op.queue in shared:
            return "this queue or its vector is shared; declare both in the par_for"
        case graph.StoreOp() if _is_handle(op.value) and op.ref in shared and not _may_escape(op):
            return "this gives a container to a shared variable; declare that in the par_for"
    return None


def _shows_order(op: Operation, shared: set[SSAValue]) -> str | None:
    match op:
        case graph.PrintOp():
            return "this prints"
        case rt.CallOp() if op.calls(rt.Trait.TIMER):
            return "this uses the timer"
        case graph.AddVertexOp() if op.vertices in shared:
            return "this adds to a shared vertex set"
        case graph.DeleteOp() if op.handle in shared:
            return "this deletes what is shared"
    return None


def _invariant(value: SSAValue, loop: graph.ParForOp) -> Hashable | None:
    """If all iterations have the same value: a key that is equal for equal expressions."""
    if not defined_in(value, loop):
        return value
    if isinstance(op := value.owner, graph.CheckedOp):
        left, right = _invariant(op.lhs, loop), _invariant(op.rhs, loop)
        return left and right and (op.kind.data, left, right)
    return None


def _own_index(value: SSAValue | None, loop: graph.ParForOp) -> Hashable | None:
    """The same, if no two iterations have the same value."""
    if value is None or value is loop.iteration:
        return value
    op = value.owner
    if isinstance(op, _SAME_NUMBER):
        return _own_index(op.operands[0], loop)
    if isinstance(op, graph.LoadOp) and isinstance(items := op.ref.owner, graph.ItemsOp):
        is_set = isinstance(items.list.owner, graph.ListMembersOp)
        at = _own_index(op.index, loop) if is_set and not defined_in(items.list, loop) else None
        return at and (items.list, at)
    kind = op.kind.data if isinstance(op, graph.CheckedOp) else None
    if isinstance(op, Operation) and (kind in _SHIFTS or isinstance(op, arith.AddiOp)):
        for side, (moving, fixed) in enumerate((op.operands, reversed(op.operands))):
            if (by := _invariant(fixed, loop)) and (at := _own_index(moving, loop)):
                return kind, side, at, by
    return None


def _own_element(op: Operation, loop: graph.ParForOp) -> Hashable | None:
    if not isinstance(op, graph.Access):
        return None
    if op.index is None and isinstance(column := op.ref.owner, graph.ColumnOp):
        return _own_index(column.column, loop)
    return _own_index(op.index, loop)


def _is_part_of_append(op: Operation, loop: graph.ParForOp) -> bool:
    """An append reads the length only to add 1 to it, and to store there."""
    if isinstance(op, graph.StoreOp):
        return op.index is not None and isinstance(op.index.owner, graph.LengthOp)
    if not isinstance(op, graph.ResizeOp | graph.LengthOp) or defined_in(op.list, loop):
        return False
    if isinstance(op, graph.ResizeOp):
        return _adds_one(op.length.owner, op.list)
    return all(
        _adds_one(user, op.list)
        or (isinstance(user, graph.StoreOp) and user.value is not op.result)
        for user in (use.operation for use in op.result.uses)
    )


def _adds_one(op: object, list_: SSAValue) -> bool:
    return (
        isinstance(op, graph.CheckedOp)
        and op.kind.data is graph.Arithmetic.ADD
        and constant_of(op.rhs) == 1
        and isinstance(length := op.lhs.owner, graph.LengthOp)
        and length.list is list_
        and all(isinstance(use.operation, graph.ResizeOp) for use in op.result.uses)
    )


def _touched(op: Operation) -> SSAValue | None:
    if isinstance(op, graph.Access):
        return op.ref
    if isinstance(op, graph.ResizeOp | graph.LengthOp):
        return op.list
    if isinstance(op, graph.PriorityQueueOp):
        return op.priorities
    return op.modified if isinstance(op, graph.Apply) else None


def _share(
    found: Sharing, group: list[Operation], hidden: list[Operation], loop: graph.ParForOp
) -> Obstacle | None:
    """Of the ops on one place: those in the loop, and those in the functions that it calls."""
    writes = (op for op in (*group, *hidden) if isinstance(op, graph.Write | graph.ResizeOp))
    if (write := next(writes, None)) is None:
        return None
    if hidden:
        return Obstacle(hidden[0], "a recursive function touches shared data that changes")
    if resizes := [op for op in group if isinstance(op, graph.ResizeOp)]:
        found.appends += resizes
        other = next((op for op in group if not _is_part_of_append(op, loop)), None)
        return other and Obstacle(other, "a shared list that grows can only be appended to")
    group = [op for op in group if not isinstance(op, graph.LengthOp)]
    indices = {_own_element(op, loop) for op in group}
    if len(indices) == 1 and None not in indices:
        return None
    stores = [op for op in group if isinstance(op, graph.StoreOp)]
    reductions = [op for op in group if isinstance(op, graph.ReduceOp) and not op.changed.first_use]
    if len(stores) == len(group):
        found.stores += stores
    elif len(reductions) == len(group) and len({op.kind for op in reductions}) == 1:
        found.reductions += reductions
    else:
        other = next((op for op in group if type(op) is not type(write)), group[-1])
        reason = f"this may depend on another iteration's write{line_of(write)}"
        return Obstacle(other, f"{reason}; use only +=, min= or max= on shared data")
    return None


def _by_place(
    ops: list[Operation], shared: set[SSAValue], aliases: Aliases
) -> dict[int, list[Operation]]:
    groups: dict[int, list[Operation]] = defaultdict(list)
    for op in ops:
        if (held := _touched(op)) is not None and held in shared:
            groups[aliases.place(held)].append(op)
    return groups


def analyze(loop: graph.ParForOp, calls: CallGraph, aliases: Aliases) -> Sharing:
    own, called, listed = walk(loop)[1:], list(calls.ops_called_from(loop)), set[Attribute]()
    shared, found = _shared_values(captured(loop), own + called, calls, listed), Sharing()
    obstacles: list[Obstacle | None] = []
    for op in dict.fromkeys(own + called):
        if reason := _outlasting(op, shared):
            return Sharing(Obstacle(op, reason), outlasts_iterations=True)
        if reason := _shows_order(op, shared):
            obstacles.append(Obstacle(op, reason))
        if isinstance(op, graph.StoreOp) and _is_handle(op.value) and op.ref in shared:
            found.escapes.append(op)
    # A recursion may come back to this very loop, whose variables are then other ones.
    callees = [each for each in calls.reached_from(loop) if not each.is_declaration]
    passed = [arg for callee in callees for arg in callee.args if arg in shared]
    groups = _by_place(own, shared, aliases)
    hidden = _by_place(called, _shared_values(passed, called, calls, listed), aliases)
    obstacles += [_share(found, groups[at], hidden[at], loop) for at in groups | hidden]
    found.in_order_because = next(filter(None, obstacles), None)
    return found
