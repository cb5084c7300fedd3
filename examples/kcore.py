"""Core numbers of a simple undirected graph: its vertices are peeled in the order of degree."""

import numpy as np

import ogc


@ogc.jit
def kcore(graph: ogc.Graph) -> np.ndarray:
    degree = graph.out_degree()
    queue = ogc.Queue(degree)
    while queue:
        for _, v in graph.out_edges(queue.pop()):
            queue.update_sum(v, -1, threshold=queue.current_priority())
    return degree
