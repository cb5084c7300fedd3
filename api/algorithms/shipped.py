"""Running the programs in `apps/`."""

import os
from functools import cache
from typing import Any

from ...frontend.includes import shipped_folder, with_includes
from ...frontend.plan import Plan
from ...frontend.source import Source
from ...graphs import Graph, as_graph
from ...graphs.interop import not_a_graph
from ...runtime.locks import compiling
from ..running.executable import Executable
from ..running.recipes import Recipe
from ..running.schedules import ScheduleLike, plan_for
from ..running.stats import Stats

Aliases = tuple[tuple[str, str], ...]
"""Rebinds a program's `type` names."""

_loaded: dict[tuple[object, ...], Executable] = {}


@cache
def source_of(app: str) -> Source:
    name, folder = f"{app}.gt", shipped_folder()
    return with_includes(Source(name, Source.read(os.path.join(folder, name)).text), folder)


@cache
def own_plan_of(app: str) -> Plan:
    return plan_for(source_of(app), None)


def run_app(
    app: str,
    entry: str,
    *values: Any,
    types: Aliases,
    schedule: ScheduleLike | Plan,
    threads: int | None,
) -> tuple[list[Any], Stats]:
    plan = own_plan_of(app) if schedule is None else plan_for(source_of(app), schedule)
    key = (app, entry, plan.shape, types)
    if (executable := _loaded.get(key)) is None:
        with compiling:  # searches that start side by side would each compile
            recipe = Recipe(source_of(app), plan, dict(types), only_entry=entry)
            executable = _loaded[key] = _loaded.get(key) or Executable(recipe)
    return executable.call(entry, values, plan, threads=threads)


def expect_graph(given: object) -> Graph:
    """A matrix is converted, on each call."""
    if (graph := as_graph(given)) is None:
        raise TypeError(f"expected an ogc.Graph, not {not_a_graph(given)}")
    return graph
