"""Vectors read several arcs at once, but never past an array's end: here that is a crash."""

import ctypes
import mmap
from pathlib import Path

import numpy as np
from ogc.runtime import execute, native
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from trust.children import in_child

import ogc

WIDEST = Path(__file__).parents[2] / "examples/widest.gt"
CHEAPEST_ARC = """
element Vertex end
element Edge end
const least : vector{Vertex}(int) = 1000000;
const toll : vector{Edge}(int);
const closed : vector{Vertex}(bool);
func offer(src : Vertex, dst : Vertex, weight : int, edge : Edge)
    if not closed[dst]
        least[dst] min= weight + toll[edge];
    end
end
export func cheapest(graph : edgeset{Edge}(Vertex, Vertex, int), tolls : vector{Edge}(int),
                     shut : vector{Vertex}(bool)) -> result : vector{Vertex}(int)
    toll = tolls;
    closed = shut;
    graph.from(graph.getVertices()).apply(offer);
    result = least;
end
"""


def guarded(array):
    """A copy whose last byte is followed by a page that cannot be touched."""
    if array is None:
        return None
    end = (array.nbytes // mmap.PAGESIZE + 1) * mmap.PAGESIZE
    memory = mmap.mmap(-1, end + mmap.PAGESIZE)
    guard = ctypes.addressof(ctypes.c_char.from_buffer(memory)) + end
    assert ctypes.CDLL(None).mprotect(ctypes.c_void_p(guard), mmap.PAGESIZE, 0) == 0
    copy = np.frombuffer(memory, array.dtype, len(array), end - array.nbytes)
    copy[:] = array
    return copy


def matrices():
    """The last row has each length around a vector's, in a sparse graph and in a dense one."""
    draw = np.random.default_rng(0)
    yield np.array([[0, 3], [0, 0]])
    for degree in (2, 9):
        for last in (0, 1, 3, 4, 5, 7, 8, 9, 15, 16, 17):
            weights = draw.integers(1, 99, (60, 60)) * (draw.random((60, 60)) < degree / 60)
            weights[0, 1:], weights[-1] = 50, 7 * (np.arange(60) < last)
            np.fill_diagonal(weights, 0)
            yield weights


def search_beside_guards(folder):
    make = native.Edges.__init__
    native.Edges.__init__ = lambda self, *arrays: make(self, *map(guarded, arrays))
    execute.SERIAL_BELOW = 0
    widest, cheapest = ogc.compile(WIDEST).widest, ogc.compile(CHEAPEST_ARC).cheapest
    count = 0
    for count, weights in enumerate(matrices(), 1):
        matrix, n = csr_array(weights), len(weights)
        expected, threads = dijkstra(matrix), 1 + count % 2
        for dtype in (np.float64, np.int32):
            rows = (matrix.indptr, matrix.indices, matrix.data.astype(dtype))
            graph = ogc.Graph.from_csr(*map(guarded, rows))
            assert np.array_equal(ogc.sssp(graph, 0, threads=threads).distances, expected[0])
        graph.save(path := Path(folder, f"{count}.ogc"))
        assert np.array_equal(ogc.sssp(ogc.load(path), 0, threads=threads).distances, expected[0])
        assert np.array_equal(ogc.distance_matrix(graph, range(n), threads=threads), expected)
        assert widest(graph, 0, threads=threads)[-1] >= weights[0, -1]

        tolls, shut = np.full(matrix.nnz, 5, np.int32), np.arange(n) % 3 == 0
        offers = np.where((weights > 0) & ~shut, weights + 5, 10**6)
        least = cheapest(graph, guarded(tolls), guarded(shut), threads=threads)
        assert np.array_equal(least, offers.min(axis=0))
    print(count)


def test_no_access_passes_the_end_of_an_array(tmp_path):
    assert in_child(search_beside_guards, str(tmp_path)).split() == ["23"]
