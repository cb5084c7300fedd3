"""The edge lists of KONECT: a comment with the kind of graph, perhaps one with its sizes."""

import re

import numpy as np

from ..graph import Graph
from ..labels import RangeLabels
from ..numbering import number
from .assembly import assemble_rows
from .columns import read_columns
from .layout import INT64, Column, Layout
from .options import Options, bad_header, check_count, check_sizes, header_counts
from .source import Source
from .text import Text
from .weights import numbered_weight_column

_KIND = re.compile(r"%\s*(sym|asym|bip)\s+(\w+)")
_SIZES = re.compile(r"%\s*(\d+)\s+(\d+)\s+(\d+)")


def recognises(source: Source) -> bool:
    return any(_KIND.fullmatch(line) for line in source.head_lines[:1])


def read(source: Source, options: Options) -> Graph:
    text = Text(source)
    text.skip_comments("")
    kind = _KIND.match(text.peek() or "")
    if kind is None:
        raise bad_header(text, "% sym|asym|bip WEIGHTS")
    bipartite = kind[1] == "bip"
    text.advance()
    num_edges, num_left, num_right = _read_sizes(text, bipartite) or (None, None, None)

    text.skip_comments("%")
    width = max(2, len((text.peek() or "").split()))
    columns = [
        Column(
            0, "vertex", "integer", range(1, INT64.stop // 2 if num_left is None else num_left + 1)
        ),
        Column(
            1,
            "vertex",
            "integer",
            range(1, INT64.stop // 2 if num_right is None else num_right + 1),
        ),
    ]
    # In the other kinds a third column only pads the line out to a timestamp, or counts repeats.
    if kind[2] not in ("unweighted", "positive", "dynamic") or options.weight is not None:
        columns += numbered_weight_column(width, options)
    has_events = kind[2] == "dynamic" and width > 2 and len(columns) == 2
    if has_events:
        columns += [Column(at, "event", "number") for at in range(2, min(width, 4))]
    sources, targets, *weights = read_columns(text, Layout(width, "%"), columns)
    if num_edges is not None:
        check_count(num_edges, min(num_edges, len(sources)), "edges")

    # Each side of a bipartite graph counts from 1; here the right side follows the left.
    shift = (num_left or int(sources.max(initial=0))) if bipartite else 0
    if num_left is None or num_right is None:
        labels, (sources, targets) = number(sources, targets + np.int64(shift))
    else:
        labels = RangeLabels(1, max(num_left, shift + num_right))
        sources, targets = sources - 1, targets + (shift - 1)
    if has_events:
        kept = _present_at_the_end(sources, targets, weights, kind[1] == "sym")
        sources, targets, weights = sources[kept], targets[kept], []
    directed = kind[1] == "asym"
    return assemble_rows(
        labels, sources, targets, weights[0] if weights else None, options, directed
    )


def _present_at_the_end(
    sources: np.ndarray, targets: np.ndarray, events: list[np.ndarray], symmetric: bool
) -> np.ndarray:
    """The last event of each edge, if it adds it. `events` is +1 or -1, and perhaps the time."""
    if symmetric:
        sources, targets = np.minimum(sources, targets), np.maximum(sources, targets)
    edges = sources.astype(np.int64) << 32 | targets
    order = np.lexsort([*events[1:], edges])
    last = order[np.diff(edges[order], append=-1) != 0]
    return np.sort(last[events[0][last] > 0])


def _read_sizes(text: Text, bipartite: bool) -> list[int] | None:
    """The numbers of edges, of left vertices and of right vertices."""
    match = _SIZES.fullmatch(text.peek() or "")
    if match is None:
        return None
    sizes = header_counts(text, list(match.groups()), "% EDGES VERTICES VERTICES")
    check_sizes(text, sum(sizes[1:]) if bipartite else max(sizes[1:]), sizes[0])
    return sizes
