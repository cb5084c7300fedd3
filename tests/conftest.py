import os
from collections import Counter
from pathlib import Path

# Tests run side by side on few cores, where a thread that spins only delays the one it waits for.
os.environ.setdefault("OMP_WAIT_POLICY", "passive")

import pytest
from ogc.runtime import execute


@pytest.fixture(scope="session")
def data():
    """The folder of public graph files."""
    folder = os.environ.get("OGC_TEST_DATA")
    if not folder:
        pytest.skip("OGC_TEST_DATA does not name the folder of public graph files")
    return Path(folder)


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("OGC_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(autouse=True)
def always_parallel(monkeypatch):
    """Small graphs would otherwise run on one thread, and hide races."""
    monkeypatch.setattr(execute, "SERIAL_BELOW", 0)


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
