"""Lets a command show how far the reading of a file has come."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Watcher = Callable[[int, int | None], object]
_WATCHER: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


@contextmanager
def watch_reading(callback: Watcher) -> Iterator[None]:
    """Call `callback(bytes_done, bytes_total)` now and then while this thread loads a file.

    The bytes are those on the disk, so compressed ones if the file is. The total is None for a
    pipe. Each file counts from 0.
    """
    token = _WATCHER.set(callback)
    try:
        yield
    finally:
        _WATCHER.reset(token)


def report_reading(done: int, total: int | None) -> None:
    if (watcher := _WATCHER.get()) is not None:
        watcher(done, total)
