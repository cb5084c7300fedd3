"""Parallel regions, and the loops whose items their threads share."""

from collections.abc import Callable, Generator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from typing import NamedTuple

from xdsl.dialects import llvm, omp
from xdsl.dialects.builtin import IntegerAttr, IntegerType, StringAttr, UnitAttr, i32, i64
from xdsl.ir import Attribute, Block, Operation, Region, SSAValue

from ...dialects import graph, rt
from ...dialects.builder import Builder
from ...dialects.layout import Balance, Set
from ..rewriting import enclosing
from . import memory
from .buckets import Buckets, knob

_PREFETCH = 32


@dataclass(frozen=True)
class Vertices:
    """What a loop runs over. Without `items`, the first `count` vertices."""

    count: SSAValue
    items: SSAValue | None = None

    @staticmethod
    def of(b: Builder, vertices: SSAValue | None) -> "Vertices":
        if vertices is None:
            return Vertices(b.cast(b.value(graph.NumVerticesOp()), i64))
        struct = memory.resolve(b, vertices)
        count = memory.load(b, memory.offset(b, struct, Set.COUNT), i64)
        return Vertices(count, memory.load(b, memory.offset(b, struct, Set.ITEMS), rt.ptr))


class Sharing(NamedTuple):
    balance: Balance = Balance.DYNAMIC
    edges: SSAValue | None = None
    """The graph by whose degrees an edge-aware loop is balanced."""
    prefetch: int | str | None = _PREFETCH
    """How far ahead, or the label of the apply whose schedule says so."""


def team(b: Builder, work: SSAValue | None) -> AbstractContextManager[None]:
    """A region with as many threads as the work deserves, and with one for `None`."""
    return team_of(b, b.constant(1, i32) if work is None else b.ask(i32, "ogc_team_size", work))


@contextmanager
def team_of(b: Builder, size: SSAValue) -> Generator[None]:
    with b.inside(Block()) as block:
        yield
        b.insert(omp.TerminatorOp())
    b.insert(omp.ParallelOp.build(operands=[[], [], None, size, [], []], regions=[Region(block)]))


def knob_of_team(inside: Operation, name: str, label: str) -> SSAValue:
    """Only the calling thread may ask the host, so this asks before the region."""
    return knob(Builder(enclosing(inside, omp.ParallelOp) or inside), name, label)


def barrier(b: Builder) -> None:
    b.insert(omp.BarrierOp())


def null(b: Builder) -> SSAValue:
    return b.value(llvm.ZeroOp.build(result_types=[rt.ptr]))


@contextmanager
def each_vertex(
    b: Builder, over: Vertices, how: Sharing, *, far_apart: bool = False
) -> Generator[SSAValue]:
    """`far_apart` asks to prefetch even where the vertices come in order."""
    if over.items is None and not far_apart:
        how = how._replace(prefetch=None)

    def claim(span: SSAValue, edges: SSAValue) -> SSAValue:
        items = over.items or null(b)
        return b.ask(i64, "ogc_claim", span, items, over.count, how.balance, edges)

    with _share(b, claim, [i32], how, dense=over.items is None) as (vertex,):
        yield vertex


@contextmanager
def each_ready_entry(b: Builder, buckets: Buckets, how: Sharing) -> Generator[tuple[SSAValue, ...]]:
    """The vertex and the stamp of each entry of the open bucket, stale ones included."""

    def claim(span: SSAValue, edges: SSAValue) -> SSAValue:
        return b.ask(i64, "ogc_queue_claim", span, buckets.struct, how.balance, edges)

    stamp = IntegerType(8 * memory.size_of(buckets.element))
    with _share(b, claim, [i32, stamp], how, dense=False) as entry:
        yield entry


@contextmanager
def _share(
    b: Builder,
    claim: Callable[[SSAValue, SSAValue], SSAValue],
    item: list[Attribute],
    how: Sharing,
    *,
    dense: bool,
) -> Generator[tuple[SSAValue, ...]]:
    span = memory.scratch(b, 4)
    by_degree = how.edges is not None and how.balance == Balance.EDGE_AWARE
    edges = memory.resolve(b, how.edges) if by_degree and how.edges else null(b)
    with b.inside(Block()) as claiming:
        b.insert(rt.ClaimedOp(b.compare(claim(span, edges), "!=", 0)))
    with b.inside(Block(arg_types=item)) as body:
        yield body.args
    op = b.insert(rt.ShareOp(span, Region(claiming), Region(body)))
    if dense:
        op.dense = UnitAttr()
    if isinstance(how.prefetch, str):
        op.prefetch = StringAttr(how.prefetch)
    elif how.prefetch:
        op.prefetch = IntegerAttr(how.prefetch, i64)
