"""All the Python that is peculiar to Linux, with what stands in for it on other systems.

`import ogc` runs this, so it imports nothing heavy.
"""

import ctypes
import os
import re
from collections.abc import Iterator
from contextlib import suppress


def affinity() -> set[int]:
    """The cores on which this thread may run."""
    if hasattr(os, "sched_getaffinity"):
        return os.sched_getaffinity(0)
    return set(range(os.cpu_count() or 1))


def set_affinity(cores: set[int]) -> None:
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, cores)


def mapped_files(proc: str = "/proc/self") -> set[str]:
    """The loaded libraries are among them."""
    with suppress(OSError):
        return set(re.findall(r"/.*", _text(proc, "maps")))
    return set()


def maths_library() -> ctypes.CDLL:
    """It also gives the functions of the C library."""
    with suppress(OSError):
        return ctypes.CDLL("libm.so.6")
    from ctypes.util import find_library  # slow, as it runs other programs

    return ctypes.CDLL(find_library("m"))


def _text(*path: str) -> str:
    with open(os.path.join(*path), "rb") as file:
        return os.fsdecode(file.read())


def _unescaped(field: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda code: chr(int(code[1], 8)), field)


def _cpu_groups(proc: str) -> Iterator[str]:
    """The folders of the process's group and of those around it, each of which may set a limit."""
    groups = {}
    for line in _text(proc, "cgroup").splitlines():
        _, controllers, group = line.split(":", 2)
        groups.update(dict.fromkeys(controllers.split(","), group))
    for line in _text(proc, "mountinfo").splitlines():
        mount, _, system = line.partition(" - ")
        kind, options = system.split()[0], system.split()[-1].split(",")
        controller = "" if kind == "cgroup2" else "cpu" if "cpu" in options else None
        if kind.startswith("cgroup") and controller in groups:
            root, top = map(_unescaped, mount.split()[3:5])
            # A container sees only its own part of the tree, whatever its group's name.
            steps = os.path.relpath(groups[controller], root).split("/")
            for depth in range(1 if ".." in steps else len(steps) + 1):
                yield os.path.join(top, *steps[:depth])


def _cores_granted(group: str) -> int | None:
    with suppress(OSError, ValueError):  # the file of either version may be missing, or say "max"
        if os.path.exists(os.path.join(group, "cpu.max")):
            quota, period = map(int, _text(group, "cpu.max").split())
        else:
            quota, period = (
                int(_text(group, f"cpu.cfs_{part}_us")) for part in ("quota", "period")
            )
        if quota > 0 and period > 0:
            return -(-quota // period)
    return None


def cpu_quota(proc: str = "/proc/self") -> int | None:
    """The CPU time that a container or a service grants this process, in cores, rounded up. More
    threads than that would use up the time early, and then stall."""
    with suppress(OSError, ValueError, IndexError):
        return min(filter(None, map(_cores_granted, _cpu_groups(proc))), default=None)
    return None
