"""Decides which columns of a table hold the source, the target and the weight."""

import re
from collections.abc import Sequence

from ...errors import GraphError, choices
from .columns import NUMBER, Column
from .options import Options
from .warning import warn

# Matched against names in lower case without punctuation. Earlier pairs win.
_ENDS = [
    (re.compile(f"({source})(node|vertex)?(id)?"), re.compile(f"({target})(node|vertex)?(id)?"))
    for source, target in [
        ("source|src", "target|tgt|dst|dest|destination"),
        ("from", "to"),
        ("origin|orig", "destination|dest"),
        ("u", "v"),
        ("node1|vertex1|id1", "node2|vertex2|id2"),
        ("start", "end"),
        ("tail", "head"),
    ]
]
_WEIGHT = re.compile("(edge)?(weights?|w|cost|length|distance|dist|traveltime|duration)")


def _plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold())


def find_ends(names: Sequence[str]) -> tuple[int, int] | None:
    """The columns whose names mark them as the source and the target."""
    plain = [_plain(name) for name in names]
    for source, target in _ENDS:
        sources = [index for index, name in enumerate(plain) if source.fullmatch(name)]
        targets = [index for index, name in enumerate(plain) if target.fullmatch(name)]
        if sources and targets:
            return sources[0], targets[0]
    return None


def numbered_weight_column(width: int, options: Options) -> list[Column]:
    """The weight column, if any, of a table without a header: by default the third."""
    weight = options.weight
    if weight is False or (weight is None and width < 3):
        return []
    if weight is None or (weight == "weight" and width > 2):
        return [Column(2, "weight", "number")]
    index = _numbered(weight)
    if index is None or not 2 <= index < width:
        valid = f"give a number from 3 to {width}" if width > 2 else "there are only the two ends"
        raise GraphError(
            f"there is no weight column {weight!r}: the columns have no names and count "
            f"from 1; {valid}"
        )
    return [Column(index, "weight", "number")]


def named_weight_column(
    names: Sequence[str], ends: tuple[int, int], sample: Sequence[str], options: Options
) -> list[Column]:
    """The weight column, if any, of a table with a header. `sample` is its first row."""
    spare = {name: index for index, name in enumerate(names) if name and index not in ends}
    index = _numbered(options.weight)
    if index is None or index not in spare.values() or str(options.weight) in spare:
        name = choose_weight(list(spare), options, listed=names)
        index = None if name is None else spare[name]
    if index is not None:
        return [Column(index, "weight", "number")]
    numeric = [
        name for name, at in spare.items() if at < len(sample) and NUMBER.fullmatch(sample[at])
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
        found = [name for name in names if _plain(name) == "weight"]
        found = found or [name for name in names if _WEIGHT.fullmatch(_plain(name))]
        if len(found) > 1:
            raise GraphError(
                f"the weight could be any of {', '.join(found)}; choose with the weight option"
            )
        return found[0] if found else None
    wanted = str(options.weight)
    found = [name for name in names if name == wanted]
    found = found or [name for name in names if name.casefold() == wanted.casefold()]
    if not found:
        raise GraphError(
            f"there is no weight column {wanted!r}{choices(wanted, names)}"
            + (f"; the columns are {', '.join(listed)}" if listed else "")
        )
    return found[0]


def _numbered(weight: str | int | None) -> int | None:
    """The index of a column that is given by its number, counted from 1."""
    return int(str(weight)) - 1 if re.fullmatch("[0-9]{1,9}", str(weight)) else None
