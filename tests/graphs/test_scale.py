"""The C library against NumPy, and the refusal of absurd sizes in little memory."""

import gzip
import struct
import subprocess
import sys

import numpy as np
import pytest
from ogc.graphs import Graph, adjacency, csr, load, sorting
from ogc.graphs.formats import source


@pytest.mark.parametrize("threads", ["1", "3"])
@pytest.mark.parametrize("dtype", [None, np.int32, np.float64])
@pytest.mark.parametrize("num_vertices", [200, 70_000])
def test_sorting_matches_numpy(monkeypatch, threads, dtype, num_vertices):
    monkeypatch.setenv("OMP_NUM_THREADS", threads)
    monkeypatch.setattr(sorting, "ARCS_PER_CALL", 50_001)
    rng = np.random.default_rng(2)
    # A few long rows and many short ones.
    src = (num_vertices * rng.random(150_000) ** 4).astype(np.int32)
    dst, weights = rng.integers(0, num_vertices, (2, 150_000))
    given = None if dtype is None else weights.astype(dtype)
    arcs = adjacency(Graph.from_edges(src, dst, given, num_vertices=num_vertices))

    for found, ends in [(arcs, (src, dst)), (arcs.transposed(), (dst, src))]:
        edges = np.stack([*ends, weights])[:, np.lexsort([weights, *ends[::-1]])]
        edges = edges[:, np.diff(edges[:2], prepend=-1).any(axis=0)]
        assert np.array_equal([csr.sources_of(found.offsets), found.targets], edges[:2])
        assert dtype is None or np.array_equal(found.weights, edges[2])


@pytest.mark.parametrize(
    "last", ["7 8 9", "7 8 9.5", "07 8 4294967305", "7 8 18446744073709551625"]
)
def test_blocks_of_either_parser_join_in_order(write, arcs_of, monkeypatch, last):
    monkeypatch.setattr(source, "CHUNK_BYTES", 1000)
    rows = [(u, u + 2, 2**31 - u) for u in range(2000)]
    text = "".join(f" {u}\t{v}  {w} \n" + "% c\n\n" * (u % 97 == 0) for u, v, w in rows) + last
    expected = {(u, v): w for u, v, w in rows} | {(7, 8): float(last.split()[2])}
    assert arcs_of(load(write("a.wel", text))) == expected


def headers(count):
    return {
        "a.gr": f"p sp {count} {count // 10}\na 1 2 3\n",
        "a.mtx": f"%%MatrixMarket matrix coordinate pattern general\n{count} {count} 1\n1 2\n",
        "a.graph": f"{count} {count // 10}\n2\n1\n",
        "a.konect": f"% asym unweighted\n% 1 {count} {count}\n1 2\n",
        "a.pbbs": f"AdjacencyGraph\n{count}\n1\n0\n",
        "a.sg": struct.pack("<Bqqq", 0, 1, count, 0),
        "a.wsg.gz": gzip.compress(struct.pack("<Bqqq", 0, 1, count, 0)),
        "a.bin": struct.pack("<II", 0x150842A7, min(count, 2**32 - 1)),
        "a.ogc": b"\x89OGC\r\n\x1a\n" + struct.pack("<IIQQB31x", 1, 1, count, 1, 4),
        "a.properties": f"graph.a.meta.vertices = {count}\n",
    }


LOAD_EACH = """
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, (2 * 10**9,) * 2)
import ogc
for path in sys.argv[1:]:
    try:
        print(ogc.load(path))
    except ogc.GraphError as error:
        print(error)
"""


def test_absurd_files_are_refused_in_two_gigabytes(write):
    expected = {}
    for count, cause in [(10**12, "limit"), (2 * 10**9, "truncated|limit|not enough memory")]:
        write(f"{count}a.e", "1 2\n")
        write(f"{count}a.v", "1\n2\n")
        expected |= {write(f"{count}{n}", data): cause for n, data in headers(count).items()}
    # Members of a gzip file follow each other, so the gigabyte is compressed only in part.
    endless = gzip.compress(b"1" * 2**20) * 1024
    for name, start in {"b.gr": "p sp 2 1\na", "b.csv": "", "b.graphml": '<graphml a="'}.items():
        expected[write(f"{name}.gz", gzip.compress(start.encode()) + endless)] = "longer than"

    command = [sys.executable, "-c", LOAD_EACH, *expected]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    for line, cause in zip(done.stdout.splitlines(), expected.values(), strict=True):
        assert any(words in line for words in cause.split("|")), line
