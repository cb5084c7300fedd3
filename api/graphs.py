"""What the commands use of graphs and their files."""

from ..graphs import (
    FORMATS,
    SET_FORMATS,
    Adjacency,
    Graph,
    GraphWarning,
    SetSystem,
    adjacency,
    atomic_output,
    hierarchy_of,
    kronecker,
    labels_at,
    parse_label,
    positions,
    program_arcs,
    read_amounts,
    read_vertices,
    road,
    split_suffixes,
)
from ..graphs.access import without_numbers
from ..graphs.edges import count_edges
from ..graphs.formats import Options, advising_flags, read_graph, read_pairs, read_sets
from ..graphs.formats.output import parquet_bytes
from ..graphs.formats.registry import WRITERS

__all__ = [
    "FORMATS",
    "SET_FORMATS",
    "WRITERS",
    "Adjacency",
    "Graph",
    "GraphWarning",
    "Options",
    "SetSystem",
    "adjacency",
    "advising_flags",
    "atomic_output",
    "count_edges",
    "hierarchy_of",
    "kronecker",
    "labels_at",
    "parquet_bytes",
    "parse_label",
    "positions",
    "program_arcs",
    "read_amounts",
    "read_graph",
    "read_pairs",
    "read_sets",
    "read_vertices",
    "road",
    "split_suffixes",
    "without_numbers",
]
