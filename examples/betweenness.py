"""Betweenness by Brandes' algorithm (2001), over ordered pairs. The weights are above 0."""

import numpy as np

import ogc


@ogc.jit
def betweenness(graph: ogc.Graph, sources: list[ogc.Vertex]) -> np.ndarray:
    scores = np.zeros(graph.num_vertices)
    for source in ogc.prange(sources):
        dist = np.full(graph.num_vertices, np.iinfo(np.int32).max, np.int32)
        dist[source] = 0
        queue = ogc.Queue(dist, start=source, coarsen=True)
        while queue:
            for u, v, weight in graph.out_edges(queue.pop()):
                queue.update_min(v, dist[u] + weight)
        # Outwards, count the shortest paths to each vertex along the edges that lie on one.
        paths, tight = np.zeros(graph.num_vertices), []
        paths[source] = 1
        for v in queue.reached_in_order():
            for _, u, weight in graph.out_edges(v):
                if dist[v] + weight == dist[u]:
                    paths[u] += paths[v]
                    tight.append((v, u))
        # Inwards, add up what each path to a vertex is worth to the vertices beyond it.
        beyond = np.zeros(graph.num_vertices)
        for v, u in reversed(tight):
            worth = 1 / paths[u] + beyond[u]
            beyond[v] += worth
            if v != source:
                scores[v] += paths[v] * worth
    return scores
