"""Parallel regions, and the loops whose items their threads divide among them."""

from collections.abc import Callable, Generator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from typing import NamedTuple

from xdsl.dialects import omp
from xdsl.dialects.builtin import StringAttr, UnitAttr, i32, i64
from xdsl.ir import Attribute, Block, Region, SSAValue

from ...dialects import graph, rt
from ...dialects.builder import Builder
from ...dialects.control_flow import named
from ...dialects.rt import SET, Balance
from ...dialects.schedule import SETTINGS
from ..rewriting import enclosing
from . import memory
from .buckets import Buckets

Claim = Callable[[SSAValue], SSAValue]
"""Fills a span with a thread's next items, and gives whether there are any."""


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
        return Vertices(memory.field(b, struct, SET.count), memory.field(b, struct, SET.items))


class Division(NamedTuple):
    """How threads divide a loop, and walk their parts."""

    balance: Balance = Balance.DYNAMIC
    edges: SSAValue | None = None
    """The graph by whose degrees an edge-aware loop is balanced."""
    prefetch: bool = True
    label: str | None = None
    """That of the apply whose schedule has the loop's knobs."""

    def as_arguments(self, b: Builder) -> tuple[SSAValue, SSAValue | None]:
        by_degree = self.edges if self.balance is Balance.EDGE_AWARE else None
        balance = named(b.constant(self.balance, i64), self.balance.name.lower())
        return balance, by_degree and memory.resolve(b, by_degree)


def team(b: Builder, work: SSAValue | None) -> AbstractContextManager[None]:
    """A region with as many threads as the work deserves, and with one for `None`."""
    return team_of(b, b.constant(1, i32) if work is None else b.call("ogc_team_size", work))


@contextmanager
def _omp_region(b: Builder) -> Generator[Region]:
    with b.inside(Block()) as block:
        yield Region(block)
        b.insert(omp.TerminatorOp())


@contextmanager
def team_of(
    b: Builder, size: SSAValue, attributes: Mapping[str, Attribute] | None = None
) -> Generator[None]:
    with _omp_region(b) as region:
        yield
    operands = [[], [], None, size, [], []]
    b.insert(omp.ParallelOp.build(operands=operands, regions=[region], attributes=attributes))


@contextmanager
def on_thread_zero(b: Builder) -> Generator[None]:
    with _omp_region(b) as region:
        yield
    b.insert(omp.MasterOp.build(regions=[region]))


def barrier(b: Builder) -> None:
    b.insert(omp.BarrierOp())


def knob_of(loop: rt.WorkLoopOp, name: str) -> SSAValue:
    """Only the calling thread may ask the host, so this stands before the region."""
    b = Builder(enclosing(loop, omp.ParallelOp) or loop)
    if loop.label is None:
        return b.constant(SETTINGS[name].default or 0, i64)
    return b.value(graph.KnobOp(name, loop.label.data))


@contextmanager
def each_vertex(
    b: Builder, over: Vertices, how: Division, *, far_apart: bool = False
) -> Generator[SSAValue]:
    """`far_apart` asks to prefetch even where the vertices come in order."""
    if over.items is None and not far_apart:
        how = how._replace(prefetch=False)

    def claim(span: SSAValue) -> SSAValue:
        return b.call("ogc_claim", span, over.items, over.count, *how.as_arguments(b))

    with _work_loop(b, [claim], [i32], how, dense=over.items is None) as (vertex,):
        yield vertex


@contextmanager
def each_ready_entry(
    b: Builder,
    buckets: Buckets,
    how: Division,
    around: Callable[[Claim], Sequence[Claim]] | None = None,
) -> Generator[tuple[SSAValue, SSAValue]]:
    """The vertex of each entry of the open bucket, and the priority that it was queued with.

    `around` puts other places to look for entries before and after the bucket's own claim.
    """

    def claim(span: SSAValue) -> SSAValue:
        return b.call("ogc_buckets_claim", span, buckets.struct, *how.as_arguments(b))

    claims, entry = around(claim) if around else [claim], [i32, memory.stored_type(buckets.element)]
    with _work_loop(b, claims, entry, how, dense=False) as (vertex, priority):
        yield vertex, named(priority, "queued_priority")


@contextmanager
def each_iteration(b: Builder, *, in_batches: bool) -> Generator[SSAValue]:
    """Of the `par_for` that the thread has entered."""
    claim = "ogc_claim_batch" if in_batches else "ogc_claim_iterations"
    claims: list[Claim] = [lambda span: b.call(claim, span)]
    with _work_loop(b, claims, [i32], Division(prefetch=False), dense=False) as (iteration,):
        yield iteration


@contextmanager
def _work_loop(
    b: Builder, claims: Sequence[Claim], item: list[Attribute], how: Division, *, dense: bool
) -> Generator[tuple[SSAValue, ...]]:
    """Each of the claims is tried if those before it find nothing."""
    span = memory.new_struct(b, rt.SPAN)
    with b.inside(Block()) as claiming:
        found = b.variable(named(claims[0](span), "found"), "found")
        for claim in claims[1:]:
            with b.if_(b.not_(found.value)):
                found.value = named(claim(span), "found")
        b.insert(rt.ClaimedOp(found.value))
    with b.inside(Block(arg_types=item)) as body:
        yield body.args
    op = b.insert(rt.WorkLoopOp(span, Region(claiming), Region(body)))
    op.label = None if how.label is None else StringAttr(how.label)
    op.dense = UnitAttr() if dense else None
    op.prefetch = UnitAttr() if how.prefetch else None
