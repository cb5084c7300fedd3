"""Queries of contracted graphs, against SciPy."""

import itertools
import math
import os
import pickle

import numpy as np
import pandas as pd
import pytest
from ogc.api.algorithms.hierarchies import contraction, costs, summits
from ogc.api.algorithms.many import contracting
from ogc.api.running.executable import Executable
from ogc.api.running.stats import compiled_of
from ogc.graphs import hierarchy_of
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

import ogc

SOAK = bool(os.environ.get("OGC_SOAK"))


def grid(*sides):
    cells = np.arange(math.prod(sides)).reshape(sides)
    along = [np.moveaxis(cells, axis, 0) for axis in range(len(sides))]
    return np.hstack([[each[1:].ravel(), each[:-1].ravel()] for each in along])


def one_way_streets(rng):
    ends = np.hstack([grid(14, 14), grid(14, 14)[::-1]])
    return ends[:, rng.random(ends.shape[1]) < 0.7]


SHAPES = {
    "grid": lambda rng: grid(15, 13),
    "cube": lambda rng: grid(6, 6, 5),
    "one-way streets": one_way_streets,
    "path": lambda rng: grid(150),
    "ring": lambda rng: np.array([np.arange(90), np.roll(np.arange(90), 1)]),
    "tree": lambda rng: np.array([np.arange(1, 200), rng.integers(np.arange(1, 200))]),
    "star": lambda rng: np.array([np.zeros(600, int), np.arange(1, 601)]),
    "wheel": lambda rng: np.hstack([grid(300), [np.full(300, 300), np.arange(300)]]),
    "clique": lambda rng: np.array(list(itertools.permutations(range(20), 2))).T,
    "random": lambda rng: rng.integers(150, size=(2, 300)),
    "islands": lambda rng: np.hstack([grid(8, 8), grid(5, 9) + 70, [[120], [120]]]),
    "one edge": lambda rng: np.array([[0], [1]]),
}
WEIGHTS = {
    "none": lambda rng, count: None,
    "whole": lambda rng, count: rng.integers(1, 1000, count),
    "ties and zeros": lambda rng, count: rng.integers(0, 3, count),
    "all zero": lambda rng, count: np.zeros(count, int),
    "near overflow": lambda rng, count: rng.integers(2**27, 2**31, count),
    "wide": lambda rng, count: rng.integers(0, 2**42, count),
    "metres": lambda rng, count: rng.uniform(0, 500, count),
    "tenths": lambda rng, count: rng.integers(0, 4, count) / 10,
    "all sizes": lambda rng, count: 10.0 ** rng.integers(-20, 20, count),
}
if SOAK:
    WEIGHTS["single"] = lambda rng, count: rng.random(count, np.float32)


class Case:
    """A multigraph with some parallel edges, and all its distances."""

    def __init__(self, shape, weights, seed):
        rng = self.rng = np.random.default_rng(seed)
        ends = SHAPES[shape](rng)
        self.ends = np.hstack([ends, ends[:, ::7]])
        self.count, self.directed = int(ends.max()) + 1, shape == "one-way streets" or seed % 3 == 0
        given = WEIGHTS[weights](rng, self.ends.shape[1])
        self.weights = np.ones(self.ends.shape[1], int) if given is None else given
        self.graph = ogc.Graph.from_edges(
            *self.ends, given, num_vertices=self.count, directed=self.directed, multigraph=True
        )
        heaviest_first = np.argsort(-self.weights)
        pairs = map(tuple, self.ends.T[heaviest_first].tolist())
        lightest = dict(zip(pairs, self.weights[heaviest_first].astype(float), strict=True))
        matrix = csr_array(([*lightest.values()], np.array([*lightest]).T), (self.count,) * 2)
        self.expected = dijkstra(matrix, self.directed)
        self.tolerance = 1e-13 if self.weights.dtype.kind == "f" else 0

    def drawn(self, count):
        return self.rng.integers(self.count, size=count)

    def assert_equal(self, found, expected):
        np.testing.assert_allclose(found, expected, rtol=self.tolerance)

    def assert_route(self, route, source, target):
        self.assert_equal(route.distance, self.expected[source, target])
        if route.distance == math.inf:
            assert route.path == route.edges == []
            return
        assert (route.path[0], route.path[-1]) == (source, target)
        assert len(set(route.path)) == len(route.path)
        order = list if self.directed else sorted
        steps = map(order, itertools.pairwise(route.path))
        assert [*steps] == [order(edge) for edge in self.ends.T[route.edges].tolist()]
        self.assert_equal(self.weights[route.edges].sum(dtype=float), route.distance)


def check_queries(case, graph):
    assert hierarchy_of(graph) is not None
    sources, targets = case.drawn(37), case.drawn(37)
    found = ogc.routes(graph, sources, targets)
    case.assert_equal(found.distances, case.expected[sources, targets])
    for route, source, target in zip(found, sources, targets, strict=True):
        case.assert_route(route, source, target)
    for ends in ((sources[0], targets[1]), (sources[1], sources[1])):
        case.assert_route(ogc.ppsp(graph, *ends), *ends)

    nearest = case.expected[sources[:3]].min(axis=0)
    paths = ogc.sssp(graph, sources[:3])
    case.assert_equal(paths.distances, nearest)
    is_led = np.isfinite(nearest) & ~np.isin(np.arange(case.count), sources[:3])
    np.testing.assert_array_equal(paths.predecessors >= 0, is_led)

    everyone = np.arange(case.count)
    for rows, columns in ((sources, targets[:3]), (sources[:2], targets), (sources, everyone)):
        matrix = ogc.distance_matrix(graph, rows, columns)
        case.assert_equal(matrix, case.expected[rows][:, columns])


@pytest.mark.parametrize("weights", WEIGHTS)
def test_every_shape_with_every_kind_of_weight(weights, always_pays, monkeypatch, tmp_path):
    for seed, shape in enumerate([*SHAPES] * (21 if SOAK else 1)):
        seed += seed // len(SHAPES) + len(weights)
        # With little effort, a core remains. With a low summit, most paths turn below it.
        monkeypatch.setattr(contraction, "EFFORT_PER_ARC", 12 if seed % 4 == 1 else 2000)
        monkeypatch.setattr(summits, "_RANKS_PER_ROOT", seed % 5)
        case = Case(shape, weights, seed)
        graph = ogc.contract(case.graph, threads=1 + seed % 3)
        check_queries(case, graph)
        graph.save(path := tmp_path / f"{seed}.ogc")
        check_queries(case, ogc.load(path) if seed % 2 else pickle.loads(pickle.dumps(graph)))


@pytest.mark.parametrize(
    "weights", ["whole", "ties and zeros", "wide", "metres"][: 4 if SOAK else 2]
)
def test_limits_sparse_matrices_and_closeness(weights, always_pays):
    case = Case("one-way streets", weights, 1)
    graph, sources, targets = ogc.contract(case.graph), case.drawn(40), case.drawn(30)
    limit = np.median(case.expected[np.isfinite(case.expected)]) + 1e-6
    within = np.where(case.expected <= limit, case.expected, np.inf)
    case.assert_equal(ogc.sssp(graph, sources[0], limit=limit).distances, within[sources[0]])
    cells = within[sources][:, targets]
    case.assert_equal(ogc.distance_matrix(graph, sources, targets, limit=limit), cells)
    sparse = ogc.distance_matrix(graph, sources, targets, limit=limit, sparse=True)
    assert sparse.nnz == np.isfinite(cells).sum()
    case.assert_equal(sparse.toarray(), np.nan_to_num(cells, posinf=0))

    found, rows = ogc.closeness(graph, sources, limit=limit), within[sources]
    np.testing.assert_array_equal(found.reached, np.isfinite(rows).sum(axis=1) - 1)
    np.testing.assert_allclose(found.total, np.nan_to_num(rows, posinf=0).sum(axis=1))
    np.testing.assert_allclose(found.harmonic, (1 / np.where(rows > 0, rows, np.inf)).sum(axis=1))


@pytest.mark.parametrize("weight", [2**52, 0.1])
def test_a_vertex_beyond_the_limit_has_no_predecessor(weight, always_pays):
    graph = ogc.contract(ogc.Graph.from_edges([0, 1, 2], [1, 2, 3], [weight] * 3))
    assert ogc.sssp(graph, 0, limit=1.5 * weight).predecessors.tolist() == [-1, 0, -1, -1]


def test_whole_distances_beyond_floats_stay_exact(always_pays):
    weights = [2**58 + 1, 2**58 + 3, 1, 2**59 + 6]
    graph = ogc.contract(ogc.Graph.from_edges([0, 1, 2, 0], [1, 2, 3, 3], weights))
    assert hierarchy_of(graph) is not None
    for route in (ogc.ppsp(graph, 0, 3), ogc.routes(graph, 0, 3)[0]):
        assert (route.distance, route.path) == (2**59 + 5, [0, 1, 2, 3])


def test_the_hierarchy_is_the_same_on_any_number_of_threads(tmp_path):
    for graph in (ogc.graphs.road(3000), Case("one-way streets", "tenths", 0).graph):
        saved = set()
        for threads in (1, 2, 5):
            contracted = ogc.contract(graph, threads=threads)
            assert "contracted" in repr(contracted)
            contracted.save(tmp_path / "roads.ogc")
            saved.add((tmp_path / "roads.ogc").read_bytes())
        assert len(saved) == 1


def test_a_real_street_map(data):
    graph = ogc.load(data / "road/piedmont.graphml", weight="length", multigraph=True)
    edges, contracted = graph.to_pandas(), ogc.contract(graph)
    assert "contracted" in repr(contracted)
    lightest = edges.groupby(["source", "target"]).weight.min()
    ends = [pd.Index(graph.labels).get_indexer(lightest.index.get_level_values(i)) for i in (0, 1)]
    expected = dijkstra(csr_array((lightest.to_numpy(), ends), (graph.num_vertices,) * 2))
    found = ogc.routes(contracted, graph.labels, graph.labels[::-1])
    np.testing.assert_allclose(found.distances, np.fliplr(expected).diagonal(), rtol=1e-13)
    for route in (route for route in found if route.path):
        assert edges.weight[route.edges].sum() == pytest.approx(route.distance, rel=1e-13)


def test_what_gains_nothing_comes_back_as_it_was():
    rng = np.random.default_rng(0)
    expander = ogc.Graph.from_edges(*rng.integers(3000, size=(2, 20_000)), directed=False)
    nothing = ogc.Graph.from_edges([], [], num_vertices=3)
    too_heavy = ogc.Graph.from_edges([0, 1], [1, 2], [2**62, 2**62])
    for graph in (ogc.graphs.kronecker(10), expander, nothing, too_heavy):
        contracted = ogc.contract(graph)
        assert repr(contracted) == repr(graph)
        assert ogc.routes(contracted, 0, [0]).distances.tolist() == [0]
    with pytest.raises(ogc.GraphError, match="from 'a' to 'b'"):
        ogc.contract(ogc.Graph.from_edges(["a"], ["b"], [-1]))
    with pytest.raises(ogc.GraphError, match="threads"):
        ogc.contract(expander, threads=0)


@pytest.fixture
def programs(monkeypatch):
    """The files of those that have run."""
    names, call = [], Executable.call

    def noting(self, *arguments, **options):
        names.append(self.recipe.source.name)
        return call(self, *arguments, **options)

    monkeypatch.setattr(Executable, "call", noting)
    return names


def test_a_query_takes_the_faster_way(programs):
    graph = ogc.contract(ogc.graphs.road(20_000))
    everyone, near = np.arange(0, 20_000, 50), np.arange(20)
    for query, program in [
        (lambda: ogc.sssp(graph, 0), "one_to_all.gt"),
        (lambda: ogc.sssp(graph, 0, limit=10), "sssp.gt"),
        (lambda: ogc.sssp(graph, np.arange(20_000)), "sssp.gt"),
        (lambda: ogc.sssp(graph, 0, schedule=ogc.Schedule()), "sssp.gt"),
        (lambda: ogc.ppsp(graph, 0, 9), "pairs.gt"),
        (lambda: ogc.astar(graph, 0, 9), "pairs.gt"),
        (lambda: ogc.distance_matrix(graph, everyone, everyone), "many_to_many.gt"),
        (lambda: ogc.distance_matrix(graph, near, near, limit=10), "matrix.gt"),
    ]:
        query()
        assert programs[-1] == program
    stats = ogc.sssp(graph, 0).stats
    assert compiled_of(stats).recipe.plan.choice("climb", "priority_update").value == "heap"
    assert stats.schedule == ogc.Schedule()


def test_a_large_job_contracts_by_itself_only_if_sums_are_exact(monkeypatch, programs):
    for weights, is_exact in (("whole", True), ("metres", False)):
        case = Case("grid", weights, 1)
        sources, targets = case.drawn(60), case.drawn(60)
        for is_large in (False, True):
            with monkeypatch.context() as patch:
                if is_large:
                    patch.setattr(costs, "of_search", lambda arcs: 1e12)
                programs.clear()
                matrix = ogc.distance_matrix(case.graph, sources, targets)
                assert ("many_to_many.gt" in programs) == (is_large and is_exact)
                found = ogc.routes(case.graph, sources, targets)
                assert ("pairs.gt" in programs) == (is_large and is_exact)
            np.testing.assert_array_equal(matrix, case.expected[sources][:, targets])
            np.testing.assert_array_equal(found.distances, matrix.diagonal())
            case.assert_route(found[7], sources[7], targets[7])
        assert hierarchy_of(case.graph) is None


def test_a_job_on_a_graph_that_resists_goes_on_without(monkeypatch, programs):
    case = Case("cube", "whole", 1)
    monkeypatch.setattr(costs, "of_search", lambda arcs: 1e12)
    monkeypatch.setattr(contracting, "_COST_OF_EFFORT", 1e15)
    matrix = ogc.distance_matrix(case.graph, np.arange(case.count))
    np.testing.assert_array_equal(matrix, case.expected)
    assert "contract.gt" in programs and programs[-1] == "matrix.gt"


@pytest.mark.parametrize("shape", ["one-way streets", "islands", "clique"])
@pytest.mark.parametrize("weights", ["ties and zeros", "tenths"])
def test_routes_without_a_hierarchy(shape, weights):
    case = Case(shape, weights, 1)
    sources, targets = np.repeat(case.drawn(10), 3), case.drawn(30)
    found = ogc.routes(case.graph, sources, targets)
    np.testing.assert_array_equal(found.distances, case.expected[sources, targets])
    for route, source, target in zip(found, sources, targets, strict=True):
        case.assert_route(route, source, target)


def test_routes_among_hubs():
    graph = ogc.graphs.kronecker(12)
    edges, (sources, targets) = graph.to_pandas(), np.arange(40).reshape(2, 20)
    matrix = csr_array((edges.weight, (edges.source, edges.target)), (graph.num_vertices,) * 2)
    expected = dijkstra(matrix, False, sources)[np.arange(20), targets]
    np.testing.assert_array_equal(ogc.routes(graph, sources, targets).distances, expected)


@pytest.mark.parametrize("prepare", [lambda graph: graph, ogc.contract])
def test_the_form_of_routes(prepare, always_pays):
    graph = prepare(ogc.Graph.from_edges(["a", "b", "a"], ["b", "c", "c"], [1, 2, 9]))
    found = ogc.routes(graph, "a", ["c", "a"])
    assert repr(found) == "<Routes: 2 of 2 pairs connected, the longest 3>"
    assert found.to_pandas().values.tolist() == [["a", "c", 3], ["a", "a", 0]]
    found.distances[:] = -1  # they are the caller's
    for each in (found, pickle.loads(pickle.dumps(found))):
        assert [(r.distance, r.path) for r in each] == [(3, ["a", "b", "c"]), (0, ["a"])]
    assert pickle.loads(pickle.dumps(found[-2])).edges == [0, 2]
    with pytest.raises(IndexError, match="there are 2"):
        found[2]

    sources, targets = pd.Series({1: "a", 2: "c"}), pd.Series({2: "b", 1: "c"})
    assert ogc.routes(graph, sources, targets).distances.tolist() == [3, math.inf]
    assert len(ogc.routes(graph, [], [])) == 0
    with pytest.raises(ogc.GraphError, match="2 sources but 3 targets"):
        ogc.routes(graph, ["a", "b"], ["a", "b", "c"])
    with pytest.raises(ogc.GraphError, match="'x'"):
        ogc.routes(graph, ["a"], ["x"])
