"""Describes the rows of a text file, and divides one line into fields."""

import csv
import re
from dataclasses import dataclass
from typing import Literal

from .amounts import MARKS

INT64 = range(-(2**63), 2**63)
INTEGER = re.compile(r"-?[0-9]{1,30}")
NUMBER = re.compile(r"[-+]?(([0-9]++\.?[0-9]*+|\.[0-9]+)(e[-+]?[0-9]+)?|inf|infinity|nan)", re.I)


@dataclass(frozen=True)
class Column:
    """One field of every row.

    An `integer` lies within `bounds`. A `number` is an integer if all in its column are, and a
    `real` is always a float. An `amount` is a number in any style of the module `amounts`. A
    `name` is any text; see the module `names` for what comes back. A `text` may also be blank.

    An amount may have a `notation` of the module `units`, and a number that a `blank` stands for.
    """

    index: int
    what: str
    kind: Literal["integer", "number", "real", "amount", "name", "text"]
    bounds: range = INT64
    blank: str | None = None
    notation: str | None = None


@dataclass(frozen=True)
class Layout:
    """How a line divides into `width` fields. No `delimiter` means any run of blanks."""

    width: int
    comments: str = "#%"
    delimiter: str | None = None
    tag: str | None = None  # a letter that must be the first field
    decimal_marks: str = MARKS


def split_fields(line: str, delimiter: str | None) -> list[str]:
    """The fields of a line, less the empty ones at its end."""
    if delimiter is None:
        return re.findall(r"[^ \t\v\f]+", line)
    try:
        fields = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:  # a field beyond that module's limit
        fields = line.split(delimiter)
    fields = [field.strip() for field in fields]
    while fields and not fields[-1]:
        fields.pop()
    return fields


def leaves_quote_open(line: str, delimiter: str) -> bool:
    closed_fields = f'(?: *+(?:"(?:[^"]|"")*+"|(?!"))[^{delimiter}]*+(?:[{delimiter}]|$))*+'
    return not re.fullmatch(closed_fields, line)
