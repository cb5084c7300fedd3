"""Reuse the vectors of an earlier iteration or call, rather than fill new ones.

This serves each iteration of a `par_for`, and a search that stops early.

Each write flags the run of elements that it is in, and the runtime fills just those runs again.
That is legal where every write is in view: the vector is made with a fill and never meets the host.
"""

from collections.abc import Sequence

from xdsl.context import Context
from xdsl.dialects import func
from xdsl.dialects.builtin import ModuleOp, UnitAttr
from xdsl.ir import Operation, SSAValue
from xdsl.passes import ModulePass

from ...dialects import graph
from ..analysis.aliases import Aliases
from ..analysis.effects import ALLOCATES
from ..analysis.ordered_loops import eager_loop, stops_early
from ..rewriting import enclosing, find, walk


def _wanted(apply: graph.ApplyUpdatePriorityOp) -> bool:
    if (asked := apply.settings.get("recycle")) is not None:
        return bool(asked)
    loop = eager_loop(apply)
    return isinstance(loop, graph.OrderedLoopOp) and stops_early(loop) is not None


def _is_filled_vector(op: Operation) -> bool:
    """Over the vertices or the edges, whose number is the same each time."""
    if isinstance(op, graph.NewListOp):
        return op.fill is not None and isinstance(op.length.owner, graph.CountNumbersOp)
    return isinstance(op, graph.NewVectorOp) and op.fill is not None


def _barred(op: Operation) -> Sequence[SSAValue]:
    match op:
        case func.FuncOp() if graph.ENTRY in op.attributes and (returned := op.get_return_op()):
            return [*op.args, *returned.operands]
        # What stands in a list may come from the host, or reach it.
        case graph.StoreOp() if not op.global_op:
            return [op.value]
        case graph.LoadOp() if not op.global_op:
            return [op.result]
        case graph.ResizeOp():
            return [op.list]
    return op.results if isinstance(op, ALLOCATES) and not _is_filled_vector(op) else ()


def recyclable(module: ModuleOp, aliases: Aliases) -> set[int]:
    ops = walk(module)
    barred = (v for op in ops for v in _barred(op) if isinstance(v.type, graph.Container))
    made = {aliases.place(op.results[0]) for op in ops if _is_filled_vector(op)}
    return made - set(map(aliases.place, barred))


class RecycleVectors(ModulePass):
    name = "recycle-vectors"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        makers = list(filter(_is_filled_vector, walk(op)))
        if not any(map(_wanted, find(op, graph.ApplyUpdatePriorityOp))):
            makers = [maker for maker in makers if enclosing(maker, graph.ParForOp)]
        if not makers:
            return
        aliases = Aliases(op)
        places = recyclable(op, aliases) & {aliases.place(maker.results[0]) for maker in makers}
        for each in walk(op):
            if isinstance(each, graph.NewVectorOp | graph.NewListOp):
                held = each.result
            elif isinstance(each, graph.UpdatePriorityOp):
                held = each.queue
            elif isinstance(each, graph.Write) and each.index is not None:
                held = each.ref
            else:
                continue
            if aliases.place(held) in places:
                each.recycled = UnitAttr()
