"""The examples that need data on edges, lists or exact order, under every legal schedule."""

import heapq
import math

import networkx as nx
import numpy as np
import pytest
from language.support import INT_MAX, THREADS
from language.test_examples import EXAMPLES, legal_programs

import ogc

N = 300
EAGER = ("eager_with_fusion", "eager_no_fusion")


def rows(seed, count=1500, ends=N - 3):
    """With many parallel edges, and with no self loop. The last vertices have no edge."""
    rng = np.random.default_rng(seed)
    src = rng.integers(0, ends, count // 2).repeat(2)
    dst = (src + rng.choice([1, 1, 2, 7, 40], count)) % ends
    return rng, src, dst


def multigraph(src, dst, weights=None, directed=True):
    return ogc.Graph.from_edges(
        src, dst, weights, num_vertices=N, directed=directed, multigraph=True
    )


def test_timetable():
    rng, src, dst = rows(1, 12_000)
    departs, takes = rng.integers(0, 1440, len(src)), rng.integers(1, 60, len(src))
    expected = [INT_MAX] * N
    expected[0] = 300
    for e in np.argsort(departs):  # the connection scan
        if expected[src[e]] <= departs[e]:
            expected[dst[e]] = min(expected[dst[e]], departs[e] + takes[e])
    assert N // 2 < sum(time < INT_MAX for time in expected) < N
    graph = multigraph(src, dst, takes)
    for program in legal_programs("timetable.gt", "lazy_constant_sum"):
        for threads in THREADS:
            assert program.earliest(graph, departs, 0, 300, threads=threads).tolist() == expected


@pytest.mark.parametrize("weight", ["double", "int"])
@pytest.mark.parametrize("seed", range(3))
def test_prim(weight, seed):
    rng, src, dst = rows(seed, 700)
    weights = rng.integers(-3, 4 + 50 * seed, len(src))  # with many ties
    program = ogc.compile(EXAMPLES / "prim.gt", types={"Weight": weight})
    whole = nx.MultiGraph()
    whole.add_weighted_edges_from(zip(src, dst, weights, strict=True))
    best = nx.minimum_spanning_tree(whole)
    for threads in THREADS:
        forest = program.prim(multigraph(src, dst, weights, directed=False), threads=threads)
        assert len(forest) == best.number_of_edges()
        assert weights[forest].sum() == best.size("weight")
        assert nx.is_forest(nx.MultiGraph(list(zip(src[forest], dst[forest], strict=True))))


@pytest.mark.parametrize("directed", [True, False])
def test_quickest(directed):
    rng, src, dst = rows(2)
    seconds, metres = rng.integers(0, 5, len(src)), rng.integers(0, 900, len(src))
    whole = nx.MultiDiGraph() if directed else nx.MultiGraph()
    whole.add_weighted_edges_from(zip(src, dst, (seconds << 32) + metres, strict=True))
    found = nx.single_source_dijkstra_path_length(whole, src[0])
    expected = [divmod(found[v], 2**32) if v in found else (math.inf,) * 2 for v in range(N)]
    graph = multigraph(src, dst, seconds, directed)
    for program in legal_programs("quickest.gt", "lazy_constant_sum"):
        for threads in THREADS:
            results = program.quickest(graph, metres, src[0], threads=threads)
            assert list(zip(*results, strict=True)) == expected


def peeled_one_by_one(src, dst, weights):
    whole = nx.MultiGraph()
    whole.add_nodes_from(range(N))
    whole.add_weighted_edges_from(zip(src.tolist(), dst.tolist(), weights.tolist(), strict=True))
    cores, level = [0] * N, 0
    while whole:
        v, strength = min(whole.degree(weight="weight"), key=lambda pair: pair[1])
        cores[v] = level = max(level, strength)
        whole.remove_node(v)
    return cores


def test_weighted_cores():
    rng, src, dst = rows(3)
    weights = rng.integers(0, 9, len(src))
    graph, expected = multigraph(src, dst, weights, False), peeled_one_by_one(src, dst, weights)
    for program in legal_programs("weighted_cores.gt", "lazy_constant_sum"):
        for threads in THREADS:
            assert program.weighted_cores(graph, threads=threads).tolist() == expected
    real = ogc.compile(EXAMPLES / "weighted_cores.gt", types={"Weight": "float", "Strength": float})
    quarters = multigraph(src, dst, weights / 4, False)
    assert (4 * real.weighted_cores(quarters)).tolist() == expected


@pytest.mark.parametrize("delta", [None, 0.01])
def test_personal_pagerank(delta):
    """The delta lies far above the tolerance."""
    _, src, dst = rows(4, 900)
    whole = nx.MultiDiGraph(list(zip(src.tolist(), dst.tolist(), strict=True)))
    whole.add_nodes_from(range(N))
    source = int(src[0])
    assert any(whole.out_degree(v) == 0 for v in nx.descendants(whole, source))
    ranks = nx.pagerank(whole, 0.8, {source: 1}, max_iter=1000, tol=1e-14)
    expected = [ranks[v] for v in range(N)]
    for program in legal_programs("personal_pagerank.gt", *EAGER, "lazy_constant_sum", delta=delta):
        for threads in THREADS:
            found = program.personal_pagerank(
                multigraph(src, dst), source, 0.8, 1e-9, threads=threads
            )
            assert np.abs(found - expected).sum() <= N * 1e-9


def test_flood():
    cells = nx.convert_node_labels_to_integers(nx.grid_2d_graph(20, 25))
    ground = np.random.default_rng(5).integers(0, 40, len(cells)) / 8
    outlets = [v for v in cells if cells.degree(v) < 4]
    expected, heap = {}, sorted((ground[v], v) for v in outlets)
    while heap:
        level, v = heapq.heappop(heap)
        if expected.setdefault(v, level) is level:
            for u in set(cells[v]) - expected.keys():
                heapq.heappush(heap, (max(level, ground[u]), u))
    graph = ogc.Graph.from_networkx(cells)
    for program in legal_programs("flood.gt", "lazy_constant_sum", delta=0.5):
        for threads in THREADS:
            filled = program.flood(graph, ground, outlets, threads=threads)
            assert filled.tolist() == [expected[v] for v in cells] != ground.tolist()


def test_demand():
    rng, src, dst = rows(0, 900)
    weights, zones = rng.integers(1, 4, len(src)), [*rng.choice(N - 3, 11, replace=False), N - 1]
    trips, theirs = rng.random((12, 12)), nx.MultiDiGraph()
    theirs.add_nodes_from(range(N))
    theirs.add_edges_from(
        zip(src, dst, range(len(src)), ({"weight": w} for w in weights), strict=True)
    )
    expected = np.zeros(len(src))

    def trace_back(distance, v, amount):
        edges = theirs.in_edges(v, keys=True)
        ways = [
            (u, e) for u, _, e in edges if distance.get(u, math.inf) + weights[e] == distance[v]
        ]
        for u, e in ways:
            expected[e] += amount / len(ways)
            trace_back(distance, u, amount / len(ways))

    for origin, row in zip(zones, trips, strict=True):
        distance = nx.single_source_dijkstra_path_length(theirs, origin)
        for zone, amount in zip(zones, row, strict=True):
            if zone in distance:
                trace_back(distance, zone, amount)
    assert np.count_nonzero(expected) > 100
    program, graph = ogc.compile(EXAMPLES / "demand.gt"), multigraph(src, dst, weights)
    for threads in THREADS:
        np.testing.assert_allclose(program.assign(graph, zones, trips, threads=threads), expected)
