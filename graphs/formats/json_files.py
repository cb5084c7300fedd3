"""JSON: graphs as NetworkX, D3 and Cytoscape write them, and tables as pandas does."""

import json
import re
from typing import Any

from ...errors import GraphError
from .headings import choose_ends
from .network import Network
from .options import Options
from .source import Source
from .table_top import HeaderTest

_START = re.compile(r'\{\s*+"[^"]*+"\s*+:|\[\s*+(\{\s*+"|\[\s*+[-0-9"\[])')
_UNKNOWN = (
    "this is JSON, but neither a node-link graph nor a table with named columns that ogc knows"
)


def recognises(source: Source) -> bool:
    return bool(_START.match(" ".join(source.head_lines[:5])))


def parse(source: Source) -> Any:
    """The document, or a list of them if the file has one a line."""
    text = source.read_text()
    try:
        try:
            return json.loads(text)
        except json.JSONDecodeError as error:
            if error.msg != "Extra data":
                raise source.error(f"the JSON is malformed: {error.msg}", error.lineno) from None
        return [json.loads(line) for line in text.split("\n") if line.strip()]
    except GraphError:
        raise
    except (ValueError, RecursionError) as error:
        raise GraphError(f"the JSON is malformed: {error}") from None


def as_rows(document: Any, is_header: HeaderTest) -> list[list[str]]:
    """A header and the rows, from records, from columns, or from pandas' 'split' and 'table'."""
    match document:
        case {"columns": [*names], "data": [*rows]} if _are(list, rows):
            pass
        case {"data": [*records]} | [*records] if _are(dict, records):
            names = list(dict.fromkeys(name for record in records for name in record))
            rows = ([record.get(name) for name in names] for record in records)
        case dict() if _are(list, document.values()):
            if len(set(map(len, document.values()))) > 1:
                raise GraphError(_UNKNOWN)
            names, rows = list(document), zip(*document.values(), strict=True)
        case dict() if _are(dict, document.values()):
            names, index = list(document), {at: 0 for column in document.values() for at in column}
            rows = ([column.get(at) for column in document.values()] for at in index)
        case _:
            raise GraphError(_UNKNOWN)
    header = list(map(str, names))
    if not is_header(header):
        raise GraphError(_UNKNOWN)
    return [header, *(["" if value is None else str(value) for value in row] for row in rows)]


def as_network(document: Any, options: Options) -> Network | None:
    """None if the document is not laid out as a graph."""
    match document:
        case {"nodes": [*nodes], "adjacency": [*lists]} if _are(dict, nodes) and _are(list, lists):
            edges = [
                {"source": node.get("id"), "target": edge.get("id"), **edge}
                for node, neighbours in zip(nodes, lists, strict=False)
                for edge in _records(neighbours)
            ]
        case {"elements": {"nodes": [*nodes], "edges": [*edges]}}:
            nodes, edges = ([item.get("data") for item in _records(x)] for x in (nodes, edges))
        case {"nodes": [*nodes], "edges": [*edges]} | {"nodes": [*nodes], "links": [*edges]}:
            nodes = [node if isinstance(node, dict) else {"id": node} for node in nodes]
        case _:
            return None
    network = Network(_flag(document.get("directed")))
    network.lists_both_ends = "adjacency" in document
    for index, node in enumerate(_records(nodes)):
        network.add_node(node.get("id", index), node)
    keys = list(dict.fromkeys(key for edge in _records(edges) for key in edge))
    ends = [keys[at] for at in choose_ends(keys, options)] if edges else []
    for edge in _records(edges):
        source, target = (edge.pop(end, None) for end in ends)
        if source is None or target is None:
            raise GraphError(f"an edge of the node-link JSON lacks {ends[0]!r} or {ends[1]!r}")
        network.add_edge(source, target, edge, _flag(edge.get("directed")))
    if nodes and not {*network.sources, *network.targets} <= set(network.nodes):
        raise GraphError("an edge of the node-link JSON ends at an id that no node has")
    return network


def _flag(value: Any) -> bool | None:
    return bool(value) if isinstance(value, int) else None


def _are(kind: type, values: Any) -> bool:
    return all(isinstance(value, kind) for value in values)


def _records(values: list[Any]) -> list[dict[str, Any]]:
    if not _are(dict, values):
        raise GraphError("the nodes and edges of node-link JSON must be objects")
    return values
