"""The line of progress, and the commands' output, which must keep out of its way."""

import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, redirect_stdout
from typing import BinaryIO, TextIO

from ..api.display.progress import line, stage


@contextmanager
def reading(path: str) -> Iterator[None]:
    if path == "-" and sys.stdin.isatty():  # the line would overwrite what is being typed
        yield
        return
    with stage(f"reading {'standard input' if path == '-' else os.path.basename(path)}"):
        yield


def write(stream: TextIO, text: str) -> None:
    """Write to a stream that may share the terminal with the line."""
    with line.lock:
        line.wipe()
        stream.write(text)
        stream.flush()
        if text:
            line.is_taken, line.last_output = not text.endswith("\n"), time.monotonic()


def write_bytes(stream: BinaryIO, lines: bytes) -> None:
    """Whole lines, at once, so that a reader sees them as they come."""
    if stream is not sys.stdout.buffer:
        stream.write(lines)
        return
    with line.lock if sys.stdout.isatty() else nullcontext():
        if sys.stdout.isatty():
            line.wipe()
        stream.write(lines)
        stream.flush()


class _SharedOutput:
    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def write(self, text: str) -> int:
        write(self._stream, text)
        return len(text)

    def flush(self) -> None:
        self._stream.flush()


@contextmanager
def sharing_stdout() -> Iterator[None]:
    """Keep what the block prints apart from the line."""
    with redirect_stdout(_SharedOutput(sys.stdout) if sys.stdout.isatty() else sys.stdout):
        yield
