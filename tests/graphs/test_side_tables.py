"""Sets, coordinates and lists of vertices are read as tables of edges are."""

import io

import numpy as np
import pandas as pd
import pytest
from ogc.errors import GraphError
from ogc.graphs import Graph, GraphWarning, load, load_sets, read_vertices

pytestmark = pytest.mark.filterwarnings("error")


def sizes(system):
    """How many elements each set has that has any."""
    counts = np.diff(system.adjacency.offsets).tolist()
    return {name: n for name, n in zip(system.set_labels.tolist(), counts, strict=False) if n}


def costs(system):
    if system.costs is None:
        return None
    by_name = dict(zip(system.set_labels.tolist(), system.costs.tolist(), strict=True))
    return {name: by_name[name] for name in sizes(system)}


LINES, NAMED = {0: 3, 1: 1, 2: 2}, {"N": 2, "S": 1}
PAIRS = "source,target,distance\nN,a,1\nN,b,2.5\nN,c,inf\nS,a,inf\nS,b,inf\nS,c,0\n"
DEPOTS = "depot,shop,cost\nN,a,30\nN,b,30\nS,b,4\n"


@pytest.mark.parametrize(
    ("name", "content", "expected"),
    [
        ("a.txt", "5,6,7\n7\n5,8\n", LINES),
        ("a.csv", "5,6,7\n7,,\n5,8,\n", LINES),
        ("a.txt", "{5, 6, 7}\n{7}\n{5, 8}\n", LINES),
        ("a.txt", "Mo i Rana; Bodø; Alta\nAlta\nBodø;Vik\n", LINES),
        ("a.txt", "Mo i Rana\tBodø\tAlta\nAlta\nBodø\tVik\n", LINES),
        ("a.txt", "0,0 0,1 1,1\n1,1\n0,0 2,2\n", LINES),
        ("a.txt", "# sets\n5 6\n# more\n6\n", {0: 2, 1: 1}),
        ("a.txt", "N: a, b\nS: b\n", NAMED),
        ("a.csv", PAIRS, NAMED),
        ("a.csv", "set,element\nN,salt; pepper\nN,b\nS,b\n", NAMED),
        ("a.txt", PAIRS.replace(",", "\t"), NAMED),
        ("a.txt", "element,set\na,N\nb,N\nb,S\n", NAMED),
        ("a.csv", "source,target,weight\nN,a,3\nN,b,3\nS,b,1\n", NAMED),
        ("a.wel", "0 2 1\n0 3 inf\n1 3 1\n", {0: 1, 1: 1}),
        ("a", "%%MatrixMarket matrix coordinate real general\n2 3 4\n1 1 1\n1 2 1\n1 3 0\n2 3 1\n",
         {1: 2, 2: 1}),
    ],
)  # fmt: skip
def test_sets_without_costs(write, name, content, expected):
    system = load_sets(write(name, content))
    assert (sizes(system), costs(system)) == (expected, None)


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (DEPOTS, {}),
        (DEPOTS.replace("b,30", "b,"), {}),
        ("Miete;Laden;Lager\n30,000;a;N\n30,000;b;N\n4;b;S\n",
         {"columns": ("Lager", "Laden"), "weight": "Miete", "decimal": ","}),
        ("N,a,30\nN,b,30\nS,b,4\n", {"weight": 3}),
    ],
)  # fmt: skip
@pytest.mark.parametrize("name", ["a.csv", "a.txt"])
def test_costs_from_a_column(write, name, content, options):
    system = load_sets(write(name, content), **options)
    assert (sizes(system), costs(system)) == (NAMED, {"N": 30, "S": 4})


@pytest.mark.parametrize("method", ["to_parquet", "to_excel", "to_json"])
def test_sets_in_other_tables(tmp_path, method):
    frame = pd.read_csv(io.StringIO(DEPOTS.replace("shop", "customer")))
    getattr(frame, method)(tmp_path / "a.xlsx")  # the content tells
    assert costs(load_sets(tmp_path / "a.xlsx")) == {"N": 30, "S": 4}


@pytest.mark.parametrize(
    ("name", "content", "message", "options", "expected"),
    [
        ("a.csv", DEPOTS.replace("b,30", "b,31"), "'cost' is unused", {"weight": False}, NAMED),
        ("a.csv", "set,item,rent\nN,a,3\nN,b,3\nS,b,4\n", "'rent'", {"weight": "rent"}, NAMED),
        ("a.csv", "5,6,7\n7,8,9\n", "column 3 is unused", {"format": "lines"}, {0: 3, 1: 3}),
        ("a.txt", "N,a\nN,b\nS,b\n", "all pairs", {"format": "csv"}, NAMED),
        ("a.txt", "N a 1\nN b 2\nS b 1\n", "a number", {"format": "csv", "weight": False}, NAMED),
        ("a.txt", "N a b\nS b\nW a\n", "name of its set", {"format": "adjlist"}, NAMED | {"W": 1}),
        ("a.txt", "1 1 0\n0 0 1\n", "matrix", {"format": "adjacency"}, {0: 2, 1: 1}),
        ("a.csv", ",a,b,c\nN,1,1,0\nS,0,0,1\n", "matrix", {"format": "adjacency"}, NAMED),
        ("a.csv", PAIRS.replace("2.5", ""), "blank in 1 rows", {"weight": False}, NAMED),
    ],
)  # fmt: skip
def test_a_guess_about_sets_is_announced(write, name, content, message, options, expected):
    with pytest.warns(GraphWarning, match=message):
        load_sets(write(name, content))
    assert sizes(load_sets(write(name, content), **options)) == expected


def test_faults_of_sets(write):
    with pytest.warns(GraphWarning, match="no set holds 1 of the elements, such as 'c'"):
        load_sets(write("a.csv", PAIRS.replace("c,0", "c,inf")))
    with pytest.raises(GraphError, match="'N' does not have one cost"):
        load_sets(write("a.csv", DEPOTS.replace("b,30", "b,31")), weight="cost")
    with pytest.raises(GraphError, match="apply to tables"):
        load_sets(write("a.txt", "a b\n"), format="lines", columns=(1, 2))


TOWNS = Graph.from_edges(["Mo i Rana", "Vik"], ["Vik", "Alta"])
IDS = Graph.from_edges([0, 1], [1, 2])


@pytest.mark.parametrize(
    ("graph", "content", "options"),
    [
        (TOWNS, "name,note\nVik,by the fjord\nMo i Rana,\n", {}),
        (TOWNS, "Depots, spring;;\n\nNote;Name\nnew;Vik\nold;Mo i Rana\n", {}),
        (TOWNS, "Depots of the north\nname\nVik\nMo i Rana\n", {}),
        (TOWNS, "name,source\nVik,survey\nMo i Rana,map\n", {}),
        (TOWNS, "Vik,40\nMo i Rana,12\n", {}),
        (TOWNS, "town\nVik\nMo i Rana\n", {"column": "town"}),
        (TOWNS, "Ort,Ersatz\nAlta,Vik\nAlta,Mo i Rana\n", {"column": "2"}),
        (TOWNS, "source,target\nAlta,Vik\nAlta,Mo i Rana\n", {"role": "targets"}),
        (TOWNS, ",0\n0,Vik\n1,Mo i Rana\n", {}),
        (IDS, ",stop\n0,2\n1,1\n", {}),
        (IDS, "Stops, spring\nstop,remark\n2,a\n1,b\n", {}),
        (IDS, "id,node\n0,2\n1,1\n", {}),
        (IDS, "stop\n2\n1.0\n", {}),
    ],
)
def test_lists_of_vertices(write, graph, content, options):
    assert read_vertices(write("a.txt", content), graph, **options).tolist() == [2, 1]


@pytest.mark.parametrize("method", ["to_parquet", "to_excel", "to_json"])
def test_vertices_and_places_in_other_tables(tmp_path, write, method):
    frame = pd.DataFrame({"lon": [9.5, 8, 7], "name": ["b", "c", "a"], "lat": [61, 62, 60]})
    getattr(frame, method)(path := tmp_path / "a.xlsx")
    graph = load(write("g.csv", "u,v\na,b\nb,c\n"), coords=path)
    assert graph.coords.tolist() == [[60, 7], [61, 9.5], [62, 8]]
    assert read_vertices(path, graph).tolist() == [1, 2, 0]
    getattr(pd.DataFrame({"name": ["Vik", "Mo i Rana"]}), method)(path)
    assert read_vertices(path, TOWNS).tolist() == [2, 1]


def test_a_workbook_with_one_column(tmp_path):
    pd.Series(["Vik", "Mo i Rana"]).to_excel(tmp_path / "a.xlsx", index=False, header=False)
    assert read_vertices(tmp_path / "a.xlsx", TOWNS).tolist() == [2, 1]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Vik,Alta\nAlta,Vik\n", "could be in column 1 or 2; the sources_column option"),
        ("name,note\nVik,a\n\nVikk,b\n", "line 4: the graph has no vertex 'Vikk'"),
        ("Vikk\nAlta\n", "line 1: the graph has no vertex 'Vikk'"),
    ],
)
def test_bad_lists_of_vertices(write, content, message):
    with pytest.raises(GraphError, match=message):
        read_vertices(write("a.txt", content), TOWNS)


@pytest.mark.parametrize(
    ("content", "columns"),
    [
        ("node_id,x_coord,y_coord\n1,9.5,61\n0,7,60\n", None),
        ("stop_name,stop_id,stop_lat,stop_lon\nx,1,61,9.5\ny,0,60,7\n", None),
        (",stop,Longitude (deg),Latitude (deg)\n0,1,9.5,61\n1,0,7,60\n", None),
        ("Node\tX\tY\t;\n1\t9.5\t61\t;\n0\t7\t60\t;\n", None),
        ("Breite;Länge;Halt\n61;9,5;1\n60;7;0\n", ("Halt", "Breite", "Länge")),
        ("1 9.5 61\n0 7 60\n", (1, 3, 2)),
    ],
)
def test_coordinates(write, content, columns):
    graph = load(write("a.el", "0 1\n"), coords=write("places", content), coords_columns=columns)
    assert graph.coords.tolist() == [[60, 7], [61, 9.5]]


def test_two_columns_that_fit_the_vertices(write):
    places = write("places", "id,name,lat,lon\n0,1,61,9\n1,0,60,7\n")
    with pytest.warns(GraphWarning, match="'name' fits too; the coords_columns option"):
        load(write("a.el", "0 1\n"), coords=places)
