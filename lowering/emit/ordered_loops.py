"""What the passes do to a `graph.ordered_loop` as a whole: pause it, test it, and take it apart."""

from collections.abc import Callable, Sequence
from itertools import takewhile

from xdsl.dialects import scf
from xdsl.ir import SSAValue

from ...dialects import graph
from ...dialects.builder import Builder
from ...dialects.graph import OrderedLoopOp
from ..rewriting import defined_in, erase, move, replace


def pin_operands(loop: OrderedLoopOp) -> None:
    """The round's queue and edges become the loop's, unless the round makes them itself."""
    for name, value in (("queue", loop.dequeue.queue), ("edges", loop.apply.edges)):
        graph.set_operand(loop, name, *([value] if value and not defined_in(value, loop) else []))


def make_pausable(loop: OrderedLoopOp) -> Builder:
    """For a whole relaxation, whose statements give the same in every round.

    They move before the loop, where a sweep can use them too. As they may fail, all of that runs
    only if the loop would. Returns a builder for what must precede the loop.
    """
    if not loop.pausers:
        assert loop.queue is not None
        b, apply, dequeue = Builder.after(loop), loop.apply, loop.dequeue
        with b.if_(b.not_(b.value(graph.FinishedOp(loop.queue).with_facts_of(dequeue)))):
            statements = takewhile(lambda op: op is not apply, loop.round.ops)
            move(b, [*(op for op in statements if op is not dequeue), loop])
        pin_operands(loop)
    return Builder(loop)


def resume_after(
    loop: OrderedLoopOp, pauser: SSAValue, step: Callable[[Builder], SSAValue]
) -> None:
    """Each time that the loop ends, `step` runs. It gives whether the loop had only paused."""
    graph.set_operand(loop, "pausers", *loop.pausers, pauser)
    b = Builder.after(loop)
    with b.while_() as passes:
        move(b, [loop])
        passes.test(step(b))


def unless_paused(b: Builder, holds: SSAValue, pausers: Sequence[SSAValue]) -> SSAValue:
    goes_on = b.variable(holds, "goes_on")
    for pauser in pausers:
        with b.if_(goes_on.value):
            goes_on.value = b.not_(b.value(graph.PausesOp(pauser)))
    return goes_on.value


def keep_as_while(apply: graph.Apply) -> None:
    """For a strategy that leaves the loop to one thread, and makes each round a step of its own."""
    if not isinstance(loop := apply.holder, OrderedLoopOp):
        return
    apply.label, apply.schedule = loop.label, loop.schedule
    test, end = loop.test, loop.next_round
    b = Builder(test)
    b.insert(scf.ConditionOp(unless_paused(b, test.holds, loop.pausers), *test.passed))
    Builder(end).insert(scf.YieldOp(*end.carried))
    erase(test)
    erase(end)
    regions = [loop.detach_region(region) for region in loop.regions]
    replace(
        loop, Builder(loop).insert(scf.WhileOp(loop.initial, loop.result_types, *regions)).results
    )
