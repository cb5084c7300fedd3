"""What a function may contain. Each gives what the Python interpreter makes of the same code."""

import math
from collections import namedtuple

import numpy as np
import pytest
from jit.interpreter import as_lists, interpreted
from support import random_edges

import ogc

SRC, DST, WEIGHTS = random_edges(3, n=60, m=240, weights=(1, 30))
GRAPH = ogc.Graph.from_edges(SRC, DST, WEIGHTS, num_vertices=60)
AMOUNTS = np.random.default_rng(0).integers(-9, 10, 60)
COSTS = np.random.default_rng(1).integers(1, 99, GRAPH.num_edges) / 4
CASES = []


def case(*arguments):
    def register(function):
        CASES.append(pytest.param(compiled := ogc.jit(function), arguments, id=function.__name__))
        return compiled

    return register


@case(11)
def jumps(n):
    found = []
    for i in range(n):
        if i == 1:
            continue
        j = 0
        while True:
            j += 1
            if j % 2:
                if j < i:
                    continue
                found.append(-j)
            elif j > 2:
                if i == 9:
                    return found, i
                if j >= i:
                    break
                found.append(j)
                continue
            found.append(100 * i)
        if i == 4:
            continue
        found.append(i)
    return found, -1


@case(7, 2.5)
def variables_widen_and_split(n, x):
    total = 0
    for i in range(n):
        total += i * x
    i = n / 2
    if n > 3:
        sign = -1
        total += 1
    else:
        sign = 0.5
    big = 1
    for _ in range(40):
        big *= 3 if big < 2**50 else 1
    last = -1
    for last in range(n):
        last += 10
    a = b = n
    a, b = b + 1, a
    n -= 1
    return total, i, sign, big, last, a, b, n


@case(3)
def a_comprehension_has_its_own_variable(n):
    x = n
    first = [x / 2 for x in [x]]
    x = first.copy()
    return x


@case(5, 0, 0.0)
def conditions(a, b, x):
    calls = [0]
    chained = 0 <= b < noting(calls, a) < 4 < noting(calls, 9)
    safe = b != 0 and a // b > 1
    if (half := a / 2) > 2 and not x:
        half += 1
    picks = (b or a), (a and x), (x or b or 7), a if a > b else x
    return chained, safe, half, calls, picks[0], picks[1], picks[2], picks[3], a in (1, 5), True + a


@ogc.jit
def noting(calls, value):
    calls[0] += 1
    return value


@case(9, -3)
def ranges(n, step):
    found = list(range(n, -n, step))
    found.extend(range(2, n, 3))
    for i in reversed(range(1, n, 2)):
        found.append(i)
    for i, x in enumerate(found.copy(), 1):
        found[i - 1] = i * x
    found += [n * i for i in reversed([n - i for i in range(2)]) for n in [i]]
    pairs = [a - b for a, b in zip(found, reversed(found), strict=True) if a != b]
    return found, pairs, [i for i in range(n) for n in range(i) if n == 2], n


@case([3, 1, 2], 4)
def lists(given, n):
    items, rows, pairs = given.copy(), [], []
    items.append(0.5)
    items[-1] += 1
    counts = [0] * n
    counts[1] += 0.25
    for i in range(n):
        rows.append([i] * i)
        pairs.append((i, -i))
    rows[2].append(1.5)
    for item in items:
        if 1 < item < 9:
            items.append(item * 4)
    items.reverse()
    while pairs and pairs[-1][0] > 1:
        first, second = pairs.pop()
        counts[first] = second
    items[0], items[1] = items[1], items[0]
    summary = sum(items), min(items), max(x * x for x in items), min([], default=7), len(rows)
    tests = any(x > 11 for x in items), all(items), 2 in items, 5 not in items
    return items[::-1], counts, rows, pairs, summary, tests


@case(GRAPH, AMOUNTS, COSTS)
def arrays(graph, amounts, costs):
    n = graph.num_vertices
    ones, flags, small = np.ones(n), np.zeros(n, dtype=bool), np.full(n, 7, np.int32)
    used, rows, order = np.zeros(graph.num_edges, "float32"), np.zeros((n, 3), int), np.arange(n)
    same = np.zeros_like(amounts)
    for u, v, w, e in graph.out_edges(numbers=True):
        ones[v] += costs[e] * amounts[u]
        flags[v] = True
        used[e] = w / 2
        rows[v, w % 3] += 1
        same[v] = max(same[v], amounts[u])
    for v in range(n):
        small[v] = ones[v] / 3
        small[v] *= 2
        order[v] -= rows[v].sum() + rows.shape[1]
    small[0] = np.iinfo(small.dtype).min
    copied = ones.copy()
    ones[:] = 0
    short = np.zeros(3, dtype=costs.dtype)
    short.fill(np.max(costs))
    return copied, ones, flags, small, used, rows, order, same, short, amounts.astype(float).min()


@case(GRAPH, 0)
def sets(graph, source):
    hops, frontier, seen, depth = np.full(graph.num_vertices, -1), {source}, set(), 0
    while frontier:
        for v in frontier:
            hops[v] = depth
        for v in frontier:
            seen.add(v)
        frontier = {v for _, v, w in graph.out_edges(frontier) if v not in seen and w > 9}
        depth += 1
    odd = {v for v in ogc.apply(graph.vertices()) if hops[v] % 2 == 1}
    before = {u for u, _, _ in graph.in_edges([source, 1, 1])}
    return hops, len(seen), odd, before, -1 in seen, {v // 2 for v in before}


@case(GRAPH)
def edges(graph):
    heaviest, total, count, mixed = 0, 0.0, 0, 1
    inward, lightest = np.zeros(graph.num_vertices, int), np.full(graph.num_vertices, 99)
    parent = np.full(graph.num_vertices, -1)
    for u, v, w in graph.out_edges():
        if u == v:
            continue
        key = w * 64 + u
        heaviest = max(heaviest, w)
        total += w / 4
        if key < lightest[v]:
            lightest[v] = key
            parent[v] = u
    for u, v, _ in graph.in_edges(set(range(0, 60, 2))):
        inward[v] += u
        count = count + 1
    for v in graph.vertices():
        inward[v] += graph.out_degree(v) - graph.in_degree(v)
    for v in ogc.apply({1, 2, 3}):
        total += sum(graph.neighbors(v))
    for u in graph.reverse().neighbors(5):
        mixed = mixed * 3 + u
    key = sum(w * w for _, _, w in graph.out_edges())
    return heaviest, total, count, inward, parent, mixed, key, graph.in_degree()


@case(GRAPH, AMOUNTS)
def queue_operations(graph, amounts):
    keys, log = amounts.copy(), []
    queue = ogc.Queue(keys, [1, 2, 3, 4], order="higher_first")
    log.append(queue.next_priority())
    log.append(queue.estimated_size())
    log.append(queue.update(9, 20) + queue.update_max(8, 20) + queue.update_min(7, -30))
    queue.update_sum(2, 3)
    while not queue.finished(7) and len(log) < 30:
        log.append(queue.best_priority())
        log.append(queue.pop_vertex() if len(log) % 3 else len(queue.pop()))
        log.append(queue.current_priority())
    return log, keys, queue.finished(), queue.reached(), queue.reached_in_order()


Settings = namedtuple("Settings", ["limit", "steps"])
SETTINGS, OPTIONS, DEBUG = Settings(np.float32(2.5), (1, -1)), {"scale": 3}, False


@ogc.jit
def fibonacci(n):
    return n if n < 2 else fibonacci(n - 1) + fibonacci(n - 2)


@ogc.jit
def clamp(x, low=0, *, high=None):
    if high is not None and x > high:
        return high, True
    return max(x, low), False


@ogc.jit
def neighbours_amount(graph, v):
    return sum(AMOUNTS[u] for u in graph.neighbors(v))


@case(GRAPH, 10, None)
def calls_and_constants(graph, n, limit):
    if limit is None:
        limit = SETTINGS.limit * OPTIONS["scale"]
    if DEBUG:
        print({"never": "compiled"})
    a, was_cut = clamp(n, high=limit)
    steps = [step * len(SETTINGS.steps) for step in SETTINGS.steps]
    around = neighbours_amount(graph, 3) + AMOUNTS[-1] + AMOUNTS.real[2] + AMOUNTS.size
    return fibonacci(n), a, was_cut, clamp(-n)[0], clamp(0.5, low=n)[0], steps, around


@case(0.75, -7)
def maths(x, n):
    exact = [
        math.floor(-x),
        math.ceil(x),
        math.trunc(-x),
        round(x + 1.75),
        round(x + 2.75),
        int(-x),
    ]
    exact.extend([math.gcd(n * 6, 28), abs(n), divmod(n, 2)[0], pow(n, 3), n**-1 * 7, float(n)])
    near = [math.sqrt(x), math.log(x), math.log(8, x), math.exp(x), math.hypot(x, n), math.tanh(x)]
    near.extend([math.atan2(x, n), math.radians(n), math.copysign(x, n), math.pi * x, np.sqrt(x)])
    kinds = math.isinf(x * math.inf), math.isnan(x * math.nan), math.isfinite(x), bool(x)
    return exact, [round(each * 1e12) for each in near], kinds


@ogc.jit
def search(graph, source, limit):
    dist = np.full(graph.num_vertices, np.inf)
    dist[source] = 0
    queue = ogc.Queue(dist, source, coarsen=True)
    while queue:
        ready = queue.pop()
        for u, v, w in graph.out_edges(ready):
            if dist[u] + w > limit:
                continue
            queue.update_min(v, dist[u] + w)
    return dist, len(queue.reached())


@case(GRAPH, [4, 9, 0, 33, 9])
def many_searches(graph, sources):
    seen, sizes, rows, farthest = np.zeros(graph.num_vertices, int), np.zeros(len(sources)), [], 0
    for i, source in ogc.prange(enumerate(sources)):
        dist, sizes[i] = search(graph, source, 40)
        for v, d in enumerate(dist):
            if d < np.inf:
                seen[v] += 1
                farthest = max(farthest, d)
        rows.append(dist)
    return seen, sizes, rows, farthest


@case(GRAPH, 4)
def containers_change_hands(graph, turns):
    """None may be freed while something still holds it."""
    rank, kept, best = np.ones(graph.num_vertices), [], np.zeros(graph.num_vertices)
    for turn in range(turns):
        new, other = np.zeros(graph.num_vertices), same(np.full(graph.num_vertices, 1.0 * turn))
        for v in range(graph.num_vertices):
            new[v] = rank[v] + other[v] + best[v]
        if turn == 1:
            best = other
        row = [turn]
        kept.append(row)
        rank = new
    level = [1, 2]
    for x in level:
        level = [x, x]
    keys = graph.out_degree()
    queue = ogc.Queue(keys)
    copied = keys
    for _ in range(turns):
        copied = copied.copy()
        level.append(queue.pop_vertex())
    alias = rank
    rank = np.zeros(graph.num_vertices)
    return alias, rank, best, kept, level, queue_of(graph).pop_vertex()


@ogc.jit
def same(array):
    return array


@ogc.jit
def queue_of(graph):
    degree = graph.out_degree()
    queue = ogc.Queue(degree)
    return queue


@pytest.mark.parametrize(("function", "arguments"), CASES)
def test_it_agrees_with_the_interpreter(function, arguments):
    expected = as_lists(interpreted(function)(*arguments))
    assert as_lists(function(*arguments)) == expected
