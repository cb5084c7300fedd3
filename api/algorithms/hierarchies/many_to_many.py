"""Preparing the sweeps of `many_to_many.gt`, and whether they beat plain searches."""

from typing import Any, NamedTuple

import numpy as np

from ....graphs import Adjacency, Hierarchy, shortcuts
from ..distances import Width
from ..shipped import run_app
from .queries import width_of

LANES = 16
_ALL_ROWS_FROM = 1 / 4
"""With so many of the vertices for targets, picking the rows costs more than it saves."""
_SAMPLED_TARGETS = 256


class Sweeps(NamedTuple):
    """The first argument of an entry, and those after its limit."""

    up: Adjacency
    arguments: tuple[Any, ...]
    width: Width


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
        options = {"types": width.types, "schedule": None, "threads": threads}
        (swept,), _ = run_app("many_to_many", "above", down, core, columns, **options)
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


def share_within(hierarchy: Hierarchy, limit: float | None, threads: int | None) -> float:
    """Of the vertices, for a typical source. It comes from a fixed sample of pairs."""

    def sample() -> np.ndarray:
        turns = np.arange(LANES + _SAMPLED_TARGETS) * 0.6180339887498949 % 1
        spread = (turns * len(hierarchy.vertices)).astype(np.int32)
        return np.sort(among(hierarchy, spread[:LANES], spread[LANES:], threads)).astype(float)

    if limit is None or limit > 1e300:
        return 1
    distances = hierarchy.up.cached("sampled distances", sample)
    return int(distances.searchsorted(float(limit), "right")) / len(distances)


def swept_cost(num_vertices: int, sources: int, targets: int, core_arcs: int = 0) -> float:
    """In the time that a plain search takes for a vertex."""
    rows = num_vertices * min(targets / num_vertices, 1) ** 0.5
    climb = 2 * num_vertices**0.5 + core_arcs / 4
    return rows + sources * climb + -(-sources // LANES) * (rows + targets) / 3


def searched_cost(reached: float, sources: int, num_vertices: int) -> float:
    """Likewise. Sources that lie close together share more of their searches."""
    sharing = min(max((sources * reached / num_vertices) ** 0.2, 1), 8)
    return sources * reached / sharing


def pays(
    hierarchy: Hierarchy, sources: int, targets: int, limit: float | None, threads: int | None
) -> bool:
    count = len(hierarchy.vertices)
    if not sources or not targets:
        return False
    reached = count * share_within(hierarchy, limit, threads)
    swept = swept_cost(count, sources, targets, hierarchy.core_arcs)
    return swept < searched_cost(reached, sources, count)
