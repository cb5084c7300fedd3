"""The contraction hierarchy in an `.ogc` file: its own header, and the sections after the rest."""

import struct
from typing import NamedTuple

import numpy as np

from ...errors import GraphError
from ..arcs import Adjacency
from ..csr import Csr
from ..hierarchy import Hierarchy, checked_hierarchy

HIERARCHY_HEADER = struct.Struct("<QQQBB38x")
_WEIGHT_TYPES = {1: "<i4", 2: "<i8", 4: "<f8"}


class HierarchyHeader(NamedTuple):
    num_levels: int
    arcs_up: int
    arcs_down: int
    num_sides: int
    weight_type: int

    def sections(self, num_vertices: int) -> list[tuple[str, int]]:
        """The type and count of the vertices and the ends of the levels, and then of each side's
        offsets, targets, weights and middles."""
        if self.num_sides not in (1, 2) or self.weight_type not in _WEIGHT_TYPES:
            raise GraphError("the file is damaged: the header of its hierarchy has an unknown code")
        sections = [("<i4", num_vertices), ("<i4", self.num_levels)]
        for count in (self.arcs_up, self.arcs_down)[: self.num_sides]:
            columns = "<i4", _WEIGHT_TYPES[self.weight_type], "<i4"
            sections += [("<u4", num_vertices + 1), *((dtype, count) for dtype in columns)]
        return sections


def store_hierarchy(hierarchy: Hierarchy) -> tuple[HierarchyHeader, list[np.ndarray | None]]:
    up, *down = sides = hierarchy.sides
    counts = len(hierarchy.level_ends), up.num_arcs, down[0].num_arcs if down else 0, len(sides)
    code = next(code for code, dtype in _WEIGHT_TYPES.items() if dtype == hierarchy.dtype)
    arrays = [array for side in sides for array in (*side.rows(), side.numbers)]
    return HierarchyHeader(*counts, code), [hierarchy.vertices, hierarchy.level_ends, *arrays]


def restore_hierarchy(sections: list[np.ndarray], arcs: Adjacency) -> Hierarchy:
    vertices, level_ends, *rest = sections
    sides = [(Csr(*rest[at : at + 3]), rest[at + 3]) for at in range(0, len(rest), 4)]
    try:
        return checked_hierarchy(arcs, vertices, level_ends, sides)
    except GraphError as error:
        raise GraphError(f"the file's hierarchy is damaged: {error}") from None
