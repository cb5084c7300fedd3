"""Python values to the slots that compiled code takes, and its results back."""

import ctypes
import numbers
import operator
import os
from collections.abc import Iterator, Sequence, Set
from typing import Any

import numpy as np

from ..errors import GraphError
from ..frontend import types
from ..frontend.types import Type
from ..graphs import Adjacency, Graph, adjacency
from ..runtime.execute import float_bits, float_from_bits
from ..runtime.native import adopt
from .host import Host

DTYPES = {
    "bool": np.dtype("?"),
    "int": np.dtype("i"),
    "uint": np.dtype("I"),
    "int64": np.dtype("q"),
    "float": np.dtype("f"),
    "double": np.dtype("d"),
}


class Arguments:
    """The slots of one call. Holds on to the arrays that they point to."""

    def __init__(
        self, parameters: Sequence[tuple[str, Type]], values: Sequence[Any], host: Host
    ) -> None:
        self.num_vertices: int | None = None
        self._host, self._kept = host, list[object]()
        self.slots = [0] * len(values)
        # Graphs and vectors first, since they say which vertices there are.
        for early in (True, False):
            for i, (name, type_) in enumerate(parameters):
                if early == (type_.kind in ("edgeset", "vector")):
                    self.slots[i] = self._slot(name, type_, values[i])

    def _slot(self, name: str, type_: Type, value: Any) -> int:
        if type_.kind == "edgeset":
            if not isinstance(value, Graph | Adjacency):
                raise TypeError(f"'{name}' must be an ogc.Graph, not {type(value).__name__}")
            arcs = adjacency(value) if isinstance(value, Graph) else value
            self._agree(name, arcs.num_vertices)
            return self._host.lend(arcs, DTYPES[type_.element].char if type_.element else None)
        if type_.kind == "vector":
            array = _as_vector(name, value, DTYPES[type_.element])
            self._agree(name, len(array))
            return self._keep(array)
        if type_ == types.VERTEXSET:
            return self._keep(self._counted_vertices(name, value))
        if type_ == types.STRING:
            return self._keep(np.frombuffer(as_c_string(value) + b"\0", np.uint8))
        if type_ in types.REALS:
            if not isinstance(value, numbers.Real):
                raise TypeError(f"'{name}' must be a number, not {type(value).__name__}")
            return float_bits(float(value))
        return self._integer(name, type_, value)

    def _integer(self, name: str, type_: Type, value: Any) -> int:
        if type_ == types.BOOL:
            return bool(value)
        try:
            number = operator.index(value)
        except TypeError:
            raise TypeError(f"'{name}' must be an integer, not {type(value).__name__}") from None
        least, most = types.limits(type_)
        if not least <= number <= most:
            raise GraphError(f"'{name}' is {number}, which does not fit in {type_}")
        return number

    def _counted_vertices(self, name: str, value: Any) -> np.ndarray:
        unordered = isinstance(value, Iterator | Set)
        listed = np.atleast_1d(list(value) if unordered else value)
        if listed.dtype.kind == "b":
            raise TypeError(f"'{name}' must list vertices; numpy.flatnonzero lists those of a mask")
        vertices = _as_vector(name, listed, DTYPES["int64"])
        if len(vertices) > 1:
            vertices = np.unique(vertices)
        for end in (*vertices[:1].tolist(), *vertices[-1:].tolist()):
            if not 0 <= end < (self.num_vertices or 0):
                count = self.num_vertices or 0
                raise GraphError(f"'{name}' holds {end}, but there are {count} vertices")
        counted = np.empty(len(vertices) + 1, np.int32)
        counted[0], counted[1:] = len(vertices), vertices
        return counted

    def _agree(self, name: str, count: int) -> None:
        if self.num_vertices not in (None, count):
            raise GraphError(
                f"'{name}' has {count} vertices, but an earlier argument has {self.num_vertices}"
            )
        self.num_vertices = count

    def _keep(self, array: np.ndarray) -> int:
        self._kept.append(array)
        return array.ctypes.data


def as_c_string(value: Any) -> bytes:
    text = os.fsencode(value if isinstance(value, str | bytes | os.PathLike) else str(value))
    if b"\0" in text:
        raise GraphError("a string for a program cannot hold a NUL character")
    return text


def _as_vector(name: str, value: Any, dtype: np.dtype) -> np.ndarray:
    given = np.asarray(value)
    if given.ndim != 1 or (given.size and given.dtype.kind not in "biuf"):
        raise TypeError(f"'{name}' must be a one-dimensional array of numbers")
    with np.errstate(invalid="ignore", over="ignore"):
        array = np.require(given, dtype, ["C_CONTIGUOUS", "ALIGNED"])
    if given.dtype != dtype and dtype.kind != "f" and not np.array_equal(array, given):
        bad = given[(array != given).argmax()]
        raise GraphError(f"'{name}' holds {bad}, which does not fit in {dtype}")
    return array


def as_result(type_: Type, slot: int, num_vertices: int) -> Any:
    if type_.kind == "vector":
        return adopt(slot, DTYPES[type_.element], num_vertices)
    if type_ == types.VERTEXSET:
        return adopt(slot, DTYPES["int"], ctypes.c_int32.from_address(slot).value + 1)[1:]
    if type_ in types.REALS:
        return float_from_bits(slot)
    return bool(slot) if type_ == types.BOOL else slot
