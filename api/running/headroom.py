"""Room on Python's stack for the compiler, which recurses as deep as the program nests."""

import sys
from collections.abc import Generator
from contextlib import contextmanager

from ...runtime.locks import compiling

# Enough for any program within the limits of the language, and safe on a thread's usual C stack.
_FRAMES = 8000
_LARGEST_LIMIT = 2**31 - 1


@contextmanager
def headroom() -> Generator[None]:
    """The recursion limit is one for all threads, so the lock keeps it from being left raised."""
    with compiling:
        limit = sys.getrecursionlimit()
        sys.setrecursionlimit(min(limit + _FRAMES, _LARGEST_LIMIT))
        try:
            yield
        finally:
            sys.setrecursionlimit(limit)
