"""Where the cache is, and whether another user could put code there."""

import os
import stat
from collections.abc import Generator
from contextlib import contextmanager
from pathlib import Path


class NotPrivate(PermissionError):
    pass


def _root() -> Path:
    if chosen := os.environ.get("OGC_CACHE_DIR"):
        return Path(chosen)
    for base in (os.environ.get("XDG_CACHE_HOME", ""), os.path.expanduser("~/.cache")):
        if os.path.isabs(base):
            return Path(base, "ogc")
    raise FileNotFoundError("this user has no home folder")


def location() -> Path:
    """Each user has a folder of their own, so that the root may be a volume that all can write."""
    return _root() / f"user-{os.geteuid()}"


def is_private(status: os.stat_result) -> bool:
    return status.st_uid == os.geteuid() and not status.st_mode & (stat.S_IWGRP | stat.S_IWOTH)


@contextmanager
def private_folder() -> Generator[int]:
    """The user's folder, made if need be. Unlike a path, a descriptor cannot be redirected once it
    has been checked."""
    path = location()
    if not os.path.lexists(path):
        path.mkdir(0o700, parents=True, exist_ok=True)
    refusal = NotPrivate(f"another user could change {path}")
    if not is_private(path.lstat()):  # as a link never is
        raise refusal
    folder = os.open(path, os.O_RDONLY | os.O_DIRECTORY | os.O_NOFOLLOW)
    try:
        if not is_private(os.fstat(folder)):
            raise refusal
        yield folder
    finally:
        os.close(folder)
