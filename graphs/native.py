"""The C library that parses and sorts arcs (see c/), and the threads that call it.

These are Python's threads and not OpenMP's, whose pool does not survive a fork.
"""

import ctypes
import mmap
import os
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager
from ctypes import c_char, c_char_p, c_int64, c_uint64, c_void_p
from functools import cache
from itertools import chain, islice
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from ..errors import Error
from ..runtime import openmp

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

_T = TypeVar("_T")
_R = TypeVar("_R")
# In a sort every thread scans all the sources, so more threads than this gain little.
_MOST_THREADS = 8
_ROOM_FOR_A_THREAD = 16 << 20
_N, _P = c_int64, c_void_p
_SIGNATURES = {
    "ogc_parse_rows": (_N, [c_char_p, _N, _N, c_char, c_char, c_char_p, _P, _N]),
    "ogc_count_arcs": (None, [_N, _N, _P, _N, _P]),
    "ogc_place_arcs": (None, [_N, _N, _P, _P, _P, _N, _N, _P, _P, _P]),
    "ogc_sort_rows": (_N, [_N, _N, _P, _P, _P, _N, _N]),
    "ogc_gather_weights": (None, [_N, _N, _P, _P, _N, _P]),
    "ogc_imbalance": (c_uint64, [_N, _N, _P, _P, _P, _N]),
    "ogc_match_reverses": (_N, [_N, _N, _P, _P, _P, _P, _N]),
    "ogc_merge_rows": (_N, [_N, _P, _N, _P, _P, _N, _P, _P, _P, _P]),
}


@cache
def library() -> ctypes.CDLL:
    """Calls through it release the GIL."""
    path = os.path.join(os.path.dirname(__file__), "_native.so")
    if not os.path.exists(path):
        raise Error("ogc's graph library is not built; install ogc again with a C compiler")
    native = ctypes.CDLL(path)
    for name, (result, arguments) in _SIGNATURES.items():
        function = getattr(native, name)
        function.restype, function.argtypes = result, arguments
    return native


def address(array: np.ndarray | None) -> int | None:
    return None if array is None else array.ctypes.data


def thread_count() -> int:
    return min(openmp.default_threads(), _MOST_THREADS)


@contextmanager
def thread_pool(threads: int, name: str) -> "Generator[Executor]":
    """Leaving it drops the work that has not begun, and waits for the rest."""
    from concurrent.futures import ThreadPoolExecutor

    started: list[threading.Thread] = []

    def start() -> None:
        started.append(threading.current_thread())
        openmp.load().ogc_unbind_thread()

    pool = ThreadPoolExecutor(threads, name, start)
    try:
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)
        for thread in started:  # the pool loses a thread if Ctrl-C comes while it starts
            thread.join()


def submit(pool: "Executor", work: Callable[[_T], _R], item: _T) -> "Future[_R]":
    """As `pool.submit`, but the work is done here if the system has no thread to spare."""
    from concurrent.futures import Future

    result, once = Future[_R](), threading.Lock()

    def run() -> None:
        if once.acquire(blocking=False):
            try:
                result.set_result(work(item))
            except BaseException as error:
                result.set_exception(error)
                if not isinstance(error, Exception):  # Ctrl-C must not wait its turn
                    raise

    try:
        # Python waits for ever on a thread that gets a stack, but no memory to start with.
        mmap.mmap(-1, _ROOM_FOR_A_THREAD, mmap.MAP_PRIVATE).close()
        pool.submit(run)
    except (OSError, RuntimeError):  # `run` may have been queued all the same
        run()
    return result


def map_in_threads(work: Callable[[_T], _R], items: Iterable[_T]) -> Iterator[_R]:
    """The results in order. Few items are taken ahead, so memory is bounded and Ctrl-C prompt."""
    threads, items = thread_count(), iter(items)
    start = list(islice(items, 2))
    if threads == 1 or len(start) < 2:
        yield from map(work, chain(start, items))
        return
    with thread_pool(threads, "ogc-graphs") as pool:
        running: deque[Future[_R]] = deque()
        for item in chain(start, items):
            running.append(submit(pool, work, item))
            if len(running) > threads:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
