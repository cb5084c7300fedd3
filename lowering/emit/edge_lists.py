"""The edges of many vertices as flat lists, which a loop can run with no branch on a degree.

Eight edges are copied at once, however many of them the vertex has. The next overwrites the excess.
"""

from collections.abc import Callable, Generator, Mapping, Sequence
from contextlib import contextmanager

from xdsl.dialects.builtin import i64
from xdsl.ir import SSAValue

from ...dialects import graph
from ...dialects.builder import Builder
from . import vectors
from .adjacency import Adjacency
from .batch import Batch

_EDGES_PER_COPY = 8
_EDGES_PER_LIST = 256

Visit = Callable[[SSAValue], Sequence[SSAValue]]
"""From a vertex's turn to its first and last arc, and what its edges have in common."""


@contextmanager
def each_list(
    b: Builder,
    edges: SSAValue,
    count: SSAValue,
    visit: Visit,
    common: Sequence[SSAValue],
    reads: Mapping[SSAValue, type[graph.ArcRead]],
) -> Generator[Batch]:
    """Of `count` vertices, in order. A list has a column for each of `common` and `reads`."""
    batch, adjacency = Batch(b, [*common, *reads]), Adjacency(b, edges)
    at, arc, last = (b.variable(b.constant(0, i64), name) for name in ("at", "arc", "last"))
    held = {value: b.variable(b.constant(0, value.type)) for value in common}

    def has_more() -> SSAValue:
        return b.or_(b.compare(at.value, "<", count), b.compare(arc.value, "<", last.value))

    with b.while_() as lists:
        lists.test(has_more())
        with b.while_() as copies:
            copies.test(b.and_(has_more(), b.compare(batch.size(), "<", _EDGES_PER_LIST)))
            with b.if_(b.compare(arc.value, ">=", last.value)):
                for each, value in zip((arc, last, *held.values()), visit(at.value), strict=True):
                    each.value = value
                at.value = b.add(at.value, 1)
            length = b.min(b.sub(last.value, arc.value), _EDGES_PER_COPY)
            present = vectors.first_lanes(b, length, _EDGES_PER_COPY)
            row = {key: vectors.splat(b, each.value, _EDGES_PER_COPY) for key, each in held.items()}
            for key, read in reads.items():
                row[key] = adjacency.read_lanes(read, arc.value, present)
            batch.append(row, length)
            arc.value = b.add(arc.value, length)
        yield batch
        batch.clear()
