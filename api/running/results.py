"""What compiled code has left in its slots, as Python values."""

import ctypes
import math
from typing import Any

import numpy as np

from ...frontend import types
from ...frontend.types import Type
from ...runtime.execute import float_from_bits
from ...runtime.native import Block
from .arguments import Arguments, dtype_of

_LIST_HEADER = 16


def _items(address: int, dtype: np.dtype, row: tuple[int, ...] = ()) -> np.ndarray:
    """Of a list, after its length."""
    length = ctypes.c_int64.from_address(address).value
    size = length * dtype.itemsize * math.prod(row)
    whole = np.asarray(Block(address, np.dtype("B"), _LIST_HEADER + size))
    return whole[_LIST_HEADER:].view(dtype).reshape(length, *row)


def as_result(type_: Type, slot: int, num_vertices: int, call: Arguments) -> Any:
    """A vector over the vertices comes as a `Block`, for `finished` or for a quicker conversion."""
    kind, item = type_.kind, type_.item
    if kind == "vector":
        return Block(slot, dtype_of(item), num_vertices, item.shape)
    if type_ in types.REALS:
        return float_from_bits(slot)
    if type_ in types.SCALARS:
        return bool(slot) if type_ == types.BOOL else slot
    if kind == "edgeset":
        return call.host.exported[slot]
    if kind == "array":
        return call.filled[slot]
    if kind == "vertexset":
        return _items(slot, dtype_of(types.INT))
    if item.scalar in types.SCALARS:
        return _items(slot, dtype_of(item), item.shape)
    words = _items(slot, dtype_of(types.INT64)).tolist()
    return [finished(as_result(item, word, num_vertices, call)) for word in words]


def finished(result: Any) -> Any:
    return np.asarray(result) if isinstance(result, Block) else result
