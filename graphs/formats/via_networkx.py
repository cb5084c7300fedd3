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


def recognises_gml(source: Source) -> bool:
    return bool(_GML_GRAPH.search("\n".join(source.head_lines[:50])))


def recognises_gexf(source: Source) -> bool:
    lines = source.head_lines[:50]
    return bool(lines) and lines[0].startswith("<") and any("<gexf" in line for line in lines)


def read_gml(source: Source, options: Options) -> Graph:
    """The vertices go by `label` or by `name` where that tells them apart, and else by `id`."""
    # NetworkX refuses parallel edges unless the file announces them, which few writers do.
    text = _GML_GRAPH.sub("graph [ multigraph 1 ", source.read_text(), count=1)
    parsed = _parse("GML", lambda networkx: networkx.parse_gml(text, label=None))
    namings = (dict(parsed.nodes(data=attribute)) for attribute in ("label", "name"))
    names = next((naming for naming in namings if _is_one_to_one(naming)), {})
    return _as_network(parsed, names).graph(options)


def read_gexf(source: Source, options: Options) -> Graph:
    text = source.read_text()
    if "<!ENTITY" in text:
        raise GraphError("entity declarations are not allowed: they can expand without bound")
    network = _as_network(_parse("GEXF", lambda nx: nx.read_gexf(io.StringIO(text))), {})
    if "weight" in network.edge_values:
        network.fill_in("weight", "1")  # as the format defines
    return network.graph(options)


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


def _as_network(parsed: Any, names: dict[Any, Any]) -> Network:
    network = Network(parsed.is_directed())
    for node, attributes in parsed.nodes(data=True):
        network.add_node(names.get(node, node), attributes)
    defaults = parsed.graph.get("edge_default")
    for source, target, attributes in parsed.edges(data=True):
        given = (defaults if isinstance(defaults, dict) else {}) | attributes
        given.pop("networkx_key", None)
        network.add_edge(names.get(source, source), names.get(target, target), given)
    return network
