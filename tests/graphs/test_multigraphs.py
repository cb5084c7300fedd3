"""Multigraphs from the caller's objects, and the table of any graph's edges."""

import math
import pickle
import sys

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from ogc.errors import Error, GraphError
from ogc.graphs import Graph, GraphWarning, program_arcs, with_coords
from scipy.sparse import coo_array, csc_array, csr_array

import ogc

pytestmark = pytest.mark.filterwarnings("error")
either_direction = pytest.mark.parametrize("directed", [True, False])


def random_table(labels=range(3, 40, 3)):
    rng = np.random.default_rng(1)
    sources, targets = rng.choice(list(labels), (2, 200)).tolist()
    weights = np.where(rng.random(200) < 0.1, np.inf, rng.integers(1, 50, 200))
    return pd.DataFrame({"source": sources, "target": targets, "weight": weights})


@either_direction
@pytest.mark.parametrize("labels", [range(9), range(3, 40, 3), "abcdefg"])
def test_row_i_is_edge_i(labels, directed):
    table = random_table(labels)
    graph = Graph.from_edges(*(table[name] for name in table), directed=directed, multigraph=True)
    placed = with_coords(graph, np.zeros((len(labels), 2)))
    for each in (graph, placed, pickle.loads(pickle.dumps(placed))):
        assert (each.multigraph, each.directed, each.num_edges) == (True, directed, 200)
        pd.testing.assert_frame_equal(each.to_pandas(), table)
    assert each.coords is not None and "200 edges" in repr(each) and "multigraph" in repr(each)


@either_direction
def test_distances_are_those_of_networkx(directed):
    table = random_table()
    graph = Graph.from_edges(*(table[name] for name in table), directed=directed, multigraph=True)
    kind = nx.MultiDiGraph if directed else nx.MultiGraph
    expected = nx.shortest_path_length(
        nx.from_pandas_edgelist(table, edge_attr=True, create_using=kind), 3, weight="weight"
    )
    assert ogc.sssp(graph, 3).distances.tolist() == [expected[v] for v in graph.labels]


@either_direction
def test_the_table_of_another_graph_has_its_merged_edges_in_order(directed):
    table = random_table()
    graph = Graph.from_edges(*(table[name] for name in table), directed=directed)
    if not directed:
        table[["source", "target"]] = np.sort(table[["source", "target"]])
    expected = table[table.weight < math.inf].groupby(["source", "target"], as_index=False).min()
    pd.testing.assert_frame_equal(graph.to_pandas(), expected)
    assert not graph.multigraph and graph.num_edges == len(expected)


@pytest.mark.parametrize("kind", [nx.MultiGraph, nx.MultiDiGraph, nx.Graph])
def test_from_networkx_numbers_as_it_lists(kind, rows_of):
    given = kind()
    given.add_weighted_edges_from(
        [((0, 1), "a", 4), ("b", "b", 1), ("a", (0, 1), 2), ("b", "a", 7)]
    )
    graph = Graph.from_networkx(given, multigraph=True)
    assert rows_of(graph) == list(given.edges(data="weight"))


def test_every_stored_entry_is_an_edge(rows_of):
    compressed = [5, 0, 3, 9], [1, 0, 1, 0], [0, 3, 4]
    expected = [(0, 1, 5), (0, 0, 0), (0, 1, 3), (1, 0, 9)]
    assert rows_of(Graph.from_csr(*compressed[::-1], multigraph=True)) == expected
    assert rows_of(Graph.from_scipy(csr_array(compressed), multigraph=True)) == expected
    turned = [(v, u, w) for u, v, w in expected]
    assert rows_of(Graph.from_scipy(csc_array(compressed), multigraph=True)) == turned
    scattered = coo_array(([5, 3, 4], ([1, 0, 1], [0, 1, 0])))
    graph = Graph.from_scipy(scattered, directed=False, multigraph=True)
    assert rows_of(graph) == [(1, 0, 5), (0, 1, 3), (1, 0, 4)]


@pytest.mark.parametrize("kind", [csr_array, coo_array])
def test_a_symmetric_matrix_is_not_doubled_in_silence(kind):
    with pytest.warns(GraphWarning, match="one triangle"):
        graph = Graph.from_scipy(kind([[1, 4], [4, 0]]), directed=False, multigraph=True)
    assert graph.num_edges == 3


@pytest.mark.parametrize("dtype", ["i4", "i8"])
@pytest.mark.parametrize("multigraph", [True, False])
def test_neither_the_input_nor_the_table_reaches_the_graph(dtype, multigraph, rows_of):
    sources, targets, offsets = (np.array(a, dtype) for a in ([0, 0, 1], [1, 0, 0], [0, 2, 3]))
    weights = np.array([4.0, 5, 6])
    matrix = coo_array((weights, (sources, targets)))
    graphs = [
        Graph.from_edges(sources, targets, weights, multigraph=multigraph),
        Graph.from_csr(offsets, targets, weights, multigraph=multigraph),
        Graph.from_scipy(matrix, multigraph=multigraph),
    ]
    for array in (sources, targets, offsets, weights, *matrix.coords):
        array[:] = 10**9
    for graph in graphs:
        table = graph.to_pandas()
        table.iloc[:, :] = 77
        assert sorted(rows_of(graph)) == [(0, 0, 5), (0, 1, 4), (1, 0, 6)]
        assert program_arcs(graph, numbered=True).targets.tolist() == [0, 1, 0]


def test_tables_without_weights_or_rows():
    table = Graph.from_edges([1, 1], [2, 2], multigraph=True).to_pandas()
    assert table.weight.tolist() == [1, 1] and set(table.dtypes) == {np.dtype(np.int64)}
    empty = Graph.from_edges([], [], multigraph=True)
    assert empty.multigraph and empty.to_pandas().shape == (0, 3)


def test_errors(monkeypatch):
    with pytest.raises(GraphError, match="multigraph must be True or False, not 'no'"):
        Graph.from_edges([0], [1], multigraph="no")
    with pytest.raises(GraphError, match="multigraph must be True or False"):
        ogc.load("a.csv", multigraph="no")
    with pytest.raises(GraphError, match="the target 2"):
        Graph.from_csr([0, 1], [2], multigraph=True)
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(Error, match="needs pandas"):
        Graph.from_edges([0], [1]).to_pandas()
