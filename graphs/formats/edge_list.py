"""The `.el` and `.wel` files of GAPBS: two ids a line and perhaps a weight, counted from 0."""

from typing import BinaryIO

import numpy as np

from ..access import labels_of
from ..graph import Graph
from ..labels import Labels, ObjectLabels, RangeLabels
from ..numbering import number
from ..warning import warn
from .advice import setting
from .assembly import assemble_rows
from .columns import read_columns
from .layout import INT64, Column, Layout
from .lookalikes import starts_with_counts
from .options import Options, is_plausible
from .output import counts_from, losses, vertices_in_rows, write_arcs
from .source import Source
from .text import Text
from .weights import numbered_weight_column


def read_el(source: Source, options: Options) -> Graph:
    return _read(Text(source), options, least_width=2)


def read_wel(source: Source, options: Options) -> Graph:
    return _read(Text(source), options, least_width=3)


def _read(text: Text, options: Options, least_width: int) -> Graph:
    text.skip_comments("#%")
    first_row = (text.peek() or "").split()
    width = max(least_width, len(first_row))
    ids = range(INT64.stop)
    columns = [Column(0, "vertex", "integer", ids), Column(1, "vertex", "integer", ids)]
    columns += numbered_weight_column(width, options)
    sources, targets, *weights = read_columns(text, Layout(width), columns)
    labels, (sources, targets) = number_up_to_largest(sources, targets, first=0)
    if not options.is_format_named and starts_with_counts(first_row, labels, [sources, targets]):
        warn(
            "the first line was read as an edge, but may be the counts of the vertices and edges; "
            f"{setting('format', 'counted')} says that it is, and "
            f"{setting('format', options.account['format'])} that it is not"
        )
    return assemble_rows(labels, sources, targets, weights[0] if weights else None, options)


def number_up_to_largest(
    sources: np.ndarray, targets: np.ndarray, first: int
) -> tuple[Labels, list[np.ndarray]]:
    """Every id from `first` to the largest is a vertex, unless nearly all would be unused."""
    count = int(max(sources.max(), targets.max())) + 1 - first if len(sources) else 0
    if not is_plausible(count, len(sources)):
        return number(sources, targets)
    return RangeLabels(first, count), [ids - first if first else ids for ids in (sources, targets)]


def write_el(graph: Graph, out: BinaryIO) -> list[str]:
    return _write(graph, out, weighted=False)


def write_wel(graph: Graph, out: BinaryIO) -> list[str]:
    return _write(graph, out, weighted=True)


def _write(graph: Graph, out: BinaryIO, weighted: bool) -> list[str]:
    labels, has_edge = labels_of(graph), vertices_in_rows(graph, weighted=weighted)
    keeps_ids = not isinstance(labels, ObjectLabels) and bool(
        (labels.take(_first(labels)) >= 0).all()
    )
    write_arcs(out, graph, labels if keeps_ids else RangeLabels(0, len(labels)), weighted=weighted)
    if not has_edge.any():
        out.write(b"# no edges\n")

    first_id = None if keeps_ids else 0
    lost = losses(graph, first_id=first_id, weights=weighted, direction=False, numbers=True)
    if keeps_ids and not counts_from(graph, 0):
        lost.append("the set of vertices (unused ids below the largest become vertices too)")
    if not has_edge[-1:].all():
        lost.append("the last vertices, which have no edges")
    return lost


def _first(labels: Labels) -> np.ndarray:
    """The position of the least label, if there is one."""
    return np.arange(min(1, len(labels)))
