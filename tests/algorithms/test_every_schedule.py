"""A schedule changes speed, never the result. `make soak` tries all combinations for each app."""

import os

import numpy as np
import pytest
from support import STRATEGIES, all_schedules, random_edges, random_graph, schedule_id, spread

import ogc

NO_CONSTANT_SUM = STRATEGIES[:3]


def each(strategies, turn):
    schedules = all_schedules(strategies)
    chosen = schedules if os.environ.get("OGC_SOAK") else spread(schedules, turn)
    return pytest.mark.parametrize("schedule", chosen, ids=schedule_id)


@each(NO_CONSTANT_SUM, 0)
def test_sssp(schedule):
    graph, expected = random_graph(0, skew=2, m=4000)
    paths = ogc.sssp(graph, 1, schedule=schedule, threads=3)
    np.testing.assert_array_equal(paths.distances, expected(1))
    assert schedule_id(paths.stats.schedule) == schedule_id(schedule)
    far = ogc.Graph.from_edges([0, 1], [1, 2], [1, 2**26])
    assert ogc.sssp(far, 0, schedule=schedule).distances.tolist() == [0, 1, 2**26 + 1]


@each(NO_CONSTANT_SUM, 1)
def test_wbfs(schedule):
    graph, expected = random_graph(1, weights=(0, 8), skew=2, m=4000)
    np.testing.assert_array_equal(
        ogc.wbfs(graph, 1, schedule=schedule, threads=3).distances, expected(1)
    )


@pytest.mark.parametrize("search", [ogc.ppsp, ogc.astar])
@each(NO_CONSTANT_SUM, 2)
def test_routes(search, schedule):
    coords = np.random.default_rng(0).uniform(0, 1, (300, 2))
    graph, expected = random_graph(2, weights=(500, 1000), skew=1, coords=coords)
    for target in range(0, 300, 37):
        assert (
            search(graph, 1, target, schedule=schedule, threads=3).distance == expected(1)[target]
        )


@each(STRATEGIES, 3)
def test_kcore(schedule):
    import networkx as nx

    src, dst, _ = random_edges(3, 400, 6000, skew=2)
    simple = nx.Graph((u, v) for u, v in zip(src.tolist(), dst.tolist(), strict=True) if u != v)
    graph = ogc.Graph.from_networkx(simple)
    cores = ogc.kcore(graph, schedule=schedule, threads=3).cores
    assert dict(zip(graph.labels.tolist(), cores.tolist(), strict=True)) == nx.core_number(simple)


@each(["lazy"], 1)
def test_set_cover(schedule):
    graph, _ = random_graph(4, skew=1, m=3000)
    cover = ogc.set_cover(graph, schedule=schedule, threads=3)
    assert cover.sets.tolist() == ogc.set_cover(graph, threads=1).sets.tolist()


@pytest.mark.parametrize(
    ("run", "settings", "reason"),
    [
        (ogc.kcore, {"delta": 4}, "forbids coarsening"),
        (lambda g, **o: ogc.wbfs(g, 0, **o), {"delta": 4}, "forbids coarsening"),
        (lambda g, **o: ogc.sssp(g, 0, **o), {"priority_update": "lazy_constant_sum"}, "constant"),
        (ogc.kcore, {"priority_update": "eager_no_fusion", "direction": "DensePull"}, "only push"),
        (ogc.set_cover, {"priority_update": "eager_with_fusion"}, "dequeue|ready set"),
    ],
)
def test_an_illegal_schedule_is_refused_with_the_line(run, settings, reason):
    with pytest.raises(ogc.CompileError, match=reason) as refusal:
        run(ogc.Graph.from_edges([0], [1]), schedule=ogc.Schedule(**settings))
    assert refusal.value.line > 0 and refusal.value.excerpt
