"""Kinds of input that graph libraries commonly get wrong."""

import gzip
import math
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from ogc.tools.cli import main
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import dijkstra
from support import random_edges

import ogc

INF = math.inf


def graph_of(*edges, **options):
    return ogc.Graph.from_edges(*zip(*edges, strict=True), **options)


def distances(graph, source=0, **options):
    return ogc.sssp(graph, source, **options).distances.tolist()


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Saves a file and runs a command on it. Gives the rows, or else the error."""
    monkeypatch.chdir(tmp_path)

    def command(line, content):
        words = line.split()
        Path(words[1]).write_bytes(content.encode() if isinstance(content, str) else content)
        status = main(words)
        out, err = capsys.readouterr()
        if status:
            assert (status, out) == (1, "") and err.startswith("ogc: error: ")
            return err
        return dict(row.split("\t") for row in out.splitlines()[1:])

    return command


def test_zero_weights():
    assert distances(graph_of((0, 1, 0), (1, 2, 1))) == [0, 0, 1]
    matrix = csr_array(([0, 1], [1, 2], [0, 1, 2, 2]), shape=(3, 3))
    assert distances(ogc.Graph.from_scipy(matrix)) == [0, 0, 1]


def test_a_tiny_weight(command):
    assert distances(graph_of((0, 1, 1e-9))) == [0, 1e-9]
    assert float(command("sssp g.wel --source 0", "0 1 1e-9\n")["1"]) == 1e-9


@pytest.mark.parametrize("scale", [1e-4, 1e7])
def test_scaled_weights_give_the_same_routes_in_as_many_rounds(scale):
    src, dst, weights = random_edges(1, weights=(1.0, 100.0))
    matrix = csr_array((weights, (src, dst)), shape=(300, 300))
    expected, before = dijkstra(matrix, indices=0, return_predecessors=True)
    plain, scaled = (ogc.sssp(ogc.Graph.from_scipy(matrix * k), 0, threads=1) for k in (1, scale))
    assert scaled.distances == pytest.approx(expected * scale)
    assert scaled.predecessors.tolist() == np.maximum(before, -1).tolist()
    assert plain.stats.rounds / 3 <= scaled.stats.rounds <= plain.stats.rounds * 3


@pytest.mark.parametrize("weight", [-1, math.nan])
def test_a_negative_or_nan_weight(command, weight):
    graph, message = graph_of((0, 1, weight)), f"edge from 0 to 1 has the weight {weight}"
    for search, ends in ((ogc.sssp, [0]), (ogc.wbfs, [0]), (ogc.ppsp, [0, 1]), (ogc.astar, [0, 1])):
        with pytest.raises(ogc.GraphError, match=message):
            search(graph, *ends)
    assert message in command("sssp g.wel --source 0", f"0 1 {weight}\n")


def test_an_infinite_weight(command):
    assert distances(graph_of((0, 1, INF))) == [0, INF]
    assert command("sssp g.wel --source 0", "0 1 inf\n")["1"] == "inf"


@pytest.mark.parametrize("weights", [(100, 110), (110, 100)])
def test_parallel_edges(weights):
    assert distances(ogc.Graph.from_edges([0, 0], [1, 1], weights)) == [0, 100]
    matrix = coo_array((weights, ([0, 0], [1, 1])), shape=(2, 2))
    assert distances(ogc.Graph.from_scipy(matrix)) == [0, 100]


def test_one_way_weights_read_undirected(command):
    assert distances(graph_of((0, 1, 5), (1, 0, 2), directed=False)) == [0, 2]
    assert command("sssp g.wel --source 0 --undirected", "0 1 5\n1 0 2\n")["1"] == "2"


def test_a_distance_beyond_32_bits(command):
    assert distances(graph_of((0, 1, 2_000_000_000), (1, 2, 2_000_000_000)))[2] == 4_000_000_000
    assert command("sssp g.wel --source 0", "0 1 2000000000\n1 2 2000000000\n")["2"] == "4000000000"


@pytest.mark.parametrize("strategy", ["eager_with_fusion", "eager_no_fusion", "lazy"])
def test_a_wide_range_of_priorities(strategy):
    """A bucket or a round for each priority would need petabytes or years."""
    schedule = ogc.Schedule(priority_update=strategy, delta=1)
    paths = ogc.sssp(graph_of((0, 1, 1), (1, 2, 10**15)), 0, schedule=schedule)
    assert paths.distances.tolist() == [0, 1, 10**15 + 1]
    assert paths.stats.schedule.delta == 1 and paths.stats.rounds < 10


def test_a_wide_range_of_priorities_under_constant_sums():
    """That strategy is illegal for shortest paths, so this program adds to its priorities."""
    program = """
    element Vertex end
    element Edge end
    const edges : edgeset{Edge}(Vertex, Vertex);
    const rank : vector{Vertex}(int64);
    const pq : priority_queue{Vertex}(int64);
    func lower(src : Vertex, dst : Vertex)
        pq.updatePrioritySum(dst, -1, pq.getCurrentPriority());
    end
    export func peel(graph : edgeset{Edge}(Vertex, Vertex), given : vector{Vertex}(int64))
            -> result : vector{Vertex}(int64)
        edges = graph;
        rank = given;
        pq = new priority_queue{Vertex}(int64)(false, "lower_first", rank);
        while (pq.finished() == false)
            var bucket : vertexset{Vertex} = pq.dequeueReadySet();
            #s1# edges.from(bucket).applyUpdatePriority(lower);
            delete bucket;
        end
        result = rank;
    end
    """
    compiled = ogc.compile(program, schedule=ogc.Schedule(priority_update="lazy_constant_sum"))
    ranks = compiled.peel(graph_of((0, 1), (1, 2)), [0, 2, 10**15])
    assert ranks.tolist() == [0, 1, 10**15 - 1]


def test_an_unreachable_target(command):
    graph = graph_of((0, 1, 1), num_vertices=3)
    route, paths = ogc.ppsp(graph, 0, 2), ogc.sssp(graph, 0)
    assert (route.distance, route.path) == (paths.distances[2], paths.route(2)) == (INF, [])
    text = "p sp 3 1\na 1 2 1\n"
    assert command("sssp g.gr --source 1", text) == {"1": "0", "2": "1", "3": "inf"}
    assert command("ppsp g.gr --source 1 --target 3", text) == {}


def test_an_unknown_vertex(command):
    with pytest.raises(ogc.GraphError, match="no vertex 5"):
        ogc.sssp(ogc.Graph.from_edges([], [], num_vertices=1), 5)
    with pytest.raises(ogc.GraphError, match="no vertex 1"):
        ogc.ppsp(ogc.Graph.from_edges([], []), 1, 1)
    assert "no vertex 5" in command("sssp g.gr --source 5", "p sp 1 0\n")
    assert "no vertex 1" in command("ppsp g.gr --source 1 --target 1", "p sp 0 0\n")


def test_a_misspelt_weight_column(command):
    error = command("sssp g.csv --source 0 --weight lenght", "u,v,length,toll\n0,1,5,2\n")
    assert all(word in error for word in ("lenght", "length", "toll"))
    with pytest.raises(ogc.GraphError, match=r"lenght.*length.*toll"):
        ogc.load("g.csv", weight="lenght")


def test_a_misspelt_weight_attribute():
    networkx = pytest.importorskip("networkx")
    with pytest.raises(ogc.GraphError, match=r"lenght.*length"):
        ogc.Graph.from_networkx(networkx.DiGraph([(0, 1, {"length": 5})]), weight="lenght")


def test_the_limit_is_inclusive(command):
    assert distances(graph_of((0, 1), (1, 2), (2, 3)), limit=2) == [0, 1, 2, INF]
    rows = command("sssp g.el --source 0 --limit 2", "0 1\n1 2\n2 3\n")
    assert list(rows.values()) == ["0", "1", "2", "inf"]


def test_a_self_loop_in_k_core():
    assert ogc.kcore(graph_of((0, 1), (1, 2), (2, 0), (0, 0))).cores.tolist() == [2, 2, 2]


@pytest.mark.parametrize("name", ["g.wel", "g.txt", "g"])
def test_a_comment_and_floats_in_an_edge_list(command, name):
    rows = command(f"sssp {name} --source 0", "# c\n0 1 0.5\n1 2 0.5\n")
    assert rows == {"0": "0.0", "1": "0.5", "2": "1.0"}
    assert ogc.load(name).num_edges == 2


def test_labels_that_look_like_something_else(command):
    rows = command("sssp g.csv --source NA", "source,target\nNA,null\nnull,Inf\nInf,Oslo\n")
    assert rows == {"NA": "0", "null": "1", "Inf": "2", "Oslo": "3"}
    assert sorted(ogc.load("g.csv").labels) == sorted(rows)


@pytest.mark.parametrize("name", ["g.el", "g.txt"])
def test_a_huge_id(command, name):
    assert command(f"sssp {name} --source 0", "0 4294967296\n") == {"0": "0", "4294967296": "1"}
    tracemalloc.start()
    try:
        assert ogc.load(name).num_vertices == 2
        assert tracemalloc.get_traced_memory()[1] < 2**27
    finally:
        tracemalloc.stop()


def test_id_0_in_a_format_that_counts_from_1(command):
    assert "g.gr, line 2" in command("sssp g.gr --source 1", "p sp 2 1\na 0 1 5\n")
    with pytest.raises(ogc.GraphError, match="line 2"):
        ogc.load("g.gr")


def test_fewer_arcs_than_the_header_says(command):
    assert "truncated" in command("sssp g.gr --source 1", "p sp 3 2\na 1 2 5\n")
    with pytest.raises(ogc.GraphError, match="truncated"):
        ogc.load("g.gr")


@pytest.mark.parametrize("name", ["g.wel.gz", "g.gr.gz", "g.wsg", "g.sg", "g.ogc"])
@pytest.mark.parametrize("kept", [0.5, 0.99])
@pytest.mark.filterwarnings("ignore:.*does not keep")
def test_a_cut_off_file(command, name, kept):
    ogc.Graph.from_edges(*random_edges(0), num_vertices=300).save(name)
    whole = Path(name).read_bytes()
    assert "truncated" in command(f"sssp {name} --source 1", whole[: int(len(whole) * kept)])
    with pytest.raises(ogc.GraphError, match="truncated"):
        ogc.load(name)


def test_a_gzip_file_that_lacks_only_its_checksum(command):
    assert "truncated" in command("sssp g.wel.gz --source 0", gzip.compress(b"0 1 5\n")[:-8])


LAYOUTS = {
    "int64": lambda array: array.astype(np.int64),
    "strided": lambda array: np.repeat(array, 2)[::2],
    "reversed": lambda array: array[::-1].copy()[::-1],
    "read-only": lambda array: np.frombuffer(array.tobytes(), array.dtype),
    "big-endian": lambda array: array.astype(array.dtype.newbyteorder(">")),
}


@pytest.mark.parametrize("layout", LAYOUTS.values(), ids=LAYOUTS)
def test_index_types(layout):
    src, dst, weights = (array.astype(np.int32) for array in random_edges(2))
    matrix = csr_array((weights, (src, dst)), shape=(300, 300))
    expected = dijkstra(matrix, indices=0).tolist()
    rows = [layout(array) for array in (matrix.indptr, matrix.indices, matrix.data)]
    matrix.indptr, matrix.indices = matrix.indptr.astype(np.int64), matrix.indices.astype(np.int64)
    for graph in (
        ogc.Graph.from_scipy(matrix),
        ogc.Graph.from_csr(*rows),
        ogc.Graph.from_edges(layout(src), layout(dst), layout(weights), num_vertices=300),
    ):
        assert distances(graph) == expected


@pytest.mark.parametrize(
    ("indptr", "indices", "message"),
    [([0, 1, 2], [1, 2], "target 2"), ([0, 2, 1, 2], [1, 2], "offsets fall")],
)
def test_bad_csr(indptr, indices, message):
    with pytest.raises(ogc.GraphError, match=message):
        ogc.Graph.from_csr(indptr, indices)
    matrix = csr_array((len(indptr) - 1,) * 2)
    matrix.indptr, matrix.indices, matrix.data = np.array(indptr), np.array(indices), np.ones(2)
    with pytest.raises(ogc.GraphError):
        ogc.Graph.from_scipy(matrix)
