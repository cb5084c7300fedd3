"""The arcs that programs see, against lists of (source, target, number, weight) in plain Python."""

import math
import pickle
import weakref

import numpy as np
import pytest
from ogc.errors import GraphError
from ogc.graphs import (
    Adjacency,
    Graph,
    RangeLabels,
    adjacency,
    as_graph,
    csr,
    edges,
    graph_of_arcs,
    multigraph,
    program_arcs,
    sorting,
)
from scipy.sparse import csr_array

either_direction = pytest.mark.parametrize("directed", [True, False])


def random_rows(dtype, vertices=12, count=900):
    """Rows long enough for both sorts, with loops, parallel edges and closed ones."""
    rng = np.random.default_rng(5)
    sources, targets = (rng.integers(0, vertices, (2, count)) ** 2 // vertices).astype(np.int32)
    weights = None if dtype is None else rng.integers(0, 100, count).astype(dtype)
    if dtype in ("f4", "f8"):
        weights[::17] = np.inf
    if dtype in ("i8", "u4"):
        weights[3] = 2**32 - 1
    return sources, targets, weights


def expected_arcs(sources, targets, weights, directed):
    weights = [1] * len(sources) if weights is None else list(weights)
    rows = zip(sources, targets, range(len(sources)), weights, strict=True)
    arcs = {row for row in rows if row[3] != math.inf}
    return sorted(arcs if directed else arcs | {(v, u, e, w) for u, v, e, w in arcs})


def listed(arcs):
    sources = np.repeat(np.arange(arcs.num_vertices), np.diff(arcs.offsets))
    assert arcs.numbers.dtype == np.int32 and not arcs.numbers.flags.writeable
    return list(zip(sources, arcs.targets, arcs.numbers, arcs.weights_as("f8"), strict=True))


def made(sources, targets, weights, directed, vertices=12):
    columns = (None if each is None else np.array(each) for each in (sources, targets, weights))
    return multigraph(RangeLabels(0, vertices), *columns, directed=directed)


@either_direction
@pytest.mark.parametrize("dtype", [None, "i4", "u4", "i8", "f4", "f8"])
@pytest.mark.parametrize("threshold", [0, 2**32])
def test_numbers_stay_with_their_arcs(dtype, directed, threshold, monkeypatch):
    monkeypatch.setattr(csr, "WIDE_OFFSETS_FROM", threshold)
    monkeypatch.setattr(sorting, "ARCS_PER_CALL", 100)
    rows = random_rows(dtype)
    graph, expected = made(*rows, directed), expected_arcs(*rows, directed)
    arcs = program_arcs(graph, numbered=True)
    arcs.light_arcs(15)
    variants = [
        (arcs, expected),
        (arcs.transposed(), sorted((v, u, e, w) for u, v, e, w in expected)),
        (arcs.without_self_loops(), [arc for arc in expected if arc[0] != arc[1]]),
        *([(arcs.light_arcs(15), [arc for arc in expected if arc[3] <= 15])] if dtype else []),
    ]
    for variant, wanted in variants:
        for each in (variant, pickle.loads(pickle.dumps(variant))):
            assert listed(each) == wanted and each.offsets.dtype == arcs.offsets.dtype
            assert (each.num_edges, each.shares_numbers) == (900, not directed)

    plain = program_arcs(graph, numbered=False)
    assert plain.numbers is None and plain.targets is arcs.targets and plain.weights is arcs.weights
    for each in (plain.transposed(), pickle.loads(pickle.dumps(plain))):
        assert each.num_arcs == len(expected)


@either_direction
def test_a_multigraph_has_the_merged_arcs_too(directed, arcs_of):
    rows = random_rows("f8")
    merged = Graph.from_edges(*rows, directed=directed, num_vertices=12)
    assert arcs_of(made(*rows, directed)) == arcs_of(merged)


@either_direction
def test_other_graphs_are_numbered_in_the_order_of_their_arcs(directed, arcs_of):
    graph = Graph.from_edges(*random_rows("i4"), directed=directed, num_vertices=12)
    rows = [(u, v, w) for (u, v), w in sorted(arcs_of(graph).items()) if directed or u <= v]
    arcs = program_arcs(graph, numbered=True)
    assert listed(arcs) == expected_arcs(*zip(*rows, strict=True), directed)
    assert arcs.num_edges == graph.num_edges and arcs.targets is adjacency(graph).targets
    assert program_arcs(graph, numbered=True) is arcs
    assert program_arcs(graph, numbered=False) is adjacency(graph)


def test_opposite_edges_keep_their_own_numbers():
    graph = Graph.from_edges([0, 1], [1, 0], [3, 3])
    assert adjacency(graph).transposed() is adjacency(graph)
    arcs = program_arcs(graph, numbered=True)
    assert arcs.transposed().numbers.tolist() == [1, 0] and not arcs.symmetric


@either_direction
def test_nothing_is_copied_or_kept_alive_needlessly(directed):
    graph = made([2, 0, 1], [1, 1, 1], [5, 6, 7], directed)
    arcs = program_arcs(graph, numbered=True)
    assert program_arcs(graph, numbered=False) is adjacency(graph)
    assert arcs.weights is adjacency(graph).weights and program_arcs(graph, numbered=True) is arcs
    references = [weakref.ref(arcs), weakref.ref(adjacency(graph))]
    del graph, arcs
    assert [reference() for reference in references] == [None, None]


@either_direction
def test_returned_arcs_become_a_graph(directed):
    rows = random_rows("i4")
    arcs, labels = program_arcs(made(*rows, directed), numbered=True), RangeLabels(0, 12)
    graph = graph_of_arcs(arcs, labels)
    assert (graph.multigraph, graph.directed, graph.num_edges) == (True, directed, 900)
    assert listed(program_arcs(graph, numbered=True)) == listed(arcs)

    fewer = graph_of_arcs(arcs.without_self_loops(), labels)
    kept = [column[rows[0] != rows[1]] for column in rows]
    assert listed(program_arcs(fewer, numbered=True)) == expected_arcs(*kept, directed)


def test_one_sided_arcs_of_an_undirected_graph_become_directed_edges():
    rows = csr.Csr(*(np.array(a, t) for a, t in [([0, 2, 3], "u4"), ([1, 1, 0], "i4")]), None)
    arcs = Adjacency(rows, numbers=np.array([4, 1, 1], "i4"), num_edges=5, shares_numbers=True)
    graph = graph_of_arcs(arcs, RangeLabels(0, 2))
    assert graph.directed
    assert listed(program_arcs(graph, numbered=True)) == [(0, 1, 0, 1), (0, 1, 2, 1), (1, 0, 1, 1)]


@either_direction
def test_a_graph_without_edges(directed):
    for graph in (made(*np.empty((3, 0), int), directed), Graph.from_edges([], [])):
        arcs = program_arcs(graph, numbered=True)
        assert listed(arcs.transposed()) == [] and arcs.num_edges == 0
        assert graph_of_arcs(arcs, RangeLabels(0, graph.num_vertices)).num_edges == 0


@either_direction
def test_what_cannot_be_numbered_is_refused(directed, monkeypatch):
    with pytest.raises(GraphError, match="edge 1 has the target 4294967297"):
        made([0, 0], [1, 2**32 + 1], None, directed)
    monkeypatch.setattr(edges, "MAX_NUMBERED_EDGES", 1)
    ends = [0, 1], [1, 2]
    for graph in (made(*ends, None, directed), Graph.from_edges(*ends, directed=directed)):
        assert program_arcs(graph, numbered=False).num_arcs >= 2
        with pytest.raises(GraphError, match="2 edges, but at most 1 can have numbers"):
            program_arcs(graph, numbered=True)


def test_what_counts_as_a_graph(arcs_of):
    graph = as_graph(csr_array([[0, 4], [0, 0]]))
    assert arcs_of(graph) == {(0, 1): 4} and as_graph(graph) is graph
    assert as_graph(np.ones(2)) is None
