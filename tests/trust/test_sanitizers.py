"""The C runtime under AddressSanitizer and UBSan, driven by generated code.

Each run is repeated with its allocations failing from one point after another, and with Ctrl-C
there instead. It must stop cleanly, free every block, and give the same answer afterwards.
"""

import ctypes
import gc
import os
import shutil
import subprocess
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from ogc.graphs import adjacency, kronecker, road
from ogc.runtime import cache, execute, native, openmp
from support import STRATEGIES, all_schedules
from trust.children import in_child

import ogc

ROOT = Path(__file__).parents[2]
SOAK = bool(os.environ.get("OGC_SOAK"))
UPSETS_PER_RUN = 1000 if SOAK else 12
WRAPPED = ("malloc", "calloc", "realloc", "aligned_alloc", "free")

CONTAINERS = """
element Vertex end
element Edge end
const seen : vector{Vertex}(bool) = false;
func is_odd(v : Vertex) -> odd : bool odd = mod(v, 2) == 1; end
func depth(n : int) -> total : int if n > 0 total = depth(n - 1) + 1; end end
export func mixed(g : edgeset{Edge}(Vertex, Vertex, int), given : vertexset{Vertex})
        -> (odd : vertexset{Vertex}, once : vector{Vertex}(int), twice : vector{Vertex}(int))
    for v in 0:g.getVertices() / 3
        given.addVertex(mod(7 * v, g.getVertices()));
        seen[v] = true;
    end
    odd = given.where(is_odd);
    delete given;
    once = g.withoutEdgesTo(seen).transpose().getOutDegrees();
    once[0] = depth(5000);
    twice = once;
    print 0.5, "text", odd.size();
end
"""


SEQUENCES = Path(__file__).with_name("sequences.gt")
FAULTS = ("out of range", "empty queue", "out of range", "no vertex", "empty list")
ITERATIONS = Path(__file__).with_name("iterations.gt")
FAULTS_OF_ITERATIONS = ("out of range", "by zero", "deleted")


def flattened(order, grown, flow, pairs, built, sets):
    return np.concatenate([order, *grown, flow, pairs.ravel(), adjacency(built).targets, *sets])


def joined(sums, orders, seen):
    return np.concatenate([sums, *orders, seen])


def failure(run, message, threads):
    """The line of the error that is expected. Any other is raised."""
    try:
        run(threads=threads)
    except ogc.ExecutionError as error:
        if message in error.message:
            return error.line
        raise
    raise AssertionError("it did not fail")


def runs():
    """Functions of a thread count. Their answers do not depend on it."""
    roads, hubs = road(1500), kronecker(9, edge_factor=16)
    arcs = adjacency(hubs)
    even = ogc.Graph.from_csr(arcs.offsets, arcs.targets, np.ones(arcs.num_arcs, int))
    wide = ogc.Graph.from_csr(arcs.offsets, arcs.targets, arcs.weights * 1e7 + 0.5)
    hub = int(np.diff(arcs.offsets).argmax())

    def distances(graph, search=ogc.sssp, **settings):
        schedule = ogc.Schedule(**settings)
        return lambda n: search(graph, hub, schedule=schedule, threads=n).distances

    def cores(**settings):
        return lambda n: ogc.kcore(hubs, schedule=ogc.Schedule(**settings), threads=n).cores

    yield "adapting", distances(roads, delta=2, adapt=50)
    yield "far keys", distances(roads, delta=2, num_buckets=2)
    yield "window", distances(hubs, window=30, delta=4)
    yield "floats", distances(wide, delta=1e3, adapt=1, priority_update="eager_no_fusion")
    yield "lazy", distances(hubs, priority_update="lazy", direction="SparsePush-DensePull")
    star = ogc.Graph.from_edges(np.zeros(9000, int), np.arange(1, 9001), np.arange(9000) % 7 + 1)
    yield "long row", lambda n: ogc.sssp(star, 0, threads=n).distances
    yield "levels", distances(even, ogc.wbfs, pull=1000)
    # Each of 1 to 99 is first offered a priority that overflows on its way to 100.
    middle = np.arange(1, 100)
    ends = (
        np.r_[0 * middle, 0, 0 * middle + 101, middle],
        np.r_[middle, 101, middle, 0 * middle + 100],
    )
    detours = ogc.Graph.from_edges(*ends, np.repeat([2 * 10**9, 1, 10**9], [99, 100, 99]))
    widely = ogc.compile(ROOT / "apps/sssp.gt", schedule=ogc.Schedule(delta=2**40))
    yield "deferred failures", lambda n: widely.sssp(detours, 0, threads=n)
    yield "predecessors", lambda n: ogc.sssp(roads, 0, threads=n).predecessors >= 0
    yield "ppsp", lambda n: ogc.ppsp(road(100), 0, 90, threads=n).distance
    yield "both ways", lambda n: ogc.astar(roads, 0, 1400, threads=n).distance
    yield "astar", lambda n: ogc.astar(roads, 0, 900, heuristic=np.zeros(1500), threads=n).distance
    yield "matrix", lambda n: ogc.distance_matrix(roads, [0], [5, 900], threads=n)
    yield "rescans", cores()
    yield "histogram", cores(priority_update="lazy_constant_sum", rescan=0)
    yield "set cover", lambda n: ogc.set_cover(hubs, threads=n).sets
    mixed = partial(ogc.compile(CONTAINERS).mixed, hubs, [3, 1])
    yield "containers", lambda n: np.concatenate(mixed(threads=n))
    sequences = partial(ogc.compile(SEQUENCES).run, road(1100), [[], [4, 5]])
    yield "sequences", lambda n: flattened(*sequences(0, threads=n))
    for fault, message in enumerate(FAULTS, 1):
        yield f"fault {fault}", partial(failure, partial(sequences, fault), message)
    iterations = partial(ogc.compile(ITERATIONS).run, roads)
    yield "par_for", lambda n: joined(*iterations(40, 0, threads=n))
    yield "few iterations", lambda n: joined(*iterations(2, 0, threads=n))
    for fault, message in enumerate(FAULTS_OF_ITERATIONS, 1):
        yield f"par_for fault {fault}", partial(failure, partial(iterations, 9, fault), message)
    prim = ogc.compile(ROOT / "examples/prim.gt").prim
    yield "heap", lambda n: prim(roads, threads=n)
    yield "heap strategy", distances(hubs, priority_update="heap")
    yield "heap in rounds", cores(priority_update="heap")
    weighted = ogc.compile(ROOT / "examples/weighted_cores.gt").weighted_cores
    yield "by weight", lambda n: weighted(hubs, threads=n)
    if SOAK:
        for name, run in [("bellman_ford", "sssp"), ("kcore_unordered", "kcore")]:
            entry = getattr(ogc.compile(ROOT / f"apps/{name}.gt"), run)
            entry = partial(entry, *([roads, 0] if run == "sssp" else [roads]))
            yield name, lambda n, entry=entry: entry(threads=n)[0]
        for each in all_schedules():
            settings = {key: value for key, value in vars(each).items() if value}
            yield f"kcore {each!r}", cores(**settings)
            if each.priority_update in STRATEGIES[:3]:
                yield f"sssp {each!r}", distances(hubs, **settings)


def upset_every_run(library_path, toolchain):
    cache._toolchain = lambda: toolchain  # compiling is slow here, so the parent's code is used
    openmp.library_path = lambda: library_path
    openmp.load.cache_clear()
    execute.SERIAL_BELOW = 0
    library = native.library()
    live, made, failing, interrupted = (
        ctypes.c_long.in_dll(library, name)
        for name in ("live_blocks", "allocations", "failing_from", "interrupted_at")
    )

    def blocks_in_use():
        assert not library.ogc_can_map(2**62)  # which empties the pools
        return live.value

    def is_stopped(run, threads, upset, point):
        made.value, upset.value = 0, point
        try:
            run(threads)
        except ogc.ExecutionError as error:
            assert upset is failing and "out of memory" in error.message
        except MemoryError:
            assert upset is failing
        except KeyboardInterrupt:
            assert upset is interrupted
        else:
            return False
        finally:
            upset.value = 0
        return True

    for name, run in runs():
        expected = np.copy(run(1))
        for threads in (1, 3):
            np.testing.assert_array_equal(run(threads), expected, name)
            before, made.value = blocks_in_use(), 0
            run(threads)
            points = np.unique(np.linspace(1, made.value, UPSETS_PER_RUN, dtype=int)).tolist()
            for upset in (failing, interrupted):
                stops = 0
                for point in points:
                    stops += is_stopped(run, threads, upset, point)
                    if blocks_in_use() != before:
                        gc.collect()  # a traceback may hold a result
                    assert blocks_in_use() == before, (name, threads, point)
                assert stops >= len(points) / 2, name
                np.testing.assert_array_equal(run(threads), expected, name)
        print("passed:", name)


def test_the_runtime_is_clean_wherever_a_call_stops(tmp_path):
    compiler = shutil.which("gcc") or pytest.skip("needs gcc")
    sanitizer = subprocess.check_output([compiler, "-print-file-name=libasan.so"], text=True)
    if not os.path.isabs(sanitizer):
        pytest.skip("needs gcc's AddressSanitizer")
    library = str(tmp_path / "sanitized.so")
    subprocess.run(
        [
            *(compiler, "-std=c11", "-O1", "-g", "-fopenmp", "-shared", "-fPIC", "-o", library),
            *("-fsanitize=address,undefined,float-cast-overflow", "-fno-sanitize-recover=all"),
            "-Wl,-Bsymbolic",
            *(f"-Wl,--wrap={name}" for name in WRAPPED),
            *(*ROOT.glob("runtime/c/**/*.c"), Path(__file__).with_name("allocations.c"), "-lm"),
        ],
        check=True,
    )
    names = []
    for name, run in runs():
        names.append(name)
        run(1), run(1)  # a graph's second query may take another program
    output = in_child(
        upset_every_run,
        library,
        cache._toolchain(),
        seconds=3600 if SOAK else 300,
        LD_PRELOAD=sanitizer.strip(),
        ASAN_OPTIONS="detect_leaks=0",  # those would be Python's
    )
    assert [line[8:] for line in output.splitlines() if line.startswith("passed: ")] == names
