"""What each optimization contributes: the time without it, as a multiple of the time with all."""

import argparse
import statistics
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from compare import JOBS
from measuring import APPS, Contender, Workload, better_of_two, interleaved, table

import ogc

WITHOUT: dict[str, dict[str, Any]] = {
    "prefetch": {"prefetch": 0},
    "vectors": {"vectorize": 0},
    "fusion": {"priority_update": "eager_no_fusion"},
    "window": {"window": 0},
    "pull": {"pull": 0},
    "rescans": {"rescan": 0},
    "recycling": {"recycle": 0},
}
WITHOUT["all"] = {name: value for off in WITHOUT.values() for name, value in off.items()}
ROWS = {
    "road": ["SSSP", "PPSP", "k-core"],
    "social": ["SSSP", "PPSP", "k-core", "widest.gt"],
    "social-logn": ["wBFS"],
    "enron": ["SSSP"],
}


@cache
def _widest(schedule: ogc.Schedule | None) -> Any:
    return ogc.compile(APPS.parent / "examples/widest.gt", schedule=schedule).widest


def _run_widest(graph: ogc.Graph, source: int, _: int, schedule: Any, threads: int) -> np.ndarray:
    return _widest(schedule)(graph, source, threads=threads)


def _row(job: str, workload: Workload, queries: int, threads: int) -> list[object]:
    run: Callable[..., Any] = JOBS.get(job, _run_widest)

    def under(schedule: ogc.Schedule | None) -> Contender:
        def contender(query: tuple[int, int]) -> tuple[float, Any]:
            return better_of_two(
                lambda: run(workload.graph, *query, schedule=schedule, threads=threads)
            )

        for query in workload.queries[:2]:  # compiles, and prepares the graph
            contender(query)
        return contender

    contenders = {"": under(None)} | {k: under(ogc.Schedule(**off)) for k, off in WITHOUT.items()}
    seconds = interleaved(contenders, workload.queries[:queries], np.array_equal)
    base, *others = map(statistics.median, seconds.values())
    return [job, workload.stem.name, base, *(f"{time / base:.1f}" for time in others)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds NAME.wsg and NAME.queries")
    parser.add_argument("--queries", type=int, default=10)
    parser.add_argument("--threads", type=int, default=2)
    args = parser.parse_args()
    rows = []
    for name, jobs in ROWS.items():
        workload = Workload.read(args.folder, name)
        rows += [_row(job, workload, args.queries, args.threads) for job in jobs]
    print(table(("job", "graph", "seconds", *WITHOUT), rows))


if __name__ == "__main__":
    main()
