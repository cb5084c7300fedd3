"""Closeness centrality, and its harmonic form."""

from typing import Any

import numpy as np

from ....errors import suggesting_options
from ....graphs import Graph, adjacency
from ...running.schedules import ScheduleLike
from ..hierarchies import costs, many_to_many
from ..hierarchies.queries import usable_hierarchy
from ..many.blocks import Searches
from ..many.jobs import Found, Job, plan_of, positions_or_all, searchable
from .scores import Scores


class Closeness(Scores):
    """The result of `closeness`. Its arrays line up with the sources, or the graph's `labels`."""

    _name = "closeness"

    def __init__(self, graph: Graph, sources: np.ndarray, found: Found, /) -> None:
        reached, total, harmonic = found.arrays
        self.reached: np.ndarray = reached
        """The number of other vertices that each reaches."""
        self.total: np.ndarray = total
        """The sum of the distances to those."""
        self.harmonic: np.ndarray = harmonic
        """The sum of 1 / distance over those that are not at 0."""
        with np.errstate(over="ignore"):
            scores = np.divide(reached, total, np.zeros(len(total)), where=total > 0)
        super().__init__(graph, sources, scores, found.stats)

    def _attributes(self) -> dict[str, str]:
        return super()._attributes() | {name: name for name in ("reached", "total", "harmonic")}


@suggesting_options
def closeness(
    graph: Graph,
    sources: Any = None,
    *,
    limit: float | None = None,
    client: Any = None,
    schedule: ScheduleLike = None,
    threads: int | None = None,
) -> Closeness:
    """How near each vertex, or each of `sources`, is to the others that it reaches within `limit`.

    The score is their number over the sum of the distances to them, or 0 if that sum is 0.
    """
    graph = searchable(graph, limit)
    starts = positions_or_all(graph, sources)
    hierarchy, arcs = usable_hierarchy(graph, schedule), adjacency(graph)
    every = positions_or_all(graph, None)
    if hierarchy and costs.many_to_many_pays(hierarchy, arcs, starts, every, limit, threads):
        job = Job.of_sweeps("closeness", many_to_many.towards(hierarchy, every, threads), limit)
    else:
        job = Job("closeness", "closeness", arcs, limit, plan_of("closeness", schedule))
    found = Searches("finding closeness", job, starts, threads, client).joined()
    return Closeness(graph, starts, found)
