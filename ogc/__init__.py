"""ogc compiles ordered graph algorithms to parallel native code."""

# The subpackages lie beside this folder in the source tree, and inside it once installed.
# pyright: reportMissingImports=false

from .api.program import Program, compile
from .api.shortest_paths import sssp
from .errors import CompileError, Error, ExecutionError, GraphError
from .frontend.schedule import Schedule
from .graphs import Graph, load

__all__ = [
    "CompileError",
    "Error",
    "ExecutionError",
    "Graph",
    "GraphError",
    "Program",
    "Schedule",
    "compile",
    "load",
    "sssp",
]
