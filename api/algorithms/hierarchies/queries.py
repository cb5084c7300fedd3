"""What the queries of a hierarchy have in common."""

import math

import numpy as np

from ....graphs import Graph, Hierarchy, hierarchy_of
from ..distances import Width

_WIDTHS = {
    np.dtype(np.int32): Width("int", "int", 0, 2**31 - 1),
    np.dtype(np.int64): Width("int64", "int64", 0, 2**63 - 1),
    np.dtype(np.float64): Width("double", "double", 0, math.inf),
}


def usable_hierarchy(graph: Graph, schedule: object) -> Hierarchy | None:
    """A schedule is that of a plain search, so to give one is to ask for such a search."""
    return hierarchy_of(graph) if schedule is None else None


def width_for(dtype: np.dtype) -> Width:
    return _WIDTHS[dtype]


def width_of(hierarchy: Hierarchy) -> Width:
    return _WIDTHS[hierarchy.dtype]


def far_in(width: Width) -> int | float:
    """FAR in `climb.gt`."""
    return width.null if width.distance == "double" else width.null // 2
