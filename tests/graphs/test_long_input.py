"""Input that is long in one way. A reader that took quadratic time or space would not finish."""

import pytest
from ogc.errors import GraphError
from ogc.graphs import Graph, load
from ogc.graphs.formats import read_vertices

LONG = 1_000_000

READ = {
    "signs above the rows": ("a.csv", "#" * LONG + ",b\n"),
    "signs among the rows": ("a.csv", "u,v\n" + "#" * LONG + ",b\n"),
    "blanks after a quoted field": ("a.txt", '"u" "v"\n "a" "b"' + " " * LONG + "\n"),
    "returns": ("a.txt", "1 2" + "\r" * LONG),
}
REFUSED = {
    "digits": ("a.gr", "p sp 2 1\na 1 2 " + "1" * LONG + "x\n", "line 2: .* not a number"),
    "columns": ("a.csv", "a," * LONG + "\n1,2\n", "over 65,536 fields"),
    "short rows": ("a.csv", "u,v" + ",x" * 2000 + "\n1,2" * LONG, "far fewer fields"),
    "elements": ("a.graphml", "<graphml>" + "<a>" * LONG, "line 1: .* more than 256 deep"),
}


@pytest.mark.parametrize(("name", "content"), READ.values(), ids=READ)
def test_long_runs_are_read(write, name, content):
    assert load(write(name, content)).num_edges == 1


@pytest.mark.parametrize(("name", "content", "message"), REFUSED.values(), ids=REFUSED)
def test_long_runs_are_refused(write, name, content, message):
    with pytest.raises(GraphError, match=message):
        load(write(name, content))


def test_a_run_of_returns_in_a_list_of_vertices(write):
    path = write("a.txt", "7" + "\r" * LONG + "5\r\r\n")
    assert read_vertices(path, Graph.from_edges([5], [7])).tolist() == [1, 0]
