"""`Graph.from_table`."""

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from ogc.graphs import Graph, GraphWarning, strings

import ogc

pytestmark = pytest.mark.filterwarnings("error")

TRIPS = {
    "note": ["a", "b", "c", "d"],
    "to": ["Hamar", "Otta", "Otta", "Hamar"],
    "from": ["Oslo", "Hamar", "Oslo", "Oslo"],
    "length": [128, 170, 320, 120],
}
ROWS = [list(row) for row in zip(TRIPS["from"], TRIPS["to"], TRIPS["length"], strict=True)]


class Stream:
    """Speaks only Arrow's protocol, as the result of a database's query does."""

    def __init__(self, columns):
        self.__arrow_c_stream__ = pa.table(columns).__arrow_c_stream__


KINDS = {
    "pandas": pd.DataFrame,
    "nullable": lambda columns: pd.DataFrame(columns).convert_dtypes(),
    "arrow-backed": lambda columns: pd.DataFrame(columns).convert_dtypes(dtype_backend="pyarrow"),
    "polars": pl.DataFrame,
    "pyarrow": pa.table,
    "batch": pa.RecordBatch.from_pydict,
    "stream": Stream,
}
MORE_KINDS = {
    "categories": lambda columns: pd.DataFrame(columns).astype({"to": "category"}),
    "polars categories": lambda columns: pl.DataFrame(columns).cast({pl.String: pl.Categorical}),
    "indexed": lambda columns: pd.DataFrame(columns).set_index(["from", "to"]),
    "half indexed": lambda columns: pd.DataFrame(columns).set_index("from"),
    "shuffled index": lambda columns: pd.DataFrame(columns, index=[3, 0, 0, 1]),
    "records": lambda columns: pd.DataFrame(columns).to_records(index=False),
    "dict": dict,
}


def rows(graph):
    return graph.to_pandas().to_numpy().tolist()


@pytest.mark.parametrize("long_from", [0, strings.ARROW_FROM])
@pytest.mark.parametrize("kind", KINDS | MORE_KINDS)
def test_row_i_is_edge_i(kind, long_from, monkeypatch):
    monkeypatch.setattr(strings, "ARROW_FROM", long_from)
    table = (KINDS | MORE_KINDS)[kind](TRIPS)
    assert rows(Graph.from_table(table)) == ROWS
    assert rows(Graph.from_table(table, "to", "from", "length")) == [[v, u, w] for u, v, w in ROWS]
    assert rows(Graph.from_table(table, source="From", weight=False)) == [[*r[:2], 1] for r in ROWS]
    route = ogc.ppsp(Graph.from_table(table, directed=False), "Otta", "Oslo")
    assert (route.distance, route.edges) == (290, [1, 3])


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("role", "values"),
    [("source", ["a", None]), ("target", [2**60 + 1, None]), ("weight", [1.5, None])],
)
def test_a_gap_is_named(kind, role, values):
    table = KINDS[kind]({"source": [1, 2], "target": [2, 3], "weight": [1, 1]} | {role: values})
    message = f"the {role} is missing in row 1, column '{role}'"
    with pytest.raises(ogc.GraphError, match=message):
        Graph.from_table(table)


@pytest.mark.parametrize("kind", KINDS)
def test_weights(kind):
    def graph(weights):
        return Graph.from_table(KINDS[kind]({"u": [1, 2], "v": [2, 3], "t": weights}), weight="t")

    durations = list(pd.to_timedelta(["90s", "1h"]).to_pytimedelta())
    assert rows(graph(durations)) == [[1, 2, 90], [2, 3, 3600]]
    with np.errstate(invalid="ignore"):  # pandas 2 tries infinity as an integer
        closed = graph([0.5, np.inf])
    assert ogc.sssp(closed, 1).distances.tolist() == [0, 0.5, np.inf]
    with pytest.raises(ogc.GraphError, match=r"column 't' must be numbers, not strings.*'12\.5'"):
        graph(["12.5", "3"])
    with pytest.raises(ogc.GraphError, match="missing in row 0"):
        graph([np.nan, 1.5])


@pytest.mark.parametrize("kind", KINDS)
def test_no_rows(kind):
    empty = np.empty(0, int)
    graph = Graph.from_table(KINDS[kind]({"u": empty, "v": empty, "weight": empty}))
    assert (graph.num_vertices, graph.num_edges) == (0, 0)


def test_columns_without_names_go_in_order():
    table = pd.DataFrame([[5, 6, 9], [6, 7, 1]])
    assert rows(Graph.from_table(table)) == [[5, 6, 9], [6, 7, 1]]
    assert rows(Graph.from_table(table, 1, 2, 0)) == [[6, 9, 5], [7, 1, 6]]


def test_the_graph_does_not_follow_the_table():
    columns = {"u": np.int32([0, 1]), "v": np.int32([1, 2]), "weight": np.float64([1, 2])}
    graph = Graph.from_table(columns)
    for column in columns.values():
        column[:] = 0
    assert rows(graph) == [[0, 1, 1], [1, 2, 2]]


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"minutes": [3, 4]}, "every edge weighs 1.*minutes"),
        ({"cost": [1, 1], "oneway": [True, False]}, "'oneway' seems to say which ways"),
        ({"cost": [1, 1], "reverse_cost": [2, -1]}, "'reverse_cost' seems to say which ways"),
    ],
)
def test_guesses_are_told(columns, message):
    table = pd.DataFrame({"source": [1, 2], "target": [2, 3]} | columns)
    with pytest.warns(GraphWarning, match=message):
        Graph.from_table(table)
    assert Graph.from_table(table, weight=False, directed=True).num_edges == 2


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (TRIPS, {"weight": "lenght"}, "no weight column 'lenght'.*did you mean 'length'"),
        (TRIPS, {"source": "to", "target": "to"}, "different columns"),
        (TRIPS, {"source": "note"}, "only one end"),
        (TRIPS, {"source": TRIPS["to"]}, "name of a column, not list"),
        (TRIPS | {"duration": [1] * 4}, {}, "could be any of length, duration"),
        (pd.DataFrame([[1, 2, 3, 4]], columns=["u", "v", "w", "w"]), {"weight": "w"}, "two col"),
        (pl.DataFrame(TRIPS).lazy(), {}, "collect it first"),
        ("trips.csv", {}, "ogc.load"),
        ({"u": [1]}, {}, "a column of targets"),
    ],
)
def test_refusals(table, options, message):
    with pytest.raises(ogc.GraphError, match=message):
        Graph.from_table(table, **options)


def test_the_tables_of_osmnx(data):
    streets = nx.read_graphml(data / "road/piedmont.graphml", node_type=int, force_multigraph=True)
    edges = nx.to_pandas_edgelist(streets, "u", "v", edge_key="key").set_index(["u", "v", "key"])
    edges = edges.astype({"length": float}).assign(osmid=[[1, 2]] * len(edges))
    nodes = pd.DataFrame.from_dict(dict(streets.nodes), orient="index").rename_axis("osmid")
    nodes = nodes.astype({"x": float, "y": float})
    graph = Graph.from_table(edges, coords=nodes)
    assert graph.num_edges == len(edges)
    assert ogc.sssp(graph, 53017091).distances.sum() == pytest.approx(789422.136)
    assert graph.nearest(nodes.y, nodes.x).tolist() == nodes.index.tolist()
    with pytest.raises(ogc.GraphError, match="projected"):
        Graph.from_table(edges, coords=nodes.assign(x=567_000.0, y=4_186_000.0))
