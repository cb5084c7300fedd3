"""Files that name one vertex on each line."""

import csv
import re
from collections.abc import Iterator

import numpy as np

from ...errors import GraphError
from ..access import labels_of
from ..graph import Graph
from ..labels import Labels
from .decoding import decode_line
from .source import LINE_END, Source, StrPath, open_source

_LONGEST_LINE = 1 << 16
_LINE_END = re.compile(LINE_END.encode())
_HEADING = re.compile(
    r"((source|target|origin|destination|vertex|vertice|node|name|label|id|osmid)s?[ _]?)+|from|to",
    re.IGNORECASE,
)


def _lines(source: Source) -> Iterator[str]:
    rest = b""
    for chunk in source.utf8_chunks():
        text = rest + chunk
        whole = text.rstrip(b"\r")  # a line feed may follow in the next chunk
        *lines, rest = _LINE_END.split(whole)
        rest += text[len(whole) :]
        yield from map(decode_line, lines)
        if len(rest) > _LONGEST_LINE:
            raise source.error("a line is too long to be the name of a vertex")
    yield decode_line(rest.rstrip(b"\r"))


def _spellings(line: str) -> Iterator[str]:
    """As it stands, and as a spreadsheet would have meant it."""
    yield line
    yield (line := line.strip().strip("\x1a\ufeff"))
    for separator in ",;\t":
        try:
            cells = [cell for cell in next(csv.reader([line], delimiter=separator), []) if cell]
        except csv.Error:
            continue
        if len(cells) == 1:
            yield from (cells[0], cells[0].removeprefix("'"), cells[0].removesuffix(".0"))


def _find(labels: Labels, line: str) -> int | None:
    found = (labels.find(labels.parse(spelling)) for spelling in _spellings(line))
    return next((position for position in found if position is not None), None)


def read_vertices(path: StrPath, graph: Graph, encoding: str | None = None) -> np.ndarray:
    """Their positions. Blank lines, comments and one heading are skipped, unless they are names."""
    labels, found, may_be_heading = labels_of(graph), list[int](), True
    with open_source(path, encoding) as source:
        for number, line in enumerate(_lines(source), 1):
            text = line.strip().strip('\x1a\ufeff,;"')
            if line and (position := _find(labels, line)) is not None:
                found.append(position)
            elif not text or text.startswith(("#", "%")):
                continue
            elif not (may_be_heading and len(text) < 40 and _HEADING.fullmatch(text)):
                try:
                    labels.position(labels.parse(line.strip()[:200]))
                except GraphError as error:
                    raise source.error(f"{error}; each line names one vertex", number) from None
                raise source.error("each line must name one vertex", number)
            may_be_heading = False
        if not found:
            raise source.error("the file names no vertex")
    return np.array(found, np.int32)
