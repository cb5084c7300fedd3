"""Following a call of compiled code from another thread."""

from collections.abc import Generator
from contextlib import contextmanager
from contextvars import ContextVar

from .native import Request


class IterationCounter:
    """Of the outermost `par_for` loops of the latest call in its scope."""

    request: Request | None = None

    @property
    def finished(self) -> int:
        request = self.request
        return 0 if request is None else request.iterations

    @contextmanager
    def scope(self) -> Generator[None]:
        token = current.set(self)
        try:
            yield
        finally:
            current.reset(token)
            self.request = None


current: ContextVar[IterationCounter | None] = ContextVar("counter", default=None)
