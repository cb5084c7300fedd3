"""Graphs, their file formats and generators. Importing this package loads only NumPy."""

from . import formats
from .access import (
    adjacency,
    by_vertex,
    labels_at,
    parse_label,
    position,
    positions,
    require_nonnegative,
    unlabelled,
    with_coords,
)
from .arcs import Adjacency
from .csr import from_rows
from .formats import (
    FORMATS,
    SET_FORMATS,
    GraphWarning,
    atomic_output,
    load,
    load_sets,
    read_vertices,
    split_suffixes,
    watch_reading,
)
from .generators import kronecker, road
from .graph import Files as _Files
from .graph import Graph
from .sets import SetSystem, as_set_system

Graph._files = _Files(formats.read_coords, formats.save)

__all__ = [
    "FORMATS",
    "SET_FORMATS",
    "Adjacency",
    "Graph",
    "GraphWarning",
    "SetSystem",
    "adjacency",
    "as_set_system",
    "atomic_output",
    "by_vertex",
    "from_rows",
    "kronecker",
    "labels_at",
    "load",
    "load_sets",
    "parse_label",
    "position",
    "positions",
    "read_vertices",
    "require_nonnegative",
    "road",
    "split_suffixes",
    "unlabelled",
    "watch_reading",
    "with_coords",
]
