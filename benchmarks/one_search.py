"""One search at a time, on one thread and on two, against an earlier ogc.

Both run in processes of their own, and take turns. Of three trials in a row the best counts.
"""

import argparse
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from statistics import geometric_mean, median
from typing import IO, Any, cast

import numpy as np
from measuring import APPS, Contender, interleaved, table
from scipy.spatial import Delaunay

import ogc

_SERVER = """
import functools, pickle, sys, time
from llvmlite import binding
if sys.argv[2] == "True":
    features = binding.get_host_cpu_features()
    features.update((name, False) for name in features if "512" in name)
    binding.get_host_cpu_features = lambda: features
import ogc
load = functools.lru_cache(1)(ogc.load)
widest = functools.cache(lambda: ogc.compile(open(sys.argv[1]).read()).widest)
JOBS = {
    "SSSP": lambda *given, **how: ogc.sssp(*given, **how).distances,
    "wBFS": lambda *given, **how: ogc.wbfs(*given, **how).distances,
    "widest.gt": lambda *given, **how: widest()(*given, **how),
}
while sys.stdin.buffer.peek():
    job, path, source, threads = pickle.load(sys.stdin.buffer)
    graph, trials = load(path), []
    for _ in range(3):
        start = time.perf_counter()
        answer = JOBS[job](graph, source, threads=threads)
        trials.append(time.perf_counter() - start)
    time.sleep(0.005)  # until its threads have stopped spinning
    pickle.dump((min(trials), float(answer[answer < 2**62].sum(dtype=float))), sys.stdout.buffer)
    sys.stdout.flush()
"""
_MEAN_OF = ("new-york", "road", "Enron", "mesh", "grid")
_ROWS = [
    *(("SSSP", name) for name in (*_MEAN_OF, "social", "random", "spread", "star", "path")),
    ("wBFS", "social-logn"),
    *(("widest.gt", name) for name in (*_MEAN_OF, "social")),
]
_SMALL, _TURNS_IF_SMALL = ("new-york", "Enron", "path"), 4


def _weighted(tails: np.ndarray, heads: np.ndarray) -> ogc.Graph:
    weights = np.random.default_rng(0).integers(1, 1000, len(tails), np.int32)
    return ogc.Graph.from_edges(tails, heads, weights, directed=False)


def _mesh() -> ogc.Graph:
    points = np.random.default_rng(0).random((1_000_000, 2))
    corners = Delaunay(points).simplices
    tails, heads = corners.ravel(), np.roll(corners, 1, axis=1).ravel()
    lengths = np.hypot(*(points[tails] - points[heads]).T) * 1e6 + 1
    return ogc.Graph.from_edges(tails, heads, lengths.astype(np.int32), directed=False)


def _grid() -> ogc.Graph:
    cells = np.arange(1500**2).reshape(1500, 1500)
    tails, heads = (np.append(cells[part], cells.T[part]) for part in (np.s_[1:], np.s_[:-1]))
    return _weighted(tails, heads)


def _spread() -> ogc.Graph:
    draw = np.random.default_rng(1)
    weights = (10 ** draw.uniform(0, 6, 2_000_000)).astype(np.int32)
    tails, heads = np.arange(len(weights)) % 500_000, draw.integers(500_000, size=len(weights))
    return ogc.Graph.from_edges(tails, heads, weights, directed=False)


def _enron(path: Path) -> ogc.Graph:
    tails, heads = np.loadtxt(path, dtype=int).T
    return _weighted(tails[tails < heads], heads[tails < heads])


def _sources(stem: Path, count: int) -> list[int]:
    """Those of the graph's queries; the star's centre; or else some in the largest component."""
    if stem.with_suffix(".queries").exists():
        return np.resize(np.loadtxt(stem.with_suffix(".queries"), dtype=int)[:, 0], count).tolist()
    among = {"star": 1, "Enron": 1000}.get(stem.name, 250_000)
    return np.random.default_rng(0).integers(among, size=count).tolist()


def _served(python: str, without_avx512: bool) -> Callable[..., tuple[float, Any]]:
    command = [python, "-I", "-c", _SERVER, APPS.parent / "examples/widest.gt", str(without_avx512)]
    server = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    requests, answers = cast(IO[bytes], server.stdin), cast(IO[bytes], server.stdout)

    def ask(*request: object) -> tuple[float, Any]:
        pickle.dump(request, requests)
        requests.flush()
        return pickle.load(answers)

    return ask


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds NAME.wsg and NAME.queries")
    parser.add_argument("enron", type=Path, help="SNAP's email-Enron.txt.gz")
    parser.add_argument("--released", required=True, metavar="PYTHON", help="has the earlier ogc")
    parser.add_argument("--queries", type=int, default=10)
    parser.add_argument("--without-avx512", action="store_true", help="as most CPUs are")
    args = parser.parse_args()
    makers: dict[str, Callable[[], ogc.Graph]] = {
        "Enron": lambda: _enron(args.enron),
        "mesh": _mesh,
        "grid": _grid,
        "random": lambda: _weighted(
            *np.random.default_rng(1).integers(500_000, size=(2, 4 * 10**6))
        ),
        "spread": _spread,
        "star": lambda: _weighted(np.zeros(10**7, int), np.arange(1, 10**7 + 1)),
        "path": lambda: _weighted(np.arange(299_999), np.arange(1, 300_000)),
    }
    pythons = {"ogc": sys.executable, "earlier": args.released}
    servers = {who: _served(python, args.without_avx512) for who, python in pythons.items()}
    rows, gains = list[list[Any]](), {1: list[float](), 2: list[float]()}
    with tempfile.TemporaryDirectory() as scratch:
        for job, name in _ROWS:
            stem = (Path(scratch) if name in makers else args.folder) / name
            if not (path := stem.with_suffix(".wsg")).exists():
                makers[name]().save(path)
            count = args.queries * (_TURNS_IF_SMALL if name in _SMALL else 1)
            sources = _sources(stem, 3 if name == "star" else count)

            def contender(ask: Any, threads: int, job: str = job, path: Path = path) -> Contender:
                return lambda source: ask(job, str(path), source, threads)

            contenders = {
                f"{who} {threads}": contender(ask, threads)
                for threads in gains
                for who, ask in servers.items()
            }
            seconds = interleaved(contenders, sources, lambda one, other: one == other)
            rows.append([job, f"`{name}`"])
            for threads, all_gains in gains.items():
                ours, earlier = (median(seconds[f"{who} {threads}"]) for who in servers)
                rows[-1] += [ours, f"{earlier / ours:.2f}"]
                all_gains += [earlier / ours] * (job == "SSSP" and name in _MEAN_OF)
            print(rows[-1], flush=True)
    print(table(("job", "graph", "one thread", "gain", "two threads", "gain"), rows))
    print(
        "geometric means of the first five:", *(f"{geometric_mean(g):.2f}" for g in gains.values())
    )


if __name__ == "__main__":
    main()
