"""The table of formats, and the choice among them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import BinaryIO

from ...errors import GraphError, choices
from ..graph import Graph
from . import (
    dimacs,
    edge_list,
    gapbs,
    graphalytics,
    graphit,
    graphml,
    konect,
    mapped,
    matrix_market,
    metis,
    parquet,
    pbbs,
    table,
    table_output,
)
from .options import Options
from .source import Source

# Writes a graph and returns what the format could not keep.
Writer = Callable[[Graph, BinaryIO], list[str]]


@dataclass(frozen=True)
class Format:
    """`suffixes` settle the format. Other formats use `shared_suffixes` too, so content wins."""

    name: str
    read: Callable[[Source, Options], Graph]
    suffixes: tuple[str, ...] = ()
    shared_suffixes: tuple[str, ...] = ()
    recognises: Callable[[Source], bool] | None = None


_FORMATS = (
    Format("ogc", mapped.read, (".ogc",), recognises=mapped.recognises),
    Format("dimacs", dimacs.read, (".gr", ".co"), recognises=dimacs.recognises),
    Format("el", edge_list.read_el, (".el",)),
    Format("wel", edge_list.read_wel, (".wel",)),
    Format("sg", gapbs.read_sg, (".sg",), recognises=gapbs.recognises_sg),
    Format("wsg", gapbs.read_wsg, (".wsg",), recognises=gapbs.recognises_wsg),
    Format("mtx", matrix_market.read, (".mtx", ".mm"), recognises=matrix_market.recognises),
    Format("pbbs", pbbs.read, recognises=pbbs.recognises),
    Format("metis", metis.read, (".metis",), (".graph",), metis.recognises),
    Format("konect", konect.read, (".konect",), recognises=konect.recognises),
    Format("graphalytics", graphalytics.read, (".e", ".v", ".properties")),
    Format("graphml", graphml.read, (".graphml",), recognises=graphml.recognises),
    Format("graphit", graphit.read, (), (".bin",), graphit.recognises),
    Format("parquet", parquet.read, (".parquet", ".pq"), recognises=parquet.recognises),
    Format("csv", table.read_csv, (".csv",)),
    Format("tsv", table.read_tsv, (), (".tsv",)),
    Format("snap", table.read_snap, (), (".edges", ".edgelist"), table.recognises_snap),
)
FORMATS = tuple(entry.name for entry in _FORMATS)
TABLE_FORMATS = ("csv", "tsv", "snap", "parquet")

WRITERS: dict[str, Writer] = {
    ".ogc": mapped.write,
    ".csv": table_output.write_csv,
    ".tsv": table_output.write_tsv,
    ".mtx": matrix_market.write,
    ".graph": metis.write,
    ".metis": metis.write,
    ".gr": dimacs.write,
    ".co": dimacs.write_coords,
    ".el": edge_list.write_el,
    ".wel": edge_list.write_wel,
    ".sg": gapbs.write_sg,
    ".wsg": gapbs.write_wsg,
}


def format_named(name: str, other_names: tuple[str, ...] = ()) -> Format:
    """The format with this name or extension. An error lists `other_names` as well."""
    word = str(name).lower().removeprefix(".")
    for entry in _FORMATS:
        if word == entry.name or f".{word}" in entry.suffixes + entry.shared_suffixes:
            return entry
    raise GraphError(f"unknown format {name!r}{choices(word, FORMATS + other_names)}")


def detect(source: Source) -> Format | None:
    """The format that the extension or the content shows."""
    # A magic number outranks any name.
    for module, name in ((mapped, "ogc"), (parquet, "parquet")):
        if module.recognises(source):
            return format_named(name)
    by_suffix = (entry for entry in _FORMATS if source.suffix in entry.suffixes)
    by_content = (entry for entry in _FORMATS if entry.recognises and entry.recognises(source))
    by_shared_suffix = (entry for entry in _FORMATS if source.suffix in entry.shared_suffixes)
    return next(by_suffix, None) or next(by_content, None) or next(by_shared_suffix, None)
