"""Public graphs, against values that NetworkX and sequential greedy gave."""

import numpy as np
import pytest
from ogc.graphs import adjacency

import ogc

NEW_YORK = "road/USA-road-d.NY.gr.gz"


@pytest.fixture(scope="module")
def new_york(data):
    return ogc.load(data / NEW_YORK, coords=data / "road/USA-road-d.NY.co.gz")


def summary(distances):
    reached = distances[np.isfinite(distances)]
    return len(reached), reached.max(), reached.sum()


@pytest.mark.parametrize("threads", [1, 2, 7])
def test_new_york(new_york, threads):
    distances = ogc.sssp(new_york, 1, threads=threads).distances
    assert summary(distances) == (264346, 1440081, 186686642878)
    for search in (ogc.ppsp, ogc.astar):
        found = [
            search(new_york, 1, target, threads=threads).distance for target in (100000, 264346)
        ]
        assert found == [955712, 495306]


@pytest.mark.parametrize(
    ("name", "source", "known"),
    [
        ("road/rome99.gr", 1, (3353, 69102, 116006476)),
        ("road/piedmont.graphml", 53017091, (353, 4897.889, 789422.136)),
        ("snap/email-Enron.txt.gz", 0, (33696, 9, 146222)),
        ("snap/ca-GrQc.txt", 13, (4, 1, 3)),
        ("snap/wiki-Vote.txt", 3, (2316, 5, 6975)),
        ("mtx/karate.mtx", 1, (34, 3, 58)),
        ("mtx/GD97_b.mtx", 1, (46, 995.919, 5647.876)),
        ("mtx/Ragusa16.mtx", 1, (21, 4, 59)),
        ("metis/lesmis.graph", 1, (77, 12, 540)),
        ("konect/foodweb-baydry.konect", 1, (128, 180, 1079.44575)),
    ],
)
def test_distances(data, name, source, known):
    graph = ogc.load(data / name, weight="length" if name.endswith("graphml") else None)
    for search in (ogc.sssp, ogc.wbfs, ogc.sssp):
        assert summary(search(graph, source).distances) == pytest.approx(known, abs=1e-3)


@pytest.mark.parametrize(("kind", "source"), [("directed", 1), ("undirected", 2)])
def test_graphalytics(data, kind, source):
    graph = ogc.load(data / f"graphalytics/example-{kind}.e")
    known = np.loadtxt(data / f"graphalytics/example-{kind}-SSSP")
    assert graph.labels.tolist() == known[:, 0].tolist()
    np.testing.assert_allclose(ogc.sssp(graph, source).distances, known[:, 1])


@pytest.mark.parametrize("name", ["snap/soc-sign-bitcoinotc.csv.gz", "mtx/west0067.mtx"])
def test_negative_weights_are_refused(data, name):
    graph = ogc.load(data / name)
    with pytest.raises(ogc.GraphError, match="negative"):
        ogc.sssp(graph, graph.labels[0])


@pytest.mark.parametrize(
    ("name", "largest", "total"),
    [
        (NEW_YORK, 3, 477424),
        ("snap/email-Enron.txt.gz", 43, 198694),
        ("snap/ca-GrQc.txt", 43, 20963),
        ("snap/wiki-Vote.txt", 53, 105076),
        ("snap/soc-sign-bitcoinotc.csv.gz", 21, None),
        ("mtx/karate.mtx", 4, 99),
        ("mtx/GD97_b.mtx", 3, 138),
        ("mtx/Ragusa16.mtx", 5, 76),
        ("metis/lesmis.graph", 9, 364),
        ("metis/hep-th.graph", 23, 20428),
    ],
)
def test_cores(data, name, largest, total):
    cores = ogc.kcore(ogc.load(data / name)).cores
    assert cores.max() == largest and total in (None, cores.sum())


@pytest.mark.parametrize(
    ("name", "greedy", "greedy_unicost"),
    [
        ("scp41.txt", 463, 41),
        ("scpa1.txt", 288, 42),
        ("scpcyc06.txt", 60, 60),
        ("rail507", 216, 123),
        ("mushroom.dat", 22, 22),
    ],
)
def test_covers(data, name, greedy, greedy_unicost):
    sets = ogc.load_sets(data / "setcover" / name)
    arcs = sets.adjacency
    for costs, bound in ((None, greedy), (np.ones(sets.num_sets, int), greedy_unicost)):
        cover = ogc.set_cover(sets, costs=costs)
        rows = np.searchsorted(sets.set_labels, cover.sets)
        covered = np.concatenate(
            [arcs.targets[arcs.offsets[s] : arcs.offsets[s + 1]] for s in rows]
        )
        assert set(covered.tolist()) == set(arcs.targets.tolist())
        assert cover.cost <= 1.03 * bound


def test_astar_on_monaco(data):
    graph = ogc.load(data / "road/monaco.bin")
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    arcs = adjacency(graph)
    matrix = csr_array((arcs.weights.astype(float), arcs.targets, arcs.offsets.astype(int)))
    expected = dijkstra(matrix, indices=0)
    for target in range(0, graph.num_vertices, 97):
        assert ogc.astar(graph, graph.labels[0], graph.labels[target]).distance == expected[target]
