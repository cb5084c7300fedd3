"""Edge tables whose vertices have any names: CSV, TSV, and the edge lists of SNAP."""

import re
from typing import NamedTuple

import numpy as np

from ..graph import Graph, assemble
from .columns import NUMBER, Column, Layout, read_columns, split_fields
from .headings import find_ends, named_weight_column, numbered_weight_column
from .names import number_names
from .options import Options, check_count
from .source import Source
from .text import Text, quoted

_COMMENTS = "#%"
_SNAP_COUNTS = re.compile(r"#\s*Nodes:\s*\d+\s+Edges:\s*(\d{1,30})")


class Plan(NamedTuple):
    """How to read the rows: the columns are the source, the target and perhaps the weight."""

    layout: Layout
    columns: list[Column]


def recognises_snap(source: Source) -> bool:
    return any(_SNAP_COUNTS.match(line) for line in source.head_lines[:20])


def read_snap(source: Source, options: Options) -> Graph:
    """An edge list in which blanks part the fields, unless its first row shows otherwise."""
    text = Text(source)
    comments = text.skip_comments(_COMMENTS)
    undirected = any(re.match(r"#\s*Undirected graph", line, re.I) for line in comments)
    graph, num_rows = _read(text, _guess_delimiter(text, " "), options, not undirected)
    for counts in filter(None, map(_SNAP_COUNTS.match, comments)):
        # Some files count an edge once and list it in both directions, so more rows are fine.
        check_count(int(counts[1]), min(num_rows, int(counts[1])), "edges")
    return graph


def read_csv(source: Source, options: Options) -> Graph:
    return _read_delimited(Text(source), ",", options)


def read_tsv(source: Source, options: Options) -> Graph:
    return _read_delimited(Text(source), "\t", options)


def _read_delimited(text: Text, usual: str, options: Options) -> Graph:
    text.skip_comments(_COMMENTS)
    return _read(text, _guess_delimiter(text, usual), options, True)[0]


def _guess_delimiter(text: Text, usual: str) -> str | None:
    """The character between the fields of the first row; None for runs of blanks."""
    row = re.sub(r'"[^"]*"', "x", text.peek() or "")
    if "\t" in row:
        # Tabs that stand beside spaces in a row of numbers are only padding.
        padding = usual == " " and all(NUMBER.fullmatch(word) for word in row.split())
        return None if padding else "\t"
    return next((mark for mark in ";,|" if mark in row), None)


def _read(text: Text, delimiter: str | None, options: Options, directed: bool) -> tuple[Graph, int]:
    plan = _plan(text, delimiter, options)
    source_names, target_names, *weights = read_columns(text, *plan)
    labels, (sources, targets) = number_names(source_names, target_names)
    weight: np.ndarray | None = weights[0] if weights else None
    graph = assemble(labels, sources, targets, weight, directed=options.is_directed(directed))
    return graph, len(sources)


def _plan(text: Text, delimiter: str | None, options: Options) -> Plan:
    """Read the header, if there is one."""
    line = text.peek(stripped=False)
    if line is None:
        raise text.source.error("the file holds no edges, only comments and blank lines")
    first = split_fields(line, delimiter)
    if len(first) < 2:
        raise text.error(f"expected an edge, with a source and a target, but found {quoted(line)}")
    ends = find_ends(first)
    second = split_fields(text.peek_second(), delimiter)
    numbers = [index for index, field in enumerate(first) if NUMBER.fullmatch(field)]
    # 'u v 5' is an edge, but a wider header may well name a column after a year.
    is_named = ends is not None and not (ends == (0, 1) and numbers == [2])
    if not is_named and (numbers or not _is_numeric_row(second)):
        ends, weight = (0, 1), numbered_weight_column(len(first), options)
    else:
        ends = ends or (0, 1)
        weight = named_weight_column(first, ends, second, options)
        text.advance()
    # Below the top of a delimited table, '#1' is more likely a name than a comment.
    layout = Layout(len(first), "" if delimiter else _COMMENTS, delimiter)
    return Plan(
        layout, [Column(ends[0], "source", "name"), Column(ends[1], "target", "name"), *weight]
    )


def _is_numeric_row(fields: list[str]) -> bool:
    """Whether a row of nothing but words above this one must be a header."""
    is_number = [bool(NUMBER.fullmatch(field)) for field in fields]
    return is_number[:2] == [True, True] or any(is_number[2:])
