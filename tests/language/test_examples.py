"""The ordered examples under every strategy, direction and parallelization."""

import itertools
import math
import os
from pathlib import Path

import numpy as np
import pytest
from language.support import INT_MAX, INT_MIN, THREADS, best_first, sample
from support import DIRECTIONS, PARALLELIZATIONS, STRATEGIES

import ogc

EXAMPLES = Path(__file__).parents[2] / "examples"
EAGER_PULLS = set(itertools.product(STRATEGIES[:2], DIRECTIONS[1:]))


def legal_programs(name, *illegal_strategies, **knobs):
    """Checks on the way that exactly the illegal schedules are refused.

    The parallelizations come in turns, and only `make soak` has each with each.
    """
    every = list(itertools.product(STRATEGIES, DIRECTIONS, PARALLELIZATIONS))
    turns = [every[4 * i + (i + len(name)) % 4] for i in range(len(every) // 4)]
    for strategy, direction, parallel in every if os.environ.get("OGC_SOAK") else turns:
        schedule = ogc.Schedule(
            priority_update=strategy, direction=direction, parallelization=parallel, **knobs
        )
        if strategy in illegal_strategies or (strategy, direction) in EAGER_PULLS:
            with pytest.raises(ogc.CompileError, match=f"{strategy} is illegal for 's1'") as caught:
                ogc.compile(EXAMPLES / name, schedule=schedule)
            assert caught.value.line > 0
        else:
            yield ogc.compile(EXAMPLES / name, schedule=schedule)


def test_widest():
    given = sample(weights=lambda rng, m: rng.integers(-20, 200, m))
    expected = best_first(given, {0: INT_MAX}, min, INT_MIN, -1)
    for program in legal_programs("widest.gt", "lazy_constant_sum", delta=7):
        for threads in THREADS:
            assert program.widest(given.graph, 0, threads=threads).tolist() == expected


@pytest.mark.parametrize("schedule", [None, ogc.Schedule(lanes=0)], ids=["default", "no lanes"])
def test_all_widest(schedule):
    """Some sums need more than 32 bits, and some vertices are out of reach."""
    given = sample(150, 400, weights=lambda rng, m: rng.integers(-20, 200, m) * 10**7)
    expected = []
    for source in range(given.n):
        widths = best_first(given, {source: INT_MAX}, min, None, -1)
        expected.append(sum(w for v, w in enumerate(widths) if v != source and w is not None))
    program = ogc.compile(EXAMPLES / "all_widest.gt", schedule=schedule)
    for threads in THREADS:
        assert program.all_widest(given.graph, threads=threads).tolist() == expected


def test_reliable():
    given = sample(weights=lambda rng, m: rng.random(m) / 4)
    expected = best_first(given, {0: 0.0}, lambda p, w: 1 - (1 - p) * (1 - w), math.inf)
    for program in legal_programs("reliable.gt", "lazy_constant_sum", delta=0.03):
        for threads in THREADS:
            assert program.reliable(given.graph, 0, threads=threads).tolist() == expected


def spread(given, needed, days):
    reached = {v for v in range(given.n) if needed[v] == 0}
    fresh, day = reached, 0
    while fresh and day < days:
        heard = np.bincount([d for s, d, _ in given.edges if s in reached], minlength=given.n)
        fresh = set(np.flatnonzero(heard >= needed).tolist()) - reached
        reached, day = reached | fresh, day + 1
    return sorted(reached), day


def test_cascade():
    given = sample()
    needed = np.random.default_rng(1).choice(5, given.n, p=[0.04, 0.26, 0.3, 0.2, 0.2])
    expected = {days: spread(given, needed, days) for days in (0, 3, 1000)}
    assert 3 < expected[1000][1] < 1000
    for program in legal_programs("cascade.gt", "eager_with_fusion"):
        for threads, days in itertools.product(THREADS, expected):
            reached, day = program.cascade(given.graph, needed, days, threads=threads)
            assert (reached.tolist(), day) == expected[days]
