"""The paper's three comparisons: fusion, eager against lazy, and ordered against unordered."""

import argparse
import statistics
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from measuring import APPS, Contender, Workload, interleaved, table, timed

import ogc


def compare(workload: Workload, queries: int, threads: int) -> list[list[object]]:
    graph, rounds = workload.graph, dict[str, int]()

    def ordered(name: str, run: Callable[..., Any], strategy: str) -> Contender:
        def contender(source: int) -> tuple[float, Any]:
            schedule = ogc.Schedule(priority_update=strategy)
            seconds, result = timed(lambda: run(source, schedule=schedule, threads=threads))
            rounds.setdefault(name, result.stats.rounds)
            return seconds, result.cores if name.startswith("k-core") else result.distances

        return contender

    bellman_ford, peeling = (
        ogc.compile(APPS / f"{app}.gt") for app in ("bellman_ford", "kcore_unordered")
    )

    def unordered_sssp(source: int) -> tuple[float, Any]:
        seconds, (held, _) = timed(lambda: bellman_ford.sssp(graph, source, threads=threads))
        return seconds, np.where(held == 2**31 - 1, np.inf, held)

    strategies = ("eager_with_fusion", "eager_no_fusion", "lazy", "lazy_constant_sum")
    jobs: list[tuple[str, Callable[..., Any], tuple[str, ...], Contender]] = [
        (
            "SSSP",
            lambda source, **how: ogc.sssp(graph, source, **how),
            strategies[:3],
            unordered_sssp,
        ),
        (
            "k-core",
            lambda _, **how: ogc.kcore(graph, **how),
            strategies,
            lambda _: timed(lambda: peeling.kcore(graph, threads=threads)),
        ),
    ]
    rows, sources = [], [source for source, _ in workload.queries[:queries]]
    for job, run, legal, unordered in jobs:
        contenders = {f"{job} {name}": ordered(f"{job} {name}", run, name) for name in legal}
        for compile_first in contenders.values():
            compile_first(sources[0])
        runs = interleaved({**contenders, f"{job} unordered": unordered}, sources, np.array_equal)
        seconds = {name: statistics.median(times) for name, times in runs.items()}
        best = min(seconds.values())
        rows += [
            [workload.stem.name, *name.split(), rounds.get(name, ""), time, f"{time / best:.2f}"]
            for name, time in seconds.items()
        ]
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds NAME.wsg and NAME.queries")
    parser.add_argument("--graphs", nargs="+", default=["road", "social"], metavar="NAME")
    parser.add_argument("--queries", type=int, default=3)
    parser.add_argument("--threads", type=int, default=2)
    args = parser.parse_args()
    workloads = (Workload.read(args.folder, name) for name in args.graphs)
    rows = [row for workload in workloads for row in compare(workload, args.queries, args.threads)]
    print(table(("graph", "job", "strategy", "rounds", "seconds", "times the best"), rows))


if __name__ == "__main__":
    main()
