"""One line, on a terminal or in a notebook, that shows what is slow. It goes when that is done."""

import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from itertools import cycle
from typing import Any

from ...graphs import watch_reading
from .text import printable

QUIET_SECONDS = 0.7
_FRAME_SECONDS = 0.1
_BAR = "{desc} {percentage:3.0f}% [{bar:20}] {n_fmt}{unit} of {total_fmt}{unit} {elapsed}"
_BAR_OF_ITEMS = "{desc} {percentage:3.0f}% [{bar:20}] {n:,} of {total:,} {elapsed}<{remaining}"

Count = tuple[int, int | None]
"""How much is done, and of what total."""


class _Terminal:
    is_drawn = False

    def columns(self) -> int:
        # Terminals echo Ctrl-C as two characters, and a line that wraps cannot be wiped.
        return max((os.get_terminal_size(sys.stderr.fileno()).columns or 80) - 3, 1)

    def draw(self, text: str) -> None:
        # A terminal that does not control this process has no shell prompt in the way.
        with suppress(OSError):
            if os.tcgetpgrp(sys.stderr.fileno()) != os.getpgrp():
                return
        self.is_drawn = True
        print(f"\r{text}\x1b[K", end="", file=sys.stderr, flush=True)

    def wipe(self) -> None:
        if self.is_drawn:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)
            self.is_drawn = False


class _Notebook:
    """An output of the running cell, which is replaced in place."""

    _output: Any = None

    def columns(self) -> int:
        return 100

    def draw(self, text: str) -> None:
        if self._output is None:
            display = sys.modules["IPython.display"].display
            self._output = display({"text/plain": text}, raw=True, display_id=True)
        else:
            self._output.update({"text/plain": text}, raw=True)

    def wipe(self) -> None:
        if self._output is not None:
            self.draw("")
            self._output = None


def _screen() -> _Terminal | _Notebook | None:
    """Where someone is watching."""
    ipython = sys.modules.get("IPython")
    if "IPython.display" in sys.modules and ipython and hasattr(ipython.get_ipython(), "kernel"):
        return _Notebook() if _is_original_process else None
    with suppress(AttributeError, ValueError):  # there is no stream, or it is closed
        return _Terminal() if sys.stderr.isatty() else None


class _Stage:
    def __init__(
        self, title: str, screen: _Terminal | _Notebook, items: Callable[[], Count] | None
    ) -> None:
        self.title, self.screen, self._items = printable(title, 44), screen, items
        self.started = time.monotonic()
        self._bytes: Count = 0, None

    def advance(self, done: int, total: int | None) -> None:
        self._bytes = done, total

    def render(self, spinner: str) -> str:
        from tqdm import tqdm

        done, total = self._items() if self._items else self._bytes
        if self._items:
            layout = _BAR_OF_ITEMS
        elif not done or done == total:  # once all is read, the graph has still to be built
            layout = "{desc} {elapsed}"
        else:
            layout = _BAR if total else "{desc} {n_fmt}{unit} {elapsed}"
        columns = self.screen.columns()
        line = tqdm.format_meter(
            done,
            total or 0,
            time.monotonic() - self.started,
            ncols=columns,
            prefix=f"{spinner} {self.title}",
            ascii=" =",
            unit="B",
            unit_scale=not self._items,
            bar_format=layout,
        )
        return line[: columns or None]  # an old tqdm cuts only a line that has a bar


class _Line:
    """Shows the latest stage. A thread draws it, as the main one may be in native code."""

    def __init__(self) -> None:
        self.stages: list[_Stage] = []
        self.lock = threading.RLock()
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
            if self.stages[-1:] == [stage] and not self.is_taken:
                stage.screen.draw(text)

    def wipe(self) -> None:
        for stage in self.stages:
            stage.screen.wipe()


line = _Line()
_is_original_process = True


def _forget_parent() -> None:
    """Its threads are gone, and may have held the lock. A notebook hears only its kernel."""
    global _is_original_process
    line.lock, line.stages, _is_original_process = threading.RLock(), [], False


os.register_at_fork(after_in_child=_forget_parent)


@contextmanager
def stage(title: str, items: Callable[[], Count] | None = None) -> Iterator[None]:
    """Show `title` and the time, if the block is slow and someone is watching.

    A bar follows `items`, which another thread calls, or else the bytes that are read.
    """
    if (screen := _screen()) is None:
        yield
        return
    current, finished, stages = _Stage(title, screen, items), threading.Event(), line.stages
    stages.append(current)
    try:
        with suppress(RuntimeError):  # the system has no thread to spare
            threading.Thread(target=line.animate, args=(current, finished), daemon=True).start()
        with watch_reading(current.advance):
            yield
    finally:
        finished.set()
        with line.lock:
            stages.remove(current)
            screen.wipe()
