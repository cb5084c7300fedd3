"""What ogc picks with no schedule. Rounds stand in for time, which a test must not measure."""

import numpy as np
import pytest
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

import ogc

SIDE = 150
IDS = np.arange(SIDE**2).reshape(SIDE, SIDE)
SRC = np.concatenate([IDS[:-1].ravel(), IDS[:, :-1].ravel()])
DST = np.concatenate([IDS[1:].ravel(), IDS[:, 1:].ravel()])
WEIGHTS = np.random.default_rng(0).integers(1, 1000, len(SRC))


def search(weights, **settings):
    graph = ogc.Graph.from_edges(SRC, DST, weights, directed=False)
    paths = ogc.sssp(graph, 0, schedule=ogc.Schedule(**settings) if settings else None, threads=2)
    matrix = csr_array((weights.astype(float), (SRC, DST)), shape=(SIDE**2, SIDE**2))
    np.testing.assert_array_equal(paths.distances, dijkstra(matrix, False, 0))
    return paths.stats


@pytest.mark.parametrize("unit", [1e-9, 1e-4, 1e7])
def test_delta_follows_the_unit(unit):
    assert search(WEIGHTS * unit).schedule.delta == pytest.approx(
        search(WEIGHTS * 1.0).schedule.delta * unit
    )


def test_a_few_huge_weights_leave_delta_alone():
    spiked = WEIGHTS.copy()
    spiked[::200] = 2**25
    assert search(spiked).schedule.delta == search(WEIGHTS).schedule.delta


@pytest.mark.parametrize("weights", [WEIGHTS, WEIGHTS / 3], ids=["whole", "real"])
def test_a_delta_far_too_small_grows(weights):
    assert search(weights, delta=2, adapt=100).rounds < search(weights, delta=2).rounds / 20


def test_a_delta_far_too_large_shrinks():
    assert search(WEIGHTS, delta=2**30, adapt=1).rounds > 20


def test_the_choice_can_be_given_back():
    picked = search(WEIGHTS).schedule
    graph = ogc.Graph.from_edges(SRC, DST, WEIGHTS, directed=False)
    assert ogc.sssp(graph, 0, schedule=str(picked)).stats.schedule == picked
