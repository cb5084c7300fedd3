"""The `.bin` road maps that GraphIt's A* reads.

After a magic number and the count of vertices, each vertex has a float64 latitude and longitude, a
uint32 degree, its uint32 neighbours, and the float64 length of each arc, all in radians.
"""

import numpy as np

from ..access import with_coords
from ..graph import Graph
from ..labels import RangeLabels
from .assembly import assemble_rows
from .options import Options, size_fault
from .source import Source

_MAGIC = (0x150842A7).to_bytes(4, "little")
# GraphIt turns lengths into whole centimetres; the same unit gives the same distances.
_CENTIMETRES_PER_RADIAN = 637_100_000
# Sizes in 32-bit words.
_ANGLES, _FIXED, _PER_ARC = 4, 5, 3


def recognises(source: Source) -> bool:
    return source.head.startswith(_MAGIC)


def read(source: Source, options: Options) -> Graph:
    if not recognises(source):
        raise source.error("this is not a GraphIt road map: the magic number is wrong")
    num_vertices = int(source.read_array("<u4", 2, "the header")[1])
    if fault := size_fault(num_vertices, 0):
        raise source.error(fault)
    data = b"".join(source.chunks())
    words = np.frombuffer(data, "<u4", len(data) // 4)
    starts = _find_records(source, words, num_vertices)
    if len(data) > 4 * starts[-1]:
        raise source.error("the file is longer than its header says")

    starts, degrees = starts[:-1], (np.diff(starts) - _FIXED) // _PER_ARC
    sources = np.repeat(np.arange(num_vertices), degrees)
    rank = np.arange(len(sources)) - (np.cumsum(degrees) - degrees)[sources]
    neighbours_at = starts[sources] + _FIXED
    targets = words[neighbours_at + rank]
    weights = None
    if options.keeps_weights(True):
        radians = _doubles(words, neighbours_at + degrees[sources] + 2 * rank)
        if not (np.abs(radians) < 1e9).all():
            raise source.error("the file is damaged: an arc's length is not a usable number")
        weights = (radians * _CENTIMETRES_PER_RADIAN).astype(np.int64)

    angles = np.stack([_doubles(words, starts), _doubles(words, starts + 2)], axis=1)
    with np.errstate(all="ignore"):  # the graph refuses what is not a place
        coords = np.degrees(angles)
    labels = RangeLabels(0, num_vertices)
    return with_coords(assemble_rows(labels, sources, targets, weights, options), coords)


def _find_records(source: Source, words: np.ndarray, num_vertices: int) -> np.ndarray:
    """Where each vertex starts, and the last one ends. Only a degree tells where the next is."""
    starts, at = [0], 0
    while len(starts) <= num_vertices and at + _FIXED <= len(words):
        at += _FIXED + _PER_ARC * words.item(at + _ANGLES)
        starts.append(at)
    if len(starts) <= num_vertices or at > len(words):
        raise source.error(f"the file is truncated: it ends within its {num_vertices:,} vertices")
    return np.array(starts)


def _doubles(words: np.ndarray, at: np.ndarray) -> np.ndarray:
    """Doubles are aligned only to words here, so each is gathered as two."""
    return np.stack([words[at], words[at + 1]], axis=1).view("<f8")[:, 0]
