"""What `contract` costs, when that pays, and what it does to graphs that are not like roads."""

import math
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

import numpy as np
from measuring import Contender, better_of_two, interleaved

import ogc

THREADS = 2
PLAIN = ogc.Schedule()
"""Given any schedule, `distance_matrix` and `routes` do not contract by themselves."""
Load = Callable[[], ogc.Graph]
"""Makes the graph anew, with nothing prepared. It can be pickled."""

_SEARCHES, _PAIRS, _TARGETS = 10, 200, 1000
_SCRIPT = """
import ctypes, gc, pathlib, pickle, re, sys, time
import ogc
def resident(field):
    status = pathlib.Path("/proc/self/status").read_text()
    return 1024 * int(re.search(field + r":\\s+(\\d+)", status)[1])
load, tiny, threads = pickle.load(sys.stdin.buffer)
ogc.contract(tiny, threads=threads)  # compiles
graph = load()
# What loading has freed must not be used again unseen, nor its peak be taken for the build's.
gc.collect()
sys.modules.get("pyarrow") and sys.modules["pyarrow"].default_memory_pool().release_unused()
ctypes.CDLL(None).malloc_trim(0)
pathlib.Path("/proc/self/clear_refs").write_text("5")
before, start = resident("VmRSS"), time.perf_counter()
built = ogc.contract(graph, threads=threads)
print(time.perf_counter() - start, resident("VmHWM") - before)
"""


class Build(NamedTuple):
    seconds: float
    extra_bytes: float
    """The peak of resident memory, over that with the graph loaded. It includes the result."""


def _builds_apart(loads: list[Load], is_weighted: bool, repeats: int) -> list[Build]:
    """Medians. The graphs take turns, and each build has a process of its own."""
    grid = np.arange(32 * 32).reshape(32, 32)
    src, dst = np.append(grid[1:], grid[:, 1:]), np.append(grid[:-1], grid[:, :-1])
    weights = (1 + src % 7).astype(np.int32) if is_weighted else None
    tiny = ogc.Graph.from_edges(src, dst, weights, directed=False)

    def run(load: Load) -> list[float]:
        request = pickle.dumps((load, tiny, THREADS))
        printed = subprocess.check_output([sys.executable, "-c", _SCRIPT], input=request)
        return [float(word) for word in printed.split()]

    runs = [[run(load) for load in loads] for _ in range(repeats)]
    return [Build(*medians) for medians in np.median(runs, axis=0).tolist()]


def _array_bytes(graph: ogc.Graph, is_weighted: bool) -> int:
    """Of an undirected graph whose offsets, targets and weights have 32 bits. Labels are extra."""
    return 4 * (graph.num_vertices + 1) + 2 * graph.num_edges * (8 if is_weighted else 4)


def _before_and_after(
    load: Load, rows: int, repeats: int, unaided: ogc.Schedule | None
) -> dict[str, tuple[float, float]]:
    """The median seconds of one query of each kind, on the plain graph and on the contracted.

    `unaided` is the schedule of `routes` and of the matrix on the plain graph.
    """
    plain, built, rng = load(), ogc.contract(load(), threads=THREADS), np.random.default_rng(0)
    linked = plain.labels[ogc.kcore(load()).cores > 0]
    sources, targets = rng.choice(linked, (2, _TARGETS))
    pairs = list(zip(sources[:_PAIRS].tolist(), targets[:_PAIRS].tolist(), strict=True))

    def sssp(graph: ogc.Graph) -> Any:
        return [ogc.sssp(graph, s, threads=THREADS).distances for s, _ in pairs[:_SEARCHES]]

    def ppsp(graph: ogc.Graph) -> Any:
        return [ogc.ppsp(graph, *pair, threads=THREADS).distance for pair in pairs]

    def routes(graph: ogc.Graph) -> Any:
        schedule = unaided if graph is plain else None
        return ogc.routes(graph, sources, targets, schedule=schedule, threads=THREADS).distances

    def matrix(graph: ogc.Graph) -> Any:
        how: dict[str, Any] = {"schedule": unaided if graph is plain else None, "threads": THREADS}
        return ogc.distance_matrix(graph, sources[:rows], targets, **how)

    def medians(job: Callable[[ogc.Graph], Any], count: int) -> tuple[float, float]:
        contenders: dict[str, Contender] = {
            f"{job.__name__} before": lambda _: better_of_two(partial(job, plain)),
            f"{job.__name__} after": lambda _: better_of_two(partial(job, built)),
        }
        before, after = interleaved(contenders, range(repeats), np.array_equal).values()
        return median(before) / count, median(after) / count

    return {
        "`sssp`": medians(sssp, _SEARCHES),
        "`ppsp`": medians(ppsp, _PAIRS),
        "a pair of `routes`": medians(routes, len(sources)),
        f"a row of a {rows:,} x {_TARGETS:,} matrix": medians(matrix, rows),
    }


def _micro(seconds: float) -> str:
    return f"{seconds * 1e6:,.{0 if seconds >= 1e-4 else 1}f} µs"


def break_even(path: Path, repeats: int) -> Iterator[list[object]]:
    load = partial(ogc.load, path)
    queries = _before_and_after(load, 1000, repeats, PLAIN)
    (build,) = _builds_apart([load], True, repeats)
    for name, (before, after) in queries.items():
        count = math.ceil(build.seconds / (before - after)) if after < before else "never"
        yield [name, _micro(before), _micro(after), build.seconds, count]


def growth(paths: list[Path], repeats: int) -> Iterator[list[object]]:
    builds = _builds_apart([partial(ogc.load, path) for path in paths], True, repeats)
    for path, build in zip(paths, builds, strict=True):
        ratios = (f"{this / first:.1f}" for this, first in zip(build, builds[0], strict=True))
        yield [f"`{path.stem}`", build.seconds, f"{build.extra_bytes / 1e6:,.0f} MB", *ratios]


def unlike_roads(name: str, load: Load, is_weighted: bool, repeats: int) -> Iterator[list[object]]:
    queries = _before_and_after(load, 64, repeats, None)
    (build,), size = _builds_apart([load], is_weighted, repeats), _array_bytes(load(), is_weighted)
    searches = f"{build.seconds / queries['`sssp`'][0]:,.0f} searches"
    yield [name, "time of `contract`", "", f"{build.seconds:.3g} s", searches]
    memory = (f"{count / 1e6:,.1f} MB" for count in (size, build.extra_bytes))
    yield [name, "its arrays; peak extra memory", *memory, f"{build.extra_bytes / size:.2f}"]
    for query, (before, after) in queries.items():
        yield [name, query, _micro(before), _micro(after), f"{after / before:.2f}"]
