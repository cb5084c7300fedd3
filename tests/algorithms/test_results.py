"""Results that their owner changes in place, or pickles."""

import pickle

import numpy as np
import pytest
from support import random_graph

import ogc


def copied(value):
    return pickle.loads(pickle.dumps(value))


@pytest.mark.parametrize("unit", [90, 90.5, 2**40])
@pytest.mark.parametrize("held", [lambda paths: paths, copied])
def test_routes_outlive_changes_to_the_arrays(unit, held):
    graph = ogc.Graph.from_edges(list("abcae"), list("bcdda"), [unit, unit, unit, 4 * unit, unit])
    paths = held(ogc.sssp(graph, "a"))
    shown, hours = repr(paths), paths.distances
    assert hours.tolist() == [0, unit, 2 * unit, 3 * unit, np.inf]
    hours /= 60
    paths.distances[np.isinf(hours)] = 0
    paths.distances *= -1
    assert paths.distances is hours and copied(paths).distances.tolist() == hours.tolist()
    assert paths.predecessors.tolist() == [-1, 0, 1, 2, -1]
    paths.predecessors[:] = -1
    assert (paths.route("d"), paths.route("e"), repr(paths)) == (list("abcd"), [], shown)


def test_a_cover_shares_nothing_with_its_input():
    costs = np.array([2.0, 3.0, 9.0])
    cover = ogc.set_cover([[1], [2], [1, 2]], costs=costs)
    assert cover.sets.tolist() == [0, 1]
    costs[:], cover.sets[:] = 0, 2
    assert repr(cover) == "<Cover: 2 of 3 sets, cost 5.0>"


@pytest.mark.parametrize(
    ("solve", "content"),
    [
        (lambda g: ogc.ppsp(g, 0, 7), lambda r: (r.distance, r.path)),
        (lambda g: ogc.astar(g, 0, 7, heuristic=np.zeros(500)), lambda r: (r.distance, r.path)),
        (lambda g: ogc.sssp(g, 0), lambda r: (r.distances.tolist(), r.route(7))),
        (ogc.kcore, lambda r: r.cores.tolist()),
        (ogc.set_cover, lambda r: (r.sets.tolist(), r.cost)),
    ],
)
def test_a_pickled_result_leaves_the_graph_behind(solve, content):
    graph, _ = random_graph(0, n=500, m=100_000)
    result = solve(graph)
    pickled = pickle.dumps(result)
    assert len(pickled) < len(pickle.dumps(graph)) / 20
    copy = pickle.loads(pickled)
    assert (content(copy), repr(copy)) == (content(result), repr(result))
