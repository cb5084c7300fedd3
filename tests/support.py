"""Random graphs, and answers for them that do not come from ogc."""

import itertools

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

import ogc

STRATEGIES = ("eager_with_fusion", "eager_no_fusion", "lazy", "lazy_constant_sum")
DIRECTIONS = ("SparsePush", "DensePull", "SparsePush-DensePull")
PARALLELIZATIONS = (
    "serial",
    "static-vertex-parallel",
    "dynamic-vertex-parallel",
    "edge-aware-dynamic-vertex-parallel",
)


def random_edges(seed, n=300, m=1500, weights=(0, 1000), skew=0):
    """Distinct edges. With `skew`, the low vertices are hubs."""
    rng = np.random.default_rng(seed)
    ends = (rng.random((2, m)) ** (1 + skew) * n).astype(np.int64)
    src, dst = np.unique(ends, axis=1)
    draw = rng.uniform if isinstance(weights[1], float) else rng.integers
    return src, dst, draw(*weights, len(src))


def random_graph(seed, n=300, directed=True, coords=None, **options):
    """An ogc graph, and a function that gives SciPy's distances on it."""
    src, dst, weights = random_edges(seed, n, **options)
    graph = ogc.Graph.from_edges(
        src, dst, weights, num_vertices=n, directed=directed, coords=coords
    )
    matrix = csr_array((weights.astype(float), (src, dst)), shape=(n, n))

    def expected(source, **more):
        return dijkstra(matrix, directed, np.atleast_1d(source), min_only=True, **more)

    return graph, expected


def all_schedules(strategies=STRATEGIES):
    """Every combination but those that no program allows: an eager loop cannot pull."""
    return [
        ogc.Schedule(priority_update=strategy, direction=direction, parallelization=how)
        for strategy, direction, how in itertools.product(strategies, DIRECTIONS, PARALLELIZATIONS)
        if direction == "SparsePush" or strategy.startswith("lazy")
    ]


def spread(schedules, seed):
    """Each strategy and direction once, with the parallelizations in turn."""
    groups = itertools.groupby(schedules, lambda s: (s.priority_update, s.direction))
    return [list(group)[(i + seed) % 4] for i, (_, group) in enumerate(groups)]


def schedule_id(schedule):
    parts = (schedule.priority_update, schedule.direction, schedule.parallelization)
    return "/".join(filter(None, parts))


def path_weight(graph, path):
    from ogc.graphs import adjacency, positions

    arcs, total = adjacency(graph), 0
    for u, v in itertools.pairwise(positions(graph, path).tolist()):
        row = slice(*arcs.offsets[u : u + 2].tolist())
        weights = np.ones(arcs.num_arcs, int) if arcs.weights is None else arcs.weights
        total += dict(zip(arcs.targets[row].tolist(), weights[row].tolist(), strict=True))[v]
    return total


def tied_graph(seed, directed, unit, n=120, multigraph=True):
    """An ogc graph, igraph's, and the weights, which are small multiples of `unit` or None.

    It has ties, parallel edges, self loops, three components and some isolated vertices.
    """
    import igraph

    rng, size = np.random.default_rng(seed), n // 3 - 1
    src, dst = (rng.integers(0, size, (2, 3 * n)) + size * rng.integers(0, 3, 3 * n)).tolist()
    src, dst = src + src[:n], dst + dst[:n]
    weights = unit and (rng.integers(1, 5, len(src)) * unit).tolist()
    ours = ogc.Graph.from_edges(
        src, dst, weights, num_vertices=n, directed=directed, multigraph=multigraph
    )
    return ours, igraph.Graph(n, list(zip(src, dst, strict=True)), directed), weights
