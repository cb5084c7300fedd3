"""Loading the C runtime with its OpenMP, and the threads and cores that the process may use.

`import ogc` runs this, so it imports nothing heavy.
"""

import ctypes
import os
import re
from collections.abc import Generator
from contextlib import contextmanager, suppress
from functools import cache

from ..errors import Error
from . import system

_SHORT_SPINS = {"GOMP_SPINCOUNT": "20000", "KMP_BLOCKTIME": "1"}
"""About a millisecond, for GNU's OpenMP and for LLVM's."""
_BINDING_SETTINGS = ("OMP_PROC_BIND", "OMP_PLACES", "GOMP_CPU_AFFINITY", "KMP_AFFINITY")
_BYTES_OF_CORES = 128


def library_path() -> str:
    path = os.path.join(os.path.dirname(__file__), "_native.so")
    if not os.path.exists(path):
        raise Error("ogc's C runtime is not built; install ogc again, with a C compiler at hand")
    return path


@contextmanager
def _short_spins() -> Generator[None]:
    """OpenMP reads its settings as it loads. By default a waiting thread spins for milliseconds,
    and on a busy machine every barrier then takes that long."""
    unset = set() if "OMP_WAIT_POLICY" in os.environ else _SHORT_SPINS.keys() - os.environ.keys()
    os.environ.update({name: _SHORT_SPINS[name] for name in unset})
    try:
        yield
    finally:
        for name in unset:
            os.environ.pop(name, None)


def _places(openmp: ctypes.CDLL) -> list[set[int]]:
    """Empty if it does not bind its threads, although LLVM's then names one."""
    places = []
    for place in range(openmp.omp_get_num_places() if openmp.omp_get_proc_bind() else 0):
        cores = (ctypes.c_int * openmp.omp_get_place_num_procs(place))()
        openmp.omp_get_place_proc_ids(place, cores)
        places.append(set(cores))
    return places


def _cores_of_other_runtimes() -> set[int]:
    """One that has bound this thread to a core is all that remembers the others."""
    cores: set[int] = set()
    for path in system.mapped_files():
        if re.match("lib[gi]?omp", os.path.basename(path)):
            with suppress(OSError, AttributeError):
                cores.update(*_places(ctypes.CDLL(path, os.RTLD_NOLOAD)))
    return cores


@contextmanager
def _on_all_cores() -> Generator[None]:
    """As it loads, OpenMP takes this thread's cores for the process's, and may bind it to one.
    Every thread and child process that Python starts later would inherit that."""
    before = system.affinity()
    if len(before) < (os.cpu_count() or 1) and any(map(os.environ.get, _BINDING_SETTINGS)):
        system.set_affinity(before | _cores_of_other_runtimes())
    try:
        yield
    finally:
        if system.affinity() != before:
            system.set_affinity(before)


def _as_bits(cores: set[int]) -> bytes:
    """An `ogc_cores` of c/platform.h."""
    fitting = (core for core in cores if core < 8 * _BYTES_OF_CORES)
    return sum(1 << core for core in fitting).to_bytes(_BYTES_OF_CORES, "little")


@cache
def load() -> ctypes.CDLL:
    """A function that is asked of the library comes from it or its own dependencies."""
    try:
        with _short_spins(), _on_all_cores():
            library = ctypes.CDLL(library_path())
            places = _places(library) or [set()]
    except (OSError, AttributeError) as error:
        raise Error(f"cannot load ogc's C runtime: {error}") from None
    library.ogc_bind_openmp.restype = ctypes.c_bool
    if not library.ogc_bind_openmp(ctypes.c_void_p(library._handle)):
        raise Error("cannot load ogc's C runtime: its OpenMP lacks the GNU entry points")
    first, every = _as_bits(places[0]), _as_bits(set().union(*places))
    library.ogc_set_cores(first, every, system.cpu_quota() or 0)
    return library


@cache
def _holding_the_gil() -> ctypes.PyDLL:
    return ctypes.PyDLL(library_path(), handle=load()._handle)


def default_threads() -> int:
    """See c/cores.c. In Python, this would add a third to a small call."""
    return _holding_the_gil().ogc_default_threads()
