import functools
import os
import signal
import subprocess
from collections import Counter
from pathlib import Path

# Tests run side by side on few cores, where a thread that spins only delays the one it waits for.
os.environ.setdefault("OMP_WAIT_POLICY", "passive")
# And where ogc would shrink its teams, and hide races.
os.environ.setdefault("OMP_DYNAMIC", "false")
# A background job ignores Ctrl-C, and so would the children that tests interrupt.
if signal.getsignal(signal.SIGINT) == signal.SIG_IGN:
    signal.signal(signal.SIGINT, signal.default_int_handler)

import numpy as np
import pytest
from ogc.runtime import execute
from scipy import sparse
from scipy.sparse import csgraph


@functools.wraps(csgraph.dijkstra)
def dijkstra_on_narrow_indices(matrix, *arguments, dijkstra=csgraph.dijkstra, **options):
    if sparse.issparse(matrix):
        rows = matrix.tocsr()
        # Unlike an array, a matrix takes the narrowest indices that fit.
        matrix = sparse.csr_matrix((rows.data, rows.indices, rows.indptr), rows.shape)
    return dijkstra(matrix, *arguments, **options)


# It gives most tests their answers, and old versions refuse the 64-bit indices of their matrices.
try:
    csgraph.dijkstra(sparse.csr_array(([1.0], np.int64([[0], [0]]))))
except ValueError:
    csgraph.dijkstra = dijkstra_on_narrow_indices


@pytest.fixture(scope="session")
def data():
    """The folder of public graph files."""
    folder = os.environ.get("OGC_TEST_DATA")
    if not folder:
        pytest.skip("OGC_TEST_DATA does not name the folder of public graph files")
    return Path(folder)


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    """One for the whole run, so that no worker compiles what another has compiled."""
    folder = tmp_path_factory.getbasetemp()
    if "PYTEST_XDIST_WORKER" in os.environ:
        folder = folder.parent
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("OGC_CACHE_DIR", str(folder / "cache"))
        yield


@pytest.fixture(autouse=True)
def always_parallel(monkeypatch):
    """Small graphs would otherwise run on one thread, and hide races."""
    monkeypatch.setattr(execute, "SERIAL_BELOW", 0)


@pytest.fixture
def always_pays(monkeypatch):
    """Small and dense graphs would get no hierarchy, or not use it."""
    from ogc.api.algorithms.hierarchies import contraction, costs

    monkeypatch.setattr(contraction, "_LARGEST_CORE", float("inf"))
    for name in ("one_to_all_pays", "many_to_many_pays", "summit_pays"):
        monkeypatch.setattr(costs, name, lambda *_: True)


@pytest.fixture(scope="session")
def second_libgomp(tmp_path_factory):
    """A copy under another name, as wheels bundle it. It shares no state with the original."""
    path = subprocess.check_output(["cc", "-print-file-name=libgomp.so.1"], text=True).strip()
    if not os.path.isabs(path):
        pytest.skip("needs libgomp")
    copy = tmp_path_factory.mktemp("openmp") / "libgomp-copy.so.1"
    copy.write_bytes(Path(path).read_bytes().replace(b"libgomp.so.1\0", b"libgomq.so.1\0"))
    return str(copy)


@pytest.fixture
def tally(record_property):
    """Counts that the summary adds up over all tests."""
    counts = Counter()
    yield counts
    for name, count in counts.items():
        record_property(name, count)


def pytest_terminal_summary(terminalreporter):
    totals = Counter()
    for report in terminalreporter.stats.get("", []):
        if report.when == "teardown":
            totals.update(dict(report.user_properties))
    for name, total in totals.items():
        terminalreporter.line(f"{name}: {total:,}")
