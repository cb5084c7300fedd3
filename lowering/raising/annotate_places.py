"""Number the memory that each access touches, and mark what follows from who writes it."""

from xdsl.context import Context
from xdsl.dialects import func
from xdsl.dialects.builtin import ArrayAttr, DictionaryAttr, IntegerAttr, ModuleOp, UnitAttr, i32
from xdsl.passes import ModulePass

from ...dialects import graph
from ..analysis.aliases import Aliases
from ..analysis.calls import CallGraph
from ..analysis.families import queue_families
from ..analysis.repeats import may_repeat
from ..rewriting import find


class AnnotatePlaces(ModulePass):
    name = "annotate-places"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        aliases, written = Aliases(op), set[int]()
        for access in find(op, graph.MemoryAccess):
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
                    isinstance(arg.type, graph.VectorType | graph.ListType)
                    and aliases.place(arg) not in written
                    for arg in function.args
                ]
                if any(marks):
                    each = (
                        DictionaryAttr({graph.READ_ONLY: UnitAttr()} if m else {}) for m in marks
                    )
                    function.arg_attrs = ArrayAttr(each)

        calls = CallGraph(op)
        for family in queue_families(op):
            if may_repeat(op, calls, family):
                for use in family:
                    use.may_repeat = UnitAttr()
