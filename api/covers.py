"""Approximate set cover."""

import math
from typing import Any

import numpy as np

from ..graphs import SetSystem, as_set_system
from ..graphs.lazy import cached_property
from .schedules import ScheduleLike
from .shipped import run_app
from .stats import Stats


class Cover:
    """The result of `set_cover`."""

    def __init__(self, system: SetSystem, chosen: np.ndarray, stats: Stats, /) -> None:
        self._system, self._chosen = system, chosen
        self.stats = stats

    @cached_property
    def sets(self) -> np.ndarray:
        """The labels of the chosen sets."""
        return self._system.set_labels[self._chosen]

    @cached_property
    def cost(self) -> int | float:
        if self._system.costs is None:
            return len(self._chosen)
        costs = costs_of(self)
        return math.fsum(costs.tolist()) if costs.dtype.kind == "f" else sum(costs.tolist())

    def __repr__(self) -> str:
        return f"<Cover: {len(self._chosen):,} of {self._system.num_sets:,} sets, cost {self.cost}>"


def costs_of(cover: Cover) -> np.ndarray:
    costs = cover._system.costs
    return np.ones(len(cover._chosen), np.int64) if costs is None else costs[cover._chosen]


def set_cover(
    sets: Any, *, costs: Any = None, schedule: ScheduleLike = None, threads: int | None = None
) -> Cover:
    """A cheap choice of sets that covers every element, the same on any number of threads.

    `sets` is a `Graph`, the result of `load_sets`, a sparse matrix with a row for each set, or a
    list of iterables. `costs` replaces the sets' own, which by default are 1.
    """
    system = as_set_system(sets, costs)
    padded = np.ones(
        system.adjacency.num_vertices, np.float32 if system.costs is None else np.float64
    )
    if system.costs is not None:
        padded[: system.num_sets] = system.costs
    types = (("Cost", "float" if system.costs is None else "double"),)
    (chosen,), stats = run_app(
        "setcover",
        "set_cover",
        system.adjacency,
        padded,
        types=types,
        schedule=schedule,
        threads=threads,
    )
    return Cover(system, chosen, stats)
