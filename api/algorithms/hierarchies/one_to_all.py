"""The distances to all vertices, by `one_to_all.gt`."""

import numpy as np

from ....graphs import Hierarchy
from ....runtime.native import Block
from ...running.stats import Stats
from ..shipped import run_app
from .many_to_many import share_within
from .queries import width_of

_VERTICES_PER_SOURCE = 256
"""With more sources, their climb takes as long as a plain search."""
_LEAST_SHARE = 1 / 6
"""A plain search that reaches fewer of the vertices is over before a sweep would be."""


def pays(hierarchy: Hierarchy, sources: int, limit: float | None, threads: int | None) -> bool:
    if not 1 <= sources <= max(len(hierarchy.vertices) // _VERTICES_PER_SOURCE, 1):
        return False
    return share_within(hierarchy, limit, threads) >= _LEAST_SHARE


def sweep(
    hierarchy: Hierarchy, sources: int | np.ndarray, limit: float | None, threads: int | None
) -> tuple[Block, Stats]:
    width, ranks = width_of(hierarchy), hierarchy.ranks
    (held,), stats = run_app(
        "one_to_all",
        "sweep",
        *(hierarchy.up, hierarchy.down, hierarchy.level_ends, ranks),
        *(ranks[np.atleast_1d(sources)], width.bound(limit)),
        types=width.types,
        schedule=None,
        threads=threads,
    )
    return held, stats
