"""A windowed push, and then one pull.

On a skewed graph the hubs settle first, and nearly all their edges then lose, each after a cache
miss. So once the search is among the hubs, updates that land beyond a window are dropped by a
comparison alone. When the window is used up, each vertex beyond it pulls once. Few of those improve
any other, so they then push in one sweep, not by way of the queue. The loop goes on with the rest.

This only moves edges to a later time, so it is legal for a pure relaxation that runs to its end.
"""

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp, f64
from xdsl.ir import Operation, SSAValue
from xdsl.passes import ModulePass
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern, op_type_rewrite_pattern

from ...dialects import graph
from ...dialects.builder import Builder
from ...dialects.control_flow import named
from ..analysis.relaxation import (
    only_update,
    safe_sums_below,
    source_plus_weight,
    takes_extremes,
    telling_graph,
    whole_relaxation,
)
from ..emit.ordered_loops import make_pausable, pin_operands, resume_after
from ..emit.priorities import Priorities
from ..remarks import Obstacle, decline
from ..rewriting import find, move, replace, rewrite


def _make_window(b: Builder, loop: graph.OrderedLoopOp) -> graph.WindowOp:
    apply, dequeue = loop.apply, loop.dequeue
    assert apply.edges is not None
    width = named(
        b.value(graph.KnobOp("window", loop.label_text, f64, telling_graph(apply))), "width"
    )
    offer = only_update(apply).value
    summed, safe_sums = source_plus_weight(apply, offer), safe_sums_below(apply, offer)
    if summed is None or safe_sums is None or dequeue.higher_first:
        summed = safe_sums = None
    window = graph.WindowOp(dequeue.queue, apply.edges, width, summed, safe_sums)
    return b.insert(window.with_facts_of(dequeue))


def _refuse_null(apply: graph.Apply) -> None:
    """As the update itself would, were it not dropped."""
    update = only_update(apply)
    Priorities.of(Builder(update), update).refuse_null(update)


def _replace_update(apply: graph.Apply, new: Operation, last: SSAValue, *, within: bool) -> None:
    """By one that runs only for values on one side of the window's end."""
    update = only_update(apply)
    b = Builder(update)
    is_within = named(Priorities.of(b, update).is_within(update.value, last), "is_within")
    with b.if_(is_within if within else b.not_(is_within)):
        b.insert(new)
    # Nothing with an effect depends on the result.
    replace(update, [b.flag(False)] if update.changed.first_use else new.results)


def _drop_beyond_window(loop: graph.OrderedLoopOp, window: graph.WindowOp) -> None:
    apply = loop.apply
    this_round = Builder(apply).insert(graph.WindowRoundOp(window).with_facts_of(window))
    if not window.summed:
        _refuse_null(apply)
    _replace_update(
        apply, only_update(apply).clone(), named(this_round.last, "window_end"), within=True
    )
    if window.summed:
        graph.set_operand(apply, "edges", this_round.edges)
        pin_operands(loop)


def _without_queueing(pull: graph.SweepOp, window: graph.WindowOp) -> None:
    """A pull reads only sources that have a priority, and does not queue its target. The target
    must therefore stay beyond the window, where the push finds it; no update within was dropped."""
    update, body = only_update(pull), pull.body.block
    lower = graph.ReduceOp(update.kind.data, pull.priorities, update.vertex, update.value)
    source = graph.LoadOp(pull.priorities, body.args[0])
    lower.place = source.place = update.place
    lower.recycled = update.recycled
    _refuse_null(pull)
    _replace_update(pull, lower, pull.bound, within=False)
    *statements, end = body.ops
    b = Builder(end)
    priorities = Priorities(b, pull.priorities, higher_first=pull.higher_first is not None)
    with b.if_(priorities.is_set(b.value(source))):
        move(b, statements)
    for load in find(pull, graph.LoadOp):
        if load.ref is window.summed and load.index is source.index:
            replace(load, [source.result])  # such a window opens only if the two are one


def _add_window(loop: graph.OrderedLoopOp) -> None:
    window = _make_window(make_pausable(loop), loop)

    def catch_up(b: Builder) -> SSAValue:
        closed = b.insert(graph.CloseWindowOp(window).with_facts_of(window))
        with b.if_(closed.started):
            priorities = b.value(graph.PrioritiesOp(window.queue).with_facts_of(window))
            pull, push = (
                b.insert(graph.SweepOp(kind, loop.apply, priorities, closed.last))
                for kind in (graph.Sweep.PULL, graph.Sweep.PUSH)
            )
            pull.higher_first = push.higher_first = window.higher_first
            _without_queueing(pull, window)
        return closed.started

    resume_after(loop, window.result, catch_up)
    _drop_beyond_window(loop, window)


class AddWindow(RewritePattern):
    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: graph.ApplyUpdatePriorityOp, rewriter: PatternRewriter) -> None:
        if isinstance(loop := whole_relaxation(op), Obstacle):
            decline(op, "window", loop, worth_telling=takes_extremes(op))
        else:
            _add_window(loop)


class WindowUpdates(ModulePass):
    name = "window-updates"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        rewrite(op, AddWindow(), graph.ApplyUpdatePriorityOp)
