"""NetworkX's centralities, under its names and with its parameters, directions and scales."""

import math
from collections.abc import Iterator
from typing import Any

import networkx as nx
import numpy as np

from ....errors import GraphError
from ....graphs import adjacency, edge_table
from ..centralities.betweenness import betweenness
from ..centralities.closeness import closeness
from ..many.jobs import positions_or_all
from ..matrix.rows import Matrix
from .converted import Converted
from .searches import Searcher

Scores = dict[Any, float]


def _by_node(searcher: Searcher, scores: np.ndarray) -> Scores:
    return dict(zip(searcher.converted.nodes.tolist(), scores.tolist(), strict=True))


def _rows(
    searcher: Searcher, sources: np.ndarray, targets: np.ndarray
) -> Iterator[tuple[slice, np.ndarray]]:
    return Matrix(searcher.graph, None, False).streamed(sources, targets)


def _paths_through(
    G: Converted, k: int | None, weight: Any, seed: Any, *, edges: bool
) -> tuple[Searcher, np.ndarray, np.ndarray]:
    """The sources, and the scores over ordered pairs. Parallel edges make one path, and each way
    of an undirected edge has a score."""
    searcher = Searcher(G, weight)
    graph, count = searcher.graph, len(G)
    if adjacency(graph).weight_range[0] == 0:
        raise NotImplementedError("some weights are zero, so NetworkX's count depends on its order")
    # A sample of positions draws the same numbers as one of the nodes does.
    sources = positions_or_all(graph, None if k is None else seed.sample(range(count), k))
    try:
        return searcher, sources, betweenness(graph, sources, edges=edges).scores
    except GraphError as error:
        raise NotImplementedError(str(error)) from None


def _scale(G: Converted, ends: int, sources: int, normalized: bool) -> float:
    """From the paths of some sources to those of all the nodes that may be an end of one."""
    if ends < 2:
        return 1
    if normalized:
        return 1 / (sources * (ends - 1))
    return ends / (sources * (1 if G.is_directed() else 2))


def betweenness_centrality(
    G: Converted,
    k: int | None = None,
    normalized: bool = True,
    weight: Any = None,
    endpoints: bool = False,
    seed: Any = None,
) -> Scores:
    count = len(G)
    k = None if k == count else k
    searcher, sources, scores = _paths_through(G, k, weight, seed, edges=False)
    if endpoints:
        scores[sources] -= 2  # no node has a path to itself
        for part, block in _rows(searcher, sources, positions_or_all(searcher.graph, None)):
            has_path = block < math.inf
            scores += has_path.sum(axis=0)
            scores[sources[part]] += has_path.sum(axis=1)
        return _by_node(searcher, scores * _scale(G, count, len(sources), normalized))
    # A source lies only on the paths of the others.
    scales = np.full(count, _scale(G, count - 1, len(sources), normalized))
    is_alone = len(sources) == 1 and count > 2
    scales[sources] = math.nan if is_alone else _scale(G, count - 1, len(sources) - 1, normalized)
    return _by_node(searcher, scores * scales)


def edge_betweenness_centrality(
    G: Converted,
    k: int | None = None,
    normalized: bool = True,
    weight: Any = None,
    seed: Any = None,
) -> Scores:
    searcher, sources, scores = _paths_through(G, k, weight, seed, edges=True)
    scores *= _scale(G, len(G), len(sources), normalized)
    graph, arcs, nodes = G.original, edge_table(searcher.graph), searcher.converted.nodes
    ends = zip(nodes[arcs.sources].tolist(), nodes[arcs.targets].tolist(), strict=True)
    found = dict(zip(ends, scores.tolist(), strict=True))
    if not graph.is_directed():
        found = {(u, v): score + found[v, u] for (u, v), score in found.items()}
    if not graph.is_multigraph():
        return {edge: found[edge] for edge in graph.edges}
    shares: Scores = dict.fromkeys(graph.edges, 0.0)
    for u, v in dict.fromkeys(graph.edges()):
        weights = {key: data.get(weight, 1) for key, data in graph[u][v].items()}
        least = min(weights.values())
        lightest = [key for key in weights if weights[key] == least]
        shares.update({(u, v, key): found[u, v] / len(lightest) for key in lightest})
    return shares


def closeness_centrality(
    G: Converted, u: Any = None, distance: Any = None, wf_improved: bool = True
) -> Scores | float:
    if u is not None and u not in G.original:
        raise nx.NodeNotFound(f"Source {u} is not in G")
    searcher = Searcher(G, distance, reverse=True)  # NetworkX measures the way to a node
    found = closeness(searcher.graph, None if u is None else searcher.converted.positions([u]))
    scores = found.scores * (found.reached / max(len(G) - 1, 1) if wf_improved else 1)
    return _by_node(searcher, scores) if u is None else scores.item()


def harmonic_centrality(
    G: Converted, nbunch: Any = None, distance: Any = None, sources: Any = None
) -> Scores:
    searcher = Searcher(G, distance, reverse=True)
    scored, others = (list(dict.fromkeys(G.original.nbunch_iter(b))) for b in (nbunch, sources))
    starts, ends = (np.array(searcher.converted.positions(b), np.int32) for b in (scored, others))
    if len(ends) == len(G):
        scores = closeness(searcher.graph, starts).harmonic
    else:
        scores = np.zeros(len(starts))
        for part, block in _rows(searcher, starts, ends):
            scores[part] = np.divide(1, block, block, where=block > 0).sum(axis=1)
    return dict(zip(scored, scores.tolist(), strict=True))
