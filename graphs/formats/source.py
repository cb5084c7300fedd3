"""The one place that opens and reads input."""

import codecs
import csv
import io
import os
import re
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from ...errors import GraphError
from .compression import MAGIC_BYTES, compression_of, decompressor, split_suffixes
from .decoding import check_encoding, decode_text, wide_encoding
from .progress import report_reading

StrPath = str | os.PathLike[str]

HEAD_BYTES = 1 << 16
CHUNK_BYTES = 1 << 22
# The look behind keeps a long run of returns from being scanned again at each of them.
LINE_END = r"(?<!\r)\r*+\n|\r"


class FileError(GraphError):
    """A GraphError whose message already names the file."""


def as_path(path: StrPath) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise GraphError(f"expected the path of a file, not {type(path).__name__}")
    return Path(path)


class Source:
    """The decompressed bytes of one input, read once from start to end."""

    def __init__(
        self, path: Path, name: str, file: BinaryIO, stack: ExitStack, encoding: str | None
    ) -> None:
        self.path = path
        self.name = name
        self._stack = stack
        self._file = file
        self._file_size = _size_on_disk(file)
        start = file.read(MAGIC_BYTES)
        if self._file_size is None:
            file = io.BufferedReader(_Rejoined(start, file))
        else:
            file.seek(0)
        compression = compression_of(start)
        self._stream, member = decompressor(file, compression, stack) if compression else (file, "")
        self.suffix = split_suffixes(Path(member))[0] or split_suffixes(path)[0]
        self.size = None if compression else self._file_size  # None where it is not known
        self._unread, self._position = b"", 0
        self.head = self.read(HEAD_BYTES)
        self._unread, self._position = self.head, 0
        self.encoding = encoding or wide_encoding(self.head)  # None for UTF-8

    def error(self, message: str, line: int = 0) -> FileError:
        return FileError(
            f"{self.name}, line {line}: {message}" if line else f"{self.name}: {message}"
        )

    @property
    def is_binary(self) -> bool:
        return self.encoding is None and b"\0" in self.head

    @cached_property
    def head_text(self) -> list[str]:
        """The first lines, for telling the format."""
        text = self.head.decode(self.encoding or "utf-8", "replace").strip("\ufeff\x1a")
        lines = re.split(LINE_END, text)
        if len(lines) > 1 and (len(self.head) == HEAD_BYTES or not lines[-1]):
            lines.pop()
        return [line.strip() for line in lines]

    @cached_property
    def head_lines(self) -> list[str]:
        """Those of the first lines that are not blank."""
        return list(filter(None, self.head_text))

    def read(self, count: int) -> bytes:
        """The next `count` bytes, or fewer at the end."""
        data, self._unread = self._unread[:count], self._unread[count:]
        try:
            if len(data) < count:
                data += self._stream.read(count - len(data))
        except MemoryError:
            raise
        except Exception as error:  # each decompressor has an exception of its own
            if isinstance(error, EOFError) or "Truncated" in str(error):
                raise self.error("the compressed data ends early; the file is truncated") from None
            raise self.error(f"the file is damaged or cannot be read: {error}") from None
        self._position += len(data)
        done = self._position if self._file_size is None else self._file.tell()
        report_reading(done, self._file_size)
        return data

    def chunks(self) -> Iterator[bytes]:
        while chunk := self.read(CHUNK_BYTES):
            yield chunk

    def utf8_chunks(self) -> Iterator[bytes]:
        """The text with no byte-order mark, as UTF-8 if its encoding is known."""
        if self.head.startswith(codecs.BOM_UTF8):
            self.read(len(codecs.BOM_UTF8))
        if self.encoding is None:
            yield from self.chunks()
            return
        try:
            for text in codecs.iterdecode(self.chunks(), self.encoding):
                yield text.replace("\ufeff", "").encode()
        except UnicodeError as error:
            raise self.error(f"the text is truncated or not valid {self.encoding}") from error

    def read_text(self) -> str:
        """All the text at once, for the formats that Python parses."""
        if self.is_binary:
            raise self.error("expected text, but the file holds zero bytes, as binary data does")
        text = decode_text(b"".join(self.utf8_chunks())).rstrip("\x1a")
        return re.sub(LINE_END, "\n", text) if "\r" in text else text

    def with_text(self, text: str) -> "Source":
        """A source of the same name that holds this text."""
        content = io.BytesIO(codecs.BOM_UTF8 + text.encode(errors="replace"))
        return Source(self.path, self.name, content, self._stack, None)

    def with_rows(self, rows: Iterable[list[str]]) -> "Source":
        """A source of the same name that holds these rows as CSV."""
        # With no comma in sight, blanks would part the names of a single column.
        padded = (row if len(row) > 1 else [*row, ""] for row in rows)
        csv.writer(text := io.StringIO(), lineterminator="\n").writerows(padded)
        return self.with_text(text.getvalue())

    def as_file(self) -> BinaryIO:
        """All the content on the disk, for formats that jump about. Call it before any `read`."""
        if self.size is None:
            from tempfile import TemporaryFile

            try:
                copy = self._stack.enter_context(TemporaryFile())  # noqa: SIM115
                copy.writelines(self.chunks())
                self.size = copy.tell()
                copy.seek(0)
            except OSError as error:
                raise self.error(f"cannot unpack into a temporary file: {error}") from None
            self._stream, self._position = copy, 0
        return self._stream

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


class _Rejoined(io.RawIOBase):
    """A pipe, with the bytes that were taken to tell the compression put back."""

    def __init__(self, start: bytes, rest: Any) -> None:
        self._start = io.BytesIO(start)
        self._rest = rest

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        return self._start.readinto(buffer) or self._rest.readinto(buffer)


def _size_on_disk(file: BinaryIO) -> int | None:
    """None for a pipe, and for standard input that someone else has begun to read."""
    try:
        status = os.fstat(file.fileno())
    except OSError:
        return None
    return status.st_size if stat.S_ISREG(status.st_mode) and not file.tell() else None


@contextmanager
def open_source(path: StrPath, encoding: str | None = None) -> Iterator[Source]:
    """Open a file, or standard input for '-'. A GraphError raised meanwhile gets its name."""
    file = as_path(path)
    name = "standard input" if path == "-" else str(file)
    if encoding is not None:
        check_encoding(encoding)
    try:
        with ExitStack() as stack:
            yield _open(file, name, path == "-", stack, encoding)
    except FileError:
        raise
    except GraphError as error:
        raise FileError(f"{name}: {error}") from None
    except MemoryError:
        raise FileError(f"{name}: there is not enough memory for what the file describes") from None


def _open(path: Path, name: str, is_stdin: bool, stack: ExitStack, encoding: str | None) -> Source:
    if is_stdin and sys.stdin is None:
        raise GraphError("it is closed")
    try:
        file = sys.stdin.buffer if is_stdin else stack.enter_context(path.open("rb"))
        source = Source(path, name, file, stack, encoding)
    except GraphError:
        raise
    except FileNotFoundError:
        raise GraphError("no such file") from None
    except IsADirectoryError:
        raise GraphError("this is a directory, not a file") from None
    except (OSError, ValueError) as error:
        raise GraphError(f"cannot read: {getattr(error, 'strerror', None) or error}") from None
    if not source.head:
        raise GraphError("the file is empty")
    if source.head[257:263] in (b"ustar\0", b"ustar ") and b"\0" in source.head[:257]:
        raise GraphError("this is a tar archive; unpack it and load the file of the edges")
    return source
