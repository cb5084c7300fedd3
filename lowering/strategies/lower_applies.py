"""Lower the applies that are not ordered, and the sweeps: each is a parallel region of its own."""

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import SSAValue
from xdsl.passes import ModulePass

from ...dialects import graph
from ...dialects.builder import Builder
from ...dialects.control_flow import named
from ...dialects.graph import Sweep
from ..analysis.conflicts import End
from ..emit import parallel
from ..emit.parallel import Vertices
from ..emit.priorities import Priorities
from ..emit.rounds import Updates, build_apply
from ..emit.traversal import Traversal
from ..rewriting import Rules

RULES = Rules()


@RULES.replaces(graph.ApplyOp)
def _apply(b: Builder, op: graph.ApplyOp) -> list[SSAValue]:
    return build_apply(b, op, Updates())


@RULES.replaces(graph.SweepOp)
def _sweep(b: Builder, op: graph.SweepOp) -> None:
    assert op.edges is not None
    kind, order = op.kind.data, Priorities(b, op.priorities, higher_first=bool(op.higher_first))
    traversal = Traversal(b, op, End.SOURCE if kind is Sweep.PUSH else End.TARGET)
    traversal.set_up()

    def priority_of(vertex: SSAValue) -> SSAValue:
        load = b.insert(graph.LoadOp(op.priorities, vertex))
        load.contend(None if traversal.serial else graph.Contention.READ)
        return named(load.result, "priority")

    with parallel.team(b, None if traversal.serial else b.value(graph.NumEdgesOp(op.edges))):
        everyone, how = Vertices.of(b, None), traversal.division()
        # Few vertices lie beyond a window, and most lie beyond a level.
        with parallel.each_vertex(b, everyone, how, far_apart=kind is not Sweep.PULL_LEVEL) as v:
            priority = priority_of(v)
            wanted = b.not_(order.is_within(priority, op.bound))
            with b.if_(b.and_(wanted, order.is_set(priority)) if kind is Sweep.PUSH else wanted):
                if kind is Sweep.PULL_LEVEL:
                    traversal.visit_one(v, lambda u: b.compare(priority_of(u), "==", op.bound))
                else:
                    traversal.visit(v)
    if kind is not Sweep.PULL_LEVEL:  # which was counted as its bucket was opened
        b.call("ogc_count_round")


class LowerApplies(ModulePass):
    name = "lower-applies"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        RULES.apply(op)
