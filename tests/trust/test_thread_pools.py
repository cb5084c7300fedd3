import threading

import pytest
from ogc.graphs import native


def our_threads():
    return [thread for thread in threading.enumerate() if thread.name.startswith("ogc-")]


@pytest.fixture
def interrupted_start(monkeypatch):
    """Work for a thread whose `start` gets Ctrl-C. It goes on until the thread is joined."""
    working, joined = threading.Event(), threading.Event()
    start, join = threading.Thread.start, threading.Thread.join

    def interrupted(thread):
        start(thread)
        if thread.name.startswith("ogc-"):
            assert working.wait(60)
            raise KeyboardInterrupt

    def joining(thread, timeout=None):
        joined.set()
        join(thread, timeout)

    def work(*_):
        working.set()
        joined.wait()

    monkeypatch.setattr(threading.Thread, "start", interrupted)
    monkeypatch.setattr(threading.Thread, "join", joining)
    yield work
    joined.set()


def test_no_reader_outlives_ctrl_c_in_a_threads_start(interrupted_start, monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "2")
    with pytest.raises(KeyboardInterrupt):
        list(native.map_in_threads(interrupted_start, range(3)))
    assert not our_threads()
