"""One line on a terminal that shows what a slow command is doing, and is wiped when it is done."""

import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, redirect_stdout, suppress
from itertools import cycle
from typing import BinaryIO, TextIO

from ..api.graphs import watch_reading
from .text import printable

QUIET_SECONDS = 0.7
_FRAME_SECONDS = 0.1
_WIPE = "\r\x1b[K"
_BAR = "{desc} {percentage:3.0f}% [{bar:20}] {n_fmt}{unit} of {total_fmt}{unit} {elapsed}"


class _Stage:
    def __init__(self, title: str, unit: str) -> None:
        self.title, self.unit = printable(title, 44), unit
        self.started = time.monotonic()
        self.count: tuple[int, int | None] = 0, None

    def advance(self, done: int, total: int | None) -> None:
        self.count = done, total

    def render(self, spinner: str) -> str:
        from tqdm import tqdm

        done, total = self.count
        if not done or done == total:  # once all is read, the graph has still to be built
            layout = "{desc} {elapsed}"
        else:
            layout = _BAR if total else "{desc} {n_fmt}{unit} {elapsed}"
        return tqdm.format_meter(
            done,
            total or 0,
            time.monotonic() - self.started,
            # Terminals echo Ctrl-C as two characters, and a line that wraps cannot be wiped.
            ncols=max((os.get_terminal_size(sys.stderr.fileno()).columns or 80) - 3, 1),
            prefix=f"{spinner} {self.title}",
            ascii=" =",
            unit=self.unit,
            unit_scale=bool(self.unit),
            bar_format=layout,
        )


class _Line:
    """Shows the innermost stage. A thread draws it, as the main one may be in native code."""

    def __init__(self) -> None:
        self.stages: list[_Stage] = []
        self.lock = threading.RLock()
        self.is_drawn = False
        self.is_taken = False  # by output that has not reached its line end
        self.last_output = 0.0

    def animate(self, stage: _Stage, finished: threading.Event) -> None:
        for spinner in cycle("|/-\\"):
            if finished.wait(_FRAME_SECONDS):
                return
            if time.monotonic() - max(stage.started, self.last_output) >= QUIET_SECONDS:
                with suppress(OSError, ValueError):  # the terminal has gone
                    self._draw(stage, stage.render(spinner))

    def _draw(self, stage: _Stage, text: str) -> None:
        with self.lock:
            in_foreground = _in_foreground(sys.stderr.fileno())
            if self.stages[-1:] == [stage] and in_foreground and not self.is_taken:
                self.is_drawn = True
                print(f"\r{text}\x1b[K", end="", file=sys.stderr, flush=True)

    def wipe(self) -> None:
        if self.is_drawn:
            print(_WIPE, end="", file=sys.stderr, flush=True)
            self.is_drawn = False


_line = _Line()


def _in_foreground(terminal: int) -> bool:
    try:
        return os.tcgetpgrp(terminal) == os.getpgrp()
    except OSError:  # not our controlling terminal, so no shell prompt is in the way
        return True


@contextmanager
def stage(title: str, unit: str = "B") -> Iterator[Callable[[int, int | None], None]]:
    """Show `title` and the time, if the block is slow and someone is watching.

    A bar follows the bytes that are read, or what the block reports as done out of a total.
    """
    current, finished = _Stage(title, unit), threading.Event()
    if not sys.stderr.isatty():
        yield current.advance
        return
    animation = threading.Thread(target=_line.animate, args=(current, finished), daemon=True)
    _line.stages.append(current)
    try:
        animation.start()
        with watch_reading(current.advance):
            yield current.advance
    finally:
        finished.set()
        with _line.lock:
            _line.stages.pop()
            _line.wipe()


@contextmanager
def reading(path: str) -> Iterator[None]:
    if path == "-" and sys.stdin.isatty():  # the line would overwrite what is being typed
        yield
        return
    with stage(f"reading {'standard input' if path == '-' else os.path.basename(path)}"):
        yield


def write(stream: TextIO, text: str) -> None:
    """Write to a stream that may share the terminal with the line."""
    with _line.lock:
        _line.wipe()
        stream.write(text)
        stream.flush()
        if text:
            _line.is_taken, _line.last_output = not text.endswith("\n"), time.monotonic()


def write_bytes(stream: BinaryIO, lines: bytes) -> None:
    """Whole lines, at once, so that a reader sees them as they come."""
    if stream is not sys.stdout.buffer:
        stream.write(lines)
        return
    with _line.lock if sys.stdout.isatty() else nullcontext():
        if sys.stdout.isatty():
            _line.wipe()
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
