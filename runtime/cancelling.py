"""Stopping calls of compiled code from another thread."""

import threading
from collections.abc import Generator
from contextlib import contextmanager
from contextvars import ContextVar

from .native import Request, library


class Cancelled(Exception):
    def __init__(self, seconds: float) -> None:
        self.seconds = seconds
        """How long the compiled code itself had run."""


class Cancellation:
    """Once it is fired, the calls in its scopes raise `Cancelled`, now and later."""

    def __init__(self) -> None:
        self._running: dict[int, Request] = {}
        self._fired = False

    def fire(self) -> None:
        self._fired = True
        for request in list(self._running.values()):
            library().ogc_cancel(request)

    def run(self, request: Request) -> int:
        self._running[id(request)] = request
        try:
            if self._fired:
                library().ogc_cancel(request)
            return library().ogc_run(request)
        finally:
            del self._running[id(request)]

    @contextmanager
    def scope(self) -> Generator[None]:
        token = current.set(self)
        try:
            yield
        finally:
            current.reset(token)


current: ContextVar[Cancellation | None] = ContextVar("cancellation", default=None)


@contextmanager
def cancel_after(seconds: float) -> Generator[None]:
    cancellation = Cancellation()
    timer = threading.Timer(min(seconds, threading.TIMEOUT_MAX), cancellation.fire)
    timer.daemon = True
    try:
        timer.start()
        with cancellation.scope():
            yield
    finally:
        timer.cancel()
