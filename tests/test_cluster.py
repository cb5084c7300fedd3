"""Matrices and centralities on a real Dask cluster on this machine."""

import os
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from distributed import Client, LocalCluster
from ogc.api.algorithms.many import blocks
from ogc.api.algorithms.many.cluster import Workers, _Lease
from ogc.tools.cli import main
from support import random_graph, tied_graph

import ogc

GRAPH, EXPECTED = random_graph(0, n=2000, m=8000)
SOURCES, TARGETS = np.arange(0, 2000, 5), np.arange(0, 2000, 7)
MATRIX = np.array([EXPECTED(source)[TARGETS] for source in SOURCES])


@pytest.fixture(scope="module")
def client():
    options = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster:
        with Client(cluster, set_as_default=False) as client:
            yield client


def residents(client):
    found = client.run(lambda dask_worker: [name for name in dask_worker.plugins if "ogc" in name])
    return [name for names in found.values() for name in names]


def on_scheduler(client):
    def names(dask_scheduler):
        return [*dask_scheduler.plugins, *dask_scheduler.worker_plugins]

    return [name for name in client.run_on_scheduler(names) if "ogc" in name]


def test_the_matrix_is_the_same_and_nothing_stays_behind(client):
    matrix = ogc.distance_matrix(GRAPH, SOURCES, TARGETS, client=client)
    np.testing.assert_array_equal(matrix, MATRIX)
    assert residents(client) == on_scheduler(client) == []


def wait_until(condition):
    for _ in range(1200):
        if condition():
            return
        time.sleep(0.05)
    pytest.fail("it never happened")


@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGKILL])
def test_the_graph_of_a_client_that_dies_is_dropped(client, command, ending):
    """Nobody reads what the command prints, so it is stuck half way."""
    arguments = [*command[:4], "--scheduler", client.scheduler.address]
    script = Path(sys.executable).with_name("ogc")
    with subprocess.Popen([script, *arguments], stdout=subprocess.PIPE) as victim:
        try:
            wait_until(lambda: len(residents(client)) == len(on_scheduler(client)) == 2)
        finally:
            victim.send_signal(ending)
    wait_until(lambda: residents(client) == on_scheduler(client) == [])


def test_a_client_that_dies_while_its_graph_is_delivered(client):
    client.register_plugin(_Lease("ogc-late", "a client that has gone", None), "ogc-late")
    wait_until(lambda: residents(client) == on_scheduler(client) == [])


@pytest.fixture
def losing_a_worker(client, monkeypatch):
    """The client, one of whose two workers dies when three blocks of many have come back."""
    wait_until(lambda: len(client.nthreads()) == 2)
    victim, calls, result = min(client.run(os.getpid).values()), [], Workers.result

    def killing(workers, future):
        calls.append(future.key)
        if len(calls) == 4:
            assert len(residents(client)) == 2
            os.kill(victim, signal.SIGKILL)
        return result(workers, future)

    monkeypatch.setattr(blocks, "_TASK_SOURCES", (12, 12))
    monkeypatch.setattr(Workers, "result", killing)
    yield client
    assert len(calls) >= 10


def test_a_matrix_when_a_worker_is_killed_half_way(losing_a_worker):
    matrix = ogc.distance_matrix(GRAPH, SOURCES, TARGETS, client=losing_a_worker)
    np.testing.assert_array_equal(matrix, MATRIX)


def test_betweenness_when_a_worker_is_killed_half_way(losing_a_worker):
    ours, theirs, weights = tied_graph(0, True, 1)
    found = ogc.betweenness(ours, edges=True, client=losing_a_worker)
    np.testing.assert_allclose(found.scores, theirs.edge_betweenness(weights=weights))


def test_closeness_when_a_worker_is_killed_half_way(losing_a_worker):
    ours, theirs, weights = tied_graph(0, True, 1)
    expected = np.nan_to_num(theirs.closeness(mode="out", weights=weights))
    np.testing.assert_allclose(ogc.closeness(ours, client=losing_a_worker).scores, expected)


def test_a_sparse_matrix(client):
    found = ogc.distance_matrix(GRAPH, SOURCES, TARGETS, limit=900, sparse=True, client=client)
    np.testing.assert_array_equal(found.tocoo().coords, np.nonzero(MATRIX <= 900))
    np.testing.assert_array_equal(found.data, MATRIX[MATRIX <= 900])


def test_routes_and_a_matrix_with_and_without_a_hierarchy(client, monkeypatch):
    monkeypatch.setattr(blocks, "_TASK_SOURCES", (40, 40))
    found = ogc.routes(GRAPH, SOURCES[:200], TARGETS[:200], client=client)
    np.testing.assert_array_equal(found.distances, MATRIX.diagonal()[:200])

    line = ogc.contract(ogc.Graph.from_edges(np.arange(1999), np.arange(1, 2000), directed=False))
    apart = abs(SOURCES[:, None] - TARGETS)
    found = ogc.routes(line, SOURCES[199::-1], TARGETS[:200], client=client)
    np.testing.assert_array_equal(found.distances, apart[199::-1].diagonal())
    assert found[0].path == [*range(SOURCES[199], -1, -1)]
    np.testing.assert_array_equal(ogc.distance_matrix(line, SOURCES, TARGETS, client=client), apart)


def test_an_error_on_a_worker_comes_back(client):
    schedule = ogc.Schedule(priority_update="lazy_constant_sum")
    with pytest.raises(ogc.CompileError, match="illegal"):
        ogc.distance_matrix(GRAPH, [0], [1], client=client, schedule=schedule)
    with pytest.raises(TypeError, match=r"distributed\.Client"):
        ogc.distance_matrix(GRAPH, [0], client="tcp://127.0.0.1:1")


@pytest.fixture
def command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    GRAPH.save("g.ogc")
    for name, vertices in (("s.txt", SOURCES), ("t.txt", TARGETS)):
        Path(name).write_text("\n".join(map(str, vertices)))
    return ["matrix", "g.ogc", "--sources", "s.txt", "--targets", "t.txt", "-o", "m.npy"]


def test_the_command(client, command):
    assert main([*command, "--scheduler", client.scheduler.address]) == 0
    np.testing.assert_array_equal(np.load("m.npy"), MATRIX)
    line = "accessibility g.ogc --sources s.txt --limit 900 -o near.npy --scheduler"
    assert main([*line.split(), client.scheduler.address]) == 0
    assert np.load("near.npy").tolist() == [(EXPECTED(s) <= 900).sum() for s in SOURCES]


@pytest.mark.parametrize("listens", [False, True])
def test_a_scheduler_that_cannot_be_reached(command, capsys, monkeypatch, listens):
    monkeypatch.setattr("ogc.api.algorithms.many.cluster._CONNECT_SECONDS", 0.5)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        if listens:
            silent.listen()
        assert main([*command, "--scheduler", f"127.0.0.1:{silent.getsockname()[1]}"]) == 1
    assert "cannot reach a Dask scheduler at 127.0.0.1:" in capsys.readouterr().err
    assert not Path("m.npy").exists()


def test_a_missing_extra_is_named(command, capsys, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert main([*command, "--scheduler", "127.0.0.1:1"]) == 1
    assert "extra 'dask'" in capsys.readouterr().err
    assert main(command) == 0
