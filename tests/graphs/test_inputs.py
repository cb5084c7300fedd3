"""Archives, pipes, Parquet, and the columns of NumPy, pandas and pyarrow."""

import gzip
import io
import tarfile
import zipfile
from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from ogc.errors import GraphError
from ogc.graphs import Graph, adjacency, load, road, strings, watch_reading
from ogc.graphs.formats import source
from pyarrow import parquet
from scipy import sparse

import ogc

PATH = {(1, 2): 5, (2, 3): 7}
NAMED_PATH = {("b", "Å"): 5, ("Å", "a"): 7}
DIMACS = b"p sp 3 2\na 1 2 5\na 2 3 7\n"


def zipped(members):
    with zipfile.ZipFile(out := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return out.getvalue()


def tarred():
    with tarfile.open(fileobj=(out := io.BytesIO()), mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("a.mtx"))
    return out.getvalue()


def as_parquet(**columns):
    parquet.write_table(pa.table(columns), out := io.BytesIO())
    return out.getvalue()


PARQUET = as_parquet(note=["x", None], cost=[5, 7], dst=[2, 3], src=pa.array([1, 2], pa.uint8()))
CONTENTS = {
    "text": DIMACS,
    "gzip": gzip.compress(b"from,to,cost\n1,2,5\n2,3,7\n"),
    "zstd": pa.compress(DIMACS, "zstd", asbytes=True),
    "zip": zipped({"x/": "", "x/a.e": "1 2 5\n2 3 7\n", "__MACOSX/._a.e": "\0"}),
    "parquet": PARQUET,
    "packed parquet": gzip.compress(PARQUET),
}


@pytest.mark.parametrize("kind", CONTENTS)
def test_files_and_standard_input(write, arcs_of, monkeypatch, kind):
    assert arcs_of(load(write("a.dat", CONTENTS[kind]))) == PATH
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(CONTENTS[kind])))
    assert arcs_of(load("-")) == PATH


def test_parquet_with_names_and_decimals(write, arcs_of):
    names = pa.array(["1", "x"]).dictionary_encode()
    content = as_parquet(p=names, q=["x", "y"], km=[Decimal("0.1"), Decimal("2.5")])
    assert arcs_of(load(write("a.pq", content), weight="km")) == {("1", "x"): 0.1, ("x", "y"): 2.5}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CONTENTS["zstd"][:-4], "truncated"),
        (CONTENTS["zip"][:-9], "truncated"),
        (zipped({"a.el": "0 1", "b.el": "0 1"}), "holds 2 files"),
        (zipped({"xl/workbook.xml": "", "xl/styles.xml": ""}), "save the sheet"),
        (tarred(), "tar archive"),
        (PARQUET[:-9], "truncated"),
        (as_parquet(u=[1, None], v=[2, 3]), "source is missing in row 2"),
        (as_parquet(u=[1], v=[2], weight=["x"]), "must be numbers"),
        (as_parquet(u=[[1]], v=[2]), "hashable"),
        (as_parquet(u=[1]), "columns option"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_containers(write, content, message):
    with pytest.raises(GraphError, match=message):
        load(write("a", content))


@pytest.mark.filterwarnings("ignore::ogc.graphs.GraphWarning")
@pytest.mark.parametrize("name", ["a.wel", "a.wel.gz"])
def test_progress_counts_the_bytes_on_disk(tmp_path, monkeypatch, name):
    monkeypatch.setattr(source, "CHUNK_BYTES", 1 << 16)
    road(20_000).save(path := tmp_path / name)
    seen, size = [], path.stat().st_size
    with watch_reading(lambda *progress: seen.append(progress)):
        load(path)
    load(path)
    assert seen == sorted(seen) and seen[0][0] < size and seen[-1] == (size, size)


@pytest.fixture(params=[0, strings.ARROW_FROM], ids=["long", "short"])
def any_length(request, monkeypatch):
    monkeypatch.setattr(strings, "ARROW_FROM", request.param)


@pytest.mark.parametrize(
    "dtype",
    ["int16", "float64", "object", "Int64", "UInt8", "Float32", "category", "int64[pyarrow]"],
)
def test_pandas_numbers(arcs_of, dtype):
    frame = pd.DataFrame({"u": [1, 2], "v": [2, 3], "w": [5, 7]}, index=[9, 4]).astype(dtype)
    assert arcs_of(Graph.from_edges(frame.u, frame.v, frame.w)) == PATH


@pytest.mark.usefixtures("any_length")
@pytest.mark.parametrize(
    "make",
    [
        list,
        np.array,
        pa.array,
        *(
            lambda names, dtype=dtype: pd.Series(names, index=[9, 4], dtype=dtype)
            for dtype in (object, "string", "string[pyarrow]", "category")
        ),
    ],
)
def test_columns_of_strings(arcs_of, make):
    graph = Graph.from_edges(make(["b", "Å"]), make(["Å", "a"]), [5, 7])
    assert arcs_of(graph) == NAMED_PATH and graph.labels.tolist() == ["a", "b", "Å"]
    with pytest.raises(GraphError, match="missing"):
        Graph.from_edges(make(["a", None]), make(["a", "b"]))


@pytest.mark.usefixtures("any_length")
@pytest.mark.filterwarnings("ignore:.*two vertices")
def test_mixed_labels_stay_apart():
    assert Graph.from_edges(["1", b"1"], ["1", "1"]).num_vertices == 2
    assert Graph.from_edges(["1", 1], ["1", "1"]).num_vertices == 2


@pytest.mark.parametrize("dtype", ["Int64", "Float64", "int64[pyarrow]"])
def test_gaps_in_nullable_columns(dtype):
    column = pd.Series([1, None], dtype=dtype)
    for arguments in (
        [column, [1, 2]],
        [[1, 2], [1, 2], column],
        [[1, 2], [1, 2], pa.array(column)],
    ):
        with pytest.raises(GraphError, match="missing"):
            Graph.from_edges(*arguments)


@pytest.mark.parametrize("dtype", [np.int32, np.float32, np.float64])
def test_weights_and_coordinates_are_shared_and_harmless(dtype):
    arcs = adjacency(road(400))
    matrix = sparse.csr_array((arcs.weights.astype(dtype), arcs.targets, arcs.offsets), copy=True)
    coords = np.zeros((400, 2))
    graph = Graph.from_scipy(matrix, coords=coords)
    assert np.shares_memory(adjacency(graph).weights, matrix.data)
    assert np.shares_memory(graph.coords, coords)
    expected = ogc.sssp(graph, 0).distances

    matrix.indices[:], matrix.indptr[:], coords[:] = 2**31 - 1, -1, np.nan
    assert (ogc.sssp(graph, 0).distances == expected).all()
    matrix.data[:] = 2**30
    assert np.isfinite(ogc.sssp(graph, 0).distances).all()
