"""The nearest source, results as tables, and covers from distances."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.sparse.csgraph import dijkstra
from support import path_weight, random_graph

import ogc

pytestmark = pytest.mark.filterwarnings("error")
TOWNS = ogc.Graph.from_edges(["a", "b", "d", "e"], ["b", "c", "c", "a"], [1, 2, 1, 4])


def rows(result):
    table = result.to_pandas()
    return [list(table), *table.astype(object).where(table.notna(), None).to_numpy().tolist()]


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("limit", [None, 2])
@pytest.mark.parametrize("weights", [(0, 3), (1, 3), (0.0, 1.0), (2**40, 2**40 + 2)])
def test_the_nearest_source_is_the_first_of_the_equally_near(weights, limit, threads):
    graph, expected = random_graph(1, m=700, weights=weights)
    sources = np.random.default_rng(0).permutation(300)[:25]
    each = np.array([expected(source, limit=limit or np.inf) for source in np.sort(sources)])
    first = np.where(each.min(axis=0) < np.inf, np.sort(sources)[each.argmin(axis=0)], -1)
    paths = ogc.sssp(graph, sources, limit=limit, threads=threads)
    assert paths.nearest.tolist() == first.tolist()
    for vertex in np.flatnonzero(first >= 0):
        route = paths.route(vertex)
        assert first[route[0]] == first[vertex] and route[0] in sources
        assert path_weight(graph, route) == paths[vertex]


@pytest.mark.parametrize("weights", [(1, 3), (0.0, 1.0)])
def test_the_nearest_source_over_a_hierarchy(weights, always_pays):
    graph, _ = random_graph(2, m=700, weights=weights)
    plain, swept = (ogc.sssp(each, [9, 4, 70], limit=5) for each in (graph, ogc.contract(graph)))
    assert swept._was_swept and swept.nearest.tolist() == plain.nearest.tolist()


def test_distances_by_label():
    paths = ogc.sssp(TOWNS, "a")
    paths.distances[:] = paths.nearest[:] = 9
    assert (paths["c"], type(paths["c"]), paths["e"]) == (3, int, np.inf)
    assert paths[["e", "b"]].tolist() == [np.inf, 1]
    assert ogc.sssp(TOWNS, "b").nearest.tolist() == [-1, 1, 1, -1, -1]
    assert ogc.sssp(TOWNS, []).nearest.tolist() == [-1] * 5
    assert ogc.sssp(ogc.Graph.from_edges([0], [1], [2**62 + 1]), 0)[1] == 2**62 + 1
    with pytest.raises(ogc.GraphError, match="no vertex 'z'"):
        paths["z"]
    with pytest.raises(TypeError):
        list(paths)


@pytest.mark.parametrize("copied", [lambda result: result, lambda r: pickle.loads(pickle.dumps(r))])
def test_each_result_is_a_table(copied):
    assert rows(copied(ogc.sssp(TOWNS, ["a", "d"]))) == [
        ["vertex", "distance", "nearest"],
        *(["a", 0, "a"], ["b", 1, "a"], ["c", 1, "d"], ["d", 0, "d"], ["e", np.inf, None]),
    ]
    assert rows(copied(ogc.sssp(TOWNS, "b")))[:3] == [
        ["vertex", "distance"],
        ["a", np.inf],
        ["b", 0],
    ]
    assert rows(copied(ogc.ppsp(TOWNS, "a", "c")))[1:] == [["a", 0], ["b", 1], ["c", 3]]
    assert rows(copied(ogc.ppsp(TOWNS, "a", "e"))) == [["vertex", "distance"]]
    assert rows(copied(ogc.kcore(TOWNS)))[:2] == [["vertex", "core"], ["a", 1]]
    cover = ogc.set_cover({"x": {1}, "y": {1, 2}}, costs=[1, 1.5])
    assert rows(copied(cover)) == [["set", "cost"], ["y", 1.5]]


def test_large_labels_stay_whole_beside_a_blank():
    big = 2**60 + 1
    paths = ogc.sssp(ogc.Graph.from_edges([1, big], [big, big + 2]), [big])
    assert paths.to_pandas().nearest.tolist() == [pd.NA, big, big]


def test_a_table_shares_the_numbers_but_cannot_change_them():
    for result, name, column in [
        (ogc.sssp(TOWNS, "e"), "distances", "distance"),
        (ogc.kcore(TOWNS), "cores", "core"),
        (ogc.closeness(TOWNS), "total", "total"),
        (ogc.routes(TOWNS, "a", ["b", "c"]), "distances", "distance"),
    ]:
        table, array = result.to_pandas(), getattr(result, name)
        before, copies_on_write = array.tolist(), int(pd.__version__.split(".")[0]) >= 3
        assert np.shares_memory(table[column].to_numpy(), array) == copies_on_write
        table.loc[0, column] = 77
        table.loc[0, table.columns[0]] = "z"
        assert array.tolist() == before == result.to_pandas()[column].tolist()
    assert TOWNS.labels.tolist() == list("abcde")


@pytest.mark.parametrize(("weights", "limit"), [((0, 9), 6), ((1, 2), 1), ((1, 9), 0)])
def test_sources_cover_what_they_reach(weights, limit):
    graph, _ = random_graph(0, m=600, weights=weights)
    sites = np.arange(0, 300, 3)
    reaches = dijkstra(graph.to_scipy(), indices=sites, limit=limit) < np.inf
    near = ogc.distance_matrix(graph, sites, limit=limit, sparse=True)
    with pytest.raises(ogc.GraphError, match="partial=True"):
        ogc.set_cover(near)
    cover = ogc.set_cover(pickle.loads(pickle.dumps(near)), partial=True)
    assert cover.uncovered.tolist() == np.flatnonzero(~reaches.any(axis=0)).tolist()
    assert reaches[cover.sets].any(axis=0).tolist() == reaches.any(axis=0).tolist()
    assert cover.sets.tolist() == ogc.set_cover(list(map(np.flatnonzero, reaches))).sets.tolist()


@pytest.mark.parametrize(
    ("values", "taken", "uncovered"),
    [
        ([0.0, 2.5, 0.0, 7.0], "distances", []),
        ([0.0, 1.0, 0.0, 1.0], "no members", [0, 2]),
        ([0, 2, 0, 7], "no members", [0, 2]),
        ([False, True, False, True], "no members", [0, 2]),
    ],
)
def test_a_stored_zero_is_never_guessed_in_silence(values, taken, uncovered):
    matrix = sparse.csr_array((values, ([0, 0, 1, 1], [0, 1, 2, 1])))
    with pytest.warns(ogc.GraphWarning, match=f"zeros.*2 of them.*taken for {taken}"):
        assert ogc.set_cover(matrix, partial=True).uncovered.tolist() == uncovered


def test_cleared_and_infinite_entries_cover_nothing():
    matrix = sparse.csr_array(np.arange(1.0, 7).reshape(2, 3))
    matrix.data[[0, 1, 3]], matrix.data[4] = 0, np.inf
    with pytest.warns(ogc.GraphWarning, match="no members"):
        assert ogc.set_cover(matrix, partial=True).uncovered.tolist() == [0, 1]
    assert ogc.set_cover(sparse.csr_array((2, 3)), partial=True).uncovered.tolist() == [0, 1, 2]
