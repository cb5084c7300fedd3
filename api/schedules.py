"""The forms in which a caller can give a schedule, and the numbers that ogc picks without one."""

import math
import os
from weakref import WeakKeyDictionary

import numpy as np

from ..frontend.lexer import split_schedule, tokenize
from ..frontend.plan import Plan, parse_plan
from ..frontend.schedule import Schedule
from ..frontend.source import Source
from ..graphs import Adjacency

ScheduleLike = Schedule | str | os.PathLike[str] | None

DEFAULT_KNOBS = {"fusion_threshold": 1000, "num_buckets": 1024}
_SAMPLED_EDGES = 1024
_deltas: WeakKeyDictionary[Adjacency, float] = WeakKeyDictionary()


def as_source(given: str | os.PathLike[str], name: str, marks_of_text: tuple[str, ...]) -> Source:
    """A string is the text itself if it looks like text and names no file."""
    if not isinstance(given, str | os.PathLike):
        raise TypeError(f"expected a path or text, not {type(given).__name__}")
    if isinstance(given, str) and (not given or any(mark in given for mark in marks_of_text)):
        if not os.path.isfile(given):
            return Source.decode(name, given.encode(errors="replace"))
    return Source.read(given)


def plan_for(source: Source, schedule: ScheduleLike) -> Plan:
    """A given schedule replaces the program's own."""
    if schedule is None:
        return (
            parse_plan(split_schedule(tokenize(source))[1]) if "schedule" in source.text else Plan()
        )
    if isinstance(schedule, Schedule):
        return Plan.of(schedule)
    return parse_plan(tokenize(as_source(schedule, "<schedule>", ("\n", "->", "schedule:"))))


def default_delta(arcs: Adjacency) -> float:
    """A power of two, from the typical weight and the degree at the end of a typical edge.

    A wide bucket saves rounds but wastes work on vertices that improve later, and the waste grows
    with the degree. The median keeps a few huge weights from mattering.
    """
    if (known := _deltas.get(arcs)) is None:
        known = _deltas[arcs] = _estimate_delta(arcs) if arcs.num_arcs else 1.0
    return known


def _estimate_delta(arcs: Adjacency) -> float:
    count = min(arcs.num_arcs, _SAMPLED_EDGES)
    golden = (np.arange(count) * 0.6180339887498949) % 1  # evenly spread, in step with no pattern
    sample = (golden * arcs.num_arcs).astype(np.int64)
    ends = arcs.targets[sample]
    degree = max(float(np.mean(arcs.offsets[ends + 1] - arcs.offsets[ends])), 2.0)
    weights = np.ones(1) if arcs.weights is None else np.abs(arcs.weights[sample].astype(float))
    weights = np.sort(weights[weights > 0])
    typical = float(weights[len(weights) // 2]) if len(weights) else 1.0
    exponent = math.log2(typical) + math.log2(max(64 / degree, 4) / degree)
    return 2.0 ** round(max(-1000, min(exponent, 1000)))
