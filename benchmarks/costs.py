"""The costs besides a long search: small calls, short queries, compiling, and memory."""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import timeit
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from libraries import matrix_of
from measuring import Workload, table
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

import ogc

FIRST_CALL = """
import time, ogc
graph, start = ogc.Graph.from_edges([0], [1], [1]), time.perf_counter()
ogc.sssp(graph, 0)
print(time.perf_counter() - start)
"""
FIRST_COMPILATION = """
import sys, time, ogc
compile, start = ogc.compile, time.perf_counter()
compile(sys.argv[1])
print(time.perf_counter() - start)
"""
WIDEST = Path(__file__).parents[1] / "examples" / "widest.gt"
QUERIES = """
import sys, ogc
graph = ogc.load(sys.argv[1])
for source in sys.argv[2:]:
    ogc.sssp(graph, int(source)).distances
"""
DIVIDING = """
element Vertex end
element Edge end
export func divide(g : edgeset{Edge}(Vertex, Vertex), by : int) -> shares : vector{Vertex}(int)
    shares = g.getOutDegrees();
    shares[0] = 1 / by;
end
"""


def _median_times(calls: dict[str, Callable[[], Any]], repeats: int) -> list[tuple[str, str]]:
    rounds = [[timeit.timeit(call, number=repeats) for call in calls.values()] for _ in range(7)]
    medians = np.median(rounds[2:], axis=0) / repeats
    return [(name, f"{time * 1e6:,.0f} µs") for name, time in zip(calls, medians, strict=True)]


def small_calls() -> list[tuple[str, str]]:
    sources = np.arange(10)
    matrix = csr_array((sources + 1.0, (sources, (sources + 1) % 10)))
    graph = ogc.Graph.from_scipy(matrix.astype(int))
    calls = {
        "ten vertices: SciPy's `dijkstra`": lambda: dijkstra(matrix, indices=0),
        "ten vertices: `sssp`": lambda: ogc.sssp(graph, 0).distances,
        "ten vertices: `ppsp`": lambda: ogc.ppsp(graph, 0, 5).distance,
        "ten vertices: `kcore`": lambda: ogc.kcore(graph).cores,
    }
    return _median_times(calls, 1000)


def short_queries(workload: Workload) -> list[tuple[str, str]]:
    graph, matrix = workload.graph, matrix_of(workload)
    pairs = [(s, int(matrix.indices[matrix.indptr[s]])) for s, _ in workload.queries]

    def median_of(run: Callable[[int, int], Any]) -> str:
        times = [min(timeit.repeat(lambda p=p: run(*p), number=1, repeat=2)) for p in pairs]
        return f"{statistics.median(times) * 1e6:,.0f} µs"

    name = workload.stem.name
    return [
        (
            f"`{name}`: `ppsp` to a neighbour",
            median_of(lambda s, t: ogc.ppsp(graph, s, t).distance),
        ),
        (f"`{name}`: `sssp`", median_of(lambda s, _: ogc.sssp(graph, s).distances)),
    ]


def compiling() -> list[tuple[str, str]]:
    """Each in a process of its own, with a cache that starts empty."""
    scripts = {
        "first `sssp` ever": FIRST_CALL,
        "first `sssp` of a later process": FIRST_CALL,
        "compiling `widest.gt`": FIRST_COMPILATION,
    }
    times: dict[str, list[float]] = {name: [] for name in scripts}
    for _ in range(7):
        with tempfile.TemporaryDirectory() as cache:
            variables = os.environ | {"OGC_CACHE_DIR": cache}
            for name, script in scripts.items():
                command = [sys.executable, "-c", script, WIDEST]
                times[name].append(float(subprocess.check_output(command, env=variables)))
    return [(name, f"{statistics.median(each):.2f} s") for name, each in times.items()]


def _peak(*command: object) -> str:
    child = subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        raise SystemExit(f"{command[0]} failed")
    return f"{usage.ru_maxrss // 1024} MiB"


def memory(stem: Path, gapbs: Path | None) -> list[tuple[str, str]]:
    file, sources = stem.with_suffix(".wsg"), np.loadtxt(stem.with_suffix(".queries"), int)[:, 0]
    what = f"`{stem.name}`: peak memory of ten searches"
    rows = [(f"{what}, ogc", _peak(sys.executable, "-c", QUERIES, file, *sources))]
    return rows + ([(f"{what}, GAPBS", _peak(gapbs, "-f", file, "-n", 10))] if gapbs else [])


def _resident_kib() -> int:
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") >> 10


def growth() -> list[tuple[str, str]]:
    src, dst, weights = np.random.default_rng(0).integers(0, 2000, (3, 8000))
    graph, program = ogc.Graph.from_edges(src, dst, weights), ogc.compile(DIVIDING)

    def fail() -> None:
        with suppress(ogc.ExecutionError):
            program.divide(graph, 0)

    calls = {
        "searches": lambda: ogc.sssp(graph, 0).distances,
        "calls that fail": fail,
        "compilations that hit the cache": lambda: ogc.compile(DIVIDING),
    }
    rows = []
    for name, call in calls.items():
        timeit.timeit(call, "gc.enable()", number=500)
        before = _resident_kib()
        timeit.timeit(call, "gc.enable()", number=10_000)
        rows.append((f"growth of memory over 10,000 {name}", f"{_resident_kib() - before:,} KiB"))
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds road and social as .wsg and .queries")
    parser.add_argument("--gapbs", type=Path, metavar="PATH", help="the sssp program of GAPBS")
    args = parser.parse_args()
    # A child's peak starts at its parent's size, so memory is measured while this process is small.
    rows = [*small_calls(), *compiling(), *memory(args.folder / "social", args.gapbs), *growth()]
    print(table(("what", "cost"), [*rows, *short_queries(Workload.read(args.folder, "road"))]))


if __name__ == "__main__":
    main()
