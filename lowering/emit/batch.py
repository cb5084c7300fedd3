"""A thread's batch of edges on its stack: a column for each value that their function needs."""

from collections.abc import Sequence

from xdsl.dialects import scf
from xdsl.dialects.builtin import i1, i32, i64
from xdsl.ir import Attribute, SSAValue

from ...dialects import graph, rt
from ...dialects.builder import Builder
from ...dialects.schedule import LARGEST_BATCH
from ..rewriting import captured, defined_in, walk
from . import memory, vectors

WIDTH = 8
"""The edges in one vector: a register of AVX2, or two of NEON."""


def row_of(loop: scf.ForOp) -> graph.OutEdgesOp:
    assert isinstance(loop.lb.owner, graph.OutEdgesOp)
    return loop.lb.owner


def edge_reads(loop: scf.ForOp) -> list[graph.ArcRead]:
    reads = (op for op in walk(loop) if isinstance(op, graph.ArcRead))
    return [op for op in reads if op.edge is loop.body.block.args[0]]


def common_to_edges(loop: scf.ForOp, work: rt.WorkLoopOp) -> list[SSAValue]:
    """What the body needs that differs only from vertex to vertex."""
    reads = edge_reads(loop)
    used = (value for op in loop.body.ops if op not in reads for value in captured(op))
    return [v for v in dict.fromkeys(used) if defined_in(v, work) and not defined_in(v, loop)]


def _held_as(value: SSAValue) -> Attribute:
    return i32 if value.type == i1 else value.type


class Batch:
    size: SSAValue

    def __init__(self, b: Builder, values: Sequence[SSAValue]) -> None:
        self.b, self.values = b, values
        room = LARGEST_BATCH + 2 * WIDTH  # a short row may overfill it, and is then padded
        self._columns = {
            value: memory.scratch(b, (room * memory.size_of(_held_as(value)) + 7) // 8)
            for value in values
        }

    @staticmethod
    def can_hold(value: SSAValue) -> bool:
        return value.type in (i1, *graph.NUMBERS)

    def _address(self, value: SSAValue, index: SSAValue) -> SSAValue:
        return memory.offset(self.b, self._columns[value], index, _held_as(value))

    def write(self, index: SSAValue, row: Sequence[SSAValue]) -> None:
        """A vector for each column."""
        for value, vector in zip(self.values, row, strict=True):
            vectors.store_all(self.b, self._address(value, index), vector, _held_as(value))

    def pad(self) -> None:
        """Fill the last vector with copies of the first edge, so that every lane is a real one."""
        first = self.scalars(self.b.constant(0, i64))
        self.write(self.size, [vectors.splat(self.b, each, WIDTH) for each in first.values()])

    def vectors(self, first: SSAValue) -> dict[SSAValue, SSAValue]:
        def read(value: SSAValue) -> SSAValue:
            held = vectors.load_all(self.b, self._address(value, first), _held_as(value), WIDTH)
            return vectors.compare(self.b, held, "!=", 0) if value.type == i1 else held

        return {value: read(value) for value in self.values}

    def scalars(self, index: SSAValue) -> dict[SSAValue, SSAValue]:
        def read(value: SSAValue) -> SSAValue:
            held = memory.load(self.b, self._address(value, index), _held_as(value))
            return self.b.compare(held, "!=", 0) if value.type == i1 else held

        return {value: read(value) for value in self.values}
