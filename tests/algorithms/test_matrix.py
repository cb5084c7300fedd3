import csv
import gzip
import io
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from ogc.api.algorithms.matrix import rows
from ogc.tools.cli import main
from scipy.sparse import csr_array, load_npz
from support import random_graph

import ogc

SOAK = bool(os.environ.get("OGC_SOAK"))


def scipy_matrix(expected, sources, targets, **options):
    return np.array([expected(source, **options)[targets] for source in sources])


@pytest.mark.parametrize("weights", [(0, 1000), (0, 1.0), (0, 2**31)], ids=str)
@pytest.mark.parametrize(("height", "width"), [(1, 5), (40, 30), (60, 3)])
def test_against_scipy(weights, height, width):
    graph, expected = random_graph(0, m=700, weights=weights)
    rng = np.random.default_rng(0)
    sources, targets = rng.integers(0, 300, height), rng.integers(0, 300, width)
    for limit, threads in [(None, 3), (2 * weights[1], 1)]:
        matrix = ogc.distance_matrix(graph, sources, targets, limit=limit, threads=threads)
        options = {"limit": limit} if limit else {}
        np.testing.assert_array_equal(matrix, scipy_matrix(expected, sources, targets, **options))
    whole = ogc.distance_matrix(graph, sources)
    np.testing.assert_array_equal(whole, scipy_matrix(expected, sources, slice(None)))


def test_names_empty_lists_and_bad_input():
    graph = ogc.Graph.from_edges(["a", "b"], ["b", "c"], [1, 2])
    assert ogc.distance_matrix(graph, ["b", "a"], ["c", "a"]).tolist() == [[2, np.inf], [3, 0]]
    assert ogc.distance_matrix(graph, "a").tolist() == [[0, 1, 3]]
    assert ogc.distance_matrix(graph, []).shape == (0, 3)
    assert ogc.distance_matrix(graph, ["a"], []).shape == (1, 0)
    for options, message in [
        ({"targets": ["x"]}, "'x'"),
        ({"limit": -1}, "limit"),
        ({"threads": 0}, "threads"),
    ]:
        with pytest.raises(ogc.GraphError, match=message):
            ogc.distance_matrix(graph, ["a"], **options)
    with pytest.raises(ogc.GraphError, match="from 'a' to 'b'"):
        ogc.distance_matrix(ogc.Graph.from_edges(["a"], ["b"], [-1]), ["a"])


def test_a_search_stops_at_its_last_target(monkeypatch):
    line = ogc.Graph.from_edges(np.arange(9999), np.arange(1, 10000), directed=False)
    rounds, run_app = [], rows.run_app

    def counting(*arguments, **options):
        results, stats = run_app(*arguments, **options)
        rounds.append(stats.rounds)
        return results, stats

    monkeypatch.setattr(rows, "run_app", counting)
    assert ogc.distance_matrix(line, [5000], [5009, 4990]).tolist() == [[9, 10]]
    assert ogc.distance_matrix(line, [5000], [0, 5001], limit=10).tolist() == [[np.inf, 1]]
    assert max(rounds) < 12


@pytest.mark.parametrize("weights", [(0, 20), (0, 1.0)] if SOAK else [(0, 20)], ids=str)
def test_a_sparse_matrix_holds_just_the_finite_entries(weights):
    graph, expected = random_graph(0, m=700, weights=weights)
    rng = np.random.default_rng(0)
    sources = rng.integers(0, 300, 60)
    for targets in (None, rng.integers(0, 300, 200), sources[[3, 0, 3]], []):
        found = ogc.distance_matrix(graph, sources, targets, limit=2 * weights[1], sparse=True)
        columns = slice(None) if targets is None else targets
        dense = scipy_matrix(expected, sources, columns, limit=2 * weights[1])
        assert (type(found), found.dtype, found.shape) == (csr_array, float, dense.shape)
        entries, finite = found.tocoo(), np.isfinite(dense)
        np.testing.assert_array_equal(entries.coords, np.nonzero(finite))
        np.testing.assert_array_equal(entries.data, dense[finite])
    assert ogc.distance_matrix(graph, [], sparse=True).shape == (0, 300)


SPARSE_UNDER_A_CAP = """
import resource, ogc
resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
graph = ogc.graphs.road(260_000)
sources = graph.labels[::13][:20_000]
found = ogc.distance_matrix(graph, sources, limit=5000, sparse=True, threads=2)
row = ogc.sssp(graph, sources[-1], limit=5000, threads=2).distances
assert found.shape[0] == 20_000 and found[[-1]].data.tolist() == row[row <= 5000].tolist()
"""


def test_a_sparse_matrix_needs_no_room_for_the_rest():
    environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}
    assert not subprocess.run(
        [sys.executable, "-c", SPARSE_UNDER_A_CAP], env=environment
    ).returncode


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("g.csv").write_text(f'from,to,weight\na,"b,x",1\n"b,x",=c,{2**60}\n')
    Path("s.txt").write_text("a\n=c\n")

    def run(line):
        status = main(["matrix", *line.split()])
        out, err = capsys.readouterr()
        return status, list(csv.reader(io.StringIO(out), delimiter="\t")), err

    return run


def test_the_command_writes_a_row_for_each_pair(run):
    Path("t.txt").write_text("=c\nb,x\n")
    pairs = [
        ["a", "=c", str(2**60 + 1)],
        ["a", "b,x", "1"],
        ["=c", "=c", "0"],
        ["=c", "b,x", "inf"],
    ]
    line = "g.csv --sources s.txt --targets t.txt"
    assert run(line) == (0, [["source", "target", "distance"], *pairs], "")
    run(f"{line} -o m.csv.gz")
    with gzip.open("m.csv.gz", "rt") as file:
        assert list(csv.reader(file))[4] == ["'=c", "b,x", "inf"]
    run("g.csv --sources s.txt --limit 5 -o m.npy")
    assert np.load("m.npy").tolist() == [[np.inf, 0, 1], [0, np.inf, np.inf]]


def test_the_command_can_leave_out_the_pairs_with_no_path(run):
    pairs = [["a", "=c", str(2**60 + 1)], ["a", "a", "0"], ["a", "b,x", "1"], ["=c", "=c", "0"]]
    assert run("g.csv --sources s.txt --sparse")[1][1:] == pairs
    assert run("g.csv --sources s.txt --sparse --limit 5 -o m.npz") == (0, [], "")
    saved = load_npz("m.npz")
    assert (saved.indices.tolist(), saved.data.tolist()) == ([1, 2, 0], [0, 1, 0])
    Path("t.txt").write_text("b,x\n")
    header = ["source", "target", "distance"]
    assert run("g.csv --unweighted --sources s.txt --targets t.txt --sparse --limit 0")[1] == [
        header
    ]
    with pytest.raises(SystemExit):
        run("g.csv --sources s.txt --sparse -o m.npy")


@pytest.mark.parametrize("flag", ["", "--sparse"])
def test_the_command_writes_a_block_at_a_time(run, monkeypatch, flag):
    monkeypatch.setattr(rows, "_CELLS_PER_BLOCK", 2000)
    graph, expected = random_graph(0, m=700)
    graph.save("g.ogc")
    Path("s.txt").write_text("".join(f"{v}\n" for v in range(40)))
    _, lines, _ = run(f"g.ogc --sources s.txt {flag}")
    pairs = [(s, t, d) for s in range(40) for t, d in enumerate(expected(s))]
    wanted = [pair for pair in pairs if not flag or pair[2] < np.inf]
    assert [(int(s), int(t), float(d)) for s, t, d in lines[1:]] == wanted


def test_many_sources_and_few_targets_keep_their_order(run):
    graph, expected = random_graph(0)
    graph.save("g.ogc")
    Path("s.txt").write_text("".join(f"{v}\n" for v in range(100)))
    Path("t.txt").write_text("7\n3\n")
    _, lines, _ = run("g.ogc --sources s.txt --targets t.txt")
    assert [(int(s), int(t), float(d)) for s, t, d in lines[1:]] == [
        (s, t, expected(s)[t]) for s in range(100) for t in (7, 3)
    ]


@pytest.mark.parametrize(
    "content",
    [
        b"\xef\xbb\xbfa\r\nb,x\r\n",
        "a\nb,x".encode("utf-16"),
        b'# depots\n\nsource\n a \n"b,x"\n\n',
        b"a;;\rb,x;;\r",
    ],
)
def test_lists_as_people_save_them(run, content):
    Path("s.txt").write_bytes(content)
    _, lines, _ = run("g.csv --sources s.txt")
    assert [line[0] for line in lines[1::3]] == ["a", "b,x"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("a\nzz\n", "s.txt, line 2: the graph has no vertex 'zz'"),
        ("a =c\n", "line 1"),
        ("\n", "no vertex"),
    ],
)
def test_a_bad_list_is_refused_before_any_output(run, content, message):
    Path("s.txt").write_text(content)
    status, lines, err = run("g.csv --sources s.txt")
    assert (status, lines) == (1, []) and message in err
