"""The distances to all vertices, by `one_to_all.gt`."""

import numpy as np

from ....graphs import Hierarchy
from ....runtime.native import Block
from ...running.stats import Stats, without_schedule
from ..shipped import run_app
from .queries import width_of


def sweep(
    hierarchy: Hierarchy, sources: int | np.ndarray, limit: float | None, threads: int | None
) -> tuple[Block, Stats]:
    width, ranks = width_of(hierarchy), hierarchy.ranks
    starts = ranks.item(sources) if isinstance(sources, int) else ranks[sources]
    (held,), stats = run_app(
        "one_to_all",
        "sweep",
        *(hierarchy.up, hierarchy.down, hierarchy.level_ends, ranks),
        *(starts, width.bound(limit)),
        types=width.types,
        schedule=None,
        threads=threads,
    )
    return held, without_schedule(stats)
