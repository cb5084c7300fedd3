"""The widest path to every vertex, where a path is as wide as its narrowest edge."""

import numpy as np

import ogc


@ogc.jit
def widest(graph: ogc.Graph, source: ogc.Vertex) -> np.ndarray:
    width = np.full(graph.num_vertices, np.iinfo(np.int32).min, np.int32)
    width[source] = np.iinfo(np.int32).max
    queue = ogc.Queue(width, start=source, order="higher_first", coarsen=True)
    while queue:
        for u, v, capacity in graph.out_edges(queue.pop()):
            queue.update_max(v, min(width[u], capacity))
    return width
