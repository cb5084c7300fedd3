"""The numbers that ogc picks where a schedule gives none, from a sample of the graph's edges."""

import math
from typing import NamedTuple

import numpy as np

from ..graphs import Adjacency

DEFAULT_KNOBS = {"fusion_threshold": 4096, "num_buckets": 1024, "rescan": 16}
_SAMPLED_EDGES = 1024
_WINDOW_FROM_ARCS = 100_000
_PULL_FROM_DEGREE = 8
_PULL_ONE_IN = 4


class _Picks(NamedTuple):
    delta: float
    window: float
    pull: int


def default_delta(arcs: Adjacency) -> float:
    return arcs.cached(_Picks, lambda: _pick(arcs)).delta


def whole_delta(delta: float) -> int:
    """For a queue of whole priorities."""
    return int(min(max(delta, 1), 2**62))


def default_window(arcs: Adjacency) -> float:
    return arcs.cached(_Picks, lambda: _pick(arcs)).window


def default_pull(arcs: Adjacency) -> int:
    return arcs.cached(_Picks, lambda: _pick(arcs)).pull


def sampled_arcs(arcs: Adjacency) -> np.ndarray:
    """Evenly spread, and in step with no pattern."""
    golden = (np.arange(min(arcs.num_arcs, _SAMPLED_EDGES)) * 0.6180339887498949) % 1
    return (golden * arcs.num_arcs).astype(np.int64)


def _pick(arcs: Adjacency) -> _Picks:
    if not arcs.num_arcs:
        return _Picks(1.0, 0, 0)
    sample = sampled_arcs(arcs)
    ends = arcs.targets[sample]
    degrees = arcs.offsets[ends + 1] - arcs.offsets[ends]
    weights = (
        np.ones(len(sample)) if arcs.weights is None else np.abs(arcs.weights[sample].astype(float))
    )
    weights.sort()
    large = arcs.num_arcs >= _WINDOW_FROM_ARCS
    if large and weights[0] == weights[-1] and degrees.mean() >= _PULL_FROM_DEGREE:
        return _Picks(float(weights[0]) or 1.0, 0, _PULL_ONE_IN)
    return _Picks(_delta(weights, degrees), _window(weights, degrees) if large else 0, 0)


def _delta(weights: np.ndarray, degrees: np.ndarray) -> float:
    """A power of two, from the typical weight and the degree at the end of a typical edge.

    A wide bucket saves rounds but wastes work on vertices that improve later, and the waste grows
    with the degree. The median keeps a few huge weights from mattering.
    """
    degree, weights = max(float(degrees.mean()), 2.0), weights[weights > 0]
    typical = float(weights[len(weights) // 2]) if len(weights) else 1.0
    exponent = math.log2(typical) + math.log2(max(32 / degree, 4) / degree)
    return 2.0 ** round(max(-1000, min(exponent, 1000)))


def _window(weights: np.ndarray, degrees: np.ndarray) -> float:
    """The width that leaves the fewest edges to be followed, if that is under half of them.

    Edges lighter than the window are followed within it. A vertex that has no such edge from a hub
    is left for the pull, which follows all of its edges, as does the push after it.
    """
    widths = np.unique(weights[(len(weights) * 2 ** -np.arange(1, 7, 0.5)).astype(int)])
    light = np.searchsorted(weights, widths, side="right") / len(weights)
    followed = light + 2 * ((1 - light[:, None] / 2) ** degrees).mean(axis=1)
    # The hubs take about two of the lightest steps to settle.
    width = float(widths[followed.argmin()] + 2 * weights[0])
    return width if followed.min() < 0.5 and 0 < width < math.inf else 0
