"""k-core decomposition."""

import numpy as np

from ...graphs import Adjacency, Graph, adjacency
from ..running.schedules import ScheduleLike
from ..running.stats import Stats
from .shipped import expect_graph, run_app


class Cores:
    """The result of `kcore`. `cores` lines up with the graph's `labels`."""

    def __init__(self, cores: np.ndarray, stats: Stats, /) -> None:
        self.cores = cores
        self.stats = stats

    def __repr__(self) -> str:
        largest = self.cores.max(initial=0)
        inside = np.count_nonzero(self.cores == largest)
        return f"<Cores: {len(self.cores):,} vertices, {inside:,} in the largest core, {largest}>"


def kcore(graph: Graph, *, schedule: ScheduleLike = None, threads: int | None = None) -> Cores:
    """The core number of each vertex, with directions, weights and self loops ignored."""
    return Cores(*peel(adjacency(expect_graph(graph)).simple_undirected(), schedule, threads))


def peel(arcs: Adjacency, schedule: ScheduleLike, threads: int | None) -> tuple[np.ndarray, Stats]:
    """The arcs must be symmetric, with no self loops."""
    (cores,), stats = run_app("kcore", "kcore", arcs, types=(), schedule=schedule, threads=threads)
    return np.asarray(cores), stats
