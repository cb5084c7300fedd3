"""How much there is within reach of each vertex."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ....errors import GraphError, choices, suggesting_options
from ....graphs import Graph, adjacency, by_vertex, labels_at, positions
from ....graphs.arrays import as_numbers
from ....graphs.frames import index_of, keys_of
from ...running.schedules import ScheduleLike
from ..many.blocks import Searches
from ..many.jobs import Job, plan_of, positions_or_all, searchable
from .scores import Scores

DECAYS = ("linear", "exponential")


class Accessibility(Scores):
    """The result of `accessibility`. `scores` lines up with the sources, or with `labels`."""

    _name = "accessibility"


def _listed(amounts: Any, count: int) -> tuple[Any, Any] | None:
    """The keys and the values of a dict or a Series that leaves out or repeats a vertex."""
    if isinstance(amounts, Mapping):
        return (list(amounts), list(amounts.values())) if len(amounts) < count else None
    if (index := index_of(amounts)) is None or (keys := keys_of(index)).is_default:
        return None
    return (keys.values, amounts) if len(index) < count or not index.is_unique else None


def _for_each_vertex(graph: Graph, amounts: Any) -> np.ndarray:
    count = graph.num_vertices
    if listed := _listed(amounts, count):
        values = as_numbers(listed[1], "amounts")
        values = np.bincount(positions(graph, listed[0]), values, count)
    else:
        values = as_numbers(by_vertex(graph, amounts, "amounts"), "amounts")
    if len(values) != count:
        raise GraphError(f"there are {count} vertices but {len(values)} amounts")
    if not (is_finite := np.isfinite(values)).all():
        at = is_finite.argmin()
        raise GraphError(
            f"the vertex {labels_at(graph, [at])[0]!r} has the amount {values[at]}; "
            "amounts must be finite"
        )
    return values.astype(np.float64, copy=False)


def _check_decay(decay: object, limit: float | None) -> None:
    if decay is None:
        return
    if not isinstance(decay, str) or decay not in DECAYS:
        raise GraphError(f"there is no decay {decay!r}{choices(str(decay), DECAYS)}")
    if limit is None or not 0 < limit < math.inf:
        raise GraphError(f"a decay needs a limit that is finite and above 0, not {limit}")


@suggesting_options
def accessibility(
    graph: Graph,
    amounts: Any,
    *,
    limit: float | None = None,
    decay: str | None = None,
    sources: Any = None,
    client: Any = None,
    schedule: ScheduleLike = None,
    threads: int | None = None,
) -> Accessibility:
    """For each vertex, or each of `sources`, the sum of the amounts within `limit`, its own too.

    `amounts` lines up with `graph.labels`, or is a dict or a Series that goes by label. A `decay`
    multiplies the amount at distance d by 1 - d / limit if "linear", or exp(-d / limit) if
    "exponential".
    """
    graph = searchable(graph, limit)
    _check_decay(decay, limit)
    starts, plan = positions_or_all(graph, sources), plan_of("accessibility", schedule)
    arguments = _for_each_vertex(graph, amounts), (None, *DECAYS).index(decay), float(limit or 1)
    job = Job("accessibility", "accessibility", adjacency(graph), limit, plan, arguments)
    (scores,), stats = Searches("finding accessibility", job, starts, threads, client).joined()
    return Accessibility(graph, starts, scores, stats)
