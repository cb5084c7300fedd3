"""ogc compiles ordered graph algorithms to parallel native code."""

# The subpackages lie beside this folder in the source tree, and inside it once installed.
# pyright: reportMissingImports=false

import os as _os
import sys as _sys
from contextlib import suppress as _suppress
from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

if _TYPE_CHECKING:
    from . import csgraph as csgraph  # `import *` leaves it out, lest it hide that of SciPy
    from . import graphs
    from .api.algorithms.centralities.accessibility import Accessibility, accessibility
    from .api.algorithms.centralities.betweenness import Betweenness, betweenness
    from .api.algorithms.centralities.closeness import Closeness, closeness
    from .api.algorithms.cores import Cores, kcore
    from .api.algorithms.covers import Cover, set_cover
    from .api.algorithms.hierarchies.contraction import contract
    from .api.algorithms.matrix.whole import distance_matrix
    from .api.algorithms.pairs import Routes, routes
    from .api.algorithms.routes import Route, astar, ppsp
    from .api.algorithms.shortest_paths import ShortestPaths, sssp, wbfs
    from .api.jit import JitFunction, Queue, Vertex, apply, jit, prange
    from .api.running.program import Program, compile
    from .api.running.schedules import Schedule
    from .api.running.stats import Stats
    from .api.tuning import Trial, Tuning, tune
    from .errors import CompileError, Error, ExecutionError, GraphError
    from .graphs import Graph, GraphWarning, SetSystem, load, load_sets

    __version__: str

__all__ = [
    "Accessibility",
    "Betweenness",
    "Closeness",
    "CompileError",
    "Cores",
    "Cover",
    "Error",
    "ExecutionError",
    "Graph",
    "GraphError",
    "GraphWarning",
    "JitFunction",
    "Program",
    "Queue",
    "Route",
    "Routes",
    "Schedule",
    "SetSystem",
    "ShortestPaths",
    "Stats",
    "Trial",
    "Tuning",
    "Vertex",
    "accessibility",
    "apply",
    "astar",
    "betweenness",
    "closeness",
    "compile",
    "contract",
    "distance_matrix",
    "graphs",
    "jit",
    "kcore",
    "load",
    "load_sets",
    "ppsp",
    "prange",
    "routes",
    "set_cover",
    "sssp",
    "tune",
    "wbfs",
]

_NAMES_BY_MODULE = {
    ".api.algorithms.centralities.accessibility": ("Accessibility", "accessibility"),
    ".api.algorithms.centralities.betweenness": ("Betweenness", "betweenness"),
    ".api.algorithms.centralities.closeness": ("Closeness", "closeness"),
    ".api.algorithms.cores": ("Cores", "kcore"),
    ".api.algorithms.covers": ("Cover", "set_cover"),
    ".api.algorithms.hierarchies.contraction": ("contract",),
    ".api.algorithms.matrix.whole": ("distance_matrix",),
    ".api.algorithms.pairs": ("Routes", "routes"),
    ".api.jit": ("JitFunction", "Queue", "Vertex", "apply", "jit", "prange"),
    ".api.running.program": ("Program", "compile"),
    ".api.algorithms.routes": ("Route", "astar", "ppsp"),
    ".api.running.schedules": ("Schedule",),
    ".api.algorithms.shortest_paths": ("ShortestPaths", "sssp", "wbfs"),
    ".api.running.stats": ("Stats",),
    ".api.tuning": ("Trial", "Tuning", "tune"),
    ".errors": ("CompileError", "Error", "ExecutionError", "GraphError"),
    ".graphs": ("Graph", "GraphWarning", "SetSystem", "load", "load_sets"),
}


def _folder_of_subpackages() -> list[str]:
    """Python run in a clone finds the clone's `ogc/`, which has none, before the installed one."""
    for folder in (*__path__, *(_os.path.join(entry, "ogc") for entry in map(str, _sys.path))):
        if all(_os.path.isfile(f"{folder}/{part}/__init__.py") for part in ("graphs", ".")):
            return [folder]
    return list(__path__)  # an editable install has a finder of its own


__path__ = _folder_of_subpackages()


def _load_openmp() -> None:
    """Before the first call, since threadpoolctl limits only the libraries that it finds loaded."""
    from .errors import Error
    from .runtime import openmp

    with _suppress(Error):  # a call will say what is wrong
        openmp.load()


# NetworkX imports this package as it starts, also for users who never call it.
if hasattr(_sys.modules.get("networkx"), "Graph") or "networkx" not in _sys.modules:
    _load_openmp()


def __getattr__(name: str) -> object:
    """Each name loads on first use, since every `import networkx` imports this package too."""
    if name in __all__:
        _load_openmp()
    if name in ("csgraph", "graphs"):
        return _import_module(f".{name}", __name__)
    if name == "__version__":
        return _import_module("importlib.metadata").version("ogc")
    for module, names in _NAMES_BY_MODULE.items():
        if name in names:
            return globals().setdefault(name, getattr(_import_module(module, __name__), name))
    raise AttributeError(f"module 'ogc' has no attribute '{name}'")


def __dir__() -> list[str]:
    return [*__all__, "csgraph", "__version__", *(n for n in globals() if n.startswith("__"))]
