"""The one lock around compiling and linking."""

import os
import threading

compiling = threading.RLock()
"""A fork waits for it, or the child would find the compiler half imported and LLVM locked."""

os.register_at_fork(
    before=compiling.acquire, after_in_parent=compiling.release, after_in_child=compiling.release
)
