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
from functools import cache, partial
from importlib.util import find_spec
from pathlib import Path
from typing import IO, Any, NamedTuple

import llvmlite

from . import jit, openmp
from .cache_folder import NotPrivate, is_private, private_folder

MAX_BYTES = 256 << 20
_SUFFIX = ".ogc-code"
_COMPILER_PACKAGES = ("api", "dialects", "frontend", "lowering", "runtime")


class Entry(NamedTuple):
    manifest: dict[str, Any]
    code: bytes


@cache
def _compiler() -> bytes:
    """A digest of ogc's own Python code."""
    digest = hashlib.sha256()
    # The checkout in an editable install, and the package's own folder in any other.
    root = Path(__file__).parent.parent
    for package in _COMPILER_PACKAGES:
        for path in sorted((root / package).rglob("*.py")):
            with contextlib.suppress(OSError):  # an editor's lock file can be a dangling link
                code = path.read_bytes()
                digest.update(ascii((str(path.relative_to(root)), len(code))).encode() + code)
    return digest.digest()


@cache
def _toolchain() -> bytes:
    """A digest of all that shapes the code apart from the program, taken without importing xDSL."""
    digest = hashlib.sha256(_compiler() + repr((jit.host(), llvmlite.__version__)).encode())
    digest.update(Path(openmp.library_path()).read_bytes())
    if (xdsl := find_spec("xdsl")) and xdsl.origin:
        installs = Path(xdsl.origin).parent.parent.glob("xdsl-*.dist-info")
        digest.update(repr(sorted(path.name for path in installs)).encode())
    return digest.digest()


def key(parts: Iterable[str]) -> str:
    return hashlib.sha256(_toolchain() + ascii(list(parts)).encode()).hexdigest()


def portable_key(parts: Iterable[str]) -> str:
    """For LLVM IR, which serves every CPU."""
    return hashlib.sha256(_compiler() + ascii(list(parts)).encode()).hexdigest()


def _could_be_entry(status: os.stat_result) -> bool:
    return is_private(status) and stat.S_ISREG(status.st_mode) and status.st_size <= MAX_BYTES


def _checksum(key: str, payload: bytes) -> bytes:
    return hashlib.sha256(key.encode() + payload).digest()


def _open(folder: int, name: str, mode: str) -> IO[bytes]:
    return open(name, mode, opener=partial(os.open, mode=0o600, dir_fd=folder))


def read(key: str) -> Entry | None:
    name = key + _SUFFIX
    try:
        with private_folder() as folder:
            if not _could_be_entry(os.lstat(name, dir_fd=folder)):
                return None
            with _open(folder, name, "rb") as file:
                checksum, payload = file.read(32), file.read()
            with contextlib.suppress(OSError):
                os.utime(name, dir_fd=folder)  # eviction goes by last use
    except OSError:
        return None
    if checksum != _checksum(key, payload):
        return None
    manifest, _, code = payload.partition(b"\n")
    return Entry(json.loads(manifest), code)


def write(key: str, entry: Entry) -> None:
    payload = json.dumps(entry.manifest).encode() + b"\n" + entry.code
    draft = f"draft-{os.urandom(8).hex()}{_SUFFIX}"  # one that is left behind gets evicted
    try:
        with private_folder() as folder:
            try:
                with _open(folder, draft, "xb") as file:
                    file.write(_checksum(key, payload) + payload)
                os.replace(draft, key + _SUFFIX, src_dir_fd=folder, dst_dir_fd=folder)
            except BaseException:
                with contextlib.suppress(OSError):
                    os.unlink(draft, dir_fd=folder)
                raise
            _evict(folder)
    except NotPrivate as reason:
        advice = "remove that folder, or set OGC_CACHE_DIR"
        warnings.warn(f"compiled code is not cached, since {reason}; {advice}", stacklevel=1)
    except OSError:
        pass


def _evict(folder: int) -> None:
    entries: list[tuple[os.stat_result, str]] = []
    for name in os.listdir(folder):
        with contextlib.suppress(OSError):  # another process may have just removed it
            if name.endswith(_SUFFIX):
                entries.append((os.lstat(name, dir_fd=folder), name))
    excess = sum(status.st_size for status, _ in entries) - MAX_BYTES
    for status, name in sorted(entries, key=lambda entry: entry[0].st_mtime):
        if excess <= 0:
            return
        with contextlib.suppress(OSError):  # one that cannot go must not shield the rest
            with contextlib.suppress(FileNotFoundError):
                os.unlink(name, dir_fd=folder)
            excess -= status.st_size
