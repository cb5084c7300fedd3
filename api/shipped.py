"""Running the programs in `apps/`."""

from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from typing import Any

from ..frontend.plan import Plan
from ..frontend.source import Source
from ..graphs import Graph
from .executable import Executable, Stats
from .schedules import ScheduleLike, plan_for

_NO_PLAN = Plan()
_NO_SHAPE = _NO_PLAN.shape()
_loaded: dict[tuple[object, ...], Executable] = {}


@cache
def source_of(app: str) -> Source:
    package = (__package__ or "").rpartition(".")[0]
    return Source(f"{app}.gt", (files(f"{package}.apps") / f"{app}.gt").read_text("utf-8"))


def run_app(
    app: str,
    entry: str,
    *values: Any,
    types: Mapping[str, str],
    schedule: ScheduleLike,
    threads: int | None,
    output: bytearray | None = None,
) -> tuple[list[Any], Stats]:
    """`types` rebinds the program's `type` names."""
    source = source_of(app)
    plan = _NO_PLAN if schedule is None else plan_for(source, schedule)
    key = (app, _NO_SHAPE if schedule is None else plan.shape(), *types.items())
    if key not in _loaded:
        _loaded.setdefault(key, Executable(source, plan, types))
    return _loaded[key].call(entry, values, plan, threads=threads, output=output)


def expect_graph(graph: object) -> None:
    if not isinstance(graph, Graph):
        raise TypeError(
            f"expected an ogc.Graph, not {type(graph).__name__}; make one with ogc.load or with "
            "Graph.from_edges, from_csr, from_scipy or from_networkx"
        )
