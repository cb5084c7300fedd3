"""The rows of a matrix, one search each. This is all that a thread or a Dask worker needs."""

from dataclasses import dataclass

import numpy as np

from ....frontend.plan import Plan
from ....graphs import Graph, adjacency
from ....graphs.lazy import cached_property
from ...running.defaults import default_picks
from ..distances import Width, widening
from ..shipped import run_app

NO_PATH = 2**64 - 1
"""In exact rows, which are unsigned."""
_WHOLE_SEARCH_FROM = 64
"""With hubs, so many targets are settled only at the end, and a whole search has short cuts."""


@dataclass(frozen=True)
class Rows:
    graph: Graph
    targets: np.ndarray | None
    limit: float | None
    plan: Plan | None
    threads: int
    """For each search."""
    exact: bool
    """Whole distances as integers, as far as they fit."""

    @property
    def width(self) -> int:
        return self.graph.num_vertices if self.targets is None else len(self.targets)

    @cached_property
    def _awaited(self) -> tuple[np.ndarray] | tuple[()]:
        """The distinct targets; nothing, for a search to the end."""
        if self.targets is None:
            return ()
        distinct, picks = np.unique(self.targets), default_picks(adjacency(self.graph))
        if len(distinct) >= _WHOLE_SEARCH_FROM and (picks.window or picks.pull):
            return ()
        return (distinct.astype(np.int32),)

    def _row(self, source: int) -> np.ndarray:
        def search(width: Width) -> np.ndarray:
            arguments = (
                adjacency(self.graph),
                source,
                width.origin,
                width.bound(self.limit),
                *self._awaited,
            )
            (block,), _ = run_app(
                *(("ppsp", "search_all") if self._awaited else ("sssp", "search")),
                *arguments,
                types=width.types,
                schedule=self.plan,
                threads=self.threads,
            )
            if self.targets is None and not self.exact:
                return width.floats(block, self.threads)
            held = np.asarray(block)[slice(None) if self.targets is None else self.targets]
            if width.distance == "double":
                return held
            distances = width.exact_array(held).astype(np.uint64 if self.exact else np.float64)
            distances[held == width.null] = NO_PATH if self.exact else np.inf
            return distances

        return widening(self.graph, search)

    def __call__(self, sources: np.ndarray) -> np.ndarray:
        rows = [self._row(source) for source in sources.tolist()]
        if len({row.dtype for row in rows}) > 1:
            rows = list(map(as_floats, rows))
        return np.stack(rows) if rows[1:] else rows[0][None]


def as_floats(distances: np.ndarray) -> np.ndarray:
    is_exact = distances.dtype.kind == "u"
    return np.where(distances == NO_PATH, np.inf, distances) if is_exact else distances
