"""The arcs of a graph as native code reads them, and the variants that algorithms ask for."""

from collections.abc import Callable, Hashable, Iterator
from functools import partial
from itertools import count, pairwise
from typing import Any, TypeVar

import numpy as np
from numpy.typing import DTypeLike

from ..errors import GraphError
from . import csr
from .arrays import frozen
from .sorting import equals_its_transpose

_T = TypeVar("_T")
_LIGHT_GRAPHS_KEPT = 3


class Adjacency:
    """Immutable compressed sparse rows over the vertices 0 to `num_vertices` - 1.

    `offsets` is uint32 or int64. `targets` is int32 and rises within each row, strictly so in a
    graph's `adjacency`. `weights` is int32, int64, float32, float64 or None. `symmetric` says that
    the arcs are known to equal their transpose, weights and numbers included; `transposed` may find
    that out and set it.

    `numbers` is None, or the int32 number of each arc's edge. They are below `num_edges`, which
    stays as it is where arcs are dropped, and is 0 without numbers. `shares_numbers` says that two
    arcs may have one number, as the two ways of an undirected edge do.
    """

    __slots__ = (
        "__weakref__",
        "_cache",
        "num_edges",
        "numbers",
        "offsets",
        "shares_numbers",
        "symmetric",
        "targets",
        "weights",
    )

    def __init__(
        self,
        rows: csr.Csr,
        *,
        symmetric: bool = False,
        numbers: np.ndarray | None = None,
        num_edges: int = 0,
        shares_numbers: bool = False,
    ) -> None:
        """Take over the arrays unchecked, so they must come from `csr` or from native code."""
        self.offsets = frozen(rows.offsets)
        self.targets = frozen(rows.targets)
        self.weights = None if rows.weights is None else frozen(rows.weights)
        self.symmetric = symmetric
        self.numbers = None if numbers is None else frozen(numbers)
        self.num_edges = num_edges
        self.shares_numbers = shares_numbers
        # None stands for `self` here: a cycle would keep gigabytes alive until a collection.
        self._cache: dict[Hashable, Any] = {}

    @property
    def num_vertices(self) -> int:
        return len(self.offsets) - 1

    @property
    def num_arcs(self) -> int:
        return len(self.targets)

    @property
    def num_self_loops(self) -> int:
        return len(self._self_loops())

    @property
    def weight_range(self) -> tuple[int | float, int | float]:
        """The least and the greatest weight; both are NaN if any weight is."""
        weights = self.weights
        if weights is None or not len(weights):
            return 1, 1
        return self.cached("range", lambda: (weights.min().item(), weights.max().item()))

    @property
    def has_whole_weights(self) -> bool:
        weights = self.weights
        if weights is None or weights.dtype.kind != "f":
            return True
        pieces = (weights[first : first + 2**16] for first in range(0, len(weights), 2**16))
        return self.cached("whole", lambda: all((piece % 1 == 0).all() for piece in pieces))

    def rows(self) -> csr.Csr:
        return csr.Csr(self.offsets, self.targets, self.weights)

    def transposed(self) -> "Adjacency":
        """Every arc reversed."""
        return self if self.symmetric else self.cached("transposed", self._transpose) or self

    def worth_transposing(self) -> bool:
        """For a query that can do without: true if that is free, or from the second asking on."""
        return self.symmetric or "transposed" in self._cache or self._asked_before("transposed")

    def light_arcs(self, heaviest: int) -> "Adjacency | None":
        """Those up to a weight, and perhaps a few more, if they are few and none is negative.

        They are there from the second asking on. The latest few such graphs are kept.
        """
        weights = self.weights
        if weights is None or not self.weight_range[0] >= 0:
            return None
        kept: tuple[tuple[int, Adjacency | None], ...] = self._cache.get("light", ())
        for limit, light in kept:
            if limit == heaviest or (light and heaviest < limit <= 1.125 * heaviest):
                return light
        if not self._asked_before(("light", heaviest)):
            return None
        rows = csr.light_arcs(self.rows(), heaviest, self.num_arcs // 4)
        light = rows and self._derived(rows, lambda numbers: numbers[weights <= heaviest])
        self._cache["light"] = ((heaviest, light), *kept[: _LIGHT_GRAPHS_KEPT - 1])
        return light

    def without_self_loops(self) -> "Adjacency":
        loops = self._self_loops()
        return self.cached("loopless", lambda: self._without(loops)) if len(loops) else self

    def simple_undirected(self) -> "Adjacency":
        """Every arc in both directions, and no self loops. The weights mean nothing."""
        if self.symmetric:
            return self.without_self_loops()
        return self.cached("simple", self._simplify) or self

    def both_ways(self) -> "Adjacency":
        """Every arc in both directions, with the lighter weight of the two."""
        if self.symmetric:
            return self
        return Adjacency(self._mirrored(self.weights), symmetric=True)

    def with_reverses(self) -> "Adjacency":
        """Every arc both ways, so two opposite arcs become parallel ones. Only for peeling."""
        return self.cached("doubled", lambda: Adjacency(csr.with_reverses(self.rows())))

    def weights_as(self, dtype: DTypeLike) -> np.ndarray:
        """The weights in the given type; ones if there are none."""
        wanted = np.dtype(dtype)
        if self.weights is not None and self.weights.dtype == wanted:
            return self.weights
        return self.cached(("weights", wanted.str), lambda: frozen(self._convert(wanted)))

    def first_negative_arc(self) -> int | None:
        """The index of the first arc whose weight is negative or NaN."""
        weights = self.weights
        if weights is None or self.weight_range[0] >= 0:
            return None
        return self.cached("negative", lambda: int((weights >= 0).argmin()))

    def source_of(self, arc: int) -> int:
        return int(np.searchsorted(self.offsets, self.offsets.dtype.type(arc), side="right")) - 1

    def slices(self, arcs_each: int = 1 << 18) -> Iterator[tuple[np.ndarray, slice]]:
        """Runs of whole rows, small enough for the cache: each arc's source, and the arcs."""
        marks = np.arange(0, self.num_arcs, arcs_each, dtype=self.offsets.dtype)
        cuts = np.searchsorted(self.offsets, marks, side="right") - 1
        rows = [*dict.fromkeys(cuts.tolist()), self.num_vertices]
        for first, end in pairwise(rows):
            offsets = self.offsets[first : end + 1]
            yield csr.sources_of(offsets, first), slice(int(offsets[0]), int(offsets[-1]))

    def __repr__(self) -> str:
        return f"<Adjacency: {self.num_vertices:,} vertices, {self.num_arcs:,} arcs>"

    def __reduce__(self) -> tuple[Any, ...]:
        numbering = self.numbers, self.num_edges, self.shares_numbers
        return _unpickle, (*self.rows(), self.symmetric, *numbering)

    def cached(self, key: Hashable, compute: Callable[[], _T]) -> _T:
        """What follows from the arcs alone. Threads that race may both compute it, but they all
        get the same object."""
        if key not in self._cache:
            self._cache.setdefault(key, compute())
        return self._cache[key]

    def _asked_before(self, key: Hashable) -> bool:
        return next(self.cached(("asked", key), count)) > 0

    def _derived(
        self,
        rows: csr.Csr,
        carry: Callable[[np.ndarray], np.ndarray | None],
        symmetric: bool = False,
    ) -> "Adjacency":
        """Other arcs of the same edges. `carry` does to the numbers what was done to the arcs."""
        return Adjacency(
            rows,
            symmetric=symmetric,
            numbers=None if self.numbers is None else carry(self.numbers),
            num_edges=self.num_edges,
            shares_numbers=self.shares_numbers,
        )

    def _without(self, dropped: np.ndarray) -> "Adjacency":
        rows = csr.without_arcs(self.rows(), dropped)
        return self._derived(rows, lambda numbers: np.delete(numbers, dropped), self.symmetric)

    def _self_loops(self) -> np.ndarray:
        def find() -> np.ndarray:
            found = [
                np.flatnonzero(sources == self.targets[arcs]) + arcs.start
                for sources, arcs in self.slices()
            ]
            return np.concatenate([np.empty(0, np.int64), *found])

        return self.cached("loops", find)

    def _transpose(self) -> "Adjacency | None":
        is_mirrored = partial(equals_its_transpose, self.offsets, self.targets)
        if (self.numbers is None or is_mirrored(self.numbers)) and is_mirrored(self.weights):
            self.symmetric = True
            return None
        sources = csr.sources_of(self.offsets)
        reverse = partial(csr.with_parallel_arcs, self.num_vertices, self.targets, sources)
        return self._derived(reverse(self.weights), lambda numbers: reverse(numbers).weights)

    def _mirrored(self, weights: np.ndarray | None) -> csr.Csr:
        sources = csr.sources_of(self.offsets)
        return csr.from_arcs(self.num_vertices, sources, self.targets, weights, both_ways=True)

    def _simplify(self) -> "Adjacency | None":
        mirrored = Adjacency(self._mirrored(None), symmetric=True)
        if mirrored.num_arcs == self.num_arcs and not self.num_self_loops:
            return None
        return mirrored.without_self_loops()

    def _convert(self, wanted: np.dtype) -> np.ndarray:
        if self.weights is None:
            return np.ones(self.num_arcs, wanted)
        with np.errstate(invalid="ignore", over="ignore"):
            converted = self.weights.astype(wanted)
        if wanted.kind == "f":
            changed = np.isinf(converted) & ~np.isinf(self.weights)
        else:
            # The cast saturates on some processors, and 2**63 - 1 equals 2.0**63 to NumPy.
            changed = (converted != self.weights) | (self.weights >= np.iinfo(wanted).max + 1)
        if changed.any():
            raise GraphError(
                f"the edge weight {self.weights[changed.argmax()]} cannot be held in {wanted}"
            )
        return converted


def _unpickle(
    offsets: np.ndarray,
    targets: np.ndarray,
    weights: np.ndarray | None,
    symmetric: bool,
    numbers: np.ndarray | None = None,
    num_edges: int = 0,
    shares_numbers: bool = False,
) -> Adjacency:
    # With out-of-band pickling the buffers still belong to someone else.
    rows = offsets.copy(), targets.copy(), None if weights is None else weights.copy()
    csr.check_rows(*rows)
    if numbers is not None:
        numbers = numbers.copy()
        csr.check_numbers(numbers, num_edges)
    return Adjacency(
        csr.narrowed(*rows),
        symmetric=symmetric,
        numbers=numbers,
        num_edges=num_edges,
        shares_numbers=shares_numbers,
    )
