"""ogc inside a program that has threads, forks, pickles and exits."""

import copy
import multiprocessing
import os
import pickle
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest
from ogc.api.algorithms import shipped
from ogc.api.running import compiler
from ogc.graphs import road
from support import random_graph
from trust.children import in_child

import ogc

MEETING = """
element Vertex end
element Edge end
extern func write(file : int, text : string, count : int64) -> written : int64;
extern func lseek(file : int, offset : int64, whence : int) -> position : int64;
const file : int;
const size : int;

func wait(v : Vertex)
    if v == 0 write(file, "x", 1); end
    while lseek(file, 0, 2) < size end
end

% Adds a byte to the file, and returns once the file has as many as are awaited.
export func meet(g : edgeset{Edge}(Vertex, Vertex), shared : int, awaited : int) -> n : int
    file = shared;
    size = awaited;
    g.getVertices().apply(wait);
    n = g.getVertices();
end

export func divide(a : int, b : int) -> quotient : int
    quotient = a / b;
end
"""


def meeting():
    """A call that is inside a parallel region until the file has so many bytes, and that file."""
    file = os.open(f"/proc/self/fd/{os.memfd_create('meeting')}", os.O_WRONLY | os.O_APPEND)
    graph = ogc.Graph.from_edges([], [], num_vertices=1000)
    return partial(ogc.compile(MEETING).meet, graph, file, threads=2), file


def overlap_two_calls():
    meet, _ = meeting()
    with ThreadPoolExecutor(2) as pool:
        print(*pool.map(meet, [2, 2]))


def test_calls_on_one_graph_overlap():
    assert in_child(overlap_two_calls) == "1000 1000\n"


def test_threads_that_query_one_graph_compile_once_and_are_all_right(monkeypatch, tmp_path):
    graph, expected = random_graph(0, n=2000, m=20_000)
    builds, build, start = [], compiler.lower, threading.Barrier(4)
    monkeypatch.setattr(compiler, "lower", lambda *a, **k: builds.append(a) or build(*a, **k))
    monkeypatch.setattr(shipped, "_loaded", {})
    monkeypatch.setenv("OGC_CACHE_DIR", str(tmp_path))
    pulling = ogc.Schedule(window=300)  # so they also race to transpose the graph

    def query(first):
        start.wait()
        sources = range(first, 40, 4)
        return {s: ogc.sssp(graph, s, schedule=pulling, threads=1 + s % 3) for s in sources}

    with ThreadPoolExecutor(4) as pool:
        for found in pool.map(query, range(4)):
            for source, paths in found.items():
                np.testing.assert_array_equal(paths.distances, expected(source))
    assert len(builds) == 1


def status_of_fork(work):
    if not (child := os.fork()):
        try:
            os._exit(0 if work() else 1)
        finally:
            os._exit(2)
    return os.waitpid(child, 0)[1]


def fork_at_awkward_moments():
    graph = road(20_000)
    expected = ogc.kcore(graph, threads=3).cores.tolist()

    def is_right():
        return ogc.kcore(graph, threads=3).cores.tolist() == expected

    print("after a run", status_of_fork(lambda: is_right() and not status_of_fork(is_right)))
    with ThreadPoolExecutor(1) as pool:
        meet, file = meeting()
        running = pool.submit(meet, 2)
        while not os.fstat(file).st_size:
            pass
        print("during a run", status_of_fork(is_right))
        os.write(file, b"x")
        running.result()

        has_begun, build = threading.Event(), compiler.lower
        compiler.lower = lambda *a, **k: has_begun.set() or build(*a, **k)
        text = f"export func n() -> n : int n = 7; end % {os.urandom(8).hex()}"
        pool.submit(ogc.compile, text)
        has_begun.wait()
        print("during a compilation", status_of_fork(lambda: ogc.compile(text + "!").n() == 7))
    assert is_right()


def test_a_forked_child_can_run():
    lines = in_child(fork_at_awkward_moments, PYTHONWARNINGS="ignore::DeprecationWarning")
    assert lines.splitlines() == ["after a run 0", "during a run 0", "during a compilation 0"]


def use_workers(method):
    graph, program = road(2000), ogc.compile(MEETING)
    expected = ogc.kcore(graph, threads=2).cores.tolist()
    with ProcessPoolExecutor(1, multiprocessing.get_context(method)) as pool:
        assert pool.submit(ogc.kcore, graph, threads=2).result().cores.tolist() == expected
        print(pool.submit(program.divide, 84, 2).result())
        error = pool.submit(program.divide, 1, 0).exception()
    print(type(error).__name__, error.message, error.excerpt.count("a / b"))


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_graphs_programs_results_and_errors_cross_processes(method):
    assert in_child(use_workers, method) == "42\nExecutionError division by zero 1\n"


def out_of_band(value):
    buffers = []
    return pickle.loads(pickle.dumps(value, 5, buffer_callback=buffers.append), buffers=buffers)


@pytest.mark.parametrize(
    "clone", [lambda value: pickle.loads(pickle.dumps(value)), out_of_band, copy.deepcopy]
)
def test_a_copy_has_what_was_not_yet_computed(clone):
    graph = road(400)
    results = [
        (lambda g: ogc.sssp(g, 0, threads=1), lambda r: (r.distances.tolist(), r.route(399))),
        (lambda g: ogc.ppsp(g, 0, 399, threads=1), lambda r: (r.distance, r.path)),
        (ogc.kcore, lambda r: r.cores.tolist()),
        (ogc.set_cover, lambda r: (r.sets.tolist(), r.cost)),
    ]
    for solve, content in results:
        original = solve(clone(graph))
        copied = clone(original)
        assert content(copied) == content(solve(graph))
        assert (repr(copied), repr(copied.stats)) == (repr(original), repr(original.stats))
    assert clone(ogc.compile(MEETING)).divide(6, 3) == 2


def exit_during_a_run():
    meet, file = meeting()
    threading.Thread(target=meet, args=[2], daemon=True).start()
    while not os.fstat(file).st_size:
        pass
    print("running")


def test_python_may_exit_while_a_daemon_thread_runs():
    assert in_child(exit_during_a_run) == "running\n"
