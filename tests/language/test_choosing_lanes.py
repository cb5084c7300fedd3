"""When lanes are used, and that the choice changes no result."""

import numpy as np
import pytest
from ogc.api.running.stats import added_up, own_seconds, searches_in_lanes
from ogc.runtime import execute
from scipy.sparse import csgraph, diags_array, eye_array, kron

import ogc

SIDE = 30


@pytest.fixture(scope="module")
def grid():
    path = diags_array([np.ones(SIDE - 1)] * 2, offsets=[-1, 1])
    matrix = (kron(path, eye_array(SIDE)) + kron(eye_array(SIDE), path)).tocsr()
    matrix.eliminate_zeros()
    matrix.data = np.random.default_rng(5).integers(1, 100, matrix.nnz).astype(np.int32)
    return matrix


@pytest.mark.parametrize(
    ("serial_below", "lanes", "count", "are_used"),
    [(0, None, 900, True), (0, 3, 900, True), (0, 0, 900, False), (512, None, 3, False)],
)
def test_they_are_used_unless_turned_off_or_not_worth_a_plan(
    grid, serial_below, lanes, count, are_used, monkeypatch
):
    monkeypatch.setattr(execute, "SERIAL_BELOW", serial_below)
    sources, schedule = np.arange(count), None if lanes is None else ogc.Schedule(lanes=lanes)
    found = ogc.closeness(ogc.Graph.from_scipy(grid), sources=sources, schedule=schedule, threads=1)
    assert np.array_equal(found.total, csgraph.dijkstra(grid, indices=sources).sum(axis=1))
    assert searches_in_lanes(found.stats) == (count - 1 if are_used else 0)


def test_the_stats_of_blocks_add_up(grid):
    schedule = ogc.Schedule(lanes=3)
    blocks = [
        ogc.closeness(ogc.Graph.from_scipy(grid), sources=part, schedule=schedule, threads=1).stats
        for part in (np.arange(300), np.arange(300, 900))
    ]
    total = added_up(blocks)
    assert [searches_in_lanes(stats) for stats in (*blocks, total)] == [299, 599, 898]
    assert own_seconds(total) == pytest.approx(sum(map(own_seconds, blocks)))


@pytest.mark.parametrize("threads", [1, 2, 7])
def test_whatever_the_clock_chooses_gives_the_same_bits(grid, threads, monkeypatch):
    graph, apart = ogc.Graph.from_scipy(grid), ogc.Schedule(lanes=0)
    monkeypatch.setattr(execute, "SERIAL_BELOW", 512)
    sources = np.random.default_rng(threads).integers(0, SIDE**2, 4000)
    found, expected = (
        ogc.closeness(graph, sources=sources, limit=700, schedule=each, threads=threads)
        for each in (None, apart)
    )
    distances = csgraph.dijkstra(grid, limit=700)[sources]
    assert np.array_equal(found.reached, np.isfinite(distances).sum(axis=1) - 1)
    assert np.array_equal(found.harmonic, expected.harmonic)
