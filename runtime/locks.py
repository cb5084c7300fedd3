"""A lock that a forked child never finds held by a thread that it does not have."""

import os
import threading


class ForkSafeLock:
    """A fork waits for it, since what it guards may be half done. For the life of the process."""

    def __init__(self) -> None:
        self._lock = lock = threading.RLock()
        os.register_at_fork(
            before=lock.acquire, after_in_parent=lock.release, after_in_child=lock.release
        )

    def __enter__(self) -> None:
        self._lock.acquire()

    def __exit__(self, *details: object) -> None:
        self._lock.release()
