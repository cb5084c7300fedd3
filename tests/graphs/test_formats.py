import bz2
import gzip
import lzma
import struct
import warnings

import networkx as nx
import numpy as np
import pyarrow as pa
import pytest
from ogc.errors import GraphError
from ogc.graphs import Graph, GraphWarning, adjacency, load, road
from ogc.graphs.formats import source, text

MTX = "%%MatrixMarket matrix coordinate "
PATH = {(1, 2): 5, (2, 3): 7}
BOTH_WAYS = PATH | {(2, 1): 5, (3, 2): 7}

GOOD = [
    ("a.gr", "c x\np sp 3 2\nc y\na 1 2 5\n\n a  2\t3 7 \nc z", PATH),
    ("a.gr", "a 0 1 5\na 1 2 7\n", {(0, 1): 5, (1, 2): 7}),
    ("a.gr", "p sp 3 0\n", {}),
    ("a", "p edge 2 1\ne 1 2\n", {(1, 2): 1, (2, 1): 1}),
    ("a.wel", "# c\n0 1 0.5\n1 2 0.5\n", {(0, 1): 0.5, (1, 2): 0.5}),
    ("a.wel", "1\t2\t5\n2\t3\t7\n3\t1\tinf\n", PATH),
    ("a.wel", f"0 1 {2**63 - 1}\n", {(0, 1): 2**63 - 1}),
    ("a.el", "0 4294967296\n", {(0, 2**32): 1}),
    ("a.txt", "# Undirected graph: x\n1 2 5\n% c\n2 3 7\n", BOTH_WAYS),
    ("a.txt", "1 2\n007 7\n", {("1", "2"): 1, ("007", "7"): 1}),
    ("a.txt", "from to cost\n1 2 5\n2 3 7\n", PATH),
    ("a.csv", "1,2,5,0.1\n2,3,7,0.2\n", PATH),
    ("a.csv", 'id, Weight ,Target,Source\n0, 5 ,2,"1"\n,,,\n \n1,7, 3,2\n', PATH),
    ("a.csv", "x;y;length\n1;2;5\n2;3;7\n", PATH),
    ("a.csv", "NA,null\nInf,Oslo\n", {("NA", "null"): 1, ("Inf", "Oslo"): 1}),
    ("a.csv", 'src,dst\n"Ås, N",b\n#1,b\n', {("Ås, N", "b"): 1, ("#1", "b"): 1}),
    ("a.tsv", "New York\tOslo\t5\n", {("New York", "Oslo"): 5}),
    ("a.mtx", MTX + "integer symmetric\n% c\n3 3 2\n2 1 5\n3 2 7\n", BOTH_WAYS),
    ("a.mtx", MTX + "real skew-symmetric\n2 2 1\n2 1 .5\n", {(2, 1): 0.5, (1, 2): -0.5}),
    ("a.graph", "% c\n4 2 1\n2 5\n% c\n1 5 3 7\n2 7\n\n", BOTH_WAYS),
    ("a.graph", "3 2 111 2\n9 8 8 2 5\n9 8 8 1 5 3 7\n9 8 8 2 7\n", BOTH_WAYS),
    ("a", "% c\n4 2 1\n2 5\n1 5 3 7\n2 7\n\n", BOTH_WAYS),
    ("a", "3 2\n1 2\n2 3\n3 1\n", {(3, 2): 1, (1, 2): 1, (2, 3): 1, (3, 1): 1}),
    ("a.graph", "3 2 100\n2\n3\n\n", {(1, 2): 1, (2, 3): 1}),
    ("out.a", "% sym posweighted\n% 2 3 3\n1 2 5\n2 3 7\n", BOTH_WAYS),
    ("out.a", "% bip unweighted\n2 1\n", {(2, 3): 1, (3, 2): 1}),
    ("a.e", "1 2 5\n2 3 7\n", PATH),
    ("a", "AdjacencyGraph\n3\n2\n0\n0\n1\n2\n0\n", {(1, 2): 1, (2, 0): 1}),
    ("a.graph", "WeightedAdjacencyGraph\n4 2\n0 0 1 2\n2 3\n5 7.0\n", PATH),
]
SAVINGS = {
    "plain": str.encode,
    "gzip": lambda content: gzip.compress(content.encode()),
    "bzip2": lambda content: bz2.compress(content.encode()),
    "xz": lambda content: lzma.compress(content.encode(), preset=0),
    "zstd": lambda content: pa.compress(content.encode(), "zstd", asbytes=True),
    "unmarked utf-16": lambda content: content.encode("utf-16-be"),
    "dos": lambda content: content.encode() + b"\x1a",
    "windows": lambda content: content.replace("\n", "\r\n").encode("utf-8-sig"),
    "utf-16": lambda content: content.replace("\n", "\r").encode("utf-16"),
}


@pytest.mark.usefixtures("any_block_size")
@pytest.mark.parametrize(("name", "content", "expected"), GOOD)
def test_text_however_it_was_saved(write, arcs_of, name, content, expected):
    for saving, encode in SAVINGS.items():
        assert arcs_of(load(write(name, encode(content)))) == expected, saving


@pytest.mark.usefixtures("any_block_size")
@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.gr", "", "empty"),
        ("a.gr", "p sp 2 1\na 0 1 5\n", "line 2: the vertex 0 is outside"),
        ("a.gr", "p sp 2 2\na 1 2 5\nc\n\na 1 3 5\n", "line 5: the vertex 3"),
        ("a.gr", "p sp 2 2\na 1 2 5\n", "truncated"),
        ("a.gr", "p sp 2 0\na 1 2 5\n", "promises 0 arcs"),
        ("a.gr", "p sp 2 1\nb 1 2 5\n", "line 2: .*starts with 'a'"),
        ("a.gr", "p sp 2 1\na 1 2", "line 2: expected 4 fields"),
        ("a.gr", "c\np sp two 1\n", "line 2: expected the header"),
        ("a.gr", "p sp 1000000000000 1\n", "line 1: .*limit"),
        ("a.gr", "p sp 2000000000 1\na 1 2 3\n", "line 1: .*limit"),
        ("a.gr.gz", gzip.compress(b"p sp 2 1\na 1 2 5\n", mtime=0)[:-5], "truncated"),
        ("a.gr.gz", gzip.compress(b"p sp 2 1\na 1 2 5\n", mtime=0)[:-8] + bytes(8), "damaged"),
        ("a.wel", "0 1 2\n1 2 x\n", "line 2: the weight 'x' is not a number"),
        ("a.wel", "0 1\n", "line 1: expected 3 fields"),
        ("a.el", "0 1\n-1 2\n", "line 2: the vertex -1"),
        ("a.el", "0 1\n1.5 2\n", "line 2: .*not an integer"),
        ("a.el", "0 1\n1 2 3\n", "line 2: expected 2 fields"),
        ("a.csv", "u,v,weight\n1,2,3\n1,2,\n", "line 3: the weight is missing"),
        ("a.csv", "1,2\n,2\n", "line 2: the source is missing"),
        ("a.csv", 'a,b\nc,"d\ne,f\n', "line 2: .*quot"),
        ("a.csv", "u,v,cost,length\n1,2,3,4\n", "any of cost, length"),
        ("a.txt", "hello\n", "line 1: expected an edge"),
        ("a.dat", b"\0\1\2", "cannot tell the format"),
        ("a.mtx", MTX + "real general\n2 3 0\n", "line 2: .*square"),
        ("a.mtx", MTX + "complex general\n", "line 1: 'complex'"),
        ("a.mtx", MTX + "pattern general\n2 2 1\n0 1\n", "line 3: the row 0"),
        ("a.graph", "2 1\n2\n% c\n0\n", "line 4: the neighbour 0"),
        ("a.graph", "2 1\n2\nx\n", "line 3: 'x'"),
        ("a.graph", "2 1\n2\n", "truncated"),
        ("a.graph", "2 1\n2\n1\n1\n", "line 4: .*more lines"),
        ("a.graph", "2 1 1\n2 5\n1\n", "line 3: .*weight"),
        ("a", "AdjacencyGraph\n2\n1\n0\n1\n", "truncated"),
        ("a", "AdjacencyGraph\n2\n1\n0\n1\n2\n", "line 6: the target 2"),
        ("a.graphml", '<!DOCTYPE a [<!ENTITY b "c">]><graphml/>', "entity"),
        ("a.graphml", "<graphml><graph>\n<edge/>", "line 2: .*source"),
        ("a.sg", b"\0\0", "truncated"),
        ("a.sg", struct.pack("<Bqq", 0, 1, 10**12), "limit"),
        ("a.sg", struct.pack("<Bqqqq", 0, 10**12, 1, 0, 1), "truncated"),
        ("a.sg", struct.pack("<Bqqqqi", 0, 1, 1, 0, 1, 9), "target 9"),
        ("a.sg", struct.pack("<Bqqqqii", 0, 1, 1, 0, 1, 0, 5), "longer"),
    ],
)
def test_bad_files(write, name, content, message):
    path = write(name, content)
    with pytest.raises(GraphError, match=message) as caught:
        load(path)
    assert str(caught.value).count(str(path)) == 1


def test_bad_paths_and_options(tmp_path, write):
    with pytest.raises(GraphError, match="no such file"):
        load(tmp_path / "missing.gr")
    with pytest.raises(GraphError, match="directory"):
        load(tmp_path)
    with pytest.raises(GraphError, match="did you mean 'dimacs'"):
        load(write("a", "0 1"), format="dimac")
    with pytest.raises(GraphError, match="no column 'length'"):
        load(write("a.gr", "p sp 1 0"), weight="length")


def test_an_endless_line_is_refused(write, monkeypatch):
    monkeypatch.setattr(source, "CHUNK_BYTES", 64)
    monkeypatch.setattr(text, "MAX_LINE_BYTES", 100)
    with pytest.raises(GraphError, match="line 2: the line is longer"):
        load(write("a.el", "0 1\n" + "1" * 1000))


def test_a_long_line_is_read(write):
    assert load(write("a.el", "0 1\n1" + " " * 3_000_000 + "2\n")).num_edges == 2


def test_which_vertices_exist(write):
    assert load(write("a.el", "1 3\n")).labels.tolist() == [0, 1, 2, 3]
    assert load(write("a.el", "1 3\n"), format="snap").labels.tolist() == [1, 3]
    assert load(write("a.el", "0 4294967296\n")).num_vertices == 2
    write("b.v", "1\n3\n8\n")
    assert load(write("b.e", "1 3\n")).labels.tolist() == [1, 3, 8]


def test_choosing_weight_and_direction(write, arcs_of):
    path = write("a.csv", "from,to,length,minutes\n0,1,5,8\n1,0,2,9\n")
    with pytest.warns(GraphWarning, match="length, minutes"):
        assert arcs_of(load(path, directed=False)) == {(0, 1): 2, (1, 0): 2}
    for weight in ("Minutes", 4, "4"):
        assert arcs_of(load(path, weight=weight)) == {(0, 1): 8, (1, 0): 9}
    assert adjacency(load(path, weight=False)).weights is None
    with pytest.raises(GraphError, match="from, to, length, minutes"):
        load(path, weight="lenght")
    with pytest.warns(GraphWarning, match="minutes"):
        load(write("b.csv", "from,to,minutes\n0,1,5\n"))


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiDiGraph])
def test_graphml_matches_networkx(tmp_path, arcs_of, kind):
    original = kind()
    original.add_weighted_edges_from([("a", "b", 2), ("b", "c", 0.5), ("a", "b", 3)])
    original.add_edge("c", "d")
    original.add_node("alone")
    nx.write_graphml(original, tmp_path / "a.xml")
    with pytest.warns(GraphWarning, match="lack 'weight'"):
        graph = load(tmp_path / "a.xml")
    with warnings.catch_warnings(action="ignore"):
        assert arcs_of(graph) == arcs_of(Graph.from_networkx(original))
    assert (graph.num_vertices, graph.directed) == (5, original.is_directed())


def test_the_bytes_of_a_wsg(tmp_path):
    Graph.from_edges([0], [1], [7]).save(tmp_path / "a.wsg")
    expected = struct.pack("<Bqq 3q2i 3q2i", 1, 1, 2, 0, 1, 1, 1, 7, 0, 0, 1, 0, 7)
    assert (tmp_path / "a.wsg").read_bytes() == expected


def test_a_false_claim_of_symmetry_is_not_believed(write, arcs_of):
    path = write("a.wsg", struct.pack("<Bqq 3q 4i", 0, 2, 2, 0, 1, 2, 1, 7, 0, 4))
    assert arcs_of(load(path)) == {(0, 1): 4, (1, 0): 4}


def test_floats_and_coordinates_survive(tmp_path, arcs_of):
    graph = Graph.from_edges([0, 1], [1, 0], np.array([0.1, 1e-30], np.float32))
    with warnings.catch_warnings(action="error"):
        graph.save(tmp_path / "a.wel")
    assert arcs_of(load(tmp_path / "a.wel")) == arcs_of(graph)

    streets = road(50)
    with pytest.warns(GraphWarning, match="labels .* coordinates"):
        streets.save(tmp_path / "a.gr")
    streets.save(tmp_path / "a.co")
    coords = load(tmp_path / "a.gr", coords=tmp_path / "a.co").coords
    assert coords == pytest.approx(streets.coords, abs=1e-6)
    with pytest.raises(GraphError, match="50 vertices, but the graph has 2"):
        load(tmp_path / "a.wel", coords=tmp_path / "a.co")


def test_a_failed_save_changes_nothing(tmp_path, write):
    path, graph = write("a.wsg", "old"), Graph.from_edges([0], [1], [0.5])
    for target in (path, tmp_path / "a.png", tmp_path / "nowhere" / "a.gr"):
        with pytest.raises(GraphError, match="cannot write"):
            graph.save(target)
    assert list(tmp_path.iterdir()) == [path] and path.read_text() == "old"
