"""The types in which the shipped searches hold distances, from the narrowest that may do."""

import math
import numbers
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from ...errors import GraphError, NumberOverflow
from ...graphs import Adjacency, Graph, adjacency, require_nonnegative
from ...graphs.lazy import cached_property
from ...runtime.native import Block
from .shipped import Aliases

T = TypeVar("T")

_WEIGHT_TYPES = {"i4": "int", "i8": "int64", "f4": "float", "f8": "double"}
_NARROW_UP_TO_WEIGHT = 2**26


@dataclass(frozen=True)
class Width:
    """A distance d is held as `origin + d`, and `null` stands for unreachable."""

    weight: str
    distance: str
    origin: int
    null: int | float

    @cached_property
    def types(self) -> Aliases:
        return ("Weight", self.weight), ("Distance", self.distance)

    def bound(self, limit: float | None) -> int | float:
        if limit is None or limit == math.inf:
            return self.null
        return (
            limit if self.distance == "double" else min(self.origin + math.floor(limit), self.null)
        )

    def exact(self, held: int | float) -> int | float:
        return math.inf if held == self.null else held - self.origin

    def exact_array(self, held: np.ndarray) -> np.ndarray:
        """Meaningless where `held` is null."""
        return held.view(np.uint64) ^ np.uint64(2**63) if self.origin else held

    def floats(self, held: Block, threads: int) -> np.ndarray:
        if self.distance == "double":
            return np.asarray(held)
        return held.as_doubles(self.origin, threads)


def weight_type(arcs: Adjacency) -> str:
    return "int" if arcs.weights is None else _WEIGHT_TYPES[arcs.weights.dtype.str[1:]]


def adds_exactly(arcs: Adjacency) -> bool:
    """Whether a route's length is the same in whatever order its weights are added."""
    if weight_type(arcs) == "int":
        return True
    return arcs.has_whole_weights and arcs.weight_range[1] * arcs.num_vertices < 2**50


def _widths(arcs: Adjacency) -> list[Width]:
    weight = weight_type(arcs)
    real = Width(weight, "double", 0, math.inf)
    if weight == "int":
        wide = Width(weight, "int64", 0, 2**63 - 1)
        narrow = arcs.weight_range[1] <= _NARROW_UP_TO_WEIGHT
        return [Width(weight, "int", 0, 2**31 - 1), wide] if narrow else [wide]
    # Starting from the least int64 leaves room for 2^63 - 1, and for relaxations that lose.
    return [Width(weight, "int64", -(2**63), 2**63 - 1), real] if weight == "int64" else [real]


def widening(graph: Graph, search: Callable[[Width], T]) -> T:
    """Run a search, and again in a wider type if a distance overflows."""

    def widths() -> list[Width]:
        require_nonnegative(graph)
        return _widths(arcs)

    arcs = adjacency(graph)
    *narrower, widest = arcs.cached(Width, widths)
    for width in narrower:
        try:  # `suppress` would add a twentieth to a small call
            return search(width)
        except NumberOverflow:
            continue
    return search(widest)


def check_limit(limit: object) -> None:
    if limit is not None and not (isinstance(limit, numbers.Real) and float(limit) >= 0):
        raise GraphError(f"limit must be a number that is not negative, not {limit!r}")
