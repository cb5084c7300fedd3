"""Python values to the slots that compiled code takes."""

import numbers
import operator
import os
from array import array
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ...errors import GraphError, WrongLength
from ...frontend import types
from ...frontend.types import Type
from ...graphs import Adjacency, Graph, as_graph, by_vertex
from ...graphs.interop import not_a_graph
from ...runtime.execute import float_bits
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
_NO_ITEMS = array("q", [0])
"""An empty list needs an address too."""

Convert = Callable[["Arguments", Any], int]


class Parameter(NamedTuple):
    name: str
    type: Type
    where: int
    """As the runtime packs a position."""


class Signature:
    """An entry's parameters and results. What depends on their types alone is worked out once."""

    def __init__(self, parameters: Sequence[Parameter], results: Sequence[Type]) -> None:
        self.names = [parameter.name for parameter in parameters]
        self.types = [parameter.type for parameter in parameters]
        # Graphs and then vectors first, since they say which vertices and edges there are.
        order = sorted(enumerate(parameters), key=lambda pair: _turn(pair[1].type))
        self.converters = [(i, _converter(parameter)) for i, parameter in order]
        # An array that is a result is passed too, after the parameters.
        slots = sorted(range(len(results)), key=lambda i: not results[i].shape)
        self.results = [(len(parameters) + slots.index(i), t) for i, t in enumerate(results)]
        self.arrays = [(slot, type_) for slot, type_ in self.results if type_.shape]
        self.blank = array("q", [0] * (len(parameters) + len(results)))


def _turn(type_: Type) -> int:
    return _turn(type_.item) if type_.kind == "list" else _CONVERTED_FIRST.get(type_.kind, 2)


class Arguments:
    """The slots of one call. Holds on to the arrays that they point to."""

    __slots__ = ("filled", "graph", "host", "kept", "num_edges", "num_vertices", "slots")

    def __init__(self, signature: Signature, values: Sequence[Any], host: Host) -> None:
        self.num_vertices: int | None = None
        self.num_edges = -1
        self.graph: Graph | None = None
        self.host, self.kept = host, []
        self.slots = slots = signature.blank[:]
        for i, convert in signature.converters:
            slots[i] = convert(self, values[i])
        self.filled: dict[int, np.ndarray] = {}
        """The arrays that are results, by their address."""
        for i, type_ in signature.arrays:
            room = np.empty(type_.shape, dtype_of(type_))
            slots[i] = room.ctypes.data
            self.filled[slots[i]] = room

    def agree(self, name: str, count: int) -> None:
        if self.num_vertices != count and self.num_vertices is not None:
            raise GraphError(
                f"'{name}' has {count} vertices, but an earlier argument has {self.num_vertices}"
            )
        self.num_vertices = count

    def keep(self, held: "np.ndarray | array[int]") -> int:
        self.kept.append(held)
        return held.buffer_info()[0] if isinstance(held, array) else held.ctypes.data

    def keep_list(self, items: "np.ndarray | array[int]") -> int:
        return self.keep(array("q", (len(items), self.keep(items if len(items) else _NO_ITEMS))))


def dtype_of(type_: Type) -> np.dtype:
    return DTYPES[type_.scalar.kind]


def _converter(parameter: Parameter) -> Convert:
    name, type_, _ = parameter
    if type_.kind == "edgeset":
        return partial(_graph, name, dtype_of(type_.item).char if type_.element else None)
    if type_.kind == "list" and type_.item.scalar not in types.SCALARS:
        return partial(_handles, name, _converter(parameter._replace(type=type_.item)))
    if type_.kind in _SEQUENCES:
        return partial(_SEQUENCES[type_.kind], parameter)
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
    if isinstance(value, Adjacency):
        arcs = value
    elif (graph := as_graph(value)) is not None:
        arcs, call.graph = call.host.arcs_of(graph), call.graph or graph
    else:
        raise TypeError(f"'{name}' must be an ogc.Graph or a matrix, not {not_a_graph(value)}")
    call.agree(name, arcs.num_vertices)
    if call.num_edges < 0:
        call.num_edges = arcs.num_edges
    return call.host.address_of(arcs, weight_type)


def _wrong_length(parameter: Parameter, problem: str) -> WrongLength:
    return WrongLength(f"'{parameter.name}' {problem}", "", *divmod(parameter.where, 2**32))


def _rows(parameter: Parameter, value: Any) -> np.ndarray:
    """The elements of a vector, a list or an array, each of which may be an array itself."""
    item = parameter.type.item
    rows = _as_numbers(parameter.name, value, dtype_of(item), 1 + len(item.shape))
    if len(rows) and rows.shape[1:] != item.shape:
        wanted = f"the shape {rows.shape}, but each of its rows must be a {item}"
        raise _wrong_length(parameter, f"has {wanted}")
    return rows


def _vector(parameter: Parameter, call: Arguments, value: Any) -> int:
    if call.graph is not None and not isinstance(value, np.ndarray):
        value = by_vertex(call.graph, value, f"'{parameter.name}'")
    vector = _rows(parameter, value)
    call.agree(parameter.name, len(vector))
    return call.keep(vector)


def _edge_vector(parameter: Parameter, call: Arguments, value: Any) -> int:
    vector, counts = _rows(parameter, value), [g.num_edges for g in call.host.graphs.values()]
    if counts and len(vector) not in counts:
        problem = f"has {len(vector)} values, but the graph has {counts[0]} edges"
        if not call.graph or not call.graph.multigraph:
            problem += "; only with multigraph=True is each row that it was made from an edge"
        raise _wrong_length(parameter, problem)
    return call.keep_list(vector)


def _array(parameter: Parameter, call: Arguments, value: Any) -> int:
    if len(rows := _rows(parameter, value)) != parameter.type.length:
        raise _wrong_length(parameter, f"has {len(rows)} values, but is a {parameter.type}")
    return call.keep(rows.copy())


def _list(parameter: Parameter, call: Arguments, value: Any) -> int:
    items = list(value) if isinstance(value, Iterator | Set) else value
    return call.keep_list(_rows(parameter, items))


def _handles(name: str, convert: Convert, call: Arguments, value: Any) -> int:
    if not isinstance(value, Iterable) or isinstance(value, str | bytes):
        raise TypeError(f"'{name}' must be a list, not {type(value).__name__}")
    return call.keep_list(array("q", [convert(call, item) for item in value]))


_SEQUENCES = {"vector": _vector, "edge_vector": _edge_vector, "array": _array, "list": _list}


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
    vertices = np.unique(_as_numbers(name, listed, DTYPES["int64"]))
    for end in (*vertices[:1].tolist(), *vertices[-1:].tolist()):
        if not 0 <= end < count:
            raise GraphError(f"'{name}' holds {end}, but there are {count} vertices")
    return call.keep(np.concatenate([[len(vertices)], vertices], dtype=np.int32))


def as_c_string(value: Any) -> bytes:
    text = os.fsencode(value if isinstance(value, str | bytes | os.PathLike) else str(value))
    if b"\0" in text:
        raise GraphError("a string for a program cannot hold a NUL character")
    return text


def _as_numbers(name: str, value: Any, dtype: np.dtype, dimensions: int = 1) -> np.ndarray:
    if type(value) is np.ndarray and value.dtype == dtype and value.ndim == dimensions:
        if value.flags.c_contiguous and value.flags.aligned:
            return value
    try:
        given = np.asarray(value)
    except ValueError:  # its rows differ in length
        given = np.empty((), object)
    is_numeric = not given.size or given.dtype.kind in "biuf"
    if not is_numeric or (given.ndim != dimensions and given.shape != (0,)):
        counted = "one" if dimensions == 1 else dimensions
        raise TypeError(f"'{name}' must be a {counted}-dimensional array of numbers")
    with np.errstate(invalid="ignore", over="ignore"):
        converted = np.require(given, dtype, ["C_CONTIGUOUS", "ALIGNED"])
    if given.dtype != dtype and dtype.kind != "f" and not np.array_equal(converted, given):
        bad = given.flat[(converted != given).argmax()]
        raise GraphError(f"'{name}' holds {bad}, which does not fit in {dtype}")
    return converted


def spelt_types(given: Mapping[str, Any] | None) -> dict[str, str]:
    """In the language's words. A NumPy type stands for the one that has its size."""

    def spelt(name: str, type_: Any) -> str:
        if isinstance(type_, str):
            return type_
        dtype = np.dtype(type_) if isinstance(type_, type | np.dtype) else None
        for word, known in DTYPES.items():
            if dtype is not None and dtype == known:
                return word
        raise TypeError(f"types[{name!r}] must be a type such as 'double', not {type_!r}")

    if not isinstance(given := given or {}, Mapping):
        raise TypeError(f"types must be a dict, not {type(given).__name__}")
    return {str(name): spelt(name, type_) for name, type_ in given.items()}
