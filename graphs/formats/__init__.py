"""File formats: `source` and `output` do the I/O, and `registry` lists a module for each family."""

from .files import load, read_coords, save
from .options import GraphWarning
from .registry import FORMATS

__all__ = ["FORMATS", "GraphWarning", "load", "read_coords", "save"]
