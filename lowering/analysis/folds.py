"""The loops after a private search that only sum up its result, in variables of their own.

Such a loop can run for all lanes at once. Each lane then takes the same steps in the same order as
its iteration would have, and so gets the same bits.
"""

from typing import NamedTuple

from xdsl.dialects import scf
from xdsl.dialects.builtin import i1
from xdsl.ir import Operation, SSAValue

from ...dialects import graph, rt
from ...dialects.builder import constant_of
from ..rewriting import captured, find, walk
from .private_searches import REACHED, Search
from .recomputing import Recipes


class Fold(NamedTuple):
    loop: scf.ForOp
    vertex: graph.LoadOp | None
    """If the loop runs over the reached vertices, what gives it each."""
    ops: list[Operation]
    """The loop with those that list these vertices and delete them, in their order."""

    def inputs(self, search: Search) -> list[SSAValue]:
        made = {value for op in self.ops for value in op.results}
        return [v for v in captured(self.loop) if v not in made and v is not search.storage]


def _users(value: SSAValue) -> list[Operation]:
    return [use.operation for use in value.uses]


def _over_reached(loop: scf.ForOp, search: Search) -> Fold | None:
    length = loop.ub.owner
    members = length.list.owner if isinstance(length, graph.LengthOp) else None
    reached = members.vertices.owner if isinstance(members, graph.ListMembersOp) else None
    if not isinstance(reached, graph.ReachedOp) or reached.queue is not search.queue.result:
        return None
    assert isinstance(members, Operation) and isinstance(length, Operation)
    *others, vertex = _users(loop.body.block.args[0]) or [None]
    if others or not isinstance(vertex, graph.LoadOp) or _users(loop.ub) != [loop]:
        return None
    users = {*_users(reached.result), *_users(members.results[0])} - {members, length}
    deletes = users - {vertex.ref.owner}
    if len(deletes) == len(users) or constant_of(loop.lb) != 0 or len(_users(vertex.ref)) != 1:
        return None
    wanted = {reached, members, length, loop, *users}
    assert loop.parent is not None
    ops = [op for op in loop.parent.ops if op in wanted]
    only_deletes = all(isinstance(op, graph.DeleteOp) for op in deletes)
    return Fold(loop, vertex, ops) if only_deletes and len(ops) == len(wanted) else None


def _is_pure(fold: Fold, search: Search, recipes: Recipes) -> bool:
    return all(
        op is fold.vertex
        or (isinstance(op, graph.LoadOp) and op.ref is search.storage)
        or isinstance(op, scf.ForOp | rt.PollOp | graph.ArcRead)
        or recipes.only_reads(op)
        for op in walk(fold.loop)
    )


def is_left_unchanged(search: Search) -> bool:
    """Whether the rest of the iteration only reads the vector."""
    readers = (*REACHED, graph.LoadOp, graph.DeleteOp)
    return all(isinstance(op, readers) for op in search.users(later=True))


def folds_of(search: Search) -> list[Fold]:
    recipes, found, op = Recipes(search.par_for), [], search.nest
    while is_left_unchanged(search) and (op := op.next_op):
        if any(delete.handle in search.own for delete in find(op, graph.DeleteOp)):
            break  # a later use is an error, which its iteration must meet
        if not isinstance(op, scf.ForOp) or not op.results:
            continue
        fold = _over_reached(op, search) or Fold(op, None, [op])
        reads = fold.vertex or any(load.ref is search.storage for load in find(op, graph.LoadOp))
        gives_numbers = all(type_ in (i1, *graph.NUMBERS) for type_ in op.result_types)
        if reads and gives_numbers and _is_pure(fold, search, recipes):
            if all(map(recipes.fits_lanes, fold.inputs(search))):
                found.append(fold)
    return found
