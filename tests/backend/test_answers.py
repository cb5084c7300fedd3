"""The backend against NetworkX itself."""

import copy
import itertools
import pickle
import random
import subprocess
import sys
from enum import IntEnum
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from ogc.api.algorithms.networkx import info
from ogc.api.algorithms.networkx.backend import BACKEND

pytestmark = pytest.mark.filterwarnings("ignore:Note. conversions to backend graphs")

WEIGHTS = {
    "whole": lambda chance: chance.randrange(0, 4),
    "real": lambda chance: chance.randrange(0, 80) / 8,
}


def random_graph(kind, weights="whole", n=300, seed=0):
    """Nodes of mixed types in no order, some edges without a weight, and an isolated node."""
    chance, graph = random.Random(seed), kind()
    nodes = [(v, str(v), (v, 0))[v % 3] for v in chance.sample(range(n), n)]
    graph.add_nodes_from(nodes)
    for _ in range(3 * n):
        data = {"weight": WEIGHTS[weights](chance)} if chance.random() < 0.9 else {}
        graph.add_edge(*chance.sample(nodes[:-1], 2), **data)
    return graph, nodes


def both(name, *arguments, **options):
    def outcome(backend):
        try:
            result = getattr(nx, name)(*arguments, **options, backend=backend)
        except (nx.NetworkXException, ValueError) as error:
            return type(error)
        return dict(result) if hasattr(result, "__next__") else result

    return outcome("ogc"), outcome("networkx")


def length(graph, path):
    rows = (graph[u][v] for u, v in itertools.pairwise(path))
    parallel = (row.values() if graph.is_multigraph() else [row] for row in rows)
    return sum(min(data.get("weight", 1) for data in edges) for edges in parallel)


def assert_alike(graph, ours, theirs):
    """Equal, but for which of equally short paths, and the order among equal distances."""
    assert type(ours) is type(theirs) or {type(ours), type(theirs)} == {int, float}
    if isinstance(theirs, dict):
        assert ours.keys() == theirs.keys()
        for node in theirs:
            assert_alike(graph, ours[node], theirs[node])
    elif isinstance(theirs, tuple):
        for pair in zip(ours, theirs, strict=True):
            assert_alike(graph, *pair)
    elif isinstance(theirs, list):
        assert (ours[-1], length(graph, ours)) == (theirs[-1], length(graph, theirs))
    else:
        assert ours == theirs


@pytest.mark.parametrize("weights", WEIGHTS)
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiDiGraph])
def test_searches(kind, weights):
    graph, nodes = random_graph(kind, weights)
    one, several = nodes[0], nodes[:3]
    for cutoff in (None, 0, 4, 4.5, -1, float("inf")):
        for suffix in ("", "_path", "_path_length"):
            assert_alike(graph, *both(f"single_source_dijkstra{suffix}", graph, one, cutoff=cutoff))
            assert_alike(
                graph, *both(f"multi_source_dijkstra{suffix}", graph, several, cutoff=cutoff)
            )
        ours, theirs = both("dijkstra_predecessor_and_distance", graph, one, cutoff)
        assert {v: set(p) for v, p in ours[0].items()} == {v: set(p) for v, p in theirs[0].items()}
    for target in (*nodes[:12], nodes[-1], "missing"):
        for name in (
            "dijkstra_path",
            "dijkstra_path_length",
            "bidirectional_dijkstra",
            "astar_path",
        ):
            assert_alike(graph, *both(name, graph, one, target))
        for cutoff in (None, 5):
            assert_alike(graph, *both("single_source_dijkstra", graph, one, target, cutoff))
            assert_alike(graph, *both("multi_source_dijkstra", graph, several, target, cutoff))
            assert_alike(graph, *both("astar_path_length", graph, one, target, cutoff=cutoff))
    for ends in ({"source": one}, {"target": one}, {"source": one, "target": nodes[5]}):
        assert_alike(graph, *both("shortest_path", graph, weight="weight", **ends))
        for weight in ("weight", None):
            assert_alike(graph, *both("shortest_path_length", graph, weight=weight, **ends))


def test_all_pairs():
    graph, _ = random_graph(nx.DiGraph, n=30)
    for suffix in ("", "_path", "_path_length"):
        assert_alike(graph, *both(f"all_pairs_dijkstra{suffix}", graph, cutoff=6))
    assert_alike(graph, *both("shortest_path_length", graph))


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_all_paths_come_as_the_installed_networkx_gives_them(monkeypatch):
    graph = nx.path_graph(4)
    ours, theirs = (nx.shortest_path(graph, backend=name) for name in ("ogc", "networkx"))
    assert isinstance(ours, dict) == isinstance(theirs, dict) and dict(ours) == dict(theirs)
    monkeypatch.setattr(nx, "__version__", "3.4.2")
    assert nx.shortest_path(graph, backend="ogc")[0][3] == [0, 1, 2, 3]


@pytest.mark.parametrize(
    "nodes", [[5, -3, 2**40], [0, 2**70], [False, 2], [1.0, 2], [np.int8(1), 2]]
)
def test_nodes_keep_their_types(nodes):
    found = nx.single_source_dijkstra_path_length(nx.path_graph(nodes), nodes[-1], backend="ogc")
    assert repr(list(found)) == repr(nodes[::-1])


def test_lengths_are_plain_numbers_in_rising_order():
    graph, nodes = random_graph(nx.Graph)
    ours, theirs = both("single_source_dijkstra_path_length", graph, nodes[0])
    assert list(map(repr, ours.values())) == list(map(repr, theirs.values()))
    assert next(iter(ours)) == nodes[0]


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_cores(kind):
    graph, nodes = random_graph(kind)
    graph.add_edges_from([(v, u) for u, v in graph.edges][::2])
    ours, theirs = both("core_number", graph)
    assert list(ours.items()) == list(theirs.items())
    for name, k in itertools.product(("k_core", "k_shell", "k_crust"), (None, 3)):
        assert nx.utils.graphs_equal(*both(name, graph, k))
    graph.add_edge(nodes[0], nodes[0])
    assert both("core_number", graph) == (nx.NetworkXNotImplemented,) * 2
    assert both("k_core", nx.MultiGraph([(0, 1)])) == (nx.NetworkXNotImplemented,) * 2


def assert_same_scores(name, graph, **options):
    ours, theirs = both(name, graph, **options)
    assert ours == pytest.approx(theirs, rel=1e-9, nan_ok=True), (name, options)
    assert name == "harmonic_centrality" or "u" in options or list(ours) == list(theirs)


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("weight", [None, "weight"])
def test_centralities(kind, weight):
    graph, nodes = random_graph(kind, n=30)
    graph.add_edge(nodes[0], nodes[0])
    for improved, chosen in itertools.product((False, True), ({}, {"u": nodes[3]})):
        options = {"distance": weight, "wf_improved": improved, **chosen}
        assert_same_scores("closeness_centrality", graph, **options)
    for nbunch, sources in itertools.product((None, nodes[:4], nodes[2:], nodes[1], []), repeat=2):
        options = {"nbunch": nbunch, "sources": sources, "distance": weight}
        assert_same_scores("harmonic_centrality", graph, **options)
    with pytest.raises(NotImplementedError):
        nx.betweenness_centrality(graph, weight="weight", backend="ogc")
    for *_, data in graph.edges(data=True):
        data["weight"] = data.get("weight") or 1
    graph.__networkx_cache__.clear()
    samples = () if nx.__version__.startswith(("3.4", "3.5")) else (1, 7, 30)
    for k, normalized in itertools.product((None, *samples), (False, True)):
        options = {"k": k, "normalized": normalized, "weight": weight, "seed": 5}
        assert_same_scores("edge_betweenness_centrality", graph, **options)
        for endpoints in (False, True):
            assert_same_scores("betweenness_centrality", graph, endpoints=endpoints, **options)


@pytest.mark.parametrize("name", info.CENTRALITIES)
def test_centralities_of_the_smallest_graphs(name):
    for count in range(4):
        assert_same_scores(name, nx.path_graph(count))
    assert BACKEND.should_run(name, (nx.path_graph(300),), {}) is True


def test_a_heuristic_is_accepted_only_where_it_changes_nothing():
    grid = nx.grid_2d_graph(20, 20)

    def blocks(u, v):
        return abs(u[0] - v[0]) + abs(u[1] - v[1])

    assert both("astar_path_length", grid, (0, 0), (19, 7), blocks) == (26, 26)
    with pytest.raises(NotImplementedError):
        nx.astar_path(grid, (0, 0), (19, 7), lambda u, v: 9 * blocks(u, v), backend="ogc")


class Bottleneck(float):
    def __radd__(self, other):
        return Bottleneck(max(self, other))


class Toll(IntEnum):
    BRIDGE = 7


@pytest.mark.parametrize("weight", [True, np.True_, np.uint64(7), np.float64(7), Toll.BRIDGE])
def test_other_numbers_that_add_as_usual_are_taken(weight):
    graph = nx.path_graph(3)
    nx.set_edge_attributes(graph, weight, "weight")
    assert both("dijkstra_path_length", graph, 0, 2) == (2 * int(weight),) * 2


@pytest.mark.parametrize(
    ("kind", "wanted"), [(np.uint8, False), (np.int16, False), (np.int32, True)]
)
def test_sums_that_networkx_would_wrap_are_left_to_it_unless_ogc_is_asked(kind, wanted):
    graph = nx.path_graph(1001)
    nx.set_edge_attributes(graph, kind(100), "weight")
    assert (BACKEND.should_run("dijkstra_path", (graph, 0, 1000), {}) is True) == wanted
    assert nx.dijkstra_path_length(graph, 0, 1000, backend="ogc") == 100_000


@pytest.mark.parametrize(
    "weight",
    [
        *(-1, float("nan"), float("inf"), 2**63, 10**400, Fraction(1, 3), np.float32(1), None),
        *(np.timedelta64(5, "m"), np.timedelta64(5, "ns"), Bottleneck(2), np.array(2), "2"),
    ],
)
def test_weights_that_cannot_be_added_exactly_are_declined(weight):
    graph = nx.path_graph(3)
    graph.add_edge(0, 2, weight=weight)
    assert isinstance(BACKEND.can_run("dijkstra_path", (graph, 0, 2), {}), str)
    assert BACKEND.can_run("shortest_path", (graph, 0, 2), {}) is True


def test_under_priority_a_declined_call_falls_back(monkeypatch):
    monkeypatch.setattr(nx.config.backend_priority, "algos", ["ogc"])
    graph = nx.path_graph(2000)
    assert nx.dijkstra_path_length(graph, 0, 9, lambda u, v, data: 2) == 18
    assert nx.dijkstra_path_length(nx.path_graph(10), 0, 9) == 9
    assert "ogc" not in graph.__networkx_cache__.get("backends", {})
    assert nx.dijkstra_path_length(graph, 0, 9) == 9
    assert "ogc" in graph.__networkx_cache__["backends"]


def test_a_graph_that_keeps_changing_is_not_converted_for_each_short_search():
    graph = nx.path_graph(2000)

    def wanted(name, *arguments):
        return BACKEND.should_run(name, (graph, *arguments), {}) is True

    assert BACKEND.should_run("core_number", (nx.path_graph(10),), {}) is not True
    nx.dijkstra_path(graph, 0, 1, backend="ogc")
    assert wanted("dijkstra_path", 0, 1)
    graph.add_edge(0, 5)
    assert wanted("single_source_dijkstra", 0)
    assert [wanted("dijkstra_path", 0, 1) for _ in range(20)] == [False] * 16 + [True] * 4


def test_changes_are_seen_also_through_a_view():
    graph = nx.path_graph(300)
    view = graph.subgraph(range(200))
    for each in (graph, view):
        assert nx.dijkstra_path_length(each, 0, 99, backend="ogc") == 99
    graph.add_edge(0, 99, weight=5)
    for each in (graph, view, pickle.loads(pickle.dumps(graph)), copy.deepcopy(graph)):
        assert nx.dijkstra_path_length(each, 0, 99, backend="ogc") == 5


def test_a_pickled_graph_loads_without_ogc():
    graph = nx.path_graph(300)
    assert nx.dijkstra_path_length(graph, 0, 99, backend="ogc") == 99
    code = (
        "import pickle, sys, networkx as nx\n"
        "sys.modules.update(dict.fromkeys(name for name in sys.modules if 'ogc' in name))\n"
        "print(nx.dijkstra_path_length(pickle.load(sys.stdin.buffer), 0, 99))"
    )
    printed = subprocess.check_output([sys.executable, "-c", code], input=pickle.dumps(graph))
    assert printed == b"99\n"


def test_each_listed_function_has_the_parameters_of_networkx():
    import inspect

    from ogc.api.algorithms.networkx.backend import _function

    def parameters(function):
        listed = inspect.signature(function).parameters.values()
        return [(p.name, p.default, p.kind) for p in listed if not p.name.startswith("backend")]

    for name in (*info.PATHS, *info.CORES, *info.CENTRALITIES):
        assert parameters(_function(name)) == parameters(getattr(nx, name))
