"""Numbers as spreadsheets show them: with a decimal point or comma, and perhaps grouped digits.

One value may fit both ways, so each block keeps both readings until the whole column has been seen.
"""

import re
from typing import Any, NamedTuple

import numpy as np

from ...errors import GraphError
from ..strings import arrow_compute
from .advice import option

MARKS = ".,"
_SPACERS = " '\u2019\u00a0\u202f"
_GROUPING = {".": f"[,{_SPACERS}]", ",": f"[.{_SPACERS}]"}
_PATTERNS = {
    mark: f"(?i)^[-+]?((([0-9]+|[1-9][0-9]{{0,2}}({group}[0-9]{{3}})+)([{mark}][0-9]+)?"
    f"|[{mark}][0-9]+)(e[-+]?[0-9]+)?|inf|infinity|nan)$"
    for mark, group in _GROUPING.items()
}


class Readings(NamedTuple):
    """A block's values under each decimal mark that fits it, and a value that shows each sign."""

    values: dict[str, np.ndarray]
    examples: dict[str, str]


def is_amount(text: str, marks: str = MARKS) -> bool:
    bare = text.removesuffix(".") if "." in marks and text[:-1].isdigit() else text
    return any(re.match(_PATTERNS[mark], bare) for mark in marks)


def read_amounts(strings: Any, marks: str) -> Readings | None:
    """None if some value is not a number under any of `marks`."""
    compute = arrow_compute()
    strings = compute.ascii_trim_whitespace(strings)
    values = _read_each_way(strings, marks)
    if not values:
        strings = compute.replace_substring_regex(strings, r"^\pZ+|\pZ+$", "")  # no-break spaces
        values = _read_each_way(strings, marks)
    if not values:
        either = "|".join(_PATTERNS[mark] for mark in marks)
        if not _all_match(strings, either):
            return None
    examples = {}
    for sign in MARKS:
        at = compute.index(compute.match_substring(strings, sign), True).as_py()
        if at >= 0:
            examples[sign] = strings[at].as_py()
    return Readings(values, examples)


def _read_each_way(strings: Any, marks: str) -> dict[str, np.ndarray]:
    return {mark: found for mark in marks if (found := _read(strings, mark)) is not None}


def _read(strings: Any, mark: str) -> np.ndarray | None:
    if mark == "." and (plain := _cast(strings)) is not None:
        return plain
    # A few values nearly always rule the wrong mark out.
    if not (_all_match(strings[:64], _PATTERNS[mark]) and _all_match(strings, _PATTERNS[mark])):
        return None
    compute = arrow_compute()
    bare = compute.replace_substring_regex(strings, _GROUPING[mark], "")
    return _cast(compute.replace_substring(bare, mark, "."))


def _all_match(strings: Any, pattern: str) -> bool:
    compute = arrow_compute()
    return compute.all(compute.match_substring_regex(strings, pattern)).as_py()


def _cast(strings: Any) -> np.ndarray | None:
    import pyarrow as pa

    for kind in (pa.int64(), pa.float64()):
        try:
            strings[:64].cast(kind)  # a cast that fails is slow
            return strings.cast(kind).to_numpy()
        except pa.ArrowInvalid:
            continue
    return None


def settle_amounts(pieces: list[Any], what: str, delimiter: str | None) -> np.ndarray:
    """Join arrays and `Readings` under the one decimal mark that the column allows."""
    readings = [piece for piece in pieces if isinstance(piece, Readings)]
    examples = {sign: text for piece in readings[::-1] for sign, text in piece.examples.items()}
    marks = [mark for mark in MARKS if all(mark in piece.values for piece in readings)]
    advice = f"give {option('decimal')}, '.' or ','"
    if not marks:
        shown = " and ".join(map(repr, dict.fromkeys(examples.values())))
        raise GraphError(f"the {what}s mix decimal points and commas, as in {shown}; {advice}")
    if len(marks) > 1:
        # Those who write a decimal comma part their fields with semicolons.
        usual, unusual = ",." if delimiter == ";" else ".,"
        if unusual in examples:
            raise GraphError(
                f"the {what} {examples[unusual]!r} is ambiguous: '{unusual}' could mark the "
                f"decimals or the thousands; {advice}"
            )
        marks = [usual]
    arrays = [piece.values[marks[0]] if isinstance(piece, Readings) else piece for piece in pieces]
    return np.concatenate(arrays)
