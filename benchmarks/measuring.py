"""What the benchmarks share: the graphs with their queries, interleaved timing, and tables."""

import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np

import ogc

T = TypeVar("T")
APPS = Path(__file__).parents[1] / "apps"
Contender = Callable[[Any], tuple[float, Any]]
"""From a query to the seconds that it took, and the answer."""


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


def better_of_two(run: Callable[[], T]) -> tuple[float, T]:
    return min((timed(run) for _ in range(2)), key=lambda trial: trial[0])


def interleaved(
    contenders: Mapping[str, Contender],
    queries: Sequence[Any],
    agree: Callable[[Any, Any], bool],
    patience: float = float("inf"),
) -> dict[str, list[float]]:
    """The seconds of each on each query. All take turns, and must agree with the first.

    One that has used up `patience` seconds sits out the remaining queries.
    """
    names, seconds = list(contenders), {name: list[float]() for name in contenders}
    for turn, query in enumerate(queries):
        answers = {}
        for name in names[turn % len(names) :] + names[: turn % len(names)]:
            if name == names[0] or sum(seconds[name]) < patience:
                elapsed, answers[name] = contenders[name](query)
                seconds[name].append(elapsed)
        for name, answer in answers.items():
            if not agree(answers[names[0]], answer):
                raise SystemExit(f"{name} and {names[0]} disagree on {query}")
    return seconds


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
