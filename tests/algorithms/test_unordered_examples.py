from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from support import DIRECTIONS, random_edges

import ogc

ROOT = Path(__file__).parents[2]
directions = pytest.mark.parametrize("direction", [None, *DIRECTIONS[1:]])


def compiled(name, direction):
    return ogc.compile(ROOT / name, schedule=ogc.Schedule(direction=direction))


def both(directed=True, m=600, weights=(1, 9)):
    src, dst, weight = random_edges(0, m=m, skew=1, weights=weights)
    theirs = nx.empty_graph(300, nx.DiGraph if directed else nx.Graph)
    theirs.add_weighted_edges_from(zip(src.tolist(), dst.tolist(), weight.tolist(), strict=True))
    return ogc.Graph.from_edges(src, dst, weight, num_vertices=300, directed=directed), theirs


@directions
def test_bfs(direction):
    ours, theirs = both(m=2000)
    hops = nx.single_source_shortest_path_length(theirs, 0)
    found = compiled("examples/bfs.gt", direction).bfs(ours, 0)
    assert found.tolist() == [hops.get(v, -1) for v in range(300)]


@directions
def test_components(direction):
    ours, theirs = both(directed=False, m=200)
    found = compiled("examples/components.gt", direction).components(ours)
    assert found.tolist() == [min(nx.node_connected_component(theirs, v)) for v in range(300)]


@pytest.mark.parametrize("direction", [None, "SparsePush"])
def test_pagerank(direction):
    ours, theirs = both()
    ranks = nx.pagerank(theirs, weight=None, tol=1e-14, max_iter=1000)
    found = compiled("examples/pagerank.gt", direction).pagerank(ours, 1e-12)
    np.testing.assert_allclose(found, [ranks[v] for v in range(300)], rtol=1e-8)


@directions
def test_bellman_ford(direction):
    program = compiled("apps/bellman_ford.gt", direction)
    ours, theirs = both(m=2000)
    known = nx.single_source_dijkstra_path_length(theirs, 0)
    distances, negative_cycle = program.sssp(ours, 0)
    assert distances.tolist() == [known.get(v, 2**31 - 1) for v in range(300)]
    assert not negative_cycle
    assert program.sssp(ogc.Graph.from_edges([0, 1], [1, 0], [1, -2]), 0)[1]
