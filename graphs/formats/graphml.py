"""GraphML, with the coordinates that OSMnx stores. The XML is streamed; no tree is built."""

from collections.abc import Iterator
from typing import NamedTuple
from xml.parsers import expat

from ...errors import GraphError
from ..graph import Graph
from ..vocabulary import plain_name, starts_like_a_weight, weight_names
from .directions import direction_columns
from .headings import same_names
from .network import PLACES, SAMPLE_VALUES, Network
from .options import Options
from .source import FileError, Source
from .text import MAX_LINE_BYTES

_DEEPEST = 256


def recognises(source: Source) -> bool:
    lines = source.head_lines[:50]
    return bool(lines) and lines[0].startswith("<") and any("<graphml" in line for line in lines)


class _Key(NamedTuple):
    """An attribute of nodes or of edges. Of one that is not needed, only a few values are kept."""

    name: str
    values: dict[int, str]
    is_needed: bool


class _Element(NamedTuple):
    """One that is open. `at` is the index of a node or an edge."""

    tag: str
    directed: bool  # the default for edges within it
    at: int = 0


class _Document:
    """What the parser has seen."""

    def __init__(self, source: Source, options: Options) -> None:
        self.source = source
        self.options = options
        self.network = Network()
        # By the kind of element and the id: NetworkX may give one id to a key of each kind.
        self._keys: dict[tuple[str, str], _Key] = {}
        self._declared: list[tuple[str, _Key]] = []  # what the latest <key> declares
        self._defaults: list[tuple[str, _Key, str]] = []
        self._open = [_Element("", True)]
        self._within_data = 0
        self._key: _Key | None = None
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
        if self.network.directed is None:
            raise self.source.error("there is no <graph> element")
        for owner, key, default in self._defaults:
            count = len(self.network.nodes if owner == "node" else self.network.sources)
            for at in range(count if key.is_needed else min(count, SAMPLE_VALUES)):
                key.values.setdefault(at, default)

    def _error(self, message: str) -> FileError:
        return self.source.error(message, self._parser.CurrentLineNumber)

    def _refuse_entity(self, *_: object) -> None:
        raise self._error("entity declarations are not allowed: they can expand without bound")

    def _start(self, tag: str, given: dict[str, str]) -> None:
        if len(self._open) + self._within_data > _DEEPEST:
            raise self._error(f"the elements are nested more than {_DEEPEST} deep")
        if self._open[-1].tag == "data":
            self._within_data += 1
            return
        tag = tag.rpartition(" ")[2]
        try:
            self._open.append(self._element(tag, given, self._open[-1]))
        except KeyError as missing:
            raise self._error(f"<{tag}> lacks the attribute or declaration {missing}") from None

    def _element(self, tag: str, given: dict[str, str], parent: _Element) -> _Element:
        network, directed = self.network, parent.directed
        if tag == "data":
            self._key = key = self._keys.get((parent.tag, given["key"]))
            if key is None and ("", given["key"]) not in self._keys:
                raise KeyError(given["key"])
            if key and (key.is_needed or len(key.values) < SAMPLE_VALUES):
                self._text = []
            return _Element(tag, directed, parent.at)
        if tag == "edge":
            one_way = (
                given["directed"].lower() in ("true", "1") if "directed" in given else directed
            )
            network.add_edge(given["source"], given["target"], one_way=one_way)
            return _Element(tag, directed, len(network.sources) - 1)
        if tag == "node":
            network.add_node(given["id"])
            return _Element(tag, directed, len(network.nodes) - 1)
        if tag == "key":
            self._declare(given["id"], given.get("attr.name", given["id"]), given.get("for", "all"))
        elif tag == "default":
            self._text = []
        elif tag == "hyperedge" or (
            tag == "graph" and network.directed is not None and parent.tag not in ("node", "edge")
        ):
            raise self._error("only one graph in a file, without hyperedges, can be read")
        elif tag == "graph":
            directed = given["edgedefault"] != "undirected" if "edgedefault" in given else directed
            network.directed = directed if network.directed is None else network.directed
        return _Element(tag, directed)

    def _declare(self, identifier: str, name: str, domain: str) -> None:
        """NetworkX declares a name once for each type of value that it has."""
        self._keys["", identifier], self._declared = _Key(name, {}, False), []
        if domain in ("node", "all") and any(plain_name(name) in pair for pair in PLACES):
            self._declared.append(("node", _Key(name, self.network.node_values[name], True)))
        if domain in ("edge", "all"):
            wanted = self.options.weight
            may_weigh = weight_names([name]) or starts_like_a_weight(name)
            is_needed = bool(may_weigh if wanted is None else same_names([name], str(wanted)))
            is_needed |= bool(direction_columns([name], {0: []}))
            self._declared.append(("edge", _Key(name, self.network.edge_values[name], is_needed)))
        self._keys |= {(owner, identifier): key for owner, key in self._declared}

    def _characters(self, text: str) -> None:
        if self._text is not None:
            self._text.append(text)

    def _end(self, _: str) -> None:
        if self._within_data:
            self._within_data -= 1
            return
        tag, _directed, at = self._open.pop()
        if tag not in ("data", "default") or self._text is None:
            return
        value, self._text = "".join(self._text).strip(), None
        if tag == "default":
            self._defaults += [(owner, key, value) for owner, key in self._declared]
        elif self._key:
            self._key.values[at] = value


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
    return document.network.graph(options)
