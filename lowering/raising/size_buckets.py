"""A schedule gives delta and the number of buckets to an apply, but they belong to its queue."""

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import SSAValue
from xdsl.passes import ModulePass

from ...dialects import graph
from ...dialects.builder import Builder, is_float
from ...dialects.graph import Coarsening
from ..analysis.families import Family, applies_of, makers_of, order_shows, queue_families
from ..analysis.governing_graph import governing_graph
from ..analysis.relaxation import adds_edge_element, adds_weight, telling_graph
from ..remarks import Obstacle, illegal
from ..rewriting import find, line_of


def _check_deltas(maker: graph.PriorityQueueOp, asking: list[graph.ApplyUpdatePriorityOp]) -> None:
    for apply in asking:
        delta = apply.settings["delta"]
        if maker.coarsening.data is Coarsening.FORBIDDEN and delta != 1:
            raise illegal(apply, "delta", Obstacle(maker, "this queue forbids coarsening"))
        if isinstance(delta, float) and not is_float(graph.element_of(maker.result)):
            reason = "this queue's priorities are whole numbers"
            raise illegal(apply, "delta", Obstacle(maker, reason))
        if delta != asking[0].settings["delta"]:
            reason = f"another apply{line_of(asking[0])} gives the same queue a different delta"
            raise illegal(apply, "delta", Obstacle(apply, reason))


def _giver_of_delta(maker: graph.PriorityQueueOp, family: Family) -> graph.Apply | None:
    applies, coarsening = applies_of(family), maker.coarsening.data
    asking = [apply for apply in applies if "delta" in apply.settings]
    _check_deltas(maker, asking)
    if coarsening is Coarsening.FORBIDDEN:
        return None
    if not asking and (coarsening is Coarsening.ALLOWED or not order_shows(family)):
        asking = list(filter(adds_weight, applies))
    if not asking and not order_shows(family, may_stop_early=coarsening is Coarsening.ALLOWED):
        asking = list(filter(adds_edge_element, applies))  # such a queue can adapt its delta
    return next(iter(asking), None)


def _graph_of(b: Builder, apply: graph.Apply, maker: graph.PriorityQueueOp) -> SSAValue | None:
    if apply.edges and not telling_graph(apply):
        return None
    found = governing_graph(apply, maker)
    if not isinstance(found, graph.GlobalOp):
        return found
    uses = (use.operation for use in found.result.uses)
    load = next(op for op in uses if isinstance(op, graph.LoadOp))
    return b.value(load.clone({found.result: b.value(found.clone())}))


def _size(maker: graph.PriorityQueueOp, family: Family) -> None:
    b, applies = Builder(maker), applies_of(family)
    counted = [apply for apply in applies if "num_buckets" in apply.settings] or applies
    knob = graph.KnobOp("num_buckets", counted[0].label_text if counted else "")
    graph.set_operand(maker, "num_buckets", b.value(knob))
    if apply := _giver_of_delta(maker, family):
        type_, edges = graph.width_type(maker.result), _graph_of(b, apply, maker)
        knob = graph.KnobOp("delta", apply.label_text, type_, edges)
        graph.set_operand(maker, "delta", b.value(knob))


class SizeBuckets(ModulePass):
    name = "size-buckets"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        governing = set[graph.Apply]()
        for family in queue_families(op):
            governing.update(applies_of(family))
            for maker in makers_of(family):
                _size(maker, family)
        for apply in find(op, graph.ApplyUpdatePriorityOp):
            if apply not in governing and apply.settings.get("delta", 1) != 1:
                reason = "it does not run on a queue's ready set"
                raise illegal(apply, "delta", Obstacle(apply, reason))
