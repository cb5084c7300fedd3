"""What Hypothesis draws for a case: a graph, a schedule's numbers, and the threads."""

import os
import random
from typing import NamedTuple

import numpy as np
from hypothesis import HealthCheck, given, seed, settings
from hypothesis import strategies as st
from support import PARALLELIZATIONS

import ogc

SOAK = bool(os.environ.get("OGC_SOAK"))

THREADS = st.sampled_from([2, 1, 3, 5, 16])
SERIAL_BELOW = st.sampled_from([0, 0, 0, 8, 64, 512])


def examples(quick, soak):
    return settings(
        max_examples=soak if SOAK else quick,
        derandomize=not SOAK,
        database=None,
        deadline=None,
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
    )


def samples(strategy, count, number):
    """Distinct values, for what is too slow to compile anew for each case."""
    drawn = {}

    @seed(number)
    @examples(10 * count, 10 * count)
    @given(strategy)
    def collect(value):
        drawn[repr(value)] = value

    collect()
    return random.Random(number).sample(list(drawn.values()), min(count, len(drawn)))


class Edges(NamedTuple):
    n: int
    arcs: list
    """Pairs of vertices, each with a weight. Loops may be among them."""
    directed: bool
    multigraph: bool = False
    """Without this, the pairs are distinct."""

    def table(self):
        """Each edge once. An undirected multigraph may name either end first."""
        once = [arc for arc in self.arcs if self.directed or arc[0] <= arc[1]]
        if self.directed or not self.multigraph:
            return once
        return [(v, u, w) if i % 2 else (u, v, w) for i, (u, v, w) in enumerate(once)]

    def numbered(self):
        """The arcs, each with the number of its edge."""
        table = self.table() if self.multigraph else sorted(self.table())
        arcs = [(*row, e) for e, row in enumerate(table)]
        return arcs + [(v, u, w, e) for u, v, w, e in arcs if not self.directed and u != v]

    def graph(self, dtype, coords=None):
        src, dst, weights = ([row[i] for row in self.table()] for i in range(3))
        return ogc.Graph.from_edges(
            np.array(src, int),
            np.array(dst, int),
            np.array(weights, dtype),
            num_vertices=self.n,
            directed=self.directed,
            coords=coords,
            multigraph=self.multigraph,
        )

    def rows(self):
        rows = [[] for _ in range(self.n)]
        for src, dst, weight in self.arcs:
            rows[src].append((dst, weight))
        return rows


def _ends(shape, n, rng):
    ids = np.arange(n)
    if shape == "grid":
        return np.tile(ids, 2), np.concatenate([ids + 1, ids + int(n**0.5)]) % n
    if shape == "chain":
        return ids[:-1], ids[1:]
    if shape == "clique":
        return np.divmod(np.arange(min(n, 24) ** 2), min(n, 24))
    arcs, skew = {"sparse": (n, 1), "even": (4 * n, 1), "hubs": (5 * n, 4)}[shape]
    return (rng.random((2, arcs)) ** skew * n).astype(int)


def _weights(kind, count, heaviest, rng):
    if kind == "equal":
        return np.full(count, rng.choice([0, 1, 1, 3, heaviest]))
    if kind == "two scales":
        return np.where(rng.random(count) < 0.1, heaviest, rng.integers(0, 4, count))
    return rng.integers(0, (2 if kind == "ties" else heaviest) + 1, count)


@st.composite
def edge_lists(draw, heaviest, unit=1, multigraph=False):
    """Tiny graphs are drawn edge by edge, so that they shrink, and larger ones from a seed."""
    shape = draw(st.sampled_from(["tiny", "even", "hubs", "grid", "sparse", "chain", "clique"]))
    if shape == "tiny":
        n = draw(st.integers(1, 8))
        vertices = st.integers(0, n - 1)
        arcs = draw(st.lists(st.tuples(vertices, vertices, st.integers(0, heaviest)), max_size=16))
    else:
        n = draw(st.sampled_from([9, 17, 40, 65, 130, 270]))
        rng = np.random.default_rng(draw(st.integers(0, 2**32)))
        src, dst = _ends(shape, n, rng)
        kind = draw(st.sampled_from(["uniform", "ties", "equal", "two scales"]))
        columns = src, dst, _weights(kind, len(src), heaviest, rng)
        arcs = zip(*(column.tolist() for column in columns), strict=True)
    directed, weights = draw(st.booleans()), {}
    if multigraph:
        arcs = [(src, dst, weight * unit) for src, dst, weight in arcs]
        arcs += [(src, dst, weight // 2) for src, dst, weight in arcs[::3]]
        back = [(dst, src, weight) for src, dst, weight in arcs if not directed and src != dst]
        return Edges(n, arcs + back, directed, multigraph=True)
    for src, dst, weight in arcs:
        weights[src, dst] = weight * unit
        if not directed:
            weights[dst, src] = weight * unit
    return Edges(n, [(*ends, weight) for ends, weight in weights.items()], directed)


_PUSH_ONLY = {"window", "pull", "lanes"}
_NUMBERS = {
    "adapt": [1, 16, 4096],
    "fusion_threshold": [0, 1, 3, 4096],
    "num_buckets": [1, 2, 7, 1024],
    "prefetch": [1, 5, 256],
    "vectorize": [1, 16, 40, 1024],
    "window": [1, 3, 30, 10**6],
    "pull": [1, 4, 1000],
    "rescan": [1, 2, 64],
    "lanes": [16, 16, 1, 2, 5],
    "delta": [2, 3, 16, 1000, 2**40],
}


@st.composite
def code_settings(draw, choices):
    """The part of a schedule that is compiled in, from what the compiler calls legal."""
    # An eager strategy has one direction where a lazy one has three.
    loops = [loop for loop in choices.loops for _ in range(3 if "eager" in str(loop[0]) else 1)]
    strategy, direction = draw(st.sampled_from(loops))
    if strategy and draw(st.integers(0, 6)) == 6:  # always legal, and with few numbers to choose
        return {"priority_update": "heap", "direction": direction}
    chosen = {"priority_update": strategy, "direction": direction}
    if choices.loops[strategy, direction]:
        chosen["parallelization"] = draw(st.sampled_from(PARALLELIZATIONS[::-1]))
    for name in sorted(choices.numbers - (set() if direction == "SparsePush" else _PUSH_ONLY)):
        if name == "recycle":
            chosen[name] = draw(st.integers(0, 1))
        elif name in ("fusion_threshold", "num_buckets", "lanes") or draw(st.integers(0, 3)) < 3:
            chosen[name] = 2
        elif name != "delta":
            chosen[name] = 0
    return {name: value for name, value in chosen.items() if value is not None}


def with_numbers(code):
    """Other values for the numbers that the same code reads when it runs."""
    return st.fixed_dictionaries(
        {
            name: st.sampled_from(_NUMBERS[name]) if value and name in _NUMBERS else st.just(value)
            for name, value in code.items()
        }
    )
