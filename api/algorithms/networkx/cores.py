"""NetworkX's functions of core numbers."""

from collections.abc import Callable
from typing import Any

import networkx as nx

from ....graphs import Graph, adjacency
from ..cores import peel
from .converted import Converted

Cores = dict[Any, int]


def _cores(G: Converted) -> Cores:
    if G.is_multigraph():  # NetworkX 3.4 lets one into `k_core` and its like
        raise nx.NetworkXNotImplemented("not implemented for multigraph type")
    converted = G.current()
    graph = converted.weighted(None)
    assert isinstance(graph, Graph)
    arcs = adjacency(graph)
    if arcs.num_self_loops:
        raise nx.NetworkXNotImplemented("Input graph has self loops; remove nx.selfloop_edges(G).")
    # In NetworkX a degree counts edges in and out, so two opposite edges count twice.
    cores, _ = peel(arcs.with_reverses() if G.is_directed() else arcs, None, None)
    return dict(zip(converted.nodes.tolist(), cores.tolist(), strict=True))


def core_number(G: Converted) -> Cores:
    return _cores(G)


def _subgraph(
    G: Converted, k: int | None, cores: Cores | None, keeps: Callable[[int, int], bool], below: int
) -> nx.Graph:
    """With no `k`, it is the largest core number less `below`."""
    cores = _cores(G) if cores is None else cores
    k = max(cores.values()) - below if k is None else k
    return G.original.subgraph(node for node, core in cores.items() if keeps(core, k)).copy()


def k_core(G: Converted, k: int | None = None, core_number: Cores | None = None) -> nx.Graph:
    return _subgraph(G, k, core_number, lambda core, k: core >= k, 0)


def k_shell(G: Converted, k: int | None = None, core_number: Cores | None = None) -> nx.Graph:
    return _subgraph(G, k, core_number, lambda core, k: core == k, 0)


def k_crust(G: Converted, k: int | None = None, core_number: Cores | None = None) -> nx.Graph:
    return _subgraph(G, k, core_number, lambda core, k: core <= k, 1)
