import csv
import gzip
import io
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from ogc.tools.cli import main

import ogc

ROOT = Path(__file__).parents[1]
OGC = str(Path(sys.executable).with_name("ogc"))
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
    Path("sets.txt").write_text("Ѓ\nЃ Я\n", "cp1251")
    assert run("setcover sets.txt --encoding cp1251")[1] == [["set", "cost"], ["1", "1"]]


def test_huge_distances_print_exactly(run):
    Path("far.wel").write_text(f"0 1 {2**62}\n1 2 {2**62 - 1}\n")
    assert run("sssp far.wel --source 0")[1][-1] == ["2", str(2**63 - 1)]


def test_names_that_the_locale_cannot_spell(run, monkeypatch):
    Path("towns.csv").write_text("from,to\nÅs,Oslo\n", "utf-8")
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(written := io.BytesIO(), "ascii"))
    assert main(["info", "towns.csv"]) == main(["kcore", "towns.csv"]) == 0
    assert b"'\\xc5s'" in written.getvalue() and "Ås\t1".encode() in written.getvalue()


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


AWKWARD = ["a\tb", "two\nlines", "cr\rhere", 'say "hi"', "a,b", "Ålesund", "-1e5", "+.5", "-7"]
FORMULAS = ["=1+1", "+a", "-x", "@SUM(A1)", '=HYPERLINK("a,b")', "-5\n"]


@pytest.mark.parametrize(("name", "mark"), [("out.tsv", ""), ("out.csv", "'"), ("o.CSV.gz", "'")])
def test_any_label_reads_back(run, name, mark):
    names = AWKWARD + FORMULAS
    ogc.Graph.from_edges(["hub"] * len(names), names).save("star.ogc")
    assert run(f"sssp star.ogc --source hub -o {name}") == (0, [], "")
    with (gzip.open if name.endswith("gz") else open)(name, "rt", newline="") as file:
        rows = dict(csv.reader(file, delimiter="," if mark else "\t"))
    written = AWKWARD + [mark + formula for formula in FORMULAS]
    assert rows == {"vertex": "distance", "hub": "0", **dict.fromkeys(written, "1")}


@pytest.mark.parametrize("label", [(1, "b"), 2**70, 1.5])
def test_labels_that_are_not_strings(run, label):
    ogc.Graph.from_edges(["a"], [label]).save("odd.ogc")
    _, rows, _ = run(["ppsp", "odd.ogc", "--source", "a", "--target", str(label)])
    assert rows[1:] == [["a", "0"], [str(label), "1"]]


def test_many_rows_of_floats_print_without_loss(run):
    weights = np.random.default_rng(0).lognormal(0, 20, 70_000)
    ends = np.zeros(70_000, int), np.arange(1, 70_001)
    ogc.Graph.from_edges(*ends, weights, num_vertices=70_002).save("star.ogc")
    vertices, distances = np.array(run("sssp star.ogc --source 0")[1][1:], float).T
    assert vertices.tolist() == list(range(70_002))
    assert distances.tolist() == [0, *weights, np.inf]


def test_npy_holds_cores_or_the_labels_of_a_route(run):
    Path("towns.csv").write_text("from,to\nOslo,Hamar\nHamar,Otta\n")
    run("kcore roads.gr -o cores.npy")
    run("ppsp towns.csv --source Oslo --target Otta -o route.npy")
    assert np.load("cores.npy").tolist() == [2, 2, 2, 0]
    assert np.load("route.npy").tolist() == ["Oslo", "Hamar", "Otta"]


def test_an_interrupted_write_leaves_the_old_file(run, monkeypatch):
    def interrupted(*arguments):
        yield b"vertex"
        raise KeyboardInterrupt

    Path("out.tsv").write_text("old")
    monkeypatch.setattr("ogc.tools.tables.delimited", interrupted)
    assert run("kcore roads.gr -o out.tsv") == (130, [], "")
    assert Path("out.tsv").read_text() == "old"
    assert sorted(path.name for path in Path().iterdir()) == ["out.tsv", "roads.gr"]


def test_an_extension_of_another_format_gets_a_warning(run):
    assert "ogc: warning: out.xlsx is tab-separated" in run("kcore roads.gr -o out.xlsx")[2]


@pytest.mark.parametrize(("source", "target"), [("-5", "-7"), ("-x", "-1e3"), ("007", "New York")])
def test_any_name_can_be_a_source(run, source, target):
    Path("names.csv").write_text(f"from,to\n{source},{target}\n")
    _, rows, _ = run(["ppsp", "names.csv", "--source", source, "--target", target])
    assert rows[1:] == [[source, "0"], [target, "1"]]


def test_standard_input(run, monkeypatch):
    stream = io.BufferedReader(io.BytesIO(gzip.compress(ROADS.encode())))
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(stream))
    assert run("sssp - --source 1") == run("sssp roads.gr --source 1")


def test_options_that_settle_a_table(run):
    Path("trips.csv").write_text("cel;weight;start\nŁódź;1,250;Gdańsk\n", "cp1250")
    line = "sssp trips.csv --source Gdańsk --columns start cel --encoding cp1250 --decimal ,"
    assert run(line)[1][1:] == [["Gdańsk", "0.0"], ["Łódź", "1.25"]]


def test_cores_need_no_choice_of_weights(run):
    Path("trips.csv").write_text("from,to,length,cost\na,b,1,2\n")
    assert run("kcore trips.csv") == (0, [["vertex", "core"], ["a", "1"], ["b", "1"]], "")


def info(run, arguments):
    status, rows, _ = run(f"info {arguments}")
    assert status == 0
    return dict(re.split(" {2,}", line, maxsplit=1) for (line,) in rows)


def test_info(run):
    Path("roads.co").write_text("p aux sp co 4\nv 1 0 0\nv 2 5 0\nv 3 9 1\nv 4 -2000000 500000\n")
    assert info(run, "roads.gr --coords roads.co") == {
        "vertices": "4",
        "edges": "3",
        "direction": "directed",
        "weights": "integers from 5 to 20, mean 10.6667",
        "labels": "integers from 1 to 4",
        "out-degree": "0 to 2 (at vertex 1), median 0.5, mean 0.75",
        "in-degree": "0 to 2 (at vertex 3), median 0.5, mean 0.75",
        "isolated": "1",
        "self loops": "0",
        "coordinates": "latitude 0.0000 to 0.5000, longitude -2.0000 to 0.0000",
        "format": "dimacs",
    }


def test_info_says_how_a_table_was_read(run):
    Path("links.txt").write_text("id,to,from,oneway,Length (m)\n1,a,b,no,5\n")
    said = info(run, "links.txt")
    assert (said["format"], said["direction"]) == ("csv", "undirected")
    assert said["columns"] == "source 'from', target 'to', weight 'Length (m)', direction 'oneway'"


@pytest.mark.parametrize(
    ("content", "line", "flags", "last"),
    [
        ("x,a,7,b,8\nx,b,8,c,9\n", "sssp t --source a --columns 2 4", "--unweighted", "2"),
        ("u,v,dir\na,b,0\nb,c,1\n", "sssp t --source a", "--directed", "2"),
        ("3 2\n1 2\n1 3\n", "kcore t", "--format counted", "1"),
        ("0 1 1\n1 0 1\n1 1 0\n", "kcore t", "--format adjacency", "2"),
        ("set,item,rent\nA,x,9\nB,x,4\n", "setcover t", "--weight rent", "4"),
        ("k,hub,shop\n7,A,x\n7,A,y\n", "setcover t --format csv --unicost", "--columns 2 3", "1"),
    ],
)
def test_a_warning_names_the_flag_that_silences_it(run, content, line, flags, last):
    Path("t").write_text(content)
    status, _, err = run(line)
    assert status == 0 and err.startswith("ogc: warning: ") and flags.split()[0] in err
    status, rows, err = run(f"{line} {flags}")
    assert (status, rows[-1][-1], err) == (0, last, "")


def test_the_columns_of_side_files(run):
    Path("trips.csv").write_text("home,work\n1,3\n")
    assert "--sources-column" in run("matrix roads.gr --sources trips.csv")[2]
    line = "matrix roads.gr --sources trips.csv --sources-column home --targets trips.csv"
    assert run(f"{line} --targets-column 2")[1:] == (
        [["source", "target", "distance"], ["1", "3", "12"]],
        "",
    )
    Path("places").write_text("1 10 50\n2 11 51\n3 12 52\n4 13 53\n")
    said = info(run, "roads.gr --coords places --coords-columns 1 3 2")
    assert said["coordinates"].startswith("latitude 50.0000 to 53.0000")


def test_info_on_unusual_graphs(run):
    Path("odd.csv").write_text("from,to,weight\na,a,-1.5\na,b,2\n")
    odd = info(run, "odd.csv --undirected")
    assert (odd["edges"], odd["self loops"], odd["labels"]) == ("2", "1", "names: 'a', 'b'")
    assert "from -1.5 to 2" in odd["weights"] and "negative" in odd["weights"]
    Path("gaps.txt").write_text("3 9 nan\n9 3 1\n")
    gaps = info(run, "gaps.txt")
    assert "NaN" in gaps["weights"] and gaps["labels"] == "integers from 3 to 9, with gaps"
    Path("empty.gr").write_text("p sp 0 0\n")
    assert info(run, "empty.gr")["vertices"] == "0"


def test_convert_keeps_the_answers(run):
    Path("trips").write_text("from,to,km,minutes\nOslo,Hamar,128,90\nOtta,Hamar,170,150\n")
    assert run("convert trips t.ogc --format csv --weight minutes --undirected") == (0, [], "")
    rows = run("sssp t.ogc --source Oslo")[1]
    assert rows[1:] == [["Hamar", "90"], ["Oslo", "0"], ["Otta", "240"]]


def test_convert_names_its_losses_in_one_line(run):
    status, _, err = run("convert roads.gr roads.el")
    assert status == 0 and re.fullmatch("ogc: warning: roads.el: .*weights.*\n", err)
    assert Path("roads.el").read_text().split() == list("121323")


def test_the_examples_in_the_help_run(run, capsys):
    def help_of(*words):
        with pytest.raises(SystemExit, match="0"):
            main([*words, "--help"])
        return capsys.readouterr().out

    for folder in ("apps", "examples"):
        shutil.copytree(ROOT / folder, folder)
    for vertices in ("homes.txt", "clinics.txt"):
        Path(vertices).write_text("1\n2\n")
    Path("friends.csv").write_text("from,to\nAda,Bob\nCy,Bob\n")
    Path("trips.csv").write_text("from,to,km,minutes\nOslo,Hamar,128,90\nHamar,Otta,170,150\n")
    Path("journeys.csv").write_text("home,work\n1,2\n")
    Path("jobs.csv").write_text("vertex,jobs\n1,5\n")
    Path("sets.txt").write_text("a b\nb c\n")
    commands = re.findall(r"^    (\w+)", help_of(), re.MULTILINE)
    assert {"sssp", "setcover", "run", "info", "convert"} < set(commands)
    for command in dict.fromkeys(["generate", *commands]):
        examples = re.findall(rf"^  ogc ({command} .*)", help_of(command), re.MULTILINE)
        assert examples, command
        for example in examples:
            if "--scheduler" in example:  # its address is made up
                continue
            quickly = ["--time-limit", "0.01"] if command == "tune" else []
            assert run([*shlex.split(example), *quickly])[0] == 0, example


def test_the_statistics_are_a_schedule(run):
    _, rows, report = run("sssp roads.gr --source 1 --stats --threads 2")
    assert "% rounds: " in report and "eager_with_fusion" in report
    Path("saved.gt").write_text(report)
    _, again, second = run("sssp roads.gr --source 1 --stats --schedule saved.gt")
    assert again == rows and second.partition("schedule:")[2] == report.partition("schedule:")[2]


@pytest.mark.parametrize(
    ("statement", "missed"),
    [
        ("print ready.getVertexSetSize();", "eager_with_fusion or eager_no_fusion"),
        ("print 1;", "eager_with_fusion"),
    ],
)
def test_the_statistics_say_which_line_cost_a_faster_strategy(run, statement, missed):
    before, after = (ROOT / "examples/widest.gt").read_text().split("delete ready;")
    Path("slow.gt").write_text(f"{before}{statement} delete ready;{after}")
    line = before.count("\n") + 1
    _, _, report = run("run slow.gt roads.gr 0 --stats")
    assert re.search(rf"^% s1 has no [a-z_ ]*{missed}: line {line}: \w", report, re.MULTILINE)
    Path("saved.gt").write_text(report)
    _, _, as_asked = run("run slow.gt roads.gr 0 --stats --schedule saved.gt")
    assert "has no eager" not in as_asked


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
        ("sssp roads.gr --source 1 --limit -1", "limit"),
        ("kcore missing.gr -o nowhere/out.tsv", "cannot write"),
        ("kcore roads.gr -o .", "directory"),
        ("kcore roads.gr -o ./roads.gr", "is an input"),
        ("info roads.gr --format nonsense", "dimacs"),
        ("convert missing.gr out.nonsense", ".wel"),
    ],
)
def test_bad_input_gives_one_message(run, line, message):
    Path("negative.wel").write_text("0 1 -1\n")
    Path("broken.gt").write_text("func main()\n    print 1 +;\nend\n")
    status, rows, err = run(line)
    assert (status, rows) == (1, [])
    assert err.count("ogc: error: ") == 1 and message in err and "Traceback" not in err


@pytest.mark.parametrize(
    "line",
    [
        "",
        "nonsense",
        "sssp roads.gr",
        "sssp roads.gr --source --stats",
        "sssp roads.gr --source 1 --threads 0",
        "sssp roads.gr --source 1 --plot map.jpg",
        "ppsp roads.gr --source 1 --source 2 --target 3",
        "sssp roads.gr --source=--",
        "convert roads.gr -",
        "generate road -o made.gr --coords places.gr",
        "generate kronecker --vertices 9 -o made.wel",
    ],
)
def test_bad_usage_exits_2(run, line):
    with pytest.raises(SystemExit) as stop:
        run(line)
    assert stop.value.code == 2


def test_a_closed_pipe_is_no_error(run):
    run("generate road --vertices 50000 -o big.wsg")
    command = [OGC, "sssp", "big.wsg", "--source", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline() == b"vertex\tdistance\n"
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


@pytest.mark.parametrize(
    ("redirection", "status", "message"),
    [(">/dev/full", 1, "ogc: error: No space left on device\n"), (">&-", 0, ""), ("2>&-", 0, "")],
)
def test_streams_that_take_nothing(run, redirection, status, message):
    line = f"{shlex.quote(OGC)} info roads.gr {redirection}"
    done = subprocess.run(line, shell=True, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (status, message)


def test_heavy_libraries_wait_until_they_are_used():
    code = "import sys, ogc.tools.commands; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"matplotlib", "pyarrow", "scipy", "tqdm", "xdsl"} & set(loaded)
