"""What a schedule may ask of each apply, according to the analyses that the passes obey."""

from collections.abc import Iterator
from typing import NamedTuple

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp

from ..dialects import graph
from ..dialects.builder import is_float
from .analysis import conflicts
from .analysis.aliases import Aliases
from .analysis.conflicts import End
from .analysis.constant_sum import constant_sum
from .analysis.ordered_loops import Obstacle, OrderedLoop, eager_loop
from .analysis.relaxation import whole_relaxation
from .optimizations.pull_levels import level_relaxation
from .optimizations.recycle_vectors import recyclable
from .prepare import Prepare
from .raising.annotate_places import queue_families
from .raising.size_buckets import applies_of, order_shows
from .rewriting import find
from .strategies.lower_eager_fusion import FuseBuckets

_OWNERS = {
    "SparsePush": (End.SOURCE,),
    "SparsePush-DensePull": (End.SOURCE, End.TARGET),
    "DensePull": (End.TARGET,),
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
        if isinstance(ordered := eager_loop(apply), OrderedLoop):
            if FuseBuckets().obstacle(ordered, asked=True) is None:
                yield ("eager_with_fusion", "SparsePush"), is_parallel(None)
            yield ("eager_no_fusion", "SparsePush"), is_parallel(None)
        counts = not isinstance(constant_sum(apply), Obstacle)
        strategies = ["lazy_constant_sum", "lazy"] if counts else ["lazy"]
    for direction, owners in _OWNERS.items():
        pulls, switches = End.TARGET in owners, len(owners) > 1
        if (apply.edges or not pulls) and (apply.vertices or not switches):
            yield from (((strategy, direction), is_parallel(*owners)) for strategy in strategies)


def _numbers_of_queue(maker: graph.PriorityQueueOp, family: list[graph.QueueFacts]) -> set[str]:
    coarsening = maker.coarsening.data
    present = {
        "delta": coarsening == "allowed" or (coarsening == "unknown" and not order_shows(family)),
        "adapt": maker.adapt_from is not None,
        "num_buckets": True,
        "rescan": maker.rescan_from is not None,
    }
    return {name for name, is_present in present.items() if is_present}


def _choices(apply: graph.Apply, module: ModuleOp) -> Choices:
    loops, numbers, real = dict(_loops(apply)), {"prefetch"}, False
    if apply.edges is not None and apply.serial_because is None:
        numbers.add("vectorize")
    if isinstance(apply, graph.ApplyUpdatePriorityOp):
        present = {
            "fusion_threshold": ("eager_with_fusion", "SparsePush") in loops,
            "window": isinstance(whole_relaxation(apply), OrderedLoop),
            "pull": isinstance(level_relaxation(apply), OrderedLoop),
            "recycle": bool(recyclable(module, Aliases(module))),
        }
        numbers.update(name for name, is_present in present.items() if is_present)
    for family in queue_families(module):
        makers = [op for op in family if isinstance(op, graph.PriorityQueueOp)]
        if makers and applies_of(family)[:1] == [apply]:
            numbers |= set.intersection(*(_numbers_of_queue(maker, family) for maker in makers))
            real = is_float(graph.element_of(makers[0].result))
    return Choices(loops, numbers, real)


def legal_choices(module: ModuleOp) -> dict[str, Choices]:
    """By label, for the applies over edges and the ordered ones, of a module with no schedule."""
    Prepare().apply(Context(), module)
    found: dict[str, Choices] = {}
    applies = find(module, graph.Apply)
    ordered = {op.label_text for op in applies if isinstance(op, graph.ApplyUpdatePriorityOp)}
    for apply in applies:
        label = apply.label_text
        is_ordered = isinstance(apply, graph.ApplyUpdatePriorityOp)
        if is_ordered or (apply.edges is not None and label not in ordered):
            choices = _choices(apply, module)
            found[label] = found.get(label, choices).shared_with(choices)
    return found
