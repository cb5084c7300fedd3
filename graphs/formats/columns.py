"""Parses rows of fields into arrays: plain integers in C, and all else with pyarrow."""

from collections.abc import Iterator, Sequence
from ctypes import c_void_p
from typing import Any

import numpy as np

from ..native import address, library, map_in_threads
from ..strings import arrow_compute
from .amounts import Readings, read_amounts, settle_amounts
from .faults import explain
from .layout import Column, Layout, leaves_quote_open
from .names import as_ids_if_possible
from .text import NEWLINE, Block, Text, blank_comments, has_any, single_spaced
from .tidying import with_even_rows
from .units import MISSING, without_notation

_TASK_BYTES = 1 << 20
_INT32 = range(-(2**31), 2**31)


def read_columns(text: Text, layout: Layout, columns: Sequence[Column]) -> list[Any]:
    """The rest of `text`: an array for each column, or for names and text a list of pieces."""

    def parse(block: Block) -> list[Any]:
        parsed = _parse_integers(block.data, layout, columns)
        parsed = parsed or _parse_block(block.data, layout, columns)
        if parsed is None:
            raise explain(text.source, block, layout, columns)
        return parsed

    pieces: list[list[Any]] = [[] for _ in columns]
    for parsed in map_in_threads(parse, text.blocks()):
        for collected, chunks in zip(pieces, parsed, strict=True):
            collected += chunks
    return [_join(column, pieces.pop(0), layout) for column in columns]


def _parse_integers(data: bytes, layout: Layout, columns: Sequence[Column]) -> list[Any] | None:
    if not data.endswith(b"\n"):  # which is what stops the loops in C
        return None
    if any(column.notation for column in columns):
        return None
    capacity = len(data) // (2 * len(columns)) + 1
    table = np.empty((len(columns), capacity), np.int32)
    places = (c_void_p * layout.width)()
    for column, values in zip(columns, table, strict=True):
        places[column.index] = address(values)
    marks = [(mark or "\0").encode() for mark in (layout.delimiter, layout.tag)]
    count = library().ogc_parse_rows(
        data, len(data), layout.width, *marks, layout.comments.encode(), places, capacity
    )
    if count <= 0:
        return None if count else [[] for _ in columns]
    parsed = []
    for column, values in zip(columns, table[:, :count], strict=True):
        if int(values.min()) not in column.bounds or int(values.max()) not in column.bounds:
            return None
        parsed.append([values.astype(np.float64 if column.kind == "real" else np.int32)])
    return parsed


def parse_table(data: bytes, layout: Layout, types: dict[int, str]) -> Any:
    """A pyarrow table of the fields that `types` lists, or None if the data does not fit."""
    import pyarrow as pa
    from pyarrow import csv as arrow_csv

    parsing = arrow_csv.ParseOptions(
        delimiter=layout.delimiter or ("\t" if b"\t" in data else " "),
        quote_char='"' if layout.delimiter else False,
    )
    converting = arrow_csv.ConvertOptions(
        column_types={str(index): pa.type_for_alias(name) for index, name in types.items()},
        include_columns=[str(index) for index in types],
        null_values=[],
        true_values=[layout.tag or ""],
        false_values=[],
        check_utf8=False,  # `number_names` decodes the few distinct names
    )
    reading = arrow_csv.ReadOptions(
        column_names=[str(index) for index in range(layout.width)], block_size=_task_bytes(data)
    )
    try:
        table = arrow_csv.read_csv(pa.BufferReader(data or b"\n"), reading, parsing, converting)
    except (pa.ArrowInvalid, UnicodeError):
        return None
    # A quote that is never closed swallows the rows after it.
    if layout.delimiter and b'"' in data:
        last = data[data.rfind(b"\n", 0, -1) + 1 :].decode(errors="replace")
        if len(table) != _count_filled_lines(data) or leaves_quote_open(last, layout.delimiter):
            return None
    return table


def _task_bytes(data: bytes) -> int:
    """How much one of pyarrow's threads takes at a time; no line may be longer."""
    half = _TASK_BYTES // 2
    short_lines = all(data.find(b"\n", at, at + half) >= 0 for at in range(0, len(data), half))
    return _TASK_BYTES if short_lines else len(data)


def _count_filled_lines(data: bytes) -> int:
    ends = np.flatnonzero(np.frombuffer(data, np.uint8) == NEWLINE)
    return int(np.count_nonzero(np.diff(ends, prepend=-1) > 1))


def _parse_block(data: bytes, layout: Layout, columns: Sequence[Column]) -> list[Any] | None:
    attempts = [{c.index: _arrow_type(c, whole) for c in columns} for whole in (True, False)]
    for spelling in _spellings(data, layout):
        for types in attempts[: 1 + (attempts[0] != attempts[1])]:
            # The tag is the only truth value.
            table = parse_table(spelling, layout, types | ({0: "bool"} if layout.tag else {}))
            if table is not None:
                parsed = [_convert(column, table[str(column.index)], layout) for column in columns]
                if all(chunks is not None for chunks in parsed):
                    return parsed
    return None


def _spellings(data: bytes, layout: Layout) -> Iterator[bytes]:
    """The block as it stands, since most files are regular, and then tidied."""
    if has_any(data, layout.comments):
        data = blank_comments(data, layout.comments)
    if layout.delimiter is None:
        if b"\t" not in data or b" " not in data:
            yield data
        yield single_spaced(data)
    else:
        yield data
        yield with_even_rows(data, layout.delimiter, layout.width)


def _arrow_type(column: Column, whole: bool) -> str:
    """`whole` is the guess that the numbers are all integers."""
    whole = whole and not column.notation
    if column.kind == "integer" or (whole and column.kind in ("number", "amount")):
        return "int64"
    return "float64" if column.kind in ("number", "real") else "string"


def _convert(column: Column, values: Any, layout: Layout) -> list[Any] | None:
    if not len(values):
        return []
    if column.kind == "name":
        names = as_ids_if_possible(values)
        return None if names is None else [names]
    if column.kind == "text":
        return [values]
    if values.type == "string":
        readings = amounts_in(values, column, layout.decimal_marks)
        return None if readings is None else [readings]
    chunks = [chunk.to_numpy() for chunk in values.chunks if len(chunk)]
    if chunks[0].dtype.kind == "f":
        return chunks
    extremes = [int(end) for chunk in chunks for end in (chunk.min(), chunk.max())]
    if not all(end in column.bounds for end in extremes):
        return None
    # Narrowing each block at once halves the memory that a large file needs.
    narrow = all(end in _INT32 for end in extremes)
    return [np.concatenate(chunks, dtype=np.int32 if narrow else np.int64)]


def amounts_in(strings: Any, column: Column, marks: str) -> Readings | None:
    """None if some value of the pyarrow strings is not an amount of this column."""
    import pyarrow as pa

    if column.notation or column.blank:
        compute = arrow_compute()
        fields = compute.ascii_trim_whitespace(strings)
        strings = without_notation(fields, column.notation) if column.notation else fields
        if column.blank:
            strings = compute.if_else(
                compute.is_in(fields, pa.array(MISSING)), column.blank, strings
            )
    return None if strings.null_count else read_amounts(strings, marks)


def _join(column: Column, pieces: list[Any], layout: Layout) -> Any:
    if column.kind in ("name", "text"):
        return pieces
    if not pieces:
        return np.empty(0, _arrow_type(column, whole=True))
    if column.kind == "amount":
        return settle_amounts(pieces, column.what, layout.delimiter)
    return np.concatenate(pieces)
