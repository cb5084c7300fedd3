"""LDBC Graphalytics: edges in `NAME.e`, vertices in `NAME.v`, and the rest in `NAME.properties`."""

import re
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path

import numpy as np

from ..graph import Graph
from ..labels import Labels
from ..numbering import number
from .assembly import assemble_rows
from .columns import read_columns
from .compression import COMPRESSIONS, split_suffixes
from .layout import Column, Layout
from .options import Options, check_count, size_fault
from .source import Source, open_source
from .text import Text
from .weights import choose_weight, numbered_weight_column

# Each key without its 'graph.NAME.' prefix.
Properties = dict[str, str]
_PROPERTY = re.compile(
    r"graph\..+?\.(directed|meta\.edges|meta\.vertices|edge-properties\.names|"
    r"sssp\.weight-property)\s*[=:]\s*(.*)"
)


def read(source: Source, options: Options) -> Graph:
    """Any of the three files stands for the graph. Only the edges must exist."""
    with _open_sibling(source, ".properties") as file:
        properties = {} if file is None else _read_properties(Text(file))
    with _open_sibling(source, ".v") as file:
        labels = None if file is None else _read_vertices(Text(file), properties)
    with _open_sibling(source, ".e") as file:
        if file is None:
            raise source.error("the file of the edges, which ends in .e, is not beside it")
        sources, targets, *weights = _read_edges(Text(file), properties, options)
        if labels is None:
            labels, (sources, targets) = number(sources, targets)
        else:
            sources, targets = labels.positions(sources), labels.positions(targets)
    directed = properties.get("directed", "true").lower() != "false"
    return assemble_rows(
        labels, sources, targets, weights[0] if weights else None, options, directed
    )


def _open_sibling(source: Source, suffix: str) -> AbstractContextManager[Source | None]:
    if suffix == (source.suffix if source.suffix in (".v", ".properties") else ".e"):
        return nullcontext(source)
    stem = str(source.path)[: -len("".join(split_suffixes(source.path))) or None]
    paths = (Path(stem + suffix + compression) for compression in ("", *COMPRESSIONS))
    path = next((path for path in paths if path.is_file()), None)
    return nullcontext() if path is None else open_source(path)


def _read_properties(text: Text) -> Properties:
    properties = {}
    while (line := text.peek()) is not None:
        if match := _PROPERTY.fullmatch(line):
            if match[1].startswith("meta.") and not re.fullmatch("[0-9]{1,30}", match[2]):
                raise text.error(f"{match[1]} is not a count")
            if match[1] == "meta.vertices" and (fault := size_fault(int(match[2]), 0)):
                raise text.error(fault)
            properties[match[1]] = match[2]
        text.advance()
    return properties


def _read_vertices(text: Text, properties: Properties) -> Labels:
    (ids,) = read_columns(text, Layout(_width(text, 1)), [Column(0, "vertex", "integer")])
    check_count(int(properties.get("meta.vertices", len(ids))), len(ids), "vertices")
    return number(ids)[0]


def _read_edges(text: Text, properties: Properties, options: Options) -> list[np.ndarray]:
    width = _width(text, 2)
    columns = [Column(0, "vertex", "integer"), Column(1, "vertex", "integer")]
    names = [
        "source",
        "target",
        *properties.get("edge-properties.names", "").replace(",", " ").split(),
    ]
    if len(names) == width > 2:
        weight = (
            properties.get("sssp.weight-property") if options.weight is None else options.weight
        )
        samples = {at: [word] for at, word in enumerate((text.peek() or "").split()) if at > 1}
        at = choose_weight(names, samples, Options(weight=weight), "column")
        columns += [] if at is None else [Column(at, "weight", "number")]
    else:
        columns += numbered_weight_column(width, options)
    edges = read_columns(text, Layout(width), columns)
    check_count(int(properties.get("meta.edges", len(edges[0]))), len(edges[0]), "edges")
    return edges


def _width(text: Text, least: int) -> int:
    text.skip_comments("#%")
    return max(least, len((text.peek() or "").split()))
