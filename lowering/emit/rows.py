"""A thread's list of rows whose edges are yet to run, on its stack.

A row is a word each for its first and last arc, and for each value that its edges have in common.
So it is plain data, and the runtime can cut a hub's row into pieces for all threads.
"""

from collections.abc import Sequence

from xdsl.dialects import scf
from xdsl.dialects.builtin import i64
from xdsl.ir import SSAValue

from ...dialects import graph, rt
from ...dialects.builder import Builder
from . import memory
from .batch import row_of

MOST_ROWS = 128
"""Their edges, once prefetched, still fit in the first cache."""


class Rows:
    def __init__(self, b: Builder, loop: scf.ForOp, common: Sequence[SSAValue]) -> None:
        self.common, self._values = common, [loop.lb, loop.ub, *common]
        self._words, self._is_shared = len(self._values), graph.ANY_THREAD in loop.attributes
        self._edges = row_of(loop).edges
        self._storage = memory.scratch(b, MOST_ROWS * self._words)
        self._count = memory.scratch(b)
        memory.store(b, self._count, i64, 0)

    def _row(self, b: Builder, index: SSAValue) -> SSAValue:
        return b.value(rt.OffsetOp(self._storage, index, 8 * self._words))

    def append(self, b: Builder, conditions: Sequence[SSAValue]) -> None:
        """The loop's row is always written, but counts only if the conditions hold."""
        count = memory.load(b, self._count, i64)
        row, (first, last, *_) = self._row(b, count), self._values
        for word, value in enumerate(self._values):
            memory.store(b, memory.offset(b, row, word), value.type, value)
        counts = b.compare(first, "!=", last)
        for condition in conditions:
            counts = b.and_(counts, condition)
        memory.store(b, self._count, i64, b.add(count, b.cast(counts, i64)))

    def take_all(self, b: Builder) -> SSAValue:
        """Gives their number. They can be read until the next is added."""
        count = memory.load(b, self._count, i64)
        memory.store(b, self._count, i64, 0)
        return count

    def read(self, b: Builder, index: SSAValue) -> list[SSAValue]:
        row = self._row(b, index)
        return [
            memory.load(b, memory.offset(b, row, word), value.type)
            for word, value in enumerate(self._values)
        ]

    def share_if_long(
        self, b: Builder, index: SSAValue, first: SSAValue, last: SSAValue
    ) -> SSAValue:
        """Gives the end of the arcs that are left to this thread."""
        end = b.variable(last)
        if self._is_shared:
            with b.if_(b.compare(b.sub(last, first), ">", rt.LONG_ROW)):
                is_taken = b.call("ogc_share_row", self._row(b, index), self._words)
                end.value = b.select(is_taken, first, last)
        return end.value

    def claim_shared(self, b: Builder) -> SSAValue:
        """For a thread that has run all else: a piece of a long row, if any is left."""
        if not self._is_shared:
            return b.flag(False)
        edges = memory.resolve(b, self._edges)
        found = b.call("ogc_claim_row", self._storage, self._words, edges)
        memory.store(b, self._count, i64, b.cast(found, i64))
        return found
