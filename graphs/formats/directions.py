"""Which ways the rows of a table may be travelled, as a column or a second cost states."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..graph import Graph, assemble
from ..labels import Labels
from ..vocabulary import is_measure, plain_name, words_of
from ..warning import warn
from .advice import either_direction
from .assembly import assemble_rows, with_closed
from .options import Options
from .text import quoted
from .units import MISSING

CLOSED, FORWARD, BACKWARD, BOTH = range(4)  # a bit for each way
Convention = dict[str, int]


def _meaning(forward: str, both: str, backward: str = "", closed: str = "") -> Convention:
    ways = {FORWARD: forward, BOTH: both, BACKWARD: backward, CLOSED: closed}
    return {word: way for way, words in ways.items() for word in words.split()}


_BLANK = "blank"
_YES, _NO = "1 true t yes y", "0 false f no n"
# These tell a direction under any heading.
_TELLING = _meaning(
    "directed oneway unidirectional ->", "undirected mutual twoway bidirectional bidirected <->"
)
_WORDS = _TELLING | _meaning(
    "forward fwd arc one 1way > →",
    "both bothways bi edge two 2way -- <> ↔",
    "backward reverse reversed <- < ←",
)
_SIGNED = _WORDS | _meaning("1", "0", "-1")
_OF_MAPS = [
    _meaning("ft ab", f"b both {_BLANK}", "tf ba", "n"),  # ArcGIS
    _meaning("f", "b", "t", "n"),  # HERE and Geofabrik
]
_OF_BOTH_WAYS = (
    "(un|no[nt]|bi)directed|bidir(ectional)?|twoway|both(ways|directions)|mutual|reciprocal"
    "|symmetric(al)?|reversible"
)
# The conventions that a column of each name may follow, the usual one first.
_CONVENTIONS = {
    "directed": [_WORDS | _meaning(f"{_YES} {_BLANK}", _NO)],
    "oneway|unidirectional": [
        _WORDS | _meaning(_YES, f"{_NO} 2 unknown {_BLANK}", "-1"),
        *_OF_MAPS,
    ],
    _OF_BOTH_WAYS: [_WORDS | _meaning(f"{_NO} {_BLANK}", _YES)],
    "dirflag": [_SIGNED],
    "dir(ection(ality)?|ectedness)?|arrows?": [
        _WORDS | _meaning(f"1 {_BLANK}", ""),
        *_OF_MAPS,
    ],
}
_FILLER = "(is|edge|link|road|street|travel|traffic|of|flag|type|code)*"
_FORWARD_MARK = "ab|ft|uv|forward|fwd|fw"
_BACKWARD_MARK = "ba|tf|vu|reversed?|rev|backward|back|bwd|bw|return|opposite|inverse"


class DirectionColumn(NamedTuple):
    at: int
    title: str
    conventions: list[Convention]

    def says(self, value: str) -> int | None:
        """By the usual convention."""
        return self.conventions[0].get(_as_word(value))

    def ways(self, values: Sequence[str], *, has_two_costs: bool) -> np.ndarray:
        """What each of the column's distinct values says."""
        words = list(map(_as_word, values))
        conventions = self.conventions
        # Alone, 0 and 1 could also mean one-way and two-way, or outbound and inbound.
        if has_two_costs or "-1" in words:
            conventions = [*conventions, _SIGNED]
        known = next((way for way in conventions if way.keys() >= set(words)), conventions[0])
        unknown = [value for value, word in zip(values, words, strict=True) if word not in known]
        if unknown and not has_two_costs:
            warn(
                f"column {self.title} seems to state a direction, but its rows with "
                f"{quoted(unknown[0])} were read as one-way; {either_direction()}"
            )
        otherwise = BOTH if has_two_costs else FORWARD
        return np.array([known.get(word, otherwise) for word in words], np.int8)


def _as_word(value: str) -> str:
    value = value.strip()
    if value in MISSING:
        return _BLANK
    return re.sub(r"(?<=\w)[-_ ](?=\w)|[.,]0+$|^\+", "", value.casefold())


def direction_columns(
    header: Sequence[str] | None, samples: Mapping[int, Sequence[str]]
) -> list[DirectionColumn]:
    """Those of the sampled columns that state a direction, by their names or by their values."""
    found = []
    for at, sample in samples.items():
        name = header[at] if header else ""
        title = repr(name) if name else str(at + 1)
        plain = plain_name(name)
        named = [
            conventions
            for pattern, conventions in _CONVENTIONS.items()
            if re.fullmatch(f"{_FILLER}({pattern}){_FILLER}", plain)
        ]
        words = set(map(_as_word, set(sample))) - {_BLANK}
        is_type = "type" in plain and (words & _TELLING.keys() or words == {"mixed"})
        if named:
            found.append(DirectionColumn(at, title, named[0]))
        elif is_type or (words & _TELLING.keys() and words <= _WORDS.keys()):
            found.append(DirectionColumn(at, title, [_WORDS | {_BLANK: FORWARD}]))
    return found


class TwoCosts(NamedTuple):
    """Columns such as 'cost' and 'reverse_cost', or 'time_ab' and 'time_ba'."""

    forward: int | None
    backward: int
    stem: str  # the name that they share


def two_costs(header: Sequence[str], among: Iterable[int]) -> list[TwoCosts]:
    """Each column that is named like a cost of the opposite way, with its partner if it has one."""
    names = {at: header[at] for at in among}
    forward = {plain_name(name): at for at, name in names.items()}
    forward |= {stem: at for at, name in names.items() for stem in _stems(name, _FORWARD_MARK)}
    pairs = []
    for at, name in names.items():
        stems = _stems(name, _BACKWARD_MARK) + re.findall("^r(.+)", plain_name(name))
        paired = [stem for stem in stems if forward.get(stem, at) != at]
        if paired and (is_measure(paired[0]) or is_measure(names[forward[paired[0]]])):
            pairs.append(TwoCosts(forward[paired[0]], at, paired[0]))
        elif "cost" in stems or "weight" in stems:
            pairs.append(TwoCosts(None, at, ""))
    return pairs


def _stems(name: str, marks: str) -> list[str]:
    """What is left of the name without one of the marks."""
    words, plain = words_of(name), plain_name(name)
    rest = [word for word in words if not re.fullmatch(marks, word)]
    if len(rest) == len(words) - 1:
        return ["".join(rest)]
    return re.findall(f"^(?:{marks})(.+)", plain) + re.findall(f"(.+?)(?:{marks})$", plain)


def assemble_ways(
    labels: Labels,
    ends: Sequence[np.ndarray],
    ways: np.ndarray,
    weights: Sequence[np.ndarray],
    options: Options,
) -> Graph:
    """The graph of edges that each go their own `ways`. `weights` has none, one or one each way."""
    there = weights[0] if weights else None
    if (ways == FORWARD).all():
        return assemble_rows(labels, ends[0], ends[1], there, options)
    if len(weights) < 2 and not options.directed and (ways == BOTH).all():
        return assemble_rows(labels, ends[0], ends[1], there, options, file_is_directed=False)
    directed = options.directed is not False
    if options.multigraph:
        edges = _numbered_by_row(ends, ways, weights, directed)
        return assemble(labels, *edges, directed=directed, multigraph=True)
    forward, backward = ways & FORWARD > 0, ways & BACKWARD > 0

    def joined(out: np.ndarray, back: np.ndarray) -> np.ndarray:
        return np.concatenate([out[forward], back[backward]])

    return assemble(
        labels,
        joined(ends[0], ends[1]),
        joined(ends[1], ends[0]),
        joined(weights[0], weights[-1]) if weights else None,
        directed=directed,
    )


def assemble_alike(
    labels: Labels,
    sources: np.ndarray,
    targets: np.ndarray,
    weights: np.ndarray | None,
    options: Options,
    directed: bool,
) -> Graph:
    """For a file whose undirected edges keep both their ways if it is read as directed."""
    if directed or not options.directed:
        return assemble_rows(labels, sources, targets, weights, options, directed)
    ways = np.full(len(sources), BOTH, np.int8)
    given = [] if weights is None else [weights]
    return assemble_ways(labels, [sources, targets], ways, given, options)


def _numbered_by_row(
    ends: Sequence[np.ndarray], ways: np.ndarray, weights: Sequence[np.ndarray], directed: bool
) -> tuple[np.ndarray, np.ndarray, np.ndarray | None]:
    """Edge i is the first way that row i opens. The second ways follow the last row."""
    turned, second = ways == BACKWARD, ways == BOTH
    if len(weights) < 2:  # an undirected edge or a loop is its own way back
        second &= (ends[0] != ends[1]) & directed
    if second.any():
        warn(
            f"{np.count_nonzero(second):,} of the {len(ways):,} edges in the file go both ways, "
            f"and their ways back became further edges, numbered from {len(ways):,}"
        )

    def joined(out: np.ndarray, back: np.ndarray) -> np.ndarray:
        return np.concatenate([np.where(turned, back, out), back[second]])

    closed = joined(ways, ways) == CLOSED
    given = joined(weights[0], weights[-1]) if weights else None
    return joined(ends[0], ends[1]), joined(ends[1], ends[0]), with_closed(given, closed)


def are_mirrored(ends: list[np.ndarray]) -> bool:
    """Whether each edge is also listed the other way round."""
    sources, targets = (column.astype(np.int64) for column in ends)
    return bool(np.isin(sources << 32 | targets, targets << 32 | sources).all())
