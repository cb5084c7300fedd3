"""The types that a call's arguments give a function."""

import numbers
from collections.abc import Iterable, Mapping, Sequence, Set, Sized
from functools import cache
from typing import Any

import numpy as np

from ...frontend import types
from ...frontend.operations import ELEMENT_TYPES
from ...frontend.parsed import Argument
from ...frontend.types import Type
from ...graphs import Graph, adjacency, as_graph, position
from ...graphs.frames import index_of
from ...graphs.interop import is_sparse
from .annotations import Meaning

_ELEMENTS = {
    **ELEMENT_TYPES,
    **dict.fromkeys(("int8", "int16", "uint8", "uint16"), types.INT),
    "uint64": types.INT64,
    "float16": types.FLOAT,
}
SCALARS = {bool: Argument(types.BOOL), int: Argument(types.INT64), float: Argument(types.DOUBLE)}
OF_VERTICES: dict[Meaning, Argument] = {
    "vertex": Argument(types.VERTEX),
    "vertex list": Argument(Type("list", types.VERTEX), is_python_list=True),
    "vertex set": Argument(types.VERTEXSET),
}
_NO_MATRICES = {Graph, np.ndarray, str, *SCALARS}


def is_data(value: object) -> bool:
    """Whether a global is passed to each call, rather than compiled in."""
    if hasattr(value, "__array__"):
        return not isinstance(value, type | np.generic)
    return is_sparse(value) or isinstance(value, Graph | list | range | Mapping | Set)


@cache
def graph_argument(weights: np.dtype | None) -> Argument:
    weight = None if weights is None else types.stored(_ELEMENTS[weights.name])
    return Argument(Type("edgeset", weight))


@cache
def array_argument(dtype: np.dtype, row: tuple[int, ...], meaning: Meaning) -> Argument | None:
    if (item := _ELEMENTS.get(dtype.name)) is None or 0 in row:
        return None
    for length in reversed(row):
        item = Type("array", item, length)
    return Argument(Type("list", item), goes_by_use=meaning != "list")


def _sequence(name: str, value: Any, meaning: Meaning, graph: Graph | None) -> tuple[Argument, Any]:
    try:
        array = np.asarray(list(value.values()) if isinstance(value, Mapping) else value)
    except (TypeError, ValueError):  # its rows differ in length
        array = np.empty((), object)
    if not array.size and not hasattr(value, "dtype"):
        array = array.astype(np.int64)
    if not array.ndim or not (found := array_argument(array.dtype, array.shape[1:], meaning)):
        kind = type(value).__name__ + f" of {array.dtype}" * (array.ndim > 0)
        raise TypeError(
            f"'{name}' must be a number, an array or a list of numbers, a set or a graph, not "
            f"{kind}; to pass labels, annotate it as ogc.Vertex or list[ogc.Vertex]"
        )
    index, is_labelled = index_of(value), isinstance(value, Mapping)
    if index is not None and graph and meaning != "list":
        has_labels = type(index).__name__ != "RangeIndex"
        is_labelled = len(index) == graph.num_vertices or (
            len(index) > graph.num_vertices and has_labels
        )
    if is_labelled:
        return found._replace(type=found.type._replace(kind="vector")), value
    return found._replace(is_python_list=isinstance(value, list)), array if index is None else value


def _argument(name: str, value: Any, meaning: Meaning, graph: Graph | None) -> tuple[Argument, Any]:
    """The common kinds come first, as a short search takes only some microseconds."""
    kind = type(value)
    if meaning in OF_VERTICES:
        if graph:
            is_one = meaning == "vertex"
            value = position(graph, value) if is_one else np.atleast_1d(graph.positions(value))
        return OF_VERTICES[meaning], value
    if kind in SCALARS:
        return SCALARS[float if meaning == "float" else kind], value
    if isinstance(value, Graph):
        weights = adjacency(value).weights
        return graph_argument(None if weights is None else weights.dtype), value
    if kind is np.ndarray and value.ndim:
        if found := array_argument(value.dtype, value.shape[1:], meaning):
            return found, value
    elif isinstance(value, np.generic | np.ndarray) and not value.ndim:
        if value.dtype.name in _ELEMENTS:
            return _argument(name, value.item(), meaning, graph)
    elif isinstance(value, numbers.Real):
        is_whole = isinstance(value, numbers.Integral)
        return _argument(name, int(value) if is_whole else float(value), meaning, graph)
    elif isinstance(value, Set):
        return OF_VERTICES["vertex set"], value
    elif isinstance(value, Iterable) and not isinstance(value, Sized):
        value = list(value)
    return _sequence(name, value, meaning, graph)


def typed(
    parameters: Sequence[tuple[str, Meaning]], values: list[Any]
) -> tuple[tuple[Argument, ...], list[Any]]:
    """With the values that the program gets. Labels are those of the first graph."""
    graph, found = None, []
    for i, value in enumerate(values):
        is_matrix = type(value) not in _NO_MATRICES and is_sparse(value)
        if is_matrix or parameters[i][1] == "graph":
            value = values[i] = as_graph(value) or value
        if graph is None and isinstance(value, Graph):
            graph = value
    for i, (name, meaning) in enumerate(parameters):
        type_, values[i] = _argument(name, values[i], meaning, graph)
        found.append(type_)
    return tuple(found), values
