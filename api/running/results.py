"""What compiled code has left in its slots, as Python values."""

import ctypes
from collections.abc import Callable
from typing import Any

import numpy as np

from ...frontend import types
from ...frontend.types import Type
from ...runtime.execute import float_from_bits
from ...runtime.native import Block
from .arguments import Arguments, dtype_of

_LIST_HEADER = 16

Convert = Callable[[int, int, Arguments], Any]
"""From a slot, the number of vertices, and the call."""


def _items(item: Type) -> Convert:
    """Of a list. They follow its header, unless that has their address."""
    dtype, row, header_at = dtype_of(item), item.shape, (ctypes.c_int64 * 2).from_address

    def convert(slot: int, _: int, call: Arguments) -> Block:
        length, address = header_at(slot)
        block = Block(slot, dtype, length, row, _LIST_HEADER)
        return Block(address, dtype, length, row) if address else block

    return convert


def result_converter(type_: Type) -> Convert:
    """A vector or a list of numbers comes as a `Block`, which `finished` makes an array of."""
    kind, item = type_.kind, type_.item
    if kind == "vector":
        dtype, row = dtype_of(item), item.shape
        return lambda slot, count, call: Block(slot, dtype, count, row)
    if type_ in types.SCALARS:
        read = float_from_bits if type_ in types.REALS else bool if type_ == types.BOOL else int
        return lambda slot, _, call: read(slot)
    if kind == "edgeset":
        return lambda slot, _, call: call.host.exported[slot]
    if kind == "array":
        return lambda slot, _, call: call.filled[slot]
    if kind == "vertexset":
        members = _items(types.INT)
        return lambda *given: finished(members(*given))
    if item.scalar in types.SCALARS:
        return _items(item)
    words, convert = _items(types.INT64), result_converter(item)
    return lambda slot, *rest: [
        finished(convert(word, *rest)) for word in finished(words(slot, *rest)).tolist()
    ]


def finished(result: Any) -> Any:
    return np.asarray(result) if isinstance(result, Block) else result


def returned(results: list[Any]) -> Any:
    """As a Python function would give them."""
    if len(results) == 1:
        return finished(results[0])
    return tuple(map(finished, results)) or None
