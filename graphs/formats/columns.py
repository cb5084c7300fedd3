"""Parses rows of fields into arrays with pyarrow, and finds the line at fault if that fails."""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from .names import as_ids_if_possible
from .source import FileError, Source
from .text import NEWLINE, Block, Text, blank_comments, has_any, quoted, single_spaced

_TASK_BYTES = 1 << 20
_INT32 = range(-(2**31), 2**31)
INT64 = range(-(2**63), 2**63)
INTEGER = re.compile(r"-?[0-9]{1,30}")
NUMBER = re.compile(r"[-+]?(([0-9]+\.?[0-9]*|\.[0-9]+)(e[-+]?[0-9]+)?|inf|infinity|nan)", re.I)


@dataclass(frozen=True)
class Column:
    """One field of every row.

    An `integer` lies within `bounds`. A `number` is an integer if all in its column are, and a
    `real` is always a float. A `name` is any text; see the module `names` for what comes back.
    """

    index: int
    what: str
    kind: Literal["integer", "number", "real", "name"]
    bounds: range = INT64


@dataclass(frozen=True)
class Layout:
    """How a line divides into `width` fields. No `delimiter` means any run of blanks."""

    width: int
    comments: str = "#%"
    delimiter: str | None = None
    tag: str | None = None  # a word that must be the first field


def read_columns(text: Text, layout: Layout, columns: Sequence[Column]) -> list[Any]:
    """The rest of `text`: an array for each column, or for a `name` a list of pieces."""
    pieces: list[list[Any]] = [[] for _ in columns]
    for block in text.blocks():
        parsed = _parse_block(block.data, layout, columns)
        if parsed is None:
            raise _explain(text.source, block, layout, columns)
        for collected, chunks in zip(pieces, parsed, strict=True):
            collected += chunks
    return [_join(column, pieces.pop(0)) for column in columns]


def split_fields(line: str, delimiter: str | None) -> list[str]:
    if delimiter is None:
        return re.findall(r"[^ \t\v\f]+", line)
    try:
        return [field.strip(" \t") for field in next(csv.reader([line], delimiter=delimiter))]
    except csv.Error:  # a field beyond that module's limit
        return line.split(delimiter)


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
    )
    reading = arrow_csv.ReadOptions(
        column_names=[str(index) for index in range(layout.width)], block_size=_task_bytes(data)
    )
    try:
        table = arrow_csv.read_csv(pa.BufferReader(data or b"\n"), reading, parsing, converting)
    except pa.ArrowInvalid:
        return None
    # A quote that is never closed swallows the rows after it.
    if layout.delimiter and b'"' in data:
        last = data[data.rfind(b"\n", 0, -1) + 1 :].decode(errors="replace")
        if len(table) != _count_filled_lines(data) or _leaves_quote_open(last, layout.delimiter):
            return None
    return table


def _leaves_quote_open(line: str, delimiter: str) -> bool:
    closed_fields = f'(?:(?:"(?:[^"]|"")*+"|(?!"))[^{delimiter}]*+(?:[{delimiter}]|$))*+'
    return not re.fullmatch(closed_fields, line)


def _task_bytes(data: bytes) -> int:
    """How much one of pyarrow's threads takes at a time; no line may be longer."""
    half = _TASK_BYTES // 2
    short_lines = all(data.find(b"\n", at, at + half) >= 0 for at in range(0, len(data), half))
    return _TASK_BYTES if short_lines else len(data)


def _count_filled_lines(data: bytes) -> int:
    ends = np.flatnonzero(np.frombuffer(data, np.uint8) == NEWLINE)
    return int(np.count_nonzero(np.diff(ends, prepend=-1) > 1))


def _parse_block(data: bytes, layout: Layout, columns: Sequence[Column]) -> list[Any] | None:
    for spelling in _spellings(data, layout):
        for number_type in ("int64", "float64"):
            types = {column.index: _arrow_type(column, number_type) for column in columns}
            if layout.tag:
                types[0] = "bool"  # with the tag as the only truth value
            table = parse_table(spelling, layout, types)
            if table is not None:
                parsed = [_convert(column, table[str(column.index)]) for column in columns]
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
        yield re.sub(
            rb"\n[ \t%s]+(?=\n)" % re.escape(layout.delimiter.encode()), b"\n", b"\n" + data
        )


def _arrow_type(column: Column, number_type: str) -> str:
    return {"integer": "int64", "number": number_type, "real": "float64", "name": "string"}[
        column.kind
    ]


def _convert(column: Column, values: Any) -> list[Any] | None:
    if not len(values):
        return []
    if column.kind == "name":
        names = as_ids_if_possible(values)
        return None if names is None else [names]
    chunks = [chunk.to_numpy() for chunk in values.chunks if len(chunk)]
    if chunks[0].dtype.kind == "f":
        return chunks
    extremes = [int(end) for chunk in chunks for end in (chunk.min(), chunk.max())]
    if not all(end in column.bounds for end in extremes):
        return None
    # Narrowing each block at once halves the memory that a large file needs.
    narrow = all(end in _INT32 for end in extremes)
    return [np.concatenate(chunks, dtype=np.int32 if narrow else np.int64)]


def _join(column: Column, pieces: list[Any]) -> Any:
    if column.kind == "name":
        return pieces
    return np.concatenate(pieces) if pieces else np.empty(0, _arrow_type(column, "int64"))


def _explain(source: Source, block: Block, layout: Layout, columns: Sequence[Column]) -> FileError:
    lines = block.data.decode(errors="surrogateescape").split("\n")
    for number, line in enumerate(lines, block.first_line):
        start = line.lstrip(" \t" + (layout.delimiter or ""))[:1]
        if start and start not in layout.comments and (fault := _fault(line, layout, columns)):
            return source.error(fault, number)
    last_line = block.first_line + len(lines) - 2
    return source.error(f"cannot parse lines {block.first_line} to {last_line}")


def _fault(line: str, layout: Layout, columns: Sequence[Column]) -> str | None:
    fields = split_fields(line, layout.delimiter)
    if layout.tag and fields[:1] != [layout.tag]:
        return f"expected a line that starts with '{layout.tag}', not {quoted(line)}"
    if layout.delimiter and _leaves_quote_open(line, layout.delimiter):
        return f"a quotation mark is not closed within the line {quoted(line)}"
    if len(fields) != layout.width:
        return f"expected {layout.width} fields but found {len(fields)} in {quoted(line)}"
    for column in columns:
        if fault := _field_fault(column, fields[column.index]):
            return f"the {column.what} {fault}"
    return None


def _field_fault(column: Column, field: str) -> str | None:
    if not field:
        return "is missing"
    if column.kind == "name":
        undecodable = re.search("[\udc80-\udcff]", field)
        return f"{quoted(field)} is not UTF-8; save the file as UTF-8" if undecodable else None
    if column.kind != "integer":
        return None if NUMBER.fullmatch(field) else f"{quoted(field)} is not a number"
    if not INTEGER.fullmatch(field):
        return f"{quoted(field)} is not an integer"
    if int(field) not in column.bounds:
        return f"{field} is outside the range {column.bounds.start} to {column.bounds.stop - 1}"
    return None
