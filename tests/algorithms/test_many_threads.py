"""Far more threads than cores, on graphs large enough for every default optimization to set in."""

import networkx as nx
import numpy as np
import pytest
from ogc.graphs import adjacency, kronecker, road
from ogc.runtime import execute
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

import ogc


@pytest.fixture(scope="module", params=["road", "skewed"])
def case(request):
    graph = road(20_000) if request.param == "road" else kronecker(13, edge_factor=24)
    arcs, n = adjacency(graph), graph.num_vertices
    return graph, csr_array((arcs.weights, arcs.targets, arcs.offsets.astype(int)), shape=(n, n))


@pytest.fixture(autouse=True, params=[0, 512], ids=["always together", "regrouping"])
def serial_below(request, monkeypatch, always_parallel):
    monkeypatch.setattr(execute, "SERIAL_BELOW", request.param)


def test_distances(case):
    graph, matrix = case
    source = int(np.diff(matrix.indptr).argmax())
    expected = dijkstra(matrix, indices=source)
    for _ in range(2):
        paths = ogc.sssp(graph, source, threads=64)
        np.testing.assert_array_equal(paths.distances, expected)
    assert (paths.stats.schedule.window > 0) == (graph.coords is None)
    for target in range(1, 8000, 1999):
        assert ogc.ppsp(graph, source, target, threads=64).distance == expected[target]
        if graph.coords is not None:
            assert ogc.astar(graph, source, target, threads=64).distance == expected[target]


def test_cores(case):
    graph, matrix = case
    simple = nx.from_scipy_sparse_array(matrix)
    simple.remove_edges_from(list(nx.selfloop_edges(simple)))
    assert dict(enumerate(ogc.kcore(graph, threads=64).cores.tolist())) == nx.core_number(simple)


def test_covers(case):
    graph, matrix = case
    sets = ogc.set_cover(graph, threads=64).sets
    assert sets.tolist() == ogc.set_cover(graph, threads=1).sets.tolist()
    assert set(matrix[sets].indices) == set(matrix.indices)
