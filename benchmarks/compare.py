"""ogc against its peers on the six algorithms, as a table and a chart.

ogc runs with no schedule, and its time is the whole Python call up to the result. Each binary gets
the best delta of a sweep, and reports its own time, without loading. For both, the better of two
trials in a row counts.
"""

import argparse
import statistics
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from binaries import BINARIES, Binary
from chart import Row, draw
from libraries import Libraries
from measuring import Contender, Workload, better_of_two, interleaved, table, timed

import ogc

JOBS: dict[str, Callable[..., Any]] = {
    "SSSP": lambda graph, source, _, **how: ogc.sssp(graph, source, **how).distances,
    "wBFS": lambda graph, source, _, **how: ogc.wbfs(graph, source, **how).distances,
    "PPSP": lambda graph, *ends, **how: ogc.ppsp(graph, *ends, **how).distance,
    "A*": lambda graph, *ends, **how: ogc.astar(graph, *ends, **how).distance,
    "k-core": lambda graph, *_, **how: ogc.kcore(graph, **how).cores,
    "set cover": lambda graph, *_, **how: ogc.set_cover(graph, **how).sets,
}
REFERENCE = {
    "road": ["SSSP", "PPSP", "A*", "k-core", "set cover"],
    "social": ["SSSP", "PPSP", "k-core", "set cover"],
    "social-logn": ["wBFS"],
}
_WITHOUT_QUERY = ("k-core", "set cover")
_RUNS_WITHOUT_QUERY = 5
_CALLS_THAT_PREPARE = 2


def _agree(ours: Any, theirs: Any) -> bool:
    if isinstance(ours, np.ndarray) and not isinstance(theirs, np.ndarray):
        ours = int(ours[np.isfinite(ours)].astype(np.int64).sum())
    return np.array_equal(ours, theirs)


def _at_best_delta(binary: Binary, path: Path, workload: Workload, threads: int) -> Contender:
    if "{delta}" not in binary.arguments:
        return binary.contender(path, workload, 0, threads)
    guess = int(ogc.sssp(workload.graph, 0, limit=0).stats.schedule.delta or 1)
    deltas = sorted({max(1, int(guess * 2.0**power)) for power in range(-3, 3)})
    swept = {str(delta): binary.contender(path, workload, delta, threads) for delta in deltas}
    seconds = interleaved(swept, workload.queries[:2], _agree)
    best = min(seconds, key=lambda delta: sum(seconds[delta]))
    print(f"{workload.stem.name}: {path.name} takes delta {best}", flush=True)
    return swept[best]


def _cover_check(libraries: Libraries, sizes: dict[str, int]) -> Callable[[Any, Any], bool]:
    """Covers may differ, so ogc's is checked to be one, and the sizes are reported."""

    def check(ours: np.ndarray, theirs: Any) -> bool:
        sizes.update({"ogc": len(ours)} if theirs is ours else {"GraphIt": theirs})
        covered = np.zeros(libraries.count, bool)
        covered[libraries.matrix[ours].indices] = True
        return bool(covered[libraries.matrix.indices].all())

    return check


def _first_calls(job: str, workload: Workload, threads: int) -> float:
    """The seconds that a fresh graph adds to its first calls, once the code is compiled."""
    calls = workload.queries[:_CALLS_THAT_PREPARE]

    def run(graph: ogc.Graph) -> float:
        return timed(lambda: [JOBS[job](graph, *query, threads=threads) for query in calls])[0]

    run(workload.graph)
    fresh = Workload.read(workload.stem.parent, workload.stem.name).graph
    return max(run(fresh) - run(fresh), 0.0)


def _measure(
    job: str, workload: Workload, libraries: Libraries, args: argparse.Namespace
) -> Iterator[Row]:
    def ours(job: str) -> Contender:
        graph, threads = workload.graph, args.threads
        return lambda query: better_of_two(lambda: JOBS[job](graph, *query, threads=threads))

    def whole_search(query: tuple[int, int]) -> tuple[float, Any]:
        seconds, distances = ours("SSSP")(query)
        return seconds, distances[query[1]]

    contenders = {"ogc": ours(job)}
    if job == "PPSP":
        contenders["ogc SSSP"] = whole_search
    elif job == "A*":
        contenders["ogc PPSP"] = ours("PPSP")
    for key, binary in BINARIES.items():
        if job in binary.jobs and (path := vars(args)[key.replace("-", "_")]):
            contenders[binary.name] = _at_best_delta(binary, path, workload, args.threads)
    if args.patience:
        contenders |= libraries.contenders(job)

    preparation, sizes = _first_calls(job, workload, args.threads), dict[str, int]()
    queries = workload.queries[: _RUNS_WITHOUT_QUERY if job in _WITHOUT_QUERY else None]
    agree = _cover_check(libraries, sizes) if job == "set cover" else _agree
    seconds = interleaved(contenders, queries, agree, args.patience or float("inf"))
    for name, times in seconds.items():
        median = statistics.median(times)
        ratio = median / statistics.median(seconds["ogc"][: len(times)])
        prepared = preparation if name == "ogc" else None
        yield Row(
            job, workload.stem.name, name, median, ratio, len(times), prepared, sizes.get(name)
        )


def _as_table(rows: list[Row]) -> str:
    header = ("job", "graph", "ogc", "preparation", "peers: seconds (times ogc's)")
    return table(
        header,
        (
            [
                *(ours.job, ours.graph, _cell(ours, ours), f"{ours.preparation:.2f}"),
                "; ".join(_cell(row, ours) for row in rows if row[:2] == ours[:2] and row != ours),
            ]
            for ours in rows
            if ours.contender == "ogc"
        ),
    )


def _cell(row: Row, ours: Row) -> str:
    text = f"{row.seconds:.3g}"
    if row != ours:
        fewer = f", {row.runs} of {ours.runs} runs" if row.runs < ours.runs else ""
        text = f"{row.contender} {text} ({row.ratio:.1f}x{fewer})"
    return text if row.sets is None else f"{text}, {row.sets:,} sets"


def _plan(words: list[str]) -> Mapping[str, list[str]]:
    plan = {word.partition(":")[0]: word.partition(":")[2].split(",") for word in words}
    if unknown := {job for jobs in plan.values() for job in jobs} - set(JOBS):
        raise SystemExit(f"unknown job {min(unknown)!r}; the jobs are {', '.join(JOBS)}")
    return plan or REFERENCE


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds NAME.wsg and NAME.queries")
    parser.add_argument("rows", nargs="*", metavar="NAME:JOB,JOB", help="default: the reference")
    for key, binary in BINARIES.items():
        parser.add_argument(f"--{key}", type=Path, metavar="PATH", help=f"{binary.name}'s program")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument(
        "--patience", type=float, default=15, help="seconds for each peer on a row; 0: no libraries"
    )
    parser.add_argument("-o", type=Path, default=Path("speed"), help="writes O.md and O.png")
    args = parser.parse_args()
    rows: list[Row] = []
    for name, jobs in _plan(args.rows).items():
        workload = Workload.read(args.folder, name)
        libraries = Libraries(workload, args.threads)
        for job in jobs:
            rows += _measure(job, workload, libraries, args)
            print(_as_table(rows).splitlines()[-1], flush=True)
    args.o.with_suffix(".md").write_text(_as_table(rows))
    draw(rows, args.o.with_suffix(".png"))


if __name__ == "__main__":
    main()
