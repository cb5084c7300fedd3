"""How one iteration of a `par_for` can compute a value that another would."""

from collections.abc import Iterable
from typing import NamedTuple

from xdsl.dialects import scf
from xdsl.dialects.builtin import i1
from xdsl.ir import Operation, SSAValue

from ...dialects import graph
from ..rewriting import captured, defined_in, walk
from .effects import MAY_FAIL, place_of, written_places
from .hoisting import is_speculable

_READS = (
    *MAY_FAIL,
    graph.CountNumbersOp,
    graph.ElementsOp,
    graph.ItemsOp,
    graph.LengthOp,
    graph.MembersOp,
    graph.NumEdgesOp,
    graph.NumVerticesOp,
    graph.OutEdgesOp,
    graph.TransposeOp,
    scf.IfOp,
    scf.YieldOp,
)


def only_reads(op: Operation, written: set[int]) -> bool:
    """Of other places than those. It may fail. Nested ops are not looked at."""
    if isinstance(op, graph.LoadOp):
        return place_of(op) not in written
    return isinstance(op, _READS) or is_speculable(op)


class Recipe(NamedTuple):
    ops: list[Operation]
    """Those in the loop, in their order."""
    varies: bool
    """Whether they need the number of the iteration."""


class Recipes:
    def __init__(self, loop: graph.ParForOp) -> None:
        self._loop, self._written = loop, written_places(loop)

    def only_reads(self, op: Operation) -> bool:
        return only_reads(op, self._written)

    def of(self, values: Iterable[SSAValue]) -> Recipe | None:
        """None if one of them depends on what its iteration has done."""
        loop, needed, wanted = self._loop, set[Operation](), list(values)
        for value in wanted:
            op = value.owner
            if value is loop.iteration or op in needed or not defined_in(value, loop):
                continue
            if not isinstance(op, Operation) or not all(map(self.only_reads, walk(op))):
                return None
            needed.add(op)
            wanted += captured(op)
        return Recipe([op for op in walk(loop) if op in needed], loop.iteration in wanted)

    def is_uniform(self, value: SSAValue) -> bool:
        return (recipe := self.of([value])) is not None and not recipe.varies

    def fits_lanes(self, value: SSAValue) -> bool:
        """Whether it is the same for all iterations, or a number that each can be given."""
        recipe = self.of([value])
        return recipe is not None and (not recipe.varies or value.type in (i1, *graph.NUMBERS))
