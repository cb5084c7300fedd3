"""Arguments and results, schedules, and the tools that take a function."""

from __future__ import annotations

import pickle
import pydoc
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from jit.interpreter import module_of
from ogc.frontend.irgen.queues import METHODS
from ogc.frontend.operations import QUEUE_METHODS
from scipy.sparse import csr_array
from support import random_graph

import ogc

FERRIES = ogc.Graph.from_edges(["Oslo", "Oslo", "Kiel"], ["Kiel", "Rønne", "Rønne"], [10, 35, 10])
EVERY = {"Oslo": 30, "Kiel": 7, "Rønne": 30}


@ogc.jit
def arrival(graph, home: ogc.Vertex, every, *, start: float = 0):
    """When each port is reached."""
    time = np.full(graph.num_vertices, np.inf)
    time[home] = start
    queue = ogc.Queue(time, start=home, coarsen=True)
    while queue:
        for u, v, crossing in graph.out_edges(queue.pop()):
            queue.update_min(v, time[u] + -time[u] % every[u] + crossing)
    return time


def test_labels_go_in_and_arrays_come_out():
    labels = FERRIES.labels.tolist()
    in_order, expected = [EVERY[port] for port in labels], {"Oslo": 0, "Kiel": 10, "Rønne": 24}
    longer = pd.Series({"Visby": 1, **EVERY})
    for every in (in_order, np.array(in_order), EVERY, pd.Series(EVERY)[::-1], longer):
        times = arrival(FERRIES, "Oslo", every, threads=2)
        assert type(times) is np.ndarray and dict(zip(labels, times, strict=True)) == expected
    assert arrival(every=EVERY, home="Kiel", graph=FERRIES, start=1).min() == 1
    assert arrival.stats.rounds and arrival.stats.schedule.priority_update == "eager_with_fusion"
    assert (arrival.__name__, arrival.__doc__) == ("arrival", "When each port is reached.")
    assert pickle.loads(pickle.dumps(arrival)) is arrival


@pytest.mark.parametrize(
    ("arguments", "options", "kind", "words"),
    [
        (("Olso", EVERY), {}, ogc.GraphError, "no vertex 'Olso'"),
        (("Oslo", [1, 2]), {}, ogc.GraphError, "'every' has 2 vertices"),
        (("Oslo", pd.Series({"Oslo": 1, "Kiel": 2})), {}, ogc.GraphError, "Rønne"),
        (("Oslo", ["a", "b", "c"]), {}, TypeError, "'every' must be a number, an array"),
        (("Oslo", [[1], [2, 3]]), {}, TypeError, "'every' must be"),
        (("Oslo",), {}, TypeError, "missing a required argument: 'every'"),
        (("Oslo", EVERY), {"thread": 2}, TypeError, "did you mean 'threads'"),
        (("Oslo", EVERY), {"threads": 0}, ogc.GraphError, "threads must be"),
        (
            ("Oslo", EVERY),
            {"schedule": {"s2": ogc.Schedule()}},
            ogc.CompileError,
            "'s2' is unknown",
        ),
    ],
)
def test_bad_arguments(arguments, options, kind, words):
    with pytest.raises(kind, match=words):
        arrival(FERRIES, *arguments, **options)


@ogc.jit
def weight_out_of(graph, vertices: set[ogc.Vertex], threads=1):
    return threads * sum(w for _, _, w in graph.out_edges(vertices))


def test_each_type_of_weight_gets_its_own_code():
    for weights in (None, [2, 3], [2**40, 3], [0.5, 0.125]):
        graph = ogc.Graph.from_edges([5, 6], [6, 7], weights)
        found, expected = weight_out_of(graph, [6, 5], threads=10), 10 * sum(weights or [1, 1])
        assert found == expected and type(found) is type(expected)
    assert weight_out_of(csr_array([[0, 0.5], [2, 0]]), {1}) == 2


@ogc.jit
def gathered(graph, by_vertex, by_edge, plain, sources: list[ogc.Vertex]):
    by_vertex[sources[0]] += plain[-1]
    return by_vertex, [by_edge[e] for _, _, _, e in graph.in_edges(sources[1], numbers=True)]


def test_an_array_goes_by_how_it_is_indexed_and_is_not_changed():
    """Here there are as many edges as vertices."""
    table = pd.DataFrame({"source": [2, 1, 0], "target": [1, 0, 2], "toll": [7, 8, 9]}, [2, 1, 0])
    graph, given = ogc.Graph.from_table(table[["source", "target"]]), np.int32([1, 2, 3])
    changed, tolls = gathered(graph, given, table["toll"], (5, 6, 70), [2, 1])
    assert (changed.tolist(), changed.dtype, tolls.tolist()) == ([1, 2, 73], np.int32, [7])
    assert given.tolist() == [1, 2, 3]
    with pytest.raises(ogc.GraphError, match="'by_edge' has 2 values, but the graph has 3 edges"):
        gathered(graph, given, np.array([1, 2]), (5,), [2, 1])


def test_a_change_that_the_caller_cannot_see_gets_a_warning():
    @ogc.jit
    def first_doubled(numbers):
        numbers[0] *= 2
        return numbers[0]

    with pytest.warns(UserWarning, match="own copy of 'numbers'"):
        first_doubled.ir([4])


@ogc.jit
def from_one(graph, source, dist):
    dist[source] = 0
    queue = ogc.Queue(dist, source, coarsen=True)
    while queue:
        for u, v, w in graph.out_edges(queue.pop()):
            queue.update_min(v, dist[u] + w)


@ogc.jit(schedule={"s1": ogc.Schedule(priority_update="lazy", delta=8)})
def tight_edges(graph, source):
    dist, count = np.full(graph.num_vertices, np.inf), 0
    from_one(graph, source, dist)
    for u, v, w in graph.out_edges(label="count"):
        count += dist[u] + w == dist[v] < np.inf
    return dist, count


def test_a_schedule_names_each_loop():
    text = 'program->configApplyDirection("count", "DensePull")->configNumBuckets("s1", 4);'
    own, other = tight_edges.ir(FERRIES, 0), tight_edges.ir(FERRIES, 0, schedule=text)
    assert re.search(r'label = "s1", schedule = .*lazy', own) and "DensePull" not in own
    assert re.search(r'label = "count", schedule = .*DensePull', other) and "lazy" not in other


def test_the_tuner_gives_a_schedule_that_the_function_takes():
    graph, distances = random_graph(1)
    tuning = ogc.tune(tight_edges, graph, 0, trials=2)
    assert '"s1"' in str(tuning.schedule) and len(tuning.trials) >= 2
    dist, count = tight_edges(graph, 0, schedule=tuning.schedule)
    u, v, w = graph.to_pandas().to_numpy().T
    assert np.array_equal(dist, distances(0))
    assert count == np.sum((dist[u] + w == dist[v]) & np.isfinite(dist[v]))


ANNOTATED = """import numpy as np, numpy.typing as npt, ogc
from constants import TOLL
print("a script's own output")
@ogc.jit
def vague(graph: ogc.Graph, amount): return amount
@ogc.jit
def tolls(graph: ogc.Graph, cars: npt.NDArray[np.int32], home: ogc.Vertex, scale=0.5, cap=None):
    return sum(cars[e] * w * TOLL * scale for _, _, w, e in graph.out_edges(home, numbers=True))
if __name__ == "__main__":
    raise SystemExit("not to be run")
"""


def test_ogc_opt_reads_annotations(tmp_path, monkeypatch, capsys):
    from ogc.tools.opt import main

    monkeypatch.setitem(sys.modules, "constants", None)
    monkeypatch.delitem(sys.modules, "constants")
    (tmp_path / "constants.py").write_text("TOLL = 4711")
    (path := tmp_path / "tolls.py").write_text(ANNOTATED)
    assert main([str(path), "--type", "graph=double"]) == 0
    printed = capsys.readouterr().out
    tolls = module_of(path, ANNOTATED).tolls
    capsys.readouterr()
    assert (
        printed.strip() == tolls.ir(ogc.Graph.from_edges([0], [1], [0.5]), np.int32([1]), 0).strip()
    )
    (saved := tmp_path / "tolls.mlir").write_text(printed)
    assert main([str(saved), "--lower-to-llvm", "-t", "llvm"]) == 0
    assert "define void" in capsys.readouterr().out
    for options, words in (
        (["--function", "vague"], "tolls.py:5:29: 'amount' needs an annotation"),
        (["--function", "toll"], "did you mean 'tolls'"),
        (["--type", "grph=double"], "did you mean 'graph'"),
    ):
        assert main([str(path), *options]) == 1
        assert words in capsys.readouterr().err


def test_every_queue_operation_has_a_documented_spelling():
    other_spellings = {
        "dequeue_ready_set",
        "finishedNode",
        "finishedVertex",
        "get_current_priority",
    }
    assert set(QUEUE_METHODS.values()) == METHODS.keys() - other_spellings
    page = pydoc.render_doc(ogc.Queue, renderer=pydoc.plaintext)
    for name in QUEUE_METHODS:
        assert f"{name}(self" in page and getattr(ogc.Queue, name).__doc__


LOOPS = """import resource, numpy as np, ogc
@ogc.jit
def made(n):
    array = np.ones(n)
    return array, n
@ogc.jit
def work(graph, turns):
    n, rank = graph.num_vertices, np.zeros(graph.num_vertices)
    for turn in range(turns):
        new, size = made(n)
        queue = ogc.Queue(new, 0)
        order = np.arange(n)
        if turn % 2:
            continue
        own = np.full(n, rank[0] + order.copy().sum() / size + queue.pop_vertex())
        rank = own
    return rank[0]
graph = ogc.Graph.from_edges([0], [1], num_vertices=2**19)
work(graph, 2)
before = resource.getrusage(0).ru_maxrss
print(work(graph, 100) / 50, (resource.getrusage(0).ru_maxrss - before) // 4096)
"""


def test_a_loop_frees_what_it_makes(tmp_path):
    (script := tmp_path / "script.py").write_text(LOOPS)
    mean, arrays = subprocess.check_output([sys.executable, script], cwd=Path(tmp_path)).split()
    assert float(mean) == (2**19 - 1) / 2 and int(arrays) < 10
