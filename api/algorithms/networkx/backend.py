"""The object that NetworkX dispatches to: conversions, and which calls to accept."""

import inspect
import weakref
from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial
from importlib import import_module
from typing import Any

import networkx as nx

from .converted import Converted, is_view
from .info import CENTRALITIES, CORES, FROM_ALL_NODES, PATHS
from .weights import weights_of

_LEAST_NODES = 1000
_LEAST_NODES_FOR_ALL_PAIRS = 200
_QUERIES_BEFORE_CONVERTING_AGAIN = 16

_LEFT_TO_NETWORKX = (
    "convert_node_labels_to_integers",
    "disjoint_union",
    "disjoint_union_all",
    "relabel_nodes",
    "union",
    "union_all",
)
"""These build graphs. Where every call is forced on ogc, as in NetworkX's tests, none would get
as far as a search without them."""

_ever_converted: weakref.WeakSet[nx.Graph] = weakref.WeakSet()


@cache
def _function(name: str) -> Callable[..., Any]:
    module = "cores" if name in CORES else "centralities" if name in CENTRALITIES else "paths"
    return getattr(import_module(f".{module}", __package__), name)


@cache
def _parameters(name: str) -> Mapping[str, Any]:
    listed = inspect.signature(getattr(nx, name)).parameters
    return {each: parameter.default for each, parameter in listed.items()}


def _arguments(name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> dict[str, Any]:
    """By name. `Signature.bind` would take as long as a small search."""
    defaults = _parameters(name)
    given = {**defaults, **dict(zip(defaults, args, strict=False)), **kwargs}
    given.setdefault("weight", given.get("distance"))  # as two of the centralities call it
    return given


def _on_originals(name: str, *args: Any, **kwargs: Any) -> Any:
    def original(value: Any) -> Any:
        if isinstance(value, list):
            return list(map(original, value))
        return value.original if isinstance(value, Converted) else value

    named = {key: original(value) for key, value in kwargs.items()}
    return getattr(nx, name)(*map(original, args), **named, backend="networkx")


def _notes(graph: nx.Graph) -> dict[Any, Any] | None:
    """A place that NetworkX clears when the graph changes, if there is one."""
    cache = getattr(graph, "__networkx_cache__", None)
    if cache is None or not nx.config.cache_converted_graphs or is_view(graph):
        return None
    return cache.setdefault("ogc", {})


def _objection_to_weights(graph: nx.Graph | Converted, weight: Any) -> str | None:
    if isinstance(graph, Converted):
        found = graph.current().weighted(weight)
        return found if isinstance(found, str) else None
    return _examine_weights(graph, weight)[0]


def _examine_weights(graph: nx.Graph, weight: Any) -> tuple[str | None, bool]:
    """Why ogc cannot add them, if so, and whether NetworkX's sums may wrap where ogc's do not."""
    notes = _notes(graph)
    notes = {} if notes is None else notes
    if ("weights", weight) not in notes:
        found = weights_of(graph, weight)
        notes["weights", weight] = (
            (found, False) if isinstance(found, str) else (None, found.may_wrap)
        )
    return notes["weights", weight]


def _objection_to_size(name: str, given: Mapping[str, Any]) -> str | None:
    graph = given["G"]
    is_generic = name.startswith("shortest_path")
    from_all = name in FROM_ALL_NODES or (is_generic and given["source"] is given["target"] is None)
    from_all |= name in CENTRALITIES and given.get("u") is None
    if len(graph) < (_LEAST_NODES_FOR_ALL_PAIRS if from_all else _LEAST_NODES):
        return "the graph is too small to gain"
    if from_all or isinstance(graph, Converted):
        return None
    if (notes := _notes(graph)) is None:
        return "the conversion cannot be cached, and takes about as long as the work"
    # A short search costs far less than a conversion, so a graph that keeps changing is left alone.
    is_short = given.get("cutoff") is not None or None not in (
        given.get("source", 0),
        given.get("target"),
    )
    is_new = graph not in _ever_converted or "converted" in notes
    if is_short and not is_new and notes.get("declined", 0) < _QUERIES_BEFORE_CONVERTING_AGAIN:
        return "the graph has changed since it was converted"
    return None


class Backend:
    def __getattr__(self, name: str) -> Callable[..., Any]:
        """The searches load only once NetworkX calls one, and not when it asks what there is."""
        if name in _LEFT_TO_NETWORKX:
            return partial(_on_originals, name)
        if name not in PATHS and name not in CORES and name not in CENTRALITIES:
            raise AttributeError(name)
        return lambda *args, **kwargs: _function(name)(*args, **kwargs)

    def convert_from_nx(self, graph: nx.Graph, *unused: Any, **wanted: Any) -> Converted:
        if (notes := _notes(graph)) is not None:
            notes["converted"] = True
            _ever_converted.add(graph)
        return Converted(graph)

    def convert_to_nx(self, value: Any, *, name: str | None = None) -> Any:
        return value.original if isinstance(value, Converted) else value

    def can_run(self, name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> bool | str:
        if name not in PATHS and name not in CENTRALITIES:
            return name in CORES or name in _LEFT_TO_NETWORKX
        given = _arguments(name, args, kwargs)
        graph, weight, cutoff = given["G"], given["weight"], given.get("cutoff")
        if callable(weight):
            return "the weight is a function"
        if given.get("k") is not None and nx.__version__.startswith(("3.4", "3.5")):
            return "this version of NetworkX scales a sample in another way"
        if not isinstance(cutoff, int | float | None):
            if not hasattr(cutoff, "dtype") or cutoff.dtype.kind not in "iu" or cutoff.shape:
                return "the cutoff is neither an int nor a float"
        if weight is not None and given.get("method") == "bellman-ford":
            return "ogc does not use Bellman-Ford"
        # A large graph that is about to be declined anyway is not worth reading. If it is forced on
        # the backend, the conversion finds the same.
        if weight is None or (len(graph) >= _LEAST_NODES and _objection_to_size(name, given)):
            return True
        return _objection_to_weights(graph, weight) or True

    def should_run(self, name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> bool | str:
        if name in _LEFT_TO_NETWORKX:
            return "NetworkX would do the work anyway"
        given = _arguments(name, args, kwargs)
        objection = _objection_to_size(name, given)
        if objection and (notes := _notes(given["G"])) is not None:
            notes["declined"] = notes.get("declined", 0) + 1
        graph, weight = given["G"], given["weight"]
        if not objection and weight is not None and isinstance(graph, nx.Graph):
            if _examine_weights(graph, weight)[1]:
                return "NetworkX's sums may overflow the type of the weights"
        return objection or True


BACKEND = Backend()
