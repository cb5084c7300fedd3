"""The files of the DIMACS challenges: arcs in `.gr`, coordinates in `.co`."""

import re
from typing import BinaryIO

import numpy as np

from ...errors import GraphError
from ..graph import Graph
from ..labels import Labels, RangeLabels
from ..warning import warn
from .advice import setting
from .assembly import assemble_rows
from .columns import read_columns
from .edge_list import number_up_to_largest
from .layout import INT64, Column, Layout
from .options import Options, bad_header, check_count, check_sizes, header_counts
from .output import count_arc_rows, losses, write_arcs, write_rows
from .source import Source
from .text import Text

_HEADER = "p sp VERTICES ARCS"
_MICRODEGREES = 1e6


def recognises(source: Source) -> bool:
    lines = [line for line in source.head_lines if line.split()[0] != "c"][:100]
    if lines and re.fullmatch(
        r"p\s+(sp|max|edge|col|tw|tww|td|ds|vc|cep|aux\s+sp\s+co)(\s+\d+)+", lines[0]
    ):
        return True
    return len(lines) > 1 and all(re.fullmatch(r"a\s+\d+\s+\d+\s+\S+", line) for line in lines)


def read(source: Source, options: Options) -> Graph:
    text = Text(source)
    text.skip_comments("c")
    words = (text.peek() or "").split()
    if words[:1] == ["a"]:
        return _read_without_header(text, options)
    if words[:2] == ["p", "aux"] or words[:1] == ["v"]:
        raise source.error("this file holds coordinates; load the .gr file and pass it as coords")
    if len(words) != 4 or words[0] != "p":
        raise bad_header(text, _HEADER)
    num_vertices, num_arcs = header_counts(text, words[2:], _HEADER)
    check_sizes(text, num_vertices, num_arcs)
    text.advance()
    text.skip_comments("cn")  # an 'n' line marks a vertex, as the source of a flow, say
    # The graphs of the PACE challenges have no letter before an edge.
    is_bare = (text.peek() or "")[:1].isdigit() and words[1] not in ("sp", "max")
    tag = None if is_bare else "e" if words[1] in ("edge", "col") else "a"
    if words[1] == "max" and options.weight is None:
        warn(
            "this is a DIMACS flow problem, whose capacities were taken for the weights; "
            f"{setting('weight', 'weight')} accepts that, and "
            f"{setting('weight', False)} counts edges"
        )
    sources, targets, weights = _read_arcs(text, options, tag, range(1, num_vertices + 1))
    check_count(num_arcs, len(sources), "arcs")
    sources -= 1
    targets -= 1
    labels = RangeLabels(1, num_vertices)
    return assemble_rows(labels, sources, targets, weights, options, tag == "a")


def _read_without_header(text: Text, options: Options) -> Graph:
    sources, targets, weights = _read_arcs(text, options, "a", range(INT64.stop))
    first = int(min(sources.min(), targets.min(), 1))
    labels, (sources, targets) = number_up_to_largest(sources, targets, first)
    return assemble_rows(labels, sources, targets, weights, options)


def _read_arcs(
    text: Text, options: Options, tag: str | None, ids: range
) -> tuple[np.ndarray, np.ndarray, np.ndarray | None]:
    text.skip_comments("c")
    first = int(tag is not None)
    weighted = tag == "a" or len((text.peek() or "").split()) == first + 3
    columns = [Column(first + end, "vertex", "integer", ids) for end in (0, 1)]
    if options.keeps_weights(weighted):
        columns.append(Column(first + 2, "weight", "number"))
    layout = Layout(first + 2 + weighted, "c", tag=tag)
    sources, targets, *weights = read_columns(text, layout, columns)
    return sources, targets, weights[0] if weights else None


def read_coords(source: Source, labels: Labels) -> np.ndarray:
    """Latitudes and longitudes in the order of `labels`."""
    text = Text(source)
    text.skip_comments("c")
    words = (text.peek() or "").split()
    promised = None
    if words[:1] != ["v"]:
        form = "p aux sp co VERTICES"
        if len(words) != 5 or words[:2] != ["p", "aux"]:
            raise bad_header(text, form)
        (promised,) = header_counts(text, words[4:], form)
        text.advance()
    columns = [
        Column(1, "vertex", "integer"),
        Column(
            2,
            "longitude in millionths of a degree",
            "integer",
            range(-360 * 10**6, 360 * 10**6 + 1),
        ),
        Column(
            3, "latitude in millionths of a degree", "integer", range(-90 * 10**6, 90 * 10**6 + 1)
        ),
    ]
    ids, longitudes, latitudes = read_columns(text, Layout(4, "c", tag="v"), columns)
    if promised is not None:
        check_count(promised, len(ids), "vertices")
    if len(ids) != len(labels):
        raise GraphError(f"it places {len(ids):,} vertices, but the graph has {len(labels):,}")

    # Ids from 1 to n are positions, so that the file also fits a copy that counts from 0.
    by_position = len(ids) and ids.min() == 1 and ids.max() == len(ids)
    coords = np.full((len(labels), 2), np.nan)
    coords[ids - 1 if by_position else labels.positions(ids)] = np.stack([latitudes, longitudes], 1)
    missing = np.flatnonzero(np.isnan(coords[:, 0]))
    if len(missing):
        raise GraphError(f"the vertex {labels.take(missing[:1])[0]} has no coordinates")
    return coords / _MICRODEGREES


def write(graph: Graph, out: BinaryIO) -> list[str]:
    out.write(b"p sp %d %d\n" % (graph.num_vertices, count_arc_rows(graph)))
    write_arcs(out, graph, RangeLabels(1, graph.num_vertices), weighted=True, tag="a")
    return losses(graph, first_id=1, weights=True, direction=False, numbers=True)


def write_coords(graph: Graph, out: BinaryIO) -> list[str]:
    if graph.coords is None:
        raise GraphError("the graph has no coordinates to write")
    latitudes, longitudes = np.rint(graph.coords * _MICRODEGREES).astype(np.int64).T
    out.write(b"p aux sp co %d\n" % graph.num_vertices)
    write_rows(out, [np.arange(1, graph.num_vertices + 1), longitudes, latitudes], tag="v")
    return []
