"""The distances and routes between pairs, by `pairs.gt` and `routes.gt`."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ....graphs import Adjacency, Graph, Hierarchy, adjacency
from ...running.stats import Stats
from ..shipped import run_app
from . import costs
from .many_to_many import among
from .queries import far_in, usable_hierarchy, width_of

_RANKS_PER_ROOT = 4
"""So the table has sixteen cells for each vertex of the graph."""
_MOST_RANKS = 4096
_MOST_WORK_IN_THE_CORE = 1 << 28
"""Each row of the table takes a search of the core."""


@dataclass(frozen=True)
class Summit:
    """The first `size` ranks of a hierarchy, and the distances between them, row by row."""

    hierarchy: Hierarchy
    size: int
    table: np.ndarray

    @property
    def far(self) -> int | float:
        """A distance that is no less stands for no path."""
        return far_in(width_of(self.hierarchy))

    def _run(
        self, app: str, entry: str, threads: int | None, *values: Any
    ) -> tuple[list[Any], Stats]:
        hierarchy = self.hierarchy
        shared = hierarchy.up, hierarchy.down, hierarchy.ranks, self.size, self.table
        types = width_of(hierarchy).types
        return run_app(app, entry, *shared, *values, types=types, schedule=None, threads=threads)

    def distances(
        self, sources: np.ndarray, targets: np.ndarray, threads: int | None
    ) -> tuple[np.ndarray, Stats]:
        (held,), stats = self._run("pairs", "distances", threads, sources, targets)
        return np.asarray(held), stats

    def routes(
        self, sources: np.ndarray, targets: np.ndarray, threads: int | None
    ) -> list[np.ndarray]:
        """The positions on each."""
        more = self.hierarchy.core, self.hierarchy.vertices
        found, _ = self._run("routes", "routes", threads, sources, targets, *more)
        paths, lengths = map(np.asarray, found)
        ends = lengths.cumsum().tolist()
        return [paths[first:end] for first, end in zip([0, *ends], ends, strict=False)]


def summit_of(hierarchy: Hierarchy, arcs: Adjacency, threads: int | None) -> Summit | None:
    """None if the core is too large for a table, or a plain search of those arcs is as fast."""
    count, core = len(hierarchy.vertices), hierarchy.core
    if core > _MOST_RANKS or core * hierarchy.core_arcs > _MOST_WORK_IN_THE_CORE:
        return None
    size = max(min(_RANKS_PER_ROOT * math.isqrt(count), count // 2, _MOST_RANKS), core, 1)
    if not costs.summit_pays(hierarchy, arcs, size):
        return None

    def table() -> np.ndarray:
        top = hierarchy.vertices[:size]
        cells = among(hierarchy, top, top, threads)
        np.minimum(cells, far_in(width_of(hierarchy)), out=cells)
        return cells.astype(hierarchy.dtype, copy=False)

    return Summit(hierarchy, size, hierarchy.up.cached(Summit, table))


def summit_for(graph: Graph, schedule: object, threads: int | None) -> Summit | None:
    hierarchy = usable_hierarchy(graph, schedule)
    return hierarchy and summit_of(hierarchy, adjacency(graph), threads)
