"""SciPy's `dijkstra` and `shortest_path`, with its signatures and meanings.

Whatever ogc cannot do, or SciPy would refuse, goes to SciPy, which answers in its own words.
"""

import math
import numbers
from typing import Any

import numpy as np
from scipy import sparse

from ...errors import GraphError
from ...graphs import Adjacency, Graph, adjacency, csr, unlabelled
from .distances import weight_type
from .matrix.rows import Matrix
from .shipped import run_app
from .shortest_paths import disjoint_trees, sssp

_NONE = -9999
_CELLS_PER_CALL = 1 << 24
_SAMPLED_WEIGHTS = 64


def dijkstra(
    csgraph: Any,
    directed: bool = True,
    indices: Any = None,
    return_predecessors: bool = False,
    unweighted: bool = False,
    limit: float = np.inf,
    min_only: bool = False,
) -> Any:
    """The same as `scipy.sparse.csgraph.dijkstra`. Of equally short paths, it may pick another."""
    options = directed, indices, return_predecessors, unweighted, limit, min_only
    found = _search(csgraph, *options)
    return _scipy().dijkstra(csgraph, *options) if found is None else found


def shortest_path(
    csgraph: Any,
    method: str = "auto",
    directed: bool = True,
    return_predecessors: bool = False,
    unweighted: bool = False,
    overwrite: bool = False,
    indices: Any = None,
) -> Any:
    """The same as `scipy.sparse.csgraph.shortest_path`. ogc runs the methods 'auto' and 'D'."""
    if method in ("auto", "D"):
        found = _search(csgraph, directed, indices, return_predecessors, unweighted, np.inf, False)
        if found is not None:
            return found
    options = method, directed, return_predecessors, unweighted, overwrite, indices
    return _scipy().shortest_path(csgraph, *options)


def _scipy() -> Any:
    """It takes longer to import than a search takes."""
    from scipy.sparse import csgraph

    return csgraph


def _search(
    matrix: Any,
    directed: bool,
    indices: Any,
    with_predecessors: bool,
    unweighted: bool,
    limit: Any,
    min_only: bool,
) -> Any:
    """None if this is for SciPy."""
    if not (isinstance(limit, numbers.Real) and float(limit) >= 0):
        return None
    if (graph := _graph_of(matrix, bool(directed), bool(unweighted))) is None:
        return None
    if (sources := _sources_of(indices, graph.num_vertices)) is None:
        return None
    limit = None if limit == math.inf else float(limit)
    search = _from_the_nearest if min_only else _from_each
    results = search(graph, sources.ravel(), limit, with_predecessors)
    shape = (-1,) if min_only else (*sources.shape, -1)
    results = tuple(array.reshape(shape) for array in results)
    return results if with_predecessors else results[0]


def _graph_of(matrix: Any, directed: bool, unweighted: bool) -> Graph | None:
    if (rows := _as_rows(matrix)) is None:
        return None
    used = slice(rows.indptr[-1])  # SciPy allows spare room at the end
    weights = rows.data[used]
    if len(weights) and not weights.min() >= 0:
        return None
    weights = None if unweighted else _narrowest(weights, rows.shape[0])
    try:
        checked = csr.from_rows(rows.indptr.copy(), rows.indices[used].copy(), weights)
    except GraphError:
        return None
    return unlabelled(Adjacency(checked) if directed else Adjacency(checked).both_ways())


def _as_rows(matrix: Any) -> Any:
    """By SciPy's own conversions, which decide what duplicates and zeros mean."""
    if not sparse.issparse(matrix):
        if not isinstance(matrix, np.ndarray | list | tuple):
            return None
        matrix = np.asanyarray(matrix)
    is_square = matrix.ndim == 2 and matrix.shape[0] == matrix.shape[1] > 0
    if not is_square or matrix.dtype.kind not in "biuf":
        return None
    if np.ma.isMaskedArray(matrix):
        return _scipy().csgraph_from_masked(matrix)
    if isinstance(matrix, np.ndarray):
        return _scipy().csgraph_from_dense(matrix)
    rows = matrix.tocsr()
    return rows if rows.has_canonical_format else rows.astype(np.float64, copy=False)


def _narrowest(weights: np.ndarray, num_vertices: int) -> np.ndarray:
    """Integers where they give the very sums that floats would, since they are searched faster."""
    sample = weights[:_SAMPLED_WEIGHTS].astype(np.float64)
    if len(sample) and np.array_equal(sample, sample.round()):
        if float(weights.max()) <= min(2**31 - 1, 2**53 / num_vertices):
            whole = weights.astype(np.int32)
            if weights.dtype.kind != "f" or np.array_equal(whole, weights):
                return whole
    return weights.astype(np.float64, copy=False).view()


def _sources_of(indices: Any, count: int) -> np.ndarray | None:
    if indices is None:
        return np.arange(count, dtype=np.int32)
    sources = np.array(indices, np.int32)
    if not sources.size or sources.min() < -count or sources.max() >= count:
        return None
    return np.where(sources < 0, sources + count, sources)


def _from_the_nearest(
    graph: Graph, sources: np.ndarray, limit: float | None, with_predecessors: bool
) -> list[np.ndarray]:
    paths = sssp(graph, sources, limit=limit)
    traced = disjoint_trees(paths) if with_predecessors else ()
    return [paths.distances, *(np.where(array < 0, np.int32(_NONE), array) for array in traced)]


def _from_each(
    graph: Graph, sources: np.ndarray, limit: float | None, with_predecessors: bool
) -> list[np.ndarray]:
    if len(sources) == 1:
        distances = sssp(graph, sources, limit=limit).distances[None]
    else:
        every = np.arange(graph.num_vertices, dtype=np.int32)
        distances = Matrix(graph, limit, sparse=False).whole(sources, every)
    if not with_predecessors:
        return [distances]
    arcs, parents = adjacency(graph), np.empty(distances.shape, np.int32)
    types = ("Weight", weight_type(arcs)), ("Distance", "double")
    step = max(_CELLS_PER_CALL // graph.num_vertices, 1)
    for part in (slice(first, first + step) for first in range(0, len(sources), step)):
        values = arcs, sources[part], distances[part].ravel(), _NONE
        (found,), _ = run_app(
            "predecessors", "trees", *values, types=types, schedule=None, threads=None
        )
        parents[part] = np.asarray(found).reshape(-1, graph.num_vertices)
    return [distances, parents]
