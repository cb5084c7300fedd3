"""Preparing the sweeps of `many_to_many.gt`."""

from typing import Any, NamedTuple

import numpy as np

from ....graphs import Adjacency, Hierarchy, shortcuts
from ..distances import Width
from ..shipped import run_app
from .queries import width_of

LANES = 16
_ALL_ROWS_FROM = 1 / 4
"""With so many of the vertices for targets, picking the rows costs more than it saves."""


class Sweeps(NamedTuple):
    """The first argument of an entry, and those after its limit."""

    up: Adjacency
    arguments: tuple[Any, ...]
    width: Width


def above(
    hierarchy: Hierarchy, side: Adjacency, top: int, ranks: np.ndarray | int, threads: int | None
) -> np.ndarray:
    """The ascending ranks that `side` leads to from these, as far as the first `top`."""
    options = {"types": width_of(hierarchy).types, "schedule": None, "threads": threads}
    return run_app("many_to_many", "above", side, top, ranks, **options)[0][0]


def towards(
    hierarchy: Hierarchy, targets: np.ndarray, threads: int | None, *, reverse: bool = False
) -> Sweeps:
    """`reverse` goes against the edges."""
    up, down = (hierarchy.down, hierarchy.up) if reverse else (hierarchy.up, hierarchy.down)
    width, core, count = width_of(hierarchy), hierarchy.core, len(hierarchy.vertices)
    columns = hierarchy.ranks[targets]
    if len(targets) >= _ALL_ROWS_FROM * count:
        row_of = np.arange(count, dtype=np.int32)
    else:
        swept = above(hierarchy, down, core, columns, threads)
        row_of = np.full(count, -1, np.int32)
        row_of[swept] = np.arange(count := len(swept))
        core, columns = int(swept.searchsorted(core)), row_of[columns]
        down = shortcuts.between(down, swept, row_of, core)
    return Sweeps(up, (down, hierarchy.ranks, row_of, core, count, columns), width)


def among(
    hierarchy: Hierarchy, sources: np.ndarray, targets: np.ndarray, threads: int | None
) -> np.ndarray:
    """A flat matrix of doubles, or of int64 for such a hierarchy. No path is the largest."""
    up, arguments, width = towards(hierarchy, targets, threads)
    types = (*width.types, ("Cell", "int64" if width.distance == "int64" else "double"))
    values = up, sources, 0, width.null, *arguments
    (cells,), _ = run_app(
        "many_to_many", "dense", *values, types=types, schedule=None, threads=threads
    )
    return np.asarray(cells)
