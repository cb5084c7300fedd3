"""A wheel, built from the sdist of a copy of the tracked files, and run away from the checkout."""

import os
import shutil
import subprocess
import sys
import sysconfig
import tarfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
NOT_SHIPPED = {"benchmarks", "docs", "examples", "setup.py", "tests"}
PIP = (sys.executable, "-m", "pip", "--disable-pip-version-check", "--quiet")


def run(*command, **options):
    ended = subprocess.run(command, capture_output=True, text=True, **options)
    assert ended.returncode == 0, ended.stdout + ended.stderr
    return ended.stdout


@pytest.fixture(scope="module")
def tracked():
    if not (ROOT / ".git").exists():
        pytest.skip("not a git checkout")
    names = run("git", "ls-files", "-z", cwd=ROOT).split("\0")
    return [Path(name) for name in names if (ROOT / name).is_file()]


@pytest.fixture(scope="module")
def sdist(tracked, tmp_path_factory):
    source, built = tmp_path_factory.mktemp("source"), tmp_path_factory.mktemp("sdist")
    for path in tracked:
        (source / path).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / path, source / path)
    code = "import sys, setuptools.build_meta as backend; backend.build_sdist(sys.argv[1])"
    run(sys.executable, "-c", code, built, cwd=source)
    shutil.rmtree(source)
    return next(built.glob("*.tar.gz"))


@pytest.fixture(scope="module")
def wheel(sdist):
    run(*PIP, "wheel", "--no-deps", "--wheel-dir", sdist.parent, sdist)
    return next(sdist.parent.glob("*.whl"))


@pytest.fixture(scope="module")
def site(wheel):
    run(*PIP, "install", "--no-deps", "--target", wheel.parent / "site", wheel)
    return wheel.parent / "site"


def python(site, folder, *arguments):
    """`-S` keeps the editable install from standing in for anything that the wheel lacks."""
    paths = [str(site), sysconfig.get_path("purelib"), sysconfig.get_path("platlib")]
    environment = {
        **os.environ,
        "PATH": "",
        "PYTHONPATH": os.pathsep.join(paths),
        "OGC_CACHE_DIR": str(folder / "cache"),
    }
    return run(sys.executable, "-S", *arguments, cwd=folder, env=environment)


def test_the_sdist_holds_the_manual_the_examples_and_the_tests(sdist, tracked):
    with tarfile.open(sdist) as archive:
        held = {Path(name.partition("/")[2]) for name in archive.getnames()}
    assert Path("docs/images/new-york.png") in held
    assert [path for path in tracked if path not in held and not str(path).startswith(".")] == []


def test_the_wheel_names_no_version_of_python(wheel, site):
    assert wheel.name.split("-")[2:4] == ["py3", "none"]
    assert [path.name for path in site.rglob("*.so")] == ["_native.so"] * 2


WITH_ITS_OWN_OPENMP = """
import ogc, threadpoolctl
from ogc.runtime import system
print(*(path for path in system.mapped_files() if "omp" in path.rpartition("/lib")[2][:4]))
graph = ogc.graphs.road(20_000)
with threadpoolctl.threadpool_limits(3, "openmp"):
    paths = ogc.sssp(graph, 0)
print(paths.stats.threads, (paths.distances == ogc.sssp(graph, 0, threads=1).distances).all())
"""


def test_auditwheel_puts_openmp_inside_where_threadpoolctl_finds_it(wheel, tmp_path):
    with_patchelf = {**os.environ, "PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"}
    run("auditwheel", "repair", "--wheel-dir", tmp_path, wheel, env=with_patchelf)
    (repaired,) = tmp_path.glob("*-py3-none-*linux_*.whl")
    run(*PIP, "install", "--no-deps", "--no-compile", "--target", tmp_path / "site", repaired)
    openmp, outcome = python(tmp_path / "site", tmp_path, "-c", WITH_ITS_OWN_OPENMP).splitlines()
    assert (Path(openmp).parent, outcome) == (tmp_path / "site/ogc.libs", "3 True")


@pytest.mark.parametrize(
    ("pretence", "compiler", "reason"),
    [
        ("sys.platform = 'win32'", "cc", "this is Windows"),
        ("sys.platform = 'darwin'", "cc", "this is macOS"),
        ("sys.maxsize = 2**31 - 1", "cc", "64-bit Python"),
        ("sys.byteorder = 'big'", "cc", "little-endian"),
        ("", "missing-cc -O2", "no C compiler 'missing-cc'"),
        ("", "cc -nostdinc", "libc's headers"),
        ("", "./no-openmp", "has no OpenMP"),
    ],
)
def test_a_build_that_cannot_work_says_why_in_one_line(pretence, compiler, reason, tmp_path):
    (tmp_path / "no-openmp").write_text('#!/bin/sh\ncase "$*" in *-fopenmp*) exit 1; esac\n')
    (tmp_path / "no-openmp").chmod(0o755)
    shutil.copy(ROOT / "setup.py", tmp_path)
    code = (
        "import sys, setuptools.build_meta as backend\n"
        "from setuptools.command import bdist_wheel, build, build_ext\n"  # before they are misled
        f"{pretence}\nbackend.get_requires_for_build_wheel()"
    )
    command = [sys.executable, "-c", code]
    environment = {**os.environ, "CC": compiler}
    ended = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    (line,) = (ended.stdout + ended.stderr).splitlines()
    assert ended.returncode == 1 and line.startswith("ogc cannot be built here") and reason in line


def test_only_ogc_is_added_at_the_top_level(site):
    assert {path.name for path in site.iterdir() if path.suffix != ".dist-info"} == {"bin", "ogc"}


def test_every_module_and_program_is_installed(site, tracked):
    shipped = [
        path if path.parts[0] == "ogc" else "ogc" / path
        for path in tracked
        if path.suffix in (".py", ".gt", ".typed") and path.parts[0] not in NOT_SHIPPED
    ]
    assert Path("ogc/apps/sssp.gt") in shipped
    assert [path for path in shipped if not (site / path).exists()] == []


def test_the_commands_run_with_no_c_compiler(site, tmp_path):
    (tmp_path / "g.wel").write_text("0 1 5\n1 2 2\n0 2 9\n")
    rows = python(site, tmp_path, site / "bin/ogc", "sssp", "g.wel", "--source", "0")
    assert rows.splitlines() == ["vertex\tdistance", "0\t0", "1\t5", "2\t7"]
    ir = python(site, tmp_path, site / "bin/ogc-opt", site / "ogc/apps/sssp.gt")
    assert "graph.priority_queue" in ir


FIRST_CALLS = """
import sys, ogc
whole = ogc.graphs.road(400)
arcs = ogc.graphs.adjacency(whole)
for weights in (arcs.weights, arcs.weights + 0.5):
    graph = ogc.Graph.from_csr(arcs.offsets, arcs.targets, weights, coords=whole.coords)
    paths = ogc.sssp(graph, 0)
    routes = [search(graph, 0, 399) for search in (ogc.ppsp, ogc.astar) for _ in range(3)]
    found = [route.distance for route in routes] + [ogc.wbfs(graph, 0).distances[399]]
    found.append(ogc.distance_matrix(graph, [0], [399])[0, 0])
    assert set(found) == {paths.distances[399]} and paths.route(399)[0] == routes[0].path[0] == 0
    ogc.betweenness(graph), ogc.closeness(graph), ogc.accessibility(graph, [1] * 400, limit=9)
    ogc.routes(graph, [0], [399])
    fast = ogc.contract(ogc.Graph.from_edges(range(9999), range(1, 10_000), weights[[0] * 9999]))
    ogc.sssp(fast, 0), ogc.routes(fast, [0], [399])[0].path
    ogc.distance_matrix(fast, range(99), range(0, 9999, 99))
ogc.kcore(whole), ogc.set_cover(whole)
print("xdsl" in sys.modules)
"""


def test_the_usual_first_calls_need_no_lowering(site, tmp_path):
    assert python(site, tmp_path, "-c", FIRST_CALLS) == "False\n"


def test_python_in_the_clone_uses_the_installed_package(site, tmp_path):
    shutil.copytree(ROOT / "ogc", tmp_path / "ogc")
    code = "import ogc; print(ogc.__file__, ogc.graphs.__file__, ogc.graphs.road(9).num_vertices)"
    top, graphs, count = python(site, tmp_path, "-c", code).split()
    assert Path(top).is_relative_to(tmp_path) and Path(graphs).is_relative_to(site)
    assert count == "9"


def test_the_cache_key_follows_the_installed_compiler(site, tmp_path):
    code = "from ogc.runtime import cache; print(cache.key([]))"
    before = python(site, tmp_path, "-c", code)
    assert python(site, tmp_path, "-c", code) == before
    with open(site / "ogc/lowering/pipeline.py", "a") as file:
        file.write("# edited\n")
    assert python(site, tmp_path, "-c", code) != before
