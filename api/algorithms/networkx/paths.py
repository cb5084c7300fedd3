"""NetworkX's shortest-path functions, under its names and with its parameters and exceptions."""

import math
from collections.abc import Callable, Collection, Iterator
from typing import Any

import networkx as nx

from .converted import Converted
from .searches import Number, Searcher, Tree

Cutoff = Number | None
Lengths = dict[Any, Number]
Paths = dict[Any, list[Any]]
_ROUNDING = 1e-12


def _require(G: Converted, *nodes: Any, role: str = "Node") -> None:
    for node in nodes:
        if node not in G.original:
            raise nx.NodeNotFound(f"{role} {node} is not in G")


def _no_path(source: Any, target: Any) -> nx.NetworkXNoPath:
    return nx.NetworkXNoPath(f"No path between {source} and {target}.")


def _tree(G: Converted, sources: Collection[Any], cutoff: Cutoff, weight: Any) -> Tree:
    if not sources:
        raise ValueError("sources must not be empty")
    _require(G, *sources)
    return Searcher(G, weight).tree(sources, cutoff)


def _route(
    G: Converted, source: Any, target: Any, cutoff: Cutoff, weight: Any
) -> tuple[list[Any], list[Number]]:
    """A target that is no node counts as unreachable."""
    _require(G, source)
    if source == target:
        return [source], [0]
    path, distances = (
        Searcher(G, weight).route(source, target) if target in G.original else ([], [])
    )
    if not path or (cutoff is not None and distances[-1] > cutoff):
        raise _no_path(source, target)
    return path, distances


def multi_source_dijkstra(
    G: Converted, sources: Any, target: Any = None, cutoff: Cutoff = None, weight: Any = "weight"
) -> tuple[Lengths, Paths] | tuple[Number, list[Any]]:
    if target is not None and len(sources) == 1:
        path, distances = _route(G, next(iter(sources)), target, cutoff, weight)
        return distances[-1], path
    tree = _tree(G, sources, cutoff, weight)
    if target is None:
        return tree.lengths(), tree.paths()
    if target in sources:
        return 0, [target]
    distance, path = tree.to(target) if target in G.original else (math.inf, [])
    if not path:
        raise _no_path("the sources", target)
    return distance, path


def multi_source_dijkstra_path(
    G: Converted, sources: Any, cutoff: Cutoff = None, weight: Any = "weight"
) -> Paths:
    return _tree(G, sources, cutoff, weight).paths()


def multi_source_dijkstra_path_length(
    G: Converted, sources: Any, cutoff: Cutoff = None, weight: Any = "weight"
) -> Lengths:
    return _tree(G, sources, cutoff, weight).lengths()


def single_source_dijkstra(
    G: Converted, source: Any, target: Any = None, cutoff: Cutoff = None, weight: Any = "weight"
) -> tuple[Lengths, Paths] | tuple[Number, list[Any]]:
    return multi_source_dijkstra(G, [source], target, cutoff, weight)


def single_source_dijkstra_path(
    G: Converted, source: Any, cutoff: Cutoff = None, weight: Any = "weight"
) -> Paths:
    return _tree(G, [source], cutoff, weight).paths()


def single_source_dijkstra_path_length(
    G: Converted, source: Any, cutoff: Cutoff = None, weight: Any = "weight"
) -> Lengths:
    return _tree(G, [source], cutoff, weight).lengths()


def dijkstra_predecessor_and_distance(
    G: Converted, source: Any, cutoff: Cutoff = None, weight: Any = "weight"
) -> tuple[Paths, Lengths]:
    tree = _tree(G, [source], cutoff, weight)
    return tree.predecessors(), tree.lengths()


def _from_each(
    G: Converted, cutoff: Cutoff, weight: Any, read: Callable[[Tree], Any]
) -> Iterator[tuple[Any, Any]]:
    searcher = Searcher(G, weight)  # not in the generator, so that it can still decline
    return ((node, read(searcher.tree([node], cutoff))) for node in G.original)


def all_pairs_dijkstra(
    G: Converted, cutoff: Cutoff = None, weight: Any = "weight"
) -> Iterator[tuple[Any, tuple[Lengths, Paths]]]:
    return _from_each(G, cutoff, weight, lambda tree: (tree.lengths(), tree.paths()))


def all_pairs_dijkstra_path(
    G: Converted, cutoff: Cutoff = None, weight: Any = "weight"
) -> Iterator[tuple[Any, Paths]]:
    return _from_each(G, cutoff, weight, Tree.paths)


def all_pairs_dijkstra_path_length(
    G: Converted, cutoff: Cutoff = None, weight: Any = "weight"
) -> Iterator[tuple[Any, Lengths]]:
    return _from_each(G, cutoff, weight, Tree.lengths)


def dijkstra_path(G: Converted, source: Any, target: Any, weight: Any = "weight") -> list[Any]:
    return _route(G, source, target, None, weight)[0]


def dijkstra_path_length(G: Converted, source: Any, target: Any, weight: Any = "weight") -> Number:
    _require(G, source)
    if source == target:
        return 0
    distance = Searcher(G, weight).distance(source, target) if target in G.original else math.inf
    if distance == math.inf:
        raise _no_path(source, target)
    return distance


def _require_ends(G: Converted, source: Any, target: Any) -> None:
    _require(G, source, role="Source")
    _require(G, target, role="Target")


def bidirectional_dijkstra(
    G: Converted, source: Any, target: Any, weight: Any = "weight"
) -> tuple[Number, list[Any]]:
    _require_ends(G, source, target)
    path, distances = _route(G, source, target, None, weight)
    return distances[-1], path


def _astar(
    G: Converted, source: Any, target: Any, heuristic: Any, weight: Any, cutoff: Cutoff
) -> tuple[Number, list[Any]]:
    """Asking Python for every node's bound would cost more than the search saves. A* finds a
    shortest path if the bounds hold along just one, so only those are looked at."""
    _require_ends(G, source, target)
    path, distances = _route(G, source, target, cutoff or None, weight)
    if heuristic is not None and source != target:
        most = distances[-1] + (distances[-1] * _ROUNDING if type(distances[-1]) is float else 0)
        inner = zip(path[1:-1], distances[1:-1], strict=True)
        if heuristic(target, target) or any(
            d + heuristic(node, target) > most for node, d in inner
        ):
            raise NotImplementedError("the heuristic is no lower bound, so A* may take a detour")
    return distances[-1], path


def astar_path(
    G: Converted,
    source: Any,
    target: Any,
    heuristic: Any = None,
    weight: Any = "weight",
    *,
    cutoff: Cutoff = None,
) -> list[Any]:
    return _astar(G, source, target, heuristic, weight, cutoff)[1]


def astar_path_length(
    G: Converted,
    source: Any,
    target: Any,
    heuristic: Any = None,
    weight: Any = "weight",
    *,
    cutoff: Cutoff = None,
) -> Number:
    return _astar(G, source, target, heuristic, weight, cutoff)[0]


def _check_method(method: str) -> None:
    if method not in ("dijkstra", "bellman-ford"):
        raise ValueError(f"method not supported: {method}")


def _tree_into(G: Converted, target: Any, weight: Any) -> Tree:
    _require(G, target, role="Target")
    return Searcher(G, weight, reverse=True).tree([target])


def shortest_path(
    G: Converted,
    source: Any = None,
    target: Any = None,
    weight: Any = None,
    method: str = "dijkstra",
) -> Any:
    _check_method(method)
    if source is None and target is None:
        paths = all_pairs_dijkstra_path(G, None, weight)
        return dict(paths) if nx.__version__.startswith("3.4") else paths  # an iterator from 3.5
    if source is None:
        return {node: path[::-1] for node, path in _tree_into(G, target, weight).paths().items()}
    if target is None:
        return single_source_dijkstra_path(G, source, None, weight)
    return bidirectional_dijkstra(G, source, target, weight)[1]


def shortest_path_length(
    G: Converted,
    source: Any = None,
    target: Any = None,
    weight: Any = None,
    method: str = "dijkstra",
) -> Any:
    _check_method(method)
    if source is None and target is None:
        return all_pairs_dijkstra_path_length(G, None, weight)
    if source is None:
        return _tree_into(G, target, weight).lengths()
    if target is None:
        return single_source_dijkstra_path_length(G, source, None, weight)
    if weight is None:
        _require_ends(G, source, target)
    return dijkstra_path_length(G, source, target, weight)
