"""Rewrites the blocks of a delimited table into the regular form that the parsers expect."""

import re
from collections.abc import Iterator

import numpy as np

from ...errors import GraphError
from .text import INNER_BREAK, NEWLINE, Block

_LONGEST_OPEN_QUOTE = 1 << 20
_MOST_PADDING = 1 << 27
_INSIDE_QUOTES = rb'(?:[^"]++|"")*+'


def with_whole_rows(blocks: Iterator[Block], delimiter: str) -> Iterator[Block]:
    """Each row on one line, and no blanks before the quote that opens a field."""
    mark = delimiter.encode()
    field = re.compile(
        rb'(?<![^\n%s])(?<!  ) *+("%s(?:"(?=[ \t]*[\n%s])|\Z))' % (mark, _INSIDE_QUOTES, mark)
    )
    unfinished: Block | None = None
    for block in blocks:
        if unfinished is None and _is_regular(block.data, mark):
            yield block
            continue
        start = unfinished or Block(b"", block.first_line)
        data = field.sub(
            lambda match: match[1].replace(b"\n", INNER_BREAK), start.data + block.data
        )
        end = data.rfind(b"\n") + 1
        if end:
            yield Block(data[:end], start.first_line)
        line = start.first_line + data.count(b"\n") + data.count(INNER_BREAK, 0, end)
        rest = data[end:].replace(INNER_BREAK, b"\n")
        unfinished = Block(rest, line) if rest else None
        if unfinished and len(rest) > _LONGEST_OPEN_QUOTE:
            yield unfinished  # the parser will name the line
            unfinished = None
    if unfinished:
        yield unfinished


def _is_regular(data: bytes, mark: bytes) -> bool:
    if b'"' not in data:
        return True
    if b' "' in data and (re.search(rb'[\n%s](?<!  ) +"' % mark, data) or data.startswith(b" ")):
        return False
    return not (_count_in_each_line(data, ord('"')) % 2).any()


def without_remarks(data: bytes, delimiter: str) -> bytes:
    """Empty the lines that start with '# ' or '% ', or with that sign and have only one field."""
    if b"#" not in data and b"%" not in data:
        return data
    remark = rb"\n *[#%%]++(?: [^\n]*+|[^\n%s]*+)(?=\n)" % delimiter.encode()
    return re.sub(remark, b"\n", b"\n" + data)[1:]


def with_even_rows(data: bytes, delimiter: str, width: int) -> bytes:
    """Drop the empty fields at the end of each row, and pad those that have any up to `width`."""
    mark = delimiter.encode()
    # Backwards, the pattern starts at a line feed and so is not tried at every delimiter.
    data = re.sub(rb"\n[ \t%s]+" % mark, b"\n", data[::-1])[::-1]
    quoted = rb'(?<![^\n%s])"(?:[^"\n]++|"")*+"' % mark
    counts = _count_in_each_line(re.sub(quoted, b"", data) if b'"' in data else data, ord(mark))
    chars = np.frombuffer(data, np.uint8)
    ends = np.flatnonzero(chars == NEWLINE)
    missing = np.maximum(width - 1 - counts, 0) * (np.diff(ends, prepend=-1) > 1)
    if missing.sum() > _MOST_PADDING:
        raise GraphError(f"the table has {width:,} columns, but its rows have far fewer fields")
    return np.insert(chars, np.repeat(ends, missing), ord(mark)).tobytes()


def _count_in_each_line(data: bytes, char: int) -> np.ndarray:
    chars = np.frombuffer(data, np.uint8)
    before_end = np.flatnonzero(chars == char).searchsorted(np.flatnonzero(chars == NEWLINE))
    return np.diff(before_end, prepend=0)
