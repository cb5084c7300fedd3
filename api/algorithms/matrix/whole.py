"""`ogc.distance_matrix`."""

from contextlib import closing
from typing import Any

import numpy as np

from ....graphs import Graph
from ...running.schedules import ScheduleLike
from ..shipped import expect_graph
from ..shortest_paths import source_positions
from .searches import Searches, gains_by_reversing


def distance_matrix(
    graph: Graph,
    sources: Any,
    targets: Any = None,
    *,
    limit: float | None = None,
    client: Any = None,
    schedule: ScheduleLike = None,
    threads: int | None = None,
) -> np.ndarray:
    """The distances as float64, with a row for each source and a column for each target.

    Without targets, the columns line up with `graph.labels`. A pair that has no path, or none
    within `limit`, gets `inf`. With a `distributed.Client`, the searches run on its cluster.
    """
    graph = expect_graph(graph)
    starts = np.atleast_1d(source_positions(graph, sources))
    ends = None if targets is None else np.atleast_1d(source_positions(graph, targets))
    matrix = filled = np.empty((len(starts), graph.num_vertices if ends is None else len(ends)))
    reverse = gains_by_reversing(graph, starts, ends)
    if reverse and ends is not None:
        starts, ends, filled = ends, starts, matrix.T
    options = {"limit": limit, "schedule": schedule, "threads": threads, "client": client}
    with closing(Searches(graph, starts, ends, reverse=reverse, **options).blocks()) as blocks:
        for part, block in blocks:
            filled[part] = block
    return matrix
