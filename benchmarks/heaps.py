"""A heap against buckets, for searches of several sizes in a par_for.

python benchmarks/heaps.py new-york.wsg
"""

import argparse
import statistics
import time

import numpy as np

import ogc

PROGRAM = """
include "searches.gt";
export func run_all(graph : Graph, sources : list{Vertex}, limit : Distance) -> reached : int64
    par_for source in sources
        var dist : Distances = largest(Distance);
        dist[source] = 0;
        var pq = new priority_queue{Vertex}(Distance)(COARSEN, "lower_first", dist, source);
        while not pq.finished()
            relax_next_bucket(graph, dist, pq, limit);
        end
        reached += pq.getReached().size();
    end
end
"""
QUEUES = {
    "heap": ("false", "heap"),
    "a bucket for each priority": ("false", "eager_with_fusion"),
    "wide buckets": ("true", "eager_with_fusion"),
}
SEARCHES = ((100_000, 1500), (20_000, 5000), (2000, 20_000), (8, 10**9))
"""How many, and their limit."""
REPEATS = 5


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graph")
    graph = ogc.load(parser.parse_args().graph)
    programs = [
        ogc.compile(
            PROGRAM.replace("COARSEN", coarsen),
            schedule=ogc.Schedule(priority_update=strategy, lanes=0),
            types={"Distance": "double"},
        )
        for coarsen, strategy in QUEUES.values()
    ]
    print(f"| vertices reached | {' | '.join(QUEUES)} |\n|{'---|' * (len(QUEUES) + 1)}")
    for count, limit in SEARCHES:
        sources = np.sort(np.random.default_rng(0).integers(0, graph.num_vertices, count))
        seconds, answers = [list[float]() for _ in programs], set[int]()
        for _ in range(REPEATS):
            for program, times in zip(programs, seconds, strict=True):
                start = time.perf_counter()
                answers.add(program.run_all(graph, sources, limit, threads=1))
                times.append(time.perf_counter() - start)
        (reached,) = answers
        cells = (f"{statistics.median(times) / reached * 1e9:.0f}" for times in seconds)
        print(f"| {reached / count:,.0f} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
