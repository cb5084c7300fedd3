"""What a graph gives: other graphs, a matrix, and its vertices by name or by place."""

import pickle

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from ogc.graphs import Graph, GraphWarning, csr
from scipy.sparse.csgraph import dijkstra
from support import random_edges

import ogc

pytestmark = pytest.mark.filterwarnings("error")
KINDS = [(directed, multigraph) for directed in (True, False) for multigraph in (True, False)]


def tangle(directed, multigraph):
    """With parallel edges, self loops and a closed edge."""
    src, dst, weights = np.random.default_rng(0).integers(0, 40, (3, 300))
    weights = np.append(np.inf, weights[1:] + 1)
    options = {"directed": directed, "multigraph": multigraph}
    return Graph.from_edges(src, dst, weights, num_vertices=40, **options)


def distances_by_igraph(table, directed):
    table = table[table.weight < np.inf]
    theirs = igraph.Graph(40, table[["source", "target"]].to_numpy().tolist(), directed)
    return theirs.distances(weights=table.weight.tolist())


def check(graph, table):
    """That it has these rows, and that its searches and numbers go by them."""
    pd.testing.assert_frame_equal(graph.to_pandas(), table, check_dtype=False)
    expected = distances_by_igraph(table, graph.directed)
    assert ogc.distance_matrix(graph, graph.labels).tolist() == expected
    assert dijkstra(graph.to_scipy()).tolist() == expected
    for target in np.flatnonzero(np.isfinite(expected[0])):
        assert table.weight[ogc.ppsp(graph, 0, target).edges].sum() == expected[0][target]


@pytest.mark.parametrize(("directed", "multigraph"), KINDS)
def test_reversing_keeps_the_numbers(directed, multigraph, tmp_path):
    graph = tangle(directed, multigraph)
    table = graph.to_pandas()
    turned = table.assign(source=table.target, target=table.source) if directed else table
    graph.reverse().save(tmp_path / "g.ogc")
    for each in graph.reverse(), ogc.load(tmp_path / "g.ogc"):
        check(each, turned)
    check(graph.reverse().reverse(), table)


@pytest.mark.parametrize(("directed", "multigraph"), KINDS)
def test_other_weights_need_no_sorting(directed, multigraph, monkeypatch):
    graph, rng = tangle(directed, multigraph), np.random.default_rng(1)
    table = before = graph.to_pandas()
    original = graph
    for closed_share in (0, 0.3, 0, 1, 0.1):
        weights = rng.integers(0, 9, len(table))
        if closed_share:
            weights = np.where(rng.random(len(table)) < closed_share, np.inf, weights)
        table = table.assign(weight=weights.copy())
        with monkeypatch.context() as patch:
            patch.delattr(csr, "sort_into_rows")
            graph = graph.with_weights(weights)
        weights[:] = 1
        check(graph, table)
    check(pickle.loads(pickle.dumps(graph)), table)
    check(original, before)


def test_weights_that_do_not_fit():
    graph = Graph.from_edges([0, 0, 1], [1, 1, 2])
    with pytest.raises(ogc.GraphError, match=r"2 edges but 3 weights.*multigraph=True"):
        graph.with_weights([1, 2, 3])
    with pytest.raises(ogc.GraphError, match="not a dict"):
        graph.with_weights({0: 1, 1: 2})
    with pytest.warns(GraphWarning, match="sort_index"):
        assert graph.with_weights(pd.Series([5, 7], [1, 0])).to_pandas().weight.tolist() == [5, 7]


def test_a_hierarchy_is_reversed_too_but_not_kept_for_other_weights(always_pays):
    src, dst, weights = random_edges(3, m=700)
    graph = ogc.contract(Graph.from_edges(src, dst, weights, num_vertices=300))
    expected, pairs = dijkstra(graph.to_scipy()), (np.arange(300), np.arange(300)[::-1])
    assert ogc.routes(graph, *pairs).distances.tolist() == expected[pairs].tolist()
    turned = graph.reverse()
    assert "contracted" in repr(turned)
    assert ogc.sssp(turned, 5).distances.tolist() == expected[:, 5].tolist()
    assert ogc.distance_matrix(turned, turned.labels).tolist() == expected.T.tolist()
    for route, distance in zip(ogc.routes(turned, *pairs), expected.T[pairs], strict=True):
        assert route.distance == distance
        assert distance == np.inf or weights[route.edges].sum() == distance
    doubled = graph.with_weights(2 * weights)
    assert ogc.sssp(doubled, 5).distances.tolist() == (2 * expected[5]).tolist()


def test_the_matrix_is_a_copy_that_keeps_zeros():
    graph = Graph.from_edges(["b", "a", "a"], ["c", "b", "b"], [0, 5, 3], multigraph=True)
    matrix = graph.to_scipy()
    assert (matrix.nnz, matrix.toarray().tolist()) == (2, [[0, 3, 0], [0, 0, 0], [0, 0, 0]])
    matrix.data[:], matrix.indices[:] = 9, 0
    assert ogc.sssp(graph, "a").distances.tolist() == [0, 3, 3]
    assert Graph.from_edges([0], [1], directed=False).to_scipy().toarray().tolist() == [
        [0, 1],
        [1, 0],
    ]


@pytest.mark.parametrize("directed", [True, False])
def test_a_dense_matrix_means_what_it_does_in_scipy(directed):
    rng = np.random.default_rng(0)
    cells = rng.choice([0, 0, 0, 0, np.inf, np.nan, 1, 2.5, 7], (9, 9))
    whole = np.nan_to_num(cells, posinf=0).astype(np.uint8)
    for matrix in cells, cells.T, whole, whole > 0, np.ma.masked_invalid(cells), whole.tolist():
        graph = Graph.from_scipy(matrix, directed=directed)
        assert ogc.distance_matrix(graph, range(9)).tolist() == dijkstra(matrix, directed).tolist()
    assert ogc.sssp(cells, 0).distances.tolist() == dijkstra(cells, indices=0).tolist()
    with pytest.raises(ogc.GraphError, match=r"square.*from_edges"):
        ogc.sssp(cells[:, :3], 0)


def test_positions():
    graph = Graph.from_edges([(0, 1), "b"], ["b", 7])
    labels = graph.labels.tolist()
    assert graph.positions((0, 1)) == labels.index((0, 1))
    assert graph.positions(pd.Series([7, "b"])).tolist() == [labels.index(7), labels.index("b")]
    assert [each in graph for each in ("b", (0, 1), 7.0, "7", [7])] == [1, 1, 1, 0, 0]


def metres(points, places):
    """By the haversine formula."""
    (lat, lon), (lats, lons) = np.radians(points).T[:, :, None], np.radians(places).T
    half = (
        np.sin((lats - lat) / 2) ** 2 + np.cos(lat) * np.cos(lats) * np.sin((lons - lon) / 2) ** 2
    )
    return 2 * 6_371_009 * np.arcsin(np.sqrt(half))


@pytest.mark.parametrize("centre", [(0, 0), (69, 19), (-17, 180), (89, 0)])
def test_the_nearest_vertex_is_that_on_the_globe(centre):
    places, points = centre + np.random.default_rng(0).uniform(-1, 1, (2, 200, 2))
    places[:, 1] = (places[:, 1] + 180) % 360 - 180
    graph = Graph.from_edges(np.arange(100, 299), np.arange(101, 300), coords=places)
    expected = 100 + metres(points, places).argmin(axis=1)
    assert graph.nearest(*points.T).tolist() == expected.tolist()
    assert graph.reverse().nearest(*points.T.reshape(2, 4, 50)).shape == (4, 50)
    assert type(found := graph.nearest(*points[0])) is int and found == expected[0]
    assert graph.nearest([], []).tolist() == []


TOWN = Graph.from_edges(["hill"], ["quay"], coords=[(59.92, 10.75), (59.90, 10.73)])


@pytest.mark.parametrize(
    ("point", "message"),
    [
        ((10.75, 59.92), "swapped"),
        (([59.9, 0, 1], [10.7, 0, 1]), r"point 1, \(0, 0\), is 6,7\d\d km.*1 more.*around \(59.9"),
        ((59.9, -10.7), "from the nearest vertex"),
        ((np.nan, 10.7), "missing"),
        ((6_643_000, 598_000), "projected"),
        (([1, 2], [1, 2, 3]), "shape"),
        (("north", 1), "must be numbers"),
    ],
)
def test_a_point_that_is_not_on_the_map(point, message):
    with pytest.raises(ogc.GraphError, match=message):
        TOWN.nearest(*point)


def test_how_far_a_point_may_be():
    assert TOWN.nearest(59.99, 10.75) == TOWN.nearest(70, 10, max_distance=np.inf) == "hill"
    assert TOWN.nearest(59.921, 10.75, max_distance=112) == "hill"
    with pytest.raises(ogc.GraphError, match=r"111\.2 m from"):
        TOWN.nearest(59.921, 10.75, max_distance=111)
    with pytest.raises(ogc.GraphError, match="needs coordinates"):
        Graph.from_edges([0], [1]).nearest(0, 0)


def test_a_projected_map_is_named_as_the_cause(tmp_path):
    streets = nx.MultiDiGraph([(1, 2, {"weight": 5})], crs="EPSG:32610")
    nx.set_node_attributes(streets, {v: {"x": 567_000.0 + v, "y": 4_186_000.0} for v in streets})
    nx.write_graphml(streets, tmp_path / "g.graphml")
    for graph in Graph.from_networkx(streets), ogc.load(tmp_path / "g.graphml"):
        assert graph.coords is None and ogc.sssp(graph, 1)[2] == 5
        with pytest.raises(ogc.GraphError, match="the graph is projected"):
            ogc.astar(graph.reverse(), 1, 2)
        with pytest.raises(ogc.GraphError, match="the graph is projected"):
            pickle.loads(pickle.dumps(graph)).nearest(37.8, -122.2)
    nx.set_node_attributes(streets, {v: {"lat": 37.8, "lon": -122.0 - v} for v in streets})
    assert Graph.from_networkx(streets).nearest(37.8, -124) == 2


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda g: ogc.sssp(g, g.labels == "hill"), r"boolean mask.*graph\.labels\[mask\]"),
        (lambda g: ogc.distance_matrix(np.eye(2), pd.Series([True, False])), "boolean mask"),
        (lambda g: ogc.routes(np.eye(2), [0, 1], [True, False]), "boolean mask"),
        (lambda g: Graph.from_edges([0, 1], [1, 2], [4, "5"]), "not strings: entry 1 is '5'"),
        (lambda g: g.with_weights(pd.Series(["5 km"])), "not strings: entry 0 is '5 km'"),
        (lambda g: Graph.from_networkx(nx.Graph([(0, 1, {"weight": "5"})])), "not strings"),
        (lambda g: ogc.kcore(igraph.Graph.Ring(3)), "not an igraph graph; Graph.from_networkx"),
        (lambda g: ogc.set_cover(igraph.Graph.Ring(3)), "igraph"),
        (lambda g: Graph.from_networkx(igraph.Graph.Ring(3)), "igraph"),
        (lambda g: ogc.sssp(nx.path_graph(3), 0), "not a NetworkX graph; Graph.from_networkx"),
        (lambda g: ogc.sssp(g.to_pandas(), 0), "Graph.from_table"),
        (lambda g: ogc.sssp(g, "hill", limt=5), "'limt'.*did you mean 'limit'"),
        (lambda g: ogc.closeness(g, cutoff=5), "'cutoff'.*limit"),
        (lambda g: Graph.from_edges([0], [1], weight=[1]), "did you mean 'weights'"),
        (lambda g: ogc.Schedule(detla=2), r"Schedule\(\).*did you mean 'delta'"),
    ],
)
def test_a_message_names_the_cause(call, message):
    with pytest.raises((ogc.GraphError, TypeError), match=message):
        call(TOWN)
