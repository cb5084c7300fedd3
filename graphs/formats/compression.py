"""The ways in which a file may be compressed. Content tells on reading, and the name on writing."""

import io
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any, BinaryIO

from ...errors import GraphError

# Each suffix with the bytes that its streams start with.
COMPRESSIONS: dict[str, tuple[bytes, ...]] = {
    ".gz": (b"\x1f\x8b\x08",),
    ".bz2": tuple(b"BZh%d1AY&SY" % level for level in range(1, 10)),
    ".xz": (b"\xfd7zXZ\0",),
    ".zst": (b"\x28\xb5\x2f\xfd", b"\x50\x2a\x4d\x18"),
    ".zip": (b"PK\x03\x04", b"PK\x05\x06"),
}
MAGIC_BYTES = 16
_MODULES = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}


def split_suffixes(path: Path) -> tuple[str, str]:
    """The suffix of the format and that of the compression, in lower case; either may be ''."""
    last = path.suffix.lower()
    return (Path(path.stem).suffix.lower(), last) if last in COMPRESSIONS else (last, "")


def compression_of(start: bytes) -> str | None:
    return next((suffix for suffix, magic in COMPRESSIONS.items() if start.startswith(magic)), None)


def decompressor(stream: Any, compression: str, stack: ExitStack) -> tuple[Any, str]:
    """The content, and the name that an archive gives it or else ''."""
    if compression == ".zip":
        return _only_member(stream if stream.seekable() else io.BytesIO(stream.read()), stack)
    if compression == ".zst":
        import pyarrow as pa

        return stack.enter_context(pa.CompressedInputStream(stream, "zstd")), ""
    return stack.enter_context(import_module(_MODULES[compression]).open(stream)), ""


def _only_member(stream: Any, stack: ExitStack) -> tuple[Any, str]:
    import zipfile

    try:
        archive = stack.enter_context(zipfile.ZipFile(stream))
        # A Mac adds files of its own to every archive.
        names = [
            name
            for name in archive.namelist()
            if not name.endswith(("/", ".DS_Store")) and not name.startswith("__MACOSX/")
        ]
        if len(names) == 1:
            return stack.enter_context(archive.open(names[0])), names[0]
    except Exception as error:  # zipfile lets many kinds escape
        raise GraphError(f"the zip archive is truncated, damaged or locked: {error}") from None
    if "xl/workbook.xml" in names or "content.xml" in names:
        stream.seek(0)  # a workbook, which its reader unpacks
        return stream, ""
    raise GraphError(f"the zip archive holds {len(names)} files, not one; unpack it first")


@contextmanager
def compressor(file: BinaryIO, path: Path) -> Iterator[Any]:
    """A stream into `file` that compresses as the name `path` asks, and leaves `file` open."""
    compression = split_suffixes(path)[1]
    with ExitStack() as stack:
        if not compression:
            yield file
        elif compression == ".gz":
            import gzip

            # With no name and no date, equal graphs give equal files.
            yield stack.enter_context(gzip.GzipFile("", "wb", 3, file, mtime=0))
        elif compression == ".zip":
            import zipfile

            archive = stack.enter_context(zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED))
            yield stack.enter_context(archive.open(path.stem, "w", force_zip64=True))
        elif compression == ".zst":
            import pyarrow as pa

            twin = stack.enter_context(open(file.fileno(), "wb", closefd=False))
            yield stack.enter_context(pa.CompressedOutputStream(twin, "zstd"))
        else:
            yield stack.enter_context(import_module(_MODULES[compression]).open(file, "wb"))
