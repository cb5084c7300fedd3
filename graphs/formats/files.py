"""Loading and saving graphs by path."""

import os
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ...errors import GraphError, choices, suggesting_options
from ..access import labels_of, with_coords
from ..graph import Graph
from ..warning import warn
from .advice import option
from .compression import split_suffixes
from .coord_files import read_coords
from .foreign import refuse_known
from .options import Options
from .output import atomic_output
from .registry import FORMATS, LOOSE_FORMATS, WRITERS, detect, format_named, settle_format
from .source import StrPath, as_path, open_source


@suggesting_options
def load(
    path: StrPath,
    *,
    format: str | None = None,
    directed: bool | None = None,
    weight: str | int | None = None,
    coords: Any = None,
    columns: Sequence[str | int] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    coords_columns: Sequence[str | int] | None = None,
    multigraph: bool | None = None,
) -> Graph:
    """Read a graph from a file, plain or compressed, or from standard input for '-'.

    `format` is one of `FORMATS`; by default the extension or the content tells. `directed`
    overrides what the file says. `weight` is the name of a column, its number counted from 1, or
    False for no weights. `coords` is a DIMACS `.co` file, a table with the columns `lat` and
    `lon`, or an (n, 2) array of latitude and longitude. `multigraph=True` keeps every edge,
    numbered by its row; by default only an .ogc file that was saved as a multigraph opens as one.

    The rest settle what a table leaves open: `columns` is the names or numbers of the source and
    the target, `decimal` is '.' or ',', `encoding` is a name such as 'cp1251', `sheet` is that of
    a workbook, and `coords_columns` is the vertex, the latitude and the longitude in `coords`.
    """
    options = Options(directed, weight, columns, decimal, sheet, multigraph)
    return read_graph(path, options, format, encoding, coords, coords_columns)


def read_graph(
    path: StrPath,
    options: Options,
    format: str | None,
    encoding: str | None,
    coords: Any,
    coords_columns: Sequence[str | int] | None,
) -> Graph:
    """The same as `load`, for a caller that wants `options.account` afterwards."""
    has_coords_file = isinstance(coords, str | os.PathLike)
    if coords_columns is not None and not has_coords_file:
        raise GraphError(f"{option('coords_columns')} needs a file in {option('coords')}")
    chosen = None if format is None else format_named(format)
    options = replace(options, is_format_named=format is not None)
    with open_source(path, encoding) as source:
        chosen = chosen or detect(source)
        if chosen is None and source.is_binary:
            refuse_known(source)
            raise source.error(f"cannot tell the format; name one of {', '.join(FORMATS)}")
        # Text that nothing else claims can only be a list of edges.
        is_overruled = chosen and chosen.name in LOOSE_FORMATS and options.columns and not format
        chosen = format_named("snap") if chosen is None or is_overruled else chosen
        settle_format(chosen, replace(options, decimal=None) if has_coords_file else options)
        graph = chosen.read(source, options)
    if has_coords_file:
        coords = read_coords(coords, labels_of(graph), encoding, coords_columns)
    return graph if coords is None else with_coords(graph, coords)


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
