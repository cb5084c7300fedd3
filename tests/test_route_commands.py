"""`ogc routes`, and the commands on a contracted graph."""

import csv
import json
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from ogc.api.algorithms import shipped
from ogc.api.tuning.subjects import algorithm_subject
from ogc.graphs import road
from ogc.tools.cli import main
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from support import path_weight

import ogc

HEADER = ["source", "target", "distance"]
MAP = road(900)
EDGES = MAP.to_pandas()
DISTANCES = dijkstra(csr_array((EDGES.weight, (EDGES.source, EDGES.target)), (900, 900)), False)


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("roads.gr").write_text("p sp 4 3\na 1 2 5\na 2 3 7\na 1 3 20\n")
    Path("towns.csv").write_text('from,to,weight\nOslo,"Mo, Rana",1.5\n"Mo, Rana",Ås,2\n', "utf-8")
    MAP.save("map.ogc")

    def run(line):
        status = main(line.split())
        out, err = capsys.readouterr()
        return status, list(csv.reader(out.splitlines(), delimiter="\t")), err

    return run


@pytest.mark.parametrize("graph", ["map.ogc", "fast.ogc"])
def test_routes_follow_the_file(run, graph):
    assert run("convert map.ogc fast.ogc --contract --threads 2") == (0, [], "")
    pairs = np.random.default_rng(0).integers(0, 30, (600, 2)) * 30
    np.savetxt("pairs.txt", pairs, "%d")
    status, (header, *rows), err = run(f"routes {graph} --pairs pairs.txt --paths")
    assert (status, header, err) == (0, [*HEADER, "path"], "")
    for (source, target), row in zip(pairs.tolist(), rows, strict=True):
        distance, path = int(DISTANCES[source, target]), json.loads(row[3])
        assert row[:3] == [str(source), str(target), str(distance)]
        assert (path[0], path[-1], path_weight(MAP, path)) == (source, target, distance)


def test_names_floats_and_pairs_with_no_path(run):
    Path("pairs.csv").write_text("from,to\nOslo,Ås\nÅs,Oslo\nÅs,Ås\n", "utf-8")
    assert run("routes towns.csv --pairs pairs.csv --paths -o out.csv") == (0, [], "")
    found = pd.read_csv("out.csv", converters={"path": json.loads})
    assert found.distance.tolist() == [3.5, np.inf, 0]
    assert found.path.tolist() == [["Oslo", "Mo, Rana", "Ås"], [], ["Ås"]]
    run("routes towns.csv --pairs pairs.csv -o out.npy")
    assert np.load("out.npy").tolist() == [3.5, np.inf, 0]


def test_huge_distances_print_exactly(run):
    Path("far.wel").write_text(f"0 1 {2**62}\n1 2 {2**62 - 1}\n2 3 1\n")
    Path("pairs.txt").write_text("0 2\n2 0\n2 3\n")
    rows = run("routes far.wel --pairs pairs.txt")[1]
    assert [row[2] for row in rows[1:]] == [str(2**63 - 1), "inf", "1"]


def test_a_terminal_gets_the_first_rows_and_a_summary(run, monkeypatch):
    Path("pairs.txt").write_text("0 899\n" * 30)
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    _, rows, err = run("routes map.ogc --pairs pairs.txt --paths")
    assert len(rows) == 21 and len(rows[1][3]) <= 200
    assert "10 more rows" in err and "30 of 30 pairs connected" in err


@pytest.mark.parametrize(
    ("content", "flags"),
    [
        ("1 3\n3 1\n", ""),
        ("# trips\n1\t3\n\n3\t1", ""),
        ("\ufeffTrips;;\r\n;;\r\nTo;note;From\r\n3;a;1,0\r\n1;b;3,0\r\n;;\r\n", ""),
        ("targets,sources\n3,1\n1,3\n", ""),
        ("trip,origin_id,destination_id,riders\n1,1,3,2\n2,3,1,2\n", ""),
        (",home,work\n1,1,3\n2,3,1\n", ""),
        ("who,home,work\nAda,1,3\nBob,3,1\n", ""),
        ('[{"source": 1, "target": 3}, {"source": 3, "target": 1}]', ""),
        ("a,b,c\n3,2,1\n1,2,3\n", "--pairs-columns c a"),
        ("2 3 1\n2 1 3\n", "--pairs-columns 3 2"),
    ],
)
def test_tables_of_pairs(run, content, flags):
    Path("pairs").write_text(content, "utf-8")
    rows = [HEADER, ["1", "3", "12"], ["3", "1", "inf"]]
    assert run(f"routes roads.gr --pairs pairs {flags}") == (0, rows, "")


def test_pairs_in_parquet(run):
    pd.DataFrame({"to": ["Ås"], "from": ["Oslo"]}).to_parquet("pairs")
    assert run("routes towns.csv --pairs pairs") == (0, [HEADER, ["Oslo", "Ås", "3.5"]], "")


def test_unknown_words_above_names_are_a_header_with_a_warning(run):
    Path("pairs").write_text("home,work\nOslo,Ås\n", "utf-8")
    _, rows, err = run("routes towns.csv --pairs pairs")
    assert rows[1:] == [["Oslo", "Ås", "3.5"]] and "'home,work' was taken for a header" in err
    assert run("routes towns.csv --pairs pairs --pairs-columns home work") == (0, rows, "")


@pytest.mark.parametrize(
    ("content", "flags", "message"),
    [
        ("from,to\n", "", "no rows"),
        ("1\n2\n", "", "a column of targets"),
        ("id,home\n1,2\n", "", "no two columns"),
        ("1,2\n1,9\n", "", "no vertex 9"),
        ("from,to\n1,2\n3,\n", "", "line 3: the target is missing"),
        ("1,2,3\n2,3,1\n", "", "--pairs-columns"),
        ("from,to,u,v\n1,2,3,4\n", "", "--pairs-columns"),
        ("a,b\n1,2\n", "--pairs-columns a z", "no column 'z'"),
        ("a,b\n1,2\n", "--pairs-columns a 1", "different columns"),
        ("1,2\n", "-o pairs", "is an input"),
    ],
)
def test_bad_pairs_give_one_message(run, content, flags, message):
    Path("pairs").write_text(content)
    status, rows, err = run(f"routes roads.gr --pairs pairs {flags}")
    assert (status, rows) == (1, []) and err.count("\n") == 1 and message in err


@pytest.mark.parametrize(
    "line",
    [
        "routes roads.gr",
        "routes - --pairs -",
        "routes roads.gr --pairs pairs --paths -o out.npy",
        "convert roads.gr roads.ogc --threads 2",
    ],
)
def test_bad_usage_exits_2(run, line):
    with pytest.raises(SystemExit, match="2"):
        run(line)


def test_what_cannot_be_contracted(run):
    status, _, err = run("convert missing.gr out.wsg --contract")
    assert status == 1 and "only an .ogc file" in err
    Path("negative.wel").write_text("0 1 -1\n")
    status, _, err = run("convert negative.wel out.ogc --contract")
    assert status == 1 and "negative" in err and not Path("out.ogc").exists()
    run("generate kronecker --scale 9 -o social.ogc")
    status, _, err = run("convert social.ogc out.ogc --contract")
    assert status == 0 and "saved without one" in err
    assert Path("out.ogc").read_bytes() == Path("social.ogc").read_bytes()


def test_info_says_whether_there_is_a_hierarchy(run):
    run("convert map.ogc fast.ogc.gz --contract")
    plain, contracted = run("info map.ogc")[1], run("info fast.ogc.gz")[1]
    ((line,),) = [row for row in contracted if row not in plain]
    assert line.startswith("hierarchy    yes")


@pytest.fixture
def apps(monkeypatch):
    """The names of the shipped programs that have run."""
    names, run_app = set(), shipped.run_app

    def noting(app, *arguments, **options):
        names.add(app)
        return run_app(app, *arguments, **options)

    for name, module in list(sys.modules.items()):
        if name.startswith("ogc.") and vars(module).get("run_app") is run_app:
            monkeypatch.setattr(module, "run_app", noting)
    return names


@pytest.mark.parametrize(
    ("line", "app", "column", "expected"),
    [
        ("sssp --source 5", "one_to_all", 1, DISTANCES[5]),
        ("ppsp --source 5 --target 700", "pairs", 1, DISTANCES[5, 700:701]),
        ("astar --source 5 --target 700", "pairs", 1, DISTANCES[5, 700:701]),
        ("matrix --sources some.txt", "many_to_many", 2, DISTANCES[:32].ravel()),
        ("closeness --sources some.txt", "many_to_many", 1, 899 / DISTANCES[:32].sum(axis=1)),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_commands_use_the_hierarchy(run, apps, always_pays, line, app, column, expected):
    run("convert map.ogc fast.ogc --contract")
    np.savetxt("some.txt", np.arange(32), "%d")
    status, rows, _ = run(f"{line} fast.ogc")
    assert status == 0 and app in apps and not {"sssp", "both_ways", "matrix", "closeness"} & apps
    assert [float(row[column]) for row in rows[-len(expected) :]] == expected.tolist()


def test_a_schedule_and_the_tuner_mean_the_plain_search(run, apps, always_pays):
    run("convert map.ogc fast.ogc --contract")
    _, rows, report = run("sssp fast.ogc --source 5 --stats")
    Path("saved.gt").write_text(report)
    apps.clear()
    assert run("sssp fast.ogc --source 5 --schedule saved.gt")[:2] == (0, rows)
    algorithm_subject("sssp", ogc.load("fast.ogc"), [5], None).run([5], None)
    assert apps == {"sssp"}
