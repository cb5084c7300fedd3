"""`scipy.sparse.csgraph`, in which ogc runs `dijkstra` and `shortest_path`."""

# pyright: reportMissingImports=false

from importlib import import_module as _import_module
from typing import Any as _Any

from .api.algorithms.csgraph import dijkstra, shortest_path

__all__ = ["dijkstra", "shortest_path"]


def __getattr__(name: str) -> _Any:
    """SciPy's other names are its own, so that no second import is needed."""
    if not name.startswith("_"):
        theirs = _import_module("scipy.sparse.csgraph")
        if name in theirs.__all__:
            return getattr(theirs, name)
    raise AttributeError(f"module 'ogc.csgraph' has no attribute '{name}'")
