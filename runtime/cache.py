"""Compiled code on disk. The cache is disposable: any trouble with it only costs a compilation.

An entry is a checksum, a line of JSON, and object code. It is code, so it is loaded only from a
file that no other user can have written or put in place.
"""

import contextlib
import hashlib
import json
import os
import stat
import warnings
from collections.abc import Iterable
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

import llvmlite

from . import jit, native
from .cache_folder import NotPrivate, private_folder

MAX_BYTES = 256 << 20
_SUFFIX = ".ogc-code"
_COMPILER_PACKAGES = ("api", "dialects", "frontend", "lowering", "runtime")


class Entry(NamedTuple):
    manifest: dict[str, Any]
    code: bytes


@cache
def _toolchain() -> bytes:
    """A digest of all that shapes the code apart from the program, taken without importing xDSL."""
    native_library = Path(native.library_path())
    digest = hashlib.sha256(repr((jit.host(), llvmlite.__version__)).encode())
    digest.update(native_library.read_bytes())
    # The checkout in an editable install, and the package's own folder in any other.
    root = Path(__file__).parent.parent
    for package in _COMPILER_PACKAGES:
        for path in sorted((root / package).rglob("*.py")):
            with contextlib.suppress(OSError):  # an editor's lock file can be a dangling link
                code = path.read_bytes()
                digest.update(ascii((str(path.relative_to(root)), len(code))).encode() + code)
    if (xdsl := find_spec("xdsl")) and xdsl.origin:
        installs = Path(xdsl.origin).parent.parent.glob("xdsl-*.dist-info")
        digest.update(repr(sorted(path.name for path in installs)).encode())
    return digest.digest()


def key(parts: Iterable[str]) -> str:
    return hashlib.sha256(_toolchain() + ascii(list(parts)).encode()).hexdigest()


def _could_be_entry(status: os.stat_result) -> bool:
    private = status.st_uid == os.geteuid() and not status.st_mode & (stat.S_IWGRP | stat.S_IWOTH)
    return private and stat.S_ISREG(status.st_mode) and status.st_size <= MAX_BYTES


def _checksum(key: str, payload: bytes) -> bytes:
    return hashlib.sha256(key.encode() + payload).digest()


def read(key: str) -> Entry | None:
    try:
        path = private_folder() / (key + _SUFFIX)
        if not _could_be_entry(path.lstat()):
            return None
        with open(path, "rb") as file:
            checksum, payload = file.read(32), file.read()
    except OSError:
        return None
    if checksum != _checksum(key, payload):
        return None
    with contextlib.suppress(OSError):
        os.utime(path)  # eviction goes by last use
    manifest, _, code = payload.partition(b"\n")
    return Entry(json.loads(manifest), code)


def write(key: str, entry: Entry) -> None:
    import tempfile

    payload = json.dumps(entry.manifest).encode() + b"\n" + entry.code
    try:
        folder = private_folder()
        descriptor, temporary = tempfile.mkstemp(_SUFFIX, "partial-", folder)
        try:
            with open(descriptor, "wb") as file:
                file.write(_checksum(key, payload) + payload)
            os.replace(temporary, folder / (key + _SUFFIX))
        finally:
            Path(temporary).unlink(missing_ok=True)
        _evict(folder)
    except NotPrivate as reason:
        advice = "set OGC_CACHE_DIR to a private folder"
        warnings.warn(f"compiled code is not cached, since {reason}; {advice}", stacklevel=1)
    except OSError:
        pass


def _evict(folder: Path) -> None:
    entries: list[tuple[os.stat_result, Path]] = []
    for path in folder.glob("*" + _SUFFIX):
        with contextlib.suppress(OSError):  # another process may have just removed it
            entries.append((path.lstat(), path))
    excess = sum(status.st_size for status, _ in entries) - MAX_BYTES
    for status, path in sorted(entries, key=lambda entry: entry[0].st_mtime):
        if excess <= 0:
            return
        with contextlib.suppress(OSError):  # one that cannot go must not shield the rest
            path.unlink(missing_ok=True)
            excess -= status.st_size
