"""The numbers that ogc picks where a schedule gives none, from a sample of the graph's edges."""

import math
from typing import NamedTuple

import numpy as np

from ...graphs import Adjacency

_SAMPLED_EDGES = 4096
_PULLING_FROM_ARCS = 100_000
_PULL_FROM_DEGREE = 8
_PULL_DIVISOR = 4
_FOLLOWED_AT_MOST, _FOLLOWED_IF_SPREAD, _SPREAD = 0.5, 0.75, 32
_LANES = 16
_PULL_BEATS_LANES_FROM_VERTICES = 1 << 18
"""Lanes read every edge, and from here on each read misses the cache."""
_ROUND_COST_IN_EDGES = 512
_EDGES_PER_VERTEX_COST = 8


class Picks(NamedTuple):
    """A field for each knob that has no default of its own."""

    delta: float = 1.0
    adapt: int = 0
    window: float = 0
    pull: int = 0
    lanes: int = _LANES


_WITHOUT_A_GRAPH = Picks(adapt=128)
"""For a queue that is made before its loop's graph is. It must find its delta as it runs."""


def default_picks(arcs: Adjacency | None) -> Picks:
    return arcs.cached(Picks, lambda: _pick(arcs)) if arcs and arcs.num_arcs else _WITHOUT_A_GRAPH


def whole_delta(delta: float) -> int:
    """For a queue of whole priorities: a power of two, since a shift is quicker than a division."""
    return 2 ** min(round(math.log2(max(delta, 1))), 62)


def sampled_arcs(arcs: Adjacency) -> np.ndarray:
    """Evenly spread, and in step with no pattern."""
    golden = (np.arange(min(arcs.num_arcs, _SAMPLED_EDGES)) * 0.6180339887498949) % 1
    return (golden * arcs.num_arcs).astype(np.int64)


def _pick(arcs: Adjacency) -> Picks:
    sample = sampled_arcs(arcs)
    ends = arcs.targets[sample]
    degrees = arcs.offsets[ends + 1] - arcs.offsets[ends]
    weights = (
        np.ones(len(sample)) if arcs.weights is None else np.abs(arcs.weights[sample].astype(float))
    )
    weights.sort()
    degree, large = max(float(degrees.mean()), 2.0), arcs.num_arcs >= _PULLING_FROM_ARCS
    if large and 0 < weights[0] == weights[-1] < math.inf and degree >= _PULL_FROM_DEGREE:
        lanes = _LANES if arcs.num_vertices < _PULL_BEATS_LANES_FROM_VERTICES else 0
        return Picks(delta=float(weights[0]), pull=_PULL_DIVISOR, lanes=lanes)
    vertex_cost = _EDGES_PER_VERTEX_COST + arcs.num_arcs / arcs.num_vertices
    window, followed = _best_window(weights, degrees) if large else (0, 1)
    spares_edges = followed < _FOLLOWED_AT_MOST
    spares_pushes = followed < _FOLLOWED_IF_SPREAD and _is_spread(weights, window)
    if not (spares_edges or (spares_pushes and not _is_local(arcs, sample))):
        window = 0
    return Picks(
        delta=max(_delta(weights, degree), window / 128),
        adapt=math.ceil(_ROUND_COST_IN_EDGES / vertex_cost),
        window=window,
        lanes=0 if spares_edges else _LANES,  # each source then reaches the hubs at its own time
    )


def _delta(weights: np.ndarray, degree: float) -> float:
    """From the sorted weights, and the degree at the end of a typical edge.

    A wide bucket saves rounds but wastes work on vertices that improve later, and the waste grows
    with the number of edges that fit inside it. Ranks keep a few huge weights from mattering.
    """
    weights = weights[(weights > 0) & (weights < math.inf)]
    if not len(weights):
        return 1.0
    share = max(16 / degree, 2) / degree
    rank = min(share, 0.5)
    return min(max(float(weights[int(rank * len(weights))]) * share / rank, 1e-300), 1e300)


def _best_window(weights: np.ndarray, degrees: np.ndarray) -> tuple[float, float]:
    """The width that leaves the fewest edges to be followed, and their share.

    Edges lighter than the window are followed within it. A vertex that has no such edge from a hub
    is left for the pull, which follows all of its edges, as does the push after it.
    """
    widths = np.unique(weights[(len(weights) * 2 ** -np.arange(1, 7, 0.5)).astype(int)])
    light = np.searchsorted(weights, widths, side="right") / len(weights)
    followed = light + 2 * ((1 - light[:, None] / 2) ** degrees).mean(axis=1)
    # The hubs take about two of the lightest steps to settle.
    width = float(widths[followed.argmin()] + 2 * weights[0])
    return (width, float(followed.min())) if 0 < width < math.inf else (0, 1)


def _is_spread(weights: np.ndarray, window: float) -> bool:
    """Whether they span orders of magnitude on both sides of the window. Most edges beyond it would
    then queue a vertex in vain."""
    light, heavy = np.quantile(weights, [0.05, 0.9], method="lower")
    return bool(light * _SPREAD < window < heavy / _SPREAD)


def _is_local(arcs: Adjacency, sample: np.ndarray) -> bool:
    """Whether edges join nearby numbers, as on a raster. A window would cover little of that."""
    sources = np.searchsorted(arcs.offsets, sample.astype(arcs.offsets.dtype), side="right")
    return bool(np.median(np.abs(arcs.targets[sample] - sources)) < arcs.num_vertices / 16)
