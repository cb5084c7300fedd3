"""Series, tables, dicts and NetworkX graphs: what they state is obeyed, and a guess is told."""

import uuid

import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import ogc
from ogc import Graph, GraphError, GraphWarning

pytestmark = pytest.mark.filterwarnings("error::ogc.graphs.GraphWarning")

TOWNS = pd.DataFrame(
    {"town": ["Voss", "Alta", "Moss"], "lon": [6.4, 23.3, 10.7], "lat": [60.6, 70.0, 59.4]}
)
PLACES = [[70.0, 23.3], [59.4, 10.7], [60.6, 6.4]]
BY_TOWN = TOWNS.set_index("town")
IN_ORDER = BY_TOWN.sort_index().reset_index(drop=True)
FARTHER = pd.DataFrame({"lon": [None], "lat": [None]}, index=["Nowhere"])


def towns(coords=None):
    return Graph.from_edges(
        ["Alta", "Alta", "Moss"], ["Moss", "Voss", "Voss"], [2, 9, 3], coords=coords
    )


@pytest.mark.parametrize(
    "coords",
    [
        BY_TOWN,
        TOWNS,
        IN_ORDER,
        IN_ORDER.set_axis(["X", "Y"], axis=1),
        IN_ORDER.add_prefix("stop_"),
        BY_TOWN.assign(name="a street", height=5).rename_axis(None),
        pd.concat([FARTHER, BY_TOWN]),
        TOWNS.rename(columns={"town": "node_id"}).assign(height=5).iloc[::-1, ::-1],
        TOWNS.convert_dtypes(),
        TOWNS.to_records(index=False),
        pa.Table.from_pandas(TOWNS),
        pa.RecordBatch.from_pandas(IN_ORDER),
        pd.DataFrame(PLACES),
        {"Voss": PLACES[2], "Moss": PLACES[1], "Alta": PLACES[0]},
        pd.Series({"Voss": PLACES[2], "Moss": PLACES[1], "Alta": PLACES[0]}),
    ],
)
def test_coordinates_go_by_name(coords):
    assert towns(coords).coords.tolist() == PLACES


@pytest.mark.parametrize(
    "labels", [[30, 10, 20], [3, 1, 2], [(1, 0), (0, 0), (0, 1)], pd.Index([2, 0, 1], name="id")]
)
def test_coordinates_under_other_labels(labels):
    graph = Graph.from_edges(labels, labels, coords=BY_TOWN.set_axis(pd.Index(labels)))
    assert graph.coords.tolist() == PLACES


def test_a_loaded_graph_takes_a_table_of_coordinates(write):
    path = write("a.csv", "from,to\nVoss,Moss\nMoss,Alta\n")
    assert ogc.load(path, coords=BY_TOWN).coords.tolist() == PLACES


@pytest.mark.parametrize(
    ("coords", "message"),
    [
        (pd.DataFrame(PLACES, columns=["north", "east"]), "'north' was taken for the latitude"),
        (IN_ORDER.set_axis([4, 7, 9]), "index lacks the vertex 'Alta'"),
    ],
)
def test_coordinates_that_are_guessed(coords, message):
    with pytest.warns(GraphWarning, match=message):
        assert towns(coords).coords.tolist() == PLACES


@pytest.mark.parametrize(
    ("coords", "message"),
    [
        (BY_TOWN.rename(index={"Moss": "Mos"}), "index lacks the vertex 'Moss'"),
        (pd.concat([BY_TOWN, BY_TOWN[:1]]), "index repeats the vertex 'Voss'"),
        (TOWNS.replace("Moss", "Mos"), "column 'town' lacks the vertex 'Moss'"),
        (BY_TOWN.add_prefix("a_").join(BY_TOWN.add_prefix("b_")), "one pair of columns"),
        (BY_TOWN[["lat", "lat"]], "share a name"),
        (IN_ORDER[:2], r"shape \(3, 2\)"),
        ({"Alta": (1, 2)}, "no entry for the vertex 'Moss'"),
    ],
)
def test_coordinates_that_do_not_fit(coords, message):
    with pytest.raises(GraphError, match=message):
        towns(coords)


def test_an_index_that_may_be_old_row_numbers_is_obeyed_with_a_warning():
    with pytest.warns(GraphWarning, match="old numbers.*reset_index"):
        graph = Graph.from_edges([0, 1], [1, 2], coords=IN_ORDER[::-1])
    assert graph.coords.tolist() == PLACES


def test_an_index_of_the_labels_in_another_type_is_refused():
    with pytest.raises(GraphError, match="lacks the vertex 1, but has it in another type"):
        Graph.from_edges([1, 2], [2, 3], coords=IN_ORDER.set_axis(["3", "2", "1"]))


ROADS = pd.DataFrame({"a": [1, 2, 3], "b": [2, 3, 4], "km": [7, 5, 6]}, index=list("xyz"))


def test_the_columns_of_edges_are_matched_by_their_index(arcs_of):
    expected = {(1, 2): 7, (2, 3): 5, (3, 4): 6}
    assert arcs_of(Graph.from_edges(ROADS.a, ROADS.b[::-1], ROADS.km.sort_values())) == expected
    assert arcs_of(Graph.from_edges([1, 2, 3], ROADS.b, pd.Series([7, 5, 6]))) == expected
    twice = pd.concat([ROADS, ROADS])
    assert arcs_of(Graph.from_edges(twice.a, twice.b, twice.km)) == expected
    numbered = ROADS.reset_index()
    with pytest.warns(GraphWarning, match="weights: the rows were matched"):
        graph = Graph.from_edges(numbered.a, numbered.b, numbered.km.sort_values())
    assert arcs_of(graph) == expected


def test_a_column_beside_itself_shifted_goes_by_position(arcs_of):
    with pytest.warns(GraphWarning, match="dst: the index differs"):
        graph = Graph.from_edges(ROADS.a[:-1], ROADS.a[1:], [7, 5])
    assert arcs_of(graph) == {(1, 2): 7, (2, 3): 5}


@pytest.mark.parametrize("keyed", [dict, pd.Series])
def test_a_heuristic_and_a_vector_go_by_label(keyed):
    bounds = keyed({"Voss": 0, "Alta": 5, "Moss": 3})
    assert ogc.astar(towns(), "Alta", "Voss", heuristic=bounds).path == ["Alta", "Moss", "Voss"]
    program = ogc.compile("""
        element Vertex end
        element Edge end
        export func at(x : vector{Vertex}(int), g : edgeset{Edge}(Vertex, Vertex), v : Vertex)
                -> value : int
            value = x[v];
        end
    """)
    assert [program.at(bounds, towns(), v) for v in range(3)] == [5, 3, 0]
    with pytest.raises(GraphError, match=r"'x'.* the vertex 'Moss'"):
        program.at(keyed({"Voss": 0, "Alta": 5}), towns(), 0)


@pytest.mark.parametrize(
    "listed", [pd.Series, pd.DataFrame, pa.array, lambda names: pa.table({"town": names})]
)
def test_sources_and_targets_in_a_column(listed):
    matrix = ogc.distance_matrix(towns(), listed(["Moss", "Alta"]), listed(["Voss"]))
    assert matrix.tolist() == [[3], [5]]
    assert ogc.sssp(Graph.from_edges([0, 1], [1, 2]), listed([1])).route(2) == [1, 2]


def test_sources_in_a_whole_table_or_a_dict():
    for table in (pd.DataFrame([[1, 2]]), pa.table({"0": [1], "1": [2]})):
        with pytest.raises(GraphError, match="one of its columns: 0, 1"):
            ogc.distance_matrix(Graph.from_edges([0, 1], [1, 2]), table)
    with pytest.warns(GraphWarning, match="keys of a dict"):
        assert ogc.sssp(towns(), {"Moss": 10}).distances.tolist() == [np.inf, 0, 3]


VISITS = pd.DataFrame({"clinic": [7, 7, 7, 3, 3, 5], "street": list("abcabc")})
STREETS = VISITS.groupby("clinic").street.apply(set)


@pytest.mark.parametrize("sets", [STREETS, STREETS[::-1], STREETS.to_dict()])
def test_sets_and_their_costs_go_by_label(sets):
    assert ogc.set_cover(sets).sets.tolist() == [7]
    for keyed in (dict, pd.Series):
        cover = ogc.set_cover(sets, costs=keyed({5: 1, 7: 9, 3: 2}))
        assert (sorted(cover.sets), cover.cost) == ([3, 5], 3)


def test_the_costs_of_a_graph_go_by_label():
    cover = ogc.set_cover(towns(), costs=pd.Series({"Voss": 1, "Moss": 20, "Alta": 300}))
    assert (cover.sets.tolist(), cover.cost) == (["Alta"], 300)


def test_sets_without_labels_take_their_costs_in_order():
    sets, costs = STREETS.tolist(), pd.Series([2, 1, 9])
    assert ogc.set_cover(pa.array(map(list, sets)), costs=costs.set_axis([9, 4, 1])).cost == 3
    assert ogc.set_cover(sets, costs=costs[::-1].rename_axis("set")).cost == 3
    with pytest.warns(GraphWarning, match="sort_index"):
        assert ogc.set_cover(sets, costs=costs.set_axis([2, 1, 0])).cost == 3


@pytest.mark.parametrize(
    ("sets", "chosen", "message"),
    [
        (STREETS.rename_axis(None), [7], "old numbers"),
        (STREETS.set_axis(list("xxy")), [2], "index of the sets repeats"),
        (pd.Series({"north": "abc", "south": "ab"}), ["north"], "taken for its letters"),
        ([[1, 2], ["2"]], [0, 1], "2 and '2' were taken for two elements"),
        ([[1, 2], [2, np.nan]], [0, 1], "nan was taken for an element"),
    ],
)
def test_sets_that_are_guessed(sets, chosen, message):
    with pytest.warns(GraphWarning, match=message):
        assert ogc.set_cover(sets).sets.tolist() == chosen


@pytest.mark.parametrize("sets", [VISITS, pa.table(VISITS), dict(list(VISITS.groupby("clinic")))])
def test_a_table_is_no_set_of_its_column_names(sets):
    with pytest.raises(GraphError, match="groupby"):
        ogc.set_cover(sets)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (7, "7"),
        (7.0, "7"),
        (7, "7.0"),
        (7, "007"),
        ("a", b"a"),
        (uuid.UUID(int=9), str(uuid.UUID(int=9))),
    ],
)
def test_labels_that_differ_only_by_type(one, other):
    with pytest.warns(GraphWarning, match="two vertices") as caught:
        assert Graph.from_edges([1, one], [other, "z"]).num_vertices == 4
    assert caught[0].filename == __file__
    with pytest.warns(GraphWarning, match="two vertices"):
        Graph.from_networkx(nx.Graph([(one, other)]))


@pytest.mark.parametrize(("src", "message"), [({0: 5, 1: 6}, "keys"), ({0, 1}, "no order")])
def test_a_dict_or_a_set_as_a_column_of_edges(arcs_of, src, message):
    with pytest.warns(GraphWarning, match=f"src: .*{message}"):
        assert arcs_of(Graph.from_edges(src, [2, 2])) == {(0, 2): 1, (1, 2): 1}


def test_labels_of_several_types_that_are_not_alike():
    assert Graph.from_edges([1, 2.0, "07"], ["a", 2, "7"]).num_vertices == 5


@pytest.mark.parametrize(
    "attributes", [{"length": 4.5}, {"travel_time": "12"}, {"Weight": 2}, {"kosten": np.int8(3)}]
)
def test_an_attribute_that_may_be_the_weight_is_named(attributes):
    G = nx.MultiDiGraph([(0, 1, {"osmid": 5}), (1, 2, attributes)])
    with pytest.warns(GraphWarning, match=f"one of: '{next(iter(attributes))}'$"):
        assert ogc.ppsp(Graph.from_networkx(G), 0, 2).distance == 2
    assert ogc.ppsp(Graph.from_networkx(G, weight=None), 0, 2).distance == 2


def test_edges_that_lack_the_weight_are_counted(arcs_of):
    G = nx.DiGraph([(0, 1, {"km": 4}), (1, 2, {"colour": "red", "paved": True, "id": 8})])
    with pytest.warns(GraphWarning, match="1 of 2 edges lack the attribute 'km'"):
        assert arcs_of(Graph.from_networkx(G, weight="km")) == {(0, 1): 4, (1, 2): 1}
    assert Graph.from_networkx(G.subgraph([1, 2])).num_edges == 1
