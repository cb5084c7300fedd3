"""Loading and saving graphs by path."""

from typing import Any

import numpy as np

from ...errors import GraphError, choices
from ..access import with_coords
from ..graph import Graph
from ..labels import Labels
from . import dimacs
from .compression import split_suffixes
from .options import Options
from .output import atomic_output
from .registry import FORMATS, WRITERS, detect, format_named
from .source import StrPath, as_path, open_source
from .warning import warn


def load(
    path: StrPath,
    *,
    format: str | None = None,
    directed: bool | None = None,
    weight: str | int | None = None,
    coords: Any = None,
) -> Graph:
    """Read a graph from a file, plain or compressed, or from standard input for '-'.

    `format` is one of `FORMATS`; by default the extension or the content tells. `directed`
    overrides what the file says. `weight` is the name of a column, its number counted from 1, or
    False for no weights. `coords` is a DIMACS `.co` file or an (n, 2) array of latitude and
    longitude.
    """
    chosen = None if format is None else format_named(format)
    with open_source(path) as source:
        chosen = chosen or detect(source)
        if chosen is None and source.is_binary:
            raise source.error(f"cannot tell the format; name one of {', '.join(FORMATS)}")
        # Text that nothing else claims can only be a list of edges.
        graph = (chosen or format_named("snap")).read(source, Options(directed, weight))
    return graph if coords is None else with_coords(graph, coords)


def read_coords(path: StrPath, labels: Labels) -> np.ndarray:
    with open_source(path) as source:
        return dimacs.read_coords(source, labels)


def save(graph: Graph, path: StrPath) -> None:
    file = as_path(path)
    suffix = split_suffixes(file)[0]
    if suffix not in WRITERS:
        raise GraphError(f"{file}: cannot write the extension {suffix!r}{choices(suffix, WRITERS)}")
    with atomic_output(file) as out:
        try:
            lost = WRITERS[suffix](graph, out)
        except GraphError as error:
            raise GraphError(f"{file}: cannot write a {suffix} file: {error}") from None
    if lost:
        warn(f"{file}: a {suffix} file does not keep {' or '.join(lost)}")
