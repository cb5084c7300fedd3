"""Approximate set cover."""

import math
from typing import Any

import numpy as np

from ...errors import suggesting_options
from ...graphs import SetSystem, as_set_system
from ...graphs.graph import as_flag
from ...graphs.lazy import cached_property
from ...graphs.sets import set_labels_at
from ...graphs.to_frames import Kept, data_frame
from ..running.schedules import ScheduleLike
from ..running.stats import Stats
from .shipped import run_app


class Cover:
    """The result of `set_cover`."""

    def __init__(self, system: SetSystem, chosen: np.ndarray, stats: Stats, /) -> None:
        self.sets = set_labels_at(system, chosen)
        """The labels of the chosen sets; positions, for sets that came without labels."""
        self.uncovered = system.uncovered.copy()
        """With `partial=True`, the columns of the matrix that no set holds."""
        self._costs = None if system.costs is None else system.costs[chosen]
        self._num_chosen, self._num_sets = len(chosen), system.num_sets
        self.stats = stats

    @cached_property
    def cost(self) -> int | float:
        if self._costs is None:
            return self._num_chosen
        add = math.fsum if self._costs.dtype.kind == "f" else sum
        return add(self._costs.tolist())

    def to_pandas(self) -> Any:
        """A table with each chosen set and its cost."""
        return data_frame({"set": Kept(self, "sets"), "cost": costs_of(self)})

    def __repr__(self) -> str:
        rest = f", {len(self.uncovered):,} uncovered" if len(self.uncovered) else ""
        return f"<Cover: {self._num_chosen:,} of {self._num_sets:,} sets, cost {self.cost}{rest}>"


def costs_of(cover: Cover) -> np.ndarray:
    return np.ones(cover._num_chosen, np.int64) if cover._costs is None else cover._costs.copy()


@suggesting_options
def set_cover(
    sets: Any,
    *,
    costs: Any = None,
    partial: bool = False,
    schedule: ScheduleLike = None,
    threads: int | None = None,
) -> Cover:
    """A cheap choice of sets that covers every element, the same on any number of threads.

    `sets` is a `Graph`, the result of `load_sets`, a sparse matrix with a row for each set, or
    iterables in a list, a dict or a Series. `costs` replaces the sets' own, which by default are 1;
    a dict or a Series of them goes by the labels of the sets.

    In a sparse `distance_matrix`, each source covers the targets that it reaches. A column that no
    row covers is an error, unless `partial` is true.
    """
    system = as_set_system(sets, costs, partial=as_flag(partial, "partial"))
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
