"""Write what whole-program analyses find onto the ops, so that later passes can work locally."""

from collections import defaultdict
from dataclasses import dataclass

from xdsl.context import Context
from xdsl.dialects import func
from xdsl.dialects.builtin import ArrayAttr, DictionaryAttr, IntegerAttr, ModuleOp, UnitAttr, i32
from xdsl.passes import ModulePass

from ...dialects import graph
from ..analysis.aliases import Aliases
from ..analysis.calls import CallGraph
from ..analysis.repeats import may_repeat
from ..rewriting import error_at, find, line_of

READ_ONLY = "graph.read_only"
"""The argument attribute of a vector that the program only reads, so the host need not copy it."""


def queue_families(module: ModuleOp) -> list[list[graph.QueueFacts]]:
    families: dict[object, list[graph.QueueFacts]] = defaultdict(list)
    for op in find(module, graph.QueueFacts):
        families[op.family].append(op)
    return list(families.values())


@dataclass(frozen=True)
class InferQueues(ModulePass):
    """Give every op on a queue that queue's family and order."""

    name = "infer-queues"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        aliases = Aliases(op)
        for use in find(op, graph.QueueFacts):
            queue = use.queue if isinstance(use, graph.QueueUse) else use.results[0]
            use.family = IntegerAttr(aliases.family(queue), i32)
        for family in queue_families(op):
            makers = [use for use in family if isinstance(use, graph.PriorityQueueOp)]
            for maker in makers:
                if maker.order != makers[0].order:
                    raise error_at(
                        maker,
                        f"this queue shares a variable or a parameter with a {makers[0].order.data}"
                        f" one{line_of(makers[0])}; keep the two orders apart",
                    )
            if makers and makers[0].order.data == "higher_first":
                for use in family:
                    use.higher_first = UnitAttr()


@dataclass(frozen=True)
class AnnotatePlaces(ModulePass):
    """Number the memory that each access touches, and mark what follows from who writes it."""

    name = "annotate-places"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        aliases, written = Aliases(op), set[int]()
        for access in find(op, graph.Shareable):
            if isinstance(access, graph.UpdatePriorityOp | graph.Access):
                place = aliases.place(
                    access.ref if isinstance(access, graph.Access) else access.queue
                )
                access.place = IntegerAttr(place, i32)
                if not isinstance(access, graph.LoadOp):
                    written.add(place)

        for apply in find(op, graph.Apply):
            if apply.modified is not None:
                for write in find(apply, graph.Write):
                    if aliases.place(write.ref) == aliases.place(apply.modified):
                        write.tracked = UnitAttr()

        for function in find(op, func.FuncOp):
            if graph.ENTRY in function.attributes:
                marks = [
                    isinstance(arg.type, graph.VectorType) and aliases.place(arg) not in written
                    for arg in function.args
                ]
                if any(marks):
                    each = (DictionaryAttr({READ_ONLY: UnitAttr()} if m else {}) for m in marks)
                    function.arg_attrs = ArrayAttr(each)

        calls = CallGraph(op)
        for family in queue_families(op):
            if may_repeat(op, calls, family):
                for use in family:
                    use.may_repeat = UnitAttr()
