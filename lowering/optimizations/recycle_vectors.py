"""Reuse the vectors of an earlier iteration or call, rather than fill new ones.

This serves each iteration of a `par_for`, and a search that stops early.

Each write flags the run of elements that it is in, and the runtime fills just those runs again.
That is legal where every write is in view: the vector is made with a fill and never meets the host.
"""

from xdsl.context import Context
from xdsl.dialects import func
from xdsl.dialects.builtin import ModuleOp, UnitAttr
from xdsl.passes import ModulePass

from ...dialects import graph
from ..analysis.aliases import Aliases
from ..analysis.ordered_loops import eager_loop, stops_early
from ..rewriting import enclosing, find, walk


def _wanted(apply: graph.ApplyUpdatePriorityOp) -> bool:
    if (asked := apply.settings.get("recycle")) is not None:
        return bool(asked)
    loop = eager_loop(apply)
    return isinstance(loop, graph.OrderedLoopOp) and stops_early(loop) is not None


def recyclable(module: ModuleOp, aliases: Aliases) -> set[int]:
    makers = find(module, graph.NewVectorOp)
    barred = [maker.result for maker in makers if maker.fill is None]
    for function in find(module, func.FuncOp):
        if graph.ENTRY in function.attributes and (returned := function.get_return_op()):
            barred += [*function.args, *returned.operands]
    # What stands in a list may reach the host with it.
    barred += [
        op.value
        for op in find(module, graph.StoreOp)
        if not op.global_op and isinstance(op.value.type, graph.VectorType)
    ]
    return {aliases.place(maker.result) for maker in makers} - set(map(aliases.place, barred))


class RecycleVectors(ModulePass):
    name = "recycle-vectors"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        makers = find(op, graph.NewVectorOp)
        if not any(map(_wanted, find(op, graph.ApplyUpdatePriorityOp))):
            makers = [maker for maker in makers if enclosing(maker, graph.ParForOp)]
        if not makers:
            return
        aliases = Aliases(op)
        places = recyclable(op, aliases) & {aliases.place(maker.result) for maker in makers}
        for each in walk(op):
            if isinstance(each, graph.NewVectorOp):
                held = each.result
            elif isinstance(each, graph.UpdatePriorityOp):
                held = each.queue
            elif isinstance(each, graph.Write) and each.index is not None:
                held = each.ref
            else:
                continue
            if aliases.place(held) in places:
                each.recycled = UnitAttr()
