"""Jobs of many searches: against the peers, with and without lanes, and under a cap on memory.

ogc's time is one whole call on a graph that was just loaded, with the code already compiled.
"""

import argparse
import sys
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

import numpy as np
from centrality_peers import Peers, Roughly
from libraries import matrix_of
from measuring import APPS, Contender, Workload, interleaved, table, timed
from processes import matrix_apart
from scipy.sparse.csgraph import dijkstra

import ogc

THREADS, TARGETS = 2, 1000
NO_LANES = ogc.Schedule(lanes=0)
SNAP = {"ca-GrQc": "ca-GrQc.txt", "Enron": "email-Enron.txt.gz"}
CAP = 10**9


class Case(NamedTuple):
    job: str
    graph: str
    sources: int | None = None
    """How many are drawn. None stands for every vertex."""
    limit: int | None = None

    @property
    def title(self) -> list[str]:
        within = f" within {self.limit:,}" if self.limit else ""
        sources = f" from {self.sources:,} sources" if self.sources else ""
        targets = f" to {TARGETS:,} targets" if self.job == "matrix" else ""
        return [self.job + within + sources + targets, f"`{self.graph}`"]


WITH_PEERS = [
    Case("betweenness", "city"),
    Case("closeness", "city"),
    Case("betweenness", "ca-GrQc"),
    Case("closeness", "ca-GrQc"),
    Case("accessibility", "new-york", limit=20_000),
    Case("matrix", "new-york", 1000),
]
WITH_LANES = [
    *WITH_PEERS,
    Case("widest", "city"),
    Case("betweenness", "Enron", 1000),
    Case("closeness", "Enron", 4000),
    Case("accessibility", "Enron", limit=2),
    Case("matrix", "Enron", 4000),
    Case("betweenness", "social", 8),
    Case("closeness", "social", 32),
    Case("accessibility", "social", 64, limit=20),
    Case("matrix", "social", 32),
]
SPARSE = [Case("sparse matrix", "new-york", 20_000, limit=5000)]


@cache
def _all_widest(schedule: ogc.Schedule | None) -> Any:
    return ogc.compile(APPS.parent / "examples/all_widest.gt", schedule=schedule).all_widest


class Trial:
    """A case with its file, and with sources and targets drawn from the vertices with an edge."""

    def __init__(self, case: Case, args: argparse.Namespace) -> None:
        self.case, self.args, self.turns = case, args, range(args.repeats)
        is_snap = case.graph in SNAP
        self.path = args.snap / SNAP[case.graph] if is_snap else args.folder / f"{case.graph}.wsg"
        self.load: Callable[[], ogc.Graph] = lambda: (
            ogc.load(self.path, directed=False) if is_snap else ogc.load(self.path)
        )
        self.graph, rng = self.load(), np.random.default_rng(0)
        linked = self.graph.labels[ogc.kcore(self.graph).cores > 0]
        self.sources = rng.choice(linked, case.sources, replace=False) if case.sources else None
        self.targets = rng.choice(linked, TARGETS, replace=False)

    def _run(self, graph: ogc.Graph, limit: int | None, schedule: Any) -> np.ndarray:
        sources = self.sources
        how: dict[str, Any] = {"limit": limit, "schedule": schedule, "threads": THREADS}
        match self.case.job:
            case "widest":
                return _all_widest(schedule)(graph, threads=THREADS)
            case "matrix":
                return ogc.distance_matrix(graph, sources, self.targets, **how)
            case "accessibility":
                amounts = np.ones(graph.num_vertices)
                return ogc.accessibility(graph, amounts, sources=sources, **how).scores
            case centrality:
                return getattr(ogc, centrality)(graph, sources, **how).scores

    def ours(self, schedule: ogc.Schedule | None = None) -> Contender:
        self._run(self.graph, 0, schedule)  # compiles

        def contend(_: object) -> tuple[float, np.ndarray]:
            fresh = self.load()
            return timed(lambda: self._run(fresh, self.case.limit, schedule))

        return contend

    def medians(self, contenders: dict[str, Contender]) -> dict[str, float]:
        seconds = interleaved(contenders, self.turns, _agree)
        return {name: median(times) for name, times in seconds.items()}


def _agree(ours: np.ndarray, theirs: np.ndarray | Roughly) -> bool:
    if isinstance(theirs, Roughly):
        return np.abs(ours - theirs.scores).sum() <= theirs.share * ours.sum()
    # Sums of floats depend on their order. Whole numbers below 10^11 must be equal.
    return ours.shape == theirs.shape and np.allclose(ours, theirs, rtol=1e-11, atol=0)


def _against_pandarm(trial: Trial) -> tuple[dict[str, float], str]:
    build, query, precompute = Peers(trial.graph, THREADS).pandarm(trial.case.limit or 0)
    ours = trial.ours()
    seconds = trial.medians({"ogc": ours, "pandarm": query})
    # Last and once, since every later query reads what it stores.
    storing, (reading, counts) = timed(precompute)[0], query(None)
    if not _agree(ours(None)[1], counts):
        raise SystemExit("pandarm and ogc disagree after precompute")
    return seconds, (
        f", after a build of {build:.3g}; or {storing:.3g} for its `precompute`,"
        f" and then {reading:.3g} a query"
    )


def _released(trial: Trial) -> Contender:
    sources, targets = np.asarray(trial.sources).tolist(), trial.targets.tolist()
    return lambda _: matrix_apart(
        trial.path, sources, trial.args.released, targets=targets, threads=THREADS
    )[:2]


def _peers_row(trial: Trial) -> list[object]:
    job, remark = trial.case.job, ""
    if job == "accessibility":
        seconds, remark = _against_pandarm(trial)
    elif job == "matrix":
        seconds = trial.medians(
            {"ogc": trial.ours(ogc.Schedule()), "the earlier ogc": _released(trial)}
        )
    else:
        seconds = trial.medians({"ogc": trial.ours()} | Peers(trial.graph, THREADS).contenders(job))
    ours = seconds.pop("ogc")
    fastest_first = sorted(seconds.items(), key=lambda peer: peer[1])
    cells = (f"{name} {time:.3g} ({time / ours:.1f}x)" for name, time in fastest_first)
    return [ours, "; ".join(cells) + remark]


def _lanes_row(trial: Trial) -> list[object]:
    """With any schedule, a matrix builds no hierarchy."""
    both = {"default": trial.ours(ogc.Schedule()), "off": trial.ours(NO_LANES)}
    default, off = trial.medians(both).values()
    return [default, off, f"{off / default:.2f}"]


def _sparse_row(trial: Trial) -> list[object]:
    sources, limit = np.asarray(trial.sources), trial.case.limit
    how: dict[str, Any] = {"limit": limit, "threads": THREADS}
    runs = [
        matrix_apart(trial.path, sources.tolist(), cap=CAP, sparse=True, **how) for _ in trial.turns
    ]
    # SciPy's rows are dense, so it checks a sample, and closeness the sums of all.
    sample, totals = slice(None, None, 200), ogc.closeness(trial.graph, sources, **how).total
    edges = matrix_of(Workload.read(trial.args.folder, trial.case.graph))
    rows = dijkstra(edges, indices=sources[sample], limit=limit)
    for run in runs:
        some = run.matrix[sample].tocoo()
        is_right = some.nnz == np.isfinite(rows).sum() and _agree(rows[some.coords], some.data)
        if not (is_right and _agree(totals, run.matrix.sum(axis=1))):
            raise SystemExit("the sparse matrix is wrong")
    peaks = max(run.resident_bytes for run in runs), max(run.mapped_bytes for run in runs)
    seconds = median(run.seconds for run in runs)
    return [seconds, runs[0].matrix.nnz, *(f"{peak / 1e6:.0f} MB" for peak in peaks)]


TABLES: dict[str, tuple[list[Case], Callable[[Trial], list[object]], list[str]]] = {
    "peers": (WITH_PEERS, _peers_row, ["ogc", "peers: seconds (times ogc's)"]),
    "lanes": (WITH_LANES, _lanes_row, ["default", "`lanes=0`", "gain"]),
    "sparse": (SPARSE, _sparse_row, ["seconds", "entries", "peak memory", "peak address space"]),
}


def _tables(args: argparse.Namespace) -> Iterator[str]:
    for name in args.tables:
        cases, measure, columns = TABLES[name]
        header, rows = ["job", "graph", *columns], []
        for case in cases:
            if case.job.removeprefix("sparse ") not in args.jobs or case.graph not in args.graphs:
                continue
            if (name, case.job) == ("peers", "matrix") and not args.released:
                print("The matrix has no peer without --released.", file=sys.stderr)
                continue
            rows.append([*case.title, *measure(Trial(case, args))])
            print(table(header, rows).splitlines()[-1], file=sys.stderr, flush=True)
        if rows:
            yield table(header, rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds city.wsg, new-york.wsg and social.wsg")
    parser.add_argument("snap", type=Path, help=f"holds {' and '.join(SNAP.values())}")
    parser.add_argument("--released", metavar="PYTHON", help="of an environment with an older ogc")
    parser.add_argument("--repeats", type=int, default=3)
    for option, names in {
        "--tables": list(TABLES),
        "--jobs": sorted({case.job for case in WITH_LANES}),
        "--graphs": sorted({case.graph for case in WITH_LANES}),
    }.items():
        parser.add_argument(option, nargs="+", choices=names, default=names, help="default: all")
    print("", *_tables(parser.parse_args()), sep="\n")


if __name__ == "__main__":
    main()
