"""Seeded graphs of the two shapes that matter to a schedule: roads and social networks."""

import math

import numpy as np

from ..errors import GraphError, suggesting_options
from .csr import MAX_ARCS
from .graph import Graph, as_count, assemble
from .labels import RangeLabels

_METRES_PER_DEGREE = 111_195.0
_MAP_CENTRE = (40.0, -100.0)
_BLOCK_METRES = 100.0
_HIGHWAY_EVERY = 32
_HIGHWAY_PACE = 0.5
_SIDE_STREET_CHANCE = 0.33

# Out of 100 draws, how many land in each quadrant of the matrix (the Graph500 proportions).
_QUADRANT_SHARES = (57, 19, 19, 5)


@suggesting_options
def road(num_vertices: int, *, seed: int = 0) -> Graph:
    """A connected, undirected street map with coordinates and about 2.7 edges at a vertex.

    The junctions lie on an uneven grid. A weight is a street's length in decimetres times its
    pace: 1 to 1.3, or 0.5 on the highways that follow every 32nd row and column.
    """
    count = as_count(num_vertices, "num_vertices", least=1)
    labels = RangeLabels(0, count)
    rng = np.random.default_rng(as_count(seed, "seed"))
    width = math.isqrt(count - 1) + 1
    row, column = np.divmod(np.arange(count, dtype=np.int32), width)
    coords = _place_junctions(rng, row, column, width)

    # Every junction but the first has a street to the west or to the south, which spans the map.
    must_go_west = (row == 0) | ((column > 0) & (rng.random(count) < 0.5))
    on_highway_row = row % _HIGHWAY_EVERY == _HIGHWAY_EVERY // 2
    on_highway_column = column % _HIGHWAY_EVERY == _HIGHWAY_EVERY // 2
    goes_both = rng.random(count) < _SIDE_STREET_CHANCE
    west = np.flatnonzero((column > 0) & (must_go_west | goes_both | on_highway_row))
    south = np.flatnonzero((row > 0) & (~must_go_west | goes_both | on_highway_column))

    sources, targets = np.concatenate([west, south]), np.concatenate([west - 1, south - width])
    is_highway = np.concatenate([on_highway_row[west], on_highway_column[south]])
    pace = np.where(is_highway, _HIGHWAY_PACE, rng.uniform(1.0, 1.3, len(sources)))
    weights = np.ceil(10 * pace * _metres(coords[sources], coords[targets])).astype(np.int32)
    return assemble(labels, sources, targets, weights, directed=False, coords=coords)


def _place_junctions(
    rng: np.random.Generator, row: np.ndarray, column: np.ndarray, width: int
) -> np.ndarray:
    gaps = _BLOCK_METRES * (0.4 + rng.exponential(0.6, (2, width)))
    lines = np.cumsum(gaps, axis=1)
    lines -= lines.mean(axis=1, keepdims=True)
    metres = np.stack([lines[0, row], lines[1, column]], axis=1)
    # Less than half the narrowest gap, so that no two junctions meet.
    metres += _BLOCK_METRES * rng.uniform(-0.15, 0.15, metres.shape)
    metres[:, 1] /= math.cos(math.radians(_MAP_CENTRE[0]))
    return metres / _METRES_PER_DEGREE + _MAP_CENTRE


def _metres(start: np.ndarray, end: np.ndarray) -> np.ndarray:
    """The length of short segments, over which the earth is flat."""
    north, east = (end - start).T
    return _METRES_PER_DEGREE * np.hypot(north, east * np.cos(np.radians(start[:, 0])))


@suggesting_options
def kronecker(scale: int, *, edge_factor: int = 16, max_weight: int = 1000, seed: int = 0) -> Graph:
    """An undirected graph of 2**scale vertices with a few hubs and a small diameter.

    `edge_factor` edges are drawn for each vertex, with weights from 1 to `max_weight` inclusive.
    Self loops and repeats are dropped, and some vertices get no edge.
    """
    scale = as_count(scale, "scale")
    if scale > 30:
        raise GraphError(f"scale must be at most 30, not {scale}: there are 2**scale vertices")
    max_weight = as_count(max_weight, "max_weight", least=1)
    if max_weight >= 2**63:
        raise GraphError(f"max_weight must be less than 2**63, not {max_weight}")
    draws = as_count(edge_factor, "edge_factor") << scale
    if draws > MAX_ARCS // 2:
        raise GraphError(f"edge_factor {edge_factor} asks for more than {MAX_ARCS:,} arcs")
    rng = np.random.default_rng(as_count(seed, "seed"))

    top_left, top, all_but_last = np.cumsum(_QUADRANT_SHARES)[:3].tolist()
    sources, targets = np.zeros((2, draws), np.int32)
    for _ in range(scale):
        draw = rng.integers(100, size=draws, dtype=np.uint8)
        in_bottom = draw >= top
        sources <<= 1
        sources |= in_bottom
        targets <<= 1
        targets |= (draw >= top_left) ^ in_bottom ^ (draw >= all_but_last)

    # Without new names the hubs would sit together at the low ids, and flatter the cache.
    renamed = rng.permutation(1 << scale).astype(np.int32)
    proper = sources != targets
    sources, targets = renamed[sources[proper]], renamed[targets[proper]]
    weights = rng.integers(1, max_weight, len(sources), endpoint=True)
    return assemble(RangeLabels(0, 1 << scale), sources, targets, weights, directed=False)
