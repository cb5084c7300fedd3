"""What a file states is obeyed. What ogc has to guess, it says, and an option settles it."""

import datetime
import io
import sys

import pandas as pd
import pytest
from ogc.errors import Error, GraphError
from ogc.graphs import GraphWarning, load

pytestmark = pytest.mark.filterwarnings("error")

PATH = {(1, 2): 5, (2, 3): 7}
HOPS = dict.fromkeys(PATH, 1)
BOTH_WAYS = PATH | {(2, 1): 5, (3, 2): 7}
FIRST_BOTH_WAYS = PATH | {(2, 1): 5}
LAST_BACKWARDS = {(1, 2): 5, (2, 1): 5, (3, 2): 7}


def table(names, first, second):
    return f"from,to,{names}\n1,2,{first}\n2,3,{second}\n"


def graphml(keys, body, default="directed"):
    return f'<graphml>{keys}<graph edgedefault="{default}">{body}</graph></graphml>'


def key(name, owner="edge", inside=""):
    return f'<key id="{name}" for="{owner}" attr.name="{name}">{inside}</key>'


def edge(source, target, more="", **data):
    inside = "".join(f'<data key="{name}">{value}</data>' for name, value in data.items())
    return f'<edge source="{source}" target="{target}" {more}>{inside}</edge>'


STATED = [
    (table("Weight,Type", "5,Undirected", "7,Undirected"), BOTH_WAYS),
    (table("Weight,Type", "5,Mutual", "7,Directed"), FIRST_BOTH_WAYS),
    (table("Weight,Type", "5,road", "7,ferry"), PATH),
    (table("cost,mode", "5,two-way", "7,One way"), FIRST_BOTH_WAYS),
    (table("length,directed", "5,0", "7,1"), FIRST_BOTH_WAYS),
    (table("length,is_directed", "5,FALSE", "7,"), FIRST_BOTH_WAYS),
    (table("length,is_one_way_street", "5,n", "7,y"), FIRST_BOTH_WAYS),
    (table("length,bidirectional", "5,True", "7,False"), FIRST_BOTH_WAYS),
    (table("length,oneway", "5,no", "7,yes"), FIRST_BOTH_WAYS),
    (table("length,oneway", "5,", "7,1"), FIRST_BOTH_WAYS),
    (table("length,oneway", "5,f", "7,t"), FIRST_BOTH_WAYS),
    (table("length,one_way", "5,0", "7,-1"), LAST_BACKWARDS),
    (table("length,oneway", "5,B", "7,T"), LAST_BACKWARDS),
    (table("length,Oneway", "5,FT", "7,N"), {(1, 2): 5}),
    (table("length,direction", "5,both", "7,backward"), LAST_BACKWARDS),
    (table("length,dir", "5,0", "7,-1"), LAST_BACKWARDS),
    (table("cost,reverse_cost", "5,6", "7,-1"), PATH | {(2, 1): 6}),
    (table("rcost,cost", "6,5", "8,-1"), {(1, 2): 5, (2, 1): 6, (3, 2): 8}),
    (table("cost,cost_reverse", "5,6.5", "7,"), PATH | {(2, 1): 6.5}),
    (table("AB_Cost,BA_Cost,Dir", "5,6,0", "7,0,1"), PATH | {(2, 1): 6}),
    (table("length_m,weight_limit", "5,40", "7,12"), PATH),
    (table("distance", "5 km", "7 km"), PATH),
    (table("cost", "$5", "$7"), PATH),
    (table("duration", "0:05", "1:07"), {(1, 2): 5, (2, 3): 67}),
    (table("duration", "00:00:05", "1 days 01:01:07"), {(1, 2): 5, (2, 3): 90067}),
    (table("link_id,opened", "5,2020-01-31", "7,2021-06-01"), HOPS),
    (table("weight,start,end", "5,1990,1999", "7,1991,2001"), PATH),
    (
        "u,v,key,oneway,length\n1,2,0,False,5\n2,1,0,False,6\n2,3,0,True,7\n",
        PATH | {(2, 1): 6},
    ),
]


@pytest.mark.usefixtures("any_block_size")
@pytest.mark.parametrize(("content", "expected"), STATED)
def test_a_table_is_obeyed(write, arcs_of, content, expected):
    assert arcs_of(load(write("a.csv", content))) == expected


@pytest.mark.parametrize("method", ["to_parquet", "to_excel"])
def test_so_is_a_binary_one(tmp_path, arcs_of, method):
    for content, expected in STATED:
        path = tmp_path / "a.xlsx"  # the content tells
        getattr(pd.read_csv(io.StringIO(content)), method)(path)
        assert arcs_of(load(path)) == expected, content


def test_durations_in_binary_tables(tmp_path, arcs_of):
    frame = pd.DataFrame({"u": [1, 2], "v": [2, 3], "duration": pd.to_timedelta([5, 7], "s")})
    frame.to_parquet(tmp_path / "a.parquet")
    frame.assign(duration=[datetime.time(second=5), datetime.time(second=7)]).to_excel(
        tmp_path / "a.xlsx"
    )
    assert arcs_of(load(tmp_path / "a.parquet")) == arcs_of(load(tmp_path / "a.xlsx")) == PATH


def test_options_and_what_is_stated(write, arcs_of):
    path = write("a.csv", table("weight,type", "5,undirected", "7,undirected"))
    assert not load(path).directed and arcs_of(load(path, directed=True)) == PATH
    path = write("a.csv", table("cost,reverse_cost,km", "1,2,5", "3,-1,7"))
    assert arcs_of(load(path, weight="km")) == FIRST_BOTH_WAYS
    assert arcs_of(load(path, weight=False)) == dict.fromkeys(FIRST_BOTH_WAYS, 1)
    assert arcs_of(load(path, directed=False)) == {(1, 2): 1, (2, 1): 1, (2, 3): 3, (3, 2): 3}
    path = write("a.csv", table("time_ab,time_ba", "5,6", "7,"))
    assert arcs_of(load(path, weight="time_ab")) == PATH | {(2, 1): 6}


TRIANGLE_WITH_TAIL = {(0, 1): 2, (1, 0): 2, (1, 2): 3, (2, 0): 4, (2, 3): 1}
MATRIX = "0,2,0,0\n2,0,3,0\n4,0,0,1\n0,0,0,0\n"
MARKET = "%%MatrixMarket matrix "
FILES = {
    "nested default": (
        graphml(
            key("weight"),
            f'<node id="1"><graph edgedefault="directed">{edge(2, 3, weight=7)}</graph></node>'
            + edge(1, 2, weight=5),
            "undirected",
        ),
        FIRST_BOTH_WAYS,
    ),
    "an edge's own direction": (
        graphml(key("weight"), edge(1, 2, 'directed="false"', weight=5) + edge(2, 3, weight=7)),
        FIRST_BOTH_WAYS,
    ),
    "one id for two keys": (
        graphml(key("weight") + key("weight", "node"), edge(1, 2, weight=5) + edge(2, 3, weight=7)),
        PATH,
    ),
    "a declared default": (
        graphml(key("cost", "all", "<default>7</default>"), edge(1, 2, cost=5) + edge(2, 3)),
        PATH,
    ),
    "events": ("% asym dynamic\n1 2 +1 10\n1 3 -1 40\n2 3 -1 20\n1 3 +1 30\n2 3 +1 50\n", HOPS),
    "events on undirected edges": (
        "% sym dynamic\n1 2 +1 1\n2 3 +1 2\n3 2 -1 3\n",
        {(1, 2): 1, (2, 1): 1},
    ),
    "unsigned entries": (
        MARKET + "coordinate unsigned-integer general\n3 3 2\n1 2 5\n2 3 7\n",
        PATH,
    ),
    "a dense triangle": (MARKET + "array integer symmetric\n3 3\n0\n5\n0\n0\n7\n0\n", BOTH_WAYS),
    "PACE": ("c bags\np tw 3 2\n1 2\nc more\n2 3\n", dict.fromkeys(BOTH_WAYS, 1)),
    "TNTP": (
        "<NUMBER OF LINKS> 2\n<END OF METADATA>\n\n"
        "~ \tInit node \tTerm node \tCapacity \tLength \t;\n\t1\t2\t900\t5\t;\n\t2\t3\t800\t7;\n",
        PATH,
    ),
    "dicts": (
        "1 2 {'name': \"'weight': 9, {\", 'weight': np.int64(5)}\n"
        "2 3 {'weight': 7, 'via': [1, 2]}\n",
        PATH,
    ),
    "arcs and edges": ("*Vertices 3\n*Arcs\n2 3 7 c Red\n*Edges\n1 2 5\n", FIRST_BOTH_WAYS),
    "lists of arcs": ("% made up\n*Vertices 3\n*Arcslist\n1 2\n2 3\n", HOPS),
    "parallel edges in GML": (
        "graph [ directed 1 node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 weight 6 ]\n"
        "edge [ source 1 target 2 weight 5 ] ]",
        {(1, 2): 5},
    ),
    "counts": ("3 2\n1 2 5\n2 3 7\n", PATH),
    "counts on two lines": ("4\n2\n1 2 5\n2 3 7\n", PATH),
    "sizes above pairs": ("3 3 2\n1 2\n2 3\n", HOPS),
    "a count of vertices": ("3\n1 2\n2 3\n", HOPS),
    "a matrix with labels": ("id;1;2;3\n1;0;5;inf\n2;;0;7\n3;;;0\n", PATH),
    "a column of JSON": ('1\t2\t5\t{"a":1}\n2\t3\t7\t{}\n', PATH),
    "labels without a corner": ("a b\na 0 5\nb 0 0\n", {("a", "b"): 5}),
    "a direction without a header": ("1,2,5,undirected\n2,3,7,directed\n", FIRST_BOTH_WAYS),
    "a comment on the direction": ("% undirected\n1 2 5\n2 3 7\n", BOTH_WAYS),
    "edges by year": ("# 2019\n1 2\n# 2020\n2 3\n", HOPS),
    "names in brackets": ("<a> <b>\n<b> [[c]]\n", {("<a>", "<b>"): 1, ("<b>", "[[c]]"): 1}),
    "R's row names": ('"from" "to" "weight"\n"1" 1 2 5\n"2" 2 3 7\n', PATH),
}


@pytest.mark.parametrize(("content", "expected"), FILES.values(), ids=FILES)
def test_a_file_is_obeyed(write, arcs_of, content, expected):
    assert arcs_of(load(write("a.txt", content))) == expected


def test_vertex_weights_of_metis_with_a_count_of_zero(write, arcs_of):
    path = write("a.graph", "3 2 011 0\n9 2 5\n9 1 5 3 7\n9 2 7\n")
    assert arcs_of(load(path)) == BOTH_WAYS


def test_counts_keep_the_vertices_without_edges(write):
    assert load(write("a.txt", "4 2\n0 1 5\n1 2 7\n")).labels.tolist() == [0, 1, 2, 3]


# The content, the warning, and each option that settles it with its result.
GUESSED = {
    "two pairs of ends": (
        "Origin,Destination,Cost,Source\n1,2,5,map\n2,3,7,census\n",
        "Origin and Destination, or Source and Destination.*columns",
        [({"columns": ("Origin", "Destination")}, PATH)],
    ),
    "two whole pairs": (
        "source,target,from,to\n1,2,a,b\n2,3,b,c\n",
        "source and target, or from and to",
        [({"columns": (1, 2)}, HOPS)],
    ),
    "a first word": (
        table("cost_centre,miles", "81,5", "82,7"),
        "'cost_centre' was taken.*miles",
        [({"weight": "miles"}, PATH), ({"weight": False}, HOPS)],
    ),
    "a length and a time": (
        table("distance,time", "9,5", "9,7"),
        "'distance' was taken .* not the only one.*time",
        [({"weight": "time"}, PATH)],
    ),
    "clock times": (
        table("ride", "0:05", "0:07"),
        "weighs 1.*ride",
        [({"weight": "ride"}, PATH), ({"weight": False}, HOPS)],
    ),
    "units": (table("far", "5 mi", "7 mi"), "weighs 1.*far", [({"weight": "far"}, PATH)]),
    "durations in words": (table("time", "1h 5m", "PT7M"), "time", [({"weight": False}, HOPS)]),
    "a blank first value": (table("km", "", "7"), "weighs 1.*km", [({"weight": False}, HOPS)]),
    "a column after scattered ends": (
        "x,1,41,2,42\nx,2,42,3,43\n",
        "column 5 was taken",
        [({"columns": (2, 4), "weight": False}, HOPS)],
    ),
    "Unix time": (
        "1 2 1300000001\n2 3 1300000900\n1 2 1300007000\n",
        "Unix time",
        [({"weight": False}, HOPS)],
    ),
    "an attribute of another name": (
        graphml(key("ohms"), edge(1, 2, ohms=5) + edge(2, 3, ohms=7)),
        "no attribute is named like a weight.*ohms",
        [({"weight": "ohms"}, PATH)],
    ),
    "an edge without the attribute": (
        graphml(key("length"), edge(1, 2, length=5) + edge(2, 3)),
        "1 of 2 edges lack 'length'",
        [({"weight": False}, HOPS)],
    ),
    "an unknown direction": (
        table("cost,direction", "5,0", "7,1"),
        "'direction' seems to state a direction",
        [({"directed": True}, PATH), ({"directed": False}, BOTH_WAYS)],
    ),
    "a mixed type": (
        table("Weight,Type", "5,Mixed", "7,Directed"),
        "'Mixed'",
        [({"directed": True}, PATH)],
    ),
    "two directions": (
        table("cost,oneway,directed", "5,no,1", "7,no,1"),
        "disagrees",
        [({"directed": True}, PATH)],
    ),
    "a lone reverse cost": (
        table("length,reverse_cost", "5,1", "7,1"),
        "'reverse_cost' seems to weigh the way back",
        [({"directed": False}, BOTH_WAYS)],
    ),
    "a matrix": (
        MATRIX,
        "was read as an adjacency matrix",
        [
            ({"format": "adjacency"}, TRIANGLE_WITH_TAIL),
            ({"columns": (1, 2), "weight": False}, {(0, 2): 1, (2, 0): 1, (4, 0): 1, (0, 0): 1}),
        ],
    ),
    "a matrix below pandas' numbers": (
        "0,1,2,3\n" + MATRIX,
        "adjacency matrix",
        [({"format": "adjacency"}, TRIANGLE_WITH_TAIL)],
    ),
    "a matrix below names": (
        "a,b,c\n0,5,0\n0,0,7\n0,0,0\n",
        "adjacency matrix",
        [({"format": "adjacency"}, {("a", "b"): 5, ("b", "c"): 7})],
    ),
    "a matrix beside names": (
        "a 0 5 0\nb 0 0 7\nc 0 0 0\n",
        "adjacency matrix",
        [({"format": "adjacency"}, {("a", "b"): 5, ("b", "c"): 7})],
    ),
    "a matrix below its size": (
        "4\n" + MATRIX.replace(",", " "),
        "adjacency matrix",
        [({"format": "adjacency"}, TRIANGLE_WITH_TAIL)],
    ),
    "a blank diagonal": (
        "-,5,9\n5,-,0\n9,0,-\n",
        "adjacency matrix",
        [({"format": "adjacency"}, {(0, 1): 5, (1, 0): 5, (0, 2): 9, (2, 0): 9})],
    ),
    "LGL or edges": (
        "# 1\n2 3\n",
        "may be LGL",
        [({"format": "lgl", "directed": True}, {(1, 2): 3}), ({"columns": (1, 2)}, {(2, 3): 1})],
    ),
    "an attribute with a direction": (
        "1 2 {'oneway': False}\n2 3 {'oneway': True}\n",
        "'oneway' seems to state a direction",
        [({"directed": True}, HOPS)],
    ),
    "a pivot table": (
        "source,b,c,d\na,5,,\nb,,7,\nc,,,1\n",
        "adjacency matrix",
        [({"format": "adjacency"}, {("a", "b"): 5, ("b", "c"): 7, ("c", "d"): 1})],
    ),
    "counts like an edge": (
        "3 2\n1 2\n2 3\n",
        "may be the counts",
        [({"format": "counted"}, HOPS), ({"columns": (1, 2)}, HOPS | {(3, 2): 1})],
    ),
    "counts above both ways": (
        "3 2\n1 2\n2 1\n2 3\n3 2\n",
        "may be the counts",
        [({"format": "counted"}, HOPS | {(2, 1): 1, (3, 2): 1})],
    ),
    "pandas' numbers for a header": (
        "0,1,2\n11,12,5\n12,13,7\n",
        "if it is a header",
        [({"columns": (1, 2)}, {(0, 1): 2, (11, 12): 5, (12, 13): 7})],
    ),
    "tuples": (
        "(1, 2)\n",
        "parts of a tuple",
        [({"columns": (1, 2)}, {("(1", "2)"): 1})],
    ),
    "the sizes of a matrix": (
        "3 3 2\n1 2 5\n2 3 7\n",
        "may be the counts",
        [({"format": "counted"}, PATH)],
    ),
    "row numbers": (
        "0,1,2,5\n1,2,3,7\n2,2,3,8\n3,1,2,9\n",
        "seems to number the rows",
        [({"columns": (2, 3)}, PATH)],
    ),
    "LGL": ("# 1\n2 5\n# 2\n3 7\n", "lgl", [({"directed": False}, BOTH_WAYS)]),
    "lists with colons": ("1: 2\n2: 3\n3:\n", "adjlist", [({"directed": True}, HOPS)]),
    "D3": (
        '{"nodes": [{}, {}, {}, {}], "links": [{"source": 1, "target": 2, "weight": 5},\n'
        '{"source": 2, "target": 3, "weight": 7}]}',
        "json, and the file does not say",
        [({"directed": True}, PATH)],
    ),
}


@pytest.mark.parametrize(("content", "message", "settled"), GUESSED.values(), ids=GUESSED)
def test_a_guess_is_announced_until_an_option_settles_it(write, arcs_of, content, message, settled):
    path, first = write("a.txt", content), settled[0][0]
    with pytest.warns(GraphWarning, match=message):
        load(path, columns=first.get("columns") if "weight" in first else None)
    for options, expected in settled:
        assert arcs_of(load(path, **options)) == expected


def test_arrows_between_the_ends_are_pointed_out(write, arcs_of):
    path = write("a.txt", "1 -> 2 5\n2 -> 3 7\n")
    with pytest.warns(GraphWarning) as caught:
        load(path)
    assert "holds arrows such as '->'; columns=(1, 3)" in str(caught[-1].message)
    assert arcs_of(load(path, columns=(1, 3), weight=4)) == PATH


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (table("length", "5 km", "7 km") + "3,4,300 m\n", "line 4: .*'300 m' is not in the unit"),
        (table("duration", "5:00", "7:00") + "3,4,1:00:00\n", "line 4: .* the form of the first"),
        ("1 2 3\n2 3\n3 4 5 6\n", "format='adjlist'"),
        ("9 9\n1 2 5\n2 3 7\n", "neither an edge .* nor the counts"),
        ("<NUMBER OF LINKS> 2\n<END OF METADATA>\n1 2 9 5 ;\n", "truncated"),
        ("1 2 {'weight': 'far'}\n", "'far' of the edge from '1' to '2' is not a number"),
        ("1 2 {'weight': __import__('os').getpid()}\n", "not a number"),
        ("1 2\n2 {}\n", "truncated"),
        ("*Vertices 2\n*Arcs\n1 3\n", "line 3: expected vertices from 1 to 2"),
        ("*Vertices 2000000000\n", "too large"),
        ("graph [ node [", "NetworkX cannot read this GML"),
        ('{"nodes": [], "links": [', "JSON is malformed"),
        ("[" * 100_000, "JSON is malformed"),
        ('{"nodes": [{"id": "a"}], "links": [{"source": 0, "target": 0}]}', "no node has"),
        ("| u | v |\n|--:|--:|\n| 1 | 2 |\n", "Markdown"),
    ],
    ids=lambda value: value[:30],
)
def test_faults_are_named(write, content, message):
    with pytest.raises(GraphError, match=message):
        load(write("a.txt", content))


def test_an_extension_does_not_hide_what_the_file_is(write, arcs_of):
    assert arcs_of(load(write("a.csv", "1,2,{'weight': 5}\n2,3,{'weight': 7}\n"))) == PATH
    with pytest.warns(GraphWarning, match="may be the counts.*format='el'"):
        load(path := write("a.el", "3 2\n1 2\n2 3\n"))
    assert arcs_of(load(path, format="el")) == HOPS | {(3, 2): 1}


def test_a_list_of_neighbours_when_no_weight_is_asked_for(write, arcs_of):
    path = write("a.csv", "a,b,c\nb,c\n")
    with pytest.warns(GraphWarning, match="may be an adjacency list"):
        load(path, weight=False)
    expected = {("a", "b"): 1, ("a", "c"): 1, ("b", "c"): 1}
    assert arcs_of(load(path, format="adjlist", directed=True)) == expected


def test_the_sheets_of_a_workbook(tmp_path, arcs_of):
    path = tmp_path / "a.xlsx"
    with pd.ExcelWriter(path) as book:
        places = pd.DataFrame({"id": [1, 2, 3], "lat": [60, 61, 62], "lon": [9, 9, 9]})
        places.to_excel(book, sheet_name="stops", index=False)
        for name, costs in (("day", [5, 7]), ("night", [1, 1])):
            edges = pd.DataFrame({"from": [1, 2], "to": [2, 3], "cost": costs})
            edges.to_excel(book, sheet_name=name, index=False, startrow=2, startcol=1)
    with pytest.warns(GraphWarning, match="'day' was read, and not 'night'"):
        assert arcs_of(load(path)) == PATH
    night = load(path, sheet="night", coords=path)
    assert arcs_of(night) == HOPS and night.coords[:, 0].tolist() == [60, 61, 62]
    with pytest.raises(GraphError, match="no sheet 'noon'"):
        load(path, sheet="noon")


@pytest.mark.parametrize(
    ("library", "content", "message"),
    [
        ("pandas", b"\xd0\xcf\x11\xe0\xa1\xb1\0\0", "workbook, which needs pandas"),
        ("networkx", "graph [ ]", "GML needs networkx"),
        ("networkx", "<gexf/>", "GEXF needs networkx"),
    ],
)
def test_a_missing_library_is_named(write, monkeypatch, library, content, message):
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(Error, match=message):
        load(write("a", content))
