"""Each shipped algorithm against a serial reference, on generated graphs, schedules and threads."""

import itertools
import math
import random
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from ogc.runtime import execute
from support import STRATEGIES, all_schedules
from trust import reference
from trust.generated import SERIAL_BELOW, SOAK, THREADS, edge_lists, examples, with_numbers

import ogc

# The type of the weights, the heaviest of them, and their unit.
WEIGHTS = [(np.int32, 100, 1), (np.float64, 1000, 0.125), (np.int64, 1000, 2**33)]


def check_search(search):
    def check(draw, edges, dtype, options):
        sources = draw(st.lists(st.integers(0, edges.n - 1), min_size=1, max_size=3))
        expected = reference.distances(edges.rows(), sources)
        limit = draw(st.none() | st.sampled_from(expected))
        within = [d if limit is None or d <= limit else math.inf for d in expected]
        graph = edges.graph(dtype)
        for _ in range(2):  # the second search prepares the graph
            assert search(graph, sources, limit=limit, **options).distances.tolist() == within

    return check


def check_route(search):
    def check(draw, edges, dtype, options):
        source, target = (draw(st.integers(0, edges.n - 1)) for _ in range(2))
        expected = reference.distances(edges.rows(), [source])[target]
        weights = {(src, dst): weight for src, dst, weight in edges.arcs}
        coords = np.random.default_rng(source).integers(0, 20, (edges.n, 2))
        graph = edges.graph(dtype, coords)
        for _ in range(2):
            route = search(graph, source, target, **options)
            assert route.distance == expected
            if expected < math.inf:
                assert (route.path[0], route.path[-1]) == (source, target)
                assert sum(weights[step] for step in itertools.pairwise(route.path)) == expected

    return check


def check_cores(draw, edges, dtype, options):
    assert ogc.kcore(edges.graph(dtype), **options).cores.tolist() == reference.cores(edges.rows())


def check_cover(draw, edges, dtype, options):
    """Many covers are right, so this checks what is promised of one."""
    sets = [{dst for dst, _ in row} for row in edges.rows()]
    costs = np.random.default_rng(edges.n).integers(0, 9, edges.n) if edges.directed else None
    chosen = ogc.set_cover(sets, costs=costs, **options).sets.tolist()
    holders = Counter(element for s in chosen for element in sets[s])
    assert set(holders) == set().union(*sets)
    assert all(any(holders[element] == 1 for element in sets[s]) for s in chosen)
    assert chosen == ogc.set_cover(sets, costs=costs, **{**options, "threads": 1}).sets.tolist()


SEARCH = ("delta", "adapt", "window", "pull")
APPS = {
    "sssp": (check_search(ogc.sssp), STRATEGIES[:3], SEARCH),
    "wbfs": (check_search(ogc.wbfs), STRATEGIES[:3], SEARCH[2:]),
    "ppsp": (check_route(ogc.ppsp), STRATEGIES[:3], SEARCH),
    "astar": (check_route(ogc.astar), STRATEGIES[:3], SEARCH),
    "kcore": (check_cores, STRATEGIES, ("rescan",)),
    "set_cover": (check_cover, ["lazy"], ()),
}


def compiled_forms():
    """Compiling takes far longer than a case, so many cases share the code of one schedule."""
    rng = random.Random(0)
    for app, (_, strategies, own_numbers) in APPS.items():
        schedules = all_schedules(strategies)
        chosen = rng.sample(schedules, 12) if SOAK else schedules[2:3]
        for i, schedule in enumerate(chosen):
            numbers = (*own_numbers, "prefetch", "vectorize")
            code = {name: 0 if i and rng.random() < 0.25 else 2 for name in numbers}
            code |= {"num_buckets": 2, "fusion_threshold": 2, "recycle": i % 2}
            code |= {name: value for name, value in vars(schedule).items() if value}
            if not code.get("delta"):
                code.pop("delta", None)
            yield pytest.param(app, code, WEIGHTS[i % 3], id=f"{app}-{i}")


@pytest.mark.parametrize(("app", "code", "weights"), list(compiled_forms()))
def test_app(app, code, weights, monkeypatch, tally):
    dtype, heaviest, unit = weights

    @examples(quick=60, soak=1200)
    @given(edge_lists(heaviest, unit), with_numbers(code), THREADS, SERIAL_BELOW, st.data())
    def agrees(edges, settings, threads, serial_below, data):
        monkeypatch.setattr(execute, "SERIAL_BELOW", serial_below)
        options = {"schedule": ogc.Schedule(**settings), "threads": threads}
        APPS[app][0](data.draw, edges, dtype, options)
        tally["generated cases"] += 1

    agrees()
