"""METIS graphs: a header, and then a line for each vertex that lists its neighbours from 1."""

import re
from typing import BinaryIO

import numpy as np

from ...errors import GraphError
from .. import csr
from ..access import adjacency
from ..arcs import Adjacency
from ..graph import Graph
from ..labels import RangeLabels
from ..sorting import row_runs
from ..strings import arrow_compute
from .assembly import assemble_rows, multigraph_listed_twice
from .options import Options, bad_header, check_count, check_sizes, header_counts
from .output import as_arrow, losses
from .source import HEAD_BYTES, Source
from .text import Text
from .words import Lines, read_numbers

_HEADER = "VERTICES EDGES [FORMAT [WEIGHTS_PER_VERTEX]]"


def recognises(source: Source) -> bool:
    """Nothing marks the format, but its first lines must list each other as neighbours."""
    lines = [line for line in source.head_text if not line.startswith("%")]
    header = re.fullmatch(r"(\d{1,10})\s+(\d{1,15})(\s+0*(1?))?", lines[0] if lines else "")
    if not header or not all(re.fullmatch(r"(\s*\d{1,19}+\b)*+", line, re.A) for line in lines):
        return False
    num_vertices, num_edges = int(header[1]), int(header[2])
    rows = [line.split()[:: 2 if header[4] else 1] for line in lines[1:]]
    arcs = {(u, int(v)) for u, row in enumerate(rows, 1) for v in row}
    mutual = all(
        u != v and max(u, v) <= num_vertices and (v > len(rows) or (v, u) in arcs) for u, v in arcs
    )
    if len(source.head) < HEAD_BYTES:
        return mutual and len(rows) >= num_vertices and len(arcs) == 2 * num_edges > 0
    return mutual and len({len(row) for row in rows if row}) > 1


def read(source: Source, options: Options) -> Graph:
    text = Text(source)
    text.skip_comments("%")
    header = (text.peek() or "").split()
    if not 2 <= len(header) <= 4:
        raise bad_header(text, _HEADER)
    num_vertices, num_edges, *extras = header_counts(text, header, _HEADER)
    check_sizes(text, num_vertices, num_edges)
    flags = f"{extras[0] if extras else 0:03}"
    if len(flags) > 3 or not set(flags) <= {"0", "1"}:
        raise text.error(f"the format code {flags} is not made of three digits 0 or 1")
    has_sizes, has_vertex_weights, weighted = (flag == "1" for flag in flags)
    text.advance()

    words, lines = read_numbers(text, "%")
    # The 10th DIMACS Challenge uses the code 100 for multigraphs, which have no vertex sizes.
    if flags == "100" and len(words) != num_vertices + 2 * num_edges:
        has_sizes = False
    skipped = has_sizes + has_vertex_weights * max([1, *extras[1:]])
    degrees, at = _locate_neighbours(
        lines, num_vertices, min(skipped, len(words) + 1), 1 + weighted
    )
    targets = lines.integers(words, at, range(1, num_vertices + 1), "neighbour") - 1
    weights = words[at + 1] if options.keeps_weights(weighted) else None

    sources = np.repeat(np.arange(len(degrees)), degrees)
    # GAPBS keeps directed graphs in this format, and then the header counts arcs.
    directed = len(degrees) == num_vertices and 0 < num_edges == len(targets)
    loops_listed_once = len(targets) + np.count_nonzero(sources == targets) == 2 * num_edges
    if not directed and not loops_listed_once:
        check_count(2 * num_edges, len(targets), "neighbours (two for each edge)")
    labels, listed = RangeLabels(1, num_vertices), (sources, targets, weights)
    if options.multigraph and directed:
        return assemble_rows(labels, *listed, options)
    if options.multigraph:
        return multigraph_listed_twice(labels, *listed, options, loops_too=not loops_listed_once)
    arcs = Adjacency(
        csr.from_arcs(num_vertices, *listed, both_ways=not directed), symmetric=not directed
    )
    return Graph(arcs, labels, options.is_directed(directed))


def _locate_neighbours(
    lines: Lines, num_vertices: int, skipped: int, stride: int
) -> tuple[np.ndarray, np.ndarray]:
    """The degree of each vertex that has a line, and the index of each neighbour in the words."""
    widths = lines.widths[:num_vertices]
    if lines.widths[num_vertices:].any():
        message = (
            f"there are more lines than the {num_vertices:,} vertices that the header promises"
        )
        raise lines.error_at(int(widths.sum()), message)
    degrees, odd = np.divmod(widths - skipped, stride)
    malformed = (degrees < 0) | (odd > 0)
    if malformed.any():
        line = int(malformed.argmax())
        lacks = "the size or weights of its vertex" if degrees[line] < 0 else "an edge's weight"
        raise lines.source.error(f"the line lacks {lacks}", int(lines.numbers[line]))
    at = np.arange(degrees.sum()) * stride
    if skipped:
        at += np.repeat(skipped * np.arange(1, len(degrees) + 1), degrees)
    return degrees, at


def write(graph: Graph, out: BinaryIO) -> list[str]:
    import pyarrow as pa

    given = adjacency(graph)
    if given.transposed() is not given:
        raise GraphError("METIS holds only undirected graphs; load this one as undirected first")
    arcs = given.without_self_loops()
    fields = [arcs.targets] if arcs.weights is None else [arcs.targets, arcs.weights_as(np.int64)]
    out.write(b"%d %d%s\n" % (arcs.num_vertices, arcs.num_arcs // 2, b" 1" * (len(fields) - 1)))
    join = arrow_compute().binary_join
    for first, end in row_runs(arcs.offsets, 1 << 18):
        offsets = arcs.offsets[first : end + 1].astype(np.int64)
        numbers = np.stack([field[offsets[0] : offsets[-1]] for field in fields], axis=1)
        numbers[:, 0] += 1
        words = as_arrow(numbers.ravel()).cast(pa.string())
        rows = pa.LargeListArray.from_arrays((offsets - offsets[0]) * len(fields), words)
        out.write("\n".join([*join(rows, " ").to_pylist(), ""]).encode())

    lost = losses(graph, first_id=1, weights=True, direction=True)
    if arcs is not given:
        lost.append("the self loops")
    if graph.directed:
        lost.append("the fact that the graph is directed (opposite arcs become one edge)")
    return lost
