"""Text as blocks of whole lines, which bounds memory and keeps track of line numbers."""

import re
from collections.abc import Callable, Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from .decoding import decode_line
from .source import FileError, Source

MAX_LINE_BYTES = 1 << 26
NEWLINE, SPACE = ord("\n"), ord(" ")
# Stands for a line break inside a quoted field, so that each row stays on one line.
INNER_BREAK = b"\0"
_SAMPLE_BYTES = 1 << 20
_BLANKS_TO_SPACES = bytes.maketrans(b"\t\v\f", b"   ")


class Block(NamedTuple):
    """Lines that each end in a line feed, and the number of the first."""

    data: bytes
    first_line: int


class Text:
    """Reads a header line by line, and then the body block by block."""

    def __init__(self, source: Source) -> None:
        if source.is_binary:
            raise source.error("expected text, but the file holds zero bytes, as binary data does")
        self.source = source
        self.line = 1  # the number of the next line
        self._blocks = self._split()
        self._data = b""
        self._offset = 0

    def error(self, message: str) -> FileError:
        """An error in the line that `peek` shows."""
        return self.source.error(message, self.line)

    def peek(self, *, stripped: bool = True) -> str | None:
        """The next line, or None at the end."""
        if self._offset == len(self._data):
            self._data, self._offset = next(self._blocks, (b"", 0))[0], 0
        if not self._data:
            return None
        end = self._data.index(b"\n", self._offset)
        line = decode_line(self._data[self._offset : end])
        return line.strip() if stripped else line

    def upcoming(self, count: int) -> list[str]:
        """The next lines, which stay unread. There may be fewer if they are very long."""
        while len(self._data) - self._offset < _SAMPLE_BYTES:
            if (following := next(self._blocks, None)) is None:
                break
            self._data += following.data
        end = self._data.find(b"\n", self._offset + _SAMPLE_BYTES) + 1 or len(self._data)
        return list(map(decode_line, self._data[self._offset : end].split(b"\n", count)[:-1]))

    def has_more_than(self, count: int) -> bool:
        """Whether anything may follow the `count` lines that `upcoming` showed."""
        rest = self._data[self._offset : self._offset + _SAMPLE_BYTES]
        return len(rest) == _SAMPLE_BYTES or bool(rest.split(b"\n", count)[-1].strip())

    def advance(self) -> None:
        """Move past the line that `peek` showed."""
        start, self._offset = self._offset, self._data.index(b"\n", self._offset) + 1
        self.line += 1 + self._data.count(INNER_BREAK, start, self._offset)

    def rewrite(self, change: Callable[[Iterator[Block]], Iterator[Block]]) -> None:
        """Pass all that has not been read through `change`."""
        self._blocks = change(self.blocks())

    def skip_comments(self, marks: str) -> list[str]:
        """Move past blank lines and those that start with one of `marks`, and return the latter."""
        comments = []
        while (line := self.peek()) is not None and (not line or line[0] in marks):
            if line:
                comments.append(line)
            self.advance()
        return comments

    def blocks(self) -> Iterator[Block]:
        """All that has not been read."""
        rest, self._data, self._offset = self._data[self._offset :], b"", 0
        return chain([Block(rest, self.line)] if rest else [], self._blocks)

    def _split(self) -> Iterator[Block]:
        line, partial = 1, list[bytes]()
        for chunk in _with_line_feeds(self.source.utf8_chunks()):
            end = chunk.rfind(b"\n") + 1
            if sum(map(len, partial)) + (chunk.find(b"\n") if end else len(chunk)) > MAX_LINE_BYTES:
                raise self.source.error(f"the line is longer than {MAX_LINE_BYTES >> 20} MiB", line)
            if not end:
                partial.append(chunk)
                continue
            data, partial = b"".join([*partial, memoryview(chunk)[:end]]), [chunk[end:]]
            yield Block(data, line)
            line += int(np.count_nonzero(np.frombuffer(data, np.uint8) == NEWLINE))
        if last := b"".join(partial).rstrip(b"\x1a"):  # DOS ends a file with Ctrl-Z
            yield Block(last + b"\n", line)


def _with_line_feeds(chunks: Iterator[bytes]) -> Iterator[bytes]:
    after_return = False
    for chunk in chunks:
        if after_return:
            chunk = chunk.removeprefix(b"\n")
        after_return = chunk.endswith(b"\r")
        yield chunk.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in chunk else chunk


def single_spaced(data: bytes) -> bytes:
    """The same lines with one space between words and none around them."""
    chars = np.frombuffer(data.translate(_BLANKS_TO_SPACES), np.uint8)
    follows_gap = np.ones(len(chars), bool)
    follows_gap[1:] = (chars[:-1] == SPACE) | (chars[:-1] == NEWLINE)
    return chars[~(follows_gap & (chars == SPACE))].tobytes().replace(b" \n", b"\n")


def has_any(data: bytes, marks: str) -> bool:
    return any(mark in data for mark in marks.encode())


def blank_comments(data: bytes, marks: str) -> bytes:
    """The same lines, with those emptied that start with one of `marks`."""
    if not has_any(data, marks):
        return data
    return re.sub(rb"\n[ \t]*[%s][^\n]*" % re.escape(marks.encode()), b"\n", b"\n" + data)[1:]


def quoted(text: str) -> str:
    """A piece of the input, short and safe enough for a message."""
    text = text.replace("\0", "\n")
    return repr(text if len(text) <= 40 else text[:40] + "...")
