"""What the constructs of the language cost, each against another way to the same answer.

usage: python benchmarks/language.py FOLDER
"""

import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from measuring import APPS, Workload, better_of_two, interleaved, table
from scipy.sparse import csr_array
from scipy.sparse.csgraph import minimum_spanning_tree

import ogc

EXAMPLES = APPS.parent / "examples"
LAZY = ogc.Schedule(priority_update="lazy")
SEARCH = """
    element Vertex end element Edge end
    const dist : vector{Vertex}(int) = INT_MAX;
    const reached : vector{Vertex}(bool);
    const pq : priority_queue{Vertex}(int);
    func mark(v : Vertex) reached[v] = true; end
    func relax[cost : vector{Edge}(int)](src : Vertex, dst : Vertex, w : int, e : Edge)
        pq.updatePriorityMin(dst, dist[src] + %s);
    end
    export func run(graph : edgeset{Edge}(Vertex, Vertex, int), cost : vector{Edge}(int),
                    source : Vertex) -> distances : vector{Vertex}(int)
        dist[source] = 0;
        pq = new priority_queue{Vertex}(int)(true, "lower_first", dist, source);
        while not pq.finished()
            var ready = pq.dequeueReadySet();
            %s
            graph.from(ready).applyUpdatePriority(relax[cost]);
            delete ready;
        end
        return dist;
    end"""


class Job(NamedTuple):
    name: str
    run: Callable[[int], Any]
    other_name: str
    other: Callable[[int], Any]


def _jobs(graph: ogc.Graph) -> Iterator[Job]:
    edges = graph.to_pandas()
    weights = edges["weight"].to_numpy(np.int32)

    def search(term: str, step: str = "", schedule: Any = None) -> Callable[[int], Any]:
        program: Any = ogc.compile(SEARCH % (term, step), schedule=schedule)
        return lambda source: program.run(graph, weights, source)

    def cores(schedule: Any) -> Callable[[int], Any]:
        program = ogc.compile(EXAMPLES / "weighted_cores.gt", schedule=schedule)
        return lambda _: program.weighted_cores(graph)

    yield Job("SSSP by an edge vector", search("cost[e]"), "by the weights", search("w"))
    step = "ready.apply(mark);"
    yield Job("SSSP that marks its ready set", search("w", step), "lazy", search("w", step, LAZY))
    yield Job("weighted cores", cores(None), "lazy", cores(LAZY))
    prim = ogc.compile(EXAMPLES / "prim.gt", types={"Weight": "int"}).prim
    ends = edges["source"].to_numpy(np.int32), edges["target"].to_numpy(np.int32)
    matrix = csr_array((weights.astype(float), ends), (graph.num_vertices,) * 2)
    yield Job(
        "Prim",
        lambda _: weights[prim(graph)].sum(),
        "SciPy's spanning tree",
        lambda _: minimum_spanning_tree(matrix).sum(),
    )


def _rows(folder: Path, name: str) -> Iterator[list[object]]:
    work = Workload.read(folder, name)
    for job in _jobs(work.graph):
        contenders = {
            key: lambda query, run=run: better_of_two(lambda: run(query[0]))
            for key, run in (("ogc", job.run), ("other", job.other))
        }
        seconds = interleaved(contenders, work.queries[:3], np.array_equal)
        ours, theirs = (float(np.median(each)) for each in seconds.values())
        yield [job.name, name, ours, f"{job.other_name} {theirs:.3g} ({theirs / ours:.1f}x)"]


if __name__ == "__main__":
    rows = [
        row for name in ("new-york", "road", "social") for row in _rows(Path(sys.argv[1]), name)
    ]
    print(table(["job", "graph", "seconds", "the other way"], rows))
