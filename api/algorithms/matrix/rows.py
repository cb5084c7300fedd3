"""The rows of a matrix, one search each."""

from collections.abc import Generator
from contextlib import closing
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ....graphs import Graph, adjacency
from ....runtime.execute import thread_count
from ...running.defaults import default_picks
from ...running.schedules import ScheduleLike
from ..distances import Width, adds_exactly
from ..hierarchies import costs, many_to_many
from ..hierarchies.queries import usable_hierarchy
from ..many.blocks import Searches
from ..many.contracting import for_matrix
from ..many.jobs import Found, Job, plan_of
from ..shipped import run_app
from . import gateways

NO_PATH = 2**64 - 1
"""In exact rows, which are unsigned."""
_WHOLE_SEARCH_FROM = 64
"""With hubs, so many targets are settled only at the end, and a whole search has short cuts."""
_AWAITED_WITHIN_A_LIMIT = 1024
"""Asking after more targets would cost more than a search that fills only a few of their cells."""
_REVERSED_FROM_RATIO = 4
_HELD_CELLS = 1 << 24
"""A matrix that is searched from its targets is held whole, so a stream can have no larger one."""
_CELLS_PER_BLOCK = 1 << 23
_CELLS_PER_CALL = 2**31 - 1
"""What a list can hold."""
_STREAMED_SOURCES = 2048


@dataclass(frozen=True)
class _Rows(Job):
    """Its first result has the distances."""

    exact: bool = False
    """Whole distances as integers, as far as they fit."""

    def run(self, width: Width, sources: np.ndarray, threads: int | None) -> Found:
        is_wide = width.distance == "int64"  # a float would round such a distance
        results, stats = run_app(
            self.app,
            self.entry,
            *(self.arcs, sources, width.origin, width.bound(self.limit), *self.arguments),
            types=(*width.types, ("Cell", "int64" if is_wide else "double")),
            schedule=self.plan,
            threads=threads,
        )
        cells, *rest = map(np.asarray, results)
        if is_wide or (self.exact and width.distance == "int"):
            _convert(cells, width, cells := cells.view(np.uint64 if self.exact else np.float64))
        return Found([cells, *rest], stats)


@dataclass(frozen=True)
class _RowsWithoutLimit(_Rows):
    """Dense ones. Each block of sources takes the way that suits it."""

    def __call__(self, sources: np.ndarray, threads: int | None) -> Found:
        job, (targets,) = self, self.arguments
        if gateways.may_pay(self.arcs, sources, targets, threads):
            symmetric = self.arcs.transposed() is self.arcs
            arguments = targets, symmetric, gateways.least_share(len(sources), symmetric, threads)
            job = replace(self, app="gateways", entry="past_gateways", arguments=arguments)
        return Job.__call__(job, sources, threads)


def _convert(cells: np.ndarray, width: Width, out: np.ndarray) -> None:
    """In pieces, since `out` lies in the same memory."""
    null = width.null if cells.dtype.kind == "i" else np.inf
    for first in range(0, len(cells), 1 << 16):
        held, into = cells[first : first + (1 << 16)].copy(), out[first : first + (1 << 16)]
        into.fill(NO_PATH if out.dtype.kind == "u" else np.inf)
        np.copyto(into, width.exact_array(held), "unsafe", held != null)


def gains_by_reversing(graph: Graph, sources: np.ndarray, targets: np.ndarray) -> bool:
    """Searching from a few targets against the edges gives the same sums, if they are exact."""
    few = _REVERSED_FROM_RATIO * (len(targets) + 2) <= len(sources)
    return few and adds_exactly(adjacency(graph))


@dataclass(frozen=True)
class Matrix:
    """How to find a matrix. Vertices are positions, and a sparse one is a `csr_array`."""

    graph: Graph
    limit: float | None
    sparse: bool
    schedule: ScheduleLike = None
    threads: int | None = None
    client: Any = None
    exact: bool = False

    def whole(self, sources: np.ndarray, targets: np.ndarray) -> Any:
        reverse = gains_by_reversing(self.graph, sources, targets)
        starts, ends = (targets, sources) if reverse else (sources, targets)
        cells = _CELLS_PER_CALL if self.client is None else _CELLS_PER_BLOCK
        with closing(self._blocks(starts, ends, reverse, cells, len(starts))) as blocks:
            if self.sparse:
                from scipy.sparse import vstack

                pieces = [block for _, block in blocks]
                matrix: Any = vstack(pieces, "csr") if pieces[1:] else pieces[0]
                return matrix.T.tocsr() if reverse else matrix
            matrix = None
            for part, block in blocks:
                if len(block) == len(starts) and not reverse:
                    return block
                if matrix is None:
                    matrix = np.empty((len(sources), len(targets)), block.dtype)
                (matrix.T if reverse else matrix)[part] = block
            return matrix

    def streamed(
        self, sources: np.ndarray, targets: np.ndarray, most_sources: int = _STREAMED_SOURCES
    ) -> Generator[tuple[slice, Any]]:
        """In order, and in bounded memory: which of the sources, and their rows."""
        is_small = len(sources) * len(targets) <= _HELD_CELLS
        if is_small and gains_by_reversing(self.graph, sources, targets):
            yield slice(0, len(sources)), self.whole(sources, targets)
        else:
            # However long the rows are, each thread should get one.
            threads = thread_count(self.threads) if self.client is None else 1
            cells = min(max(_CELLS_PER_BLOCK, threads * len(targets)), _CELLS_PER_CALL)
            yield from self._blocks(sources, targets, False, cells, most_sources)

    def _job(
        self, starts: np.ndarray, ends: np.ndarray, distinct: np.ndarray, reverse: bool
    ) -> Job:
        hierarchy = usable_hierarchy(self.graph, self.schedule)
        if hierarchy is None and self.schedule is None:
            hierarchy = for_matrix(
                self.graph, starts, distinct, reverse, self.limit, self.threads, self.client
            )
        query = starts, distinct, self.limit, self.threads
        if hierarchy and costs.many_to_many_pays(hierarchy, adjacency(self.graph), *query):
            entry, targets = ("sparse", distinct) if self.sparse else ("dense", ends)
            sweeps = many_to_many.towards(hierarchy, targets, self.threads, reverse=reverse)
            return _Rows.of_sweeps(entry, sweeps, self.limit, exact=self.exact)
        return self._searches(ends, distinct, reverse)

    def _searches(self, ends: np.ndarray, distinct: np.ndarray, reverse: bool) -> Job:
        arcs = adjacency(self.graph).transposed() if reverse else adjacency(self.graph)
        entry, arguments, count = "dense", (ends,), len(distinct)
        stops_early = count < arcs.num_vertices
        if stops_early and count >= _WHOLE_SEARCH_FROM:
            stops_early = not ((picks := default_picks(arcs)).window or picks.pull)
        if self.sparse:
            column_of = np.full(arcs.num_vertices, -1, np.int32)
            column_of[distinct] = np.arange(count)
            entry, arguments = "sparse", (column_of,)
            stops_early &= self.limit is None or count <= _AWAITED_WITHIN_A_LIMIT
        if stops_early:
            entry += "_to_targets"
            arguments += (distinct,) if self.sparse else ()
        plan = plan_of("matrix", self.schedule)
        is_free = plan is None and self.limit is None and not self.sparse
        rows = _RowsWithoutLimit if is_free else _Rows
        return rows("matrix", entry, arcs, self.limit, plan, arguments, exact=self.exact)

    def _blocks(
        self, starts: np.ndarray, ends: np.ndarray, reverse: bool, cells: int, most_sources: int
    ) -> Generator[tuple[slice, Any]]:
        is_rising = bool((ends[1:] > ends[:-1]).all())
        distinct, columns = (ends, None) if is_rising else np.unique(ends, return_inverse=True)
        job = self._job(starts, ends, distinct, reverse)
        searches = Searches("searching", job, starts, self.threads, self.client)
        # How many cells of a sparse row are filled is known only once some have been found.
        is_held_anyway = self.sparse and cells == _CELLS_PER_CALL
        size = most_sources if is_held_anyway else cells // max(len(ends), 1)
        searches.most_sources = min(size, most_sources)
        with closing(searches.blocks()) as blocks:
            for part, (arrays, _) in blocks:
                count = part.stop - part.start
                if not self.sparse:
                    yield part, arrays[0].reshape(count, len(ends))
                    continue
                block = _sparse(arrays, len(distinct), columns)
                fitting = cells * count // (2 * block.nnz + 1)
                searches.most_sources = min(fitting, 4 * count, most_sources)
                yield part, block


def _sparse(arrays: list[np.ndarray], width: int, columns: np.ndarray | None) -> Any:
    """The searches know each target once, in rising order. `columns` picks from those."""
    from scipy.sparse import csr_array

    cells, places, counts = arrays
    offsets = np.zeros(len(counts) + 1, np.int32)
    np.cumsum(counts, out=offsets[1:])
    block = csr_array((cells, places, offsets), shape=(len(counts), width))
    if columns is not None:
        block = block[:, columns]
        block.sort_indices()
    return block
