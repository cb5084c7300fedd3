"""When the rows of a matrix are left to `gateways.gt`.

That serves sources on a road network that are too few for a hierarchy and too far apart for lanes.
"""

import math

import numpy as np

from ....graphs import Adjacency
from ....runtime.execute import thread_count
from ..distances import adds_exactly, weight_type
from ..hierarchies.costs import spread
from ..many.contracting import share_reached
from ..shipped import run_app

_PROBES, _GATEWAYS = 12, 8
"""As in the program."""
_LEAST_VERTICES = 1 << 15
_COST_OF_BOUNDS = 0.2
"""As a share of a plain search."""
_SHARE_ON_ROADS = 0.45
"""Of the routes, so many pass a gateway on almost any road network."""
_BALL_DIVISOR = 32
"""Where sources for all lanes lie within that part of the graph, lanes gain more."""
_LEAST_SHARE_REACHED = 0.8
"""A search past gateways cannot stop at its last target."""


def least_share(sources: int, symmetric: bool, threads: int | None) -> float:
    """Of the routes, so many must pass a gateway to repay the searches from the gateways."""

    def turns(searches: int) -> int:
        return math.ceil(searches / thread_count(threads))

    if sources <= _PROBES:
        return math.inf
    bounded = turns(sources - _PROBES)
    preparing = turns(_PROBES) + 1 + turns(_GATEWAYS if symmetric else 2 * _GATEWAYS)
    return _COST_OF_BOUNDS + (preparing + bounded - turns(sources)) / bounded


def may_pay(arcs: Adjacency, sources: np.ndarray, targets: np.ndarray, threads: int | None) -> bool:
    """The cheapest tests come first."""

    def are_enough(symmetric: bool) -> bool:
        return least_share(len(sources), symmetric, threads) <= _SHARE_ON_ROADS

    return (
        arcs.num_vertices >= _LEAST_VERTICES
        and are_enough(symmetric=True)
        and adds_exactly(arcs)
        and _are_remote(arcs, sources)
        and _need_whole_searches(arcs, sources, targets, threads)
        and are_enough(symmetric=arcs.transposed() is arcs)
    )


def _are_remote(arcs: Adjacency, sources: np.ndarray) -> bool:
    weight, size = weight_type(arcs), arcs.num_vertices // _BALL_DIVISOR
    options = {"types": (("Weight", weight), ("Distance", weight)), "schedule": None, "threads": 1}
    votes = [
        run_app("gateways", "is_remote", arcs, source, sources, size, **options)[0][0]
        for source in spread(sources, 5).tolist()
    ]
    return 2 * sum(votes) > len(votes)


def _need_whole_searches(
    arcs: Adjacency, sources: np.ndarray, targets: np.ndarray, threads: int | None
) -> bool:
    if len(targets) >= arcs.num_vertices:
        return True
    probes = spread(sources, 2)
    return len(targets) > 0 and (
        share_reached(arcs, probes, targets, None, threads) >= _LEAST_SHARE_REACHED
    )
