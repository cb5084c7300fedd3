"""Each text format of NetworkX, igraph, SciPy and pandas is read right, or named."""

import json
import warnings
from functools import partial
from pathlib import Path
from typing import NamedTuple

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
from ogc.errors import Error
from ogc.graphs import GraphWarning, load

# Hops, a lost direction and a lost row each change some distance.
EDGES = [(0, 1, 2), (1, 2, 3), (0, 2, 9), (2, 3, 4), (4, 0, 7), (1, 4, 6)]
NAMES = {"ids": [0, 1, 2, 3, 4], "names": ["Alta", "Bod", "Cis", "Dal", "Eid"]}


def as_igraph(graph):
    nodes = list(graph)
    pairs = [(nodes.index(u), nodes.index(v)) for u, v in graph.edges]
    copy = igraph.Graph(len(nodes), pairs, graph.is_directed())
    if isinstance(nodes[0], str):
        copy.vs["name"] = nodes
    if nx.is_weighted(graph):
        copy.es["weight"] = [weight for *_, weight in graph.edges(data="weight")]
    return copy


def by_igraph(method, *arguments):
    return lambda graph, path: getattr(as_igraph(graph), method)(str(path), *arguments)


def by_pandas(convert, method, **options):
    return lambda graph, path: getattr(convert(graph), method)(path, **options)


def as_json(convert):
    return lambda graph, path: path.write_text(json.dumps(convert(graph)))


def as_matrix_market(convert):
    def write(graph, path):
        with path.open("wb") as file:
            scipy.io.mmwrite(file, convert(graph))

    return write


def as_harwell_boeing(graph, path):
    scipy.io.hb_write(path, nx.to_scipy_sparse_array(graph, dtype=float, format="csc"))


class Writer(NamedTuple):
    write: object
    suffix: str
    lacks: str = ""  # what the file does not hold: weights, direction, or both
    label: object = None  # of the vertex at a position, where the file has no names
    warning: str = ""


def from_0(position):
    return position


def from_1(position):
    return position + 1


edge_frame = partial(by_pandas, nx.to_pandas_edgelist)
matrix_frame = partial(by_pandas, nx.to_pandas_adjacency)
UNSTATED, MATRIX = "does not say whether", "adjacency matrix"
READ = {
    "networkx adjlist": Writer(nx.write_adjlist, ".adjlist", "weights direction", None, UNSTATED),
    "networkx multiline": Writer(
        nx.write_multiline_adjlist, ".adjlist", "direction", None, UNSTATED
    ),
    "networkx edgelist": Writer(nx.write_edgelist, ".edgelist", "direction"),
    "networkx weighted edgelist": Writer(nx.write_weighted_edgelist, ".edgelist", "direction"),
    "networkx gexf": Writer(nx.write_gexf, ".gexf"),
    "networkx gml": Writer(nx.write_gml, ".gml"),
    "networkx graphml": Writer(nx.write_graphml, ".graphml"),
    "networkx pajek": Writer(nx.write_pajek, ".net"),
    "networkx node-link": Writer(as_json(nx.node_link_data), ".json"),
    "networkx adjacency json": Writer(as_json(nx.adjacency_data), ".json"),
    "networkx cytoscape": Writer(as_json(nx.cytoscape_data), ".cyjs"),
    "igraph adjacency": Writer(by_igraph("write_adjacency"), ".adj", "weights", from_0, MATRIX),
    "igraph dimacs": Writer(
        by_igraph("write_dimacs", 0, 3), ".dimacs", "weights direction", from_1, "flow problem"
    ),
    "igraph edgelist": Writer(by_igraph("write_edgelist"), ".edges", "weights direction", from_0),
    "igraph gml": Writer(by_igraph("write_gml"), ".gml"),
    "igraph graphml": Writer(by_igraph("write_graphml"), ".graphml", "", "n{}".format),
    "igraph lgl": Writer(by_igraph("write_lgl"), ".lgl", "direction", None, UNSTATED),
    "igraph ncol": Writer(by_igraph("write_ncol"), ".ncol", "direction"),
    "igraph pajek": Writer(by_igraph("write_pajek"), ".net", "", "from 1 unless named"),
    "scipy sparse": Writer(as_matrix_market(nx.to_scipy_sparse_array), ".mtx", "", from_1),
    "scipy dense": Writer(as_matrix_market(nx.to_numpy_array), ".mtx", "", from_1),
    "numpy savetxt": Writer(
        lambda graph, path: np.savetxt(path, nx.to_numpy_array(graph)), ".dat", "", from_0, MATRIX
    ),
    "pandas csv": Writer(edge_frame("to_csv"), ".csv", "direction"),
    "pandas json": Writer(edge_frame("to_json"), ".json", "direction"),
    "pandas string": Writer(edge_frame("to_string"), ".out", "direction"),
    "pandas matrix csv": Writer(matrix_frame("to_csv"), ".csv"),
    "pandas matrix string": Writer(matrix_frame("to_string"), ".out"),
}
NAMED = {
    "networkx graph6": (lambda g, path: nx.write_graph6(nx.Graph(g), path), ".g6", "graph6"),
    "networkx sparse6": (lambda g, path: nx.write_sparse6(nx.Graph(g), path), ".s6", "sparse6"),
    "networkx latex": (nx.write_latex, ".tex", "LaTeX"),
    "networkx text": (nx.write_network_text, ".out", "drawing in text"),
    "igraph dot": (by_igraph("write_dot"), ".dot", "DOT"),
    "igraph leda": (by_igraph("write_leda"), ".gw", "LEDA"),
    "igraph svg": (by_igraph("write_svg", "circle"), ".svg", "SVG"),
    "scipy harwell-boeing": (as_harwell_boeing, ".hb", "Harwell-Boeing"),
    "pandas html": (edge_frame("to_html"), ".html", "HTML"),
    "pandas xml": (edge_frame("to_xml", parser="etree"), ".xml", "XML"),
    "pandas latex": (edge_frame("to_latex"), ".tex", "LaTeX"),
    "pandas matrix json": (matrix_frame("to_json"), ".json", "JSON"),
}


def graphs():
    for names in NAMES.values():
        for kind in (nx.DiGraph, nx.Graph):
            for weighted in (True, False):
                graph = kind()
                graph.add_nodes_from(names)
                for u, v, weight in EDGES:
                    graph.add_edge(names[u], names[v], **({"weight": weight} if weighted else {}))
                yield graph


def written(write, graph, path):
    with warnings.catch_warnings(action="ignore"):  # igraph misses names and weights
        write(graph, path)
    return path


def labels_in_file(writer, graph):
    if isinstance(writer.label, str):
        return [node + 1 if isinstance(node, int) else node for node in graph]
    return list(map(writer.label, range(len(graph)))) if writer.label else list(graph)


@pytest.mark.parametrize("writer", READ.values(), ids=READ)
def test_what_is_read_has_the_same_distances(tmp_path, distances, writer):
    for graph in graphs():
        weight = None if "weights" in writer.lacks else "weight"
        expected = nx.floyd_warshall_numpy(graph, weight=weight)
        labels = labels_in_file(writer, graph)
        for suffix in (writer.suffix, ".txt"):
            path = written(writer.write, graph, tmp_path / f"graph{suffix}")
            with warnings.catch_warnings(record=True, action="always") as caught:
                loaded = load(path)
            said = [str(note.message) for note in caught if note.category is GraphWarning]
            assert len(said) == bool(writer.warning) and writer.warning in "".join(said)
            if "direction" in writer.lacks and not graph.is_directed():
                with warnings.catch_warnings(action="ignore"):
                    loaded = load(path, directed=False)
            assert loaded.labels.tolist() == labels, Path(path).read_text()
            assert [distances(loaded, v).tolist() for v in labels] == expected.tolist()


@pytest.mark.parametrize(("write", "suffix", "name"), NAMED.values(), ids=NAMED)
def test_the_rest_is_named(tmp_path, write, suffix, name):
    for graph in graphs():
        for path in (tmp_path / f"graph{suffix}", tmp_path / "graph.txt"):
            with pytest.raises(Error, match=f"this is .*{name}"):
                load(written(write, graph, path))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "options",
    [{"orient": orient} for orient in ("records", "split", "table")]
    + [{"orient": "records", "lines": True}],
    ids=str,
)
def test_the_other_layouts_of_a_table_in_json(tmp_path, arcs_of, options):
    pd.DataFrame(EDGES, columns=["from", "to", "cost"]).to_json(tmp_path / "a.json", **options)
    assert arcs_of(load(tmp_path / "a.json")) == {(u, v): weight for u, v, weight in EDGES}
