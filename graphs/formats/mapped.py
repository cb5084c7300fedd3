"""ogc's own `.ogc` format, whose arrays are used where they lie. docs/files.md has the layout."""

import mmap
import struct
from dataclasses import replace
from typing import Any, BinaryIO, NamedTuple

import numpy as np

from ...errors import GraphError
from .. import csr
from ..access import adjacency, edges_of, hierarchy_of, labels_of, with_coords, with_hierarchy
from ..arcs import Adjacency
from ..edges import Edges, edges_in_rows
from ..graph import Graph, keeping_edges
from ..sorting import is_balanced
from .assembly import with_closed
from .directions import assemble_alike
from .options import Options, size_fault
from .source import Source
from .stored_hierarchy import HIERARCHY_HEADER, HierarchyHeader, restore_hierarchy, store_hierarchy
from .stored_labels import StoredLabels, restore_labels, store_labels

VERSION = 3
# A graph is saved in the oldest version that can hold it, for older releases to read.
_MULTIGRAPH_VERSION, _HIERARCHY_VERSION = 2, 3
_MAGIC = b"\x89OGC\r\n\x1a\n"
_HEADER = struct.Struct("<8sIIQQBBBB4xqQQ")
_ALIGNMENT = 64
_CHECKSUM_BYTES = 8
_DIRECTED, _SYMMETRIC, _HAS_COORDS, _HAS_TABLE = 1, 2, 4, 8
_OFFSET_TYPES = {4: "<u4", 8: "<i8"}
_WEIGHT_TYPES = (None, "<i4", "<i8", "<f4", "<f8")
_WRITE_BYTES = 1 << 24
_UNKNOWN_CODE = "the file is damaged: its header has an unknown code"


class _Header(NamedTuple):
    magic: bytes
    version: int
    flags: int
    num_vertices: int
    num_arcs: int
    offset_bytes: int
    weight_type: int
    label_kind: int
    edge_weight_type: int
    first_label: int
    label_bytes: int
    num_edges: int

    @property
    def has_table(self) -> bool:
        return self.version == _MULTIGRAPH_VERSION or bool(self.flags & _HAS_TABLE)

    def sections(self) -> list[tuple[str, int]]:
        """The type and count of the offsets, targets, weights, coordinates and labels, and of
        the sources, targets and weights of a multigraph's edges."""
        weights, of_edges = _WEIGHT_TYPES[self.weight_type], _WEIGHT_TYPES[self.edge_weight_type]
        return [
            (_OFFSET_TYPES[self.offset_bytes], self.num_vertices + 1),
            ("<i4", self.num_arcs),
            (weights, self.num_arcs) if weights else ("u1", 0),
            ("<f8", 2 * self.num_vertices if self.flags & _HAS_COORDS else 0),
            ("u1", self.label_bytes),
            ("<i4", self.num_edges),
            ("<i4", self.num_edges),
            (of_edges, self.num_edges) if of_edges else ("u1", 0),
        ]


def recognises(source: Source) -> bool:
    return source.head.startswith(_MAGIC)


def read(source: Source, options: Options) -> Graph:
    header = _read_header(source)
    layout = header.sections()
    start, count = _HEADER.size, len(layout)
    if header.version >= _HIERARCHY_VERSION:
        more = HierarchyHeader(*_unpacked(source, HIERARCHY_HEADER, start))
        layout += more.sections(header.num_vertices)
        start += HIERARCHY_HEADER.size
    sections = _map_sections(source, start, layout)
    graph, has_stored_arcs = _graph(header, sections[:count], options)
    if sections[count:] and has_stored_arcs:
        return with_hierarchy(graph, restore_hierarchy(sections[count:], adjacency(graph)))
    return graph


def _graph(header: _Header, sections: list[np.ndarray], options: Options) -> tuple[Graph, bool]:
    """Also whether the options have left the arcs and their weights as they were."""
    offsets, targets, weights, coords, label_data, *table = sections
    keeps_weights = options.keeps_weights(header.weight_type > 0)
    stored = StoredLabels(header.label_kind, header.first_label, label_data)
    labels = restore_labels(stored, header.num_vertices)

    # The checksum shows only accidents, so the rows are checked like anyone else's.
    rows = csr.from_rows(offsets, targets, weights if keeps_weights else None)
    arcs = Adjacency(rows, symmetric=bool(header.flags & _SYMMETRIC) and is_balanced(*rows))
    directed = bool(header.flags & _DIRECTED)
    arcs = arcs if directed else arcs.both_ways()
    coords = coords.reshape(-1, 2) if header.flags & _HAS_COORDS else None
    keeps_ways = arcs.symmetric or options.is_directed(directed)
    is_same = keeps_ways and keeps_weights == (header.weight_type > 0)
    if not (header.has_table if options.multigraph is None else options.multigraph):
        return Graph(arcs, labels, options.is_directed(directed), coords), is_same

    if header.has_table:
        edges = _stored_edges(header, table, keeps_weights)
    else:
        edges = edges_in_rows(arcs, directed)
    if options.is_directed(directed) != directed:
        columns = edges.sources, edges.targets, edges.weights
        graph = assemble_alike(labels, *columns, replace(options, multigraph=True), directed)
        return with_coords(graph, coords), is_same
    if edges.weights is not None and not keeps_weights:  # the arcs need the ones of the table
        return keeping_edges(edges, labels, coords), is_same
    return Graph(arcs, labels, directed, coords, edges), is_same


def _stored_edges(header: _Header, table: list[np.ndarray], keeps_weights: bool) -> Edges:
    """Without their weights, closed edges stay closed, as they do in the arcs."""
    sources, targets, weights = table
    given = weights if keeps_weights else with_closed(None, weights == np.inf)
    return Edges(header.num_vertices, sources, targets, given, bool(header.flags & _DIRECTED))


def _read_header(source: Source) -> _Header:
    if not _MAGIC.startswith(source.head[: len(_MAGIC)]):
        raise GraphError("this is not an .ogc file: the magic number is wrong")
    header = _Header(*_unpacked(source, _HEADER, 0))
    if header.version > VERSION:
        raise GraphError(
            f"the file has version {header.version} of the .ogc format, and this release reads "
            f"up to version {VERSION}; install a newer ogc"
        )
    known_flags = _DIRECTED | _SYMMETRIC | _HAS_COORDS
    known_flags |= _HAS_TABLE * (header.version >= _HIERARCHY_VERSION)
    if header.flags > known_flags:
        raise GraphError(_UNKNOWN_CODE)
    if not header.has_table:
        header = header._replace(edge_weight_type=0, num_edges=0)
    elif bool(header.edge_weight_type) != bool(header.weight_type):
        raise GraphError("the file is damaged: of its edges and its arcs, only one has weights")
    if fault := size_fault(header.num_vertices, max(header.num_arcs, header.num_edges)):
        raise GraphError(fault)
    if (
        header.version < 1
        or header.offset_bytes not in _OFFSET_TYPES
        or max(header.weight_type, header.edge_weight_type) >= len(_WEIGHT_TYPES)
    ):
        raise GraphError(_UNKNOWN_CODE)
    return header


def _unpacked(source: Source, fields: struct.Struct, start: int) -> tuple[Any, ...]:
    if len(source.head) < start + fields.size:
        raise GraphError("the file is truncated: it ends within the header")
    return fields.unpack_from(source.head, start)


def _map_sections(source: Source, start: int, layout: list[tuple[str, int]]) -> list[np.ndarray]:
    places, end = [], start
    for dtype, count in layout:
        places.append((dtype, count, end))
        end += _padded(count * np.dtype(dtype).itemsize)
    file, size = source.as_file(), end + _CHECKSUM_BYTES
    if source.size != size:
        cause = "truncated" if (source.size or 0) < size else "damaged"
        raise GraphError(f"the file is {cause}: it has {source.size:,} bytes, not {size:,}")
    try:
        memory = mmap.mmap(file.fileno(), size, access=mmap.ACCESS_READ)
    except (OSError, ValueError) as error:
        raise GraphError(f"cannot map the file into memory: {error}") from None
    words = np.frombuffer(memory, "<u8")
    if words[:-1].sum() != words[-1]:
        raise GraphError("the file is damaged: its checksum is wrong")
    return [np.frombuffer(memory, *place) for place in places]


def write(graph: Graph, out: BinaryIO) -> list[str]:
    arcs, edges, coords = adjacency(graph), edges_of(graph), graph.coords
    table = (None,) * 3 if edges is None else (edges.sources, edges.targets, edges.weights)
    labels, lost = store_labels(labels_of(graph))
    flags = graph.directed * _DIRECTED | arcs.symmetric * _SYMMETRIC
    version, hierarchy = 1 if edges is None else _MULTIGRAPH_VERSION, hierarchy_of(graph)
    if hierarchy is not None:
        version, flags = _HIERARCHY_VERSION, flags | graph.multigraph * _HAS_TABLE
    header = _Header(
        _MAGIC,
        version,
        flags if coords is None else flags | _HAS_COORDS,
        arcs.num_vertices,
        arcs.num_arcs,
        arcs.offsets.itemsize,
        _weight_code(arcs.weights),
        labels.kind,
        _weight_code(table[2]),
        labels.first,
        len(labels.data),
        0 if edges is None else len(edges),
    )
    head, layout = _HEADER.pack(*header), header.sections()
    arrays = [arcs.offsets, arcs.targets, arcs.weights, coords, labels.data, *table]
    if hierarchy is not None:
        more, further_arrays = store_hierarchy(hierarchy)
        head += HIERARCHY_HEADER.pack(*more)
        layout += more.sections(arcs.num_vertices)
        arrays += further_arrays
    checksum = _write_section(out, np.frombuffer(head, np.uint8))
    for array, (dtype, _) in zip(arrays, layout, strict=True):
        if array is not None:
            checksum += _write_section(out, array.astype(dtype, copy=False).ravel().view(np.uint8))
    out.write((checksum % 2**64).to_bytes(_CHECKSUM_BYTES, "little"))
    return lost


def _weight_code(weights: np.ndarray | None) -> int:
    return 0 if weights is None else _WEIGHT_TYPES.index(weights.dtype.newbyteorder("<").str)


def _write_section(out: BinaryIO, data: np.ndarray) -> int:
    """Write bytes and their padding, and return the sum of their words."""
    checksum = 0
    for start in range(0, len(data), _WRITE_BYTES):
        piece = data[start : start + _WRITE_BYTES].tobytes()
        piece = piece.ljust(_padded(len(piece)), b"\0")
        checksum += int(np.frombuffer(piece, "<u8").sum())
        out.write(piece)
    return checksum


def _padded(size: int) -> int:
    return size + -size % _ALIGNMENT
