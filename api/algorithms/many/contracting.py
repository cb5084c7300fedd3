"""Whether a job is done sooner by contracting its graph first.

That is considered only where sums are exact, so it changes no distance. A few plain searches show
how much of the graph the job would reach.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from ....graphs import Adjacency, Graph, Hierarchy, adjacency, unlabelled
from ....runtime.execute import thread_count
from ...running.stats import Stats
from ..distances import Width, adds_exactly, widening
from ..hierarchies import costs
from ..hierarchies.contraction import EFFORT_PER_ARC, build, has_a_core_of_hubs
from ..shipped import run_app

_COST_OF_EFFORT = 12
"""Contraction is given up once it has cost what it would save."""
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


def share_reached(
    arcs: Adjacency, probes: np.ndarray, ends: np.ndarray, limit: float | None, threads: int | None
) -> float:
    """Of the vertices, by a search from one of `probes` that stops once it has all `ends`."""
    awaited = costs.spread(ends, 1024)
    offsets, targets = np.arange(len(probes) + 1) * len(awaited), np.tile(awaited, len(probes))
    options = {"schedule": None, "threads": threads}
    _, reached, _ = search_pairs(arcs, probes, offsets, targets, limit, **options)
    return reached / len(probes) / arcs.num_vertices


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

    def saving(share: float) -> float:
        searched = costs.of_searches(arcs, len(starts), share)
        swept = costs.of_sweeps(costs.expected_shape(arcs), len(starts), len(ends))
        return (searched - swept) / _speedup(client, threads)

    if not (count and len(ends) and _may_pay(arcs, saving(1))):
        return None
    searched = arcs.transposed() if reverse else arcs
    share = share_reached(searched, costs.spread(starts, _PROBES), ends, limit, threads)
    return _built_for(arcs, saving(share), threads)


def for_pairs(
    graph: Graph, pairs: np.ndarray, threads: int | None, client: Any
) -> Hierarchy | None:
    """The pairs are rows, sorted by their sources."""
    sources, targets = pairs.T
    arcs, firsts = adjacency(graph), np.flatnonzero(np.diff(sources, prepend=-1))

    def saving(share: float) -> float:
        searched = len(firsts) * share * costs.of_search(arcs)
        climbed = len(sources) * costs.of_pair(costs.expected_shape(arcs).climbed / 8)
        return (searched - climbed) / 2 / _speedup(client, threads)

    if not (len(sources) and _may_pay(arcs, saving(1))):
        return None
    probes = costs.spread(sources[firsts], 2 * _PROBES)
    picked = np.isin(sources, probes)
    offsets = np.append(0, sources[picked].searchsorted(probes, "right"))
    options = {"schedule": None, "threads": threads}
    _, reached, _ = search_pairs(arcs, probes, offsets, targets[picked], **options)
    return _built_for(arcs, saving(reached / len(probes) / graph.num_vertices), threads)


def _speedup(client: Any, threads: int | None) -> float:
    """A cluster searches, but does not contract."""
    if getattr(client, "status", None) != "running" or client.asynchronous:
        return 1  # if a client was meant, the job will say what is wrong with it
    return max(sum(client.nthreads().values()) * (threads or 1) / thread_count(None), 1)


def _may_pay(arcs: Adjacency, saving: float) -> bool:
    return saving > costs.of_building(arcs) and adds_exactly(arcs) and not has_a_core_of_hubs(arcs)


def _built_for(arcs: Adjacency, saving: float, threads: int | None) -> Hierarchy | None:
    if saving <= costs.of_building(arcs):
        return None
    return build(arcs, min(saving / _COST_OF_EFFORT / arcs.num_arcs, EFFORT_PER_ARC), threads)
