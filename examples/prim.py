"""The edges of a minimum spanning forest. Vertices join singly: one may improve its equal."""

import numpy as np

import ogc


@ogc.jit
def prim(graph: ogc.Graph) -> list[int]:
    n, forest = graph.num_vertices, []
    queue, link, done = ogc.Queue(np.full(n, np.inf)), np.zeros(n, np.int32), np.zeros(n, bool)
    for v in range(n):
        while not done[v]:
            done[v] = True
            for _, u, weight, e in graph.out_edges(v, numbers=True):
                if not done[u] and queue.update_min(u, weight):
                    link[u] = e
            if queue:
                v = queue.pop_vertex()
                forest.append(link[v])
    return forest
