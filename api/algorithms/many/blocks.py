"""Runs a job on blocks of its sources, and shows how far it has come."""

from collections import deque
from collections.abc import Generator
from contextlib import closing, nullcontext
from typing import Any

import numpy as np

from ....errors import require_extra
from ....runtime.counting import IterationCounter
from ....runtime.execute import thread_count
from ...display.progress import stage
from ...running.stats import Stats, added_up
from .jobs import Found, Job

_SHOWN_FROM_STEPS = 1 << 22
"""Less work is over before a line of progress would appear, and should not pay for its thread."""
_TASK_SOURCES = 256, 4096
"""Sources that lie close together share their searches, and only a large block has many such."""
_TASKS_PER_SLOT = 8
_TASKS_IN_FLIGHT_PER_SLOT = 2

Blocks = Generator[tuple[slice, Found]]


def require_dask() -> None:
    require_extra("a cluster", "distributed", "dask")


class Searches:
    """One from each of `sources`, which are positions."""

    def __init__(
        self, title: str, job: Job, sources: np.ndarray, threads: int | None, client: Any
    ) -> None:
        thread_count(threads)  # refused here, and not on a worker
        self._title, self._job, self._sources = title, job, sources
        self._threads, self._client = threads, client
        self._counter, self._done = IterationCounter(), 0
        self.most_sources = len(sources)
        """In a block. It may be changed between two."""

    def _progress(self) -> tuple[int, int]:
        done = self._done + self._counter.finished * self._job.sources_per_iteration
        return min(done, len(self._sources)), len(self._sources)

    def blocks(self) -> Blocks:
        """In order, and at least one: which sources, and their results. Closing it stops them."""
        arcs, count = self._job.arcs, len(self._sources)
        is_local = self._client is None or not count
        is_brief = is_local and count * (arcs.num_vertices + arcs.num_arcs) < _SHOWN_FROM_STEPS
        with nullcontext() if is_brief else stage(self._title, self._progress):
            with closing(self._here() if is_local else self._on_cluster()) as blocks:
                for part, found in blocks:
                    self._done = part.stop
                    yield part, found

    def _block_at(self, first: int, size: int) -> slice:
        return slice(first, min(first + max(min(size, self.most_sources), 1), len(self._sources)))

    def _here(self) -> Blocks:
        """On the calling thread, where Ctrl-C reaches the compiled code."""
        count = len(self._sources)
        while True:
            part = self._block_at(self._done, count)
            with self._counter.scope():
                found = self._job(self._sources[part], self._threads)
            yield part, found
            if part.stop == count:
                return

    def _on_cluster(self) -> Blocks:
        """A block counts once, since Dask gives one result for it however often it has run."""
        require_dask()
        from .cluster import workers_for

        count, (least, most) = len(self._sources), _TASK_SOURCES
        with workers_for(self._job, self._threads or 1, self._client) as workers:
            pending, first = deque[tuple[slice, Any]](), 0
            while first < count or pending:
                slots = workers.slots()
                share = -(-count // slots)
                size = min(max(share // _TASKS_PER_SLOT, least), most, share)
                while first < count and len(pending) < _TASKS_IN_FLIGHT_PER_SLOT * slots:
                    part = self._block_at(first, size)
                    pending.append((part, workers.submit(self._sources[part])))
                    first = part.stop
                part, future = pending.popleft()
                yield part, workers.result(future)

    def joined(self) -> Found:
        """For results that follow the sources."""
        blocks = [found for _, found in self.blocks()]
        if len(blocks) == 1:
            return blocks[0]
        arrays = map(np.concatenate, zip(*(found.arrays for found in blocks), strict=True))
        return Found(list(arrays), added_up([found.stats for found in blocks]))

    def summed(self) -> Found:
        """For a result to which each source adds its share."""
        total, stats = None, list[Stats]()
        with closing(self.blocks()) as blocks:
            for _, ((share,), each) in blocks:
                total = share if total is None else total + share
                stats.append(each)
        assert total is not None
        return Found([total], added_up(stats))
