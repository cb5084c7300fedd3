"""A* search, with a lower bound on each vertex's way. Only the target's distance is final."""

import numpy as np

import ogc


@ogc.jit
def astar(graph: ogc.Graph, source: ogc.Vertex, target: ogc.Vertex, ways: np.ndarray) -> np.ndarray:
    dist = np.full(graph.num_vertices, np.iinfo(np.int32).max, np.int32)
    estimate = np.full(graph.num_vertices, np.iinfo(np.int32).max, np.int32)
    dist[source] = estimate[source] = 0
    queue = ogc.Queue(estimate, start=source, coarsen=True)
    while not queue.finished(target):
        for u, v, weight in graph.out_edges(queue.pop()):
            offer = dist[u] + weight
            if offer < dist[v]:
                dist[v] = offer
                if ways[v] < np.inf:
                    queue.update_min(v, offer + int(max(ways[v], 0)))
    return dist
