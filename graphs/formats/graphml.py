"""GraphML, with the coordinates that OSMnx stores. The XML is streamed; no tree is built."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

import numpy as np

from ...errors import GraphError
from ..arrays import are_degrees
from ..graph import Graph, assemble
from ..numbering import number
from .headings import choose_weight
from .layout import NUMBER
from .options import Options
from .source import FileError, Source
from .text import MAX_LINE_BYTES, quoted

_ID = re.compile("0|-?[1-9][0-9]{0,18}")
_DEEPEST = 256
# The names of latitude and longitude. A projected OSMnx graph has metres in x and y.
_PLACES = (("lat", "lon"), ("latitude", "longitude"), ("y", "x"))


def recognises(source: Source) -> bool:
    lines = source.head_lines[:50]
    return bool(lines) and lines[0].startswith("<") and any("<graphml" in line for line in lines)


@dataclass
class _Attribute:
    """A `key` element, and the values of the `data` elements that refer to it."""

    name: str
    domain: str
    default: str | None = None
    values: dict[int, str] = field(default_factory=dict)


class _Document:
    """What the parser has seen. Only the attributes that may be needed keep their values."""

    def __init__(self, source: Source, options: Options) -> None:
        self.source = source
        self.options = options
        self.keys: dict[str, _Attribute] = {}
        self.nodes: list[str] = []
        self.ends: tuple[list[str], list[str]] = ([], [])
        self.one_way: list[bool] = []
        self.directed: bool | None = None
        self.weight: str | None = None
        self._open: list[str] = []
        self._key: _Attribute | None = None
        self._text: list[str] | None = None
        self._parser = expat.ParserCreate(source.encoding and "utf-8", " ")
        self._parser.buffer_text = True
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self._characters
        self._parser.EntityDeclHandler = self._refuse_entity

    def parse(self) -> None:
        try:
            for chunk in _with_a_tag_each(self.source):
                self._parser.Parse(chunk, False)
            self._parser.Parse(b"", True)
        except expat.ExpatError as error:
            message = f"the XML is malformed or truncated: {expat.ErrorString(error.code)}"
            raise self.source.error(message, error.lineno) from None
        except GraphError:
            raise
        except (LookupError, ValueError) as error:  # an encoding that expat cannot take
            raise self._error(str(error)) from None
        if self.directed is None:
            raise self.source.error("there is no <graph> element")

    def attributes(self, domain: str, name: str | None = None) -> list[_Attribute]:
        """NetworkX declares a name once for each type of value that it has."""
        keys = self.keys.values()
        return [key for key in keys if key.domain in (domain, "all") and name in (None, key.name)]

    def column(self, domain: str, name: str, count: int) -> list[str | None]:
        keys = self.attributes(domain, name)
        default = next((key.default for key in keys if key.default is not None), None)
        values = {index: value for key in keys for index, value in key.values.items()}
        return [values.get(index, default) for index in range(count)]

    def _error(self, message: str) -> FileError:
        return self.source.error(message, self._parser.CurrentLineNumber)

    def _refuse_entity(self, *_: object) -> None:
        raise self._error("entity declarations are not allowed: they can expand without bound")

    def _start(self, tag: str, given: dict[str, str]) -> None:
        tag = tag.rpartition(" ")[2]
        if len(self._open) == _DEEPEST:
            raise self._error(f"the elements are nested more than {_DEEPEST} deep")
        try:
            if "data" not in self._open:
                self._element(tag, given)
        except KeyError as missing:
            raise self._error(f"<{tag}> lacks the attribute or declaration {missing}") from None
        self._open.append(tag)

    def _element(self, tag: str, given: dict[str, str]) -> None:
        if tag == "data":
            self._key = self.keys[given["key"]]
            if self._is_needed(self._key.name, self._open[-1] if self._open else ""):
                self._text = []
        elif tag == "edge":
            self.ends[0].append(given["source"])
            self.ends[1].append(given["target"])
            one_way = given["directed"] in ("true", "1") if "directed" in given else self.directed
            self.one_way.append(bool(one_way))
        elif tag == "node":
            self.nodes.append(given["id"])
        elif tag == "key":
            self._key = _Attribute(given.get("attr.name", given["id"]), given.get("for", "all"))
            self.keys[given["id"]] = self._key
        elif tag == "default":
            self._text = []
        elif tag == "graph" and self.directed is None:
            self.directed = given.get("edgedefault") != "undirected"
            names = dict.fromkeys(key.name for key in self.attributes("edge"))
            self.weight = choose_weight(list(names), self.options)
        elif tag == "hyperedge" or (tag == "graph" and "graph" not in self._open):
            raise self._error("only one graph in a file, without hyperedges, can be read")

    def _is_needed(self, name: str, owner: str) -> bool:
        if owner == "edge":
            return name == self.weight
        return owner == "node" and name != self.weight and any(name in pair for pair in _PLACES)

    def _characters(self, text: str) -> None:
        if self._text is not None:
            self._text.append(text)

    def _end(self, _: str) -> None:
        tag = self._open.pop()
        if tag not in ("data", "default") or self._text is None or self._key is None:
            return
        value, self._text = "".join(self._text).strip(), None
        if tag == "default":
            self._key.default = value
        elif self._open[-1] == "node":
            self._key.values[len(self.nodes) - 1] = value
        elif NUMBER.fullmatch(value):
            self._key.values[len(self.one_way) - 1] = value
        else:
            raise self._error(f"the weight {quoted(value)} is not a number")


def _with_a_tag_each(source: Source) -> Iterator[bytes]:
    """The parser would hold an endless token, and scan it again with every chunk."""
    held: list[bytes] = []
    for chunk in source.utf8_chunks():
        held.append(chunk)
        if b"<" in chunk:
            yield b"".join(held)
            held.clear()
        elif sum(map(len, held)) > MAX_LINE_BYTES:
            raise source.error(f"a tag or its text is longer than {MAX_LINE_BYTES >> 20} MiB")
    yield b"".join(held)


def read(source: Source, options: Options) -> Graph:
    document = _Document(source, options)
    document.parse()
    labels, (nodes, sources, targets) = number(*_as_labels(document.nodes, *document.ends))
    weights = _weights(document)
    one_way = np.array(document.one_way, bool)
    directed = options.is_directed(bool(one_way.any() if len(one_way) else document.directed))
    if directed:
        back = np.flatnonzero(~one_way)
        sources, targets = np.append(sources, targets[back]), np.append(targets, sources[back])
        weights = None if weights is None else np.append(weights, weights[back])
    coords = _coords(document, nodes, len(labels))
    return assemble(labels, sources, targets, weights, directed=directed, coords=coords)


def _as_labels(*columns: list[str]) -> list[np.ndarray]:
    if all(_ID.fullmatch(name) and abs(int(name)) < 2**63 for name in set().union(*columns)):
        return [np.array(column, np.int64) for column in columns]
    return [np.array(column, object) for column in columns]


def _weights(document: _Document) -> np.ndarray | None:
    if document.weight is None:
        return None
    column = document.column("edge", document.weight, len(document.one_way))
    values = ["1" if value is None else value for value in column]
    try:
        return np.array(values, np.int64)
    except (ValueError, OverflowError):
        try:
            return np.array(values, np.float64)
        except ValueError:
            raise document.source.error(
                f"the default of {document.weight} is not a number"
            ) from None


def _coords(document: _Document, nodes: np.ndarray, num_vertices: int) -> np.ndarray | None:
    """The first pair of attributes that gives every vertex a place in degrees."""
    for pair in _PLACES:
        coords = np.full((num_vertices, 2), np.nan)
        columns = [document.column("node", name, len(nodes)) for name in pair]
        try:
            coords[nodes] = np.array(columns, np.float64).T
        except ValueError:
            continue
        if num_vertices and are_degrees(coords).all():
            return coords
    return None
