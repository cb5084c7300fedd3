"""Python values to the slots that compiled code takes, and its results back."""

import ctypes
import numbers
import operator
import os
from array import array
from collections.abc import Callable, Iterator, Sequence, Set
from functools import partial
from typing import Any

import numpy as np

from ...errors import GraphError
from ...frontend import types
from ...frontend.types import Type
from ...graphs import Adjacency, Graph, adjacency, by_vertex
from ...runtime.execute import float_bits, float_from_bits
from ...runtime.native import Block
from .host import Host

DTYPES = {
    "bool": np.dtype("?"),
    "int": np.dtype("i"),
    "uint": np.dtype("I"),
    "int64": np.dtype("q"),
    "float": np.dtype("f"),
    "double": np.dtype("d"),
}
_CONVERTED_FIRST = {"edgeset": 0, "vector": 1}

Convert = Callable[["Arguments", Any], int]


class Signature:
    """An entry's parameters and results. What depends on their types alone is worked out once."""

    def __init__(self, parameters: Sequence[tuple[str, Type]], results: Sequence[Type]) -> None:
        self.names = [name for name, _ in parameters]
        self.types = [type_ for _, type_ in parameters]
        # Graphs and then vectors first, since they say which vertices there are.
        order = sorted(enumerate(parameters), key=lambda p: _CONVERTED_FIRST.get(p[1][1].kind, 2))
        self.converters = [(i, _converter(name, type_)) for i, (name, type_) in order]
        self.results = list(enumerate(results, len(parameters)))
        self.blank = array("q", [0] * (len(parameters) + len(results)))


class Arguments:
    """The slots of one call. Holds on to the arrays that they point to."""

    __slots__ = ("graph", "host", "kept", "num_vertices", "slots")

    def __init__(self, signature: Signature, values: Sequence[Any], host: Host) -> None:
        self.num_vertices: int | None = None
        self.graph: Graph | None = None
        self.host, self.kept = host, []
        self.slots = slots = signature.blank[:]
        for i, convert in signature.converters:
            slots[i] = convert(self, values[i])

    def agree(self, name: str, count: int) -> None:
        if self.num_vertices != count and self.num_vertices is not None:
            raise GraphError(
                f"'{name}' has {count} vertices, but an earlier argument has {self.num_vertices}"
            )
        self.num_vertices = count

    def keep(self, held: "np.ndarray | array[int]") -> int:
        self.kept.append(held)
        return held.buffer_info()[0] if isinstance(held, array) else held.ctypes.data


def _converter(name: str, type_: Type) -> Convert:
    if type_.kind == "edgeset":
        return partial(_graph, name, DTYPES[type_.element].char if type_.element else None)
    if type_.kind == "vector":
        return partial(_vector, name, DTYPES[type_.element])
    if type_ == types.VERTEXSET:
        return partial(_vertices, name)
    if type_ == types.STRING:
        return lambda call, value: call.keep(array("B", as_c_string(value) + b"\0"))
    if type_ in types.REALS:
        return partial(_real, name)
    if type_ == types.BOOL:
        return lambda call, value: bool(value)
    return partial(_integer, name, type_, *types.limits(type_))


def _graph(name: str, weight_type: str | None, call: Arguments, value: Any) -> int:
    if not isinstance(value, (Adjacency, Graph)):
        raise TypeError(f"'{name}' must be an ogc.Graph, not {type(value).__name__}")
    if isinstance(value, Graph):
        arcs, call.graph = adjacency(value), call.graph or value
    else:
        arcs = value
    call.agree(name, arcs.num_vertices)
    return call.host.address_of(arcs, weight_type)


def _vector(name: str, dtype: np.dtype, call: Arguments, value: Any) -> int:
    if call.graph is not None and not isinstance(value, np.ndarray):
        value = by_vertex(call.graph, value, f"'{name}'")
    vector = _as_vector(name, value, dtype)
    call.agree(name, len(vector))
    return call.keep(vector)


def _real(name: str, call: Arguments, value: Any) -> int:
    if not isinstance(value, (float, int, numbers.Real)):
        raise TypeError(f"'{name}' must be a number, not {type(value).__name__}")
    return float_bits(float(value))


def _integer(name: str, type_: Type, least: float, most: float, call: Arguments, value: Any) -> int:
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"'{name}' must be an integer, not {type(value).__name__}") from None
    if not least <= number <= most:
        raise GraphError(f"'{name}' is {number}, which does not fit in {type_}")
    return number


def _vertices(name: str, call: Arguments, value: Any) -> int:
    """A count, and then the vertices."""
    count = call.num_vertices or 0
    if type(value) is int and 0 <= value < count:
        return call.keep(array("i", (1, value)))
    listed = np.atleast_1d(list(value) if isinstance(value, Iterator | Set) else value)
    if listed.dtype.kind == "b":
        raise TypeError(f"'{name}' must list vertices; numpy.flatnonzero lists those of a mask")
    vertices = np.unique(_as_vector(name, listed, DTYPES["int64"]))
    for end in (*vertices[:1].tolist(), *vertices[-1:].tolist()):
        if not 0 <= end < count:
            raise GraphError(f"'{name}' holds {end}, but there are {count} vertices")
    return call.keep(np.concatenate([[len(vertices)], vertices], dtype=np.int32))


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
        converted = np.require(given, dtype, ["C_CONTIGUOUS", "ALIGNED"])
    if given.dtype != dtype and dtype.kind != "f" and not np.array_equal(converted, given):
        bad = given[(converted != given).argmax()]
        raise GraphError(f"'{name}' holds {bad}, which does not fit in {dtype}")
    return converted


def as_result(type_: Type, slot: int, num_vertices: int) -> Any:
    """A vector comes as a `Block`, for `numpy.asarray`."""
    if type_.kind == "vector":
        return Block(slot, DTYPES[type_.element], num_vertices)
    if type_ == types.VERTEXSET:
        return np.asarray(Block(slot, DTYPES["int"], ctypes.c_int32.from_address(slot).value + 1))[
            1:
        ]
    if type_ in types.REALS:
        return float_from_bits(slot)
    return bool(slot) if type_ == types.BOOL else slot
