"""A graph as generated code sees it: compressed rows."""

from collections.abc import Sequence

from xdsl.dialects.builtin import NoneType, UnitAttr, f32, f64, i8, i32, i64
from xdsl.ir import Attribute, SSAValue

from ...dialects import graph, rt
from ...dialects.builder import Builder
from ...dialects.rt import EDGES
from . import memory, vectors

Read = type[graph.ArcRead]
_ARRAYS: dict[Read, rt.Field] = {
    graph.TargetOp: EDGES.targets,
    graph.WeightOp: EDGES.weights,
    graph.NumberOp: EDGES.numbers,
}
_NUMPY_CHARACTERS: dict[Attribute, str] = {
    NoneType(): "\0",
    i32: "i",
    graph.ui32: "I",
    i64: "q",
    f32: "f",
    f64: "d",
}


def weight_code(edges: SSAValue) -> int:
    """By which the host knows the type of a graph's weights."""
    return ord(_NUMPY_CHARACTERS[graph.element_of(edges)])


class Adjacency:
    def __init__(self, b: Builder, edges: SSAValue) -> None:
        self.b, self.edges = b, edges
        self.struct = memory.resolve(b, edges)

    def _shift(self) -> SSAValue:
        return memory.field(self.b, self.struct, EDGES.offset_shift)

    def row_address(self, vertex: SSAValue) -> SSAValue:
        b = self.b
        position = b.shift_left(b.cast(vertex, i64, signed=False), self._shift())
        return memory.offset(b, memory.field(b, self.struct, EDGES.offsets), position, i8)

    def row(self, vertex: SSAValue) -> tuple[SSAValue, SSAValue]:
        """The vertex's first edge, and the one after its last.

        One piece of code serves 32-bit and 64-bit offsets without a branch: a narrow pair is the
        two halves of one little-endian word, and a wide pair is that word and the next.
        """
        b, address = self.b, self.row_address(vertex)
        wide = b.sub(self._shift(), 2)
        unused_bits = b.mul(b.xor(wide, 1), 32)
        mask = b.shift_right(b.constant(-1, i64), unused_bits, signed=False)
        low, high = (
            b.insert(rt.LoadOp(at, i64)) for at in (address, memory.offset(b, address, wide))
        )
        low.unaligned = high.unaligned = UnitAttr()
        return b.and_(low.result, mask), b.shift_right(high.result, unused_bits, signed=False)

    def address(self, read: Read, arc: SSAValue) -> SSAValue:
        """Of what that op reads."""
        array = memory.field(self.b, self.struct, _ARRAYS[read])
        return memory.offset(self.b, array, arc, read.element(self.edges))

    def is_sparser_than(self, degree: int) -> SSAValue:
        """Whether the mean degree is that at most."""
        b = self.b
        most = b.mul(memory.field(b, self.struct, EDGES.num_vertices), degree)
        return b.compare(memory.field(b, self.struct, EDGES.num_arcs), "<=", most)

    def has_arcs(self, first: SSAValue, count: int) -> SSAValue:
        """Whether the arrays hold that many from `first` on, whichever rows they belong to."""
        b = self.b
        return b.compare(first, "<=", b.sub(memory.field(b, self.struct, EDGES.num_arcs), count))

    def read_all(self, reads: Sequence[Read], first: SSAValue, width: int) -> list[SSAValue]:
        """A vector of what each of those ops reads, for arcs that exist."""
        return [
            vectors.load_all(self.b, self.address(read, first), read.element(self.edges), width)
            for read in reads
        ]

    def read_some(self, reads: Sequence[Read], first: SSAValue, width: int) -> list[SSAValue]:
        """The same up to the end of the arrays. Only there does it take a mask, for which NEON
        would pay with branches."""
        b = self.b
        zeros = (b.constant(0, graph.value_type(read.element(self.edges))) for read in reads)
        loaded = [b.variable(vectors.splat(b, zero, width)) for zero in zeros]
        with b.if_(self.has_arcs(first, width)):
            for each, vector in zip(loaded, self.read_all(reads, first, width), strict=True):
                each.value = vector
        with b.else_():
            left = b.sub(memory.field(b, self.struct, EDGES.num_arcs), first)
            present = vectors.first_lanes(b, left, width)
            for each, read in zip(loaded, reads, strict=True):
                address = self.address(read, first)
                each.value = vectors.load(b, address, present, read.element(self.edges))
        return [each.value for each in loaded]
