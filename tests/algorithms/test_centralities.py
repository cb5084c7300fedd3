"""Betweenness, closeness and accessibility, against igraph."""

import csv
import io
import itertools
import os
import pickle
from pathlib import Path

import igraph
import numpy as np
import pandas as pd
import pytest
from ogc.tools.cli import main
from support import tied_graph

import ogc

SOAK = bool(os.environ.get("OGC_SOAK"))
SEEDS = range(40 if SOAK else 2)
THREADS = (1, 2, 7)
# Eighths add without rounding, so igraph's tolerance finds the same ties as equality does.
WEIGHTS = {"none": None, "whole": 1, "real": 0.125}


def close(ours, theirs):
    np.testing.assert_allclose(ours, theirs, rtol=1e-11, atol=1e-11)


@pytest.fixture(params=WEIGHTS)
def unit(request):
    return WEIGHTS[request.param]


@pytest.fixture(params=[True, False], ids=["directed", "undirected"])
def pairs(request, unit):
    """The same graphs in ogc and in igraph, with igraph's weights and a limit."""
    return [(*tied_graph(seed, request.param, unit), 7 * unit if unit else 3) for seed in SEEDS]


@pytest.mark.parametrize("edges", [False, True])
def test_betweenness(pairs, unit, edges):
    if edges and isinstance(unit, float) and not SOAK:
        pytest.skip("`make soak` compiles them all")
    for ours, theirs, weights, limit in pairs:
        score = theirs.edge_betweenness if edges else theirs.betweenness
        for threads in THREADS:
            found = ogc.betweenness(ours, edges=edges, threads=threads)
            close(found.scores, score(weights=weights))
            found = ogc.betweenness(ours, limit=limit, edges=edges, threads=threads)
            close(found.scores, score(weights=weights, cutoff=limit))
        for sources in ([5], [3, 90, 3, 41]):
            found = ogc.betweenness(ours, sources, edges=edges, threads=7)
            close(found.scores, score(weights=weights, sources=sources))


@pytest.mark.parametrize("heaviest", [1, 2])
def test_betweenness_with_leaves_and_twins(heaviest):
    """Each paper joins its authors, of whom many write no other."""
    for seed in range(10):
        random, weight_of = np.random.default_rng(seed), {}
        for _ in range(70):
            authors = np.unique(random.integers(0, 150, random.integers(2, 6))).tolist()
            pairs = list(itertools.combinations(authors, 2))
            weight_of |= dict.fromkeys(pairs[seed % 2 :], int(random.integers(1, heaviest + 1)))
        ends, weights = np.array(list(weight_of)), list(weight_of.values())
        ours = ogc.Graph.from_edges(*ends.T, weights, directed=False, num_vertices=150)
        theirs = igraph.Graph(150, ends.tolist())
        for sources in (None, random.integers(0, 150, 60).tolist()):
            expected = theirs.betweenness(weights=weights, sources=sources)
            close(ogc.betweenness(ours, sources).scores, expected)


def test_closeness(pairs):
    for ours, theirs, weights, limit in pairs:
        distances = np.array(theirs.distances(weights=weights))
        for threads, bound in zip(THREADS * 2, [None] * 3 + [limit] * 3, strict=True):
            found = ogc.closeness(ours, limit=bound, threads=threads)
            counts = (distances > 0) & (distances <= (bound or 1e300))
            assert found.reached.tolist() == counts.sum(axis=1).tolist()
            close(found.total, distances.sum(axis=1, where=counts))
            close(found.harmonic, (1 / np.where(counts, distances, np.inf)).sum(axis=1))
        expected = np.nan_to_num(theirs.closeness(mode="out", weights=weights))
        close(ogc.closeness(ours).scores, expected)
        close(ogc.closeness(ours, [9, 2, 9]).scores, expected[[9, 2, 9]])


def test_accessibility(pairs):
    for ours, theirs, weights, limit in pairs:
        distances = np.array(theirs.distances(weights=weights))
        amounts = np.random.default_rng(0).normal(size=len(distances))
        bound = limit * 1.01  # the decay must not see it rounded
        factors = {
            None: 1,
            "linear": 1 - distances / bound,
            "exponential": np.exp(-distances / bound),
        }
        for decay, factor in factors.items():
            expected = np.where(distances <= bound, factor, 0) @ amounts
            for threads in THREADS:
                found = ogc.accessibility(ours, amounts, limit=bound, decay=decay, threads=threads)
                close(found.scores, expected)
        found = ogc.accessibility(ours, amounts, sources=[7, 1])
        close(found.scores, np.isfinite(distances[[7, 1]]) @ amounts)


def test_a_graph_that_merges_parallel_edges_has_one_path_over_them():
    ours, _, _ = tied_graph(0, False, 1, multigraph=False)
    table = ours.to_pandas()
    theirs = igraph.Graph(ours.num_vertices, table[["source", "target"]].values.tolist())
    found = ogc.betweenness(ours, edges=True).to_pandas()
    assert found[["source", "target"]].equals(table[["source", "target"]])
    close(found["betweenness"], theirs.edge_betweenness(weights=table["weight"].tolist()))


TOWNS = ogc.Graph.from_edges(["a", "b", "b"], ["b", "c", "d"], [1, 2, 3])


def test_labels_tables_and_copies():
    between, near = ogc.betweenness(TOWNS, edges=True), ogc.closeness(TOWNS, ["b", "d"])
    assert repr(between) == "<Betweenness: 3 edges, the highest 3 from a to b>"
    assert repr(near) == "<Closeness: 2 vertices, the highest 0.4 at b>"
    for copied in (between, pickle.loads(pickle.dumps(between))):
        assert copied.to_pandas().values.tolist() == [["a", "b", 3], ["b", "c", 2], ["b", "d", 2]]
    assert near.to_pandas().to_dict("list") == {
        "vertex": ["b", "d"],
        "closeness": [0.4, 0],
        "reached": [2, 0],
        "total": [5, 0],
        "harmonic": [1 / 2 + 1 / 3, 0],
    }
    assert (type(between), type(near), type(near.stats)) == (
        ogc.Betweenness,
        ogc.Closeness,
        ogc.Stats,
    )


@pytest.mark.parametrize(
    "amounts",
    [
        [0, 0, 5, 7],
        {"d": 7, "c": 5},
        {"elsewhere": 1, "d": 7, "c": 5, "b": 0, "a": 0},
        pd.Series([7, 5, 0, 0], ["d", "c", "b", "a"]),
        pd.Series([3, 5, 4], ["d", "c", "d"]),
    ],
)
def test_amounts_go_by_label(amounts):
    assert ogc.accessibility(TOWNS, amounts, limit=3).scores.tolist() == [5, 12, 5, 7]


def test_nothing_to_score():
    nothing = ogc.Graph.from_edges([], [], num_vertices=0)
    for found in (
        ogc.betweenness(nothing),
        ogc.betweenness(nothing, edges=True),
        ogc.closeness(nothing),
        ogc.closeness(TOWNS, []),
        ogc.accessibility(nothing, []),
    ):
        assert found.scores.shape == (0,) and found.to_pandas().empty and ": 0 " in repr(found)
    assert ogc.betweenness(TOWNS, []).scores.tolist() == [0] * 4
    assert ogc.accessibility(TOWNS, [1, 2, 3, 4], limit=0).scores.tolist() == [1, 2, 3, 4]


def path(*weights):
    return ogc.Graph.from_edges(range(len(weights)), range(1, len(weights) + 1), weights)


def test_an_edge_of_no_weight():
    with pytest.raises(ogc.GraphError, match="from 1 to 2 has the weight 0"):
        ogc.betweenness(path(1, 0))
    loop = ogc.Graph.from_edges([0, 1, 1], [1, 1, 2], [1, 0, 1])
    assert ogc.betweenness(loop, edges=True).scores.tolist() == [2, 0, 2]
    near = ogc.closeness(path(2, 0))
    assert (near.scores.tolist(), near.harmonic.tolist()) == ([0.5, 0, 0], [1, 0, 0])


def test_a_weight_is_refused_only_if_rounding_loses_it():
    assert ogc.betweenness(path(1e-30, 1.0)).scores.tolist() == [0, 1, 0]
    with pytest.raises(ogc.GraphError, match="from 1 to 2 has the weight 1e-30, which is lost"):
        ogc.betweenness(path(1.0, 1e-30))


def test_more_paths_than_a_float_can_count():
    ends = np.arange(2200).repeat(2)
    doubled = ogc.Graph.from_edges(ends, ends + 1, multigraph=True)
    with pytest.raises(ogc.GraphError, match="more shortest paths"):
        ogc.betweenness(doubled, [0])
    assert ogc.betweenness(doubled, [0], limit=1000).scores[1] == 999


def test_distances_beyond_32_bits():
    assert ogc.closeness(path(*[2**26] * 40), [0]).total.tolist() == [820 * 2**26]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"amounts": [1, np.nan, 1, 1]}, "'b' has the amount nan"),
        ({"amounts": [1, 1]}, "4 vertices but 2 amounts"),
        ({"amounts": {"x": 1}}, "no vertex 'x'"),
        ({"amounts": list("abcd")}, "amounts must be"),
        ({"decay": "linear"}, "needs a limit"),
        ({"decay": "linear", "limit": 0}, "needs a limit"),
        ({"decay": "linaer", "limit": 1}, "did you mean 'linear'"),
        ({"limit": -1}, "limit"),
        ({"threads": 0}, "threads"),
        ({"sources": ["x"]}, "no vertex 'x'"),
        ({"graph": path(1, -1, 1)}, "from 1 to 2"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(ogc.GraphError, match=message):
        ogc.accessibility(**{"graph": TOWNS, "amounts": np.ones(4), **options})


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("g.csv").write_text("from,to,weight\na,b,1\nb,=c,2\nb,d,2\n")

    def run(line):
        status = main(line.split())
        out, err = capsys.readouterr()
        return status, [" ".join(row) for row in csv.reader(io.StringIO(out), delimiter="\t")], err

    return run


def test_the_commands(run):
    rows = ["vertex betweenness", "=c 0.0", "a 0.0", "b 2.0", "d 0.0"]
    assert run("betweenness g.csv") == (0, rows, "")
    run("betweenness g.csv --edges -o e.csv")
    assert Path("e.csv").read_text() == "source,target,betweenness\na,b,3.0\nb,'=c,2.0\nb,d,2.0\n"
    Path("s.txt").write_text("b\n")
    rows = ["vertex closeness reached total harmonic", "b 0.5 2 4.0 1.0"]
    assert run("closeness g.csv --sources s.txt") == (0, rows, "")
    assert "% rounds" in run("accessibility g.csv --limit 2 -o n.npy --stats")[2]
    assert np.load("n.npy").tolist() == [1, 2, 3, 1]


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("node,jobs\nb,1.5\nd,2\nd,3\n", ""),
        ("b,1.5\nd,5\n", ""),
        ("\ufeffJobs;Ort\r\n1,5;b\r\n5;d\r\n", ""),
        (",id,lat,lon,jobs\n0,b,1,2,1.5\n1,d,3,4,5\n", ""),
        ("id,homes,jobs\nb,9,1.5\nd,9,5\n", "--amounts-columns id jobs"),
    ],
)
def test_tables_of_amounts(run, content, options):
    Path("t.csv").write_text(content)
    _, rows, err = run(f"accessibility g.csv --amounts t.csv {options}")
    assert (rows[1:], err) == (["=c 0.0", "a 6.5", "b 6.5", "d 5.0"], "")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("id,homes,jobs\nb,9,1\n", "'homes' or 'jobs'; the --amounts-columns option"),
        ("node,jobs\nb,1\nzz,2\n", "no vertex 'zz'"),
        ("node,jobs\nb,1\nd,many\n", "line 3"),
        ("node,jobs\n", "no rows"),
        ("b\nd\n", "a column of amounts"),
    ],
)
def test_a_bad_table_of_amounts(run, content, message):
    Path("t.csv").write_text(content)
    status, rows, err = run("accessibility g.csv --amounts t.csv")
    assert (status, rows) == (1, []) and "t.csv" in err and message in err


def test_amounts_that_could_be_vertices(run):
    Path("g.el").write_text("1 2\n2 3\n")
    for content, is_clear in (("jobs,node\n2,3\n", True), ("zone,jobs\n3,2\n", False)):
        Path("t.csv").write_text(content)
        _, rows, err = run("accessibility g.el --amounts t.csv --limit 1")
        assert rows[2:] == ["1 0.0", "2 2.0", "3 2.0"] and ("'jobs' fits too" in err) != is_clear
