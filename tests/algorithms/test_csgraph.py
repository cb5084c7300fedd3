"""`ogc.csgraph` against SciPy, and against SciPy's own tests."""

import inspect
import itertools
import warnings

import numpy as np
import pytest
import scipy
from ogc.api.algorithms import csgraph as ours
from scipy import sparse
from scipy.sparse import csgraph as theirs
from scipy.sparse.csgraph.tests import test_shortest_path as their_tests

import ogc


class TestsOfScipy:
    """Each test in SciPy's module that calls either function, with those of ogc in their place."""

    @pytest.fixture(autouse=True)
    def replaced(self, monkeypatch):
        for name in ogc.csgraph.__all__:
            monkeypatch.setattr(their_tests, name, getattr(ogc.csgraph, name))


for name, test in vars(their_tests).items():
    if name.startswith("test_") and "yen" not in name:
        setattr(TestsOfScipy, name, staticmethod(test))


@pytest.fixture
def without_scipy(monkeypatch):
    """Gives SciPy's function, which ogc can then no longer call."""
    function = theirs.dijkstra
    for name in ogc.csgraph.__all__:
        monkeypatch.delattr(theirs, name)
    return function


def matrices():
    rng = np.random.default_rng(0)
    ends, whole = rng.integers(0, 30, (2, 120), np.int32), rng.integers(0, 4, 120)
    by_row = ends[1][ends[0].argsort()], np.sort(ends[0]).searchsorted(range(31)).astype(np.int32)
    entries = sparse.coo_array((whole, ends), shape=(30, 30))
    yield "summed duplicates", entries
    yield "parallel entries", sparse.csr_array((whole + 0.0, *by_row), shape=(30, 30))
    yield "parallel integers", sparse.csr_matrix((whole, *by_row), shape=(30, 30))
    yield "fractions", sparse.csc_array((rng.random(120, np.float32), ends), shape=(30, 30))
    yield "a late fraction", sparse.csr_array((np.append(whole[1:], 0.5), ends), shape=(30, 30))
    yield "huge", sparse.csr_array((whole * (2**58 + 1), ends), shape=(30, 30))
    yield "closed", sparse.csr_array((np.where(whole, whole, np.inf), ends), shape=(30, 30))
    yield "flags", sparse.lil_array(entries > 1)
    yield "dense", rng.choice([0, 0, 0, 0, 0, np.inf, np.nan, 1e-9, 1, 2], (30, 30))
    yield "masked", np.ma.masked_greater(rng.integers(0, 30, (30, 30)), 2)
    yield "no edges", sparse.csr_array((30, 30))


@pytest.mark.filterwarnings("error:::ogc.*")
@pytest.mark.parametrize(("name", "matrix"), list(matrices()), ids=[n for n, _ in matrices()])
def test_the_answers_are_those_of_scipy(name, matrix, without_scipy, monkeypatch):
    is_old = np.lib.NumpyVersion(scipy.__version__) < "1.16.0"
    if is_old and name in ("parallel integers", "fractions", "huge", "closed"):
        pytest.skip("this SciPy treats duplicates or infinite weights in another way")
    monkeypatch.setattr(ours, "_CELLS_PER_CALL", 100)
    for directed, indices, unweighted, limit, min_only in itertools.product(
        (True, False),
        (None, 3, [-1], [[4, 2], [2, -30]]),
        (True, False),
        (np.inf, 2.5),
        (True, False),
    ):
        options = directed, indices, True, unweighted, limit, min_only
        found = ogc.csgraph.dijkstra(matrix.copy(), *options)
        # An old SciPy fails on `min_only` without indices.
        named = np.arange(30) if min_only and indices is None else indices
        expected = without_scipy(matrix.copy(), directed, named, *options[2:])
        assert [(a.shape, a.dtype) for a in found] == [(a.shape, a.dtype) for a in expected]
        assert found[0].tolist() == expected[0].tolist()
        assert ((found[1] == -9999) == (expected[1] == -9999)).all()
        between = without_scipy(matrix.copy(), directed, unweighted=unweighted)
        for distances, before in zip(*(a.reshape(-1, 30) for a in found[:2]), strict=True):
            ends = np.flatnonzero(before >= 0)
            steps = distances[before[ends]] + between[before[ends], ends]
            assert steps == pytest.approx(distances[ends], rel=1e-12)
            roots = np.arange(30)
            for _ in range(30):
                roots = np.where(before[roots] < 0, roots, before[roots])
            assert (before[roots] == -9999).all()
            if min_only:
                assert np.where(distances < np.inf, roots, -9999).tolist() == found[2].tolist()
    assert (
        ogc.csgraph.shortest_path(matrix.copy()).tolist() == without_scipy(matrix.copy()).tolist()
    )


def outcome(function, *values, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            result = np.asarray(function(*values, **options)).tolist()
        except Exception as error:
            result = type(error), str(error)
    return result, [str(each.message) for each in caught]


@pytest.mark.parametrize(
    ("name", "matrix", "options"),
    [
        ("dijkstra", np.array([[0, -1], [0, 0]]), {}),
        ("dijkstra", sparse.csr_array([[0, np.nan], [1, 0]]), {}),
        ("dijkstra", np.ones((2, 3)), {}),
        ("dijkstra", np.ones((0, 0)), {}),
        ("dijkstra", np.eye(2), {"indices": 2}),
        ("dijkstra", np.eye(2), {"indices": []}),
        ("dijkstra", np.eye(2), {"limit": -1}),
        ("dijkstra", "a graph", {}),
        ("shortest_path", np.array([[0, -1], [0, 0]]), {}),
        ("shortest_path", np.array([[0, -1], [-1, 0]]), {}),
        ("shortest_path", np.eye(2), {"method": "A*"}),
    ],
)
def test_the_rest_is_left_to_scipy(name, matrix, options):
    found, expected = (getattr(module, name) for module in (ogc.csgraph, theirs))
    assert outcome(found, matrix, **options) == outcome(expected, matrix, **options)


def test_the_matrix_stays_the_callers():
    matrix = sparse.csr_array([[0, 1.5], [0, 0]])
    distances = ogc.csgraph.dijkstra(matrix, indices=0)
    assert all(array.flags.writeable for array in (distances, matrix.data, matrix.indices))
    matrix.data[:] = 4
    assert ogc.csgraph.dijkstra(matrix, indices=0).tolist() == [0, 4]


@pytest.mark.parametrize("name", ogc.csgraph.__all__)
def test_the_signature_is_the_one_that_scipy_documents(name):
    documented = getattr(theirs, name).__doc__.partition(")")[0].partition("(")[2]
    parameters = inspect.signature(getattr(ogc.csgraph, name)).parameters
    assert [part.partition("=")[0].strip() for part in documented.split(",")] == list(parameters)


def test_other_names_are_those_of_scipy():
    from ogc.csgraph import connected_components

    assert connected_components is theirs.connected_components
