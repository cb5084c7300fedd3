import math
import pickle
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest
from ogc.errors import GraphError
from ogc.graphs import (
    Graph,
    adjacency,
    csr,
    labels_at,
    parse_label,
    position,
    positions,
    require_nonnegative,
)
from scipy import sparse

WEIGHTS = {
    "small": lambda rng, m: rng.integers(-5, 100, m),
    "int32": lambda rng, m: rng.integers(-(2**31), 2**31, m).astype(np.int32),
    "far from zero": lambda rng, m: rng.integers(2**62, 2**62 + 9, m),
    "int64": lambda rng, m: rng.integers(-(2**63), 2**63, m),
    "float32": lambda rng, m: rng.random(m, np.float32),
    "infinite": lambda rng, m: np.where(rng.random(m) < 0.3, np.inf, rng.random(m)),
}


@pytest.mark.parametrize("wide", [False, True])
@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("kind", WEIGHTS)
def test_the_lightest_edge_counts(kind, directed, wide, arcs_of, monkeypatch):
    if wide:
        monkeypatch.setattr(csr, "WIDE_OFFSETS_FROM", 0)
    rng = np.random.default_rng(1)
    src, dst = rng.integers(2, 30, (2, 600))
    weights = WEIGHTS[kind](rng, 600)
    expected = {}
    for u, v, w in zip(src.tolist(), dst.tolist(), weights.tolist(), strict=True):
        for ends in [(u, v)] if directed else [(u, v), (v, u)]:
            if w < expected.get(ends, math.inf):
                expected[ends] = w

    graph = Graph.from_edges(src, dst, weights, directed=directed, num_vertices=33)
    assert arcs_of(graph) == expected
    assert src.flags.writeable and weights.flags.writeable
    assert adjacency(graph).offsets.dtype == (np.int64 if wide else np.uint32)
    assert graph.num_edges == len(expected if directed else set(map(frozenset, expected)))
    order = np.argsort(src)
    indptr = np.searchsorted(src[order], np.arange(34))
    assert (
        arcs_of(Graph.from_csr(indptr, dst[order], weights[order], directed=directed)) == expected
    )


@pytest.mark.parametrize(
    ("given", "stored"),
    [
        ([1], np.int32),
        ([True], np.int32),
        ([2**31], np.int64),
        (np.array([7], np.uint64), np.int32),
        (np.array([7], ">f4"), np.float32),
        (np.array([7], object), np.int32),
        ([0.5], np.float64),
    ],
)
def test_weight_types(given, stored):
    assert adjacency(Graph.from_edges([0], [1], given)).weights.dtype == stored


@pytest.mark.parametrize(
    ("src", "dst", "labels"),
    [
        ([], [], []),
        ([0], [2**32], [0, 2**32]),
        ([30, -1], [10, 30], [-1, 10, 30]),
        ([4, 1], [2, 4], [1, 2, 4]),
        (np.array([3.0]), np.array([4], np.uint8), [3, 4]),
        (["b", "NA"], ["NA", "a"], ["NA", "a", "b"]),
        ([1, "1"], [(0, 0), 1], [1, "1", (0, 0)]),
    ],
)
@pytest.mark.filterwarnings("ignore:.*two vertices")
def test_vertices_keep_their_names(src, dst, labels, arcs_of):
    graph = pickle.loads(pickle.dumps(Graph.from_edges(src, dst)))
    assert graph.labels.tolist() == labels == labels_at(graph, range(len(labels)))
    assert not graph.labels.flags.writeable
    assert set(arcs_of(graph)) == set(zip(src, dst, strict=True))
    assert [position(graph, label) for label in graph.labels] == list(range(len(labels)))
    assert positions(graph, labels[::-1]).tolist() == list(range(len(labels)))[::-1]
    for unknown in (5, -7, 2**70, "Oslo", 0.5, None):
        with pytest.raises(GraphError, match=f"no vertex '?{unknown}"):
            position(graph, unknown)
        with pytest.raises(GraphError, match=f"no vertex '?{unknown}"):
            positions(graph, [*labels, unknown])


def test_words_become_labels():
    assert parse_label(Graph.from_edges([5], [9]), "9") == 9
    assert parse_label(Graph.from_edges(["9"], ["x"]), "9") == "9"
    assert parse_label(Graph.from_edges([9], ["x"]), "9") == 9
    with pytest.raises(GraphError, match="no vertex 'nine'"):
        parse_label(Graph.from_edges([5], [9]), "nine")


@pytest.mark.parametrize("weight", [-1, math.nan, -math.inf])
def test_bad_weights_load_and_are_named_later(weight):
    graph = Graph.from_edges(["a", "c", "c"], ["b", "a", "a"], [1, 3, weight])
    with pytest.raises(GraphError, match=f"from 'c' to 'a' has the weight {weight}"):
        require_nonnegative(graph)
    require_nonnegative(Graph.from_edges([0], [1], [0]))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Graph.from_csr([0, 1], [1]), "target 1"),
        (lambda: Graph.from_csr([0, 1], [-1]), "target -1"),
        (lambda: Graph.from_csr([0, 1], [2**32]), "target 4294967296"),
        (lambda: Graph.from_csr([0, 2, 1, 2], [0, 1]), "fall"),
        (lambda: Graph.from_csr([1, 1], [0]), "start at 1"),
        (lambda: Graph.from_csr([0, 3], [0]), "end at 3"),
        (lambda: Graph.from_csr([], []), "empty"),
        (lambda: Graph.from_csr([0, 1], [0.5]), "integers"),
        (lambda: Graph.from_csr([0, 1], [0], [1, 2]), "2 weights"),
        (lambda: Graph.from_edges([0, 1], [1]), "2 sources but 1"),
        (lambda: Graph.from_edges([0], [1], [1j]), "integers or floats"),
        (lambda: Graph.from_edges([0], [1], [None]), "None"),
        (lambda: Graph.from_edges([0], [1], [2**63]), "64-bit"),
        (lambda: Graph.from_edges([0, 1], [1, 0], [2**63, -1]), "64-bit"),
        (lambda: Graph.from_edges([0], [1], [2**70]), "64-bit"),
        (lambda: Graph.from_edges([0], [math.nan]), "missing"),
        (lambda: Graph.from_edges([0], [3], num_vertices=3), "no vertex 3"),
        (lambda: Graph.from_edges([0], [1], num_vertices=10**12), "vertices"),
        (lambda: Graph.from_edges([0], [1], coords=[[0, 0]]), "shape"),
        (lambda: Graph.from_edges([0], [1], coords=[[0, 0], [91, 0]]), "row 1"),
        (lambda: Graph.from_scipy(None), "sparse"),
        (lambda: Graph.from_scipy(sparse.csr_array((2, 3))), "square"),
        (lambda: Graph.from_networkx({}), "NetworkX"),
    ],
)
def test_bad_arguments(make, message):
    with pytest.raises(GraphError, match=message):
        make()


@pytest.mark.parametrize("dtype", ["=u4", "=i4", ">i4", "=i8", ">u8"])
@pytest.mark.parametrize("step", [1, 2])
def test_a_later_change_cannot_reach_the_indices(dtype, step, arcs_of):
    indices = [np.repeat(np.array(a, dtype), step)[::step] for a in ([0, 1, 2], [1, 0])]
    graph = Graph.from_csr(*indices, np.repeat(np.array([3, 4], dtype), step)[::step])
    for array in indices:
        array[:] = 77
    assert arcs_of(graph) == {(0, 1): 3, (1, 0): 4}


@pytest.mark.parametrize("layout", ["coo", "csr", "csc", "lil"])
def test_explicit_zeros_are_edges(layout, arcs_of):
    matrix = sparse.coo_array(([0, 1], ([0, 1], [1, 2])), shape=(3, 3)).asformat(layout)
    assert arcs_of(Graph.from_scipy(matrix)) == {(0, 1): 0, (1, 2): 1}


def test_duplicate_entries_do_not_add_up(arcs_of):
    matrix = sparse.coo_array(([100, 110], ([0, 0], [1, 1])), shape=(2, 2))
    assert arcs_of(Graph.from_scipy(matrix)) == {(0, 1): 100}


def test_from_networkx(distances):
    original = nx.les_miserables_graph()
    graph = Graph.from_networkx(original)
    assert (graph.directed, graph.num_edges) == (False, original.number_of_edges())
    found = dict(zip(graph.labels, distances(graph, "Valjean"), strict=True))
    assert found == nx.single_source_dijkstra_path_length(original, "Valjean")
    with pytest.raises(GraphError, match="did you mean 'weight'"):
        Graph.from_networkx(original, weight="wieght")


@pytest.mark.filterwarnings("ignore:1 of 3 edges lack")
def test_from_an_osmnx_multigraph(arcs_of):
    original = nx.MultiDiGraph(crs="epsg:4326")
    original.add_nodes_from([(9, {"x": 1, "y": 2}), (4, {"x": 3, "y": 4})])
    original.add_edges_from([(9, 4, {"length": 5}), (9, 4, {"length": 2}), (4, 9, {})])
    graph = Graph.from_networkx(original, weight="length")
    assert arcs_of(graph) == {(9, 4): 2, (4, 9): 1}
    assert graph.coords.tolist() == [[4, 3], [2, 1]]


def test_a_graph_is_immutable_and_describes_itself():
    graph = Graph.from_edges([0], [1], [2.5], directed=False)
    assert repr(graph) == "<Graph: 2 vertices, 1 edge, undirected, float64 weights>"
    with pytest.raises(AttributeError):
        graph.directed = True


def test_importing_loads_only_numpy():
    code = "import ogc.graphs, sys; print({'scipy', 'pyarrow', 'networkx'} & set(sys.modules))"
    result = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert result.stdout.strip() == "set()", result.stderr
