import numpy as np
import pytest
from ogc.graphs import adjacency, labels_at, position
from ogc.graphs.formats import source
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra


@pytest.fixture
def arcs_of():
    """Maps each (source, target) of a graph, by label, to its weight; checks the arrays too."""

    def arcs_of(graph):
        arcs = adjacency(graph)
        for array in (arcs.offsets, arcs.targets, arcs.weights):
            if array is not None:
                assert array.flags.c_contiguous and array.dtype.isnative
                assert not array.flags.writeable
        assert arcs.offsets.dtype in (np.uint32, np.int64) and arcs.targets.dtype == np.int32
        sources = np.repeat(np.arange(arcs.num_vertices), np.diff(arcs.offsets))
        assert (np.diff(sources * arcs.num_vertices + arcs.targets) > 0).all()
        ends = zip(labels_at(graph, sources), labels_at(graph, arcs.targets), strict=True)
        weights = [1] * arcs.num_arcs if arcs.weights is None else arcs.weights.tolist()
        return dict(zip(ends, weights, strict=True))

    return arcs_of


@pytest.fixture
def rows_of():
    """The (source, target, weight) of each edge, by its number."""
    return lambda graph: list(graph.to_pandas().itertuples(index=False, name=None))


@pytest.fixture
def distances():
    """SciPy's shortest distances from a vertex."""

    def distances(graph, source):
        arcs = adjacency(graph)
        rows = (arcs.weights_as(np.float64), arcs.targets, arcs.offsets.astype(np.int32))
        matrix = csr_array(rows, shape=(arcs.num_vertices,) * 2, copy=True)
        return dijkstra(matrix, indices=position(graph, source))

    return distances


@pytest.fixture
def write(tmp_path):
    """Makes a file of text or bytes."""

    def write(name, content):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture(params=[5, source.CHUNK_BYTES], ids=["many blocks", "one block"])
def any_block_size(request, monkeypatch):
    monkeypatch.setattr(source, "CHUNK_BYTES", request.param)
