"""A lack of memory, threads, disk space or a reader is an error, and loses nothing."""

import contextlib
import os
import resource
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest
from ogc.graphs import road
from ogc.runtime import cache_folder
from ogc.tools.cli import main
from trust.children import SECONDS, in_child

import ogc

OGC = Path(sys.executable).with_name("ogc")
GREEDY = """
element Vertex end
element Edge end
func depth(n : int) -> total : int if n > 0 total = depth(n - 1) + mod(n, 3); end end
export func recurse(n : int) -> total : int total = depth(n); end
export func hoard(g : edgeset{Edge}(Vertex, Vertex), count : int) -> last : vector{Vertex}(int)
    for i in 0:count last = new vector{Vertex}(int)(i); end
end
export func grow(count : int) -> items : list{vector[100](int)}
    for i in 0:count items.append(new vector[100](int)(i)); end
end
export func iterate(g : edgeset{Edge}(Vertex, Vertex), count : int, keeps : bool) -> sum : int
    var kept : list{vector{Vertex}(int)};
    par_for i in 0:count
        var own : vector{Vertex}(int) = 1;
        if keeps kept.append(own); end
        sum += own[i];
    end
end
func stacked(n : int) -> total : int
    var own : vector[1000000](int) = n;
    if n > 0 own[n] = stacked(n - 1); end
    return own[n] + own[n + 1];
end
export func stack(n : int) -> total : int total = stacked(n); end
func main() while (1) print "again"; end end
"""


@contextlib.contextmanager
def limited(kind, most):
    before = resource.getrlimit(kind)
    resource.setrlimit(kind, (most, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(kind, before)


def with_room(size):
    pages = int(Path("/proc/self/statm").read_text().split()[0])
    return limited(resource.RLIMIT_AS, pages * resource.getpagesize() + size)


def run_out_of_memory():
    program, graph = ogc.compile(GREEDY), road(200_000)
    with with_room(64 << 20):
        with pytest.raises(ogc.ExecutionError, match="out of memory"):
            program.hoard(graph, 10**6)
        assert program.hoard(graph, 20)[0] == 19
        with pytest.raises(ogc.ExecutionError, match="out of memory"):
            program.grow(10**6)
        assert program.grow(20)[-1, -1] == 19
        with pytest.raises(ogc.ExecutionError, match=r"out of memory|too deep"):
            program.stack(1000)
        assert program.stack(3) == 6
        for threads in (1, 3):
            with pytest.raises(ogc.ExecutionError, match="out of memory"):
                program.iterate(graph, 500, True, threads=threads)
            assert program.iterate(graph, 500, False, threads=threads) == 500
    with with_room(1 << 20), pytest.raises(ogc.ExecutionError, match=r"out of memory|too deep"):
        program.recurse(10**9)
    ogc.compile("func main() end % to import the compiler")
    with with_room(2 << 20), pytest.raises(MemoryError):
        ogc.compile("func main() end % never compiled")

    def solve(threads):
        return ogc.sssp(graph, 0, threads=threads).distances, ogc.kcore(graph).cores

    expected, outcomes = solve(1), set()
    for step in range(28):
        try:
            with with_room(int(1.25**step * 2**17)):
                found = solve(2 + step % 3)
            assert all(map(np.array_equal, found, expected))
            outcomes.add("right")
        except (ogc.ExecutionError, MemoryError) as error:
            assert isinstance(error, MemoryError) or "out of memory" in error.message
            outcomes.add("refused")
    print(*sorted(outcomes))


def test_a_failed_allocation_is_an_error_and_the_next_call_works():
    # These keep malloc from holding on to memory, which the limit would not count as new.
    tunables = "glibc.malloc.mmap_threshold=65536:glibc.malloc.arena_max=1"
    assert in_child(run_out_of_memory, GLIBC_TUNABLES=tunables) == "refused right\n"


def run_out_of_threads():
    graph = road(200_000)
    expected = ogc.sssp(graph, 0, threads=1).distances
    ogc.distance_matrix(graph, [0], threads=1)
    threading.stack_size(1 << 30)
    for stacks in (0, 5):
        with with_room((stacks << 30) + (1 << 29)):
            assert np.array_equal(ogc.sssp(road(200_000), 0, threads=64).distances, expected)
            print(len(os.listdir("/proc/self/task")))
            assert (ogc.distance_matrix(graph, [0] * 8, threads=8) == expected).all()


def test_a_call_makes_do_with_the_threads_that_it_can_get():
    alone, some = map(int, in_child(run_out_of_threads, OMP_STACKSIZE="1G").split())
    assert alone == 1 < some < 64


def fill_the_disk(folder):
    os.chdir(folder)
    road(400).save("in.ogc")  # small enough that only the last write fails
    lines = [f"convert in.ogc old.{end}" for end in ("ogc", "wsg", "gr", "wel.gz")]
    lines += [f"kcore in.ogc -o old.{end}" for end in ("tsv", "npy", "csv.zip")]
    for line in lines:
        (old := Path(line.split()[-1])).write_text("old")
        before = set(Path().iterdir())
        with limited(resource.RLIMIT_FSIZE, 200), contextlib.redirect_stderr(sys.stdout):
            assert main(line.split()) == 1
        assert (old.read_text(), set(Path().iterdir())) == ("old", before)
    os.environ["OGC_CACHE_DIR"] = "cache"
    with limited(resource.RLIMIT_FSIZE, 200):
        assert ogc.compile("export func n() -> n : int n = 7; end").n() == 7
    assert not any(cache_folder.location().iterdir())


def test_a_full_disk_loses_no_file(tmp_path):
    lines = in_child(fill_the_disk, str(tmp_path), PYTHONDONTWRITEBYTECODE="1").splitlines()
    errors = [line for line in lines if "warning" not in line]
    assert len(errors) == 7 and all("cannot write: File too large" in line for line in errors)


def test_a_program_that_prints_for_ever_ends_with_its_output(tmp_path):
    (program := tmp_path / "greedy.gt").write_text(GREEDY)
    command, errors = [OGC, "run", program], {"stderr": subprocess.PIPE}
    with subprocess.Popen(command, stdout=subprocess.PIPE, **errors) as process:
        assert process.stdout.readline() == b"again\n"
        process.stdout.close()
        assert (process.wait(SECONDS), process.stderr.read()) == (0, b"")
    with open("/dev/full", "w") as full:
        ended = subprocess.run(command, stdout=full, timeout=SECONDS, **errors)
    assert (ended.returncode, ended.stderr) == (1, b"ogc: error: No space left on device\n")
