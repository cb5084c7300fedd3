"""Decides which columns of a table hold the source, the target and the weight."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import product

from ...errors import GraphError, choices
from .amounts import is_amount
from .layout import Column
from .options import Options
from .warning import warn

# Matched against names in lower case without punctuation. Earlier pairs win.
_ENDS = [
    ("source|src", "target|tgt|trg|dst|dest|destination|sink"),
    ("from", "to"),
    ("origin|orig", "destination|dest"),
    ("u", "v"),
    ("node1|vertex1|id1|nodea", "node2|vertex2|id2|nodeb"),
    ("start", "end"),
    ("tail", "head"),
]
_ID_WORDS = "(node|vertex)?(id)?"
_WEIGHT_WORDS = "weights?|cost|length|distance|dist|duration"
_WEIGHT = re.compile(f"(edge)?({_WEIGHT_WORDS}|w|traveltime)")
_ROW_NUMBER = re.compile("(edge|row)?(id|index|no|nr)?|unnamed0|indexlevel0")


def plain_name(name: str) -> str:
    return "".join(_words(name))


def _words(name: str) -> list[str]:
    spaced = re.sub("(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", name))
    return re.findall(r"[^\W_]+", spaced.casefold())


def names_the_ends(names: Sequence[str], options: Options) -> bool:
    """Whether a row with these fields is the header."""
    given = [name for name in options.columns or () if _numbered(name) is None]
    if given:
        return all(_same_names(names, str(name)) for name in given)
    return bool(_candidate_ends(names))


def given_ends(options: Options) -> list[int]:
    """The columns of the ends as far as numbers give them, and by default the first two."""
    numbered = (_numbered(wanted) for wanted in options.columns or ())
    return [index for index in numbered if index is not None] or [0, 1]


def choose_ends(names: Sequence[str], options: Options) -> tuple[int, int]:
    """The columns of the source and the target in a table with a header."""
    if options.columns is not None:
        return _distinct([_column_called(names, wanted) for wanted in options.columns])
    advice = "name the source and the target with the columns option"
    if pairs := _candidate_ends(names):
        if len(pairs) > 1:
            shown = ", or ".join(f"{names[u]} and {names[v]}" for u, v in pairs[:3])
            raise GraphError(f"the ends of an edge could be {shown}; {advice}")
        return pairs[0]
    weights = _weight_names(names) if options.weight is None else [str(options.weight)]
    spare = [
        index
        for index, name in enumerate(names)
        if name not in weights and index != _numbered(options.weight)
    ]
    if len(spare) > 2:
        spare = [index for index in spare if not _ROW_NUMBER.fullmatch(plain_name(names[index]))]
    if len(spare) < 2:
        raise GraphError(f"no columns are named like the ends, among {', '.join(names)}; {advice}")
    if len(spare) > 2:
        warn(
            f"the edges were read as going from {names[spare[0]]!r} to {names[spare[1]]!r}; "
            f"if that is wrong, {advice}"
        )
    return spare[0], spare[1]


def _candidate_ends(names: Sequence[str]) -> list[tuple[int, int]]:
    """Pairs such as 'from' and 'to_id', or failing those, such as 'from_city' and 'to_city'."""
    words = list(map(_words, names))
    for source, target in _ENDS:
        sources, targets = (
            [at for at, name in enumerate(words) if pattern.fullmatch("".join(name))]
            for pattern in (re.compile(f"(node|id)?({end}){_ID_WORDS}") for end in (source, target))
        )
        if sources and targets:
            return list(product(sources[:2], targets[:2]))
    for source, target in _ENDS:
        sources, targets = (_qualified(words, end) for end in (source, target))
        if pairs := {rest: (at, targets[rest]) for rest, at in sources.items() if rest in targets}:
            by_id = [pair for rest, pair in pairs.items() if rest.endswith("id")]
            return by_id or list(pairs.values())
    return []


def _qualified(words: list[list[str]], end: str) -> dict[str, int]:
    """The columns whose names start or finish with `end`, by the rest of the name."""
    found = {}
    for at, name in enumerate(words):
        for word, rest in [(name[0], name[1:]), (name[-1], name[:-1])] if len(name) > 1 else []:
            if re.fullmatch(end, word) and not re.search("time|date|[0-9]", "".join(rest)):
                found["".join(rest)] = at
    return found


def _column_called(names: Sequence[str], wanted: str | int) -> int:
    if found := _same_names(names, str(wanted)) if isinstance(wanted, str) else []:
        return names.index(found[0])
    index = _numbered(wanted)
    if index is None or not 0 <= index < len(names):
        raise GraphError(f"there is no column {wanted!r}; the columns are {', '.join(names)}")
    return index


def _same_names(names: Sequence[str], wanted: str) -> list[str]:
    exact = [name for name in names if name == wanted]
    return exact or [name for name in names if _words(name.lower()) == _words(wanted.lower()) != []]


def _distinct(ends: list[int]) -> tuple[int, int]:
    if ends[0] == ends[1]:
        raise GraphError("the source and the target must be different columns")
    return ends[0], ends[1]


def numbered_ends(width: int, options: Options) -> tuple[int, int]:
    """The columns of the source and the target in a table without a header."""
    ends = []
    for wanted in options.columns or (1, 2):
        index = _numbered(wanted)
        if index is None or not 0 <= index < width:
            raise GraphError(
                f"there is no column {wanted!r}: no header names it, and the columns count "
                f"from 1 to {width}"
            )
        ends.append(index)
    return _distinct(ends)


def numbered_weight_column(
    width: int, options: Options, ends: tuple[int, int] = (0, 1)
) -> list[Column]:
    """The weight column, if any, of a table without a header: by default that after the ends."""
    weight, following = options.weight, max(ends) + 1
    if weight is False or (weight is None and following >= width):
        return []
    index = following if weight in (None, "weight") else _numbered(weight)
    if index is None or index in ends or not 0 <= index < width:
        valid = (
            f"give a number up to {width}, and not an end's"
            if width > 2
            else "there are only the two ends"
        )
        raise GraphError(
            f"there is no weight column {weight!r}: the columns have no names and count "
            f"from 1; {valid}"
        )
    return [Column(index, "weight", "number")]


def named_weight_column(
    names: Sequence[str], ends: tuple[int, int], sample: Sequence[str], options: Options
) -> list[Column]:
    """The weight column, if any, of a table with a header. `sample` is its first row."""
    others = [at for at, name in enumerate(names) if name and at not in ends]
    spare = {names[at]: at for at in others}
    index = _numbered(options.weight)
    if index is None or index not in others or str(options.weight) in spare:
        name = choose_weight([names[at] for at in others], options, listed=names)
        index = None if name is None else spare[name]
    if index is not None:
        return [Column(index, "weight", "number")]
    numeric = [
        name
        for name, at in spare.items()
        if at < len(sample)
        and is_amount(sample[at])
        and not _ROW_NUMBER.fullmatch(plain_name(name))
    ]
    if numeric and options.weight is None:
        warn(
            "no column is named like a weight, so every edge weighs 1; the weight option can "
            f"name one of: {', '.join(numeric)}"
        )
    return []


def choose_weight(
    names: Sequence[str], options: Options, listed: Sequence[str] | None = None
) -> str | None:
    """Which of `names` is the weight. An error shows `listed`, by default the same names."""
    if options.weight is False:
        return None
    if options.weight is None:
        found = _weight_names(names)
        if len(found) > 1:
            raise GraphError(
                f"the weight could be any of {', '.join(found)}; choose with the weight option"
            )
        return found[0] if found else None
    wanted = str(options.weight)
    found = _same_names(names, wanted)
    if not found:
        raise GraphError(
            f"there is no weight column {wanted!r}{choices(wanted, names)}"
            + (f"; the columns are {', '.join(listed)}" if listed else "")
        )
    return found[0]


def _weight_names(names: Sequence[str]) -> list[str]:
    """Those named 'weight', or else like 'cost', or else like 'Length (m)'."""
    return (
        [name for name in names if plain_name(name) == "weight"]
        or [name for name in names if _WEIGHT.fullmatch(plain_name(name))]
        or [name for name in names if re.fullmatch(_WEIGHT_WORDS, "".join(_words(name)[:1]))]
    )


def _numbered(weight: str | int | None) -> int | None:
    """The index of a column that is given by its number, counted from 1."""
    return int(str(weight)) - 1 if re.fullmatch("[0-9]{1,9}", str(weight)) else None
