"""File formats: `source` and `output` do the I/O, and `registry` lists a module for each family."""

from ..warning import GraphWarning
from .advice import advising_flags
from .amount_files import read_amounts
from .compression import split_suffixes
from .coord_files import read_coords
from .files import load, read_graph, save
from .frame_tables import read_frame
from .options import Options
from .output import atomic_output
from .pair_files import read_pairs
from .progress import watch_reading
from .registry import FORMATS
from .set_files import SET_FORMATS, load_sets, read_sets
from .vertex_lists import read_vertices

__all__ = [
    "FORMATS",
    "SET_FORMATS",
    "GraphWarning",
    "Options",
    "advising_flags",
    "atomic_output",
    "load",
    "load_sets",
    "read_amounts",
    "read_coords",
    "read_frame",
    "read_graph",
    "read_pairs",
    "read_sets",
    "read_vertices",
    "save",
    "split_suffixes",
    "watch_reading",
]
