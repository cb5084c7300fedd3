"""The earliest arrival at every stop. Edge e leaves at `departs[e]`, and takes its weight."""

import numpy as np
from numpy.typing import NDArray

import ogc


@ogc.jit
def earliest(graph: ogc.Graph, departs: NDArray[np.int32], home: ogc.Vertex, start: int) -> NDArray:
    arrival = np.full(graph.num_vertices, np.iinfo(np.int32).max, np.int32)
    arrival[home] = start
    queue = ogc.Queue(arrival, start=home, coarsen=True)
    while queue:
        for u, v, duration, e in graph.out_edges(queue.pop(), numbers=True):
            if arrival[u] <= departs[e]:
                queue.update_min(v, departs[e] + duration)
    return arrival
