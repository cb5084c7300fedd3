"""Lists of sources, places, the nearest source, --reverse and Parquet on the command line."""

import gzip
import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from ogc.tools import rows
from ogc.tools.cli import main

import ogc

ROADS = "p sp 4 3\na 1 2 5\na 2 3 7\na 1 3 20\n"
PLACES = "vertex,lat,lon\n1,-33.90,151.20\n2,-33.91,151.21\n3,-33.92,151.22\n4,-33.93,151.23\n"
MAP = "roads.gr --coords places.csv"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(rows, "ROWS_AT_ONCE", 3)
    Path("roads.gr").write_text(ROADS)
    Path("places.csv").write_text(PLACES)
    Path("names.csv").write_text("from,to,cost\n=a,b,1.5\nb,c,2\nd,c,1\n")

    def run(line, status=0, err=""):
        try:
            ended = main(line.split())
        except SystemExit as exit:
            ended = exit.code
        printed = capsys.readouterr()
        assert ended == status and err in printed.err and bool(err) == bool(printed.err), printed
        return [row.replace("\t", " ") for row in printed.out.splitlines()[1:]]

    return run


def test_the_nearest_of_listed_sources_either_way(run):
    Path("sites.txt").write_text("3\n2\n")
    line = "roads.gr --sources sites.txt"
    assert run(f"sssp {line}") == ["1 inf", "2 0", "3 0", "4 inf"]
    assert run(f"wbfs {line} --nearest --reverse") == ["1 5 2", "2 0 2", "3 0 3", "4 inf "]
    assert run(f"sssp {line} --source 4 --nearest")[3] == "4 0 4"
    run("sssp names.csv --source =a --nearest -o out.csv")
    assert Path("out.csv").read_text().splitlines()[:2] == [
        "vertex,distance,nearest",
        "'=a,0.0,'=a",
    ]
    run("sssp roads.gr", 2, "--source and --sources")
    run(f"sssp {line} --nearest -o out.npy", 2, "cannot hold")
    run(f"sssp {line} -o sites.txt", 1, "is an input")


def test_every_command_can_reverse(run):
    assert run("ppsp roads.gr --reverse --source 3 --target 1") == ["3 0", "2 7", "1 12"]
    run("convert roads.gr back.wel --reverse", err="have no edges")
    assert Path("back.wel").read_text().splitlines() == ["2 1 5", "3 1 20", "3 2 7"]
    edges = run("betweenness roads.gr --reverse --multigraph --edges")
    assert edges == ["2 1 2.0", "3 2 2.0", "3 1 0.0"]


def test_a_place_on_the_command_line(run):
    ends = "--source -33.901,151.2 --target -33.92,151.219"
    assert run(f"astar {MAP} {ends}") == ["1 0", "2 5", "3 12"]
    run(f"ppsp roads.gr {ends}", 1, "needs coordinates: give --coords")
    run(f"sssp {MAP} --source 151.2,-33.9", 1, "swapped")
    Path("commas.tsv").write_text("from\tto\n1,2\t3,4\n")
    assert run("sssp commas.tsv --source 1,2") == ["1,2 0", "3,4 1"]


@pytest.mark.parametrize(
    ("text", "options", "err"),
    [
        ("-33.92,151.22\n-33.909,151.21\n", "", ""),
        ("lon,lat\n151.22,-33.92\n151.21,-33.909\n", "", ""),
        ("Clinic;Beds;Latitude;Longitude\nA;1;-33,92;151,22\nB;4;-33,909;151,21\n", "", ""),
        ("id,lat,lon\n1,-33.92,151.22\n2,-33.909,151.21\n", "", "column 'id' names others"),
        ("id,lat,lon\n1,-33.92,151.22\n2,-33.909,151.21\n", "--sources-column lat,lon", ""),
        ("id,lat,lon\n3,-33.92,151.22\n2,-33.91,151.21\n", "", ""),
        ("id,x,y\n3,334000,6246000\n2,335000,6245000\n", "", ""),
        ("node,lat,lon\n3,-33.90,151.20\n2,-33.90,151.20\n", "", ""),
        ("east,north\n151.22,-33.92\n151.21,-33.909\n", "--sources-column north,east", ""),
        ("151.22,-33.92\n151.21,-33.909\n", "--sources-column 2,1", ""),
    ],
)
def test_places_in_a_list(run, text, options, err):
    Path("sites.csv").write_text(text)
    found = run(f"matrix {MAP} --sources sites.csv --limit 0 --sparse {options}", err=err)
    assert found == ["3 3 0", "2 2 0"]


def test_a_list_with_a_place_far_away(run):
    Path("sites.csv").write_text("lat,lon\n-33.92,151.22\n33.92,151.22\n")
    run(f"sssp {MAP} --sources sites.csv", 1, "sites.csv: point 1, (33.92, 151.22), is 7,")
    run("sssp roads.gr --sources sites.csv", 1, "needs coordinates")


@pytest.mark.parametrize(
    ("header", "options"),
    [
        ("from_lat,from_lon,to_lat,to_lon\n", ""),
        ("lat1,lon1,lat2,lon2\n", ""),
        ("", ""),
        ("a,b,c,d\n", "--pairs-columns a,b c,d"),
    ],
)
def test_pairs_of_places(run, header, options):
    Path("trips.csv").write_text(f"{header}-33.9,151.2,-33.92,151.22\n")
    assert run(f"routes {MAP} --pairs trips.csv {options}") == ["1 3 12"]


@pytest.mark.parametrize(
    "line",
    [
        "sssp roads.gr --source 2 --nearest",
        "sssp names.csv --source b --nearest",
        "ppsp roads.gr --source 1 --target 3",
        "kcore names.csv",
        "setcover roads.gr",
        "closeness names.csv",
        "betweenness roads.gr --edges",
        "matrix roads.gr --sources places.csv",
        "matrix roads.gr --sources places.csv --sparse",
        "routes names.csv --pairs names.csv",
    ],
)
def test_parquet_holds_the_rows_of_the_text(run, line):
    for name in ("out.tsv", "out.parquet"):
        run(f"{line} -o {name}")
    found, text = pd.read_parquet("out.parquet"), pd.read_csv("out.tsv", sep="\t")
    pd.testing.assert_frame_equal(found.fillna(np.nan), text, check_dtype=False)
    assert "distance" not in found or found.distance.dtype == float


def test_parquet_with_paths_no_rows_or_compression(run):
    Path("pairs.csv").write_text("source,target\n1,3\n1,4\n")
    run("routes roads.gr --pairs pairs.csv --paths -o out.parquet.gz")
    found = pd.read_parquet(io.BytesIO(gzip.decompress(Path("out.parquet.gz").read_bytes())))
    assert list(map(list, found.path)) == [[1, 2, 3], []]
    Path("four.txt").write_text("4\n")
    for line in (
        "ppsp roads.gr --source 4 --target 1",
        "matrix roads.gr --sources four.txt --targets pairs.csv --targets-column source --sparse",
    ):
        run(f"{line} -o out.parquet", err="no path" * line.startswith("ppsp"))
        assert pd.read_parquet("out.parquet").distance.tolist() == []


@pytest.mark.parametrize("labels", [["007", "=b", "7"], [5, 2**62, -1]])
@pytest.mark.parametrize("directed", [True, False])
def test_a_graph_in_parquet(labels, directed, tmp_path):
    ends = labels[:2] * 2, labels[1:] * 2
    graph = ogc.Graph.from_edges(*ends, [0.1, 2, np.inf, 1], directed=directed, multigraph=True)
    graph.save(tmp_path / "g.parquet")
    back = ogc.load(tmp_path / "g.parquet", multigraph=True)
    assert back.directed == directed and back.to_pandas().equals(graph.to_pandas())


def test_a_misspelt_word_gets_a_suggestion(run):
    run("sssp roads.gr --sorce 1", 2, "did you mean --source?")
    run("matrix roads.gr --sources places.csv --limt=5", 2, "--limt (did you mean --limit?)")
    run("ssp roads.gr", 2, "did you mean 'sssp'?")
