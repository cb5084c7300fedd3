"""The default takes a window where most heavy edges would queue a vertex in vain."""

import numpy as np
import pytest
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

import ogc

N, EDGES = 15_000, 60_000


@pytest.mark.parametrize(
    ("is_spread", "is_local", "has_window"),
    [(True, False, True), (False, False, False), (True, True, False)],
)
def test_weights_over_many_orders_of_magnitude(is_spread, is_local, has_window):
    draw = np.random.default_rng(0)
    tails = np.arange(EDGES) % N
    heads = (tails + draw.integers(1, 200 if is_local else N, EDGES)) % N
    weights = 10 ** draw.uniform(0, 6, EDGES) if is_spread else draw.uniform(1, 1000, EDGES)
    matrix = coo_array((weights, (tails, heads)), shape=(N, N)).tocsr().tocoo()  # one arc a pair
    graph = ogc.Graph.from_edges(matrix.row, matrix.col, matrix.data, directed=False)
    paths = ogc.sssp(graph, 0)
    assert (paths.stats.schedule.window > 0) == has_window
    np.testing.assert_array_equal(paths.distances, dijkstra(matrix, directed=False, indices=0))
