"""A shipped program that searches from each of its sources. This is all that a worker needs."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from ....frontend.plan import Plan
from ....graphs import Adjacency, Graph, require_nonnegative, unlabelled
from ...running.schedules import ScheduleLike, plan_for
from ...running.stats import Stats
from ..distances import Width, check_limit, widening
from ..hierarchies import many_to_many
from ..shipped import expect_graph, run_app, source_of


class Found(NamedTuple):
    """The results of one call."""

    arrays: list[np.ndarray]
    stats: Stats


@dataclass(frozen=True)
class Job:
    """The entry takes the graph, the sources, the limit, and then the `arguments`."""

    app: str
    entry: str
    arcs: Adjacency
    limit: float | None
    plan: Plan | None
    arguments: tuple[Any, ...] = ()
    width: Width | None = None
    """If it is known in which one the distances fit."""
    sources_per_iteration: int = 1

    @classmethod
    def of_sweeps(
        cls, entry: str, sweeps: many_to_many.Sweeps, limit: float | None, **more: Any
    ) -> Self:
        up, arguments, width = sweeps
        fixed = {"width": width, "sources_per_iteration": many_to_many.LANES}
        return cls("many_to_many", entry, up, limit, None, arguments, **fixed, **more)

    def __call__(self, sources: np.ndarray, threads: int | None) -> Found:
        if self.width is not None:
            return self.run(self.width, sources, threads)
        return widening(unlabelled(self.arcs), lambda width: self.run(width, sources, threads))

    def run(self, width: Width, sources: np.ndarray, threads: int | None) -> Found:
        # Sums of distances are floats anyway, so the last bit of 64 is not worth an origin.
        values = self.arcs, sources, replace(width, origin=0).bound(self.limit), *self.arguments
        results, stats = run_app(
            self.app, self.entry, *values, types=width.types, schedule=self.plan, threads=threads
        )
        return Found(list(map(np.asarray, results)), stats)


def searchable(graph: object, limit: float | None) -> Graph:
    graph = expect_graph(graph)
    check_limit(limit)
    require_nonnegative(graph)
    return graph


def positions_of(graph: Graph, vertices: Any) -> np.ndarray:
    return np.atleast_1d(graph.positions(vertices)).astype(np.int32, copy=False)


def positions_or_all(graph: Graph, vertices: Any) -> np.ndarray:
    if vertices is None:
        return np.arange(graph.num_vertices, dtype=np.int32)
    return positions_of(graph, vertices)


def plan_of(app: str, schedule: ScheduleLike) -> Plan | None:
    """A worker may not have the file of a schedule."""
    return None if schedule is None else plan_for(source_of(app), schedule)
