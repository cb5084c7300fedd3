"""ogc compiles ordered graph algorithms to parallel native code."""

# The subpackages lie beside this folder in the source tree, and inside it once installed.
# pyright: reportMissingImports=false

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

if _TYPE_CHECKING:
    from .api.cores import kcore
    from .api.covers import set_cover
    from .api.matrix.whole import distance_matrix
    from .api.program import Program, compile
    from .api.routes import astar, ppsp
    from .api.schedules import Schedule
    from .api.shortest_paths import sssp, wbfs
    from .api.tuning import tune
    from .errors import CompileError, Error, ExecutionError, GraphError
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
    "distance_matrix",
    "kcore",
    "load",
    "load_sets",
    "ppsp",
    "set_cover",
    "sssp",
    "tune",
    "wbfs",
]

_NAMES_BY_MODULE = {
    ".api.cores": ("kcore",),
    ".api.covers": ("set_cover",),
    ".api.matrix.whole": ("distance_matrix",),
    ".api.program": ("Program", "compile"),
    ".api.routes": ("astar", "ppsp"),
    ".api.schedules": ("Schedule",),
    ".api.shortest_paths": ("sssp", "wbfs"),
    ".api.tuning": ("tune",),
    ".errors": ("CompileError", "Error", "ExecutionError", "GraphError"),
    ".graphs": ("Graph", "load", "load_sets"),
}


def __getattr__(name: str) -> object:
    """Each name loads on first use, since every `import networkx` imports this package too."""
    for module, names in _NAMES_BY_MODULE.items():
        if name in names:
            return globals().setdefault(name, getattr(_import_module(module, __name__), name))
    raise AttributeError(f"module 'ogc' has no attribute '{name}'")


def __dir__() -> list[str]:
    return [*__all__, *(name for name in globals() if name.startswith("__"))]
