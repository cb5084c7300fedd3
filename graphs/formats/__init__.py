"""File formats: `source` and `output` do the I/O, and `registry` lists a module for each family."""

from .compression import split_suffixes
from .coord_files import read_coords
from .files import load, save
from .output import atomic_output
from .progress import watch_reading
from .registry import FORMATS
from .set_files import SET_FORMATS, load_sets
from .vertex_lists import read_vertices
from .warning import GraphWarning

__all__ = [
    "FORMATS",
    "SET_FORMATS",
    "GraphWarning",
    "atomic_output",
    "load",
    "load_sets",
    "read_coords",
    "read_vertices",
    "save",
    "split_suffixes",
    "watch_reading",
]
