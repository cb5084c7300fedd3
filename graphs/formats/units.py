"""Quantities that are not bare numbers: '5 km', '$3', and durations such as '1:05:00'.

A column has one notation, a pattern that all its values fit. So no unit is ever converted.
"""

import re
from collections import Counter
from collections.abc import Iterable
from typing import Any

from ..strings import arrow_compute
from .amounts import is_amount

# What exports leave in an empty cell.
MISSING = ("", "NA", "N/A", "n/a", "NULL", "null", "None", "NaN", "nan", "\\N", "-")

_CLOCKS = (
    r"^(?:(?P<days>[0-9]{1,6}) days?,? )?(?P<hours>[0-9]{1,9}):(?P<minutes>[0-5][0-9])"
    r":(?P<seconds>[0-5][0-9](?:\.[0-9]{1,9})?)$",
    # Hours and minutes fit too, and then come out in minutes.
    r"^(?P<minutes>[0-9]{1,9}):(?P<seconds>[0-5][0-9](?:\.[0-9]{1,9})?)$",
)
_SECONDS = {"days": 86400, "hours": 3600, "minutes": 60, "seconds": 1}
_GAP = "[ \u00a0\u202f]?"
_NUMBER = "[-+]?[0-9](?:[0-9.,' \u00a0\u202f]{0,40}[0-9])?"
_WITH_UNIT = re.compile(f"([$€£¥]?){_GAP}{_NUMBER}{_GAP}([$€£¥%]|[a-zA-Zµ/]{{1,12}}?)?s?")


def notation_of(fields: Iterable[str]) -> str | None:
    """The pattern that most of the fields fit: '' for bare numbers, None for other text."""
    found = Counter(_notation(field) for field in fields if field not in MISSING)
    return found.most_common(1)[0][0] if found else None


def _notation(field: str) -> str | None:
    if is_amount(field):
        return ""
    for clock in _CLOCKS:
        if re.match(clock, field):
            return clock
    match = _WITH_UNIT.fullmatch(field)
    if match is None or not any(match.groups()):
        return None
    before, after = (re.escape(sign or "") for sign in match.groups())
    # '2 mins' is the plural of '1 min', but '2 ms' is not that of '1 m'.
    plural = "s?" if len(after) > 2 else "s" * (field.endswith("s") and after != "s")
    return f"^{before}{_GAP}(?P<number>{_NUMBER}){_GAP}{after}{plural}$"


def without_notation(strings: Any, notation: str) -> Any:
    """pyarrow strings as bare numbers, still in text; null where one does not fit."""
    compute = arrow_compute()
    parts = compute.extract_regex(strings, notation)
    if notation not in _CLOCKS:
        return compute.struct_field(parts, "number")
    total = 0.0
    for name in re.compile(notation).groupindex:
        count = compute.utf8_lpad(compute.struct_field(parts, name), 1, "0").cast("float64")
        total = compute.add(compute.multiply(count, _SECONDS[name]), total)
    return compute.cast(total, "string")
