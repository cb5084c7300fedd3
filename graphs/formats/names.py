"""Columns of vertex names, which are integers if every one is written as an integer."""

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any
from unicodedata import normalize

import numpy as np

from ...errors import GraphError
from ..labels import Labels
from ..numbering import number
from ..strings import arrow_compute, distinct_strings
from ..warning import warn
from .decoding import decode_legacy, decode_line
from .layout import INT64, NUMBER
from .text import quoted

_ID = "(0|-?[1-9][0-9]{0,18})"
_PLAIN_ID = re.compile(_ID)
# A column of ids that passed through floats. '1.000' is left out, as it may mean a thousand.
_FLOAT_ID = re.compile(rf"{_ID}[.,](0|00|0000+)|-?[0-9](\.[0-9]{{1,30}})?[eE]\+[01][0-9]")
# Full-width digits, or thousands that are set apart by no-break spaces.
_TYPESET_ID = re.compile(r"\d+([\u00a0\u202f]\d{3})*")
_ROUNDED_ID = re.compile(r"[1-9][.,][0-9]{1,5}E\+1[1-9]")
_FORMULA = re.compile(r"'*([\t\r]|\s*[-=+@])")


def as_ids_if_possible(strings: Any) -> Any:
    """A NumPy array of ids or else the trimmed pyarrow strings; None if a name is empty."""
    import pyarrow as pa

    compute = arrow_compute()
    strings = compute.ascii_trim_whitespace(strings)
    lengths = compute.binary_length(strings)
    if compute.min(lengths).as_py() == 0:
        return None
    try:
        strings[:64].cast(pa.int64())  # a cast that fails is slow
        ids = strings.cast(pa.int64())
    except (pa.ArrowInvalid, UnicodeError):
        return strings
    # '007' and '0x7' are names of their own, and must not merge with 7.
    padded = compute.and_(compute.starts_with(strings, "0"), compute.greater(lengths, 1))
    if compute.any(compute.or_(padded, compute.starts_with(strings, "-0"))).as_py():
        return strings
    return ids.to_numpy()


def number_names(*columns: list[Any], escaped: bool = False) -> tuple[Labels, list[np.ndarray]]:
    """The labels in columns made of such pieces, ascending, and each column as positions."""
    if all(isinstance(piece, np.ndarray) for column in columns for piece in column):
        return number(*(np.concatenate([np.empty(0, np.int32), *column]) for column in columns))
    import pyarrow as pa

    distinct, codes = distinct_strings(columns)
    try:
        texts = distinct.cast(pa.large_string()).to_pylist()
    except pa.ArrowInvalid:
        texts = decode_legacy(distinct.to_pylist())
    names = as_labels(texts, escaped=escaped)
    _warn_of_damaged_ids(texts, names)
    labels, (rank,) = number(names)
    return labels, [rank[column] for column in codes]


def as_names(fields: Sequence[str]) -> list[Any]:
    """Fields as the pieces of a column of names. They may stand for bytes that are not UTF-8."""
    import pyarrow as pa

    data = pa.array([field.encode(errors="surrogateescape") for field in fields], pa.binary())
    return [pa.chunked_array([data.view(pa.string())])]


def distinct_texts(pieces: list[Any]) -> tuple[list[str], np.ndarray]:
    """The values that a column of text has, and each field as an index into them."""
    if all(isinstance(piece, np.ndarray) for piece in pieces):
        labels, (codes,) = number(np.concatenate([np.empty(0, np.int32), *pieces]))
        return list(map(str, labels.array().tolist())), codes
    distinct, (codes,) = distinct_strings([pieces])
    return list(map(decode_line, distinct.to_pylist())), codes


def as_labels(texts: list[str], *, escaped: bool) -> np.ndarray:
    """What the fields of a table stand for. `escaped` undoes `as_inert`."""
    # A Mac may write an accent as a character of its own; both spellings are one name.
    names = [normalize("NFC", text).replace("\0", "\n").strip().strip("\ufeff") for text in texts]
    if "" in names:
        raise GraphError("the name of a vertex is blank")
    if (ids := _as_ids(names)) is not None:
        return ids
    if escaped:
        names = [name[1:] if name[0] == "'" and _is_formula(name[1:]) else name for name in names]
    return np.array(names, object)


def as_inert(text: str) -> str:
    """Text that a spreadsheet would run as a formula gets an apostrophe before it."""
    return f"'{text}" if _is_formula(text) else text


def _is_formula(text: str) -> bool:
    return bool(_FORMULA.match(text)) and not (NUMBER.fullmatch(text) and text[-1].isdigit())


def _as_ids(names: list[str]) -> np.ndarray | None:
    values = []
    for name in names:
        if not name.isascii() and _TYPESET_ID.fullmatch(name):
            name = normalize("NFKC", name).replace(" ", "")
        if not (_PLAIN_ID.fullmatch(name) or _FLOAT_ID.fullmatch(name)):
            return None
        values.append(Decimal(name.replace(",", ".")))
    ids = list(map(int, values))
    return np.array(ids, np.int64) if ids == values and all(i in INT64 for i in ids) else None


def _warn_of_damaged_ids(texts: list[str], names: np.ndarray) -> None:
    if rounded := next(filter(_ROUNDED_ID.fullmatch, texts), None):
        warn(f"the id {rounded} looks rounded by a spreadsheet, which merges vertices")
    if names.dtype == object:
        respaced = {name.replace("\u00a0", " ") for name in names if "\u00a0" in name}
        if respaced and (twins := respaced.intersection(names)):
            warn(f"{quoted(min(twins))} also occurs with a no-break space, as another vertex")
        strays = [name for name in names if not name.lstrip("-").isdecimal()]
        if 0 < len(strays) <= 1 + len(names) // 100 and len(names) > 2:
            warn(f"the vertex {quoted(strays[0])} is not an integer, so all labels are strings")


def numbers_in(pieces: list[Any]) -> np.ndarray | None:
    """The names of a column as int64 or float64, if they all are numbers."""
    import pyarrow as pa

    try:
        parts = [
            p if isinstance(p, np.ndarray) else p.cast(pa.float64()).to_numpy() for p in pieces
        ]
    except pa.ArrowInvalid:
        return None
    return np.concatenate([np.empty(0, np.int64), *parts])
