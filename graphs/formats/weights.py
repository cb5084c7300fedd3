"""Decides which column or attribute holds the weights, and says where that is a guess."""

import re
from collections.abc import Mapping, Sequence

from ...errors import GraphError, choices
from ..vocabulary import (
    is_measure,
    is_row_number,
    plain_name,
    rivals_a_weight,
    starts_like_a_weight,
    weight_names,
    words_of,
)
from ..warning import warn
from .advice import option, setting
from .headings import numbered, same_names
from .layout import Column
from .options import Options
from .units import notation_of

_DATE = re.compile("[0-9]{1,4}[-./][0-9]{1,2}[-./][0-9]{1,4}")


def choose_weight(
    names: Sequence[str], samples: Mapping[int, Sequence[str]], options: Options, what: str
) -> int | None:
    """An index into `names`. `samples` has the first values of those that may be the weight.

    `what` is 'column' or 'attribute'.
    """
    candidates = [names[at] for at in samples]
    if options.weight is False:
        return None
    if options.weight is not None:
        wanted = str(options.weight)
        if what == "column" and wanted not in candidates and numbered(wanted) in samples:
            return numbered(wanted)
        if found := same_names(candidates, wanted):
            return list(samples)[candidates.index(found[0])]
        raise GraphError(
            f"there is no weight {what} {wanted!r}{choices(wanted, candidates)}"
            + (f"; the columns are {', '.join(names)}" if what == "column" else "")
        )
    certain = weight_names(candidates)
    found = certain or list(filter(starts_like_a_weight, candidates))
    if len(found) > 1:
        raise GraphError(
            f"the weight could be any of {', '.join(found)}; choose with {option('weight')}"
        )
    if not certain or plain_name(certain[0]) != "weight":
        likely = [names[at] for at in samples if is_quantity(names[at], samples[at])]
        _warn_of_guess(found, list(filter(rivals_a_weight, likely)) if certain else likely, what)
    return list(samples)[candidates.index(found[0])] if found else None


def is_quantity(name: str, sample: Sequence[str]) -> bool:
    """Whether a column with this name and these first values could weigh the edges."""
    if is_row_number(name) or words_of(name)[-1:] == ["id"]:
        return False
    if notation_of(sample) is not None:
        return True
    has_digits = (re.search("[0-9]", field) and not _DATE.match(field) for field in sample)
    return is_measure(name) and (any(has_digits) or not any(sample))


def _warn_of_guess(taken: list[str], likely: list[str], what: str) -> None:
    names = list(dict.fromkeys(taken + likely))
    advice = (
        f"{option('weight')} can name one of: {', '.join(names)}; "
        f"{setting('weight', False)} counts edges"
    )
    if taken and not weight_names(taken):
        warn(f"the {what} {taken[0]!r} was taken for the weight by its first word; {advice}")
    elif taken and len(names) > 1:
        warn(f"the {what} {taken[0]!r} was taken for the weight, but is not the only one; {advice}")
    elif likely and not taken:
        warn(f"no {what} is named like a weight, so every edge weighs 1; {advice}")


def numbered_weight_column(
    width: int, options: Options, ends: tuple[int, int] = (0, 1)
) -> list[Column]:
    """The weight column, if any, of a table without a header: by default that after the ends."""
    weight, following = options.weight, max(ends) + 1
    if weight is False or (weight is None and following >= width):
        return []
    index = following if weight in (None, "weight") else numbered(weight)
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
    options.account["columns"] = f"source {ends[0] + 1}, target {ends[1] + 1}, weight {index + 1}"
    return [Column(index, "weight", "number")]
