"""Decides which columns of a table hold the source and the target."""

import re
from collections.abc import Sequence
from itertools import product

from ...errors import GraphError
from ..vocabulary import is_row_number, starts_like_a_weight, weight_names, words_of
from ..warning import warn
from .advice import option
from .options import Options

# Matched against names in lower case without punctuation. Earlier pairs win.
_ENDS = [
    ("source|src", "target|tgt|trg|dst|dest|destination|sink"),
    ("from", "to"),
    ("origin|orig", "destination|dest"),
    ("u", "v"),
    ("node1|vertex1|id1|nodea", "node2|vertex2|id2|nodeb"),
    ("start", "end"),
    ("tail", "head"),
    ("init|anode", "term|bnode"),
]
_ID_WORDS = "(node|vertex)?(id)?"


def names_the_ends(names: Sequence[str], options: Options) -> bool:
    """Whether a row with these fields is the header."""
    given = [name for name in options.columns or () if numbered(name) is None]
    if given:
        return all(same_names(names, str(name)) for name in given)
    return bool(candidate_ends(names))


def given_ends(options: Options) -> list[int]:
    """The columns of the ends as far as numbers give them, and by default the first two."""
    given = (numbered(wanted) for wanted in options.columns or ())
    return [index for index in given if index is not None] or [0, 1]


def choose_ends(names: Sequence[str], options: Options, advice: str = "") -> tuple[int, int]:
    """The columns of the source and the target in a table with a header."""
    if options.columns is not None:
        return _distinct([column_called(names, wanted) for wanted in options.columns])
    advice = advice or f"name the source and the target with {option('columns')}"
    if kinds := candidate_ends(names):
        # Of 'Origin,Destination,Source' the third is more likely where the data came from.
        rivals = [pairs for pairs in kinds if set(pairs[0]) & set(kinds[0][0])]
        best = min(rivals, key=lambda pairs: abs(pairs[0][1] - pairs[0][0] - 1))
        fitting = list(dict.fromkeys(best + [pairs[0] for pairs in kinds]))
        shown = ", or ".join(f"{names[u]} and {names[v]}" for u, v in fitting[:3])
        if len(best) > 1:
            raise GraphError(f"the ends of an edge could be {shown}; {advice}")
        if len(fitting) > 1:
            warn(
                f"the ends of an edge could be {shown}; the first pair was taken, or else {advice}"
            )
        return best[0]
    weights = weight_names(names) or list(filter(starts_like_a_weight, names))
    weights = [str(options.weight)] if options.weight else weights
    spare = [
        index
        for index, name in enumerate(names)
        if name not in weights and index != numbered(options.weight)
    ]
    if len(spare) > 2:
        spare = [index for index in spare if not is_row_number(names[index])]
    if len(spare) < 2 and options.weight is False:
        spare = list(range(len(names)))
    if len(spare) < 2:
        raise GraphError(f"no columns are named like the ends, among {', '.join(names)}; {advice}")
    if len(spare) > 2:
        warn(
            f"the edges were read as going from {names[spare[0]]!r} to {names[spare[1]]!r}; "
            f"if that is wrong, {advice}"
        )
    return spare[0], spare[1]


def candidate_ends(names: Sequence[str]) -> list[list[tuple[int, int]]]:
    """For each kind of names, the pairs like 'from' and 'to_id', or 'from_city' and 'to_city'."""
    words = list(map(words_of, names))
    kinds = []
    for source, target in _ENDS:
        sources, targets = (
            [at for at, name in enumerate(words) if pattern.fullmatch("".join(name))]
            for pattern in (re.compile(f"(node|id)?({end}){_ID_WORDS}") for end in (source, target))
        )
        # Beside other ends, a start and an end are times.
        if sources and targets and not (kinds and source == "start"):
            kinds.append(list(product(sources[:2], targets[:2])))
    if kinds and words[kinds[0][0][0]] != ["start"]:
        return kinds
    for source, target in _ENDS:
        sources, targets = (_qualified(words, end) for end in (source, target))
        if pairs := {rest: (at, targets[rest]) for rest, at in sources.items() if rest in targets}:
            by_id = [pair for rest, pair in pairs.items() if rest.endswith("id")]
            return kinds if kinds and source == "start" else [*kinds, by_id or list(pairs.values())]
    return kinds


def _qualified(words: list[list[str]], end: str) -> dict[str, int]:
    """The columns whose names start or finish with `end`, by the rest of the name."""
    found = {}
    for at, name in enumerate(words):
        for word, rest in [(name[0], name[1:]), (name[-1], name[:-1])] if len(name) > 1 else []:
            if re.fullmatch(end, word) and not re.search("time|date|[0-9]", "".join(rest)):
                found["".join(rest)] = at
    return found


def column_called(names: Sequence[str], wanted: str | int) -> int:
    if found := same_names(names, str(wanted)) if isinstance(wanted, str) else []:
        return names.index(found[0])
    index = numbered(wanted)
    if index is None or not 0 <= index < len(names):
        known = f"the columns are {', '.join(names)}" if any(names) else "no header names it"
        raise GraphError(f"there is no column {wanted!r}; {known}")
    return index


def same_names(names: Sequence[str], wanted: str) -> list[str]:
    exact = [name for name in names if name == wanted]
    return exact or [
        name for name in names if words_of(name.lower()) == words_of(wanted.lower()) != []
    ]


def _distinct(ends: list[int]) -> tuple[int, int]:
    if ends[0] == ends[1]:
        raise GraphError("the source and the target must be different columns")
    return ends[0], ends[1]


def numbered_ends(width: int, options: Options) -> tuple[int, int]:
    """The columns of the source and the target in a table without a header."""
    ends = []
    for wanted in options.columns or (1, 2):
        index = numbered(wanted)
        if index is None or not 0 <= index < width:
            raise GraphError(
                f"there is no column {wanted!r}: no header names it, and the columns count "
                f"from 1 to {width}"
            )
        ends.append(index)
    return _distinct(ends)


def numbered(weight: str | int | None) -> int | None:
    """The index of a column that is given by its number, counted from 1."""
    return int(str(weight)) - 1 if re.fullmatch("[0-9]{1,9}", str(weight)) else None
