"""Matrices whose searches start from the bounds that gateways give."""

import os

import numpy as np
import pytest
from ogc.api.algorithms.matrix import gateways, rows
from scipy.sparse import csgraph, csr_array

import ogc

WEIGHTS = {"narrow": (5, np.int32), "past half of 32 bits": (2**26, np.int32)}
if os.environ.get("OGC_SOAK"):
    WEIGHTS |= {"wide": (2**36, np.int64), "whole floats": (1000, np.float64)}


@pytest.fixture
def shares(monkeypatch):
    """For each call that looked for gateways: the share of routes past one, and that needed."""
    seen, run_app = [], rows.run_app

    def watching(app, entry, *values, **options):
        results, stats = run_app(app, entry, *values, **options)
        if app == "gateways":
            seen.append((results[1], values[-1]))
        return results, stats

    monkeypatch.setattr(rows, "run_app", watching)
    return seen


@pytest.fixture(scope="module")
def roads():
    return ogc.graphs.road(40_000)


def scattered(graph, count):
    return np.random.default_rng(0).integers(0, graph.num_vertices, count)


def streets(seed, heaviest, dtype):
    """With one-way streets, zero weights, dead ends and vertices that have no edge."""
    rng, edges = np.random.default_rng(seed), ogc.graphs.road(600 + seed).to_scipy().tocoo()
    kept, count = rng.random(edges.nnz) < 0.9, edges.shape[0] + 5
    weights = rng.integers(0, 6, kept.sum()) * (heaviest // 5)
    return csr_array((weights.astype(dtype), (edges.row[kept], edges.col[kept])), (count, count))


@pytest.mark.parametrize("weights", WEIGHTS)
def test_any_graph_gives_scipys_distances(monkeypatch, shares, weights):
    monkeypatch.setattr(gateways, "may_pay", lambda *_: True)
    for seed, least in enumerate([0, 0, 0, 2]):
        monkeypatch.setattr(gateways, "least_share", lambda *_, least=least: least)
        matrix = streets(seed, *WEIGHTS[weights])
        matrix = matrix.maximum(matrix.T) if seed == 1 else matrix
        graph = ogc.Graph.from_scipy(matrix)
        sources = np.append(scattered(graph, 11 + 14 * seed), graph.num_vertices - 1)
        expected = csgraph.dijkstra(matrix, indices=sources)
        np.testing.assert_array_equal(ogc.distance_matrix(graph, sources, threads=3), expected)
        targets = scattered(graph, 50)[::-1]
        found = ogc.distance_matrix(graph, sources, targets, threads=1)
        np.testing.assert_array_equal(found, expected[:, targets])
    assert len(shares) == 8


def test_scattered_sources_on_roads_use_gateways(shares, roads):
    sources, matrix = scattered(roads, 80), roads.to_scipy()
    expected = csgraph.dijkstra(matrix, indices=sources)
    np.testing.assert_array_equal(ogc.distance_matrix(roads, sources, threads=2), expected)
    among = ogc.distance_matrix(roads, sources, sources, threads=2)
    np.testing.assert_array_equal(among, expected[:, sources])
    assert [share >= needed for share, needed in shares] == [True, True]


def test_other_jobs_do_not_look_for_them(shares, roads):
    sources = scattered(roads, 80)
    by_distance = np.argsort(ogc.sssp(roads, 0).distances)
    district = by_distance[: roads.num_vertices // 4 : 125]
    ogc.distance_matrix(roads, sources[:30], threads=2)
    ogc.distance_matrix(roads, sources, threads=64)
    ogc.distance_matrix(roads, by_distance[:80], threads=2)
    ogc.distance_matrix(roads, district, district, threads=2)
    ogc.distance_matrix(roads, sources, limit=10**9, threads=2)
    ogc.distance_matrix(roads, sources, schedule=ogc.Schedule(), threads=2)
    ogc.distance_matrix(roads.to_scipy() / 7, sources, threads=2)
    ogc.distance_matrix(ogc.graphs.kronecker(15, edge_factor=4), sources % 2**15, threads=2)
    assert not shares
