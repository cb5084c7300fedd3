import csv

import numpy as np
import pytest
import scipy.io
from ogc.errors import GraphError
from ogc.graphs import Graph, GraphWarning, load


def random_graph(directed):
    src, dst, weights = np.random.default_rng(5).integers(0, 20, (3, 150))
    return Graph.from_edges(src, (src + 1 + dst % 19) % 20, weights, directed=directed)


@pytest.mark.filterwarnings("ignore::ogc.graphs.GraphWarning")
@pytest.mark.parametrize("compression", ["", ".gz", ".bz2", ".xz", ".zst", ".zip"])
@pytest.mark.parametrize(
    "suffix", [".gr", ".wel", ".el", ".wsg", ".sg", ".csv", ".tsv", ".mtx", ".graph", ".ogc"]
)
def test_round_trip(tmp_path, arcs_of, suffix, compression):
    for directed in [False] if suffix == ".graph" else [False, True]:
        graph = random_graph(directed)
        graph.save(path := tmp_path / f"a{suffix}{compression}")
        shift, weighted = suffix in (".gr", ".mtx", ".graph"), suffix not in (".el", ".sg")
        expected = {
            (u + shift, v + shift): w if weighted else 1 for (u, v), w in arcs_of(graph).items()
        }
        assert arcs_of(load(path)) == expected
        again = load(path.rename(tmp_path / "bare"))
        assert arcs_of(again) == expected
        keeps_direction = suffix in (".wsg", ".sg", ".mtx", ".graph", ".ogc")
        assert again.directed == (directed or not keeps_direction)


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.filterwarnings("error")
def test_scipy_reads_our_matrices(tmp_path, directed):
    Graph.from_edges([1, 2, 3], [2, 2, 1], [0.1, 2, 3], directed=directed).save(tmp_path / "a.mtx")
    matrix = np.array([[0, 0.1, 0], [0, 2, 0], [3, 0, 0]])
    expected = matrix if directed else np.maximum(matrix, matrix.T)
    assert (scipy.io.mmread(tmp_path / "a.mtx").toarray() == expected).all()


def test_the_text_of_metis(tmp_path):
    graph = Graph.from_edges([1, 1, 2], [2, 3, 2], [5, 7, 9], directed=False, num_vertices=5)
    with pytest.warns(GraphWarning, match="self loops"):
        graph.save(tmp_path / "a.graph")
    assert (tmp_path / "a.graph").read_text() == "5 2 1\n\n3 5 4 7\n2 5\n2 7\n\n"


@pytest.mark.parametrize("name", ["a.csv", "a.tsv"])
@pytest.mark.filterwarnings("error")
def test_names_survive_and_never_become_formulas(tmp_path, arcs_of, name):
    names = [
        "=1+1",
        "+x",
        "-5",
        "@a",
        "'=b",
        "'c",
        "# d",
        'e,"f"\tg',
        "h\ni",
        "Ås",
        "source",
        "-inf",
    ]
    graph = Graph.from_edges(names, names[1:] + names[:1])
    graph.save(tmp_path / name)
    assert arcs_of(load(tmp_path / name)) == arcs_of(graph)
    if name == "a.csv":
        with open(tmp_path / name, encoding="utf-8") as file:
            cells = {cell for row in csv.reader(file) for cell in row}
        assert {cell for cell in cells if cell[0] in "=+-@"} == {"-5"}


@pytest.mark.parametrize(
    ("name", "graph", "lost"),
    [
        ("a.csv", Graph.from_edges([0], [1], num_vertices=5), r"no edges \(3 of them\)"),
        ("a.csv", Graph.from_edges([0], [1], directed=False), "undirected"),
        ("a.tsv", Graph.from_edges([0], [1], coords=np.zeros((2, 2))), "coordinates"),
        ("a.csv", Graph.from_edges(["1"], ["2"]), "'1' is read back as 1"),
        ("a.csv", Graph.from_edges([(0, 1)], [" a"]), "exact labels"),
        ("a.gr", Graph.from_edges([1], [2], directed=False), "undirected"),
        ("a.mtx", Graph.from_edges(["a"], ["b"]), "labels"),
        ("a.graph", Graph.from_edges([1, 2], [2, 1]), "is directed"),
        ("a.el", Graph.from_edges([0], [1], [5]), "weights"),
        ("a.wel", Graph.from_edges([0], [1], num_vertices=3), "no edges"),
    ],
)
def test_a_loss_is_reported_at_the_callers_line(tmp_path, name, graph, lost):
    with pytest.warns(GraphWarning, match=lost) as caught:
        graph.save(tmp_path / name)
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("name", "graph", "message"),
    [
        ("a.csv", Graph.from_edges([1], ["1"]), "as one"),
        ("a.csv", Graph.from_edges([""], ["a"]), "blank"),
        ("a.graph", Graph.from_edges([1], [2]), "only undirected"),
        ("a.graph.zst", Graph.from_edges([1], [2], [0.5], directed=False), "0.5 cannot be held"),
    ],
)
def test_what_would_be_another_graph_is_refused(tmp_path, name, graph, message):
    with pytest.raises(GraphError, match=message):
        graph.save(tmp_path / name)
    assert not list(tmp_path.iterdir())
