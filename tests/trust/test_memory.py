"""Calls leave nothing behind, whether they succeed or fail."""

import ctypes
import gc
import sys
from contextlib import suppress

import numpy as np
import pytest
from ogc.graphs import road
from trust.children import in_child

import ogc

PROGRAM = """
element Vertex end
element Edge end
export func divide(g : edgeset{Edge}(Vertex, Vertex), by : int)
        -> (degrees : vector{Vertex}(int), all : vertexset{Vertex}, quotient : int)
    degrees = g.transpose().getOutDegrees();
    all = g.getVertices();
    quotient = 1 / by;
end
type Graph = edgeset{Edge}(Vertex, Vertex);
export func collect(ends : list{int}, by : int)
        -> (built : Graph, lists : list{list{int}}, rows : vector{Edge}(vector[3](int)))
    var large : vector[20000](int) = by;
    built = new Graph(ends, ends);
    rows = new vector{Edge}(vector[3](int))(large[by]);
    var degrees = built.transpose().getOutDegrees();
    var pq = new priority_queue{Vertex}(int)(false, "lower_first", degrees);
    lists = {ends, {pq.dequeueVertex()}};
    ends.append(1 / by);
end
"""


class _Heap(ctypes.Structure):
    _fields_ = (("counts", ctypes.c_size_t * 10),)


def bytes_in_use():
    gc.collect()
    sys._clear_type_cache()
    mallinfo = ctypes.CDLL(None).mallinfo2
    mallinfo.restype = _Heap
    _, _, _, _, mapped, _, _, allocated, _, _ = mallinfo().counts
    return mapped + allocated


def print_growths():
    graph, program = road(300), ogc.compile(PROGRAM)

    def fail(entry, given):
        with suppress(ogc.ExecutionError):
            entry(given, 0)
            sys.exit("it did not fail")

    calls = {
        "sssp": (10_000, lambda turn: ogc.sssp(graph, turn % 300).distances),
        "failing": (10_000, lambda turn: fail(program.divide, graph)),
        "lists": (1000, lambda turn: program.collect([0, 5, 5], 1)),
        "failing-lists": (1000, lambda turn: fail(program.collect, [0, 5, 5])),
        "succeeding": (10_000, lambda turn: program.divide(graph, 1)),
        "recompiling": (10_000, lambda turn: ogc.compile(PROGRAM)),
        "new-graphs": (1000, lambda turn: program.divide(ogc.Graph.from_edges([0], [turn]), 1)),
    }
    for name, (count, call) in calls.items():
        # A leak shows in every stretch, while one of Python's tables grows in only a few.
        stretch, used = count // 10, []
        for turn in range(count):
            call(turn)
            if turn % stretch == 0:
                used.append(bytes_in_use())
        print(name, np.median(np.diff(used)) / stretch)


@pytest.mark.skipif(not hasattr(ctypes.CDLL(None), "mallinfo2"), reason="needs glibc 2.33")
def test_memory_is_flat():
    """Python's objects come from malloc here, so they count too. Its least block has 32 bytes."""
    words = in_child(print_growths, PYTHONMALLOC="malloc").split()
    bytes_per_call = dict(zip(words[::2], map(float, words[1::2]), strict=True))
    assert len(bytes_per_call) == 7 and max(bytes_per_call.values()) < 16, bytes_per_call
