"""Rows that are long enough to be divided among threads, and teams of every size."""

import igraph
import numpy as np
import pytest
from ogc.runtime import execute
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

import ogc

N = 30_000
SPREAD = """
element Vertex end
element Edge end
const best : vector{Vertex}(int) = 0;
const wins : vector{Vertex}(int) = 0;
func offer[divisor : int](src : Vertex, dst : Vertex)
    if writeMax(best, dst, src + 1)
        wins[dst] += 1 / (dst - divisor + 1);
    end
end
export func spread(graph : edgeset{Edge}(Vertex, Vertex, int), sources : vertexset{Vertex},
                   divisor : int) -> result : vector{Vertex}(int)
    graph.from(sources).apply(offer[divisor]);
    result = best;
end
"""
CHEAP_ARCS = """
element Vertex end
element Edge end
const least : vector{Vertex}(int) = 1000;
func offer[limit : int](src : Vertex, dst : Vertex, weight : int)
    if weight < limit
        least[dst] min= weight;
    end
end
export func cheap(graph : edgeset{Edge}(Vertex, Vertex, int), limit : int)
        -> result : vector{Vertex}(int)
    graph.from(graph.getVertices()).apply(offer[limit]);
    result = least;
end
"""


@pytest.fixture(scope="module")
def case():
    """Vertices 0 to 3 are hubs. Those around the length that is divided end within a piece."""
    draw = np.random.default_rng(3)
    degrees = [N - 4, 4096, 4097, 9001]
    tails = np.r_[np.repeat(range(4), degrees), 4:N]
    heads = np.concatenate([*(4 + draw.permutation(N - 4)[:d] for d in degrees), np.r_[5:N, 4]])
    weights = draw.integers(1, 1000, len(tails))
    matrix = coo_array((weights, (tails, heads)), shape=(N, N)).tocsr()
    return ogc.Graph.from_edges(tails, heads, weights, directed=False), matrix + matrix.T


@pytest.fixture(params=[0, 64, 512], autouse=True)
def serial_below(request, monkeypatch, always_parallel):
    monkeypatch.setattr(execute, "SERIAL_BELOW", request.param)


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"delta": 4096, "window": 0},
        {"vectorize": 3, "num_buckets": 2, "delta": 64},
        {"priority_update": "lazy"},
        {"parallelization": "static-vertex-parallel"},
    ],
    ids=str,
)
def test_distances(case, settings):
    graph, matrix = case
    for source, threads in [(0, 2), (77, 3), (3, 16)]:
        paths = ogc.sssp(graph, source, schedule=ogc.Schedule(**settings), threads=threads)
        np.testing.assert_array_equal(paths.distances, dijkstra(matrix, indices=source))


def test_each_edge_of_a_hub_is_peeled_once():
    """The hub goes before the cliques that it touches, and an edge run twice would lower one."""
    members = np.arange(5000).reshape(-1, 10) * 2 + 1
    cliques = members[:, np.transpose(np.triu_indices(10, 1))].reshape(-1, 2)
    spokes = [(0, leaf) for leaf in range(2, 10_000, 2)] + [(0, v) for v in members[::99, 0]]
    edges = np.r_[cliques, spokes]
    expected = igraph.Graph(edges.tolist()).coreness()
    graph = ogc.Graph.from_edges(*edges.T, directed=False)
    for threads in (2, 5):
        assert ogc.kcore(graph, threads=threads).cores.tolist() == expected


def test_an_error_in_one_piece_stops_all_threads(case):
    graph, matrix = case
    spread = ogc.compile(SPREAD).spread
    with pytest.raises(ogc.ExecutionError, match="division by zero"):
        spread(graph, [0], 20_000, threads=4)
    expected = (matrix[:4].toarray() > 0) * np.arange(1, 5)[:, None]
    np.testing.assert_array_equal(spread(graph, range(4), -5, threads=4), expected.max(axis=0))


def test_a_row_stays_whole_where_its_source_is_written_without_atomics(case):
    graph, matrix = case
    source = SPREAD.replace("wins[dst] += 1 / (dst - divisor + 1)", "wins[src] += 1")
    spread = ogc.compile(source.replace("result = best", "result = wins")).spread
    for _ in range(5):
        assert spread(graph, [0], 0, threads=4)[0] == matrix[[0]].nnz


def test_sifting_loses_no_edge_of_a_row_of_any_length():
    """Each arc has a target of its own. From none to all of a vector's pass the test."""
    tails = np.repeat(range(70), [*range(1, 70), 5000])
    weights = np.random.default_rng(4).integers(1000, size=len(tails))
    graph = ogc.Graph.from_edges(tails, 70 + np.arange(len(tails)), weights)
    cheap = ogc.compile(CHEAP_ARCS).cheap
    for limit in (0, 20, 250, 600, 1000):
        expected = np.where(weights < limit, weights, 1000)
        np.testing.assert_array_equal(cheap(graph, limit, threads=2)[70:], expected)
