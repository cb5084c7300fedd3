"""Lower the reads of a graph's arrays, and what a program asks its host about graphs."""

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp, f64, i32
from xdsl.ir import SSAValue
from xdsl.passes import ModulePass

from ...dialects import graph, rt
from ...dialects.builder import Builder
from ...dialects.rt import CALL, EDGES
from ..emit import memory
from ..emit.adjacency import Adjacency, weight_code
from ..remarks import KNOBS, note
from ..rewriting import Rules, module_of

RULES = Rules()


def _ask_host(b: Builder, op: graph.KnobOp | graph.NonNegativeOp, setting: str) -> SSAValue:
    """The host finds out what is meant from the module's list of knobs."""
    wanted = {"setting": setting, "label": op.label.data, "real": int(op.result.type == f64)}
    edges = op.edges and b.reinterpret(op.edges, EDGES.type)  # which may have no graph yet
    return b.call("ogc_knob", note(module_of(op), KNOBS, wanted), edges)


@RULES.replaces(graph.KnobOp)
def _knob(b: Builder, op: graph.KnobOp) -> SSAValue:
    return b.bitcast(_ask_host(b, op, op.knob.data), op.result.type)


@RULES.replaces(graph.NonNegativeOp)
def _non_negative(b: Builder, op: graph.NonNegativeOp) -> SSAValue:
    """As a knob, it is asked only once for a graph, and `--stats` learns which loop ran."""
    return b.compare(_ask_host(b, op, "priority_update"), "!=", 0)


@RULES.replaces(graph.LoadEdgesOp)
def _load_edges(b: Builder, op: graph.LoadEdgesOp) -> SSAValue:
    return b.reinterpret(b.call("ogc_load", op.path, weight_code(op.result)), op.result.type)


@RULES.replaces(graph.BuildEdgesOp)
def _build_edges(b: Builder, op: graph.BuildEdgesOp) -> SSAValue:
    lists = (each and memory.resolve(b, each) for each in (op.sources, op.targets, op.weights))
    return b.reinterpret(b.call("ogc_build", *lists, weight_code(op.result)), op.result.type)


@RULES.replaces(graph.TransposeOp)
def _transpose(b: Builder, op: graph.TransposeOp) -> SSAValue:
    transposed = b.call("ogc_transpose", memory.resolve(b, op.edges), weight_code(op.result))
    return b.reinterpret(transposed, op.result.type)


@RULES.replaces(graph.NumEdgesOp)
def _num_edges(b: Builder, op: graph.NumEdgesOp) -> SSAValue:
    return memory.field(b, memory.resolve(b, op.edges), EDGES.num_arcs)


@RULES.replaces(graph.CountNumbersOp)
def _count_numbers(b: Builder, op: graph.CountNumbersOp) -> SSAValue:
    if op.edges is None:
        return b.cast(memory.field(b, b.value(rt.ContextOp()), CALL.num_edges), i32)
    return b.cast(memory.field(b, memory.resolve(b, op.edges), EDGES.num_edges), i32)


@RULES.replaces(graph.OutEdgesOp)
def _out_edges(b: Builder, op: graph.OutEdgesOp) -> tuple[SSAValue, SSAValue]:
    return Adjacency(b, op.edges).row(op.vertex)


@RULES.replaces(graph.TargetOp, graph.WeightOp, graph.NumberOp)
def _read_arc(b: Builder, op: graph.ArcRead) -> SSAValue:
    return memory.load(b, Adjacency(b, op.edges).address(type(op), op.edge), op.element(op.edges))


class LowerGraphs(ModulePass):
    name = "lower-graphs"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        RULES.apply(op)
