"""Whether a job is done sooner by contracting its graph first.

That is considered only where sums are exact, so it changes no distance. Costs are counted in the
time that a plain search takes for a vertex, and come from a few such searches, not from a clock.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from ....graphs import Adjacency, Graph, Hierarchy, adjacency, unlabelled
from ....runtime.execute import thread_count
from ...running.stats import Stats
from ..distances import Width, adds_exactly, widening
from ..hierarchies import many_to_many
from ..hierarchies.contraction import EFFORT_PER_ARC, build, has_a_core_of_hubs
from ..shipped import run_app

_BUILD_COST_PER_ARC = 25
_LEAST_BUILD_COST = 4_000_000
"""For the rounds of the smallest graph, and for loading their code."""
_EFFORT_PER_COST = 2
"""So a graph that turns out to resist takes at most about as long again."""
_PROBES = 4


def search_pairs(
    arcs: Adjacency,
    sources: np.ndarray,
    offsets: np.ndarray,
    targets: np.ndarray,
    limit: float | None = None,
    **options: Any,
) -> tuple[np.ndarray, int, Stats]:
    """What `from_sources.gt` gives."""

    def search(width: Width) -> tuple[np.ndarray, int, Stats]:
        values = arcs, sources, replace(width, origin=0).bound(limit), offsets, targets
        (cells, reached), stats = run_app(
            "from_sources", "distances", *values, types=width.types, **options
        )
        return np.asarray(cells), reached, stats

    return widening(unlabelled(arcs), search)


def for_matrix(
    graph: Graph,
    starts: np.ndarray,
    ends: np.ndarray,
    reverse: bool,
    limit: float | None,
    threads: int | None,
    client: Any,
) -> Hierarchy | None:
    arcs, count = adjacency(graph), graph.num_vertices

    def saving(reached: float) -> float:
        searched = many_to_many.searched_cost(reached, len(starts), count)
        swept = many_to_many.swept_cost(count, len(starts), len(ends))
        return (searched - swept) / _speedup(client, threads)

    if not (count and len(ends) and _may_pay(arcs, saving(count))):
        return None
    probes, awaited = _spread(starts, _PROBES), _spread(ends, 1024)
    offsets, targets = np.arange(len(probes) + 1) * len(awaited), np.tile(awaited, len(probes))
    searched = arcs.transposed() if reverse else arcs
    options = {"schedule": None, "threads": threads}
    _, reached, _ = search_pairs(searched, probes, offsets, targets, limit, **options)
    return _built_for(arcs, saving(reached / len(probes)), threads)


def for_pairs(
    graph: Graph, sources: np.ndarray, targets: np.ndarray, threads: int | None, client: Any
) -> Hierarchy | None:
    """The sources are sorted."""
    arcs, firsts = adjacency(graph), np.flatnonzero(np.diff(sources, prepend=-1))
    searches = len(firsts) / _speedup(client, threads)
    if not _may_pay(arcs, searches * graph.num_vertices):
        return None
    probes = _spread(sources[firsts], 2 * _PROBES)
    picked = np.isin(sources, probes)
    offsets = np.append(0, sources[picked].searchsorted(probes, "right"))
    options = {"schedule": None, "threads": threads}
    _, reached, _ = search_pairs(arcs, probes, offsets, targets[picked], **options)
    return _built_for(arcs, searches * reached / len(probes), threads)


def _spread(items: np.ndarray, most: int) -> np.ndarray:
    count = min(most, len(items))
    return items[(2 * np.arange(count) + 1) * len(items) // (2 * count)]


def _speedup(client: Any, threads: int | None) -> float:
    """A cluster searches, but does not contract."""
    try:
        return max(sum(client.nthreads().values()) / thread_count(None) * (threads or 1), 1)
    except Exception:  # there is no client, or the job will say what is wrong with it
        return 1


def _build_cost(arcs: Adjacency) -> float:
    return _LEAST_BUILD_COST + _BUILD_COST_PER_ARC * arcs.num_arcs


def _may_pay(arcs: Adjacency, saving: float) -> bool:
    return saving > _build_cost(arcs) and adds_exactly(arcs) and not has_a_core_of_hubs(arcs)


def _built_for(arcs: Adjacency, saving: float, threads: int | None) -> Hierarchy | None:
    if saving <= _build_cost(arcs):
        return None
    return build(arcs, min(_EFFORT_PER_COST * saving / arcs.num_arcs, EFFORT_PER_ARC), threads)
