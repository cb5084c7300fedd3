"""One apply as a parallel region of its own: a push, a pull, or a choice between them."""

from collections.abc import Callable
from dataclasses import dataclass

from xdsl.dialects.builtin import i64
from xdsl.ir import Operation, SSAValue

from ...dialects import graph
from ...dialects.builder import Builder
from ..analysis import conflicts
from ..analysis.conflicts import End
from ..rewriting import defined_in, find
from . import memory, parallel
from .parallel import Vertices
from .record import record
from .traversal import Traversal

_PULL_ABOVE_ONE_IN = 20


@dataclass(frozen=True)
class Strategy:
    """How an apply's priority updates reach their buckets. By default, at once."""

    name: str | None = None
    rewrite: Callable[[Operation, Operation], None] = lambda original, copy: None
    bulk_update: Callable[[], None] | None = None


def build_apply(b: Builder, apply: graph.Apply, strategy: Strategy) -> list[SSAValue]:
    direction = str(apply.settings.get("direction") or _default_direction(apply))
    if direction == "SparsePush-DensePull" and apply.edges and apply.vertices:
        enough = b.add(b.div(_graph_size(b, apply.edges), _PULL_ABOVE_ONE_IN), 1)
        with b.if_(b.compare(_set_work(b, apply.vertices, apply.edges, enough), "<", enough)):
            traversals = [_region(b, apply, End.SOURCE, strategy)]
        with b.else_():
            traversals.append(_region(b, apply, End.TARGET, strategy))
    else:
        traversals = [_region(b, apply, End(direction != "SparsePush"), strategy)]
    chosen = {"priority_update": strategy.name} if strategy.name else {}
    if len({traversal.serial for traversal in traversals}) == 1:
        chosen["parallelization"] = traversals[0].parallelization
    record(apply, **chosen, direction=direction)
    if apply.edges is not None and strategy.name is None:
        b.call("ogc_count_round")
    return [b.ask(graph.VertexSetType(), "ogc_set_gather")] if apply.result else []


def _default_direction(apply: graph.Apply) -> str:
    """Over all edges, pulling costs no more than pushing, and may do without atomics."""
    if apply.edges is None or apply.vertices is not None or apply.serial_because:
        return "SparsePush"
    push, pull = (conflicts.analyze(apply, end) for end in End)
    saves_atomics = "written" in push.sharing.values() and "written" not in pull.sharing.values()
    return "DensePull" if saves_atomics and not pull.serial_because else "SparsePush"


def _graph_size(b: Builder, edges: SSAValue) -> SSAValue:
    return b.add(b.value(graph.NumEdgesOp(edges)), b.cast(b.value(graph.NumVerticesOp()), i64))


def _set_work(b: Builder, vertices: SSAValue, edges: SSAValue, enough: SSAValue | int) -> SSAValue:
    structs = memory.resolve(b, vertices), memory.resolve(b, edges)
    return b.ask(i64, "ogc_set_work", *structs, enough)


def _region(b: Builder, apply: graph.Apply, end: End, strategy: Strategy) -> Traversal:
    traversal = Traversal(b, apply, end)
    traversal.rewrite = strategy.rewrite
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

    with parallel.team(b, work):
        with traversal.on_each_thread():
            with parallel.each_vertex(b, over, traversal.sharing()) as vertex:
                traversal.visit(vertex)
        if apply.modified or strategy.bulk_update:
            parallel.barrier(b)
        if apply.modified:
            traversal.clear_marks()
        if strategy.bulk_update:
            strategy.bulk_update()
    return traversal
