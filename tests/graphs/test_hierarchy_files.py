"""Version 3 of `.ogc`, whose sections are found here by the layout in docs/files.md."""

import struct
import warnings
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from ogc.errors import Error, GraphError
from ogc.graphs import Graph, GraphWarning, hierarchy_of, load, road
from ogc.graphs.formats.registry import WRITERS
from support import path_weight

import ogc

pytestmark = pytest.mark.filterwarnings("error")

STORED = Path(__file__).parents[1] / "stored/version3/roads.ogc"
WEIGHTS = (None, "<i4", "<i8", "<f4", "<f8")
SIZE = 120


def streets(*, directed=True, unit=1, dtype=np.int64, names=False, multigraph=False):
    """Contracted. Each street is listed both ways, with two weights, and some are listed twice."""
    rng, (sources, targets, _) = np.random.default_rng(0), road(SIZE).to_pandas().to_numpy().T
    ends = np.concatenate([[sources, targets], [targets, sources], [sources, targets]], axis=1)
    ends = ends[:, : len(sources) * 9 // 4]
    weights = unit and (rng.integers(1, 50, ends.shape[1]) * unit).astype(dtype)
    ends = np.char.add("v", ends.astype(str)) if names else ends
    return ogc.contract(Graph.from_edges(*ends, weights, directed=directed, multigraph=multigraph))


@pytest.fixture
def saved(tmp_path):
    def saved(graph, name="a.ogc"):
        graph.save(tmp_path / name)
        return tmp_path / name

    return saved


@pytest.fixture
def check_answers(distances):
    def check_answers(graph):
        source, target = graph.labels[[7, 100]]
        expected = distances(graph, source)
        assert ogc.sssp(graph, source).distances.tolist() == expected.tolist()
        if hierarchy_of(graph).dtype == np.int32:  # each further type takes seconds to compile
            assert path_weight(graph, ogc.ppsp(graph, source, target).path) == expected[100]

    return check_answers


@pytest.mark.parametrize(
    "kind",
    [
        {},
        {"directed": False},
        {"unit": None},
        {"unit": 0.25, "dtype": np.float32},
        {"unit": 2**24},  # the sums need more bits than the weights
        {"unit": 2**40, "directed": False},
        {"names": True, "multigraph": True},
        {"unit": 0.25, "dtype": float, "directed": False, "multigraph": True},
    ],
    ids=str,
)
def test_a_round_trip(saved, rows_of, check_answers, kind):
    graph = streets(**kind)
    again = load(path := saved(graph))
    assert "contracted" in repr(again) and repr(again) == repr(graph)
    assert rows_of(again) == rows_of(graph)
    assert saved(again, "b.ogc").read_bytes() == path.read_bytes()
    check_answers(again)


def test_the_hierarchy_lies_in_the_file(saved):
    hierarchy = hierarchy_of(load(path := saved(streets())))
    for array in (hierarchy.vertices, *hierarchy.up.rows(), hierarchy.down.numbers):
        while isinstance(array, np.ndarray):
            array = array.base
        assert len(array) == path.stat().st_size


@pytest.mark.parametrize(
    ("kind", "options", "is_kept"),
    [
        ({}, {"coords": np.zeros((SIZE, 2)), "directed": True, "weight": "weight"}, True),
        ({}, {"weight": False}, False),
        ({}, {"directed": False}, False),
        ({"directed": False}, {"directed": True}, True),
        ({"directed": False}, {"weight": False}, False),
        ({"unit": None}, {"weight": False}, True),
        ({"unit": None}, {"directed": False}, True),  # every arc has its opposite already
    ],
    ids=str,
)
def test_it_is_kept_just_if_the_arcs_are(saved, check_answers, kind, options, is_kept):
    for was_multigraph in (False, True):
        path = saved(streets(**kind, multigraph=was_multigraph))
        for multigraph in (False, True):
            with warnings.catch_warnings(action="ignore", category=GraphWarning):
                graph = load(path, multigraph=multigraph, **options)
            assert (hierarchy_of(graph) is not None) == is_kept
            if is_kept:
                check_answers(graph)


@pytest.mark.parametrize(("options", "version"), [({}, 2), ({"multigraph": False}, 1)])
def test_without_it_the_older_versions_are_written(saved, options, version):
    assert saved(load(STORED, weight=False, **options)).read_bytes()[8] == version


@pytest.mark.parametrize("suffix", sorted(WRITERS.keys() - {".ogc", ".co"}))
def test_other_formats_report_the_loss(saved, suffix):
    with pytest.warns(GraphWarning, match="does not keep .*hierarchy"):
        saved(streets(directed=False), f"a{suffix}")


def sections_of(content):
    """Views of the two headers' numbers and of the hierarchy's arrays, which end the file."""
    (count,) = struct.unpack_from("<Q", content, 16)
    levels, *arcs, sides, code = struct.unpack_from("<QQQBB", content, 64)
    layout = {"vertices": ("<i4", count), "levels": ("<i4", levels)}
    for side, size in zip(("up", "down")[:sides], arcs, strict=False):
        layout[f"{side} offsets"], layout[f"{side} targets"] = ("<u4", count + 1), ("<i4", size)
        layout[f"{side} weights"], layout[f"{side} middles"] = (WEIGHTS[code], size), ("<i4", size)
    found, end = {}, len(content) - 8
    for name, (dtype, size) in reversed(layout.items()):
        end -= -(-size * np.dtype(dtype).itemsize // 64) * 64
        found[name] = np.frombuffer(content, dtype, size, end)
    headers = {"bytes": ("u1", 128), "counts": ("<u8", 3, 64)}
    return found | {name: np.frombuffer(content, *place) for name, place in headers.items()}


@pytest.fixture
def forged(write, tmp_path):
    """Loads a file with some numbers of a section changed, and the checksum put right."""

    def forged(original, section, at, values):
        content = bytearray(original)
        sections_of(content)[section][at] = values
        words = np.frombuffer(content, "<u8")
        words[-1] = words[:-1].sum()
        (tmp_path / "forged.ogc").unlink(missing_ok=True)  # an earlier graph may still map it
        return load(write("forged.ogc", content))

    return forged


@pytest.mark.parametrize(
    ("section", "at", "value", "message"),
    [
        ("bytes", 12, 16, "unknown code"),
        ("bytes", 88, 3, "unknown code"),
        ("bytes", 89, 3, "unknown code"),
        ("bytes", 89, 2, "weights are int64, but those of the graph are float64"),
        ("counts", 0, 2**63, "truncated"),
        ("counts", 1, 0, "damaged"),
        ("vertices", 0, SIZE, "no vertex"),
        ("vertices", slice(2), 0, "no rank"),
        ("levels", 0, -1, "levels"),
        ("levels", -1, SIZE + 1, "levels"),
        ("up offsets", 5, 2**31, "fall"),
        ("down offsets", -1, 2**31, "end at"),
        ("up targets", 9, -1, "target -1"),
        ("down targets", 0, SIZE - 1, "higher level"),
        ("up targets", slice(None), 0, "do not rise"),
        ("up weights", 3, -1, "negative"),
        ("down weights", 3, np.nan, "not finite"),
        ("up middles", 3, 0, "not below"),
        ("down middles", 3, SIZE + 1, "no vertex"),
    ],
)
def test_a_right_checksum_earns_no_trust(saved, forged, section, at, value, message):
    with pytest.raises(GraphError, match=message):
        forged(saved(streets(unit=0.25, dtype=float)).read_bytes(), section, at, value)


def test_every_cut_is_noticed(write):
    whole = STORED.read_bytes()
    for at in range(1, len(whole), 7):
        with pytest.raises(GraphError, match="truncated"):
            load(write("a.ogc", whole[:at]))


def test_a_forged_hierarchy_is_refused_or_its_queries_end(saved, forged, always_pays):
    original, rng, accepted = saved(streets()).read_bytes(), np.random.default_rng(0), set()
    sections, every = sections_of(original), np.arange(SIZE)
    queries = [
        lambda graph: ogc.sssp(graph, 3).predecessors,
        lambda graph: [route.edges for route in ogc.routes(graph, every, every[::-1])],
        lambda graph: ogc.distance_matrix(graph, every[:20], every[::10]),
    ]
    for name in sorted(sections.keys() - {"bytes", "counts"}):
        numbers = sections[name].astype(np.int64)
        for _ in range(20):
            at = rng.integers(len(numbers), size=rng.integers(1, 3))
            values = [numbers[at] + 1, numbers[at] - 1, numbers[at[::-1]], 0, SIZE, 2**30 - 1]
            try:
                graph = forged(original, name, at, values[rng.integers(len(values))])
            except GraphError as error:
                assert "hierarchy is damaged" in str(error)
                continue
            accepted.add(name)
            for query in queries:
                with suppress(Error):
                    query(graph)
    assert accepted >= {"up targets", "down targets", "up weights", "up middles", "down middles"}
