"""What the benchmarks share: the reference graphs, interleaved timing, and tables."""

import statistics
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np

import ogc

T = TypeVar("T")
APPS = Path(__file__).parents[1] / "apps"


class Workload(NamedTuple):
    """NAME.wsg, NAME.queries with a source and a target a line, and perhaps latlon in NAME.npz."""

    stem: Path
    graph: ogc.Graph
    queries: list[tuple[int, int]]

    @staticmethod
    def read(folder: Path, name: str) -> "Workload":
        stem, coords = folder / name, None
        if (arrays := stem.with_suffix(".npz")).exists():
            coords = np.load(arrays).get("latlon")
        queries = np.loadtxt(stem.with_suffix(".queries"), dtype=int, ndmin=2).tolist()
        return Workload(stem, ogc.load(stem.with_suffix(".wsg"), coords=coords), queries)


def timed(run: Callable[[], T]) -> tuple[float, T]:
    start = time.perf_counter()
    result = run()
    return time.perf_counter() - start, result


def interleaved(
    contenders: Mapping[str, Callable[[Any], tuple[float, Any]]],
    queries: Sequence[Any],
    agree: Callable[[Any, Any], bool],
) -> dict[str, float]:
    """The median seconds of each. All take turns on each query, and must agree with the first."""
    names, seconds = list(contenders), {name: list[float]() for name in contenders}
    for turn, query in enumerate(queries):
        answers = {}
        for name in names[turn % len(names) :] + names[: turn % len(names)]:
            elapsed, answers[name] = contenders[name](query)
            seconds[name].append(elapsed)
        for name, answer in answers.items():
            if not agree(answers[names[0]], answer):
                raise SystemExit(f"{name} and {names[0]} disagree on {query}")
    return {name: statistics.median(times) for name, times in seconds.items()}


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    def cell(value: object) -> str:
        return (
            f"{value:.3g}"
            if isinstance(value, float)
            else f"{value:,}"
            if isinstance(value, int)
            else str(value)
        )

    lines = [header, ["---"] * len(header), *([cell(value) for value in row] for row in rows)]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)
