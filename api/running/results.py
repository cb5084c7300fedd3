"""What compiled code has left in its slots, as Python values."""

import ctypes
from typing import Any

import numpy as np

from ...frontend import types
from ...frontend.types import Type
from ...runtime.execute import float_from_bits
from ...runtime.native import Block
from .arguments import Arguments, dtype_of

_LIST_HEADER = 16


def _items(address: int, item: Type) -> Block:
    """Of a list, after its length."""
    length = ctypes.c_int64.from_address(address).value
    return Block(address, dtype_of(item), length, item.shape, _LIST_HEADER)


def as_result(type_: Type, slot: int, num_vertices: int, call: Arguments) -> Any:
    """A vector or a list of numbers comes as a `Block`, which `finished` makes an array of."""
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
        return finished(_items(slot, types.INT))
    if item.scalar in types.SCALARS:
        return _items(slot, item)
    words = finished(_items(slot, types.INT64)).tolist()
    return [finished(as_result(item, word, num_vertices, call)) for word in words]


def finished(result: Any) -> Any:
    return np.asarray(result) if isinstance(result, Block) else result
