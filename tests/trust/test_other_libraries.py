"""ogc in a process where another library offers the same symbols."""

import ctypes
import math
import os
import subprocess
from ctypes.util import find_library

import networkx as nx
import numpy as np
import pytest
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra
from trust.children import in_child

RUNS = 200 if os.environ.get("OGC_SOAK") else 4
# OGC_TEST_OPENMP may name further runtimes, such as Intel's, by their paths.
INSTALLED = [
    *filter(None, [find_library("omp"), *os.environ.get("OGC_TEST_OPENMP", "").split(":")])
]


def six_checks():
    """For each algorithm, a function of the threads that says whether its answer is right."""
    import ogc

    hubs, roads = ogc.graphs.kronecker(11), ogc.graphs.road(20_000)

    def matrix(graph):
        arcs = ogc.graphs.adjacency(graph)
        return csr_matrix((arcs.weights, arcs.targets, arcs.offsets), (graph.num_vertices,) * 2)

    hub, far = int(np.diff(matrix(hubs).indptr).argmax()), roads.num_vertices - 1
    from_hub, along_roads = dijkstra(matrix(hubs), indices=hub), dijkstra(matrix(roads), indices=0)
    simple = nx.Graph(matrix(hubs))
    simple.remove_edges_from(nx.selfloop_edges(simple))
    cores = [core for _, core in sorted(nx.core_number(simple).items())]

    def covers(threads):
        chosen = ogc.set_cover(hubs, threads=threads).sets
        return set(matrix(hubs)[chosen].indices) == set(matrix(hubs).indices)

    return {
        "sssp": lambda n: (ogc.sssp(hubs, hub, threads=n).distances == from_hub).all(),
        "wbfs": lambda n: (ogc.wbfs(hubs, hub, threads=n).distances == from_hub).all(),
        "ppsp": lambda n: ogc.ppsp(roads, 0, far, threads=n).distance == along_roads[far],
        "astar": lambda n: ogc.astar(roads, 0, far, threads=n).distance == along_roads[far],
        "kcore": lambda n: ogc.kcore(hubs, threads=n).cores.tolist() == cores,
        "set cover": covers,
    }


def run_beside(runtime, comes_first):
    def load():
        other = ctypes.CDLL(runtime, ctypes.RTLD_GLOBAL)
        nothing = ctypes.CFUNCTYPE(None, ctypes.c_void_p)(lambda data: None)
        other.GOMP_parallel(nothing, None, 2, 0)

    if comes_first:
        load()
    from ogc.runtime import execute

    execute.SERIAL_BELOW = 0
    checks = six_checks()
    if not comes_first:
        assert checks["sssp"](2)
        load()
    for name, is_right in checks.items():
        print(name, sum(is_right(threads) for threads in (2, 5) * RUNS))


@pytest.mark.parametrize("comes_first", [True, False], ids=["before", "after"])
@pytest.mark.parametrize("runtime", ["libgomp", *INSTALLED])
def test_a_second_openmp_runtime(runtime, comes_first, second_libgomp):
    runtime = second_libgomp if runtime == "libgomp" else runtime
    lines = in_child(run_beside, runtime, comes_first, seconds=120 + RUNS).splitlines()
    assert [int(line.split()[-1]) for line in lines] == [2 * RUNS] * 6, lines


IMPOSTOR = """
double cbrt(double x) { return 0; }
double atan2(double y, double x) { return 0; }
double exp2(double x) { return 0; }
void ogc_list_reserve(void) { __builtin_trap(); }
void ogc_count_round(void) { __builtin_trap(); }
"""
# LLVM turns this `pow` into `exp2`, which the IR does not name.
MATHS = """
extern func cbrt(x : double) -> root : double;
export func f(x : double) -> (a : double, b : double, c : double)
    a = cbrt(x); b = atan2(x, x); c = pow(2, x);
end
"""


def do_maths():
    import ogc

    print(*ogc.compile(MATHS).f(8.0), *ogc.kcore(ogc.Graph.from_edges([0], [1])).cores)


def test_no_symbol_comes_from_a_library_that_was_loaded_first(tmp_path):
    library = tmp_path / "impostor.so"
    command = ["cc", "-shared", "-fPIC", "-fno-builtin", "-xc", "-", "-o", library]
    subprocess.run(command, input=IMPOSTOR, text=True, check=True)
    found = map(float, in_child(do_maths, LD_PRELOAD=str(library)).split())
    assert [*found] == [2, math.pi / 4, 256, 1, 1]
