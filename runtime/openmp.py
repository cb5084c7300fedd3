"""Loading the C runtime with its OpenMP, and the threads and cores that the process may use.

`import ogc` runs this, so it imports nothing heavy.
"""

import ctypes
import os
import re
from collections.abc import Generator
from contextlib import contextmanager, suppress
from functools import cache
from importlib.util import find_spec
from typing import NamedTuple

from ..errors import Error
from .quota import cpu_quota

_SPINS = 20_000
_BINDING_SETTINGS = ("OMP_PROC_BIND", "OMP_PLACES", "GOMP_CPU_AFFINITY", "KMP_AFFINITY")
_BYTES_IN_CPU_SET = 128


class Loaded(NamedTuple):
    library: ctypes.CDLL
    threads: int
    setting: int | None
    """What OpenMP and `OMP_NUM_THREADS` said at the time, by which to tell a later change."""
    bound_cores: set[int]
    """The cores of OpenMP's places. There are none unless it binds threads."""


def library_path() -> str:
    spec = find_spec(f"{__package__}._native")
    if spec is None or spec.origin is None:
        raise Error("ogc's C runtime is not built; install ogc again, with a C compiler at hand")
    return spec.origin


@contextmanager
def _short_spins() -> Generator[None]:
    """OpenMP reads its settings as it loads. By default a waiting thread spins for milliseconds,
    and on a busy machine every barrier then takes that long."""
    unset = not {"GOMP_SPINCOUNT", "OMP_WAIT_POLICY"} & os.environ.keys()
    if unset:
        os.environ["GOMP_SPINCOUNT"] = str(_SPINS)
    try:
        yield
    finally:
        if unset:
            os.environ.pop("GOMP_SPINCOUNT", None)


def _places(openmp: ctypes.CDLL) -> list[set[int]]:
    places = []
    for place in range(openmp.omp_get_num_places()):
        cores = (ctypes.c_int * openmp.omp_get_place_num_procs(place))()
        openmp.omp_get_place_proc_ids(place, cores)
        places.append(set(cores))
    return places


def _cores_of_other_runtimes() -> set[int]:
    """One that has bound this thread to a core is all that remembers the others."""
    cores: set[int] = set()
    with suppress(OSError), open("/proc/self/maps", "rb") as maps:
        for path in set(re.findall(rb"/.*/lib[gi]?omp[^/\n]*", maps.read())):
            with suppress(OSError, AttributeError):
                cores.update(*_places(ctypes.CDLL(os.fsdecode(path), os.RTLD_NOLOAD)))
    return cores


@contextmanager
def _on_all_cores() -> Generator[None]:
    """As it loads, OpenMP takes this thread's cores for the process's, and may bind it to one.
    Every thread and child process that Python starts later would inherit that."""
    before = os.sched_getaffinity(0)
    if len(before) < (os.cpu_count() or 1) and any(map(os.environ.get, _BINDING_SETTINGS)):
        os.sched_setaffinity(0, before | _cores_of_other_runtimes())
    try:
        yield
    finally:
        if os.sched_getaffinity(0) != before:
            os.sched_setaffinity(0, before)


def _cpu_set(cores: set[int]) -> bytes:
    fitting = (core for core in cores if core < 8 * _BYTES_IN_CPU_SET)
    return sum(1 << core for core in fitting).to_bytes(_BYTES_IN_CPU_SET, "little")


def _setting() -> int | None:
    count = os.environ.get("OMP_NUM_THREADS", "").partition(",")[0].strip()
    return (int(count) or None) if count.isdecimal() else None


@cache
def load() -> Loaded:
    """A function that is asked of the library comes from it or its own dependencies."""
    try:
        with _short_spins(), _on_all_cores():
            library = ctypes.CDLL(library_path())
            places = _places(library)
    except (OSError, AttributeError) as error:
        raise Error(f"cannot load ogc's C runtime: {error}") from None
    library.ogc_bind_openmp.restype = ctypes.c_bool
    if not library.ogc_bind_openmp(ctypes.c_void_p(library._handle)):
        raise Error("cannot load ogc's C runtime: its OpenMP lacks the GNU entry points")
    cores = set[int]().union(*places)
    if places:
        library.ogc_set_places(_cpu_set(places[0]), _cpu_set(cores))
    return Loaded(library, library.omp_get_max_threads(), _setting(), cores)


def default_threads() -> int:
    """What the user has asked of OpenMP, or else one for each core that the process may use."""
    loaded, setting = load(), _setting()
    threads = loaded.library.omp_get_max_threads()
    if threads != loaded.threads:  # by threadpoolctl, or `omp_set_num_threads`
        return threads
    if setting:
        return threads if setting == loaded.setting else setting
    return min(threads, len(loaded.bound_cores or os.sched_getaffinity(0)), cpu_quota() or threads)


def unbind_this_thread() -> None:
    """For a new thread, which has inherited the one core to which OpenMP may bind its parent."""
    if cores := load().bound_cores:
        with suppress(OSError):  # the process has since been moved off them
            os.sched_setaffinity(0, cores)
