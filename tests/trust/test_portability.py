"""What is peculiar to Linux stays in two files, and ogc works with what stands in for it."""

import ctypes
import os
import re
import subprocess
from pathlib import Path

import pytest
from ogc.runtime import cache, execute, openmp, system
from trust.children import in_child
from trust.test_other_libraries import six_checks

import ogc

ROOT = Path(__file__).parents[2]
SHIPPED = ("api", "dialects", "errors", "frontend", "graphs", "lowering", "ogc", "runtime", "tools")
# The C compiler finds more, as the other files ask for POSIX alone.
LINUX_ONLY = re.compile(
    r"""/proc\b | /sys/ | <linux/ | <malloc\.h> | _(GNU|DEFAULT)_SOURCE | __linux__ | \.so\.\d
    | cgroup | futex | syscall | gettid | prctl | memfd | eventfd | epoll | pidfd | xattr
    | sched_(?!yield) | cpu_set_t | \bCPU_[A-Z]+\( | pthread_\w+_np | CLOCK_\w+_(COARSE|RAW)
    | madvise | MADV_ | MAP_(ANON|POPULATE|HUGETLB) | mremap | malloc_\w | _SC_(AV)?PHYS_PAGES
    | \bO_(TMPFILE|PATH|DIRECT|NOATIME)\b""",
    re.VERBOSE,
)

RECURSION = """
func depth(n : int) -> total : int if n > 0 total = depth(n - 1) + mod(n, 3); end end
export func recurse(n : int) -> total : int total = depth(n); end
"""


def test_only_two_files_name_what_is_peculiar_to_linux():
    sources = [path for folder in SHIPPED for path in (ROOT / folder).rglob("*.*")]
    naming = {
        str(path.relative_to(ROOT))
        for path in sources
        if path.suffix in (".py", ".c", ".h") and LINUX_ONLY.search(path.read_text())
    }
    assert naming == {"runtime/c/platform.c", "runtime/system.py"}


def run_on_posix_alone(library, toolchain):
    del os.sched_getaffinity, os.sched_setaffinity
    cache._toolchain = lambda: toolchain  # so that code which other tests have compiled serves
    openmp.library_path = lambda: library
    openmp.load.cache_clear()
    execute.SERIAL_BELOW = 0
    checks = six_checks()
    print(all(is_right(threads) for is_right in checks.values() for threads in (None, 1, 2, 5)))
    if not (child := os.fork()):
        os._exit(0 if checks["sssp"](3) else 1)
    print(os.waitpid(child, 0)[1])
    program = ogc.compile(RECURSION)
    with pytest.raises(ogc.ExecutionError, match="too deep"):
        program.recurse(10**9)
    print(program.recurse(3000), openmp.load()._name == library)


def test_the_runtime_works_on_posix_alone(tmp_path):
    library = tmp_path / "portable.so"
    flags = ["-std=c11", "-DOGC_PORTABLE", "-fopenmp", "-shared", "-fPIC", "-Wl,-Bsymbolic"]
    sources = ROOT.glob("runtime/c/**/*.c")
    subprocess.run(["cc", *flags, *sources, "-ldl", "-lm", "-o", library], check=True)
    assert b"sched_getaffinity" not in library.read_bytes()
    found = in_child(run_on_posix_alone, str(library), cache._toolchain())
    assert found.split() == ["True", "0", "3000", "True"]


def test_without_proc_there_is_no_quota_and_no_other_library(tmp_path):
    assert os.path.realpath(openmp.library_path()) in system.mapped_files()
    assert (system.cpu_quota(str(tmp_path)), system.mapped_files(str(tmp_path))) == (None, set())


def test_the_maths_library_is_searched_for_if_it_lacks_the_name_that_glibc_gives_it(monkeypatch):
    real, asked = ctypes.CDLL, []

    def refuse_the_first(name):
        asked.append(name)
        return real(name if len(asked) > 1 else "libmissing.so")

    monkeypatch.setattr(ctypes, "CDLL", refuse_the_first)
    cbrt = system.maths_library().cbrt
    cbrt.restype = ctypes.c_double
    assert (cbrt(ctypes.c_double(8)), len(asked)) == (2, 2)
