"""Room for the compiler, which recurses as deep as the program nests, and makes many objects.

Python's collector would spend a fifth of a compilation on looking through them again and again.
"""

import gc
import sys
from collections.abc import Generator
from contextlib import contextmanager
from functools import cache

from ...runtime.locks import compiling

# Enough for any program within the limits of the language, and safe on a thread's usual C stack.
_FRAMES = 8000
_LARGEST_LIMIT = 2**31 - 1


@contextmanager
def headroom() -> Generator[None]:
    """Both settings are one for all threads, so the lock keeps them from being left changed."""
    with compiling:
        limit, collects = sys.getrecursionlimit(), gc.isenabled()
        sys.setrecursionlimit(min(limit + _FRAMES, _LARGEST_LIMIT))
        gc.disable()
        try:
            yield
        finally:
            sys.setrecursionlimit(limit)
            if collects:
                gc.enable()


@cache
def spare_first_collection() -> None:
    """Once, move the compiler's new classes and its first IR to the oldest generation unseen."""
    if not gc.get_freeze_count():  # what the user has frozen stays so
        gc.freeze()
        gc.unfreeze()
