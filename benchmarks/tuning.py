"""The default and the tuned schedule, against the best of an exhaustive grid."""

import argparse
import itertools
import math
import statistics
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from measuring import Contender, Workload, interleaved, table, timed
from ogc.runtime.cancelling import Cancelled, cancel_after  # pyright: ignore[reportMissingImports]

import ogc

Run = Callable[[int, ogc.Schedule | None], tuple[np.ndarray, Any]]
CASES = [
    *(f"sssp:{name}" for name in ("road", "social", "ny", "enron", "grid", "heavy")),
    *(f"kcore:{name}" for name in ("social", "ny")),
]
PARALLELIZATIONS = (
    "serial",
    *(f"{how}-vertex-parallel" for how in ("static", "dynamic", "edge-aware-dynamic")),
)
FINALISTS, TURNS = 6, 20


def _generated(name: str) -> Workload:
    """A grid with unit weights, or a random graph with Pareto weights that have no mean."""
    rng = np.random.default_rng(0)
    if name == "grid":
        ids = np.arange(10**6).reshape(1000, 1000)
        src = np.concatenate([ids[:-1].ravel(), ids[:, :-1].ravel()])
        dst, weights = np.concatenate([ids[1:].ravel(), ids[:, 1:].ravel()]), None
    else:
        src, dst = rng.integers(0, 500_000, (2, 2_000_000))
        weights = rng.pareto(0.8, len(src))
    graph = ogc.Graph.from_edges(src, dst, weights, directed=False)
    return Workload(Path(name), graph, rng.choice(src, (10, 2)).tolist())


def _grid(job: str, default: ogc.Schedule) -> Iterator[ogc.Schedule]:
    lazy = ["lazy", "lazy_constant_sum"] if job == "kcore" else ["lazy"]
    loops = [
        *itertools.product(["eager_with_fusion", "eager_no_fusion"], ["SparsePush"]),
        *itertools.product(lazy, ["SparsePush", "SparsePush-DensePull", "DensePull"]),
    ]
    numbers: list[dict[str, Any]] = [{"rescan": rescan} for rescan in (0, 2, 4, 16, 64, 256)]
    if job == "sssp":
        deltas = [(default.delta or 1) * 2.0**step for step in range(-4, 7)]
        if isinstance(default.delta, int):
            deltas = [int(delta) for delta in deltas if delta >= 1]
        windows = {round((default.window or 0) * factor) for factor in (0.5, 1, 2)}
        numbers = [{"delta": d, "window": w} for w in sorted(windows) for d in deltas]
    codes = [
        ogc.Schedule(priority_update=strategy, direction=direction, parallelization=how)
        for (strategy, direction), how in itertools.product(loops, PARALLELIZATIONS)
        if direction == "SparsePush" or how == "dynamic-vertex-parallel"
    ]
    codes += [ogc.Schedule(prefetch=0), ogc.Schedule(vectorize=0)]
    return (replace(code, **given) for code in codes for given in numbers)


def _relative_time(run: Run, source: int, schedule: ogc.Schedule) -> float:
    usual = timed(lambda: run(source, None))[0]
    seconds: list[float] = []
    for _ in range(4):  # the first runs may compile, or prepare the graph
        try:
            with cancel_after(1.5 * usual + 0.002):
                seconds.append(timed(lambda: run(source, schedule))[0])
        except Cancelled as cancelled:
            if cancelled.seconds > usual:
                break
        if len(seconds) == 2:
            break
    return min(seconds, default=math.inf) / usual


def _row(job: str, workload: Workload, threads: int) -> list[object]:
    graph, sources = workload.graph, [source for source, _ in workload.queries]

    def run(source: int, schedule: ogc.Schedule | None) -> tuple[np.ndarray, Any]:
        if job == "kcore":
            return (
                cores := ogc.kcore(graph, schedule=schedule, threads=threads)
            ).cores, cores.stats
        paths = ogc.sssp(graph, source, schedule=schedule, threads=threads)
        return paths.distances, paths.stats

    def under(schedule: ogc.Schedule | None) -> Contender:
        def contender(source: int) -> tuple[float, Any]:
            run(source, schedule)  # so that the caches are alike for all
            seconds, (answer, _) = timed(lambda: run(source, schedule))
            return seconds, answer

        return contender

    default = [run(sources[0], None)[1].schedule for _ in range(2)][-1]
    grid = sorted(_grid(job, default), key=lambda each: _relative_time(run, sources[0], each))
    spent, tuning = timed(lambda: ogc.tune(job, graph, threads=threads))
    schedules = {"default": None, "tuned": tuning.schedule}
    schedules |= {repr(each): each for each in grid[:FINALISTS]}
    queries = list(itertools.islice(itertools.cycle(sources), TURNS))
    seconds = interleaved({k: under(v) for k, v in schedules.items()}, queries, np.array_equal)
    relative = {
        name: statistics.median(np.divide(times, seconds["default"]))
        for name, times in seconds.items()
    }
    best = min(list(relative)[2:], key=relative.__getitem__)
    print(
        f"{job} on {workload.stem.name}: the grid has {best}, the tuner {tuning.schedule!r}",
        flush=True,
    )
    ratios = (f"{relative[name] / relative[best]:.2f}" for name in ("default", "tuned"))
    best_seconds = statistics.median(seconds[best])
    return [
        job,
        workload.stem.name,
        len(grid),
        best_seconds,
        *ratios,
        len(tuning.trials),
        round(spent),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds NAME.wsg and NAME.queries")
    parser.add_argument("cases", nargs="*", default=CASES, metavar="JOB:NAME")
    parser.add_argument("--threads", type=int, default=2)
    args = parser.parse_args()
    rows = []
    for job, name in (case.split(":") for case in args.cases):
        is_generated = name in ("grid", "heavy")
        workload = _generated(name) if is_generated else Workload.read(args.folder, name)
        rows.append(_row(job, workload, args.threads))
        print(rows[-1], flush=True)
    header = (
        "job",
        "graph",
        "schedules",
        "best, seconds",
        "default",
        "tuned",
        "trials",
        "tuning, seconds",
    )
    print(table(header, rows))


if __name__ == "__main__":
    main()
