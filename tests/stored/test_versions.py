"""Files as a release wrote or took them. They must never be edited, and must always open."""

from pathlib import Path

import pytest
from ogc.tools.opt import main as ogc_opt

import ogc

VERSION_1 = Path(__file__).parent / "version1"
VERSION_2 = Path(__file__).parent / "version2"
VERSION_3 = Path(__file__).parent / "version3"


def test_a_graph_of_version_1():
    graph = ogc.load(VERSION_1 / "roads.ogc")
    assert (graph.labels.tolist(), graph.directed) == (["Bergen", "Gol", "Oslo"], False)
    assert graph.coords.tolist() == [[60.4, 5.3], [60.7, 8.9], [59.9, 10.7]]
    assert ogc.sssp(graph, "Oslo").distances.tolist() == [7, 3, 0]


def test_a_multigraph_of_version_2():
    graph = ogc.load(VERSION_2 / "roads.ogc")
    assert (graph.multigraph, graph.directed) == (True, False)
    assert graph.to_pandas().to_dict("list") == {
        "source": ["Oslo", "Gol", "Gol", "Bergen", "Gol"],
        "target": ["Gol", "Bergen", "Oslo", "Oslo", "Gol"],
        "weight": [3.5, 4, 3, float("inf"), 1],
    }
    assert graph.coords.tolist() == [[60.4, 5.3], [60.7, 8.9], [59.9, 10.7]]
    assert ogc.sssp(graph, "Oslo").distances.tolist() == [7, 3, 0]


def test_a_contracted_multigraph_of_version_3():
    graph = ogc.load(VERSION_3 / "roads.ogc")
    assert (graph.multigraph, graph.directed, "contracted" in repr(graph)) == (True, True, True)
    assert graph.labels.tolist() == ["Bergen", "Gol", "Hamar", "Oslo", "Otta"]
    assert ogc.sssp(graph, "Oslo").distances.tolist() == [7, 3, 11, 0, 9]
    route = ogc.ppsp(graph, "Gol", "Oslo")
    assert (route.path, route.edges) == (["Gol", "Bergen", "Otta", "Hamar", "Oslo"], [2, 3, 4, 5])


def test_a_program_and_a_schedule_of_version_1():
    program = ogc.compile(VERSION_1 / "tolls.gt", schedule=VERSION_1 / "tolls.schedule")
    assert program.paid(ogc.load(VERSION_1 / "roads.ogc"), 0).tolist() == [0, 16, 16 + 9]


@pytest.mark.parametrize("name", ["tolls.mlir", "tolls.generic.mlir"])
def test_the_graph_dialect_of_version_1(capsys, name):
    assert not ogc_opt([str(VERSION_1 / name), "--lower-to-llvm", "-t", "llvm"])
    lowered = capsys.readouterr().out
    assert "ogc_lazy_begin" in lowered and "ogc_lock" in lowered  # lazy, as its schedule asks
