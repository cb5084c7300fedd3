"""The one place that opens, decompresses and decodes input."""

import codecs
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from ...errors import GraphError
from .progress import report_reading

StrPath = str | os.PathLike[str]

# Each suffix with the module that handles it and the bytes that its streams start with.
COMPRESSIONS: dict[str, tuple[str, tuple[bytes, ...]]] = {
    ".gz": ("gzip", (b"\x1f\x8b\x08",)),
    ".bz2": ("bz2", tuple(b"BZh%d1AY&SY" % level for level in range(1, 10))),
    ".xz": ("lzma", (b"\xfd7zXZ\0",)),
}
# UTF-32 comes first because its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_HEAD_BYTES = 1 << 16
CHUNK_BYTES = 1 << 23


class FileError(GraphError):
    """A GraphError whose message already names the file."""


def split_suffixes(path: Path) -> tuple[str, str]:
    """The suffix of the format and that of the compression, in lower case; either may be ''."""
    last = path.suffix.lower()
    return (Path(path.stem).suffix.lower(), last) if last in COMPRESSIONS else (last, "")


def as_path(path: StrPath) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise GraphError(f"expected the path of a file, not {type(path).__name__}")
    return Path(path)


class Source:
    """The decompressed bytes of one input, read once from start to end."""

    def __init__(
        self, path: Path, name: str, stream: BinaryIO, size: int | None, file: BinaryIO | None
    ) -> None:
        self.path = path
        self.name = name
        self.suffix = split_suffixes(path)[0]
        self.size = size  # None where it is not known in advance
        self._stream = stream
        self._file = file
        self._unread = b""
        self._position = 0
        self.head = self.read(_HEAD_BYTES)
        self._unread, self._position = self.head, 0

    def error(self, message: str, line: int = 0) -> FileError:
        return FileError(
            f"{self.name}, line {line}: {message}" if line else f"{self.name}: {message}"
        )

    @cached_property
    def encoding(self) -> str | None:
        """The encoding that a byte-order mark names, unless that is UTF-8."""
        marks = _BYTE_ORDER_MARKS.items()
        return next((name for mark, name in marks if self.head.startswith(mark)), None)

    @property
    def is_binary(self) -> bool:
        return self.encoding is None and b"\0" in self.head

    @cached_property
    def head_lines(self) -> list[str]:
        """The first lines that are not blank, for telling the format."""
        lines = self.head.decode(self.encoding or "utf-8-sig", "replace").splitlines()
        if len(self.head) == _HEAD_BYTES and len(lines) > 1:
            lines.pop()
        return [line.strip() for line in lines if line.strip()]

    def read(self, count: int) -> bytes:
        """The next `count` bytes, or fewer at the end."""
        data, self._unread = self._unread[:count], self._unread[count:]
        try:
            if len(data) < count:
                data += self._stream.read(count - len(data))
        except EOFError:
            raise self.error("the compressed data ends early; the file is truncated") from None
        except MemoryError:
            raise
        except Exception as error:  # each decompressor has an exception of its own
            raise self.error(f"the file is damaged or cannot be read: {error}") from None
        self._position += len(data)
        if self._file is None:
            report_reading(self._position, None)
        else:
            report_reading(self._file.tell(), os.fstat(self._file.fileno()).st_size)
        return data

    def chunks(self) -> Iterator[bytes]:
        while chunk := self.read(CHUNK_BYTES):
            yield chunk

    def utf8_chunks(self) -> Iterator[bytes]:
        """The text as UTF-8 with no byte-order mark."""
        if self.encoding is None:
            if self.head.startswith(codecs.BOM_UTF8):
                self.read(len(codecs.BOM_UTF8))
            yield from self.chunks()
            return
        try:
            for text in codecs.iterdecode(self.chunks(), self.encoding):
                yield text.encode()
        except UnicodeError as error:
            raise self.error(f"the text is truncated or not valid {self.encoding}") from error

    def read_array(self, dtype: Any, count: int, what: str) -> np.ndarray:
        """The next `count` binary values, which must all be there."""
        self.require(count * np.dtype(dtype).itemsize, what)
        array = np.empty(count, dtype)
        raw = array.view(np.uint8)
        for start in range(0, len(raw), CHUNK_BYTES):
            part = raw[start : start + CHUNK_BYTES]
            part[:] = np.frombuffer(self._read_exactly(len(part), what), np.uint8)
        return array

    def skip(self, count: int, what: str) -> None:
        for start in range(0, count, CHUNK_BYTES):
            self._read_exactly(min(CHUNK_BYTES, count - start), what)

    def require(self, count: int, what: str) -> None:
        """Refuse a size that the file cannot hold, before memory is set aside for it."""
        if self.size is not None and self._position + count > self.size:
            raise self._truncated(what)

    def _read_exactly(self, count: int, what: str) -> bytes:
        data = self.read(count)
        if len(data) < count:
            raise self._truncated(what)
        return data

    def _truncated(self, what: str) -> FileError:
        return self.error(f"the file is truncated: it ends within {what}")


@contextmanager
def open_source(path: StrPath) -> Iterator[Source]:
    """Open a file, or standard input for '-'. A GraphError raised meanwhile gets its name."""
    file = as_path(path)
    name = "standard input" if path == "-" else str(file)
    with ExitStack() as stack:
        try:
            stream: Any = sys.stdin.buffer if path == "-" else stack.enter_context(file.open("rb"))
            start = stream.peek(16)
        except FileNotFoundError:
            raise FileError(f"{name}: no such file") from None
        except IsADirectoryError:
            raise FileError(f"{name}: this is a directory, not a file") from None
        except (OSError, ValueError) as error:
            raise FileError(f"{name}: cannot read: {getattr(error, 'strerror', error)}") from None
        size = file.stat().st_size if path != "-" and file.is_file() else None
        on_disk = None if size is None else stream
        for module, magic in COMPRESSIONS.values():
            if start.startswith(magic):
                stream, size = stack.enter_context(import_module(module).open(stream)), None
        source = Source(file, name, stream, size, on_disk)
        if not source.head:
            raise source.error("the file is empty")
        try:
            yield source
        except FileError:
            raise
        except GraphError as error:
            raise source.error(str(error)) from None
        except MemoryError:
            raise source.error("there is not enough memory for what the file describes") from None
