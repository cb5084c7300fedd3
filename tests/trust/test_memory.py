"""Calls leave nothing behind, whether they succeed or fail."""

import ctypes
import gc
import subprocess
import sys
from contextlib import suppress

import numpy as np
import pytest
from ogc.graphs import road
from trust.children import in_child

import ogc

pytestmark = pytest.mark.skipif(
    not hasattr(ctypes.CDLL(None), "mallinfo2"), reason="needs glibc 2.33"
)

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


# It reads the size of the heap from within its iterations.
ITERATIONS = """
include "searches.gt";
extern func heap_in_use() -> bytes : int64;
func count[x : Distances](src : Vertex, dst : Vertex) x[dst] += 1; end
func work(g : Graph, i : int)
    var dist : Distances = largest(Distance);
    var pq = search(g, mod(i, 300), 5000, dist);
    var sets : list{vertexset{Vertex}} = {pq.getReached(), new vertexset{Vertex}(mod(i, 9))};
    var rows : list{list{Vertex}} = {pq.getReachedInOrder().reversed()};
    var other : Distances = mod(i, 50);
    par_for j in 0:3
        var own : Distances = largest(Distance);
        rows.append(search(g, j, 100, own).getReachedInOrder());
    end
    var dropped : vector{Vertex}(bool) = false;
    g.withoutEdgesTo(dropped).transpose().from(sets[0]).apply(count[other]);
    var unfinished = new Queue(false, "higher_first", other);
    unfinished.dequeueVertex();
end
export func side_by_side(g : Graph) -> used : list{int64}
    par_for i in 0:24000 work(g, i); if mod(i, 4000) == 3999 used.append(heap_in_use()); end end
end
export func in_order(g : Graph) -> used : list{int64}
    par_for i in 0:24000 work(g, i); if i / 4000 > used.size() used.append(heap_in_use()); end end
end
"""
HEAP_IN_USE = """#include <malloc.h>
long heap_in_use(void) { struct mallinfo2 heap = mallinfo2(); return heap.hblkhd + heap.uordblks; }
"""

# Python's objects come from malloc, so they count too. And malloc keeps no freed blocks for each
# thread: `mallinfo2` takes those for used, and they pile up over thousands of calls like a leak.
EXACT_HEAP = {"PYTHONMALLOC": "malloc", "GLIBC_TUNABLES": "glibc.malloc.tcache_count=0"}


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


def print_growths_within_a_call(library):
    graph, program = road(300), ogc.compile(ITERATIONS, link=[library])
    for entry in (program.side_by_side, program.in_order):
        for threads in (1, 3):
            print(np.median(np.diff(np.sort(entry(graph, threads=threads)))) / 4000)


def test_memory_does_not_grow_with_the_iterations_of_a_par_for(tmp_path):
    library = str(tmp_path / "heap.so")
    command = ["cc", "-shared", "-fPIC", "-o", library, "-x", "c", "-"]
    subprocess.run(command, input=HEAP_IN_USE, text=True, check=True)
    ogc.compile(ITERATIONS, link=[library])  # which would be slower in the child
    growths = in_child(print_growths_within_a_call, library, **EXACT_HEAP).split()
    assert len(growths) == 4 and max(map(float, growths)) < 16, growths


def test_memory_is_flat():
    """The least block of malloc has 32 bytes, so a leak of one in each call is twice the bound."""
    words = in_child(print_growths, **EXACT_HEAP).split()
    bytes_per_call = dict(zip(words[::2], map(float, words[1::2]), strict=True))
    assert len(bytes_per_call) == 7 and max(bytes_per_call.values()) < 16, bytes_per_call
