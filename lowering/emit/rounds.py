"""One apply as a parallel region of its own: a push, a pull, or a choice between them."""

from collections.abc import Callable
from dataclasses import dataclass

from xdsl.dialects.builtin import i64
from xdsl.ir import Operation, SSAValue

from ...dialects import graph
from ...dialects.builder import Builder
from ...dialects.schedule import Direction, Strategy, Value
from ..analysis import conflicts
from ..analysis.conflicts import End
from ..remarks import note_schedule
from ..rewriting import defined_in, find
from . import memory, parallel
from .parallel import Vertices
from .traversal import Traversal

_PULL_DIVISOR = 20
"""A round pulls once its vertices and their edges are more than the graph divided by this."""


@dataclass(frozen=True)
class Updates:
    """How an apply's priority updates reach their buckets. By default, at once."""

    strategy: Strategy | None = None
    rewrite: Callable[[Operation, Operation], None] = lambda original, copy: None
    bulk_update: Callable[[], None] | None = None


def build_apply(b: Builder, apply: graph.Apply, updates: Updates) -> list[SSAValue]:
    direction = apply.settings.get("direction") or _default_direction(apply)
    if direction is Direction.PUSH_OR_PULL and apply.edges and apply.vertices:
        enough = b.add(b.div(_graph_size(b, apply.edges), _PULL_DIVISOR), 1)
        with b.if_(b.compare(_set_work(b, apply.vertices, apply.edges, enough), "<", enough)):
            traversals = [_region(b, apply, End.SOURCE, updates)]
        with b.else_():
            traversals.append(_region(b, apply, End.TARGET, updates))
    else:
        traversals = [_region(b, apply, End(direction is not Direction.PUSH), updates)]
    chosen: dict[str, Value] = {"priority_update": updates.strategy} if updates.strategy else {}
    if len({traversal.serial for traversal in traversals}) == 1:
        chosen["parallelization"] = traversals[0].parallelization
    traversals[0].note_if_serial()
    note_schedule(apply, **chosen, direction=direction)
    if apply.edges is not None and updates.strategy is None:
        b.call("ogc_count_round")
    return [b.call("ogc_set_gather")] if apply.result else []


def _default_direction(apply: graph.Apply) -> Direction:
    """Over all edges, pulling costs no more than pushing, and may do without atomics."""
    if apply.edges is None or apply.vertices is not None or apply.serial_because:
        return Direction.PUSH
    push, pull = (conflicts.analyze(apply, end) for end in End)
    atomic = graph.Contention.WRITTEN
    saves_atomics = atomic in push.contention.values() and atomic not in pull.contention.values()
    return Direction.PULL if saves_atomics and not pull.serial_because else Direction.PUSH


def _graph_size(b: Builder, edges: SSAValue) -> SSAValue:
    return b.add(b.value(graph.NumEdgesOp(edges)), b.cast(b.value(graph.NumVerticesOp()), i64))


def _set_work(b: Builder, vertices: SSAValue, edges: SSAValue, enough: SSAValue | int) -> SSAValue:
    structs = memory.resolve(b, vertices), memory.resolve(b, edges)
    return b.call("ogc_set_work", *structs, enough)


def _region(b: Builder, apply: graph.Apply, end: End, updates: Updates) -> Traversal:
    traversal = Traversal(b, apply, end)
    traversal.rewrite = updates.rewrite
    traversal.set_up()
    vertices = apply.vertices if end is End.SOURCE else None
    if vertices and traversal.in_order:
        b.call("ogc_set_sort", memory.resolve(b, vertices))
    over = Vertices.of(b, vertices)
    walked = (op.edges for op in find(apply, graph.TargetOp) if not defined_in(op.edges, apply))
    edges = apply.edges or next(walked, None)
    if traversal.serial:
        work = None
    elif edges is not None:
        work = _set_work(b, vertices, edges, -1) if vertices else _graph_size(b, edges)
    else:
        work = over.count
    how = traversal.division()
    if vertices and isinstance(vertices.owner, graph.NewSetOp) and vertices.owner.first:
        how = how._replace(prefetch=False)  # the processor follows a range by itself

    with parallel.team(b, work):
        with traversal.on_each_thread():
            with parallel.each_vertex(b, over, how) as vertex:
                traversal.visit(vertex)
        if apply.marks_result or updates.bulk_update:
            parallel.barrier(b)
        if apply.marks_result:
            traversal.clear_marks()
        if updates.bulk_update:
            updates.bulk_update()
    return traversal
