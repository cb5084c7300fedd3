"""Which edge of a file gets which number, and what a saved multigraph keeps."""

import struct
import warnings
from contextlib import nullcontext
from math import inf

import numpy as np
import pytest
from fuzz import seeds
from ogc.errors import GraphError
from ogc.graphs import Graph, GraphWarning, load
from ogc.graphs.formats import output
from ogc.tools.cli import main

pytestmark = pytest.mark.filterwarnings("error")

ROWS = [(2, 3, 5), (1, 2, 7), (2, 3, 4), (1, 1, 2)]
LINES = "2 3 5\n1 2 7\n2 3 4\n1 1 2\n"
CLOSED = [*ROWS, (3, 1, inf), (2, 1, 0.5)]


def each(form, rows=ROWS):
    return "".join(form.format(*row) for row in rows)


def gexf(edges):
    return (
        '<gexf xmlns="http://www.gexf.net/1.2draft"><graph defaultedgetype="directed">'
        f'<nodes><node id="1"/><node id="2"/><node id="3"/></nodes><edges>{edges}</edges>'
        "</graph></gexf>"
    )


def serialized(directed, offsets, arcs):
    rows = np.array(offsets, "<i8").tobytes() + np.array(arcs, "<i4").tobytes()
    return struct.pack("<Bqq", directed, len(arcs), len(offsets) - 1) + rows * (1 + directed)


def multigraph(rows, directed=True):
    return Graph.from_edges(*zip(*rows, strict=True), directed=directed, multigraph=True)


def warns(message):
    return pytest.warns(GraphWarning, match=message) if message else nullcontext()


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.csv", "Trips,,\nsource,target,weight\n" + each("{},{},{}\n\n# note\n")),
        ("a.wel", LINES),
        ("a.e", LINES),
        ("a.txt", "3 4\n" + LINES),
        ("a.txt", "% asym posweighted\n" + LINES),
        ("a.txt", "*Vertices 3\n*Arcs\n" + LINES),
        ("a.txt", each("{} {} {{'weight': {}}}\n")),
        ("a.gr", "p sp 3 4\n" + each("a {} {} {}\nc note\n")),
        ("a.gr", each("a {} {} {}\n")),
        ("a.mtx", "%%MatrixMarket matrix coordinate integer general\n3 3 4\n" + LINES),
        ("a.gexf", gexf(each('<edge source="{}" target="{}" weight="{}"/>'))),
        (
            "a.gml",
            'graph [ directed 1 name "edge [" node [ id 1 ] node [ id 2 ] node [ id 3 ] # edge [\n'
            + each("edge\n[ source {} target {} weight {} ]\n")
            + "]",
        ),
        (
            "a.graphml",
            '<graphml><key id="weight" for="edge"/><graph>'
            + each('<edge source="{}" target="{}"><data key="weight">{}</data></edge>')
            + "</graph></graphml>",
        ),
    ],
)
@pytest.mark.parametrize("directed", [None, False])
def test_row_i_is_edge_i(write, rows_of, name, content, directed):
    graph = load(write(name, content), multigraph=True, directed=directed)
    assert rows_of(graph) == ROWS and graph.directed == (directed is None)
    unweighted = load(write(name, content), multigraph=True, weight=False)
    assert rows_of(unweighted) == [(u, v, 1) for u, v, _ in ROWS]
    assert not load(write(name, content)).multigraph


@pytest.mark.parametrize(
    "options", [{}, {"directed": True}, {"directed": False}, {"weight": False}]
)
def test_every_format_has_the_arcs_that_it_has_without_numbers(write, arcs_of, options):
    with warnings.catch_warnings(action="ignore"):
        files = seeds.graph_files()
        for suffix, content in [*seeds.GRAPHALYTICS.items(), *files]:
            path = write(f"a{suffix}", content)
            if suffix not in seeds.GRAPHALYTICS:
                graph, merged = (load(path, multigraph=keep, **options) for keep in (True, False))
                assert graph.multigraph and not merged.multigraph, content
                assert (arcs_of(graph), graph.directed) == (arcs_of(merged), merged.directed)
                assert np.array_equal(graph.coords, merged.coords)
                path.unlink()  # it may be mapped


@pytest.mark.parametrize(
    ("name", "content", "expected"),
    [
        ("a.metis", "3 3 1\n3 4 2 5 2 6\n1 6 1 5\n1 4\n", [(1, 3, 4), (1, 2, 5), (1, 2, 6)]),
        ("a.metis", "2 3\n1 2 1\n1\n", [(1, 1, 1), (1, 2, 1), (1, 1, 1)]),
        ("a.metis", "2 3 1\n1 8 1 7 2 5 1 8 1 7\n1 5\n", [(1, 1, 8), (1, 1, 7), (1, 2, 5)]),
        (
            "a.wsg",
            serialized(0, [0, 2, 4], [(1, 6), (1, 5), (0, 5), (0, 6)]),
            [(0, 1, 6), (0, 1, 5)],
        ),
        ("a.csv", ",a,b,c\na,0,4,2\nb,4,0,0\nc,2,0,0\n", [("a", "b", 4), ("a", "c", 2)]),
        (
            "a.json",
            '{"directed": false, "nodes": [{"id": 1}, {"id": 2}], "adjacency": '
            '[[{"id": 2}, {"id": 2}], [{"id": 1}, {"id": 1}, {"id": 2}]]}',
            [(1, 2, 1), (1, 2, 1), (2, 2, 1)],
        ),
    ],
)
def test_an_edge_listed_at_both_ends_counts_at_the_lower(write, rows_of, name, content, expected):
    graph = load(write(name, content), multigraph=True)
    assert rows_of(graph) == expected and not graph.directed
    arcs = rows_of(load(write(name, content), multigraph=True, directed=True))
    assert set(arcs) == {*expected, *((v, u, w) for u, v, w in expected)}


BOTH_WAYS = [(1, 2, 5), (2, 1, 5)]
COSTS = "source,target,cost,reverse_cost\n1,2,10,12\n2,3,-1,-1\n3,4,-1,6\n4,1,5,-1\n"
BY_COST = [(1, 2, 10), (2, 3, inf), (4, 3, 6), (4, 1, 5), (2, 1, 12)]


@pytest.mark.parametrize(
    ("name", "content", "options", "expected", "warning"),
    [
        ("a.gr", each("a {} {} {}\n", BOTH_WAYS), {"directed": False}, BOTH_WAYS, "parallel edges"),
        ("a.txt", "# Undirected\n1 2 5\n2 1 5\n", {}, BOTH_WAYS, "parallel edges"),
        ("a.metis", "2 1 1\n2 5\n1 6\n", {}, [(1, 2, 5), (2, 1, 6)], "each listing"),
        ("a.wsg", serialized(1, [0, 2, 2], [(1, 6), (1, 5)]), {}, [(0, 1, 6), (0, 1, 5)], None),
        ("a.txt", "WeightedAdjacencyGraph\n2 2\n0 2\n1 1\n6 5", {}, [(0, 1, 6), (0, 1, 5)], None),
        (
            "a.txt",
            "% asym dynamic\n3 1 1\n1 2 1\n2 1 1\n1 2 -1\n",
            {},
            [(3, 1, 1), (2, 1, 1)],
            None,
        ),
        ("a.csv", COSTS, {}, BY_COST, "1 of the 4 edges .* numbered from 4"),
        ("a.csv", COSTS, {"directed": False}, BY_COST, "numbered from 4"),
        (
            "a.csv",
            COSTS,
            {"directed": False, "weight": False},
            [(1, 2, 1), (2, 3, inf), (4, 3, 1), (4, 1, 1)],
            None,
        ),
        (
            "a.csv",
            "u,v,oneway\n1,2,no\n3,3,no\n2,3,-1\n",
            {},
            [(1, 2, 1), (3, 3, 1), (3, 2, 1), (2, 1, 1)],
            "numbered from 3",
        ),
        ("a.csv", "u,v,oneway\n2,1,no\n2,1,no\n", {}, [(2, 1, 1)] * 2, None),
        (
            "a.mtx",
            "%%MatrixMarket matrix coordinate integer symmetric\n2 2 1\n2 1 5\n",
            {"directed": True},
            BOTH_WAYS[::-1],
            "numbered from 1",
        ),
        (
            "a.gexf",
            gexf('<edge source="2" target="3" type="mutual"/><edge source="1" target="2"/>'),
            {},
            [(2, 3, 1), (1, 2, 1), (3, 2, 1)],
            "numbered from 2",
        ),
    ],
)
def test_no_edge_is_doubled_or_lost_in_silence(
    write, rows_of, name, content, options, expected, warning
):
    with warns(warning):
        assert rows_of(load(write(name, content), multigraph=True, **options)) == expected


def test_closing_a_row_rounds_no_weight(write):
    with pytest.raises(GraphError, match=r"beyond 2\^53"):
        load(
            write("a.csv", COSTS.replace("10", str(2**53 + 1)).replace("12", "-1")), multigraph=True
        )


@pytest.mark.parametrize("name", ["a.ogc", "a.ogc.gz", "a.csv", "a.tsv"])
@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize(
    "rows", [CLOSED, [("b", "a"), ("b", "a")], [(1, 2, 2**40), (1, 2, 3)], [(1, 2, inf)]]
)
def test_saving_keeps_everything(tmp_path, rows_of, monkeypatch, name, directed, rows):
    monkeypatch.setattr(output, "_ROWS_AT_ONCE", 4)
    graph = multigraph(rows, directed)
    graph.save(tmp_path / name)
    again = load(tmp_path / name, multigraph=None if ".ogc" in name else True)
    assert (repr(again), rows_of(again)) == (repr(graph), rows_of(graph))


@pytest.mark.parametrize("name", ["a.gr", "a.wel"])
def test_lists_of_arcs_have_the_ways_back_last(tmp_path, rows_of, name):
    for directed, back in [(True, []), (False, [(v, u, w) for u, v, w in CLOSED if u != v])]:
        with warnings.catch_warnings(action="ignore"):
            multigraph(CLOSED, directed).save(tmp_path / name)
        assert rows_of(load(tmp_path / name, multigraph=True)) == CLOSED + back


@pytest.mark.parametrize(
    ("name", "lost", "count"),
    [
        ("a.el", r"infinite weight \(1 of them\) or the numbers", 9),
        ("a.mtx", r"parallel edges \(2 of them.* or the numbers", 3),
        ("a.sg", r"parallel edges \(2 of them", 3),
        ("a.metis", r"parallel edges \(2 of them", 2),
    ],
)
def test_other_formats_say_what_they_lose(tmp_path, name, lost, count):
    with warns(lost):
        multigraph([*CLOSED[:-1], (2, 1, 9)], directed=False).save(tmp_path / name)
    with warnings.catch_warnings(action="ignore"):
        assert load(tmp_path / name, multigraph=True).num_edges == count


def test_the_options_apply_to_a_saved_multigraph(tmp_path, rows_of):
    multigraph(CLOSED).save(path := tmp_path / "a.ogc")
    assert rows_of(load(path, multigraph=False)) == sorted({*CLOSED} - {ROWS[0], CLOSED[4]})
    undirected = load(path, directed=False)
    assert rows_of(undirected) == CLOSED and not undirected.directed
    assert rows_of(load(path, weight=False)) == [(u, v, w if w == inf else 1) for u, v, w in CLOSED]
    multigraph(ROWS, directed=False).save(path)
    assert "multigraph, unweighted" in repr(load(path, weight=False))
    with warns("3 of the 4 edges"):
        assert rows_of(load(path, directed=True)) == ROWS + [(v, u, w) for u, v, w in ROWS[:3]]


@pytest.mark.parametrize("directed", [True, False])
def test_a_saved_graph_is_numbered_as_its_table(tmp_path, rows_of, directed):
    graph = Graph.from_edges(*zip(*CLOSED, strict=True), directed=directed)
    graph.save(tmp_path / "a.ogc")
    again = load(tmp_path / "a.ogc", multigraph=True)
    assert again.multigraph and rows_of(again) == rows_of(graph)


def test_the_commands(write, tmp_path, capsys):
    def info(*words):
        assert not main(["info", *words])
        return " ".join(capsys.readouterr().out.split())

    table, saved = str(write("a.csv", each("{},{},{}\n", CLOSED))), str(tmp_path / "a.ogc")
    assert not main(["convert", table, saved, "--multigraph"])
    for words in ([table, "--multigraph"], [saved]):
        said = info(*words)
        assert "edges 6 multigraph yes; 1 parallel to an earlier edge, 1 closed" in said
        assert "out-degree 0 to 3" in said
    assert "edges 4 direction" in info(table) and "edges 4 direction" in info(
        saved, "--no-multigraph"
    )
