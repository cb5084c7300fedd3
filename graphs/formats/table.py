"""Edge tables whose vertices have any names: CSV, TSV, and the edge lists of SNAP."""

import re
from dataclasses import replace

import numpy as np

from ..graph import Graph, assemble
from .columns import read_columns
from .headings import (
    choose_ends,
    given_ends,
    named_weight_column,
    names_the_ends,
    numbered_ends,
    numbered_weight_column,
)
from .layout import Column
from .names import number_names
from .options import Options, check_count
from .source import Source
from .table_top import Top, read_top
from .text import Text, quoted
from .warning import warn

_SNAP_COUNTS = re.compile(r"#\s*Nodes:\s*\d+\s+Edges:\s*(\d{1,30})")


def recognises_snap(source: Source) -> bool:
    return any(_SNAP_COUNTS.match(line) for line in source.head_lines[:20])


def read_snap(source: Source, options: Options) -> Graph:
    """An edge list in which blanks part the fields, unless its rows show otherwise."""
    return _read(Text(source), " ", options)


def read_csv(source: Source, options: Options) -> Graph:
    return _read(Text(source), ",", options)


def read_tsv(source: Source, options: Options) -> Graph:
    return _read(Text(source), "\t", options)


def _read(text: Text, usual: str, options: Options) -> Graph:
    top = read_top(text, usual, lambda fields: names_the_ends(fields, options), given_ends(options))
    if top.width < 2:
        found = quoted(text.peek() or "")
        raise text.error(f"expected an edge, with a source and a target, but found {found}")
    columns = _columns(top, options)
    source_names, target_names, *weights = read_columns(text, top.layout(options.decimal), columns)
    escaped = top.delimiter in (",", ";")
    labels, (sources, targets) = number_names(source_names, target_names, escaped=escaped)
    del source_names, target_names

    for counts in filter(None, map(_SNAP_COUNTS.match, top.comments)):
        # Some files count an edge once and list it in both directions, so more rows are fine.
        check_count(int(counts[1]), min(len(sources), int(counts[1])), "edges")
    if top.header is None and options.columns is None and len(labels) < 2 * len(sources):
        _warn_of_unknown_header(top.rows[0], sources, targets)
    undirected = any(re.match(r"#\s*Undirected graph", line, re.I) for line in top.comments)
    directed = options.is_directed(not undirected)
    return assemble(labels, sources, targets, weights[0] if weights else None, directed=directed)


def _columns(top: Top, options: Options) -> list[Column]:
    if top.header is None:
        ends = numbered_ends(top.width, options)
        weight = numbered_weight_column(top.width, options, ends)
        if weight and options.weight is None and _holds_only_words(top, weight[0].index):
            warn(
                f"column {weight[0].index + 1} holds no numbers, so every edge weighs 1; the "
                "weight option can give the number of another column"
            )
            weight = []
    else:
        ends = choose_ends(top.header, options)
        weight = named_weight_column(top.header, ends, top.rows[0] if top.rows else [], options)
    return [
        Column(ends[0], "source", "name"),
        Column(ends[1], "target", "name"),
        *(replace(column, kind="amount") for column in weight),
    ]


def _holds_only_words(top: Top, index: int) -> bool:
    fields = [row[index] for row in top.rows if index < len(row)]
    return not any(re.search(r"[0-9{]|^[-+]?(inf|nan)", field, re.I) for field in fields)


def _warn_of_unknown_header(row: list[str], sources: np.ndarray, targets: np.ndarray) -> None:
    """Above names, a header looks like an edge; but its words occur nowhere else."""
    if any(re.fullmatch(r"[-+.,0-9eE]+", field) for field in row):
        return
    first = [sources[0], targets[0]]
    if not any(np.isin(ends[1:], first).any() for ends in (sources, targets)):
        warn(
            f"the first row was read as an edge from {quoted(row[0])} to {quoted(row[1])}; if it "
            "is a header, give the names of the two ends with the columns option"
        )
