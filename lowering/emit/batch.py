"""A thread's batch of edges on its stack: a column for each value that their function needs."""

from collections.abc import Mapping, Sequence

from xdsl.dialects import llvm
from xdsl.dialects.builtin import i1, i32, i64
from xdsl.ir import Attribute, SSAValue

from ...dialects import graph, lanes
from ...dialects.builder import Builder
from . import memory, vectors

LARGEST_BATCH = 1024
"""As far as the check of `configVectorize` lets its knob go."""


def _held_as(value: SSAValue) -> Attribute:
    return i32 if value.type == i1 else value.type


class Batch:
    """Its methods build at `b`, which the caller moves."""

    def __init__(self, b: Builder, values: Sequence[SSAValue]) -> None:
        self.b, self.values = b, values
        room = LARGEST_BATCH + lanes.WIDTH  # an append always writes a whole vector
        self._columns = {
            value: memory.scratch(b, (room * memory.size_of(_held_as(value)) + 7) // 8)
            for value in values
        }
        self._size = memory.scratch(b)
        self.clear()

    @staticmethod
    def can_hold(value: SSAValue) -> bool:
        return value.type in (i1, *graph.NUMBERS)

    def size(self) -> SSAValue:
        return memory.load(self.b, self._size, i64)

    def clear(self) -> None:
        memory.store(self.b, self._size, i64, 0)

    def _address(self, value: SSAValue, index: SSAValue) -> SSAValue:
        return memory.offset(self.b, self._columns[value], index, _held_as(value))

    def append(self, row: Mapping[SSAValue, SSAValue], count: SSAValue) -> None:
        """The first `count` lanes of a vector for each column."""
        b, size = self.b, self.size()
        for value, vector in row.items():
            widened = lanes.of(i32, lanes.width_of(vector))
            held = b.value(llvm.ZExtOp(vector, widened)) if value.type == i1 else vector
            b.insert(llvm.StoreOp(held, self._address(value, size), alignment=4))
        memory.store(b, self._size, i64, b.add(size, count))

    def vectors(self, first: SSAValue, mask: SSAValue) -> dict[SSAValue, SSAValue]:
        def read(value: SSAValue) -> SSAValue:
            held = vectors.load(self.b, self._address(value, first), None, mask, _held_as(value))
            return vectors.compare(self.b, held, "!=", 0) if value.type == i1 else held

        return {value: read(value) for value in self.values}

    def scalars(self, index: SSAValue) -> dict[SSAValue, SSAValue]:
        def read(value: SSAValue) -> SSAValue:
            held = memory.load(self.b, self._address(value, index), _held_as(value))
            return self.b.compare(held, "!=", 0) if value.type == i1 else held

        return {value: read(value) for value in self.values}
