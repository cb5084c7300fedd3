import csv
import gzip
import io
import signal
import threading
from pathlib import Path

import numpy as np
import pytest
from ogc.api.algorithms.matrix import rows
from ogc.tools.cli import main
from support import random_graph

import ogc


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


def test_ctrl_c_stops_all_threads(monkeypatch):
    graph, _ = random_graph(0)
    endless = ogc.compile("export func spin() while true end end")

    def search(rows, source):
        if source == 1:
            signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        endless.spin()

    monkeypatch.setattr(rows.Rows, "_row", search)
    with pytest.raises(KeyboardInterrupt):
        ogc.distance_matrix(graph, [0, 1, 2], threads=2)
    assert not [thread for thread in threading.enumerate() if "ogc-matrix" in thread.name]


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
