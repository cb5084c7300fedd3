"""The table of formats, and the choice among them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import BinaryIO

from ...errors import GraphError, choices
from ..graph import Graph
from . import (
    dict_lists,
    dimacs,
    edge_list,
    edge_table,
    gapbs,
    graphalytics,
    graphit,
    graphml,
    json_files,
    konect,
    mapped,
    matrix_market,
    metis,
    neighbour_lists,
    pajek,
    parquet,
    pbbs,
    table_output,
    tntp,
    via_networkx,
    workbooks,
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
    Format("gml", via_networkx.read_gml, (), (".gml",), via_networkx.recognises_gml),
    Format("gexf", via_networkx.read_gexf, (), (".gexf",), via_networkx.recognises_gexf),
    Format("pajek", pajek.read, recognises=pajek.recognises),
    Format("json", edge_table.read_json, recognises=json_files.recognises),
    Format("edge-dicts", dict_lists.read_edges, recognises=dict_lists.recognises_edges),
    Format("multiline-adjlist", dict_lists.read_multiline, (), (), dict_lists.recognises_multiline),
    Format(
        "adjlist",
        neighbour_lists.read_adjlist,
        (),
        (".adjlist",),
        neighbour_lists.recognises_adjlist,
    ),
    Format("lgl", neighbour_lists.read_lgl, (), (".lgl",), neighbour_lists.recognises_lgl),
    Format("parquet", edge_table.read, (".parquet", ".pq"), recognises=parquet.recognises),
    Format("excel", edge_table.read, recognises=workbooks.recognises),
    Format("tntp", edge_table.read, recognises=tntp.recognises),
    Format("adjacency", edge_table.read_adjacency),
    Format("counted", edge_table.read_counted),
    Format("csv", edge_table.read, (".csv",)),
    Format("tsv", edge_table.read, (), (".tsv",)),
    Format("snap", edge_table.read, (), (".edges", ".edgelist"), edge_table.recognises_snap),
)
FORMATS = tuple(entry.name for entry in _FORMATS)
TABLE_FORMATS = ("csv", "tsv", "snap", "parquet", "excel", "json", "tntp", "adjacency", "counted")
# Their content may also be that of a table.
LOOSE_FORMATS = ("lgl", "adjlist", "edge-dicts")
_MARKED_FORMATS = ("mtx", "graphml", "gml", "gexf", "pajek", "json", "edge-dicts")
_OTHER_NAMES = {"xlsx": "excel", "xls": "excel", "ods": "excel", "net": "pajek", "ncol": "snap"}

WRITERS: dict[str, Writer] = {
    ".ogc": mapped.write,
    ".csv": table_output.write_csv,
    ".tsv": table_output.write_tsv,
    ".parquet": table_output.write_parquet,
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
    word = _OTHER_NAMES.get(word, word)
    for entry in _FORMATS:
        if word == entry.name or f".{word}" in entry.suffixes + entry.shared_suffixes:
            return entry
    known = FORMATS + other_names
    raise GraphError(
        f"unknown format {name!r}{choices(word, known)}; the formats are {', '.join(known)}"
    )


def detect(source: Source) -> Format | None:
    """The format that the extension or the content shows."""
    if source.suffix == ".csv":  # as people call any text that they export
        marked = (format_named(name) for name in _MARKED_FORMATS)
        if found := next((f for f in marked if f.recognises and f.recognises(source)), None):
            return found
    # A magic number outranks any name.
    for module, name in ((mapped, "ogc"), (parquet, "parquet"), (workbooks, "excel")):
        if module.recognises(source):
            return format_named(name)
    by_suffix = (entry for entry in _FORMATS if source.suffix in entry.suffixes)
    by_content = (entry for entry in _FORMATS if entry.recognises and entry.recognises(source))
    by_shared_suffix = (entry for entry in _FORMATS if source.suffix in entry.shared_suffixes)
    return next(by_suffix, None) or next(by_content, None) or next(by_shared_suffix, None)


def settle_format(chosen: Format, options: Options) -> None:
    """Note the format, and refuse the options that it would pass over."""
    options.account["format"] = chosen.name
    if (options.columns or options.decimal) and chosen.name not in TABLE_FORMATS:
        raise GraphError(f"columns and decimal apply to tables, but the format is {chosen.name}")
    if options.sheet is not None and chosen.name not in ("excel", "adjacency"):
        raise GraphError(f"only a workbook has sheets, but the format is {chosen.name}")
