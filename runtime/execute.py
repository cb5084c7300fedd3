"""One call of compiled code, with Python as its host."""

import _signal  # pyright: ignore[reportMissingImports]
import ctypes
import struct
import threading
from array import array
from collections.abc import Sequence
from ctypes import c_char_p
from typing import Any, Protocol

from ..errors import ExecutionError
from .native import HostFunction, Request, library

MAX_THREADS = 1024
SERIAL_BELOW = 512
"""A parallel step with less work than this, in vertices and edges, runs on one thread."""

_FAILED = 1
_LOAD, _TRANSPOSE, _WRITE, _KNOB, _LIGHT, _EVEN = range(6)


class Host(Protocol):
    """What a running program may ask for. Graphs are the addresses of `native.Edges`."""

    def load(self, path: bytes, weight_type: str | None) -> int: ...
    def transpose(self, edges: int, weight_type: str | None) -> int: ...
    def light(self, edges: int, heaviest: int) -> int: ...
    def is_even(self, edges: int) -> bool: ...
    def write(self, text: bytes) -> None: ...
    def knob(self, name: str, label: str, real: bool) -> int | float: ...


Knobs = bytes
"""Answers of a host that later calls can be given: pairs of words, and a pair of zeros."""
NO_KNOBS = bytes(16)


def float_bits(number: float) -> int:
    return struct.unpack("q", struct.pack("d", number))[0]


def float_from_bits(word: int) -> float:
    return struct.unpack("d", struct.pack("q", word))[0]


class _Session:
    error: BaseException | None = None

    def __init__(self, host: Host, knobs: Knobs) -> None:
        self.host, self.knobs = host, knobs

    def serve(self, service: int, pointer: int, number: int) -> int:
        if service == _KNOB:
            name, kind, label = ctypes.string_at(pointer).decode().split(":", 2)
            value = self.host.knob(name, label, kind == "real")
            word = float_bits(value) if kind == "real" else int(value)
            self.knobs = struct.pack("Pq", pointer, word) + self.knobs
            return word
        if service == _LOAD:
            return self.host.load(ctypes.string_at(pointer), chr(number) if number else None)
        if service == _TRANSPOSE:
            return self.host.transpose(pointer, chr(number) if number else None)
        if service == _LIGHT:
            return self.host.light(pointer, number)
        if service == _EVEN:
            return self.host.is_even(pointer)
        self.host.write(ctypes.string_at(pointer, number))
        return 0


@HostFunction
def _serve(session: _Session, service: int, pointer: int, number: int, answer: Any) -> None:
    try:
        answer[0] = session.serve(service, pointer, number)
        answer[1] = 1
    except BaseException as error:  # it cannot pass through C, so it is raised after the call
        session.error = session.error or error


def _ctrl_c_would_raise() -> bool:
    # The public `signal.getsignal` would take a sixth of a small call.
    return (
        threading.get_ident() == threading.main_thread().ident
        and _signal.getsignal(_signal.SIGINT) is _signal.default_int_handler
    )


def argument_vector(words: Sequence[bytes]) -> ctypes.Array[c_char_p]:
    return (c_char_p * len(words))(*words)


def execute(
    entry: int,
    slots: "array[int]",
    host: Host,
    argv: ctypes.Array[c_char_p],
    knobs: Knobs,
    num_vertices: int | None,
    threads: int | None,
) -> tuple[Request, Knobs]:
    """Leaves the results in `slots`. An `ExecutionError` from here has a line, but no file."""
    session = _Session(host, knobs)
    request = Request(
        entry,
        slots.buffer_info()[0],
        _serve,
        session,
        argv,
        knobs,
        len(argv),
        threads or 0,
        SERIAL_BELOW,
        -1 if num_vertices is None else num_vertices,
        _ctrl_c_would_raise(),
    )
    status = library().ogc_run(request)
    if status == _FAILED:
        message = request.message.decode(errors="replace")
        raise ExecutionError(message, "", request.where >> 32, request.where & 0xFFFFFFFF)
    if session.error is not None:
        raise session.error
    if status:
        raise KeyboardInterrupt
    return request, session.knobs
