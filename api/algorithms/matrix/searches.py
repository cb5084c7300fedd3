"""A matrix as a stream of blocks, of which only a few exist at a time."""

from collections import deque
from collections.abc import Generator
from contextlib import AbstractContextManager
from typing import Any

import numpy as np

from ....errors import require_extra
from ....graphs import Graph, adjacency, require_nonnegative, unlabelled
from ....runtime.execute import thread_count
from ...running.schedules import ScheduleLike, plan_for
from ..distances import adds_exactly, check_limit
from ..shipped import source_of
from .pools import Pool, local_pool
from .rows import Rows

_CELLS_PER_BLOCK = 1 << 17
_BATCHES_PER_SLOT = 4
_BATCHES_IN_FLIGHT_PER_SLOT = 3
_REVERSED_FROM_RATIO = 4


def require_dask() -> None:
    require_extra("a cluster", "distributed", "dask")


def gains_by_reversing(graph: Graph, sources: np.ndarray, targets: np.ndarray | None) -> bool:
    """Searching from a few targets against the edges gives the same sums, if they are exact."""
    few = targets is not None and _REVERSED_FROM_RATIO * (len(targets) + 2) <= len(sources)
    return few and adds_exactly(adjacency(graph))


class Searches:
    """One for each of `starts`. Vertices are positions, and no `ends` means all of them."""

    def __init__(
        self,
        graph: Graph,
        starts: np.ndarray,
        ends: np.ndarray | None,
        *,
        reverse: bool,
        limit: float | None,
        schedule: ScheduleLike,
        threads: int | None,
        client: Any,
        exact: bool = False,
    ) -> None:
        check_limit(limit)
        require_nonnegative(graph)
        arcs, count = adjacency(graph), thread_count(threads)
        if client is not None:
            self._side_by_side, each = 0, threads or 1
        else:
            # Whole searches share nothing, so only threads that would be idle join one.
            self._side_by_side = max(min(count, len(starts)), 1)
            each = count // self._side_by_side
        plan = None if schedule is None else plan_for(source_of("ppsp"), schedule)
        searched = unlabelled(arcs.transposed() if reverse else arcs)
        self._rows = Rows(searched, ends, limit, plan, each, exact)
        self._starts, self._client = starts, client

    def _pool(self) -> AbstractContextManager[Pool]:
        if self._client is None:
            return local_pool(self._rows, self._side_by_side)
        require_dask()
        from .cluster import cluster_pool

        return cluster_pool(self._rows, self._client)

    def blocks(self) -> Generator[tuple[slice, np.ndarray]]:
        """In order: which of the starts, and their rows. Closing it stops the searches."""
        count, width = len(self._starts), self._rows.width
        if not count or not width:
            return
        with self._pool() as pool:
            pending, first, slots = deque[tuple[slice, Any]](), 0, pool.slots()
            while first < count or pending:
                while first < count and len(pending) < _BATCHES_IN_FLIGHT_PER_SLOT * slots:
                    fair = (count - first) // (_BATCHES_PER_SLOT * slots)
                    size = max(min(fair, pool.most_rows, _CELLS_PER_BLOCK // width), 1)
                    part = slice(first, first := first + size)
                    pending.append((part, pool.submit(self._starts[part])))
                part, future = pending.popleft()
                yield part, pool.result(future)
                slots = pool.slots()
