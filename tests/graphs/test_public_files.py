"""Public graph files give the values that NetworkX computes from them."""

import gzip

import networkx as nx
import numpy as np
import pytest
import scipy.io
from ogc.errors import GraphError
from ogc.graphs import Graph, adjacency, csr, load, load_sets, require_nonnegative


@pytest.mark.parametrize(
    ("name", "size", "source", "reached", "largest", "total"),
    [
        ("road/USA-road-d.NY.gr.gz", 264346, 1, 264346, 1440081, 186686642878),
        ("road/rome99.gr", 3353, 1, 3353, 69102, 116006476),
        ("road/piedmont.graphml", 353, 53017091, 353, 4897.889, 789422.136),
        ("snap/email-Enron.txt.gz", 36692, 0, 33696, 9, 146222),
        ("snap/ca-GrQc.txt", 5242, 13, 4, 1, 3),
        ("snap/wiki-Vote.txt", 7115, 3, 2316, 5, 6975),
        ("mtx/karate.mtx", 34, 1, 34, 3, 58),
        ("mtx/GD97_b.mtx", 47, 1, 46, 995.919, 5647.876),
        ("mtx/Ragusa16.mtx", 24, 1, 21, 4, 59),
        ("metis/lesmis.graph", 77, 1, 77, 12, 540),
        ("konect/foodweb-baydry.konect", 128, 1, 128, 180, 1079.44575),
    ],
)
def test_distances(data, distances, name, size, source, reached, largest, total):
    graph = load(data / name)
    found = distances(graph, source)
    found = found[np.isfinite(found)]
    assert (graph.num_vertices, len(found)) == (size, reached)
    assert (found.max(), found.sum()) == pytest.approx((largest, total), abs=1e-3, rel=0)


@pytest.mark.parametrize(
    ("name", "largest", "total"),
    [
        ("snap/ca-GrQc.txt", 43, 20963),
        ("snap/soc-sign-bitcoinotc.csv.gz", 21, None),
        ("mtx/Ragusa16.mtx", 5, 76),
        ("metis/hep-th.graph", 23, 20428),
    ],
)
def test_cores(data, name, largest, total):
    arcs = adjacency(load(data / name)).simple_undirected()
    edges = zip(csr.sources_of(arcs.offsets).tolist(), arcs.targets.tolist(), strict=True)
    cores = nx.core_number(nx.Graph(edges)).values()
    assert max(cores) == largest and total in (None, sum(cores))


@pytest.mark.parametrize("name", ["snap/soc-sign-bitcoinotc.csv.gz", "mtx/west0067.mtx"])
def test_negative_weights_are_kept(data, name):
    graph = load(data / name)
    with pytest.raises(GraphError, match="has the weight -"):
        require_nonnegative(graph)


@pytest.mark.parametrize("name", ["karate", "GD97_b", "Ragusa16", "west0067"])
def test_matrices_match_scipy(data, arcs_of, name):
    path = data / f"mtx/{name}.mtx"
    expected = arcs_of(Graph.from_scipy(scipy.io.mmread(path)))
    assert {(u - 1, v - 1): w for (u, v), w in arcs_of(load(path)).items()} == expected


@pytest.mark.parametrize("suffix", [".e", ".v", ".properties"])
@pytest.mark.parametrize(("kind", "source"), [("directed", 1), ("undirected", 2)])
def test_graphalytics(data, distances, kind, source, suffix):
    graph = load(data / f"graphalytics/example-{kind}{suffix}")
    labels, expected = np.loadtxt(data / f"graphalytics/example-{kind}-SSSP").T
    assert graph.labels.tolist() == labels.tolist()
    assert distances(graph, source) == pytest.approx(expected)


def test_coordinates(data):
    road = data / "road"
    new_york = load(road / "USA-road-d.NY.gr.gz", coords=road / "USA-road-d.NY.co.gz")
    assert new_york.coords[[0, -1]].tolist() == [[41.085396, -73.530767], [41.29198, -73.91769]]
    piedmont = load(road / "piedmont.graphml", weight="length")
    assert piedmont.coords[0].tolist() == [37.8262501, -122.2476037]


def test_graphit_lengths_follow_its_coordinates(data):
    graph = load(data / "road/monaco.bin")
    arcs = adjacency(graph)
    start, end = np.radians(graph.coords[[csr.sources_of(arcs.offsets), arcs.targets]])
    centimetres = 637_100_000 * np.hypot(*((end - start) * np.cos(start[:, :1] * [0, 1])).T)
    assert graph.num_vertices == 1590
    # In this map a straight street weighs twice its length, and a bent one more.
    assert (arcs.weights + 1.1 >= 2 * centimetres).all()
    assert np.median(arcs.weights / (centimetres + 1)) == pytest.approx(2, abs=0.02)


@pytest.mark.parametrize(
    "name",
    [
        "road/rome99.gr",
        "road/monaco.bin",
        "road/piedmont.graphml",
        "snap/ca-GrQc.txt",
        "mtx/karate.mtx",
        "konect/foodweb-baydry.konect",
    ],
)
def test_content_tells_the_format_and_a_cut_is_noticed(data, write, arcs_of, name):
    content = (data / name).read_bytes()
    assert arcs_of(load(write("whole", gzip.compress(content, 1)))) == arcs_of(load(data / name))
    with pytest.raises(GraphError, match="truncated"):
        load(write("cut", content[: content.rindex(b"\n", 0, -100) + 1]))


@pytest.mark.parametrize(
    ("name", "first_label", "num_sets", "num_elements", "greedy_cost"),
    [
        ("scp41.txt", 1, 1000, 200, 463),
        ("scpa1.txt", 1, 3000, 300, 288),
        ("scpcyc06.txt", 1, 192, 240, 60),
        ("rail507", 1, 63009, 507, 216),
        ("mushroom.dat", 0, 8124, 119, 22),
    ],
)
def test_set_systems(data, write, name, first_label, num_sets, num_elements, greedy_cost):
    system = load_sets(data / "setcover" / name)
    arcs = system.adjacency
    assert (system.set_labels[0], system.num_sets) == (first_label, num_sets)
    assert len(np.unique(arcs.targets)) == num_elements

    costs = np.ones(num_sets) if system.costs is None else system.costs
    owners, members, total = csr.sources_of(arcs.offsets), arcs.targets, 0
    while len(members):
        best = (np.bincount(owners, minlength=num_sets) / costs).argmax()
        total += costs[best]
        still_open = ~np.isin(members, members[owners == best])
        owners, members = owners[still_open], members[still_open]
    assert total == greedy_cost

    if first_label:
        with pytest.raises(GraphError, match="truncated"):
            load_sets(write("cut", (data / "setcover" / name).read_bytes()[:-100]))
