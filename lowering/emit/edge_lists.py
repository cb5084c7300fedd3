"""The edges of many vertices as flat lists, which a loop can run with no branch on a degree.

Eight edges are copied at once, however many of them the vertex has. The next overwrites the excess.
"""

from collections.abc import Callable, Generator, Mapping, Sequence
from contextlib import contextmanager

from xdsl.dialects import math
from xdsl.dialects.builtin import i64
from xdsl.ir import SSAValue

from ...dialects import graph
from ...dialects.builder import Builder
from ...dialects.control_flow import Operand, named
from . import vectors
from .adjacency import Adjacency
from .batch import WIDTH, Batch

_EDGES_PER_LIST = 256
_NARROW = 4
_SIFTED_AT_ONCE = 2 * WIDTH
_FEW_KEPT = 4

Visit = Callable[[SSAValue], Sequence[SSAValue]]
"""From a vertex's turn to its first and last arc, and what its edges have in common.

It is asked again for a vertex whose edges do not fit in one list."""
Keep = Callable[[SSAValue, SSAValue, SSAValue], SSAValue]
"""From the turn and the arcs of a row that is not short, to the end of those to list."""
Sieve = Callable[[Mapping[SSAValue, SSAValue]], SSAValue]
"""From a vector for each column to a mask. The edges outside it need not be listed."""


def usual_copy(b: Builder, edges: SSAValue) -> SSAValue:
    """How many edges are copied at once. Where most rows are short, more would only touch more
    cache lines."""
    return b.select(Adjacency(b, edges).is_sparser_than(_NARROW), b.constant(_NARROW, i64), WIDTH)


@contextmanager
def each_list(
    b: Builder,
    edges: SSAValue,
    count: SSAValue,
    visit: Visit,
    common: Sequence[SSAValue],
    reads: Mapping[SSAValue, type[graph.ArcRead]],
    length: Operand = _EDGES_PER_LIST,
    keep: Keep | None = None,
    sieve: Sieve | None = None,
) -> Generator[Batch]:
    """Of `count` vertices, in order. A list has a column for each of `common` and `reads`."""
    batch, adjacency = Batch(b, [*common, *reads]), Adjacency(b, edges)
    kinds, usual = list(reads.values()), usual_copy(b, edges)
    at, copied = (b.variable(b.constant(0, i64), name) for name in ("at", "copied"))
    with b.while_() as lists:
        lists.test(b.compare(at.value, "<", count))
        size = b.variable(b.constant(0, i64), "size")
        with b.while_() as rows:
            rows.test(b.and_(b.compare(at.value, "<", count), b.compare(size.value, "<", length)))
            first, last, *held = visit(at.value)
            degree = named(b.sub(last, first), "degree")

            def columns(arc: SSAValue, width: int, may_end: bool = False) -> list[SSAValue]:
                splats = [vectors.splat(b, value, width) for value in held]
                read = adjacency.read_some if may_end else adjacency.read_all
                return [*splats, *read(kinds, arc, width)]

            def append(row: Sequence[SSAValue], count: Operand) -> None:
                batch.write(size.value, row)
                size.value = b.add(size.value, count)

            def copy_row(width: int) -> None:
                append(columns(first, width), degree)
                at.value = b.add(at.value, 1)

            def copy_sifted(arc: SSAValue, left: SSAValue, sieve: Sieve) -> None:
                """Few edges go in one by one, so that the batch's gathers have full vectors."""
                row = columns(arc, _SIFTED_AT_ONCE, may_end=True)
                count = b.min(left, _SIFTED_AT_ONCE)
                kept = named(sieve(dict(zip(batch.values, row, strict=True))), "sifted")
                with b.if_(b.compare(b.value(math.CtPopOp(kept)), ">", _FEW_KEPT)):
                    append(row, count)
                with b.else_():
                    present = vectors.first_lanes(b, count, _SIFTED_AT_ONCE)
                    with vectors.each_lane(b, b.and_(kept, present)) as lane:
                        append(columns(b.add(arc, lane), 1), 1)

            with b.if_(b.and_(b.compare(degree, "<=", usual), adjacency.has_arcs(first, WIDTH))):
                with b.if_(b.compare(usual, "==", WIDTH)):
                    copy_row(WIDTH)
                with b.else_():
                    copy_row(_NARROW)
            with b.else_():
                arc = b.add(first, copied.value)
                left = b.sub(keep(at.value, first, last) if keep else last, arc)
                room = b.max(b.sub(b.constant(length, i64), size.value), WIDTH)
                fitting, fits = b.min(left, room), b.compare(left, "<=", room)
                if sieve:
                    with b.for_(0, fitting, _SIFTED_AT_ONCE) as skipped:
                        copy_sifted(b.add(arc, skipped), b.sub(fitting, skipped), sieve)
                else:
                    with b.for_(0, fitting, WIDTH) as skipped:
                        row = columns(b.add(arc, skipped), WIDTH, may_end=True)
                        batch.write(b.add(size.value, skipped), row)
                    size.value = b.add(size.value, fitting)
                at.value = b.add(at.value, b.cast(fits, i64))
                copied.value = b.select(b.not_(fits), b.add(copied.value, fitting), 0)
        batch.size = size.value
        yield batch
