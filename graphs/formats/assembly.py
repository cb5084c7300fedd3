"""Makes the graph of the edges that a file lists. A multigraph numbers them as they are listed."""

import numpy as np

from ...errors import GraphError
from ..edges import are_listed_both_ways
from ..graph import Graph, assemble
from ..labels import Labels
from ..warning import warn
from .advice import option, setting
from .options import Options


def assemble_rows(
    labels: Labels,
    sources: np.ndarray,
    targets: np.ndarray,
    weights: np.ndarray | None,
    options: Options,
    file_is_directed: bool = True,
) -> Graph:
    """The graph with an edge for each row."""
    directed, multigraph = options.is_directed(file_is_directed), bool(options.multigraph)
    graph = assemble(labels, sources, targets, weights, directed=directed, multigraph=multigraph)
    if multigraph and not directed and are_listed_both_ways(len(labels), sources, targets, weights):
        warn(
            "every edge is also listed the other way round, and the two became parallel edges; "
            f"with {setting('directed', True)} each goes one way, and without "
            f"{option('multigraph')} they are one edge"
        )
    return graph


def multigraph_listed_twice(
    labels: Labels,
    sources: np.ndarray,
    targets: np.ndarray,
    weights: np.ndarray | None,
    options: Options,
    *,
    loops_too: bool = False,
) -> Graph:
    """For an undirected file that lists each edge at both ends. That at the lower end counts."""
    if options.directed:
        return assemble_rows(labels, sources, targets, weights, options)
    kept = sources <= targets
    is_paired = are_listed_both_ways(len(labels), sources, targets, weights)
    is_paired |= bool((sources == targets).all())
    if loops_too:
        loops = np.flatnonzero(sources == targets)
        keys = [sources[loops]] if weights is None else [weights[loops], sources[loops]]
        order = np.lexsort(keys)
        kept[loops[order[1::2]]] = False
        is_paired &= all(np.array_equal(key[order[::2]], key[order[1::2]]) for key in keys)
    if is_paired:
        sources, targets = sources[kept], targets[kept]
        weights = None if weights is None else weights[kept]
    else:
        warn(
            "the file is undirected, but does not list every edge at both ends with one weight, "
            f"so each listing became an edge; without {option('multigraph')} they are merged"
        )
    return assemble(labels, sources, targets, weights, directed=False, multigraph=True)


def with_closed(weights: np.ndarray | None, closed: np.ndarray) -> np.ndarray | None:
    """Weights that are infinite for the `closed` edges, which so keep their numbers."""
    if not closed.any():
        return weights
    if weights is None:
        return np.where(closed, np.inf, 1)
    if weights.dtype.kind == "i" and (np.abs(weights[~closed]) > 2**53).any():
        raise GraphError(
            "a closed edge of a multigraph needs float weights, which cannot hold integers "
            f"beyond 2^53; remove the closed rows, or drop {option('multigraph')}"
        )
    return np.where(closed, np.inf, weights)
