"""Drives the passes over all arcs that c/rows.c makes. Every vertex given must be in range."""

from collections.abc import Callable, Iterable
from functools import partial
from itertools import pairwise

import numpy as np

from ..errors import GraphError
from .native import address, library, map_in_threads, thread_count

# A call into C cannot be interrupted, so it gets no more than this.
ARCS_PER_CALL = 1 << 22
_PARALLEL_FROM = 1 << 17


def sort_into_rows(
    num_vertices: int,
    sources: np.ndarray,
    targets: np.ndarray,
    weights: np.ndarray | None,
    both_ways: bool,
    *,
    loops_once: bool = False,
) -> tuple[np.ndarray, np.ndarray, np.ndarray | None]:
    """Offsets, targets and weights, sorted by source and then target. Parallel arcs all stay."""
    native = library()
    sources, targets = (np.require(ends, np.int32, ["C", "A"]) for ends in (sources, targets))
    weights = None if weights is None else np.require(weights, None, ["C", "A"])
    width = _width(weights)
    ways = [(sources, targets)]
    if both_ways:  # an arc from -1 is in nobody's share of the vertices, and so is passed over
        ways.append((np.where(sources == targets, -1, targets) if loops_once else targets, sources))
    batches = [
        (tails[part], heads[part], None if weights is None else weights[part])
        for tails, heads in ways
        for part in (slice(at, at + ARCS_PER_CALL) for at in range(0, len(sources), ARCS_PER_CALL))
    ]
    threads = thread_count() if len(sources) * len(ways) >= _PARALLEL_FROM else 1

    # Placing arcs moves each cursor from its row's start to its end, where the offset belongs.
    table = np.zeros(num_vertices + 2, np.int64)
    offsets, cursors, degrees = table[:-1], table[1:], table[2:]
    shares = list(pairwise(num_vertices * share // threads for share in range(threads + 1)))
    for tails, _, _ in batches:
        _on_each(shares, native.ogc_count_arcs, address(tails), len(tails), address(degrees))
    total = int(np.cumsum(table, out=table)[-1])

    row_targets = np.empty(total, np.int32)
    row_weights = None if weights is None else np.empty(total, weights.dtype)
    rows = (address(row_targets), address(row_weights))
    shares = row_runs(cursors, -(-total // threads))
    for batch in batches:
        arcs = (*map(address, batch), width, len(batch[0]))
        _on_each(shares, native.ogc_place_arcs, *arcs, address(cursors), *rows)

    runs = row_runs(offsets, _PARALLEL_FROM * 4)
    if not all(_on_each(runs, native.ogc_sort_rows, address(offsets), *rows, width, num_vertices)):
        raise MemoryError
    return offsets, row_targets, row_weights


def is_balanced(offsets: np.ndarray, targets: np.ndarray, weights: np.ndarray | None) -> bool:
    """Check a file's claim of symmetry with a checksum, far cheaper than a transposition."""
    imbalance = library().ogc_imbalance
    arcs = (address(targets), address(weights), _width(weights))

    def check(run: tuple[int, int]) -> int:
        wide = offsets[run[0] : run[1] + 1].astype(np.int64)
        return imbalance(*run, address(wide), *arcs)

    return sum(map_in_threads(check, row_runs(offsets, _PARALLEL_FROM * 4))) % 2**64 == 0


def equals_its_transpose(
    offsets: np.ndarray, targets: np.ndarray, weights: np.ndarray | None
) -> bool:
    """To the bit. It builds no transpose, and stops at the first difference."""
    wide, cursors = offsets.astype(np.int64), offsets.astype(np.int64)
    weights = None if weights is None else np.require(weights, None, ["C", "A"])
    rows = (*map(address, (wide, cursors, targets, weights)), _width(weights))
    return all(library().ogc_match_reverses(*run, *rows) for run in row_runs(wide, ARCS_PER_CALL))


def mirrored_numbers(offsets: np.ndarray, targets: np.ndarray, sources: np.ndarray) -> np.ndarray:
    """Counts the arcs that lead to no lower vertex, and gives each other the number of its reverse.

    The rows must be symmetric and rise strictly. So the reverses fill each from its start, in the
    order in which they are met, and need no sorting.
    """
    upwards = np.flatnonzero(sources <= targets)
    # A file's claim of symmetry has only a checksum behind it, and native code checks no bounds.
    if (np.bincount(targets[upwards], minlength=len(offsets) - 1) > np.diff(offsets)).any():
        raise GraphError("the graph is damaged: an undirected edge lacks its way back")
    numbers, counted = np.zeros(len(targets), np.int32), np.arange(len(upwards), dtype=np.int32)
    cursors, spare = offsets.astype(np.int64), np.empty(len(targets), np.int32)
    rows = address(cursors), address(spare), address(numbers)
    for first in range(0, len(upwards), ARCS_PER_CALL):
        part = slice(first, first + ARCS_PER_CALL)
        batch = targets[upwards[part]], sources[upwards[part]], counted[part]
        arcs = (*map(address, batch), counted.itemsize, len(batch[0]))
        library().ogc_place_arcs(0, len(offsets) - 1, *arcs, *rows)
    numbers[upwards] = counted
    return numbers


def gathered(weights: np.ndarray, numbers: np.ndarray) -> np.ndarray:
    """`weights[numbers]`, with many reads under way at once. The arrays must be contiguous."""
    if numbers.dtype != np.int32:
        return weights[numbers]
    out = np.empty(len(numbers), weights.dtype)
    runs = pairwise([*range(0, len(numbers), _PARALLEL_FROM * 8), len(numbers)])
    arrays = address(numbers), address(weights), _width(weights), address(out)
    _on_each(runs, library().ogc_gather_weights, *arrays)
    return out


def row_runs(offsets: np.ndarray, arcs_each: int) -> list[tuple[int, int]]:
    """Ranges that cover all the vertices, with about so many arcs in each."""
    marks = np.arange(0, offsets[-1], max(arcs_each, 1), dtype=offsets.dtype)
    cuts = dict.fromkeys([0, *offsets.searchsorted(marks).tolist(), len(offsets) - 1])
    return list(pairwise(cuts))


def _width(weights: np.ndarray | None) -> int:
    return 0 if weights is None else weights.itemsize


def _on_each(
    runs: Iterable[tuple[int, int]], function: Callable[..., int], *arguments: int | None
) -> list[int]:
    calls = (partial(function, *run, *arguments) for run in runs)
    return list(map_in_threads(lambda call: call(), calls))
