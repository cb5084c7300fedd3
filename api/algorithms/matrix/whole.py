"""`ogc.distance_matrix`."""

from typing import Any

from ....errors import suggesting_options
from ....graphs import Graph
from ....graphs.graph import as_flag
from ....graphs.sets import mark_as_distances
from ...running.schedules import ScheduleLike
from ..many.jobs import positions_of, positions_or_all, searchable
from .rows import Matrix


@suggesting_options
def distance_matrix(
    graph: Graph,
    sources: Any,
    targets: Any = None,
    *,
    limit: float | None = None,
    sparse: bool = False,
    client: Any = None,
    schedule: ScheduleLike = None,
    threads: int | None = None,
) -> Any:
    """The distances as float64, with a row for each source and a column for each target.

    Without targets, the columns line up with `graph.labels`. A pair that has no path, or none
    within `limit`, gets `inf`. `sparse` gives a SciPy `csr_array` of the other pairs, zeros too.
    With a `distributed.Client`, the searches run on its cluster.
    """
    graph = searchable(graph, limit)
    matrix = Matrix(graph, limit, as_flag(sparse, "sparse"), schedule, threads, client)
    found = matrix.whole(positions_of(graph, sources), positions_or_all(graph, targets))
    return mark_as_distances(found) if sparse else found
