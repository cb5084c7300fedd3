"""The one place that builds compressed sparse rows.

Whatever leaves this module has offsets that rise from 0 to the number of arcs, and targets that
are vertices and rise strictly within a row. Native code relies on that and checks nothing.
"""

from typing import NamedTuple

import numpy as np

from ..errors import GraphError

MAX_VERTICES = 2**31 - 1
MAX_ARCS = 2**40
# A graph with this many arcs or more has int64 offsets instead of uint32.
WIDE_OFFSETS_FROM = 2**32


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
    check_vertex_count(num_vertices)
    _check_ends(sources, num_vertices, "source")
    _check_ends(targets, num_vertices, "target")
    if weights is not None and _has_infinity(weights):
        finite = weights != np.inf
        sources, targets, weights = sources[finite], targets[finite], weights[finite]
    if both_ways:
        sources, targets = np.concatenate([sources, targets]), np.concatenate([targets, sources])
        weights = None if weights is None else np.concatenate([weights, weights])
    if len(sources) == 0:
        no_weights = None if weights is None else weights.copy()
        return _narrowed(np.zeros(num_vertices + 1, np.uint32), targets.copy(), no_weights)

    vertex_bits = (num_vertices - 1).bit_length()
    if weights is None or 2 * vertex_bits + _bits_to_pack(weights) < 64:
        sources, targets, weights = _sort_packed(sources, targets, weights, vertex_bits)
    else:
        sources, targets, weights = _sort_by_index(sources, targets, weights)
    return _narrowed(_offsets_of(sources, num_vertices), targets, weights)


def from_rows(offsets: np.ndarray, targets: np.ndarray, weights: np.ndarray | None = None) -> Csr:
    """Check rows and put them in order. The result may share memory with the arguments."""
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

    in_order = np.ones(len(targets) + 1, bool)
    np.greater(targets[1:], targets[:-1], out=in_order[1:-1])
    in_order[offsets] = True
    if in_order.all() and (weights is None or not _has_infinity(weights)):
        return _narrowed(offsets, targets, weights)
    return from_arcs(num_vertices, sources_of(offsets), targets, weights)


def without_arcs(rows: Csr, dropped: np.ndarray) -> Csr:
    """The rows less the arcs at the ascending indices `dropped`."""
    offsets = rows.offsets - np.searchsorted(dropped, rows.offsets)
    weights = None if rows.weights is None else np.delete(rows.weights, dropped)
    return _narrowed(offsets, np.delete(rows.targets, dropped), weights)


def sources_of(offsets: np.ndarray, first: int = 0) -> np.ndarray:
    """The source of each arc, where the first of the rows belongs to the vertex `first`."""
    vertices = np.arange(first, first + len(offsets) - 1, dtype=np.int32)
    return np.repeat(vertices, np.diff(offsets))


def check_vertex_count(count: int) -> None:
    if not 0 <= count <= MAX_VERTICES:
        raise GraphError(f"a graph has 0 to {MAX_VERTICES:,} vertices, not {count:,}")


def _check_ends(ends: np.ndarray, num_vertices: int, role: str) -> None:
    if len(ends) and (ends.min() < 0 or ends.max() >= num_vertices):
        arc = int(((ends < 0) | (ends >= num_vertices)).argmax())
        raise GraphError(
            f"edge {arc} has the {role} {ends[arc]}, which is not one of the "
            f"{num_vertices} vertices numbered from 0"
        )


def _has_infinity(weights: np.ndarray) -> bool:
    return weights.dtype.kind == "f" and bool((weights == np.inf).any())


def _bits_to_pack(weights: np.ndarray) -> int:
    if weights.dtype.kind == "f":
        return 64
    return (int(weights.max()) - int(weights.min())).bit_length()


def _sort_packed(
    sources: np.ndarray, targets: np.ndarray, weights: np.ndarray | None, vertex_bits: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray | None]:
    """Sort each arc as one word: NumPy's vectorised sort is many times faster than an argsort."""
    keys = sources.astype(np.int64)
    keys <<= vertex_bits
    keys |= targets
    if weights is None:
        keys.sort()
    else:
        weight_bits, lightest = _bits_to_pack(weights), weights.min()
        keys <<= weight_bits
        keys += weights
        keys -= lightest
        keys.sort()
        weights = _low_bits(keys, weight_bits, weights.dtype)
        weights += lightest
        keys >>= weight_bits
    first = _differs_from_previous(keys)
    if not first.all():
        keys, weights = keys[first], None if weights is None else weights[first]
    targets = _low_bits(keys, vertex_bits, np.dtype(np.int32))
    keys >>= vertex_bits
    return keys, targets, weights


def _low_bits(keys: np.ndarray, bits: int, dtype: np.dtype) -> np.ndarray:
    return np.bitwise_and(keys, (1 << bits) - 1, out=np.empty(len(keys), dtype), casting="unsafe")


def _sort_by_index(
    sources: np.ndarray, targets: np.ndarray, weights: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """A radix sort with two digits, for arcs that do not fit in a word."""
    if (targets[1:] >= targets[:-1]).all():  # as in a transposition
        order = _stable_order(sources)
    else:
        order = _stable_order(targets)
        order = order[_stable_order(sources[order])]
    sources, targets, weights = sources[order], targets[order], weights[order]
    first = _differs_from_previous(sources) | _differs_from_previous(targets)
    if first.all():
        return sources, targets, weights
    with np.errstate(invalid="ignore"):  # a NaN wins, so that it is refused later
        lightest = np.minimum.reduceat(weights, np.flatnonzero(first))
    return sources[first], targets[first], lightest


def _stable_order(vertices: np.ndarray) -> np.ndarray:
    if len(vertices) > 2**32:
        return np.argsort(vertices, kind="stable")
    keys = vertices.astype(np.int64)
    keys <<= 32
    keys |= np.arange(len(keys), dtype=np.uint32)
    keys.sort()
    keys &= 2**32 - 1
    return keys


def _differs_from_previous(values: np.ndarray) -> np.ndarray:
    differs = np.ones(len(values), bool)
    np.not_equal(values[1:], values[:-1], out=differs[1:])
    return differs


def _offsets_of(sorted_sources: np.ndarray, num_vertices: int) -> np.ndarray:
    num_arcs = len(sorted_sources)
    starts = np.flatnonzero(_differs_from_previous(sorted_sources))
    rows_per_start = np.diff(sorted_sources[starts], prepend=-1, append=num_vertices)
    return np.repeat(np.append(starts, num_arcs).astype(_offset_type(num_arcs)), rows_per_start)


def _offset_type(num_arcs: int) -> type:
    return np.uint32 if num_arcs < WIDE_OFFSETS_FROM else np.int64


def fits(values: np.ndarray, dtype: type | np.dtype) -> bool:
    """Whether all of `values` lie in the range of the integer type `dtype`."""
    limits = np.iinfo(dtype)
    return not len(values) or limits.min <= values.min().item() <= values.max().item() <= limits.max


def _narrowed(offsets: np.ndarray, targets: np.ndarray, weights: np.ndarray | None) -> Csr:
    if weights is not None:
        narrow = weights.dtype == np.int64 and fits(weights, np.int32)
        weights = _native(weights, np.int32 if narrow else weights.dtype.type)
    return Csr(_native(offsets, _offset_type(len(targets))), _native(targets, np.int32), weights)


def _native(values: np.ndarray, dtype: type) -> np.ndarray:
    return np.require(values, dtype, ["C_CONTIGUOUS", "ALIGNED"])
