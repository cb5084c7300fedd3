"""The `.ogc` format, against files put together here from the layout in docs/files.md."""

import datetime
import gzip
import struct

import networkx as nx
import numpy as np
import pytest
from ogc.errors import GraphError
from ogc.graphs import Graph, GraphWarning, adjacency, csr, load, program_arcs, road

import ogc

pytestmark = pytest.mark.filterwarnings("error")


def packed(
    offsets=(0, 1, 2, 2),
    targets=(1, 2),
    labels=b'["Oslo","\\u00c5s",[1,2]]',
    *,
    version=1,
    flags=5,
    label_kind=2,
    first=0,
    counts=(3, 2),
    offset_type="<u4",
    edges=(),
    edge_codes=(0, 0),
):
    """A file of version 1 or 2. Every later release must open what this makes."""
    codes = (np.dtype(offset_type).itemsize, 4, label_kind, edge_codes[0])
    fields = (version, flags, *counts, *codes, first, len(labels), edge_codes[1])
    parts = [
        b"\x89OGC\r\n\x1a\n" + struct.pack("<IIQQBBBB4xqQQ", *fields),
        np.array(offsets, offset_type).tobytes(),
        np.array(targets, "<i4").tobytes(),
        struct.pack("<2d", 0.5, 7),
        struct.pack("<6d", 60, 10, 59, 11, 58, 12),
        labels,
        *(
            np.array(*column).tobytes()
            for column in zip(edges, ("<i4", "<i4", "<f8"), strict=False)
        ),
    ]
    body = b"".join(part + bytes(-len(part) % 64) for part in parts)
    return body + struct.pack("<Q", sum(struct.unpack(f"<{len(body) // 8}Q", body)) % 2**64)


def version_2(sources=(1, 0, 0), targets=(2, 1, 1), edge_codes=(4, 3)):
    return {"version": 2, "edges": (sources, targets, (7, 3, 0.5)), "edge_codes": edge_codes}


@pytest.mark.parametrize("offset_type", ["<u4", "<i8"])
def test_version_1_opens(write, arcs_of, offset_type):
    graph = load(write("a.ogc", packed(offset_type=offset_type)))
    assert arcs_of(graph) == {("Oslo", "Ås"): 0.5, ("Ås", (1, 2)): 7}
    assert graph.directed and graph.coords.tolist() == [[60, 10], [59, 11], [58, 12]]
    graph.save(path := write("b.ogc", b""))
    assert path.read_bytes() == packed()


def test_version_2_opens(write, rows_of):
    graph = load(write("a.ogc", packed(**version_2())))
    assert rows_of(graph) == [("Ås", (1, 2), 7), ("Oslo", "Ås", 3), ("Oslo", "Ås", 0.5)]
    graph.save(path := write("b.ogc", b""))
    assert path.read_bytes() == packed(**version_2())
    load(path, multigraph=False).save(path)
    assert path.read_bytes() == packed()


def test_a_table_that_contradicts_the_rows_gives_arcs_within_bounds(write):
    graph = load(write("a.ogc", packed(**version_2((2, 2, 2), (0, 0, 2)))))
    arcs = program_arcs(graph, numbered=True)
    assert (arcs.offsets.tolist(), arcs.numbers.tolist()) == ([0, 0, 0, 3], [0, 1, 2])


def test_integer_labels_of_version_1(write):
    consecutive = packed(labels=b"", label_kind=0, first=-1)
    assert load(write("a", consecutive)).labels.tolist() == [-1, 0, 1]
    listed = packed(labels=struct.pack("<3q", 2, 5, 2**40), label_kind=1)
    assert load(write("b", gzip.compress(listed))).labels.tolist() == [2, 5, 2**40]


@pytest.mark.parametrize("name", ["a.ogc", "a.ogc.zst"])
@pytest.mark.parametrize(
    "make",
    [
        lambda: road(300),
        lambda: Graph.from_edges([], []),
        lambda: Graph.from_edges([], [], [], multigraph=True),
        lambda: Graph.from_edges([5], [2**62], [2**62]),
        lambda: Graph.from_edges(["", "a\n", "\ud800"], [1.5, 2**70, "1"], np.ones(3, "f4")),
        lambda: Graph.from_networkx(nx.grid_2d_graph(3, 2)),
        lambda: Graph.from_edges([0], [1], num_vertices=9),
    ],
)
def test_everything_is_kept(tmp_path, arcs_of, make, name):
    graph = make()
    graph.save(tmp_path / name)
    again = load(tmp_path / name)
    assert (repr(again), arcs_of(again)) == (repr(graph), arcs_of(graph))
    assert again.labels.tolist() == graph.labels.tolist()
    assert np.array_equal(again.coords, graph.coords)
    assert adjacency(again).symmetric == adjacency(graph).symmetric


def test_the_arrays_lie_in_the_file_and_outlive_its_replacement(tmp_path, arcs_of):
    road(300).save(path := tmp_path / "a.ogc")
    graph = load(path)
    arcs = adjacency(graph)
    for array in (arcs.offsets, arcs.targets, arcs.weights, graph.coords):
        while isinstance(array, np.ndarray):
            array = array.base
        assert len(array) == path.stat().st_size
    road(2).save(path)
    assert arcs_of(graph) == arcs_of(road(300))


def test_other_labels_become_text(tmp_path):
    day = datetime.date(2020, 1, 2)
    with pytest.warns(GraphWarning, match="type date"):
        Graph.from_edges([day], [day]).save(tmp_path / "a.ogc")
    assert load(tmp_path / "a.ogc").labels.tolist() == ["2020-01-02"]
    with pytest.raises(GraphError, match="would be the same"), pytest.warns(match="two vertices"):
        Graph.from_edges([day], ["2020-01-02"]).save(tmp_path / "a.ogc")


@pytest.mark.parametrize("changes", [{}, version_2()])
def test_every_cut_and_every_changed_byte_is_noticed(write, changes):
    whole = packed(**changes)
    for at in range(1, len(whole)):
        with pytest.raises(GraphError, match="truncated"):
            load(write("a.ogc", whole[:at]))
        with pytest.raises(GraphError):
            load(write("a.ogc", whole[:at] + bytes([whole[at] ^ 0x11]) + whole[at + 1 :]))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"version": 4}, "version 4 .* newer ogc"),
        ({"flags": 13}, "unknown code"),
        ({"counts": (10**12, 2)}, "limit"),
        ({"counts": (2 * 10**9, 2)}, "truncated"),
        ({"targets": (1, 3)}, "target 3"),
        ({"targets": (-1, 2)}, "target -1"),
        ({"offsets": (0, 9, 2, 2)}, "fall"),
        ({"offsets": (0, 1, 2, 3)}, "end at 3"),
        ({"offsets": (0, -5, 2, 2), "offset_type": "<i8"}, "fall"),
        ({"labels": b'["a","a","b"]'}, "distinct"),
        ({"labels": b'["a","b"]'}, "distinct"),
        ({"labels": b'["a","b",{}]'}, "distinct"),
        ({"labels": b"[" * 100_000}, "distinct"),
        ({"labels": struct.pack("<3q", 2, 1, 3), "label_kind": 1}, "distinct"),
        ({"label_kind": 0, "first": 2**63 - 1}, "distinct"),
        ({"label_kind": 9}, "distinct"),
        (version_2(sources=(1, 0, 3)), "edge 2 has the source 3"),
        (version_2(targets=(-1, 1, 1)), "edge 0 has the target -1"),
        (version_2(edge_codes=(5, 3)), "unknown code"),
        (version_2(edge_codes=(0, 3)), "only one has weights"),
        (version_2(edge_codes=(4, 2**63)), "limit"),
        (version_2(edge_codes=(4, 17)), "truncated"),
    ],
)
def test_a_right_checksum_earns_no_trust(write, changes, message):
    with pytest.raises(GraphError, match=message):
        load(write("a.ogc", packed(**changes)))


def test_false_symmetry_is_not_believed(write):
    assert not adjacency(load(write("a.ogc", packed(flags=7)))).symmetric
    assert adjacency(load(write("b.ogc", packed(flags=6)))).num_arcs == 4


def test_wide_offsets_reach_the_algorithms(tmp_path, distances, monkeypatch):
    monkeypatch.setattr(csr, "WIDE_OFFSETS_FROM", 0)
    road(500).save(tmp_path / "a.ogc")
    graph = load(tmp_path / "a.ogc")
    assert adjacency(graph).offsets.dtype == np.int64
    assert (ogc.sssp(graph, 3).distances == distances(graph, 3)).all()
