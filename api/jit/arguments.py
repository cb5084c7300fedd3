"""The types that a call's arguments give a function, and what its annotations add to them."""

import numbers
from collections.abc import Iterable, Mapping, Set
from contextlib import suppress
from enum import Enum, auto
from types import FunctionType, NoneType, UnionType
from typing import Annotated, Any, Union, get_args, get_origin

import numpy as np

from ...errors import CompileError
from ...frontend import types
from ...frontend.operations import ELEMENT_TYPES
from ...frontend.parsed import Argument
from ...frontend.python.vocabulary import Vertex
from ...frontend.types import Type
from ...graphs import Graph, adjacency, as_graph, position
from ...graphs.frames import index_of
from ...graphs.interop import is_sparse

_ELEMENTS = {
    **{np.dtype(name): type_ for name, type_ in ELEMENT_TYPES.items()},
    **dict.fromkeys(map(np.dtype, ("int8", "int16", "uint8", "uint16")), types.INT),
    np.dtype("uint64"): types.INT64,
    np.dtype("float16"): types.FLOAT,
}
_BOOL, _INTEGER, _REAL, _VERTEX, _SET = map(
    Argument, (types.BOOL, types.INT64, types.DOUBLE, types.VERTEX, types.VERTEXSET)
)
_SCALARS = {bool: _BOOL, int: _INTEGER, float: _REAL}
_VERTICES = Argument(Type("list", types.VERTEX), is_python_list=True)


class Meaning(Enum):
    """Of an annotation."""

    ANY = auto()
    FLOAT = auto()
    GRAPH = auto()
    LIST = auto()
    VERTEX = auto()
    VERTEX_LIST = auto()
    VERTEX_SET = auto()


def annotation_of(function: FunctionType, name: str) -> Any:
    """Without `| None`. One that is text is evaluated alone, as another may be unfit for that."""
    found = function.__annotations__.get(name)
    for _ in range(2):  # quotes, under `from __future__ import annotations`
        if isinstance(found, str):
            import ogc

            try:
                found = eval(found, {"ogc": ogc, "Vertex": Vertex, **function.__globals__})
            except Exception as error:
                if "Vertex" in found:
                    raise CompileError(f"cannot read the annotation of '{name}': {error}") from None
                return None
    if get_origin(found) in (Union, UnionType):
        found = next(each for each in get_args(found) if each is not NoneType)
    return get_args(found)[0] if get_origin(found) is Annotated else found


def meaning_of(annotation: Any) -> Meaning:
    container = get_origin(annotation) or annotation
    if Vertex in get_args(annotation):
        return Meaning.VERTEX_SET if issubclass(container, Set) else Meaning.VERTEX_LIST
    plain = {Vertex: Meaning.VERTEX, float: Meaning.FLOAT, Graph: Meaning.GRAPH, list: Meaning.LIST}
    return next((plain[kind] for kind in plain if container is kind), Meaning.ANY)


def is_graph(value: object) -> bool:
    return isinstance(value, Graph) or is_sparse(value)


def is_data(value: object) -> bool:
    """Whether a global is passed to each call, rather than compiled in."""
    is_array = hasattr(value, "__array__") and not isinstance(value, type | np.generic)
    return is_array or is_graph(value) or isinstance(value, list | range | Mapping | Set)


def graph_type(weights: np.dtype | None) -> Argument:
    return Argument(Type("edgeset", weights and types.stored(_ELEMENTS[weights])))


def array_type(dtype: np.dtype, row: tuple[int, ...] = (), kind: str = "list") -> Type | None:
    item = _ELEMENTS.get(dtype.newbyteorder("="))
    for length in reversed(row):
        item = Type("array", item, length) if item and length else None
    return item and Type(kind, item)


def _numbers_in(value: Any) -> np.ndarray | None:
    with suppress(ValueError, TypeError):  # its rows differ in length
        found = np.asarray(list(value.values()) if isinstance(value, Mapping) else value)
        is_blank = not found.size and not hasattr(value, "dtype")
        return found.astype(np.int64) if is_blank else found
    return None


def _array(name: str, value: Any, meaning: Meaning, graph: Graph | None) -> tuple[Argument, Any]:
    array, index = _numbers_in(value), index_of(value)
    is_labelled = isinstance(value, Mapping)
    if index is not None and graph and meaning is not Meaning.LIST:
        count, has_labels = graph.num_vertices, type(index).__name__ != "RangeIndex"
        is_labelled = len(index) == count or (has_labels and len(index) > count)
    kind = "vector" if is_labelled else "list"
    type_ = (
        None if array is None or not array.ndim else array_type(array.dtype, array.shape[1:], kind)
    )
    if type_ is None:
        held = f" of {array.dtype}" if array is not None and array.ndim else ""
        raise TypeError(
            f"'{name}' must be a number, an array or a list of numbers, a set or a graph, not "
            f"{type(value).__name__}{held}; for labels, annotate it as ogc.Vertex or list[ogc.Vertex]"
        )
    keeps_keys = index is not None or is_labelled
    found = Argument(type_, meaning is not Meaning.LIST, isinstance(value, list))
    return found, value if keeps_keys else array


def argument(name: str, value: Any, meaning: Meaning, graph: Graph | None) -> tuple[Argument, Any]:
    """With the value that the program gets. Labels are those of `graph`, the call's first."""
    if meaning is Meaning.VERTEX:
        return _VERTEX, position(graph, value) if graph else value
    if meaning in (Meaning.VERTEX_LIST, Meaning.VERTEX_SET):
        vertices = np.atleast_1d(graph.positions(value)) if graph else value
        return _VERTICES if meaning is Meaning.VERTEX_LIST else _SET, vertices
    if found := _SCALARS.get(type(value)):
        return _REAL if meaning is Meaning.FLOAT else found, value
    if isinstance(value, Graph):
        weights = adjacency(value).weights
        return graph_type(None if weights is None else weights.dtype), value
    if isinstance(value, np.generic | np.ndarray) and not value.ndim and value.dtype in _ELEMENTS:
        return argument(name, value.item(), meaning, graph)
    if isinstance(value, numbers.Real):
        is_whole = isinstance(value, numbers.Integral)
        return argument(name, int(value) if is_whole else float(value), meaning, graph)
    if isinstance(value, Set):
        return _SET, value
    is_lazy = isinstance(value, Iterable) and not hasattr(value, "__len__")
    return _array(name, list(value) if is_lazy else value, meaning, graph)


def with_graphs(values: Iterable[Any], meanings: Iterable[Meaning]) -> list[Any]:
    """A matrix stands for a graph if it is sparse, or if its parameter says so."""
    return [
        as_graph(value) or value if meaning is Meaning.GRAPH or is_sparse(value) else value
        for value, meaning in zip(values, meanings, strict=True)
    ]
