"""An ordered loop's apply, run beside the loop on all vertices and in the order of memory."""

from collections.abc import Generator
from contextlib import contextmanager

from xdsl.ir import SSAValue

from ...dialects import graph
from ...dialects.builder import Builder
from ..analysis.conflicts import End
from ..analysis.ordered_loops import OrderedLoop
from . import parallel
from .buckets import Buckets
from .parallel import Vertices
from .traversal import Traversal


def invariants(b: Builder, ordered: OrderedLoop) -> dict[SSAValue, SSAValue]:
    """Compute here what the loop's body computes for its apply; it is the same in every round."""
    values: dict[SSAValue, SSAValue] = {}
    for op in ordered.loop.after_region.ops:
        if op is ordered.apply:
            break
        if op is not ordered.dequeue:
            b.insert(op.clone(values))
    return values


def on_all_vertices(apply: graph.Apply, values: dict[SSAValue, SSAValue]) -> graph.Apply:
    *filters, body = (region.clone() for region in apply.regions)
    copy = graph.ApplyOp(body, edges=apply.edges, filters=filters)
    copy.location, copy.schedule = apply.location, apply.schedule
    for op in copy.walk():
        op.operands = [values.get(value, value) for value in op.operands]
    return copy


@contextmanager
def each_priority(
    b: Builder, apply: graph.Apply, end: End, buckets: Buckets, *, far_apart: bool
) -> Generator[tuple[Traversal, SSAValue, SSAValue]]:
    """A parallel loop over every vertex with its priority, and the means to visit its edges."""
    traversal = Traversal(b, apply, end)
    traversal.set_up()
    assert apply.edges is not None
    with parallel.team(b, None if traversal.serial else b.value(graph.NumEdgesOp(apply.edges))):
        everyone = Vertices.of(b, None)
        with parallel.each_vertex(b, everyone, traversal.sharing(), far_apart=far_apart) as vertex:
            yield traversal, vertex, buckets.priority(vertex, atomic=not traversal.serial)
