import math
import pickle

import numpy as np
import pytest
from ogc.api.algorithms.shipped import source_of
from ogc.graphs import csr
from support import path_weight, random_graph

import ogc

INF = math.inf


def graph_of(*edges, **options):
    return ogc.Graph.from_edges(*zip(*edges, strict=True), **options)


@pytest.mark.parametrize("threads", [1, 2, 7])
@pytest.mark.parametrize("weights", [(0, 3), (0, 1000), (1, 2**31), (0, 2**40), (0.0, 1.0)])
def test_random_graphs_agree_with_scipy(threads, weights):
    for seed in range(6):
        graph, expected = random_graph(seed, weights=weights, skew=seed % 3, directed=seed < 3)
        for search in (ogc.sssp, ogc.wbfs) if weights[1] == 3 else (ogc.sssp,):
            found = search(graph, seed, threads=threads).distances
            np.testing.assert_array_equal(found, expected(seed))


@pytest.mark.parametrize("delta", [1, 3, 64, 1000, 2**40])
@pytest.mark.parametrize("num_buckets", [1, 7, 1024])
def test_delta_and_buckets_do_not_change_the_result(delta, num_buckets):
    graph, expected = random_graph(1, skew=1)
    schedule = ogc.Schedule(delta=delta, num_buckets=num_buckets, fusion_threshold=5)
    paths = ogc.sssp(graph, 0, schedule=schedule, threads=3)
    np.testing.assert_array_equal(paths.distances, expected(0))
    assert (paths.stats.schedule.delta, paths.stats.schedule.num_buckets) == (delta, num_buckets)


def test_fusion_saves_rounds():
    line = graph_of(*((v, v + 1, 1) for v in range(999)))
    fused, unfused = (
        ogc.sssp(line, 0, schedule=ogc.Schedule(priority_update=strategy, delta=100)).stats.rounds
        for strategy in ("eager_with_fusion", "eager_no_fusion")
    )
    assert (fused, unfused) == (10, 1000)


def test_several_sources_and_a_limit():
    graph, expected = random_graph(2)
    paths = ogc.sssp(graph, [5, 80, 5, 200], limit=700)
    np.testing.assert_array_equal(paths.distances, expected([5, 80, 200], limit=700))
    assert ogc.sssp(graph, []).distances.tolist() == [INF] * 300


@pytest.mark.parametrize("limit", [2, 2.5, np.int64(2)])
def test_the_limit_is_inclusive(limit):
    line = graph_of((0, 1), (1, 2), (2, 3))
    assert ogc.sssp(line, 0, limit=limit).distances.tolist() == [0, 1, 2, INF]


@pytest.mark.parametrize("limit", [-1, math.nan, "3"])
def test_a_bad_limit_is_refused(limit):
    with pytest.raises(ogc.GraphError, match="limit"):
        ogc.sssp(graph_of((0, 1)), 0, limit=limit)


@pytest.mark.parametrize("weights", [(0, 2), (0, 1000), (0.0, 1.0)])
def test_routes_are_shortest_also_with_zero_cycles(weights):
    graph, expected = random_graph(3, weights=weights, directed=False, m=500)
    paths, distances = ogc.sssp(graph, [0, 1]), expected([0, 1])
    for vertex, distance in enumerate(distances):
        route = paths.route(vertex)
        if distance == INF:
            assert route == [] and paths.predecessors[vertex] == -1
        else:
            assert route[0] in (0, 1) and route[-1] == vertex
            assert path_weight(graph, route) == distance


@pytest.mark.parametrize(
    "weights",
    [
        [2_000_000_000] * 2,
        [2**26] * 31 + [2**26 - 1],  # exactly the null of a 32-bit distance
        [2**26] * 40,
        [2**62, 2**62 - 1],
        [2**63 - 1, 2**63 - 1],
        [1, 10**15],
    ],
)
def test_distances_widen_and_stay_exact(weights):
    line = graph_of(*((v, v + 1, w) for v, w in enumerate(weights)), directed=True)
    assert ogc.sssp(line, 0).distances[-1] == float(sum(weights))
    for _ in range(3):
        assert ogc.ppsp(line, 0, len(weights)).distance == sum(weights)


def test_a_losing_relaxation_may_overflow():
    graph = graph_of((0, 1, 2**63 - 1), directed=False)
    assert ogc.ppsp(graph, 0, 1).distance == 2**63 - 1
    assert ogc.sssp(graph, 0).distances.tolist() == [0, 2.0**63]


def test_wide_offsets(monkeypatch):
    monkeypatch.setattr(csr, "WIDE_OFFSETS_FROM", 0)
    graph, expected = random_graph(4, skew=2)
    assert ogc.graphs.adjacency(graph).offsets.dtype == np.int64
    balanced = ogc.Schedule(parallelization="edge-aware-dynamic-vertex-parallel")
    for schedule in (None, balanced):
        np.testing.assert_array_equal(ogc.sssp(graph, 0, schedule=schedule).distances, expected(0))


def test_editing_the_edge_function_changes_the_answer(tmp_path):
    text = source_of("paths").text
    assert text.count("dist[src] + weight") == 1
    (tmp_path / "paths.gt").write_text(text.replace("src] + weight", "src] + weight + 25"))
    (tmp_path / "sssp.gt").write_text(source_of("sssp").text)
    tolled = ogc.compile(tmp_path / "sssp.gt")
    graph, _ = random_graph(5, weights=(0, 100))
    _, expected = random_graph(5, weights=(25, 125))
    found = tolled.sssp(graph, 0)
    np.testing.assert_array_equal(np.where(found == 2**31 - 1, INF, found), expected(0))


def test_results_print_and_pickle():
    graph = graph_of(("a", "b", 2), ("b", "c", 3), ("d", "a", 1))
    paths, route = ogc.sssp(graph, "a"), ogc.ppsp(graph, "a", "c")
    assert repr(paths) == "<ShortestPaths: 3 of 4 vertices reached, the farthest at 5>"
    assert repr(route) == "<Route: distance 5, 'a' -> 'b' -> 'c'>"
    assert pickle.loads(pickle.dumps(paths)).route("c") == ["a", "b", "c"]
    assert pickle.loads(pickle.dumps(ogc.ppsp(graph, "a", "c"))).path == ["a", "b", "c"]
