"""The one place that builds compressed sparse rows.

Whatever leaves this module has offsets that rise from 0 to the number of arcs, and targets that
are vertices. Native code relies on that and checks nothing. The targets rise within a row, and
strictly so unless a function says that it keeps parallel arcs.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..errors import GraphError
from .sorting import sort_into_rows

MAX_VERTICES = 2**31 - 1
MAX_ARCS = 2**40
# A graph with this many arcs or more has int64 offsets instead of uint32.
WIDE_OFFSETS_FROM = 2**32
_PIECE = 2**18


class Csr(NamedTuple):
    offsets: np.ndarray
    targets: np.ndarray
    weights: np.ndarray | None


def from_arcs(
    num_vertices: int,
    sources: np.ndarray,
    targets: np.ndarray,
    weights: np.ndarray | None = None,
    *,
    both_ways: bool = False,
) -> Csr:
    """Sort arcs into new rows, keeping the lightest of parallel ones and none that is infinite."""
    check_arcs(num_vertices, sources, targets, weights)
    if weights is not None and has_infinity(weights):
        finite = weights != np.inf
        sources, targets, weights = sources[finite], targets[finite], weights[finite]
    rows = sort_into_rows(num_vertices, sources, targets, weights, both_ways)
    return without_parallel_arcs(Csr(*rows))


def with_parallel_arcs(
    num_vertices: int,
    sources: np.ndarray,
    targets: np.ndarray,
    weights: np.ndarray | None,
    *,
    both_ways: bool = False,
) -> Csr:
    """Sort arcs that have been checked into new rows. Parallel ones stay, in their order.

    A self loop is its own way back.
    """
    arcs = sources, targets, weights
    return narrowed(*sort_into_rows(num_vertices, *arcs, both_ways, loops_once=True))


def order_by_number(numbers: np.ndarray, num_edges: int) -> np.ndarray:
    """The indices that sort arcs by the numbers of their edges, keeping ties in their order."""
    check_numbers(numbers, num_edges)
    indices = np.arange(len(numbers), dtype=_offset_type(len(numbers)))
    _, _, order = sort_into_rows(num_edges, numbers, np.zeros_like(numbers), indices, False)
    assert order is not None
    return order


def from_rows(offsets: np.ndarray, targets: np.ndarray, weights: np.ndarray | None = None) -> Csr:
    """Check rows and put them in order. The result may share memory with the arguments."""
    check_rows(offsets, targets, weights)
    if _rises_in_row(offsets, targets).all() and (weights is None or not has_infinity(weights)):
        return narrowed(offsets, targets, weights)
    return from_arcs(len(offsets) - 1, sources_of(offsets), targets, weights)


def check_arcs(
    num_vertices: int, sources: np.ndarray, targets: np.ndarray, weights: np.ndarray | None
) -> None:
    check_vertex_count(num_vertices)
    if len(targets) != len(sources) or (weights is not None and len(weights) != len(sources)):
        raise GraphError("the sources, targets and weights of the edges differ in number")
    _check_ends(sources, num_vertices, "source")
    _check_ends(targets, num_vertices, "target")


def check_rows(offsets: np.ndarray, targets: np.ndarray, weights: np.ndarray | None) -> None:
    if len(offsets) == 0:
        raise GraphError("the offsets are empty; a graph of n vertices has n + 1")
    num_vertices = len(offsets) - 1
    check_vertex_count(num_vertices)
    if offsets[0] != 0:
        raise GraphError(f"the offsets start at {offsets[0]}, not at 0")
    falls = offsets[1:] < offsets[:-1]
    if falls.any():
        row = int(falls.argmax())
        raise GraphError(f"the offsets fall from {offsets[row]} to {offsets[row + 1]} in row {row}")
    if offsets[-1] != len(targets):
        raise GraphError(f"the offsets end at {offsets[-1]}, but there are {len(targets)} targets")
    if weights is not None and len(weights) != len(targets):
        raise GraphError(f"there are {len(targets)} targets but {len(weights)} weights")
    _check_ends(targets, num_vertices, "target")


def without_arcs(rows: Csr, dropped: np.ndarray) -> Csr:
    """The rows less the arcs at the ascending indices `dropped`."""
    offsets = rows.offsets - np.searchsorted(dropped, rows.offsets)
    weights = None if rows.weights is None else np.delete(rows.weights, dropped)
    return narrowed(offsets, np.delete(rows.targets, dropped), weights)


def with_reverses(rows: Csr) -> Csr:
    """Each arc and its reverse, without weights. Parallel arcs stay."""
    sources, count = sources_of(rows.offsets), len(rows.offsets) - 1
    return narrowed(*sort_into_rows(count, sources, rows.targets, None, True))


def light_arcs(rows: Csr, heaviest: int, most: int) -> Csr | None:
    """The arcs up to a weight, unless there are more than `most`. Works in pieces, to need little
    memory besides the result."""
    offsets, targets, weights = rows
    assert weights is not None
    firsts = range(0, len(weights), _PIECE)
    count = sum(np.count_nonzero(weights[first : first + _PIECE] <= heaviest) for first in firsts)
    if count > most:
        return None
    light = np.full_like(offsets, count), np.empty(count, np.int32), np.empty(count, weights.dtype)
    cuts = np.searchsorted(offsets, np.array([*firsts, len(weights)], offsets.dtype))
    done = 0
    for first, (row, end) in zip(firsts, pairwise(cuts), strict=True):
        kept = np.flatnonzero(weights[first : first + _PIECE] <= heaviest) + first
        light[0][row:end] = done + np.searchsorted(kept, offsets[row:end])
        into = slice(done, done := done + len(kept))
        light[1][into], light[2][into] = targets[kept], weights[kept]
    return Csr(*light)


def sources_of(offsets: np.ndarray, first: int = 0) -> np.ndarray:
    """The source of each arc, where the first of the rows belongs to the vertex `first`."""
    vertices = np.arange(first, first + len(offsets) - 1, dtype=np.int32)
    return np.repeat(vertices, np.diff(offsets))


def arcs_of_rows(offsets: np.ndarray, vertices: np.ndarray) -> np.ndarray:
    """The indices of the arcs of each of the vertices in turn."""
    ends = offsets[vertices + 1].astype(np.int64)
    degrees = ends - offsets[vertices]
    indices = np.repeat(ends - degrees.cumsum(), degrees)
    indices += np.arange(len(indices))
    return indices


def check_vertex_count(count: int) -> None:
    if not 0 <= count <= MAX_VERTICES:
        raise GraphError(f"a graph has 0 to {MAX_VERTICES:,} vertices, not {count:,}")


def check_numbers(numbers: np.ndarray, num_edges: int) -> None:
    if len(numbers) and (numbers.min() < 0 or numbers.max() >= num_edges):
        raise GraphError(f"an arc has a number that is not that of one of the {num_edges:,} edges")


def _check_ends(ends: np.ndarray, num_vertices: int, role: str) -> None:
    if len(ends) and (ends.min() < 0 or ends.max() >= num_vertices):
        arc = int(((ends < 0) | (ends >= num_vertices)).argmax())
        raise GraphError(
            f"edge {arc} has the {role} {ends[arc]}, which is not one of the "
            f"{num_vertices} vertices numbered from 0"
        )


def has_infinity(weights: np.ndarray) -> bool:
    return weights.dtype.kind == "f" and bool((weights == np.inf).any())


def without_parallel_arcs(rows: Csr) -> Csr:
    """Keep the lightest of each run of equal targets in sorted rows."""
    offsets, targets, weights = rows
    rises = _rises_in_row(offsets, targets)
    if rises.all():
        return narrowed(*rows)
    repeats = np.flatnonzero(~rises)
    if weights is not None:
        weights, repeated = weights[rises], weights[repeats]
        kept_before = repeats - np.arange(1, len(repeats) + 1)
        with np.errstate(invalid="ignore"):  # a NaN wins, so that it is refused later
            np.minimum.at(weights, kept_before, repeated)
    return narrowed(offsets - np.searchsorted(repeats, offsets), targets[rises], weights)


def _rises_in_row(offsets: np.ndarray, targets: np.ndarray) -> np.ndarray:
    """For each arc, whether it starts a row or has a greater target than the one before."""
    rises = np.ones(len(targets) + 1, bool)
    np.greater(targets[1:], targets[:-1], out=rises[1:-1])
    rises[offsets] = True
    return rises[:-1]


def _offset_type(num_arcs: int) -> type:
    return np.uint32 if num_arcs < WIDE_OFFSETS_FROM else np.int64


def fits(values: np.ndarray, dtype: type | np.dtype) -> bool:
    """Whether all of `values` lie in the range of the integer type `dtype`."""
    limits = np.iinfo(dtype)
    return not len(values) or limits.min <= values.min().item() <= values.max().item() <= limits.max


def narrowed(offsets: np.ndarray, targets: np.ndarray, weights: np.ndarray | None) -> Csr:
    """Rows in the types that native code reads."""
    return Csr(
        contiguous(offsets, _offset_type(len(targets))),
        contiguous(targets, np.int32),
        None if weights is None else narrowed_weights(weights),
    )


def narrowed_weights(weights: np.ndarray) -> np.ndarray:
    narrow = weights.dtype == np.int64 and fits(weights, np.int32)
    return contiguous(weights, np.int32 if narrow else weights.dtype.type)


def contiguous(values: np.ndarray, dtype: type) -> np.ndarray:
    return np.require(values, dtype, ["C_CONTIGUOUS", "ALIGNED"])
