"""ogc compiles ordered graph algorithms to parallel native code."""

# The subpackages lie beside this folder in the source tree, and inside it once installed.
# pyright: reportMissingImports=false

from .api.cores import kcore
from .api.covers import set_cover
from .api.program import Program, compile
from .api.routes import astar, ppsp
from .api.shortest_paths import sssp, wbfs
from .api.tuning import tune
from .errors import CompileError, Error, ExecutionError, GraphError
from .frontend.schedule import Schedule
from .graphs import Graph, load, load_sets

__all__ = [
    "CompileError",
    "Error",
    "ExecutionError",
    "Graph",
    "GraphError",
    "Program",
    "Schedule",
    "astar",
    "compile",
    "kcore",
    "load",
    "load_sets",
    "ppsp",
    "set_cover",
    "sssp",
    "tune",
    "wbfs",
]
