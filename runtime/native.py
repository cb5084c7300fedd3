"""The C runtime's library, and the structs that Python shares with it (see c/ogc.h)."""

import ctypes
from ctypes import POINTER, addressof, c_char, c_char_p, c_int64, c_size_t, c_void_p, py_object
from functools import cache

import numpy as np

from . import openmp

_SMALL_ARRAY = 2**18

HostFunction = ctypes.CFUNCTYPE(None, py_object, c_int64, c_void_p, c_int64, POINTER(c_int64))


class Request(ctypes.Structure):
    _fields_ = (
        ("entry", c_void_p),
        ("slots", c_void_p),
        ("host", HostFunction),
        ("context", py_object),
        ("argv", POINTER(c_char_p)),
        ("knobs", c_char_p),
        ("argc", c_int64),
        ("threads", c_int64),
        ("serial_below", c_int64),
        ("num_vertices", c_int64),
        ("num_edges", c_int64),
        ("interruptible", c_int64),
        ("clock_stands_still", c_int64),
        ("cancelled", c_int64),
        ("cancellers", c_int64),
        ("running", c_void_p),
        ("failure", c_int64),
        ("where", c_int64),
        ("message", c_char * 256),
        ("rounds", c_int64),
        ("iterations", c_int64),
        ("iterations_in_lanes", c_int64),
    )


def copied(address: int | None, dtype: str, count: int) -> np.ndarray:
    """An array of native code's."""
    memory = (c_char * (count * np.dtype(dtype).itemsize)).from_address(address or 0)
    return np.frombuffer(memoryview(memory), dtype).copy() if count else np.empty(0, dtype)


class EdgeLists(ctypes.Structure):
    _fields_ = (
        ("sources", c_void_p),
        ("targets", c_void_p),
        ("weights", c_void_p),
        ("num_edges", c_int64),
        ("num_vertices", c_int64),
    )


class Edges(ctypes.Structure):
    """A graph's arrays, which it keeps alive. They must be valid: nothing here checks them."""

    _fields_ = (
        ("offsets", c_void_p),
        ("offset_shift", c_int64),
        ("targets", c_void_p),
        ("weights", c_void_p),
        ("num_arcs", c_int64),
        ("numbers", c_void_p),
        ("num_edges", c_int64),
        ("shares_numbers", c_int64),
        ("num_vertices", c_int64),
        ("transposed", c_void_p),
        ("origin", c_void_p),
        ("typical_degree", c_int64),
        ("has_long_rows", c_int64),
    )

    def __init__(
        self,
        offsets: np.ndarray,
        targets: np.ndarray,
        weights: np.ndarray | None,
        numbers: np.ndarray | None,
    ) -> None:
        super().__init__(
            offsets=offsets.ctypes.data,
            offset_shift=offsets.itemsize.bit_length() - 1,
            targets=targets.ctypes.data,
            weights=None if weights is None else weights.ctypes.data,
            num_arcs=len(targets),
            numbers=None if numbers is None else numbers.ctypes.data,
            num_vertices=len(offsets) - 1,
        )
        self.kept = offsets, targets, weights, numbers
        self.address = addressof(self)


@cache
def library() -> ctypes.CDLL:
    """Calls through it release the GIL."""
    native = openmp.load()
    native.ogc_run.argtypes, native.ogc_run.restype = [POINTER(Request)], c_int64
    native.ogc_cancel.argtypes, native.ogc_cancel.restype = [POINTER(Request)], None
    native.ogc_release.argtypes, native.ogc_release.restype = [c_void_p], None
    native.ogc_to_doubles.argtypes = [c_void_p, c_void_p, c_int64, c_int64, c_int64, c_int64]
    native.ogc_to_doubles.restype = c_void_p
    native.ogc_can_map.argtypes, native.ogc_can_map.restype = [c_size_t], ctypes.c_bool
    native.ogc_stack_room.restype = c_size_t
    return native


class Block:
    """An array that the runtime handed over. It goes with the last NumPy view of it."""

    __slots__ = ("_release", "address", "dtype", "header", "length", "row")

    def __init__(
        self, address: int, dtype: np.dtype, length: int, row: tuple[int, ...] = (), header: int = 0
    ) -> None:
        """Each of the `length` elements has the shape `row`, and `header` bytes precede them."""
        self._release = library().ogc_release
        self.address, self.dtype, self.length, self.row = address, dtype, length, row
        self.header = header

    @property
    def __array_interface__(self) -> dict[str, object]:
        data, shape = (self.address + self.header, False), (self.length, *self.row)
        return {"version": 3, "data": data, "typestr": self.dtype.str, "shape": shape}

    def as_doubles(self, origin: int, threads: int) -> np.ndarray:
        """Of signed integers: less `origin`, and with infinity for the type's largest value."""
        convert = library().ogc_to_doubles
        arguments = self.address, self.length, self.dtype.itemsize, origin, threads
        if 0 < self.length < _SMALL_ARRAY:  # quicker to make than a view of a block
            out = np.empty(self.length)
            convert(addressof(c_char.from_buffer(out.data)), *arguments)
            return out
        if not (address := convert(None, *arguments)):
            raise MemoryError
        return np.asarray(Block(address, np.dtype(float), self.length))

    def __del__(self) -> None:
        self._release(self.address)
