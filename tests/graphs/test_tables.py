"""Tables as people save them give the graph of the clean file, or a message with the cause."""

import csv
import io

import numpy as np
import pytest
from ogc.errors import GraphError
from ogc.graphs import GraphWarning, load

pytestmark = [pytest.mark.filterwarnings("error"), pytest.mark.usefixtures("any_block_size")]

CITIES = {("Zürich", "New York"): 6324.5, ("New York", "Ås"): 20, ("Ås", "Zürich"): 1.25}
CLEAN = "source,target,weight\nZürich,New York,6324.5\nNew York,Ås,20\nÅs,Zürich,1.25\n"
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
PATH = {(1, 2): 5, (2, 3): 7}
HOPS = dict.fromkeys(PATH, 1)


def resaved(change, **style):
    out = io.StringIO()
    csv.writer(out, **style).writerows(map(change, csv.reader(io.StringIO(CLEAN))))
    return out.getvalue()


SAVINGS = {
    "unicode text": resaved(list, delimiter="\t").encode("utf-16"),
    "utf-16 with no mark": CLEAN.encode("utf-16-le"),
    "loose accents": CLEAN.replace("ü", "u\u0308", 1),
    "doubled returns": CLEAN.replace("\n", "\r\r\n"),
    "all quoted": resaved(list, quoting=csv.QUOTE_ALL),
    "quoted between spaces": resaved(list, delimiter=" "),
    "unnamed column": resaved(lambda row: [*row, "x" * (row[0] != "source")]),
    "blanks before quotes": resaved(list, quoting=csv.QUOTE_ALL).replace('","', '" , "'),
    "stray spaces": resaved(lambda row: [f" {row[0]}\u00a0", f"{row[1]} ", f" {row[2]}\u00a0"]),
    "reordered": resaved(lambda row: ["x", *row[::-1], "y"]),
    "notes of many lines": resaved(lambda row: ['one,\n"two"\n', *row]),
    "trailing delimiters": CLEAN.replace("\n", ",,\n").replace("weight,,", "weight"),
    "short rows": CLEAN.replace("weight", "weight,note").replace("20", '20,"a,b"'),
    "blank rows": "\n,,\n" + CLEAN.replace("20\n", "20\n \n,,\n\n"),
    "title": "Flights from A to B; 2024,,\n,,\n" + CLEAN,
    "facts above": "Made by,Kari,today\nRows,3\n\n" + CLEAN,
    "comments": "# made, today\n" + CLEAN + "# the end, at last\n",
    "commented header": "# " + resaved(lambda row: row[::-1]),
    "numbered rows": "#," + resaved(lambda row: ["1", *row])[2:],
    "joined files": CLEAN + "\ufeff" + CLEAN,
    "capitals and units": CLEAN.replace("source,target,weight", "FROM City,To city,Length (km)"),
    "unknown header": resaved(lambda row: ["", *row]).replace("source,target", "von,nach"),
    "no header": CLEAN.partition("\n")[2],
    "decimal commas": GERMAN,
    "decimal commas, no header": GERMAN.partition("\n")[2],
    "decimal commas, tabs": GERMAN.replace(";", "\t"),
    "quoted decimal commas": resaved(lambda row: [*row[:2], row[2].replace(".", ",")]),
    "declared delimiter": "sep=;\n" + GERMAN,
    "grouped by points": GERMAN.replace("6324", "6.324"),
    "grouped by spaces": GERMAN.replace("6324", "6\u202f324"),
    "grouped by commas": CLEAN.replace("6324.5", '"6,324.50"'),
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("name", ["a.csv", "a"])
def test_however_it_was_saved(write, arcs_of, name, saving):
    assert arcs_of(load(write(name, SAVINGS[saving]))) == CITIES


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("1 2 5,0\n2 3 7,0\n", PATH),
        ("1\t2 5\n  2\t\t3\t7 \n", PATH),
        ("1, 2, 5\n2, 3, 7\n", PATH),
        ("1.0,2,5\n2.0,3,7\n", PATH),
        ("1.000000e+00 2.000000e+00 5e0\n2.000000e+00 3.000000e+00 7e0\n", PATH),
        ("# Nodes: 3 Edges: 2\nVotes from A to B\t\n\n# FromNodeId\tToNodeId\n1\t2\n2\t3\n", HOPS),
        ("#to from cost\n2 1 5\n3 2 7\n", PATH),
        ("1\u00a0000;\uff12\n", {(1000, 2): 1}),
        ("x y\n1 2\n2 3\n", HOPS),
        ("a;b;1,500\nb;c;2,250\n", {("a", "b"): 1.5, ("b", "c"): 2.25}),
        ("#a,#b\n#b,%c\n", {("#a", "#b"): 1, ("#b", "%c"): 1}),
        ("t,u\nu,v\nv,t\n", {("t", "u"): 1, ("u", "v"): 1, ("v", "t"): 1}),
        ("u,v\nu,v\n", {("u", "v"): 1}),
        ("v1.0,1.10\n1.10,1.1\n", {("v1.0", "1.10"): 1, ("1.10", "1.1"): 1}),
        ('u,v\n"a\nb",5" disk\n', {("a\nb", '5" disk'): 1}),
        (f"{2**31} 0 {2**31}\n", {(2**31, 0): 2**31}),
        (f"{2**64 + 1},{2**64}\n", {(str(2**64 + 1), str(2**64)): 1}),
    ],
)
def test_lists_of_edges(write, arcs_of, content, expected):
    assert arcs_of(load(write("a.txt", content))) == expected


@pytest.mark.parametrize(
    ("content", "message", "options", "expected"),
    [
        ("1;2;5.000\n2;3;7\n", "'5.000' is ambiguous.*decimal", {"decimal": "."}, PATH),
        ('1,2,"5,000"\n2,3,7\n', "'5,000' is ambiguous.*decimal", {"decimal": ","}, PATH),
        ("1;2;0,5\n2;3;0.5\n", "mix .* '0.5' .*decimal", {"weight": False}, HOPS),
        ("u,v,v\n1,2,0\n2,3,0\n", "could be.*columns", {"columns": (1, 2), "weight": False}, HOPS),
        ("u,v,w,w\n1,2,0,5\n2,3,0,7\n", "any of w, w.*weight", {"weight": 4}, PATH),
        ("u,v\nЃ,Я\n".encode("cp1251"), "encoding option", {"encoding": "cp1251"}, {("Ѓ", "Я"): 1}),
    ],
)
def test_an_option_settles_what_is_ambiguous(write, arcs_of, content, message, options, expected):
    with pytest.raises(GraphError, match=message):
        load(write("a.csv", content))
    assert arcs_of(load(write("a.csv", content), **options)) == expected


@pytest.mark.parametrize(
    ("content", "message", "options", "expected"),
    [
        (CLEAN.encode("cp1252"), "'Zürich' looks wrong", {"encoding": "cp1252"}, CITIES),
        (CLEAN.encode("cp1252").replace(b"\xfc", b"\x9f").replace(b"\xc5", b"\x81"), None,
         {"encoding": "mac-roman"}, CITIES),
        ("k,p,q,cost\n0,1,2,5\n0,2,3,7\n", "from 'k' to 'p'", {"columns": ("P", "q")}, PATH),
        ("p,q\na,b\nb,a\n", "if it is a header", {"columns": ("p", "q")},
         {("a", "b"): 1, ("b", "a"): 1}),
        ("1,2,x,5\n2,3,y,7\n", "column 3 holds no numbers", {"weight": 4}, PATH),
    ],
)  # fmt: skip
def test_a_guess_is_announced(write, arcs_of, content, message, options, expected):
    if message:
        with pytest.warns(GraphWarning, match=message):
            load(write("a.csv", content))
    assert arcs_of(load(write("a.csv", content), **options)) == expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("My edges\n1,2\n2,3\n", "'My edges' was taken for a title"),
        ("u,v\n1,2\n#N/A,3\n", "'#N/A' is not an integer"),
        ("u,v\nLa Paz,b\nb,La\u00a0Paz\n", "'La Paz' also occurs with a no-break space"),
        ("u,v\n1.23457E+11,2\n", "rounded by a spreadsheet"),
    ],
)
def test_signs_of_damage_are_reported(write, content, message):
    with pytest.warns(GraphWarning, match=message):
        load(write("a.csv", content))


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (CLEAN + "Total,,6345.75\n", {}, "line 5: the target is missing"),
        (CLEAN + "a,b,n/a\n", {}, "line 5: the weight 'n/a' is not a number"),
        (CLEAN + "a,b,1,5\n", {}, "line 5: expected 3 fields but found 4"),
        ('"from" "to"\n"1" "a" "b"\n', {}, "line 2: expected 2 fields but found 3"),
        (CLEAN + "a,b", {}, "line 5: the weight is missing"),
        ('u,v\n"a\n\nb",c\nd\n', {}, "line 5: the target is missing"),
        (CLEAN.encode() + "Ås,b,1".encode("cp1252"), {}, "one encoding"),
        (CLEAN, {"decimal": ","}, "line 2: .* with the decimal mark ','"),
        (CLEAN, {"decimal": ";"}, "decimal must be"),
        (CLEAN, {"encoding": "ascii"}, "not valid ascii"),
        (CLEAN, {"encoding": "klingon"}, "unknown encoding"),
        (CLEAN, {"encoding": "idna"}, "unknown encoding"),
        (CLEAN, {"columns": "uv"}, "a pair"),
        (CLEAN, {"columns": ("source", "goal")}, "no column 'goal'; the columns are source"),
        (CLEAN, {"columns": (1, 1)}, "different"),
        (CLEAN, {"columns": (1, 2), "format": "wel"}, "apply to tables"),
    ],
)
def test_faults_are_named(write, content, options, message):
    with pytest.raises(GraphError, match=message):
        load(write("a.csv", content), **options)


@pytest.mark.parametrize(
    "content",
    [
        "id,lon,lat\n3,12,62\n9,0,0\n1,10.125,60.5\n2,11,61\n",
        "Places\nLatitude;Longitude;Stop\n60,5;10,125;1\n61;11;2\n62;12;3\n",
        "y x\n60.5 10.125\n61 11\n62 12\n",
        "c places\np aux sp co 3\nv 1 10125000 60500000\nv 2 11000000 61000000\n"
        "v 3 12000000 62000000\n",
    ],
)
def test_coordinates_from_a_file(write, content):
    graph = load(write("a.csv", "1,2\n2,3\n"), coords=write("places", content))
    assert np.array_equal(graph.coords, [[60.5, 10.125], [61, 11], [62, 12]])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("name,lat,lon\na,1,2\n", "places.csv: the vertex b has no coordinates"),
        ("name,lat,lon\na,1,2\nb,1,2\na,3,4\n", "'a' has two different places"),
        ("name,lat,lon\na,1,2\nb,100,2\n", "not a latitude"),
        ("a,1,2\nb,1,2\n", "names the columns lat and lon"),
    ],
)
def test_bad_coordinates(write, content, message):
    with pytest.raises(GraphError, match=message):
        load(write("a.csv", "u,v\na,b\n"), coords=write("places.csv", content))


def test_a_header_is_found_above_numbered_ends(write):
    graph = load(write("t.csv", "cel;weight;start\nA;1,25;B\n"), columns=(3, 1))
    assert (graph.labels.tolist(), graph.num_edges) == (["A", "B"], 1)
