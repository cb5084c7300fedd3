"""Shortest paths by delta-stepping. A vertex that no path reaches keeps the largest int32."""

import numpy as np

import ogc


@ogc.jit
def sssp(graph: ogc.Graph, source: ogc.Vertex) -> np.ndarray:
    dist = np.full(graph.num_vertices, np.iinfo(np.int32).max, np.int32)
    dist[source] = 0
    queue = ogc.Queue(dist, start=source, coarsen=True)
    while queue:
        for u, v, weight in graph.out_edges(queue.pop()):
            queue.update_min(v, dist[u] + weight)
    return dist
