"""One call of compiled code, with Python as its host."""

import _signal  # pyright: ignore[reportMissingImports]
import ctypes
import numbers
import struct
import threading
from array import array
from collections.abc import Sequence
from ctypes import c_char_p
from time import perf_counter
from typing import Any, NamedTuple, Protocol

from ..errors import ExecutionError, GraphError, NumberOverflow
from . import cancelling, counting
from .native import HostFunction, Request, library
from .openmp import default_threads

MAX_THREADS = 1024
SERIAL_BELOW = 512
"""A parallel step with less work than this, in vertices and edges, runs on one thread."""

_FAILED, _INTERRUPTED, _HOST_FAILED, _CANCELLED = range(1, 5)
_MISUSE, _OVERFLOW = range(2)
_LOAD, _TRANSPOSE, _WRITE, _KNOB, _LIGHT, _EVEN, _HEAVIEST, _BUILD, _EXPORT = range(9)


class Host(Protocol):
    """What a running program may ask for. Graphs are the addresses of `native.Edges`."""

    captures_output: bool
    """Such output is compared or parsed, so the program's timer then stands still."""

    def load(self, path: bytes, weight_type: str | None) -> int: ...
    def transpose(self, edges: int, weight_type: str | None) -> int: ...
    def build(self, lists: int, weight_type: str | None) -> int: ...
    def export(self, edges: int, weight_type: str | None) -> int: ...
    def light(self, edges: int, heaviest: int) -> int: ...
    def is_even(self, edges: int) -> bool: ...
    def heaviest(self, edges: int) -> int: ...
    def write(self, text: bytes) -> None: ...
    def knob(self, number: int, edges: int) -> int: ...


Knobs = bytes
"""Answers of a host that later calls can be given: a knob's number, a graph and a value each."""
_KNOWN_KNOB = struct.Struct("qPq")
NO_KNOBS = _KNOWN_KNOB.pack(-1, 0, 0)


def float_bits(number: float) -> int:
    return struct.unpack("q", struct.pack("d", number))[0]


def float_from_bits(word: int) -> float:
    return struct.unpack("d", struct.pack("q", word))[0]


def _weight_type(code: int) -> str | None:
    return chr(code) if code else None


class _Session:
    error: BaseException | None = None
    host_seconds = 0.0

    def __init__(self, host: Host, knobs: Knobs) -> None:
        self.host, self.knobs = host, knobs

    def serve(self, service: int, pointer: int, number: int) -> int:
        if service == _KNOB:
            word = self.host.knob(number, pointer or 0)
            self.knobs = _KNOWN_KNOB.pack(number, pointer or 0, word) + self.knobs
            return word
        if service == _LOAD:
            return self.host.load(ctypes.string_at(pointer), _weight_type(number))
        if service == _TRANSPOSE:
            return self.host.transpose(pointer, _weight_type(number))
        if service == _BUILD:
            return self.host.build(pointer, _weight_type(number))
        if service == _EXPORT:
            return self.host.export(pointer, _weight_type(number))
        if service == _LIGHT:
            return self.host.light(pointer, number)
        if service == _EVEN:
            return self.host.is_even(pointer)
        if service == _HEAVIEST:
            return self.host.heaviest(pointer)
        self.host.write(ctypes.string_at(pointer, number))
        return 0


@HostFunction
def _serve(session: _Session, service: int, pointer: int, number: int, answer: Any) -> None:
    try:
        start = perf_counter()
        answer[0] = session.serve(service, pointer, number)
        session.host_seconds += perf_counter() - start
        answer[1] = 1
    except BaseException as error:  # it cannot pass through C, so it is raised after the call
        session.error = session.error or error


def _ctrl_c_would_raise() -> bool:
    # The public `signal.getsignal` would take a sixth of a small call.
    return (
        threading.get_ident() == threading.main_thread().ident
        and _signal.getsignal(_signal.SIGINT) is _signal.default_int_handler
    )


def thread_count(threads: object) -> int:
    if threads is None:
        return min(default_threads(), MAX_THREADS)
    if isinstance(threads, (int, numbers.Integral)) and 1 <= int(threads) <= MAX_THREADS:
        return int(threads)
    raise GraphError(f"threads must be from 1 to {MAX_THREADS}, not {threads!r}")


def argument_vector(words: Sequence[bytes]) -> ctypes.Array[c_char_p]:
    return (c_char_p * len(words))(*words)


class Outcome(NamedTuple):
    request: Request
    knobs: Knobs
    seconds: float
    host_seconds: float
    """The part of them that went to loading, preparing graphs and writing."""


def execute(
    entry: int,
    slots: "array[int]",
    host: Host,
    argv: ctypes.Array[c_char_p],
    knobs: Knobs,
    num_vertices: int | None,
    num_edges: int,
    threads: int,
) -> Outcome:
    """Leaves the results in `slots`.

    An `ExecutionError` from here has a line, but no file. Its column has the file's number too.
    """
    session = _Session(host, knobs)
    request = Request(
        entry,
        slots.buffer_info()[0],
        _serve,
        session,
        argv,
        knobs,
        len(argv),
        threads,
        SERIAL_BELOW,
        -1 if num_vertices is None else num_vertices,
        num_edges,
        _ctrl_c_would_raise(),
        host.captures_output,
    )
    if counter := counting.current.get():
        counter.request = request
    cancellation, start = cancelling.current.get(), perf_counter()
    status = cancellation.run(request) if cancellation else library().ogc_run(request)
    seconds = perf_counter() - start
    if status == _FAILED:
        message = request.message.decode(errors="replace")
        kind = NumberOverflow if request.failure == _OVERFLOW else ExecutionError
        raise kind(message, "", request.where >> 32, request.where & 0xFFFFFFFF)
    if session.error is not None:
        raise session.error
    if status == _CANCELLED:
        raise cancelling.Cancelled(seconds - session.host_seconds)
    if status == _INTERRUPTED:
        raise KeyboardInterrupt
    if status == _HOST_FAILED:  # before `_serve` could catch the reason
        raise ExecutionError("out of memory or stack in a call back into Python")
    return Outcome(request, session.knobs, seconds, session.host_seconds)
