import math
import pickle
from itertools import pairwise

import numpy as np
import pytest
from ogc.errors import GraphError
from ogc.graphs import Graph, adjacency, as_set_system, load_sets
from scipy import sparse


def members(system):
    arcs = system.adjacency
    return [arcs.targets[a:b].tolist() for a, b in pairwise(arcs.offsets[: system.num_sets + 1])]


@pytest.mark.parametrize(
    "content", ["3 2\n4 5.5\n1 1\n2 1 2\n1 2\n", "3 2 4 2 1\n2 5.5 2 2 3"], ids=["element", "set"]
)
def test_both_layouts_of_or_library(write, content):
    system = pickle.loads(pickle.dumps(load_sets(write("a.txt", content))))
    assert members(system) == [[0, 1], [1, 2]] and system.adjacency.num_vertices == 3
    assert system.costs.tolist() == [4, 5.5] and system.set_labels.tolist() == [1, 2]
    assert as_set_system(system) is system
    assert as_set_system(system, [1, 1]).costs.dtype == np.int64


@pytest.mark.parametrize("content", ["10 20\n\n20 30 40\n\n", "# c\na b\n\nb c d"])
def test_one_set_a_line(write, content):
    system = load_sets(write("a.txt", content))
    assert members(system) == [[0, 1], [], [1, 2, 3]]
    assert system.costs is None and system.set_labels.tolist() == [0, 1, 2]


def test_sets_in_a_named_encoding(write):
    path = write("a.txt", "Ѓ Я\nЯ\n".encode("cp1251"))
    with pytest.raises(GraphError, match="encoding option"):
        load_sets(path)
    assert members(load_sets(path, encoding="cp1251")) == [[0, 1], [1]]


def test_graphs_are_set_systems(write):
    graph = Graph.from_edges(["b", "b"], ["a", "c"])
    system = as_set_system(graph, [1, 2, 3])
    assert system.adjacency is adjacency(graph) and system.set_labels is graph.labels
    assert members(load_sets(write("a.gr", "p sp 2 1\na 1 2 -5"))) == [[1], []]


def test_lists_and_matrices():
    assert members(as_set_system([["x", (1, 2), "x"], [], iter(["x"])])) == [[0, 1], [], [0]]
    assert members(as_set_system(sparse.csr_array([[1, 0, 1], [0, 2, 0]]))) == [[0, 2], [1]]
    assert as_set_system([]).num_sets == 0


@pytest.mark.parametrize(
    ("sets", "costs", "message"),
    [
        (sparse.csr_array([[1, 0, 1]]), None, "element 1"),
        ([[1], [2]], [1], "2 sets but 1 costs"),
        ([[1], [2]], [1, -1], "set 1 has the cost -1"),
        ([[1]], [math.inf], "cost inf"),
        ([[1]], [math.nan], "cost nan"),
        ([1, 2], None, "iterable"),
        ([[[1]]], None, "hashable"),
        ("sets.txt", None, "load_sets"),
        (np.eye(2), None, "ambiguous"),
    ],
)
def test_bad_sets(sets, costs, message):
    with pytest.raises(GraphError, match=message):
        as_set_system(sets, costs)


@pytest.mark.parametrize(
    ("content", "format", "message"),
    [
        ("3 2\n4 5\n1 1\n0\n1 2\n", None, "no set holds the element 2"),
        ("3 2\n4 1 1\n5 1 3\n", "orlib-sets", "no set holds the element 2"),
        ("3 2\n4 1 0\n5 1 3\n", "orlib-sets", "line 2: the element 0"),
        ("3 2\n4 4\n1 1\n2 1", None, "truncated"),
        ("1 1\n1 1 1\n", None, "both layouts"),
        ("1000000000000 2\n", "orlib-sets", "limit"),
        ("1 2\n", "orlib", "orlib-sets"),
    ],
)
def test_bad_set_files(write, content, format, message):
    with pytest.raises(GraphError, match=message):
        load_sets(write("a.txt", content), format=format)
