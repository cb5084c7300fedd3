import math

import numpy as np
import pytest
from ogc.graphs import adjacency, road
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from support import path_weight, random_edges, random_graph

import ogc


def check(graph, route, source, target, distance):
    assert route.distance == pytest.approx(distance, rel=1e-12)
    if distance == math.inf:
        assert route.path == []
    else:
        assert (route.path[0], route.path[-1]) == (source, target)
        assert len(set(route.path)) == len(route.path)
        assert path_weight(graph, route.path) == route.distance


@pytest.mark.parametrize("weights", [(0, 2), (1, 1000), (1, 2**40), (0.0, 1.0)])
@pytest.mark.parametrize("search", [ogc.ppsp, ogc.astar])
def test_random_queries_agree_with_scipy(search, weights):
    for seed in range(4):
        coords = np.random.default_rng(seed).uniform(-60, 60, (300, 2))
        graph, expected = random_graph(
            seed, weights=weights, m=700, skew=seed % 2, directed=seed < 2, coords=coords
        )
        for source in range(0, 300, 43):
            distances = expected(source)
            for target in (source, *range(seed, 300, 61)):
                route = search(graph, source, target, threads=1 + target % 3)
                check(graph, route, source, target, distances[target])


@pytest.mark.parametrize("unit", [1, 1e-4, 1e7])
def test_the_bound_holds_for_any_unit_of_weight(unit):
    roads = road(3000)
    arcs = adjacency(roads)
    weights = arcs.weights * unit
    graph = ogc.Graph.from_csr(arcs.offsets, arcs.targets, weights, coords=roads.coords)
    matrix = csr_array((weights.astype(float), arcs.targets, arcs.offsets.astype(int)))
    distances = dijkstra(matrix, indices=7)
    for target in range(0, 3000, 211):
        check(graph, ogc.astar(graph, 7, target), 7, target, distances[target])


@pytest.mark.parametrize("delta", [1, 50, None])
def test_an_inconsistent_heuristic_still_gives_a_shortest_route(delta):
    rng = np.random.default_rng(0)
    graph, expected = random_graph(8, weights=(1, 100), m=900)
    src, dst, weights = random_edges(8, weights=(1, 100), m=900)
    backwards = csr_array((weights, (dst, src)), shape=(300, 300))
    for target in range(0, 300, 17):
        remaining = dijkstra(backwards, indices=target)
        bounds = remaining * np.where(np.isinf(remaining), 1, rng.integers(0, 2, 300))
        route = ogc.astar(graph, 3, target, heuristic=bounds, schedule=ogc.Schedule(delta=delta))
        check(graph, route, 3, target, expected(3)[target])


def test_integer_weights_give_an_int():
    graph = ogc.Graph.from_edges([0], [1], [7], num_vertices=3)
    assert type(ogc.ppsp(graph, 0, 1).distance) is int
    assert repr(ogc.ppsp(graph, 0, 2)) == "<Route: no path>"


@pytest.mark.parametrize(
    ("heuristic", "message"),
    [(None, "coordinates"), ([0], "2 numbers"), ([math.nan, 0], "NaN"), ([0, 1], "no lower bound")],
)
def test_astar_refuses_a_bad_guide(heuristic, message):
    with pytest.raises(ogc.GraphError, match=message):
        ogc.astar(ogc.Graph.from_edges([0], [1]), 0, 1, heuristic=heuristic)


def test_only_the_second_query_builds_the_transposed_graph():
    graph, expected = random_graph(5, weights=(1, 100))
    distances, arcs = expected(0), adjacency(graph)
    assert ogc.ppsp(graph, 0, 9).distance == distances[9]
    assert "transposed" not in arcs._cache
    assert ogc.ppsp(graph, 0, 9).distance == distances[9]
    assert "transposed" in arcs._cache


def test_fractions_add_up_as_in_a_whole_search():
    src, dst, weights = random_edges(0, 900, 4000, weights=(1, 9))
    graph = ogc.Graph.from_edges(src, dst, weights / 10, num_vertices=900, directed=False)
    distances = dijkstra(csr_array((weights / 10, (src, dst)), shape=(900, 900)), False, 0)
    assert [ogc.ppsp(graph, 0, v).distance for v in range(900)] == distances.tolist()


@pytest.mark.parametrize("search", [ogc.ppsp, ogc.astar])
@pytest.mark.parametrize("total", [2**31 - 2, 2**31 - 1, 2**31, 2**33])
def test_two_halves_that_overflow_together(search, total):
    weights = np.diff(np.linspace(0, total, 301).astype(np.int64))
    coords = np.stack([np.linspace(0, 50, 301), np.zeros(301)], axis=1)
    graph = ogc.Graph.from_edges(range(300), range(1, 301), weights, directed=False, coords=coords)
    route = search(graph, 0, 300)
    assert (route.distance, route.path) == (total, list(range(301)))


def test_a_tightened_bound_is_still_a_bound():
    from ogc.api.algorithms.plane import plane_of

    roads = road(3000)
    arcs = adjacency(roads)
    weights = arcs.weights.copy()
    weights[np.argsort(weights)[:6]] //= 2
    graph = ogc.Graph.from_csr(arcs.offsets, arcs.targets, weights, coords=roads.coords)
    assert plane_of(graph).scale < plane_of(graph).scale
    distances = dijkstra(csr_array((weights, arcs.targets, arcs.offsets.astype(int))), indices=7)
    for target in range(0, 3000, 97):
        check(graph, ogc.astar(graph, 7, target), 7, target, distances[target])
