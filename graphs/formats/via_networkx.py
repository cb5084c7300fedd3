"""GML and GEXF, through the readers of NetworkX."""

import io
import re
from collections.abc import Callable
from typing import Any

from ...errors import GraphError, require_extra
from ..graph import Graph
from .network import Network
from .options import Options
from .source import Source

_GML_GRAPH = re.compile(r"^[ \t]*+graph\s*+\[", re.MULTILINE)
_GML_EDGE = re.compile(r'"[^"]*+"|#.*|(\bedge\s*+\[)')
# NetworkX lists edges by their vertices, so for a multigraph each is first marked with its place.
_GML_PLACE, _GEXF_PLACE = "ogcPlace", "id"


def recognises_gml(source: Source) -> bool:
    return bool(_GML_GRAPH.search("\n".join(source.head_lines[:50])))


def recognises_gexf(source: Source) -> bool:
    lines = source.head_lines[:50]
    return bool(lines) and lines[0].startswith("<") and any("<gexf" in line for line in lines)


def read_gml(source: Source, options: Options) -> Graph:
    """The vertices go by `label` or by `name` where that tells them apart, and else by `id`."""
    # NetworkX refuses parallel edges unless the file announces them, which few writers do.
    text = _GML_GRAPH.sub("graph [ multigraph 1 ", source.read_text(), count=1)
    text = _with_marked_gml_edges(text) if options.multigraph else text
    parsed = _parse("GML", lambda networkx: networkx.parse_gml(text, label=None))
    namings = (dict(parsed.nodes(data=attribute)) for attribute in ("label", "name"))
    names = next((naming for naming in namings if _is_one_to_one(naming)), {})
    return _as_network(parsed, names, _GML_PLACE if options.multigraph else None).graph(options)


def read_gexf(source: Source, options: Options) -> Graph:
    text = source.read_text()
    if "<!ENTITY" in text:
        raise GraphError("entity declarations are not allowed: they can expand without bound")
    prepared = _with_marked_gexf_edges if options.multigraph else str
    parsed = _parse("GEXF", lambda networkx: networkx.read_gexf(io.StringIO(prepared(text))))
    network = _as_network(parsed, {}, _GEXF_PLACE if options.multigraph else None)
    if "weight" in network.edge_values:
        network.fill_in("weight", "1")  # as the format defines
    return network.graph(options)


def _with_marked_gml_edges(text: str) -> str:
    return _GML_EDGE.sub(lambda m: f"{m[1]} {_GML_PLACE} {m.start()} " if m[1] else m[0], text)


def _with_marked_gexf_edges(text: str) -> str:
    from xml.etree import ElementTree

    root = ElementTree.fromstring(text)
    for place, edge in enumerate(root.iterfind(".//{*}edge")):
        edge.set(_GEXF_PLACE, str(place))
    return ElementTree.tostring(root, "unicode")


def _parse(name: str, read: Callable[[Any], Any]) -> Any:
    require_extra(f"reading {name}", "networkx", "networkx")
    import networkx

    try:
        return read(networkx)
    except MemoryError:
        raise
    except Exception as error:  # its readers let many kinds escape
        raise GraphError(f"NetworkX cannot read this {name} file: {str(error)[:200]}") from None


def _is_one_to_one(names: dict[Any, Any]) -> bool:
    return len({str(name) for name in names.values() if name is not None}) == len(names)


def _as_network(parsed: Any, names: dict[Any, Any], mark: str | None) -> Network:
    network = Network(parsed.is_directed())
    for node, attributes in parsed.nodes(data=True):
        network.add_node(names.get(node, node), attributes)
    defaults = parsed.graph.get("edge_default")
    edges = ((*edge, None) for edge in parsed.edges(data=True))
    for source, target, attributes, one_way in _in_marked_order(parsed, mark) if mark else edges:
        given = (defaults if isinstance(defaults, dict) else {}) | attributes
        given.pop("networkx_key", None)
        network.add_edge(names.get(source, source), names.get(target, target), given, one_way)
    return network


def _in_marked_order(parsed: Any, mark: str) -> list[tuple[Any, Any, dict[Any, Any], bool | None]]:
    """Two arcs with one mark are a mutual edge of GEXF."""
    found = {}
    for source, target, attributes in parsed.edges(data=True):
        if not str(attributes.get(mark)).isdecimal():
            raise GraphError(f"cannot tell the place of the edge from {source!r} to {target!r}")
        place = int(attributes.pop(mark))
        found[place] = (
            (*found[place][:3], False) if place in found else (source, target, attributes, None)
        )
    return [found[place] for place in sorted(found)]
