"""Drives the passes over all arcs that c/rows.c makes. Every vertex given must be in range."""

from collections.abc import Callable, Iterable
from functools import partial
from itertools import pairwise

import numpy as np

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
) -> tuple[np.ndarray, np.ndarray, np.ndarray | None]:
    """Offsets, targets and weights, sorted by source and then target. Parallel arcs all stay."""
    native = library()
    sources, targets = (np.require(ends, np.int32, ["C", "A"]) for ends in (sources, targets))
    weights = None if weights is None else np.require(weights, None, ["C", "A"])
    width = _width(weights)
    batches = [
        (tails[part], heads[part], None if weights is None else weights[part])
        for tails, heads in [(sources, targets), (targets, sources)][: 1 + both_ways]
        for part in (slice(at, at + ARCS_PER_CALL) for at in range(0, len(sources), ARCS_PER_CALL))
    ]
    total = len(sources) * (1 + both_ways)
    threads = thread_count() if total >= _PARALLEL_FROM else 1

    # Placing arcs moves each cursor from its row's start to its end, where the offset belongs.
    table = np.zeros(num_vertices + 2, np.int64)
    offsets, cursors, degrees = table[:-1], table[1:], table[2:]
    shares = list(pairwise(num_vertices * share // threads for share in range(threads + 1)))
    for tails, _, _ in batches:
        _on_each(shares, native.ogc_count_arcs, address(tails), len(tails), address(degrees))
    np.cumsum(table, out=table)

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
