"""The heap strategy: one thread takes the vertices in exact order, and queues each update at once.

Where rounds may be fused, a round takes its vertices straight from the heap. Any other builds its
ready set, as a lazy one does.
"""

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass

from ...dialects import graph, rt
from ...dialects.builder import Builder
from ...dialects.control_flow import named
from ...dialects.schedule import Direction, Strategy
from ..analysis.conflicts import End
from ..analysis.ordered_loops import eager_loop, fusion_obstacle
from ..analysis.vertex_steps import steps_of
from ..emit import memory
from ..emit.ordered_loops import keep_as_while
from ..emit.rounds import Updates, build_apply
from ..emit.traversal import Traversal
from ..remarks import Obstacle, note_schedule
from ..rewriting import erase, find, replace


def _takes_heap(apply: graph.ApplyUpdatePriorityOp) -> bool:
    dequeue = apply.vertices and apply.vertices.owner
    is_chosen = isinstance(dequeue, graph.DequeueOp) and dequeue.is_heap
    return apply.settings.get("priority_update", is_chosen and Strategy.HEAP) is Strategy.HEAP


def _may_fuse(loop: graph.OrderedLoopOp) -> bool:
    is_plain = loop.dequeue.is_heap is not None and not steps_of(loop)
    return is_plain and fusion_obstacle(loop, asked=False) is None


def _pop_and_visit(loop: graph.OrderedLoopOp) -> None:
    apply, dequeue = loop.apply, loop.dequeue
    keep_as_while(apply)
    b = Builder(dequeue)
    queue = memory.resolve(b, dequeue.queue)
    b.call("ogc_heap_advance", queue)
    b = Builder(apply)
    traversal = Traversal(b, apply, End.SOURCE)
    traversal.in_order = True  # which vertex comes next depends on each edge
    with b.while_() as entries:
        vertex = named(b.call("ogc_heap_next", queue), "src")
        with b.if_(is_found := b.compare(vertex, ">=", 0)):
            b.insert(rt.PollOp())
            traversal.visit(vertex)
        entries.test(is_found)
    chosen = {"direction": Direction.PUSH, "parallelization": traversal.parallelization}
    note_schedule(apply, priority_update=Strategy.HEAP, **chosen)
    for user in [use.operation for use in dequeue.result.uses]:
        erase(user)
    erase(dequeue)


class LowerHeap(ModulePass):
    name = "lower-heap"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        for apply in filter(_takes_heap, find(op, graph.ApplyUpdatePriorityOp)):
            loop = eager_loop(apply)
            if not isinstance(loop, Obstacle) and _may_fuse(loop):
                _pop_and_visit(loop)
            else:
                keep_as_while(apply)
                replace(apply, build_apply(Builder(apply), apply, Updates(Strategy.HEAP)))
