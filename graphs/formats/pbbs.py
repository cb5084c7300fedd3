"""The `AdjacencyGraph` text of PBBS and Ligra: two counts, offsets, targets and weights."""

import re

import numpy as np

from .. import csr
from ..arcs import Adjacency
from ..graph import Graph
from ..labels import RangeLabels
from .assembly import assemble_rows
from .options import Options, bad_header, check_count, size_fault
from .source import Source
from .text import Text
from .words import read_numbers

_PLAIN, _WEIGHTED = "AdjacencyGraph", "WeightedAdjacencyGraph"


def recognises(source: Source) -> bool:
    return any(line.split()[0] in (_PLAIN, _WEIGHTED) for line in source.head_lines[:1])


def read(source: Source, options: Options) -> Graph:
    text = Text(source)
    text.skip_comments("")
    if text.peek() not in (_PLAIN, _WEIGHTED):
        raise bad_header(text, _PLAIN)
    weighted = text.peek() == _WEIGHTED
    text.advance()
    text.skip_comments("")
    if counts := re.match(r"[0-9]{1,30}", text.peek() or ""):  # before a long body is read
        if fault := size_fault(int(counts[0]), 0):
            raise text.error(fault)
    words, lines = read_numbers(text, "")
    if len(words) < 2:
        raise source.error("the file is truncated: it ends before the counts of vertices and arcs")
    num_vertices, num_arcs = lines.integers(words, slice(2), range(2**62), "count").tolist()
    if fault := size_fault(num_vertices, num_arcs):
        raise lines.error_at(0, fault)
    check_count(num_vertices + (1 + weighted) * num_arcs, len(words) - 2, "numbers")

    first_target = 2 + num_vertices
    first_weight = first_target + num_arcs
    offsets = lines.integers(words, slice(2, first_target), range(num_arcs + 1), "offset")
    targets = lines.integers(
        words, slice(first_target, first_weight), range(num_vertices), "target"
    )
    weights = words[first_weight:].copy() if options.keeps_weights(weighted) else None
    labels, offsets = RangeLabels(0, num_vertices), np.append(offsets, num_arcs)
    if options.multigraph:
        csr.check_rows(offsets, targets, weights)
        return assemble_rows(labels, csr.sources_of(offsets), targets, weights, options)
    return Graph(Adjacency(csr.from_rows(offsets, targets, weights)), labels, options.is_directed())
