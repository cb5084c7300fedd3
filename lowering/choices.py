"""What a schedule may ask of each apply, according to the analyses that the passes obey."""

from collections.abc import Iterator
from typing import NamedTuple

from xdsl.dialects.builtin import ModuleOp

from ..dialects import graph
from ..dialects.builder import is_float
from ..dialects.schedule import Direction, Strategy
from .analysis import conflicts
from .analysis.aliases import Aliases
from .analysis.conflicts import End
from .analysis.constant_sum import constant_sum
from .analysis.families import Family, applies_of, makers_of, order_shows, queue_families
from .analysis.ordered_loops import eager_loop, fusion_obstacle
from .optimizations.recycle_vectors import recyclable
from .optimizations.vectorize_edges import VectorizeEdges
from .pipeline import PREPARATION, run_through
from .remarks import Obstacle
from .rewriting import find

_OWNERS = {
    Direction.PUSH: (End.SOURCE,),
    Direction.PUSH_OR_PULL: (End.SOURCE, End.TARGET),
    Direction.PULL: (End.TARGET,),
}


class Choices(NamedTuple):
    loops: dict[tuple[str | None, str], bool]
    """For each legal strategy and direction, whether it may run in parallel."""
    numbers: set[str]
    """The other settings that can have an effect."""
    has_real_priorities: bool

    def shared_with(self, other: "Choices") -> "Choices":
        """For two applies that one label names."""
        loops = {
            key: can and other.loops[key] for key, can in self.loops.items() if key in other.loops
        }
        real = self.has_real_priorities and other.has_real_priorities
        return Choices(loops, self.numbers & other.numbers, real)


def _loops(apply: graph.Apply) -> Iterator[tuple[tuple[str | None, str], bool]]:
    def is_parallel(*owners: End | None) -> bool:
        return not any(conflicts.analyze(apply, owner).serial_because for owner in owners)

    strategies: list[str | None] = [None]
    if isinstance(apply, graph.ApplyUpdatePriorityOp):
        if not isinstance(loop := eager_loop(apply), Obstacle):
            if fusion_obstacle(loop, asked=True) is None:
                yield (Strategy.EAGER_WITH_FUSION, Direction.PUSH), is_parallel(None)
            yield (Strategy.EAGER_NO_FUSION, Direction.PUSH), is_parallel(None)
        counts = not isinstance(constant_sum(apply), Obstacle)
        strategies = [Strategy.LAZY_CONSTANT_SUM, Strategy.LAZY] if counts else [Strategy.LAZY]
    for direction, owners in _OWNERS.items():
        pulls, switches = End.TARGET in owners, len(owners) > 1
        if (apply.edges or not pulls) and (apply.vertices or not switches):
            yield from (((strategy, direction), is_parallel(*owners)) for strategy in strategies)


def _may_have_delta(maker: graph.PriorityQueueOp, family: Family) -> bool:
    if maker.coarsening.data is graph.Coarsening.UNKNOWN:
        return not order_shows(family)
    return maker.coarsening.data is graph.Coarsening.ALLOWED


def _choices(apply: graph.Apply, module: ModuleOp) -> Choices:
    """With only those numbers that the default schedule's code may not read."""
    loops, numbers, real = dict(_loops(apply)), set[str](), False
    if (Strategy.EAGER_WITH_FUSION, Direction.PUSH) in loops:
        numbers.add("fusion_threshold")
    if isinstance(apply, graph.ApplyUpdatePriorityOp) and recyclable(module, Aliases(module)):
        numbers.add("recycle")
    for family in queue_families(module):
        applies = applies_of(family)
        is_first = apply in applies and applies[0].label_text == apply.label_text
        if (makers := makers_of(family)) and is_first:
            if all(_may_have_delta(maker, family) for maker in makers):
                numbers.add("delta")
            real = is_float(graph.element_of(makers[0].result))
    return Choices(loops, numbers, real)


def legal_choices(module: ModuleOp) -> dict[str, Choices]:
    """By label, for the applies over edges and the ordered ones, of a module with no schedule."""
    run_through(module, PREPARATION[-1])
    found: dict[str, Choices] = {}
    applies = [apply for apply in find(module, graph.Apply) if not apply.fallback]
    ordered = {op.label_text for op in applies if isinstance(op, graph.ApplyUpdatePriorityOp)}
    for apply in applies:
        label = apply.label_text
        is_ordered = isinstance(apply, graph.ApplyUpdatePriorityOp)
        if is_ordered or (apply.edges is not None and label not in ordered):
            choices = _choices(apply, module)
            found[label] = found.get(label, choices).shared_with(choices)
    # Whatever knob a pass reads can be tuned, with no list of them to keep here.
    run_through(module, VectorizeEdges())
    for knob in find(module, graph.KnobOp):
        if knob.label.data in found and knob.knob.data != "delta":
            found[knob.label.data].numbers.add(knob.knob.data.value)
    return found
