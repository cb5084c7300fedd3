"""Graphs, their file formats and generators. Importing this package loads only NumPy."""

from . import formats
from .access import (
    adjacency,
    arcs_along,
    as_graph,
    by_vertex,
    edge_table,
    edges_along,
    graph_of_arcs,
    hierarchy_of,
    labels_at,
    labels_of,
    multigraph,
    parse_label,
    position,
    positions,
    program_arcs,
    require_nonnegative,
    unlabelled,
    with_coords,
    with_hierarchy,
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
    read_amounts,
    read_vertices,
    split_suffixes,
    watch_reading,
)
from .generators import kronecker, road
from .graph import Formats as _Formats
from .graph import Graph
from .hierarchy import Hierarchy
from .labels import Labels, RangeLabels
from .sets import SetSystem, as_set_system

Graph._formats = _Formats(formats.read_coords, formats.read_frame, formats.save)

__all__ = [
    "FORMATS",
    "SET_FORMATS",
    "Adjacency",
    "Graph",
    "GraphWarning",
    "Hierarchy",
    "Labels",
    "RangeLabels",
    "SetSystem",
    "adjacency",
    "arcs_along",
    "as_graph",
    "as_set_system",
    "atomic_output",
    "by_vertex",
    "edge_table",
    "edges_along",
    "from_rows",
    "graph_of_arcs",
    "hierarchy_of",
    "kronecker",
    "labels_at",
    "labels_of",
    "load",
    "load_sets",
    "multigraph",
    "parse_label",
    "position",
    "positions",
    "program_arcs",
    "read_amounts",
    "read_vertices",
    "require_nonnegative",
    "road",
    "split_suffixes",
    "unlabelled",
    "watch_reading",
    "with_coords",
    "with_hierarchy",
]
