"""Where the cache is, and whether another user could put code there."""

import grp
import os
import pwd
import stat
from pathlib import Path

_MOST_LINKS = 40


class NotPrivate(PermissionError):
    pass


def folder() -> Path:
    if chosen := os.environ.get("OGC_CACHE_DIR"):
        return Path(chosen)
    for base in (os.environ.get("XDG_CACHE_HOME", ""), os.path.expanduser("~/.cache")):
        if os.path.isabs(base):
            return Path(base, "ogc")
    raise FileNotFoundError("this user has no home folder")


def private_folder() -> Path:
    """The folder without links, made if need be. Only its user and root can change it or the way
    to it, so the path stays good after this check."""
    rest, here, links = list(folder().absolute().parts), Path("/"), 0
    while rest:
        path = here / rest.pop(0)
        if not os.path.lexists(path):
            path.mkdir(0o700, exist_ok=True)
        status = path.lstat()
        is_link = stat.S_ISLNK(status.st_mode)
        # In a sticky folder such as /tmp, others cannot replace what is not theirs.
        is_closed = is_link or status.st_mode & stat.S_ISVTX or not _others_can_write(status)
        if status.st_uid not in (0, os.geteuid()) or not is_closed:
            raise NotPrivate(f"another user could change {path}")
        if not is_link:
            here = Path(os.path.normpath(path))
        elif (links := links + 1) > _MOST_LINKS:
            raise OSError(f"{path} is a loop of links")
        else:
            rest[:0] = path.readlink().parts
    if _others_can_write(here.stat()):
        raise NotPrivate(f"another user could change {here}")
    return here


def _others_can_write(status: os.stat_result) -> bool:
    shared = status.st_mode & stat.S_IWGRP and not _is_own_group(status.st_gid)
    return bool(shared or status.st_mode & stat.S_IWOTH)


def _is_own_group(group_id: int) -> bool:
    """Many systems give each user a group, and let it write to all new folders."""
    try:
        user, group = pwd.getpwuid(os.geteuid()), grp.getgrgid(group_id)
    except KeyError:
        return False
    return group_id == user.pw_gid and {group.gr_name, *group.gr_mem} == {user.pw_name}
