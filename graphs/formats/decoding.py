"""Tells the encoding of text. All text is parsed as UTF-8, or as bytes that agree with ASCII."""

import codecs
from collections.abc import Sequence

from ...errors import GraphError
from ..warning import warn
from .advice import option

# UTF-32 comes first because its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_USUAL_CODE_PAGE = "cp1252"


def check_encoding(name: str) -> None:
    try:
        # Python also has codecs that are not for files, such as idna. They fail here.
        b"\xff".decode(name, "replace")
    except (LookupError, TypeError, ValueError):
        raise GraphError(
            f"unknown encoding {name!r}; examples are utf-8, cp1252, cp1251, mac-roman and gbk"
        ) from None


def wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32, as a byte-order mark shows, or else the places of the zero bytes."""
    for mark, name in _BYTE_ORDER_MARKS.items():
        if head.startswith(mark):
            return name
    start = head[:256]
    if b"\0" not in start:
        return None
    for name in ("utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"):
        text = start.decode(name, "replace")
        plain = sum(char.isascii() for char in text)
        if 2 * plain > len(text) > 2 and "".join(text.split()).isprintable():
            return name
    return None


def decode_line(data: bytes) -> str:
    """Text for headers and messages, where a wrong guess does no harm."""
    try:
        return data.decode()
    except UnicodeError:
        return data.decode(_USUAL_CODE_PAGE, "replace")


def decode_legacy(names: Sequence[bytes]) -> list[str]:
    """Names of which some are not UTF-8. A code page leaves no mark, so the guess is announced."""
    foreign = [name for name in names if not name.isascii()]
    legacy = next(name for name in foreign if not _is_valid(name, "utf-8"))
    advice = f"give {option('encoding')}, such as cp1252, cp1251, mac-roman or gbk"
    # Under either reading, a name that occurs in both encodings would become two vertices.
    if modern := next((name for name in foreign if _is_valid(name, "utf-8")), None):
        raise GraphError(
            f"the name {modern.decode()[:40]!r} is UTF-8 but {legacy[:40]!r} is not; "
            f"save the file in one encoding, or {advice}"
        )
    if unfit := next((name for name in foreign if not _is_valid(name, _USUAL_CODE_PAGE)), None):
        raise GraphError(f"the name {unfit[:40]!r} is not UTF-8; {advice}")
    example = legacy.decode(_USUAL_CODE_PAGE)[:40]
    warn(f"the text is not UTF-8 and was read as cp1252; if {example!r} looks wrong, {advice}")
    return [name.decode(_USUAL_CODE_PAGE) for name in names]


def decode_text(data: bytes) -> str:
    try:
        return data.decode()
    except UnicodeError:
        return "\n".join(decode_legacy(data.split(b"\n")))


def _is_valid(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeError:
        return False
    return True
