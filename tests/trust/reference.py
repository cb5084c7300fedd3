"""Plain serial algorithms. `rows[u]` lists the pairs of a target and a weight."""

import heapq
import math


def relaxed(rows, start, offer, sign=1):
    """The fixed point of `offer(value, src, dst, weight)`, which may be None.

    A `sign` of -1 keeps the largest values. Vertices that nothing reaches are left out.
    """
    best = dict(start)
    heap = sorted((sign * value, v) for v, value in start.items())
    while heap:
        key, src = heapq.heappop(heap)
        if key == sign * best[src]:
            for dst, weight in rows[src]:
                value = offer(sign * key, src, dst, weight)
                if value is not None and (dst not in best or sign * value < sign * best[dst]):
                    best[dst] = value
                    heapq.heappush(heap, (sign * value, dst))
    return best


def distances(rows, sources):
    best = relaxed(rows, dict.fromkeys(sources, 0), lambda value, src, dst, weight: value + weight)
    return [best.get(v, math.inf) for v in range(len(rows))]


def peeled(rows, priorities, loss):
    """Takes out the least vertex, and lowers its targets by `loss(src, dst, weight)` towards it."""
    left = list(priorities)
    heap = sorted((value, v) for v, value in enumerate(left))
    while heap:
        level, src = heapq.heappop(heap)
        if level == left[src]:
            for dst, weight in rows[src]:
                if left[dst] > level and (amount := loss(src, dst, weight)):
                    left[dst] = max(left[dst] - amount, level)
                    heapq.heappush(heap, (left[dst], dst))
    return left


def cores(rows):
    simple = [set() for _ in rows]
    for src, row in enumerate(rows):
        for dst, _ in row:
            if src != dst:
                simple[src].add((dst, 1))
                simple[dst].add((src, 1))
    return peeled(simple, map(len, simple), lambda *edge: 1)
