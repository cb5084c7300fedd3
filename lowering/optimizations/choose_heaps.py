"""Keep a queue as a heap: where a schedule asks for that, or where buckets would gain nothing.

Buckets pay where threads share their work, or where a round takes many vertices. In an exact order
within an iteration, neither holds if it takes single vertices, or if the priorities are real. A
program's one large queue keeps its buckets, which miss the cache less often than a deep heap does.
"""

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp, UnitAttr
from xdsl.passes import ModulePass

from ...dialects import graph
from ...dialects.builder import is_float
from ...dialects.schedule import Strategy
from ..analysis.families import Family, applies_of, makers_of, queue_families
from ..analysis.sharing import runs_alone
from ..rewriting import erase


def _wins(family: Family) -> bool:
    makers = makers_of(family)
    if not makers or any(op.delta for op in makers) or not all(map(runs_alone, family)):
        return False
    takes_buckets = any(isinstance(op, graph.DequeueOp) for op in family)
    return is_float(graph.element_of(makers[0].result)) or not takes_buckets


class ChooseHeaps(ModulePass):
    name = "choose-heaps"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        for family in queue_families(op):
            asked = {apply.settings.get("priority_update") for apply in applies_of(family)} - {None}
            if Strategy.HEAP in asked or (not asked and _wins(family)):
                for use in family:
                    use.is_heap = use.has_heap = UnitAttr()
                for maker in makers_of(family):
                    knob = maker.delta and maker.delta.owner
                    graph.set_operand(maker, "delta")
                    if isinstance(knob, graph.KnobOp):
                        erase(knob)
