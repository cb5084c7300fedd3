"""The binary `.sg` and `.wsg` files of GAPBS.

All is little-endian: a byte that is 1 for a directed graph, the numbers of arcs and of vertices as
int64, int64 offsets, and the arcs as an int32 target each, in `.wsg` followed by an int32 weight.
A directed graph then repeats offsets and arcs for its transpose.
"""

import struct
from typing import BinaryIO

import numpy as np

from .. import csr
from ..access import adjacency
from ..arcs import Adjacency
from ..graph import Graph
from ..labels import RangeLabels
from ..sorting import is_balanced
from .assembly import assemble_rows, multigraph_listed_twice
from .options import Options, size_fault
from .output import losses
from .source import Source

_HEADER = struct.Struct("<Bqq")


def recognises_sg(source: Source) -> bool:
    return _has_size_for(source, weighted=False)


def recognises_wsg(source: Source) -> bool:
    return _has_size_for(source, weighted=True)


def _has_size_for(source: Source, weighted: bool) -> bool:
    """There is no magic number, but the first offset is 0 and the counts give the size."""
    if source.head[_HEADER.size : _HEADER.size + 8] != bytes(8):
        return False
    directed, num_arcs, num_vertices = _HEADER.unpack_from(source.head)
    if directed > 1 or not num_vertices or size_fault(num_vertices, num_arcs):
        return False
    source.as_file()
    body = (1 + directed) * _rows_bytes(num_vertices, num_arcs, weighted)
    return source.size == _HEADER.size + body


def _rows_bytes(num_vertices: int, num_arcs: int, weighted: bool) -> int:
    return 8 * (num_vertices + 1) + (8 if weighted else 4) * num_arcs


def read_sg(source: Source, options: Options) -> Graph:
    return _read(source, options, weighted=False)


def read_wsg(source: Source, options: Options) -> Graph:
    return _read(source, options, weighted=True)


def _read(source: Source, options: Options, weighted: bool) -> Graph:
    header = source.read_array(np.uint8, _HEADER.size, "the header")
    directed, num_arcs, num_vertices = _HEADER.unpack(header.tobytes())
    if directed > 1:
        raise source.error("this is not a serialized GAPBS graph: the first byte is not 0 or 1")
    if fault := size_fault(num_vertices, num_arcs):
        raise source.error(fault)
    keeps_weights = options.keeps_weights(weighted)

    offsets = source.read_array(
        "<i8", num_vertices + 1, f"the offsets of {num_vertices:,} vertices"
    )
    fields = _read_arcs(source, num_arcs, 1 + weighted)
    if directed:
        source.skip(_rows_bytes(num_vertices, num_arcs, weighted), "the reversed arcs")
    if source.read(1):
        hint = "" if weighted else "; a file with weights is a .wsg"
        raise source.error(f"the file is longer than its header says{hint}")

    labels, weights = RangeLabels(0, num_vertices), fields[1] if keeps_weights else None
    if options.multigraph:
        csr.check_rows(offsets, fields[0], weights)
        build = assemble_rows if directed else multigraph_listed_twice
        return build(labels, csr.sources_of(offsets), fields[0], weights, options)
    rows = csr.from_rows(offsets, fields[0], weights)
    arcs = Adjacency(rows, symmetric=not directed and is_balanced(*rows))
    if not directed:
        arcs = arcs.both_ways()
    return Graph(arcs, labels, options.is_directed(bool(directed)))


def _read_arcs(source: Source, num_arcs: int, num_fields: int) -> list[np.ndarray]:
    """Targets and weights are taken apart piece by piece, so that neither is held twice."""
    what, step = f"its {num_arcs:,} arcs", 1 << 17
    source.require(4 * num_fields * num_arcs, what)
    fields = [np.empty(num_arcs, np.int32) for _ in range(num_fields)]
    for start in range(0, num_arcs, step):
        piece = source.read_array("<i4", num_fields * min(step, num_arcs - start), what)
        for index, field in enumerate(fields):
            field[start : start + step] = piece[index::num_fields]
    return fields


def write_sg(graph: Graph, out: BinaryIO) -> list[str]:
    return _write(graph, out, weighted=False)


def write_wsg(graph: Graph, out: BinaryIO) -> list[str]:
    return _write(graph, out, weighted=True)


def _write(graph: Graph, out: BinaryIO, weighted: bool) -> list[str]:
    forward = adjacency(graph)
    out.write(_HEADER.pack(graph.directed, forward.num_arcs, forward.num_vertices))
    for arcs in (forward, forward.transposed()) if graph.directed else (forward,):
        fields = [arcs.targets, arcs.weights_as(np.int32)] if weighted else [arcs.targets]
        out.write(arcs.offsets.astype("<i8").tobytes())
        for start in range(0, arcs.num_arcs, step := 1 << 20):
            piece = np.stack([field[start : start + step] for field in fields], axis=1)
            out.write(piece.astype("<i4", copy=False).tobytes())
    return losses(graph, first_id=0, weights=weighted, direction=True)
