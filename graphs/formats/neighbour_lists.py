"""Files that list each vertex's neighbours by name: adjacency lists, and LGL."""

import re

import numpy as np

from ..graph import Graph
from .assembly import assemble_rows
from .layout import NUMBER
from .names import number_names
from .network import Network, warn_of_unstated_direction
from .options import Options
from .source import Source
from .text import Block, Text, quoted
from .words import list_delimiter, read_lists

_COLON_LINE = re.compile(rb"(?m)^([^\n:]*+):[ \[{]*+(.*?)[\]}]?$")


def recognises_adjlist(source: Source) -> bool:
    """NetworkX leaves the time in a comment."""
    return any(line.startswith("# GMT ") for line in source.head_lines[1:2]) or has_colons(source)


def has_colons(source: Source) -> bool:
    """Whether the lines are like 'a: b c'."""
    lines = [line for line in source.head_lines[:100] if not line.startswith("#")]
    return bool(lines) and all(re.match(r"[^\s:,;]++ ?:(\s|$)", line) for line in lines)


def read_adjlist(source: Source, options: Options) -> Graph:
    """On each line a vertex, and then its neighbours."""
    options.keeps_weights(False)
    text = Text(source)
    if has_colons(source):
        lists = [line.partition(":")[2].strip() for line in source.head_lines]
        parted = rf"\1{list_delimiter(lists) or ' '}\2".encode()
        text.rewrite(
            lambda blocks: (Block(_COLON_LINE.sub(parted, data), at) for data, at in blocks)
        )
    pieces, lines = read_lists(text)
    labels, (listed,) = number_names(pieces)
    widths = lines.widths[lines.widths > 0]
    firsts = np.cumsum(widths) - widths
    sources, targets = np.repeat(listed[firsts], widths - 1), np.delete(listed, firsts)
    graph = assemble_rows(labels, sources, targets, None, options)
    warn_of_unstated_direction(graph, options)
    return graph


def recognises_lgl(source: Source) -> bool:
    return bool(is_lgl(source))


def is_lgl(source: Source) -> bool | None:
    """None if its lines could well be comments and edges, as no comment names a neighbour."""
    lines = [line.split() for line in source.head_lines[:1000]]
    lists: dict[str, list[str]] = {}
    neighbours = None
    for words in lines:
        match words:
            case ["#", name] if name not in lists:
                neighbours = lists[name] = []
            case [name, *weight] if name[0] != "#" and neighbours is not None and len(weight) < 2:
                if not all(map(NUMBER.fullmatch, weight)):
                    return False
                neighbours.append(name)
            case _:
                return False
    # Edges under a comment with their year, say, start at the same vertex again and again.
    repeats = sum(len(names) - len(set(names)) for names in lists.values())
    listed = set().union(*lists.values())
    if not listed or 5 * repeats > len(lines):
        return False
    if not listed.isdisjoint(lists):
        return True
    # The names after the sign must at least be of the same kind as the others.
    if len(set(map(str.isdecimal, [*listed, *lists]))) > 1:
        return False
    if len(lines[-1]) == 1:
        return True
    are_years = all(map(str.isdecimal, lists)) and min(map(len, lists)) > max(map(len, listed)) + 1
    return False if are_years else None


def read_lgl(source: Source, options: Options) -> Graph:
    """A line with '#' and a vertex, and then a line for each neighbour, perhaps with a weight."""
    network = Network()
    for number, line in enumerate(source.read_text().split("\n"), 1):
        match line.split():
            case ["#", name]:
                network.add_node(name)
            case [name, *weight] if network.nodes and len(weight) < 2:
                network.add_edge(network.nodes[-1], name, {"weight": weight[0]} if weight else {})
            case [_, *_]:
                raise source.error(f"expected a line of LGL, not {quoted(line)}", number)
    return network.graph(options)
