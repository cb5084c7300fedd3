"""Pajek's .net files. NetworkX's reader loses the directions of one that has arcs and edges."""

import re

from ..graph import Graph
from .network import Network
from .options import Options, is_plausible
from .source import Source
from .text import quoted

_WORD = re.compile(r'"([^"]*+)"|(\S++)')
_SECTIONS = ("*network", "*vertices", "*arcs", "*edges", "*arcslist", "*edgeslist")


def recognises(source: Source) -> bool:
    lines = [line.lower() for line in source.head_lines if not line.startswith("%")][:2]
    return any(re.match(r"\*vertices\s+[0-9]", line) for line in lines)


def read(source: Source, options: Options) -> Graph:
    """The vertices go by their labels where those tell them apart, and else by their numbers."""
    network, names, count, section = Network(directed=True), dict[str, str](), 0, ""
    lines = source.read_text().split("\n")
    for number, line in enumerate(lines, 1):
        words = [inside or bare for inside, bare in _WORD.findall(line)]
        if not words or words[0].startswith("%"):
            continue
        if words[0].startswith("*"):
            section = words[0].lower()
            if section not in _SECTIONS or (section == "*vertices" and count):
                raise source.error(f"ogc cannot read the Pajek section {quoted(line)}", number)
            if section == "*vertices":
                count = _whole("".join(words[1:2]))
                # Each vertex takes a Python object here, so few may come for free.
                if not is_plausible(64 * count, len(lines)):
                    raise source.error("the count of vertices is too large for the file", number)
            continue
        listed = {"*vertices": 1, "*arcs": 2, "*edges": 2}.get(section, len(words))
        ids = [str(at) for at in map(_whole, words[:listed]) if 1 <= at <= count]
        if len(ids) < listed:
            raise source.error(f"expected vertices from 1 to {count} in {quoted(line)}", number)
        if section == "*vertices":
            names[ids[0]] = words[min(1, len(words) - 1)]
        # What follows the ends is the weight, or else a keyword for drawing.
        weight = [word for word in words[listed:][:1] if not re.fullmatch("[a-z]{1,2}", word)]
        for target in ids[1:]:
            attributes = {"weight": weight[0]} if weight else {}
            network.add_edge(ids[0], target, attributes, section.startswith("*arcs"))
    network.nodes = [str(at) for at in range(1, count + 1)]
    if len({names.get(node, node) for node in network.nodes}) == count:
        for column in (network.nodes, network.sources, network.targets):
            column[:] = [names.get(node, node) for node in column]
    if network.edge_values:
        network.fill_in("weight", "1")  # as the format defines
    return network.graph(options)


def _whole(word: str) -> int:
    return int(word) if re.fullmatch("[0-9]{1,18}", word) else 0
