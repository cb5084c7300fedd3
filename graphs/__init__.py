"""Graphs, their file formats and generators. Importing this package loads only NumPy."""

from .access import (
    adjacency,
    labels_at,
    parse_label,
    position,
    positions,
    require_nonnegative,
    with_coords,
)
from .adjacency import Adjacency
from .formats import FORMATS, GraphWarning, load
from .generators import kronecker, road
from .graph import Graph

__all__ = [
    "FORMATS",
    "Adjacency",
    "Graph",
    "GraphWarning",
    "adjacency",
    "kronecker",
    "labels_at",
    "load",
    "parse_label",
    "position",
    "positions",
    "require_nonnegative",
    "road",
    "with_coords",
]
