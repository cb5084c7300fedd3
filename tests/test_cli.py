import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from ogc.tools.cli import main

import ogc

ROOT = Path(__file__).parents[1]
ROADS = "p sp 4 3\na 1 2 5\na 2 3 7\na 1 3 20\n"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("roads.gr").write_text(ROADS)

    def run(line):
        status = main(line.split() if isinstance(line, str) else line)
        out, err = capsys.readouterr()
        return status, [row.split("\t") for row in out.splitlines()], err

    return run


@pytest.mark.parametrize("command", ["sssp", "wbfs"])
def test_distances_are_rows_in_the_files_own_ids(run, command):
    rows = [["vertex", "distance"], ["1", "0"], ["2", "5"], ["3", "12"], ["4", "inf"]]
    assert run(f"{command} roads.gr --source 1") == (0, rows, "")


def test_sources_limit_and_undirected(run):
    _, rows, _ = run("sssp roads.gr --source 3 --source 4 --undirected --limit 7")
    assert [distance for _, distance in rows[1:]] == ["inf", "7", "0", "0"]


def test_routes(run):
    Path("roads.co").write_text("p aux sp co 4\nv 1 0 0\nv 2 5 0\nv 3 9 1\nv 4 9 9\n")
    for command in ("ppsp", "astar --coords roads.co"):
        _, rows, _ = run(f"{command} roads.gr --source 1 --target 3")
        assert rows[1:] == [["1", "0"], ["2", "5"], ["3", "12"]]
    status, rows, err = run("ppsp roads.gr --source 1 --target 4")
    assert (status, rows) == (0, [["vertex", "distance"]]) and "no path" in err


def test_cores_and_covers(run):
    assert run("kcore roads.gr")[1] == [
        ["vertex", "core"],
        *([v, c] for v, c in zip("1234", "2220", strict=True)),
    ]
    Path("sets.txt").write_text("2 3\n1 1 5\n2 1 3\n2 2 3\n")
    assert run("setcover sets.txt")[1] == [["set", "cost"], ["1", "1"], ["2", "1"]]
    assert run("setcover sets.txt --unicost")[1] == [["set", "cost"], ["3", "1"]]


def test_huge_distances_print_exactly(run):
    Path("far.wel").write_text(f"0 1 {2**62}\n1 2 {2**62 - 1}\n")
    assert run("sssp far.wel --source 0")[1][-1] == ["2", str(2**63 - 1)]


def test_output_files(run):
    Path("names.csv").write_text('source,target,weight\n=A1,-5,1.5\n-5,"a,b",2\n')
    assert run("sssp names.csv --source =A1 -o out.csv")[:2] == (0, [])
    assert sorted(Path("out.csv").read_text().splitlines()[1:]) == [
        '"a,b",3.5',
        "'=A1,0.0",
        "-5,1.5",
    ]
    run("sssp roads.gr --source 1 -o out.npy")
    assert np.load("out.npy").tolist() == [0, 5, 12, np.inf]


def test_the_statistics_are_a_schedule(run):
    _, rows, report = run("sssp roads.gr --source 1 --stats --threads 2")
    assert "% rounds: " in report and "eager_with_fusion" in report
    Path("saved.gt").write_text(report)
    _, again, second = run("sssp roads.gr --source 1 --stats --schedule saved.gt")
    assert again == rows and second.partition("schedule:")[2] == report.partition("schedule:")[2]


def test_run_passes_arguments_on_either_side_of_options(run):
    program = str(ROOT / "apps/sssp.gt")
    expected = [["0"], ["5"], ["12"], ["2147483647"]]
    assert run(["run", program, "roads.gr", "--threads", "2", "0"])[1] == expected
    assert run(["run", "--threads", "2", program, "--", "roads.gr", "0"])[1] == expected


@pytest.mark.parametrize("kind", ["road --vertices 500", "kronecker --scale 8"])
def test_generate(run, kind):
    assert run(f"generate {kind} -o made.wsg") == (0, [], "")
    assert ogc.load("made.wsg").num_vertices == (500 if "road" in kind else 256)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("sssp missing.gr --source 1", "missing.gr"),
        ("sssp roads.gr --source 9", "9"),
        ("sssp negative.wel --source 0", "negative"),
        ("run broken.gt", "broken.gt:2:"),
        ("run missing.gt", "missing.gt"),
        ("sssp roads.gr --source 1 --schedule broken.gt", "broken.gt:1:"),
        ("sssp roads.gr --source 1 -o nowhere/out.tsv", "cannot write"),
        ("astar roads.gr --source 1 --target 2", "--coords"),
    ],
)
def test_bad_input_gives_one_message(run, line, message):
    Path("negative.wel").write_text("0 1 -1\n")
    Path("broken.gt").write_text("func main()\n    print 1 +;\nend\n")
    status, rows, err = run(line)
    assert (status, rows) == (1, [])
    assert err.count("ogc: error: ") == 1 and message in err and "Traceback" not in err


@pytest.mark.parametrize("line", ["", "sssp roads.gr", "sssp roads.gr --source 1 --threads 0"])
def test_bad_usage_exits_2(run, line):
    with pytest.raises(SystemExit) as stop:
        run(line)
    assert stop.value.code == 2


def test_a_closed_pipe_is_no_error(run):
    run("generate road --vertices 50000 -o big.wsg")
    command = [Path(sys.executable).with_name("ogc"), "sssp", "big.wsg", "--source", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline() == b"vertex\tdistance\n"
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)
