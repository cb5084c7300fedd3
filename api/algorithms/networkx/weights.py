"""The weights of a NetworkX graph, and whether ogc adds them as NetworkX would."""

from itertools import chain
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

_NUMPY_INTEGERS = frozenset(np.dtype(code).type for code in np.typecodes["AllInteger"])
_PLAIN_NUMBERS = (int, float, np.float64, np.bool_, *_NUMPY_INTEGERS)
_OPERATORS = ("__add__", "__radd__", "__lt__", "__gt__", "__eq__")


class Weights(NamedTuple):
    values: np.ndarray
    """In the order of the adjacency."""
    may_wrap: bool
    """NetworkX adds NumPy's integers in their own type, and a sum may be too large for that."""


def _is_plain(kind: type) -> bool:
    """A subclass may bring its own arithmetic, or a unit as `timedelta64` does."""
    return kind in _PLAIN_NUMBERS or any(
        all(getattr(kind, name, None) is getattr(base, name) for name in _OPERATORS)
        for base in (int, float)
    )


def weights_of(graph: nx.Graph, weight: Any) -> Weights | str:
    """A string says why ogc's sums would differ from NetworkX's."""
    edges = chain.from_iterable(row.values() for _, row in graph.adjacency())
    try:
        if graph.is_multigraph():
            values = [min(data.get(weight, 1) for data in keyed.values()) for keyed in edges]
        else:
            values = [data.get(weight, 1) for data in edges]
    except (TypeError, ValueError):
        return "the weights of parallel edges cannot be compared"
    kinds = set(map(type, values))
    if other := [kind for kind in kinds if not _is_plain(kind)]:
        return f"some weights are of type {other[0].__name__}"
    whole = [not issubclass(kind, float) for kind in kinds]
    try:
        weights = np.array(values, np.int64 if all(whole) else np.float64)
    except OverflowError:
        return "the weights are too large"
    if not weights.min(initial=0) >= 0:
        return "some weights are negative or NaN"
    longest = weights.max(initial=0).item() * len(graph)
    if not longest < (2**63 if all(whole) else 2**53 if any(whole) else 1e308):
        return "the weights are too large, or infinite"
    # NumPy adds a uint64 and a signed integer as floats, which are exact up to 2^53.
    limits = [
        2**53 if kind is np.uint64 else np.iinfo(kind).max for kind in kinds & _NUMPY_INTEGERS
    ]
    return Weights(weights, any(limit < min(longest, weights.sum(dtype=float)) for limit in limits))
