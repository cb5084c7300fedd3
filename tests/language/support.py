"""Programs, graphs and plain answers that the language's tests share."""

import heapq
from typing import NamedTuple

import numpy as np

import ogc

THREADS = (1, 2, 7)
INT_MAX, INT_MIN = 2**31 - 1, -(2**31)

# It ends without a line break, so that a test's own lines keep their numbers.
PRELUDE = (
    "element Vertex end element Edge end "
    "type Graph = edgeset{Edge}(Vertex, Vertex, int); type Set = vertexset{Vertex}; "
    "type Ints = vector{Vertex}(int); type Queue = priority_queue{Vertex}(int); "
)


def build(text, schedule=None, **options):
    return ogc.compile(PRELUDE + text, schedule=schedule, **options)


def marked_line(text):
    """The number of the line that carries the comment `% here`."""
    return text[: text.index("% here")].count("\n") + 1


class Sample(NamedTuple):
    graph: ogc.Graph
    n: int
    edges: list


def sample(n=400, m=2400, seed=0, weights=None):
    """Distinct edges without loops. The last three vertices have none."""
    rng = np.random.default_rng(seed)
    pairs = np.unique(rng.integers(0, n - 3, (m, 2)), axis=0)
    src, dst = pairs[pairs[:, 0] != pairs[:, 1]].T
    w = weights(rng, len(src)) if weights else rng.integers(0, 50, len(src))
    graph = ogc.Graph.from_edges(src, dst, w, num_vertices=n)
    return Sample(graph, n, list(zip(src.tolist(), dst.tolist(), w.tolist(), strict=True)))


def best_first(given, starts, extend, null, sign=1):
    """Dijkstra's search for any `extend(value, weight)`. A `sign` of -1 puts the highest first."""
    out = [[] for _ in range(given.n)]
    for src, dst, weight in given.edges:
        out[src].append((dst, weight))
    best, heap = {}, sorted((sign * value, v) for v, value in starts.items())
    while heap:
        key, v = heapq.heappop(heap)
        if v not in best:
            best[v] = sign * key
            for u, weight in out[v]:
                heapq.heappush(heap, (sign * extend(best[v], weight), u))
    return [best.get(v, null) for v in range(given.n)]


def distances(given, source=0):
    return best_first(given, {source: 0}, lambda d, w: d + w, INT_MAX)
