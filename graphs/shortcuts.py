"""The arrays of a graph while it is contracted, and the hierarchy that is made of them.

An arc's number is the vertex that it is a shortcut over. One of the graph's own has the number of
vertices. Vertices get new positions in each round, and their first one is their name.
"""

from ctypes import c_void_p
from typing import NamedTuple

import numpy as np

from . import csr
from .arcs import Adjacency
from .hierarchy import Hierarchy, with_middles
from .native import address, library

MOST_ARCS = 2**31 - 1
_BLOCK = 1024


class Arcs(NamedTuple):
    """In no order. Weights have four or eight bytes and no sign, and the rest is int32."""

    sources: np.ndarray
    targets: np.ndarray
    weights: np.ndarray
    middles: np.ndarray

    def reversed(self) -> "Arcs":
        return self._replace(sources=self.targets, targets=self.sources)


class Level(NamedTuple):
    """The vertices that leave together, and the arcs that they have then, all by name."""

    vertices: np.ndarray
    up: Arcs
    down: Arcs
    """Reversed, so that they too start at these vertices."""


def joined(pieces: list[Arcs]) -> Arcs:
    return Arcs(*map(np.concatenate, zip(*pieces, strict=True)))


def without_shortcuts(arcs: Adjacency, dtype: np.dtype) -> Adjacency:
    """Where contraction starts. A self loop is on no shortest path."""
    count = arcs.num_vertices
    rows = csr.Csr(arcs.offsets.astype(np.uint32), arcs.targets, arcs.weights)
    if arcs.num_self_loops:
        rows = csr.without_arcs(rows, np.flatnonzero(csr.sources_of(rows.offsets) == rows.targets))
    size, weights = len(rows.targets), rows.weights
    weights = np.ones(size, dtype) if weights is None else np.abs(weights, dtype=dtype)  # no -0.0
    return with_middles(rows._replace(weights=weights), np.full(size, count, np.int32), count)


def arcs_from(arcs: Adjacency, vertices: np.ndarray, names: np.ndarray) -> Arcs:
    assert arcs.weights is not None and arcs.numbers is not None
    at = csr.arcs_of_rows(arcs.offsets, vertices)
    sources = np.repeat(names[vertices], arcs.offsets[vertices + 1] - arcs.offsets[vertices])
    return Arcs(sources, names.take(arcs.targets[at]), arcs.weights[at], arcs.numbers[at])


def remaining(arcs: Adjacency, kept: np.ndarray, shortcuts: Arcs) -> Adjacency:
    """The arcs and the shortcuts between the ascending vertices `kept`, which are renumbered."""
    assert arcs.weights is not None
    renumbered = np.full(arcs.num_vertices, -1, np.int32)
    renumbered[kept] = np.arange(len(kept), dtype=np.int32)
    room = arcs.num_arcs + len(shortcuts.sources) + 1
    offsets = np.empty(len(kept) + 1, np.uint32)
    targets, middles = np.empty(room, np.int32), np.empty(room, np.int32)
    weights = np.empty(room, arcs.weights.dtype)
    if not library().ogc_merge_rows(
        arcs.num_vertices,
        address(renumbered),
        weights.itemsize,
        address(arcs.offsets),
        _addresses(arcs.targets, arcs.numbers, arcs.weights),
        len(shortcuts.sources),
        address(shortcuts.sources),
        _addresses(shortcuts.targets, shortcuts.middles, shortcuts.weights),
        address(offsets),
        _addresses(targets, middles, weights),
    ):
        raise MemoryError
    used = slice(int(offsets[-1]))
    rows = csr.Csr(offsets, targets[used], weights[used])
    return with_middles(rows, middles[used], arcs.num_edges - 1)


def stacked(levels: list[Level]) -> Hierarchy:
    """From the core down."""
    is_symmetric = all(level.up is level.down for level in levels)
    sizes = [len(level.vertices) for level in levels]
    count, down = sum(sizes), joined([level.down for level in levels])
    degrees = np.bincount(down.sources, minlength=count).clip(max=255).astype(np.uint8)
    vertices = np.concatenate([_in_sweep_order(level.vertices, degrees) for level in levels])
    ranks = np.full(count + 1, count, np.int32)
    ranks[vertices] = np.arange(count, dtype=np.int32)
    into = _by_rank(down, ranks)
    del down
    out_of = into if is_symmetric else _by_rank(joined([level.up for level in levels]), ranks)
    return Hierarchy(vertices, np.cumsum(sizes, dtype=np.int32), out_of, into)


def between(arcs: Adjacency, kept: np.ndarray, renumbered: np.ndarray, first: int) -> Adjacency:
    """The rows of the ascending vertices `kept`, moved to the front. Those before `first` are left
    empty, and all the targets of the others must be kept."""
    taken = arcs_from(arcs, kept[first:], renumbered)
    offsets = np.full(arcs.num_vertices + 1, len(taken.targets), np.uint32)
    offsets[: first + 1] = 0
    degrees = arcs.offsets[kept[first:] + 1] - arcs.offsets[kept[first:]]
    offsets[first + 1 : len(kept) + 1] = degrees.cumsum()
    return Adjacency(csr.Csr(offsets, taken.targets, taken.weights))


def _in_sweep_order(vertices: np.ndarray, degrees: np.ndarray) -> np.ndarray:
    """Within a block, equal degrees stand together, so that a sweep's loops are predictable. The
    blocks keep the graph's order, so that a thread reads mostly what it has written itself."""
    blocks = np.split(vertices, range(_BLOCK, len(vertices), _BLOCK))
    return np.concatenate([block[degrees[block].argsort(kind="stable")] for block in blocks])


def _by_rank(arcs: Arcs, ranks: np.ndarray) -> Adjacency:
    count, none = len(ranks) - 1, np.empty(0, np.int32)
    rows = csr.Csr(np.zeros(count + 1, np.uint32), none, np.empty(0, arcs.weights.dtype))
    ranked = Arcs(ranks[arcs.sources], ranks[arcs.targets], arcs.weights, ranks[arcs.middles])
    return remaining(with_middles(rows, none, count), np.arange(count), ranked)


def _addresses(*arrays: np.ndarray | None) -> object:
    return (c_void_p * len(arrays))(*map(address, arrays))
