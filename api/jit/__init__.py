"""`@ogc.jit`: programs that are written as Python functions."""

from ...frontend.python.vocabulary import Queue, Vertex, apply, prange
from .function import JitFunction, jit

__all__ = ["JitFunction", "Queue", "Vertex", "apply", "jit", "prange"]
