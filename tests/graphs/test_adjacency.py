import weakref

import numpy as np
import pytest
from ogc.errors import GraphError
from ogc.graphs import Graph, adjacency, csr, kronecker, road, sorting
from scipy.sparse import csr_array


def dense(arcs):
    matrix = np.zeros((arcs.num_vertices,) * 2)
    sources = np.repeat(np.arange(arcs.num_vertices), np.diff(arcs.offsets))
    matrix[sources, arcs.targets] = arcs.weights_as(np.float64)
    assert np.count_nonzero(matrix) == arcs.num_arcs
    return matrix


@pytest.mark.parametrize("threshold", [0, 2**32])
@pytest.mark.parametrize("dtype", [np.int32, np.float64])
def test_variants_match_a_dense_matrix(dtype, threshold, monkeypatch):
    monkeypatch.setattr(csr, "WIDE_OFFSETS_FROM", threshold)
    rng = np.random.default_rng(3)
    matrix = rng.integers(1, 9, (40, 40)) * (rng.random((40, 40)) < 0.1)
    src, dst = matrix.nonzero()
    arcs = adjacency(Graph.from_edges(src, dst, matrix[src, dst].astype(dtype), num_vertices=40))
    off_diagonal = 1 - np.eye(40)
    assert (dense(arcs.transposed()) == matrix.T).all()
    assert (dense(arcs.without_self_loops()) == matrix * off_diagonal).all()
    assert ((dense(arcs.simple_undirected()) > 0) == ((matrix + matrix.T) * off_diagonal > 0)).all()
    for variant in (arcs.transposed, arcs.without_self_loops, arcs.simple_undirected):
        assert variant() is variant()
        assert variant().offsets.dtype == arcs.offsets.dtype
    pieces = [np.stack([sources, arcs.targets[part]]) for sources, part in arcs.slices(7)]
    assert (np.concatenate(pieces, axis=1) == [src, dst]).all()


def test_nothing_is_copied_or_kept_alive_needlessly():
    arcs = adjacency(Graph.from_edges([0, 1], [1, 0], [3, 3]))
    assert arcs.simple_undirected() is arcs.without_self_loops() is arcs.transposed() is arcs
    assert arcs.symmetric and arcs.weights_as(np.int32) is arcs.weights
    reference = weakref.ref(arcs)
    del arcs
    assert reference() is None

    uneven = adjacency(Graph.from_edges([0, 1], [1, 0], [3, 4]))
    assert uneven.transposed() is not uneven and uneven.simple_undirected() is uneven
    assert not uneven.symmetric and uneven.weight_range == (3, 4)


@pytest.mark.parametrize("dtype", [np.int32, np.float64])
def test_one_changed_entry_ends_symmetry(dtype, monkeypatch):
    monkeypatch.setattr(sorting, "ARCS_PER_CALL", 70)
    rng = np.random.default_rng(0)
    for size in rng.integers(1, 40, 200):
        matrix = rng.integers(1, 3, (size, size)) * (rng.random((size, size)) < 0.1)
        matrix += matrix.T
        matrix[tuple(rng.integers(0, size, 2))] = rng.integers(0, 2)
        arcs = adjacency(Graph.from_scipy(csr_array(matrix.astype(dtype))))
        assert (dense(arcs.transposed()) == matrix.T).all()
        assert (arcs.transposed() is arcs) == (matrix == matrix.T).all()


def test_no_weights_mean_one():
    arcs = adjacency(Graph.from_edges([0], [1]))
    assert arcs.weight_range == (1, 1) and arcs.weights_as(np.int64).tolist() == [1]
    assert adjacency(Graph.from_edges([], [], [])).weight_range == (1, 1)


@pytest.mark.parametrize(
    ("weight", "dtype"),
    [(0.5, "i8"), (np.nan, "i8"), (2.0**63, "i8"), (2**31, "i4"), (-1, "u4"), (1e300, "f4")],
)
def test_a_conversion_never_changes_a_weight(weight, dtype):
    with pytest.raises(GraphError, match="cannot be held"):
        adjacency(Graph.from_edges([0], [1], [weight])).weights_as(dtype)
    assert adjacency(Graph.from_edges([0], [1], [4.0])).weights_as(dtype).tolist() == [4]


@pytest.mark.parametrize("size", [1, 2, 3, 7, 1000, 10_007])
def test_roads_are_connected(size, distances):
    graph = road(size, seed=size)
    assert graph.num_vertices == size and np.isfinite(distances(graph, 0)).all()


def test_roads_look_like_roads(distances):
    graph = road(10_000)
    arcs = adjacency(graph)
    assert 2.5 < arcs.num_arcs / arcs.num_vertices < 3
    assert distances(Graph.from_csr(arcs.offsets, arcs.targets), 0).max() > 150
    start, end = np.radians(graph.coords[[csr.sources_of(arcs.offsets), arcs.targets]])
    metres = 6_371_000 * np.hypot(*((end - start) * np.cos(start[:, :1] * [0, 1])).T)
    assert np.percentile(arcs.weights / metres, [1, 50, 100]) == pytest.approx([5, 11.5, 13], 0.05)


def test_kronecker_graphs_have_hubs():
    arcs = adjacency(kronecker(10, max_weight=5))
    degrees = np.diff(arcs.offsets)
    assert arcs.num_vertices == 1024 and arcs.weight_range == (1, 5)
    assert degrees.max() > 10 * degrees.mean() and arcs.simple_undirected() is arcs


@pytest.mark.parametrize("generate", [road, kronecker])
def test_the_seed_decides(generate, arcs_of):
    assert arcs_of(generate(8, seed=1)) == arcs_of(generate(8, seed=1)) != arcs_of(generate(8))
    with pytest.raises(GraphError):
        generate(-1)
    with pytest.raises(GraphError):
        generate(10**12)


def test_light_arcs_are_built_on_the_second_asking(monkeypatch):
    monkeypatch.setattr(csr, "_PIECE", 7)
    rng = np.random.default_rng(0)
    full = rng.integers(1, 100, (40, 40)) * (rng.random((40, 40)) < 0.3)
    full[[0, 17, 18, 39]] = 0
    arcs = adjacency(Graph.from_scipy(csr_array(full)))
    assert arcs.light_arcs(15) is None
    light, expected = arcs.light_arcs(15), csr_array(full * (full <= 15))
    assert light.offsets.tolist() == expected.indptr.tolist()
    assert (light.targets.tolist(), light.weights.tolist()) == (
        expected.indices.tolist(),
        expected.data.tolist(),
    )
    assert arcs.light_arcs(90) is None and arcs.light_arcs(90) is None
