"""k-core decomposition."""

from typing import Any

import numpy as np

from ...errors import suggesting_options
from ...graphs import Adjacency, Graph, adjacency, labels_of
from ...graphs.to_frames import Kept, LabelColumn, data_frame
from ..display import figures
from ..running.schedules import ScheduleLike
from ..running.stats import Stats
from .shipped import expect_graph, run_app


class Cores:
    """The result of `kcore`. `cores` lines up with the graph's `labels`."""

    def __init__(self, graph: Graph, cores: np.ndarray, stats: Stats, /) -> None:
        self._graph, self._labels = graph, labels_of(graph)
        self.cores = cores
        self.stats = stats

    def to_pandas(self) -> Any:
        """A table of vertex and core."""
        return data_frame({"vertex": LabelColumn(self._labels), "core": Kept(self, "cores")})

    def plot(self, ax: Any = None) -> Any:
        """Draw the cores on a map, or else their distribution. It gives matplotlib's axes."""
        with figures.drawing(ax, "Core numbers") as axes:
            figures.cores(axes, self._graph, self.cores)
        return axes

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_graph": None}

    def __repr__(self) -> str:
        largest = self.cores.max(initial=0)
        inside = np.count_nonzero(self.cores == largest)
        return f"<Cores: {len(self.cores):,} vertices, {inside:,} in the largest core, {largest}>"


@suggesting_options
def kcore(graph: Graph, *, schedule: ScheduleLike = None, threads: int | None = None) -> Cores:
    """The core number of each vertex, with directions, weights and self loops ignored."""
    graph = expect_graph(graph)
    return Cores(graph, *peel(adjacency(graph).simple_undirected(), schedule, threads))


def peel(arcs: Adjacency, schedule: ScheduleLike, threads: int | None) -> tuple[np.ndarray, Stats]:
    """The arcs must be symmetric, with no self loops."""
    (cores,), stats = run_app("kcore", "kcore", arcs, types=(), schedule=schedule, threads=threads)
    return np.asarray(cores), stats
