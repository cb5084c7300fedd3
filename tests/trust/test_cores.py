"""How many threads a call takes, and on which cores they run."""

import ctypes
import os
import re
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from trust.children import in_child

CORES = sorted(os.sched_getaffinity(0))
several_cores = pytest.mark.skipif(len(CORES) < 2, reason="needs two cores")

WHO_RAN = """
element Vertex end
element Edge end
extern func gettid() -> id : int;
const ids : vector{Vertex}(int);
func sign(v : Vertex) ids[v] = gettid(); end
export func go(g : edgeset{Edge}(Vertex, Vertex)) -> found : vector{Vertex}(int)
    #s1# g.getVertices().apply(sign);
    found = ids;
end
schedule:
program->configApplyParallelization("s1", "static-vertex-parallel");
"""


@pytest.fixture(autouse=True)
def no_thread_setting(monkeypatch):
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)


def team(**options):
    """The ids of the threads that run one step."""
    import ogc

    graph = ogc.Graph.from_edges([], [], num_vertices=20_000)
    return set(ogc.compile(WHO_RAN).go(graph, **options).tolist())


def follow_the_limits():
    import ogc  # noqa: F401, I001
    from threadpoolctl import threadpool_limits

    with threadpool_limits(1):
        from ogc.graphs.native import thread_count

        print(len(team()), thread_count())
    from ogc.runtime.system import cpu_quota

    print(len(team()) == min(len(CORES), cpu_quota() or len(CORES)))
    os.sched_setaffinity(0, CORES[:1])
    print(len(team()))
    os.environ["OMP_NUM_THREADS"] = "3"
    print(len(team()))
    with threadpool_limits(1):
        print(len(team()), len(team(threads=2)))


@several_cores
def test_the_default_follows_threadpoolctl_the_affinity_and_the_environment():
    assert in_child(follow_the_limits).split() == ["1", "1", "True", "1", "3", "1", "2"]


def import_networkx():
    import networkx  # noqa: F401

    print("ogc" in sys.modules, bool(re.search("/libg?omp", Path("/proc/self/maps").read_text())))


def test_networkx_alone_loads_no_openmp():
    assert in_child(import_networkx) == "True False\n"


def report_cores(other_runtime):
    if other_runtime:
        ctypes.CDLL(other_runtime)
        assert os.sched_getaffinity(0) == {CORES[0]}
    before = os.sched_getaffinity(0)
    from ogc.graphs import native

    (worker,) = team(threads=2) - {os.getpid()}
    assert os.sched_getaffinity(0) == before
    print(len(os.sched_getaffinity(worker)), native.thread_count() > 1)
    with native.thread_pool(1, "reader") as pool:
        print(len(pool.submit(os.sched_getaffinity, 0).result()))
    with ThreadPoolExecutor(1) as pool:
        ids = pool.submit(team, threads=2).result()
        print(max(len(os.sched_getaffinity(id_)) for id_ in ids))


@several_cores
@pytest.mark.parametrize("bound_by_another", [False, True])
def test_binding_leaves_all_cores_in_use(bound_by_another, second_libgomp):
    other = second_libgomp if bound_by_another else None
    found = in_child(report_cores, other, OMP_PROC_BIND="true", OMP_NUM_THREADS="2").split()
    assert found == ["1", "True", str(len(CORES)), str(len(CORES))]


def crowd_one_core(calls):
    """Four threads that spin on one core are in each other's way."""
    import ogc

    os.sched_setaffinity(0, CORES[:1])
    graph, program = ogc.Graph.from_edges([], [], num_vertices=20_000), ogc.compile(WHO_RAN)
    sizes = (len(set(program.go(graph, threads=4).tolist())) for _ in range(calls))
    print("shrinks" if 1 in sizes else "stays")


@pytest.mark.skipif(not Path("/proc/thread-self/schedstat").exists(), reason="needs schedstat")
def test_teams_shrink_in_a_crowd(monkeypatch):
    monkeypatch.setenv("OMP_WAIT_POLICY", "active")
    monkeypatch.delenv("OMP_DYNAMIC")
    assert in_child(crowd_one_core, 10**5).split() == ["shrinks"]
    assert in_child(crowd_one_core, 20, OMP_DYNAMIC="false").split() == ["stays"]


V1 = "30 25 0:26 {root} {top} rw - cgroup cgroup rw,cpu,cpuacct"
V2 = "30 25 0:26 {root} {top} rw shared:4 - cgroup2 cgroup2 rw"


@pytest.mark.parametrize(
    ("mount", "root", "member", "files", "cores"),
    [
        (V2, "/", "0::/", {"cpu.max": "150000 100000"}, 2),
        (V2, "/", "0::/", {"cpu.max": "max 100000"}, None),
        (V2, "/", "0::/", {"cpu.max": "5000 100000"}, 1),
        (V2, "/", "0::/a/b", {"a/cpu.max": "300000 100000", "a/b/cpu.max": "max 100000"}, 3),
        (V2, "/", "0::/a/b", {"a/cpu.max": "800000 100000", "a/b/cpu.max": "20000 10000"}, 2),
        (V2, "/", "0::/a", {"b/cpu.max": "100000 100000"}, None),
        (V2, "/", "0::/", {"cpu.max": ""}, None),
        (V1, "/pod", "3:cpu,cpuacct:/pod", {"cpu.cfs_quota_us": "4", "cpu.cfs_period_us": "1"}, 4),
        (V1, "/pod", "3:cpu,cpuacct:/", {"cpu.cfs_quota_us": "4", "cpu.cfs_period_us": "1"}, 4),
        (V1, "/", "3:cpu:/", {"cpu.cfs_quota_us": "-1", "cpu.cfs_period_us": "100000"}, None),
    ],
)
def test_the_quota_of_a_control_group(mount, root, member, files, cores, tmp_path):
    from ogc.runtime.system import cpu_quota

    top = tmp_path / "control groups"
    for name, text in files.items():
        (top / name).parent.mkdir(parents=True, exist_ok=True)
        (top / name).write_text(text + "\n")
    mount = mount.format(root=root, top=str(top).replace(" ", r"\040"))
    (tmp_path / "mountinfo").write_text(f"1 0 8:1 / / rw - ext4 /dev/root rw\n{mount}\n")
    (tmp_path / "cgroup").write_text(f"4:memory:/other\n{member}\n")
    assert cpu_quota(str(tmp_path)) == cores


def run_under_a_quota():
    from ogc.runtime import openmp, system

    system.cpu_quota = lambda: 1
    openmp.load.cache_clear()
    print(len(team()), len(team(threads=2)))


def test_a_quota_lowers_the_default():
    assert in_child(run_under_a_quota) == "1 2\n"
