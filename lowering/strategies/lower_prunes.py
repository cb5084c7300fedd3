"""Build the graph that is left without the edges into some vertices.

Each thread takes a range of vertices in order, so the threads' lists, joined, are the new rows.
"""

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp, NoneType, i32, i64
from xdsl.ir import Attribute, SSAValue
from xdsl.passes import ModulePass

from ...dialects import graph
from ...dialects.builder import Builder
from ...dialects.rt import EDGES, LIST, Balance
from ..analysis.numbering import uses_edge_numbers
from ..emit import lists, memory, parallel
from ..emit.parallel import Division, Vertices
from ..rewriting import Rules, module_of

RULES = Rules()
_Column = tuple[type[graph.ArcRead], Attribute, str]
"""What to read of an edge, its type, and the runtime's function for this thread's list of them."""


@RULES.replaces(graph.PruneOp)
def _prune(b: Builder, op: graph.PruneOp) -> SSAValue:
    weight, flags = graph.element_of(op.edges), b.value(graph.ElementsOp(op.dropped))
    columns: list[_Column] = [(graph.TargetOp, i32, "ogc_gathered")]
    if weighted := weight != NoneType():
        columns.append((graph.WeightOp, weight, "ogc_gathered_weights"))
    if numbered := uses_edge_numbers(module_of(op)):
        columns.append((graph.NumberOp, i32, "ogc_gathered_numbers"))
    dropped = b.call("ogc_as_bits", flags)  # which stay in the cache, where bytes would not
    pruned = b.call("ogc_edges_begin", memory.resolve(b, op.edges))
    degrees = memory.offset(b, memory.field(b, pruned, EDGES.offsets), 1)

    with parallel.team(b, b.value(graph.NumEdgesOp(op.edges))):
        mine = [b.call(getter) for *_, getter in columns]
        with parallel.each_vertex(b, Vertices.of(b, None), Division(Balance.STATIC)) as vertex:
            row, kept = b.insert(graph.OutEdgesOp(op.edges, vertex)), b.variable(b.constant(0, i64))
            tails = [
                lists.make_room(b, list_, b.mul(b.sub(row.last, row.first), memory.size_of(type_)))
                for list_, (_, type_, _) in zip(mine, columns, strict=True)
            ]
            # Every edge is written, and only a kept one moves the place on: there is no branch.
            with b.for_(row.first, row.last) as edge:
                values = [b.value(read(op.edges, edge)) for read, *_ in columns]
                for tail, value, (_, type_, _) in zip(tails, values, columns, strict=True):
                    memory.store(b, memory.offset(b, tail, kept.value, type_), type_, value)
                target = b.cast(values[0], i64, signed=False)
                word = memory.load(b, memory.offset(b, dropped, b.shift_right(target, 6)), i64)
                stays = b.and_(b.shift_right(b.not_(word), b.and_(target, 63)), 1)
                kept.value = b.add(kept.value, stays)
            for list_, tail, (_, type_, _) in zip(mine, tails, columns, strict=True):
                memory.set_field(b, list_, LIST.tail, memory.offset(b, tail, kept.value, type_))
            memory.store(b, memory.offset(b, degrees, vertex), i64, kept.value)
    b.call("ogc_edges_end", pruned, int(weighted), int(numbered))
    return b.reinterpret(pruned, op.result.type)


class LowerPrunes(ModulePass):
    name = "lower-prunes"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        RULES.apply(op)
