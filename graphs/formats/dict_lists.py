"""The edge lists and multiline adjacency lists of NetworkX, whose lines end in a Python dict."""

import re
from collections.abc import Iterator
from dataclasses import replace

from ..graph import Graph
from . import edge_table
from .network import Network
from .options import Options
from .source import Source
from .text import quoted

_STRING = r"""'(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+\""""
_BRACKETS = r"\[[^\]]*+\]|\([^)]*+\)|\{[^}]*+\}|<[^>]*+>"
# Patterns take the dict apart, so nothing in it is evaluated.
_ITEM = re.compile(rf"""\s*+({_STRING}|\w++):\s*+((?:{_STRING}|{_BRACKETS}|[^,'"\[({{<])++),?""")
_NUMPY_NUMBER = re.compile(r"np\.\w+\((.*)\)")
_NAME = re.compile(r"\([^)]*+\)|[^\s,;]++")
_HAS_DICT = re.compile(r"""([^{]+)[\s,;]\{((?:['"].*)?)\}""")


def _names(text: str) -> list[str]:
    return text.strip().split("\t") if "\t" in text else _NAME.findall(text)


def _top(source: Source) -> list[str]:
    return [line for line in source.head_lines if not line.startswith("#")][:50]


def recognises_edges(source: Source) -> bool:
    first = _HAS_DICT.fullmatch("".join(_top(source)[:1]))
    return first is not None and len(_names(first[1])) == 2


def recognises_multiline(source: Source) -> bool:
    lines = _top(source)
    has_dict = any(map(_HAS_DICT.fullmatch, lines))
    return has_dict and "{" not in lines[0] and lines[0].split()[-1].isdecimal()


def read_edges(source: Source, options: Options) -> Graph:
    if options.weight is False and not any("(" in line for line in source.head_lines):
        # Without its dicts the file is a table, which is read many times as fast.
        ends = source.with_text(re.sub(r"[ \t,;]\{.*", "", source.read_text()))
        return edge_table.read(ends, replace(options, columns=(1, 2)))
    network = Network(directed=True)  # as any other list of edges
    for number, start, attributes in _lines(source):
        names = _names(start)
        if len(names) != 2:
            raise source.error(f"expected two names before the dict, not {quoted(start)}", number)
        network.add_edge(names[0], names[1], attributes)
    return network.graph(options)


def read_multiline(source: Source, options: Options) -> Graph:
    """A line with a vertex and its degree, and then a line for each neighbour."""
    network, left = Network(), 0
    for number, start, attributes in _lines(source):
        if left:
            network.add_edge(network.nodes[-1], start, attributes)
            left -= 1
        elif match := re.fullmatch(r"(.+)[\s,;]([0-9]{1,18})", start):
            network.add_node(match[1])
            left = int(match[2])
        else:
            raise source.error(f"expected a vertex and its degree, not {quoted(start)}", number)
    if left:
        raise source.error("the file is truncated: the last vertex lacks some neighbours")
    return network.graph(options)


def _lines(source: Source) -> Iterator[tuple[int, str, dict[str, str]]]:
    """The number of each line, what stands before its dict, and the dict."""
    for number, line in enumerate(map(str.strip, source.read_text().split("\n")), 1):
        if not line or line.startswith("#"):
            continue
        match = _HAS_DICT.fullmatch(line)
        start, items = match.groups() if match else (line, "")
        attributes, at = {}, 0
        while item := _ITEM.match(items, at):
            value, at = item[2].strip().strip("'\""), item.end()
            if value != "None":
                attributes[item[1].strip("'\"")] = _NUMPY_NUMBER.sub(r"\1", value)
        if at < len(items) or "{" in start:
            raise source.error(f"cannot read the dict of attributes in {quoted(line)}", number)
        yield number, start.strip(), attributes
