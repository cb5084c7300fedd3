"""Running the programs in `apps/`."""

from functools import cache
from importlib.resources import files
from typing import Any

from ...frontend.plan import Plan
from ...frontend.source import Source
from ...graphs import Graph
from ...runtime.locks import compiling
from ..running.executable import Executable
from ..running.recipes import Recipe
from ..running.schedules import ScheduleLike, plan_for
from ..running.stats import Stats

Aliases = tuple[tuple[str, str], ...]
"""Rebinds a program's `type` names and flags."""

_NO_PLAN = Plan()
_loaded: dict[tuple[object, ...], Executable] = {}


@cache
def source_of(app: str) -> Source:
    package = (__package__ or "").partition(".")[0]
    return Source(f"{app}.gt", (files(f"{package}.apps") / f"{app}.gt").read_text("utf-8"))


def run_app(
    app: str,
    entry: str,
    *values: Any,
    types: Aliases,
    schedule: ScheduleLike | Plan,
    threads: int | None,
    output: bytearray | None = None,
) -> tuple[list[Any], Stats]:
    plan = _NO_PLAN if schedule is None else plan_for(source_of(app), schedule)
    key = (app, entry, plan.shape, types)
    if (executable := _loaded.get(key)) is None:
        with compiling:  # searches that start side by side would each compile
            recipe = Recipe(source_of(app), plan, dict(types), only_entry=entry)
            executable = _loaded[key] = _loaded.get(key) or Executable(recipe)
    return executable.call(entry, values, plan, threads=threads, output=output)


def expect_graph(graph: object) -> None:
    if not isinstance(graph, Graph):
        raise TypeError(
            f"expected an ogc.Graph, not {type(graph).__name__}; make one with ogc.load or with "
            "Graph.from_edges, from_csr, from_scipy or from_networkx"
        )
