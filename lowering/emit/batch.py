"""A thread's batch of edges on its stack: a column for each value that their function needs."""

from collections.abc import Mapping, Sequence

from xdsl.dialects import scf
from xdsl.dialects.builtin import UnitAttr, i1, i32, i64
from xdsl.ir import Attribute, SSAValue

from ...dialects import graph, lanes, rt
from ...dialects.builder import Builder
from ...dialects.schedule import LARGEST_BATCH
from ..rewriting import captured, defined_in, walk
from . import memory, vectors


def edge_reads(loop: scf.ForOp) -> list[graph.ArcRead]:
    reads = (op for op in walk(loop) if isinstance(op, graph.ArcRead))
    return [op for op in reads if op.edge is loop.body.block.args[0]]


def columns_of(loop: scf.ForOp, work: rt.WorkLoopOp) -> list[SSAValue]:
    """What the body needs that differs from edge to edge, or from vertex to vertex."""
    reads = edge_reads(loop)
    used = (value for op in loop.body.ops if op not in reads for value in captured(op))
    outer = [v for v in dict.fromkeys(used) if defined_in(v, work) and not defined_in(v, loop)]
    return [*(read.results[0] for read in reads), *outer]


def _held_as(value: SSAValue) -> Attribute:
    return i32 if value.type == i1 else value.type


class Batch:
    """Its methods build at `b`, which the caller moves."""

    def __init__(self, b: Builder, values: Sequence[SSAValue]) -> None:
        self.b, self.values = b, values
        room = LARGEST_BATCH + 2 * lanes.WIDTH  # a short row may overfill it before a whole vector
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
            held = b.value(lanes.CastOp(vector, i32)) if value.type == i1 else vector
            b.insert(rt.StoreOp(self._address(value, size), held)).unaligned = UnitAttr()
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
